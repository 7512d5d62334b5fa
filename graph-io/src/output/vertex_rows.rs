//! Tables of millions of vertices, formatted on all threads.

use std::io::{self, Write};

use graph_stream::Vertex;
use rayon::prelude::*;

use super::TableWriter;
use crate::{Cell, Labels};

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
        let (mut ready, mut next) = (vec![Vec::new(); pieces], vec![Vec::new(); pieces]);
        let (style, mut taken) = (self.with_output(()), Vec::new());
        rayon::scope(|_| {
            loop {
                let format = || {
                    taken.clear();
                    taken.extend(rows.by_ref().take(pieces * PIECE_ROWS));
                    let pieces = next.par_iter_mut().zip(taken.par_chunks(PIECE_ROWS));
                    pieces.try_for_each(|(piece, rows)| {
                        // In place, the buffers' lengths would share a cache line between threads.
                        let mut table = style.with_output(std::mem::take(piece));
                        table.format(labels, rows).map(|()| *piece = table.into_inner())
                    })
                };
                let mut write =
                    |piece: &mut Vec<u8>| self.output().write_all(piece).map(|()| piece.clear());
                let write = || ready.iter_mut().try_for_each(&mut write);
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
        if labels.is_ordered_by_id() && !labels.is_two_sided() {
            // Each id is its own label, and a kind of cell that is known here needs no dispatch.
            let cells = |row: &[Vertex; N]| row.map(|vertex| Cell::Integer(vertex.into()));
            return rows.iter().try_for_each(|row| self.write_row(&cells(row)));
        }
        rows.chunks(FETCHED_ROWS).try_for_each(|rows| {
            labels.prefetch(rows.as_flattened().iter().copied());
            rows.iter().try_for_each(|row| self.write_row(&row.map(|vertex| labels.cell(vertex))))
        })
    }
}
