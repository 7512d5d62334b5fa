//! The sum of some vertices' vectors, which is the sketch of the edges that leave them.

use sketch_core::{Sample, Sign};

use super::shape::Shape;
use super::vertex::Stored;
use crate::kernel::{ALL_ROWS, Batch, Cell, Code, HalfEdge, MAX_BATCH, Workspace, counts_of};
use crate::{Crossing, Crossings};

/// Edges taken from one sum. More than one saves rounds; many more only cost time.
const EDGES_PER_SUM: usize = 4;

/// Every row of a sketch that is not zero, with nothing listed.
///
/// It depends on the seed and the net graph alone, and not on which vertices were light or how
/// deep they were. So does everything decoded from it.
#[derive(Default)]
pub(super) struct CutSum {
    cells: Vec<Cell>,
    listed: Vec<HalfEdge>,
    space: Workspace,
}

impl CutSum {
    pub(super) fn clear(&mut self) {
        self.cells.clear();
    }

    /// Adds one layer of a vertex, and `adjustments` to its edges.
    pub(super) fn add_vertex(
        &mut self,
        shape: &Shape,
        (vertex, layer): (u32, usize),
        state: Stored<'_>,
        adjustments: &[HalfEdge],
    ) {
        let kernel = shape.config.kernel();
        let (code, owner) = shape.encoding(vertex, layer);
        let [first, added] = state.cells(layer);
        self.grow(shape.first_cells() + added.len());
        if !first.is_empty() {
            kernel.combine(&mut self.cells, first, Sign::Plus);
            kernel.combine(&mut self.cells[first.len()..], added, Sign::Plus);
        }
        self.listed.extend(state.listed(layer).iter().chain(adjustments.iter().copied()));
        while !self.listed.is_empty() {
            let start = self.listed.len().saturating_sub(MAX_BATCH);
            let batch = Batch {
                code,
                owner,
                updates: &self.listed[start..],
                cells: [&mut self.cells, &mut []],
            };
            let rows = kernel.apply(batch, &mut self.space);
            self.listed.truncate(start);
            self.listed.append(&mut self.space.too_deep);
            self.grow(rows * code.row_cells());
        }
    }

    /// For each eight cells, a byte that marks those that are not zero, and then those cells.
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let used = self.cells.iter().rposition(|&cell| cell != Cell::ZERO).map_or(0, |at| at + 1);
        let mut bytes = Vec::new();
        for eight in self.cells[..used].chunks(8) {
            let marks = bytes.len();
            bytes.push(0);
            for (bit, cell) in eight.iter().enumerate().filter(|&(_, &cell)| cell != Cell::ZERO) {
                bytes[marks] |= 1 << bit;
                bytes.extend_from_slice(cell.0.map(u32::to_le_bytes).as_flattened());
            }
        }
        bytes
    }

    /// Adds what [`to_bytes`](Self::to_bytes) wrote, unless it is malformed.
    pub(super) fn add_bytes(&mut self, shape: &Shape, mut bytes: &[u8]) -> Option<()> {
        let mut first = 0;
        while let Some(&marks) = bytes.split_off_first() {
            for place in (0..8).filter(|bit| marks >> bit & 1 == 1).map(|bit| first + bit) {
                let (words, _) = bytes.split_off(..size_of::<Cell>())?.as_chunks();
                let cell = Cell(std::array::from_fn(|word| u32::from_le_bytes(words[word])));
                if !cell.is_reduced() || place >= ALL_ROWS * shape.row_cells() {
                    return None;
                }
                self.grow((place + 1).next_multiple_of(shape.row_cells()));
                self.cells[place] = self.cells[place].minus(cell.subtrahend(Sign::Plus));
            }
            first += 8;
        }
        Some(())
    }

    fn grow(&mut self, cells: usize) {
        self.cells.resize(self.cells.len().max(cells), Cell::ZERO);
    }

    /// The key and the residue of the count of the deepest edge in `column`, if it is alone there.
    pub(super) fn deepest(&self, code: &Code, column: usize) -> Option<([u32; 2], u32)> {
        // Bucket zero is the moment.
        let mut places = (column..self.cells.len()).step_by(code.columns()).skip(1);
        let place = places.rfind(|&place| self.cells[place] != Cell::ZERO)?;
        code.decode(self.cells[place], place)
    }

    /// A few of the edges that some cell isolates, deepest first. `crossing` is given a key and
    /// its count in this sum, and refuses those that cannot be an edge of this cut.
    pub(super) fn decode(
        &self,
        code: &Code,
        crossing: impl Fn([u32; 2], i32) -> Option<Crossing>,
    ) -> Sample<Crossings> {
        // Of two counts with one residue, only one can be a number of copies.
        let read =
            |(key, residue)| counts_of(residue).filter_map(|count| crossing(key, count)).max();
        let mut found = Crossings::new();
        let mut decoded = [Cell::ZERO; EDGES_PER_SUM];
        for (place, &cell) in self.cells.iter().enumerate().rev() {
            if cell == Cell::ZERO || decoded[..found.len()].contains(&cell) {
                continue;
            }
            if let Some(edge) = code.decode(cell, place).and_then(read) {
                decoded[found.len()] = cell;
                found.push(edge);
                if found.len() == EDGES_PER_SUM {
                    break;
                }
            }
        }
        if found.is_empty() {
            if self.cells.iter().all(|&cell| cell == Cell::ZERO) {
                return Sample::Empty;
            }
            found.extend(code.decode_pair(&self.cells).into_iter().flatten().filter_map(read));
        }
        if found.is_empty() { Sample::Failed } else { Sample::Found(found) }
    }
}
