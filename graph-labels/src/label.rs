//! One vertex's name.

use std::cmp::Ordering;
use std::fmt;

use crate::digits::{canonical_u32, is_canonical_integer};

/// What the input calls a vertex.
///
/// Integers of any size come first, in numerical order; then the left and the right side; then
/// text, by code point. A label displays exactly: pass it through
/// [`terminal_safe`](crate::terminal_safe) on its way to a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Label<'a> {
    /// An integer below 2^32, written with no sign and no leading zero.
    Integer(u32),
    /// A row of a rectangular matrix, or a left vertex of a two-sided file, written `L7`.
    Left(u32),
    /// A column of a rectangular matrix, or a right vertex of a two-sided file, written `R7`.
    Right(u32),
    /// Anything else.
    Text(&'a str),
}

impl<'a> Label<'a> {
    /// The label of a one-sided graph that is written `text`.
    #[inline]
    pub(crate) fn parse(text: &'a str) -> Self {
        canonical_u32(text.as_bytes()).map_or(Self::Text(text), Self::Integer)
    }

    /// A class, a number that orders within it, and text that breaks ties.
    fn key(self) -> (u8, i64, &'a str) {
        match self {
            Self::Text(text) if is_canonical_integer(text.as_bytes()) => {
                let class = if text.starts_with('-') { 0 } else { 2 };
                (class, text.len() as i64, text)
            }
            Self::Integer(number) => (1, number.into(), ""),
            Self::Left(number) => (3, number.into(), ""),
            Self::Right(number) => (4, number.into(), ""),
            Self::Text(text) => (5, 0, text),
        }
    }
}

impl Ord for Label<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.key(), other.key()) {
            (left @ (0, ..), right @ (0, ..)) => right.cmp(&left),
            (left, right) => left.cmp(&right),
        }
    }
}

impl PartialOrd for Label<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => write!(f, "{number}"),
            Self::Left(number) => write!(f, "L{number}"),
            Self::Right(number) => write!(f, "R{number}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}
