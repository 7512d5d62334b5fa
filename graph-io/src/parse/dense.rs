//! Matrix Market's array form: a value a line, column after column. A zero is no edge.

use graph_labels::reading::excerpt;

use super::lines::{Line, Lines};
use super::{Parser, numbers};
use crate::Error;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) rows: u64,
    pub(crate) columns: u64,
    /// When only the lower triangle is stored, how far below the diagonal it starts.
    pub(crate) triangle: Option<u64>,
    /// Two for complex values.
    pub(crate) numbers_per_entry: usize,
    pub(crate) read_weights: bool,
}

impl Layout {
    /// The entries stored in the first `columns` columns.
    pub(crate) fn entries_in(&self, columns: u64) -> u64 {
        let Some(gap) = self.triangle else { return self.rows * columns };
        columns * self.rows.saturating_sub(gap) - columns * columns.saturating_sub(1) / 2
    }

    /// The row and column, counted from 1, of the entry that has `before` others before it.
    fn place(&self, before: u64) -> Option<(u64, u64)> {
        let (mut column, mut beyond) = (0, self.columns);
        if before >= self.entries_in(beyond) {
            return None;
        }
        while beyond - column > 1 {
            let middle = column.midpoint(beyond);
            if self.entries_in(middle) <= before { column = middle } else { beyond = middle }
        }
        let first_row = self.triangle.map_or(0, |gap| column + gap);
        Some((first_row + (before - self.entries_in(column)) + 1, column + 1))
    }
}

fn is_entry(line: &Line<'_>) -> bool {
    !line.is_blank() && !line.starts_with(b'%')
}

pub(crate) fn count_entries(text: &[u8]) -> u64 {
    Lines::new(text).filter(is_entry).count() as u64
}

impl Parser<'_> {
    pub(super) fn dense(&mut self, layout: &Layout, text: &[u8], before: u64) -> Result<(), Error> {
        let ids = self.context.plan.ids.expect("a matrix declares its size");
        for line in Lines::new(text) {
            (self.line, self.out.report.lines) = (line.number, line.number);
            if !is_entry(&line) {
                continue;
            }
            let values = || line.words().map(numbers::real);
            if values().count() != layout.numbers_per_entry || values().any(|value| value.is_none())
            {
                let cause =
                    format!("expected one entry of the matrix, found {}", excerpt(line.text));
                return Err(Error::malformed(cause));
            }
            let place = layout.place(before + self.out.report.entries);
            let (row, column) = place.ok_or_else(|| {
                Error::malformed("the matrix has more entries than its size allows")
            })?;
            self.out.report.entries += 1;
            if values().any(|value| value != Some(0.0)) {
                let weight = layout
                    .read_weights
                    .then(|| numbers::weight(line.text.trim_ascii(), Some(false)));
                let ends = [self.numbered(ids[0], row)?, self.numbered(ids[1], column)?];
                self.push(ends, 1, weight.transpose()?)?;
            }
        }
        Ok(())
    }
}
