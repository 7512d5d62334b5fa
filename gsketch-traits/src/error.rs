//! Why an algorithm gave no answer.

use graph_stream::{Edge, StreamError};
use sketch_core::Mismatch;
use sketch_core::codec::DecodeError;

/// Why an algorithm gave no answer. Every graph algorithm of this family fails with this type.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The stream could not be read.
    #[error(transparent)]
    Stream(#[from] StreamError),
    /// An edge's net count is negative, which is legal in a shard but not in a whole stream.
    #[error("edge {0} is deleted more often than it is inserted")]
    NegativeEdge(Edge),
    /// A deletion reached an algorithm that takes insertions only.
    #[error("edge {0} is deleted, but this algorithm takes insertions only")]
    Deletion(Edge),
    /// The sketch was unlucky. Another seed is all but sure to work.
    #[error("the sketch could not be decoded; another seed should work")]
    Undecodable,
    /// The memory budget is too small.
    #[error("needs at least {needed} bytes, and the budget is {budget}")]
    OverBudget {
        /// The least budget that could work.
        needed: usize,
        /// The budget given.
        budget: usize,
    },
    /// A summary outgrew the budget before the end of its input, so what would do is not known.
    #[error("needs at least {held} bytes and probably more, and the budget is {budget}")]
    Outgrown {
        /// What it had come to.
        held: usize,
        /// The budget given.
        budget: usize,
    },
    /// A weighted algorithm was given a stream without weights.
    #[error("the stream has no weights")]
    Unweighted,
    /// The graph is outside what the algorithm was promised, as described.
    #[error("{0}")]
    Unsupported(String),
    /// A parameter is out of range.
    #[error("{name} must be {expected}")]
    Parameter {
        /// The parameter.
        name: &'static str,
        /// The values allowed.
        expected: &'static str,
    },
    /// Two sketches cannot be combined.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    /// A saved sketch cannot be opened.
    #[error(transparent)]
    Decode(#[from] DecodeError),
}

impl Error {
    /// This error as one that came before the end of the input, where a need can still grow.
    #[must_use]
    pub fn midway(self) -> Self {
        match self {
            Self::OverBudget { needed, budget } => Self::Outgrown { held: needed, budget },
            other => other,
        }
    }

    /// Checks a parameter.
    ///
    /// # Errors
    /// [`Parameter`](Self::Parameter), unless `holds`.
    pub fn require(holds: bool, name: &'static str, expected: &'static str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Parameter { name, expected }) }
    }

    /// Checks an accuracy or a probability.
    ///
    /// # Errors
    /// [`Parameter`](Self::Parameter), unless `value` is strictly between zero and one.
    pub fn require_fraction(name: &'static str, value: f64) -> Result<(), Self> {
        Self::require(value > 0.0 && value < 1.0, name, "greater than 0 and less than 1")
    }
}
