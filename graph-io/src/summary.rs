//! What a reader found.

use std::fmt;

use crate::{Columns, Compression, Encoding, Format, IdType};

/// The files of a stream, and the counts of one pass over it.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub(crate) files: Vec<FileSummary>,
    pub(crate) counts: Counts,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) updates: u64,
    pub(crate) deletions: u64,
    pub(crate) self_loops: u64,
}

impl Counts {
    pub(crate) fn add(&mut self, other: Self) {
        self.updates += other.updates;
        self.deletions += other.deletions;
        self.self_loops += other.self_loops;
    }
}

impl Summary {
    /// How each file is read.
    pub fn files(&self) -> &[FileSummary] {
        &self.files
    }

    /// The updates read, deletions and self-loops included. A row that adds no edge counts as one.
    pub fn updates(&self) -> u64 {
        self.counts.updates
    }

    /// The updates that delete.
    pub fn deletions(&self) -> u64 {
        self.counts.deletions
    }

    /// The updates whose ends are one vertex.
    pub fn self_loops(&self) -> u64 {
        self.counts.self_loops
    }
}

/// How one file is read. It displays as one line, without the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileSummary {
    pub(crate) name: String,
    pub(crate) format: Format,
    pub(crate) compression: Option<Compression>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) columns: Option<Columns>,
    pub(crate) id_type: Option<IdType>,
}

impl FileSummary {
    /// The file's name as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Its compression, if any.
    pub fn compression(&self) -> Option<Compression> {
        self.compression
    }

    /// Its encoding, unless it is binary.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// The columns used, if it has an edge a row.
    pub fn columns(&self) -> Option<&Columns> {
        self.columns.as_ref()
    }

    /// The type that both ends have, if its columns have types.
    pub fn id_type(&self) -> Option<IdType> {
        self.id_type
    }
}

impl fmt::Display for FileSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.format)?;
        if let Some(compression) = self.compression {
            write!(f, ", {compression}")?;
        }
        if let Some(encoding) = self.encoding.filter(|encoding| encoding.0 != encoding_rs::UTF_8) {
            write!(f, ", {encoding}")?;
        }
        self.columns.as_ref().map_or(Ok(()), |columns| write!(f, " ({columns})"))
    }
}
