//! The columns in use, by name.

use std::fmt;

use graph_labels::reading::Phrase;
use graph_labels::{Error, terminal_safe};

use crate::Delimiter;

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
    mention: Phrase,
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

    /// Has `error` name the columns of which one is at fault. `suspects` says whether each may be:
    /// those of the op, the source, the target, the weight and the time.
    pub fn blame(&self, error: Error, suspects: [bool; 5]) -> Error {
        let named = self.roles().into_iter().zip(suspects).filter(|it| it.1);
        let mentions = named.filter_map(|((_, name), _)| Some(name?.mention.clone()));
        match mentions.reduce(|earlier, next| earlier.then(" or ").then(next)) {
            Some(list) => error.then(" (column ").then(list).then(")"),
            None => error,
        }
    }

    fn roles(&self) -> [(&str, Option<&ColumnName>); 5] {
        [
            ("op", self.op.as_ref()),
            ("source", Some(&self.source)),
            ("target", Some(&self.target)),
            ("weight", self.weight.as_ref()),
            ("time", self.time.as_ref()),
        ]
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let used = self.roles().map(|(role, name)| Some(format!("{role}: {}", name?.text)));
        f.write_str(&terminal_safe(Vec::from_iter(used.into_iter().flatten()).join(", ")))
    }
}
