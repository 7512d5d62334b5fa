//! Chunks that something else has already taken apart: a table's batches and a document's entries.

use std::sync::Mutex;

use super::Progress;
use super::cut::Chunk;
use crate::document::{Document, Entries};
use crate::{Cursor, Error, Table};

const NO_PANIC: &str = "nothing panics under this lock";

/// The cursors of a table, which threads pass through one behind another.
pub(super) struct Batches {
    cursors: Vec<Mutex<Cursor>>,
    progress: Progress,
    bytes_per_row: f64,
}

/// How far [`Batches`] have been read.
#[derive(Default)]
pub(super) struct Reached {
    pub(super) batches: u64,
    pub(super) rows: u64,
}

impl Batches {
    /// `length` is that of the table's file, for the sake of `progress`.
    pub(super) fn new(
        table: &dyn Table,
        columns: &[usize],
        rows: usize,
        (length, progress): (u64, &Progress),
    ) -> Result<Self, Error> {
        Ok(Self {
            cursors: table.read(columns, rows)?.into_iter().map(Mutex::new).collect(),
            progress: progress.clone(),
            bytes_per_row: table
                .rows()
                .filter(|_| length > 0)
                .map_or(1.0, |rows| length as f64 / rows.max(1) as f64),
        })
    }

    /// Fills `chunk` from the first cursor, if that has more. The caller still holds its turn.
    pub(super) fn start(&self, chunk: &mut Chunk) -> Option<Result<(), Error>> {
        let first = self.cursors.first()?.lock().expect(NO_PANIC).next()?;
        Some(first.map(|values| chunk.columns = values).map_err(Error::from))
    }

    /// Fills `chunk` from the other cursors. Each is taken before the last is let go, so no thread
    /// overtakes another.
    pub(super) fn finish<T>(&self, turn: T, chunk: &mut Chunk) -> Result<(), Error> {
        let (mut turn, mut held) = (Some(turn), None);
        for cursor in &self.cursors[1..] {
            let next = cursor.lock().expect(NO_PANIC);
            drop(turn.take());
            chunk.columns.extend(held.insert(next).next().transpose()?.into_iter().flatten());
        }
        Ok(())
    }

    /// Counts the rows of a chunk that has been [started](Self::start).
    pub(super) fn count(&self, chunk: &mut Chunk, reached: &mut Reached) {
        let rows = chunk.columns.first().map_or(0, |values| values.count()) as u64;
        (chunk.index, chunk.lines_before) = (reached.batches, Some(reached.rows));
        *reached = Reached { batches: reached.batches + 1, rows: reached.rows + rows };
        self.progress.advance((rows as f64 * self.bytes_per_row) as u64);
    }
}

pub(super) struct Entered {
    /// Until it ends or fails.
    pub(super) document: Option<Box<dyn Document>>,
    pub(super) size: usize,
    pub(super) chunks: u64,
}

impl Entered {
    pub(super) fn next(
        &mut self,
        buffer: &mut Vec<u8>,
        chunk: &mut Chunk,
    ) -> Option<Result<(), Error>> {
        let mut document = self.document.take()?;
        buffer.clear();
        let mut goes_on = true;
        while goes_on && buffer.len() < self.size {
            match document.advance(&mut Entries(buffer)) {
                Ok(more) => goes_on = more,
                Err(error) => return Some(Err(error.at_line(document.line()))),
            }
        }
        (chunk.index, chunk.bytes) = (self.chunks, 0..buffer.len());
        self.chunks += 1;
        self.document = goes_on.then_some(document);
        Some(Ok(()))
    }
}
