//! What a caller can say about the content of a file.

use std::str::FromStr;

use graph_labels::Error;

use crate::lex::ops::OpWords;
use crate::{Delimiter, Format};

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// By position, counted from 1.
    Number(usize),
    /// By its name in the header, in any letter case.
    Name(String),
}

impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.parse() {
            Ok(0) => Err(Error::options("columns are counted from 1")),
            Ok(number) => Ok(Self::Number(number)),
            Err(_) => Ok(Self::Name(text.to_owned())),
        }
    }
}

/// Whether the caller has a use for weights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// Weights are skipped without a look.
    Ignored,
    /// The same. This is the default.
    #[default]
    Checked,
    /// Weights are read if the input has them.
    Wanted,
    /// Input without weights is refused.
    Required,
}

/// What the caller knows of a file. Whatever is not set is detected.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The format of the file.
    pub format: Option<Format>,
    /// The column of one end.
    pub source: Option<Column>,
    /// The column of the other end.
    pub target: Option<Column>,
    /// The column of weights.
    pub weight: Option<Column>,
    /// The column that says whether to insert or delete.
    pub op: Option<Column>,
    /// The column of times.
    pub time: Option<Column>,
    /// What the words of the op column mean.
    pub op_words: Option<OpWords>,
    /// The only markers of a missing end.
    pub missing: Option<Vec<String>>,
    /// The least weight of an edge that is kept.
    pub min_weight: Option<f64>,
    /// Whether the ids of the two ends are kept apart.
    pub two_sided: bool,
    /// Whether hexadecimal ids go in lower case, and every space becomes a plain one.
    pub folds_labels: bool,
    /// Whether a quote is a character like any other.
    pub ignores_quotes: bool,
    /// Whether the first row is a header.
    pub header: Option<bool>,
    /// What separates fields.
    pub delimiter: Option<Delimiter>,
    /// Whether the decimal mark is a comma.
    pub decimal_comma: Option<bool>,
    /// The only marks that start a comment.
    pub comment_marks: Option<String>,
    /// Whether labels are taken as they are written.
    pub exact_labels: bool,
    /// Whether weights are read.
    pub weights: Weights,
}

impl Options {
    /// Whether the weights that are read go on to the caller.
    #[inline]
    pub fn passes_on_weights(&self) -> bool {
        matches!(self.weights, Weights::Wanted | Weights::Required)
    }

    pub(crate) fn reads_weights(&self) -> bool {
        self.passes_on_weights() || self.min_weight.is_some()
    }
}
