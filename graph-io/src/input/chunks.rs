//! Cutting an input into runs of whole records that threads can parse apart.

use std::sync::Mutex;

use graph_detect::layout::DocumentLayout;

use super::batches::{Batches, Entered, Reached};
use super::cut::{Chunk, Cut};
use super::positional::Positional;
use super::serial::Serial;
use super::{Decoded, Progress};
use crate::options::Part;
use crate::{Error, IdType, ReadOptions, Table, document};

/// The chunks of one file, or of this reader's part of it.
pub(crate) struct Chunks {
    /// How many have been handed out.
    taken: Mutex<u64>,
    part: Option<Part>,
    source: Source,
    /// Whether each is to be handed over as it arrives.
    pub(crate) is_live: bool,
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
        let is_live = decoded.live;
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
        Ok(Self { is_live, ..Self::of(source, options) })
    }

    fn of(source: Source, options: &ReadOptions) -> Self {
        Self { taken: Mutex::new(0), part: options.part, source, is_live: false }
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
        layout: &DocumentLayout,
        options: &ReadOptions,
    ) -> Self {
        let is_live = decoded.live;
        let entered = Entered {
            document: Some(document::open(layout, decoded.bytes)),
            size: options.chunk_bytes(),
            chunks: 0,
        };
        Self { is_live, ..Self::of(Source::Entered(Mutex::new(entered)), options) }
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
