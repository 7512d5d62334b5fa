//! A chunk, and where one may end.

use std::ops::Range;

use graph_detect::lex::binary;
use graph_detect::lex::fields::Syntax;
use graph_labels::reading::Message;

use crate::{Error, ErrorKind, ReadOptions, Setting, Values, limits};

/// Where a chunk may end.
#[derive(Clone, Debug)]
pub(crate) enum Cut {
    /// After any binary record.
    Records,
    /// After any line.
    Lines,
    /// After a line that is not within quotes, which only reading from the start shows for sure.
    Rows { syntax: Syntax, expects_breaks: bool },
    /// After any line, where a line's meaning depends on how many entries the function counts
    /// before it.
    Entries(fn(&[u8]) -> u64),
}

/// A chunk that has been read into a buffer.
#[derive(Default)]
pub(crate) struct Chunk {
    /// Its number among the chunks of all parts.
    pub(crate) index: u64,
    pub(crate) bytes: Range<usize>,
    /// The lines or records before it, where they were counted on the way.
    pub(crate) lines_before: Option<u64>,
    /// For [`Cut::Entries`].
    pub(crate) entries_before: u64,
    /// Of a [`Table`], in place of bytes.
    pub(crate) columns: Vec<Box<dyn Values>>,
}

pub(super) fn line_too_long(limit: usize) -> Error {
    let cause = format!("the line is longer than {limit} bytes, or a quote on it is never closed");
    if limit < limits::LINE_BYTES {
        return Error::new(
            ErrorKind::OverBudget,
            Message::new(cause).or_any("to raise this limit", Setting::Memory, "SIZE"),
        );
    }
    Error::limit(cause)
}

/// Lengthens a buffer, and never shortens it, so that reuse costs no clearing.
pub(super) fn make_room(buffer: &mut Vec<u8>, length: usize) {
    if buffer.len() < length {
        buffer.reserve_exact(length - buffer.len());
        buffer.resize(length, 0);
    }
}

impl Cut {
    /// The size to aim for.
    pub(super) fn chunk_bytes(&self, options: &ReadOptions) -> usize {
        match self {
            Self::Records => options.chunk_bytes() / 12 * binary::RECORD_BYTES,
            _ => options.chunk_bytes(),
        }
    }
}
