//! Cutting an input into runs of whole records that threads can parse apart.

use std::ops::Range;
use std::sync::Mutex;

use graph_labels::reading::Message;

use super::batches::{Batches, Entered, Reached};
use super::positional::Positional;
use super::serial::Serial;
use super::{Decoded, Progress};
use crate::options::Part;
use crate::parse::fields::Syntax;
use crate::{Error, ErrorKind, IdType, ReadOptions, Setting, Table, Values, document, limits};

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

/// The chunks of one file, or of this reader's part of it.
pub(crate) struct Chunks {
    /// How many have been handed out.
    taken: Mutex<u64>,
    part: Option<Part>,
    source: Source,
}

enum Source {
    Positional(Positional),
    Serial(Box<Mutex<Serial>>),
    Batches(Batches, Mutex<Reached>),
    Entered(Mutex<Entered>),
}

const NO_PANIC: &str = "nothing panics under this lock";

impl Chunks {
    pub(crate) fn new(
        decoded: Decoded,
        cut: Cut,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let anywhere = match cut {
            Cut::Records | Cut::Lines => true,
            Cut::Rows { expects_breaks, .. } => !expects_breaks || options.part.is_some(),
            Cut::Entries(_) => false,
        };
        let source = match &decoded.stored {
            Some((file, offset)) if anywhere && cfg!(unix) => {
                progress.retract(decoded.head().len() as u64);
                Source::Positional(Positional::new(file, *offset, &cut, options, progress)?)
            }
            _ => Source::Serial(Box::new(Mutex::new(Serial::new(decoded, cut, options)))),
        };
        Ok(Self::of(source, options))
    }

    fn of(source: Source, options: &ReadOptions) -> Self {
        Self { taken: Mutex::new(0), part: options.part, source }
    }

    /// `stored` is the length of the table's file, with the progress through it.
    pub(crate) fn of_table(
        table: &dyn Table,
        columns: &[usize],
        options: &ReadOptions,
        stored: (u64, &Progress),
    ) -> Result<Self, Error> {
        // About as many rows as a chunk of the same table has as text.
        let types = table.columns();
        let is_number = |&column: &usize| {
            matches!(
                types[column].1,
                None | Some(IdType::Signed(_) | IdType::Unsigned(_) | IdType::Number)
            )
        };
        let row_bytes: usize = columns.iter().map(|it| if is_number(it) { 16 } else { 48 }).sum();
        let batches =
            Batches::new(table, columns, (options.chunk_bytes() / row_bytes).max(1), stored)?;
        Ok(Self::of(Source::Batches(batches, Mutex::default()), options))
    }

    pub(crate) fn of_document(
        decoded: Decoded,
        layout: &document::Layout,
        options: &ReadOptions,
    ) -> Self {
        let entered = Entered {
            document: Some(layout.open(decoded.bytes)),
            size: options.chunk_bytes(),
            chunks: 0,
        };
        Self::of(Source::Entered(Mutex::new(entered)), options)
    }

    fn is_ours(&self, chunk: &Chunk) -> bool {
        self.part.is_none_or(|part| chunk.index % part.of == part.index)
    }

    pub(crate) fn taken(&self) -> u64 {
        *self.taken.lock().expect(NO_PANIC)
    }

    /// Reads the next chunk into `buffer` and tells how many were taken before it, unless the file
    /// has ended or `limit` have been taken.
    pub(crate) fn next(
        &self,
        buffer: &mut Vec<u8>,
        limit: u64,
    ) -> Option<(u64, Chunk, Result<(), Error>)> {
        let mut taken = self.taken.lock().expect(NO_PANIC);
        let turn = Some(*taken).filter(|&turn| turn < limit)?;
        let mut chunk = Chunk::default();
        let read = match &self.source {
            Source::Positional(file) => {
                chunk.index = file.index_of_turn(turn)?;
                *taken += 1;
                drop(taken);
                file.read_counted(chunk.index, buffer).map(|bytes| chunk.bytes = bytes)
            }
            Source::Serial(stream) => {
                let read = stream.lock().expect(NO_PANIC).next(buffer, &mut chunk)?;
                *taken += 1;
                read
            }
            Source::Entered(entered) => loop {
                let read = entered.lock().expect(NO_PANIC).next(buffer, &mut chunk)?;
                if read.is_err() || self.is_ours(&chunk) {
                    *taken += 1;
                    break read;
                }
            },
            Source::Batches(batches, reached) => loop {
                let started = batches.start(&mut chunk)?;
                batches.count(&mut chunk, &mut reached.lock().expect(NO_PANIC));
                let is_ours = started.is_err() || self.is_ours(&chunk);
                let passed = if is_ours { started } else { batches.finish((), &mut chunk) };
                if is_ours || passed.is_err() {
                    *taken += 1;
                    break passed.and_then(|()| batches.finish(taken, &mut chunk));
                }
            },
        };
        Some((turn, chunk, read))
    }

    /// The lines or records before `chunk`, those of other parts included.
    pub(crate) fn lines_before(&self, chunk: &Chunk) -> Result<u64, Error> {
        match &self.source {
            Source::Positional(file) => file.lines_before(chunk.index),
            _ => Ok(chunk.lines_before.unwrap_or(0)),
        }
    }

    /// The lines or records of all parts so far, where they are counted on the way.
    pub(crate) fn lines_passed(&self) -> Option<u64> {
        match &self.source {
            Source::Serial(stream) => Some(stream.lock().expect(NO_PANIC).lines()),
            _ => None,
        }
    }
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
            Self::Records => options.chunk_bytes() / 12 * crate::parse::binary::RECORD_BYTES,
            _ => options.chunk_bytes(),
        }
    }
}
