//! Labelled streams: from an iterator, from files, or from a sketch.

pub(crate) mod graph;
pub(crate) mod id;
pub(crate) mod iterated;
pub(crate) mod labelled;
pub(crate) mod row;
