//! Labels and other values as they stand in tables.

use graph_stream::Weight;

use crate::label::Label;

/// The type of a column of ids, which a result's columns of vertices can then have too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IdType {
    /// Signed integers of so many bits.
    Signed(u32),
    /// Unsigned integers of so many bits.
    Unsigned(u32),
    /// Floating-point numbers.
    Number,
    /// Sixteen bytes, which are read as a UUID's usual text.
    Uuid,
    /// Other bytes, which are read as hexadecimal.
    Bytes,
    /// Text.
    Text,
}

/// A value in a table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// A vertex.
    Label(Label<'a>),
    /// A count or an index.
    Integer(u64),
    /// A measure. In JSON one that is not finite is `null`.
    Number(f64),
    /// Anything else.
    Text(&'a str),
    /// A vertex whose label is a negative integer or one beyond 32 bits. It is written as text, as
    /// many readers would round it.
    LongLabel(i128),
}

impl<'a> From<Label<'a>> for Cell<'a> {
    fn from(label: Label<'a>) -> Self {
        Self::Label(label)
    }
}

impl From<u64> for Cell<'_> {
    fn from(integer: u64) -> Self {
        Self::Integer(integer)
    }
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<Weight> for Cell<'_> {
    fn from(weight: Weight) -> Self {
        Self::Number(weight.value())
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}
