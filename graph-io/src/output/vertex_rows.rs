//! Tables of millions of vertices, formatted on all threads.

use std::io::{self, Write};

use graph_stream::Vertex;
use rayon::prelude::*;

use super::TableWriter;
use crate::Labels;

/// Rows that one thread formats at a time, and pieces for each thread in a round.
const PIECE_ROWS: usize = 4096;
const PIECES: usize = 2;

/// Rows whose labels are fetched together.
const FETCHED_ROWS: usize = 32;

impl<W: Write + Send> TableWriter<W> {
    /// Writes rows that hold only vertices, each as its label. They are formatted on the current
    /// [`rayon`] pool while earlier ones are written.
    ///
    /// # Errors
    /// When writing fails.
    ///
    /// # Panics
    /// Unless there is a vertex for each column.
    pub fn write_vertex_rows<const N: usize>(
        &mut self,
        labels: &Labels,
        mut rows: impl Iterator<Item = [Vertex; N]> + Send,
    ) -> io::Result<()> {
        let pieces = PIECES * rayon::current_num_threads();
        let new_round = || Vec::from_iter((0..pieces).map(|_| self.with_output(Vec::new())));
        let (mut ready, mut next, mut taken) = (new_round(), new_round(), Vec::new());
        rayon::scope(|_| {
            loop {
                let format = || {
                    taken.clear();
                    taken.extend(rows.by_ref().take(pieces * PIECE_ROWS));
                    let pieces = next.par_iter_mut().zip(taken.par_chunks(PIECE_ROWS));
                    pieces.try_for_each(|(piece, rows)| piece.format(labels, rows))
                };
                let write = || {
                    ready.iter_mut().try_for_each(|piece| {
                        self.output().write_all(piece.output()).map(|()| piece.output().clear())
                    })
                };
                let (written, formatted) = rayon::join(write, format);
                written.and(formatted)?;
                if taken.is_empty() {
                    return Ok(());
                }
                std::mem::swap(&mut ready, &mut next);
            }
        })
    }
}

impl TableWriter<Vec<u8>> {
    fn format<const N: usize>(&mut self, labels: &Labels, rows: &[[Vertex; N]]) -> io::Result<()> {
        rows.chunks(FETCHED_ROWS).try_for_each(|rows| {
            labels.prefetch(rows.as_flattened().iter().copied());
            rows.iter().try_for_each(|row| self.write_row(&row.map(|vertex| labels.cell(vertex))))
        })
    }
}
