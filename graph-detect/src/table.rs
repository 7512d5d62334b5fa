//! Tables of typed columns that another crate decodes, such as Parquet files.

use std::io;

use graph_labels::IdType;

use crate::Format;

/// One value of a typed column.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// None.
    Null,
    /// An integer of a signed type.
    Signed(i64),
    /// An integer of an unsigned type.
    Unsigned(u64),
    /// A number that may have a fraction.
    Number(f64),
    /// A time, in seconds from the start of 1970.
    Time(f64),
    /// True or false.
    Flag(bool),
    /// Text.
    Text(&'a str),
}

/// Some consecutive values of one column.
pub trait Values: Send {
    /// How many there are.
    fn count(&self) -> usize;

    /// The values, in order.
    fn to_vec(&self) -> Vec<Value<'_>>;

    /// The same, if all are integers from 0 to 2^32 − 1. This is only quicker.
    fn to_ids(&self) -> Option<Vec<u32>> {
        None
    }
}

/// Gives the next rows of one or more columns, with a [`Values`] for each.
pub type Cursor = Box<dyn Iterator<Item = io::Result<Vec<Box<dyn Values>>>> + Send>;

/// A table that `graph-io` reads through `Input::with_table`. Its columns are found as a text file's are.
pub trait Table: Send + Sync {
    /// What the summary calls it.
    fn format(&self) -> Format;

    /// The name of each column, and its type if it could hold ids.
    fn columns(&self) -> Vec<(String, Option<IdType>)>;

    /// The number of rows, if that is known without reading them.
    fn rows(&self) -> Option<u64>;

    /// Whether its rows can be read to their end more than once. The first 2,048 always must.
    fn is_replayable(&self) -> bool {
        true
    }

    /// The `index`-th of `of` stretches of its rows and the number of rows before, if it can be read alone.
    fn part(&self, _index: usize, _of: usize) -> Option<(std::sync::Arc<dyn Table>, u64)> {
        None
    }

    /// Reads `columns`, which ascend, from the first row, in batches of at most `rows`.
    ///
    /// The cursors share the columns out in order, and different threads advance them at the same
    /// time. They must all cut their batches at the same rows.
    ///
    /// # Errors
    /// When the table cannot be read.
    fn read(&self, columns: &[usize], rows: usize) -> io::Result<Vec<Cursor>>;
}
