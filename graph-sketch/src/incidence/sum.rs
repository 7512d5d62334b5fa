//! The sum of some vertices' vectors, which is the sketch of the edges that leave them.

use sketch_core::{Sample, Sign};

use super::rows::Rows;
use super::shape::{FIRST_ROWS, Shape};
use super::vertex::Stored;
use crate::kernel::{
    ALL_ROWS, Batch, Cell, ChangeList, Code, Entry, HalfEdge, Key, Routines, Workspace, counts_of,
};
use crate::{Crossing, Crossings};

/// Edges taken from one sum. More than one saves rounds; many more only cost time.
const EDGES_PER_SUM: usize = 4;

/// Every row of a sketch that is not zero, with nothing listed.
///
/// It depends on the seed and the net graph alone, and not on which vertices were light or how
/// deep they were. So does everything decoded from it.
#[derive(Default)]
pub(super) struct CutSum {
    pub(super) cells: Vec<Cell>,
    rows: Rows,
    listed: ChangeList,
    too_deep: ChangeList,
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
        (state, layer): (Stored<'_>, usize),
        adjustments: &[HalfEdge],
    ) {
        let kernel = shape.kernel;
        let (code, owner) = shape.encoding(state.vertex, layer);
        self.grow(FIRST_ROWS * code.row_cells());
        if let Some(layer) = state.layers().nth(layer) {
            let cells = self.rows.read(layer.rows, code.columns(), kernel);
            self.cells.resize(self.cells.len().max(cells.len()), Cell::ZERO);
            kernel.combine(&mut self.cells, cells, Sign::Plus);
        }
        self.listed.extend(state.listed(layer).iter().chain(adjustments.iter().copied()));
        while !self.listed.changes().is_empty() {
            let (changes, cells, too_deep) =
                (self.listed.changes(), &mut self.cells, &mut self.too_deep);
            let batch = Batch { code, owner, changes, cells, too_deep, upcoming: &[] };
            let rows = kernel.apply(batch, &mut self.space);
            self.listed.clear();
            std::mem::swap(&mut self.listed, &mut self.too_deep);
            self.grow(rows * code.row_cells());
        }
    }

    /// Adds whole rows.
    pub(super) fn add_cells(&mut self, kernel: Routines, cells: &[Cell]) {
        self.grow(cells.len());
        kernel.combine(&mut self.cells, cells, Sign::Plus);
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
                bytes.extend_from_slice(&cell.to_bytes());
            }
        }
        bytes
    }

    /// Adds what [`to_bytes`](Self::to_bytes) wrote, unless it is malformed.
    pub(super) fn add_bytes(&mut self, shape: &Shape, mut bytes: &[u8]) -> Option<()> {
        let mut first = 0;
        while let Some(&marks) = bytes.split_off_first() {
            for place in (0..8).filter(|bit| marks >> bit & 1 == 1).map(|bit| first + bit) {
                let cell = Cell::from_bytes(bytes.split_off(..size_of::<Cell>())?.first_chunk()?);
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

    /// The deepest edge in `column`, or else the `shallowest`, if it is alone in its bucket.
    pub(super) fn outermost(&self, code: &Code, column: usize, shallowest: bool) -> Option<Entry> {
        // Bucket zero is the moment.
        let places = (column..self.cells.len()).step_by(code.columns()).skip(1);
        let mut used = places.filter(|&place| self.cells[place] != Cell::ZERO);
        let place = if shallowest { used.next() } else { used.next_back() }?;
        code.decode(self.cells[place], place)
    }

    /// A few of the edges that some cell isolates, deepest first. `crossing` is given a key and
    /// its count in this sum, and refuses those that cannot be an edge of this cut.
    pub(super) fn decode(
        &self,
        code: &Code,
        crossing: &impl Fn(Key, i32) -> Option<Crossing>,
    ) -> Sample<Crossings> {
        let read = |entry| read(entry, crossing);
        let mut found = lone_edges(&self.cells, code, crossing);
        if found.is_empty() {
            if self.cells.iter().all(|&cell| cell == Cell::ZERO) {
                return Sample::Empty;
            }
            found.extend(code.decode_pair(&self.cells).into_iter().flatten().filter_map(read));
        }
        if found.is_empty() { Sample::Failed } else { Sample::Found(found) }
    }
}

/// The first part of [`CutSum::decode`]: a few of the edges that are alone in one of `cells`.
pub(super) fn lone_edges(
    cells: &[Cell],
    code: &Code,
    crossing: &impl Fn(Key, i32) -> Option<Crossing>,
) -> Crossings {
    let mut found = Crossings::new();
    let mut decoded = [Cell::ZERO; EDGES_PER_SUM];
    for (place, &cell) in cells.iter().enumerate().rev() {
        if cell == Cell::ZERO || decoded[..found.len()].contains(&cell) {
            continue;
        }
        if let Some(edge) = code.decode(cell, place).and_then(|entry| read(entry, crossing)) {
            decoded[found.len()] = cell;
            found.push(edge);
            if found.len() == EDGES_PER_SUM {
                break;
            }
        }
    }
    found
}

/// The edge of an entry, unless `crossing` refuses it.
pub(super) fn read(
    (key, residue): Entry,
    crossing: &impl Fn(Key, i32) -> Option<Crossing>,
) -> Option<Crossing> {
    // Of two counts with one residue, only one can be a number of copies.
    counts_of(residue).filter_map(|count| crossing(key, count)).max()
}
