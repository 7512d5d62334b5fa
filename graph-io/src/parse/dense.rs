//! Matrix Market's array form: a value a line, column after column. A zero is no edge.

use graph_detect::layout::DenseLayout;
use graph_detect::lex::lines::{Line, Lines};
use graph_detect::lex::numbers;
use graph_labels::reading::excerpt;

use super::Parser;
use crate::Error;

/// The row and column, counted from 1, of the entry that has `before` others before it.
fn place(layout: &DenseLayout, before: u64) -> Option<(u64, u64)> {
    let (mut column, mut beyond) = (0, layout.columns);
    if before >= layout.entries_in(beyond) {
        return None;
    }
    while beyond - column > 1 {
        let middle = column.midpoint(beyond);
        if layout.entries_in(middle) <= before { column = middle } else { beyond = middle }
    }
    let first_row = layout.triangle.map_or(0, |gap| column + gap);
    Some((first_row + (before - layout.entries_in(column)) + 1, column + 1))
}

fn is_entry(line: &Line<'_>) -> bool {
    !line.is_blank() && !line.starts_with(b'%')
}

pub(crate) fn count_entries(text: &[u8]) -> u64 {
    Lines::new(text).filter(is_entry).count() as u64
}

impl Parser<'_> {
    pub(super) fn dense(
        &mut self,
        layout: &DenseLayout,
        text: &[u8],
        before: u64,
    ) -> Result<(), Error> {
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
            let place = place(layout, before + self.out.report.entries);
            let (row, column) = place.ok_or_else(|| {
                Error::malformed("the matrix has more entries than its size allows")
            })?;
            self.out.report.entries += 1;
            if values().any(|value| value != Some(0.0)) {
                let weight = self
                    .reads_weights()
                    .then(|| numbers::weight(line.text.trim_ascii(), Some(false)));
                let ends = [self.numbered(ids[0], row)?, self.numbered(ids[1], column)?];
                self.push(ends, 1, weight.transpose()?)?;
            }
        }
        Ok(())
    }
}
