//! Files as the source of a graph, and as the place of a result.

pub(crate) mod output;
pub(crate) mod pump;
pub(crate) mod reader;
pub(crate) mod settings;
pub(crate) mod sink;
pub(crate) mod table;
