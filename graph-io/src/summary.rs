//! What a reader found.

use std::fmt;

use graph_labels::reading::Phrase;

use crate::{Compression, Delimiter, Encoding, Format, IdType};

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

/// The columns in use, each given by its name in the header or else as `column N`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(crate) source: ColumnName,
    pub(crate) target: ColumnName,
    pub(crate) weight: Option<ColumnName>,
    pub(crate) time: Option<ColumnName>,
    pub(crate) op: Option<ColumnName>,
    pub(crate) delimiter: Option<Delimiter>,
}

/// What a column is called.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ColumnName {
    pub(crate) text: String,
    /// Its name or its bare number, as an error gives it.
    pub(crate) mention: Phrase,
}

impl ColumnName {
    pub(crate) fn named(name: &str) -> Self {
        Self { text: name.to_owned(), mention: name.into() }
    }

    pub(crate) fn unnamed(column: usize) -> Self {
        let mention = Phrase::of_columns("{}", &[column]);
        Self { text: format!("column {}", mention.as_str()), mention }
    }
}

impl Columns {
    /// The column of one end.
    pub fn source(&self) -> &str {
        &self.source.text
    }

    /// The column of the other end.
    pub fn target(&self) -> &str {
        &self.target.text
    }

    /// The column of weights, if they are read.
    pub fn weight(&self) -> Option<&str> {
        self.weight.as_ref().map(|it| &*it.text)
    }

    /// The column of times, if they are read.
    pub fn time(&self) -> Option<&str> {
        self.time.as_ref().map(|it| &*it.text)
    }

    /// The column that says whether to insert or delete.
    pub fn op(&self) -> Option<&str> {
        self.op.as_ref().map(|it| &*it.text)
    }

    /// What separates the columns, unless they are JSON keys.
    pub fn delimiter(&self) -> Option<Delimiter> {
        self.delimiter
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let roles = [
            ("op", self.op()),
            ("source", Some(self.source())),
            ("target", Some(self.target())),
            ("weight", self.weight()),
            ("time", self.time()),
        ];
        let used: Vec<String> = roles
            .iter()
            .filter_map(|&(role, column)| Some(format!("{role}: {}", column?)))
            .collect();
        f.write_str(&crate::terminal_safe(used.join(", ")))
    }
}
