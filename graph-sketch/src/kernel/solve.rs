//! Solving cells that hold several edges, given the edges that they might be.
//!
//! A cell is a vector of four residues. If it is a·x + b·y for the codewords x and y, then those two
//! are parallel once the cell itself is factored out, whatever a and b are. So one look at each
//! suspect finds them, where trying every pair would take its square.

use rayon::prelude::*;
use sketch_core::field::p32::{inverse, multiply};

use super::cell::Cell;
use super::code::{Code, Entry, Key};

/// A linear map that sends some cells, and only their combinations, to zero.
struct Quotient {
    /// Each has a one in its pivot word, where the later ones have zero.
    rows: Vec<(usize, Cell)>,
}

impl Quotient {
    fn by(cells: impl IntoIterator<Item = Cell>) -> Self {
        let mut quotient = Self { rows: Vec::new() };
        for cell in cells {
            quotient.rows.extend(direction(quotient.image(cell)));
        }
        quotient
    }

    fn image(&self, cell: Cell) -> Cell {
        self.rows.iter().fold(cell, |cell, &(pivot, row)| cell.minus(row.times(cell.0[pivot])))
    }
}

/// The first word that is not zero, and the multiple of `cell` that has a one there.
fn direction(cell: Cell) -> Option<(usize, Cell)> {
    let pivot = cell.0.iter().position(|&word| word != 0)?;
    Some((pivot, cell.times(inverse(cell.0[pivot])?)))
}

impl Code {
    /// The two of the distinct `suspects` that make up `cell`. Each pair has 64 bits of check.
    pub(crate) fn solve_pair(&self, cell: Cell, suspects: &[Key]) -> Option<Vec<Entry>> {
        self.parallel(&[cell], suspects).find_map(|keys| self.counts(cell, &keys))
    }

    /// The three of the distinct `suspects` that make up both `cell` and the `moment`. Each triple
    /// has 160 bits of check.
    pub(crate) fn solve_triple(
        &self,
        cell: Cell,
        moment: Cell,
        suspects: &[Key],
    ) -> Option<Vec<Entry>> {
        let less = |rest: Cell, &(key, count): &Entry| {
            rest.minus(self.cell_of((key, multiply(count, self.tag(self.placement(key))))))
        };
        self.parallel(&[cell, moment], suspects)
            .filter_map(|keys| self.counts(cell, &keys))
            .find(|entries| entries.iter().fold(moment, less) == Cell::ZERO)
    }

    /// The sets of suspects, one more than there are `known` cells, that are parallel beside those.
    fn parallel(&self, known: &[Cell], suspects: &[Key]) -> impl Iterator<Item = Vec<Key>> {
        let mut marked = self.marked(known, suspects);
        marked.par_sort_unstable();
        let runs = marked.windows(known.len() + 1).filter(|run| run[0].0 == run[known.len()].0);
        Vec::from_iter(runs.map(|run| run.iter().map(|&(_, key)| key).collect())).into_iter()
    }

    /// The `suspects`, each with a mark that it shares with those parallel to it beside the `known` cells.
    pub(crate) fn marked(&self, known: &[Cell], suspects: &[Key]) -> Vec<([u32; 2], Key)> {
        let quotient = Quotient::by(known.iter().copied());
        let marked = suspects.par_iter().filter_map(|&key| {
            let (_, Cell([_, b, c, d])) = direction(quotient.image(self.cell_of((key, 1))))?;
            // The first word is a zero or a one, and so nearly always is the second.
            Some(([c ^ b, d], key))
        });
        marked.collect()
    }

    /// The counts, none of them zero, with which `keys` add up to `cell`.
    fn counts(&self, cell: Cell, keys: &[Key]) -> Option<Vec<Entry>> {
        let entry = |&key: &Key| {
            let others = keys.iter().filter(|&&other| other != key);
            let quotient = Quotient::by(others.map(|&other| self.cell_of((other, 1))));
            let (whole, unit) = (quotient.image(cell), quotient.image(self.cell_of((key, 1))));
            let (pivot, _) = direction(unit)?;
            let count = multiply(whole.0[pivot], inverse(unit.0[pivot])?);
            (count != 0 && unit.times(count) == whole).then_some((key, count))
        };
        keys.iter().map(entry).collect()
    }

    /// One of the distinct `doubtful` entries that two columns bear out: with all of them taken
    /// from the sketch `cells`, two of its cells are empty or hold a lone edge.
    pub(crate) fn confirm(&self, mut cells: Vec<Cell>, doubtful: &[Entry]) -> Option<Entry> {
        doubtful.iter().try_for_each(|&entry| self.subtract(&mut cells, entry).ok())?;
        let is_clear = |&place: &usize| {
            cells[place] == Cell::ZERO || self.decode(cells[place], place).is_some()
        };
        doubtful.iter().copied().find(|&(key, _)| self.places(key).filter(is_clear).count() > 1)
    }

    /// Every edge in the whole sketch `cells`, if taking out those that stand alone leaves nothing.
    /// The cells then mean nothing.
    pub(crate) fn peel(&self, cells: &mut [Cell]) -> Option<Vec<Entry>> {
        let mut found = Vec::new();
        // Each edge empties a cell for good, unless the cells are forged.
        while found.len() < cells.len() {
            let before = found.len();
            for place in self.columns()..cells.len() {
                if let Some((key, count)) = self.decode(cells[place], place) {
                    self.subtract(cells, (key, count)).ok()?;
                    found.push((key, count));
                }
            }
            if found.len() == before {
                break;
            }
        }
        cells.iter().all(|&cell| cell == Cell::ZERO).then_some(found)
    }
}
