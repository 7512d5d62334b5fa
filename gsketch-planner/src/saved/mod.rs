//! Files that hold a sketch.

mod file;
mod kinds;
mod notes;
mod sets;
mod stored;
mod watch;

#[cfg(feature = "files")]
pub(crate) use file::write;
pub(crate) use file::{Saved, contradicted, state};
pub(crate) use notes::{Counts, Notes};
pub(crate) use sets::StoredSets;
pub(crate) use stored::Stored;
pub(crate) use watch::Watched;
