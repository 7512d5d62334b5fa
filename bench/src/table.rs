//! Markdown tables that also line up in a terminal.

use std::fmt;

pub(crate) struct Table {
    /// A heading that starts with `>` marks a column that is aligned right.
    headings: Vec<&'static str>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// `headings` are separated by `|`.
    pub(crate) fn new(headings: &'static str) -> Self {
        Self { headings: headings.split('|').collect(), rows: Vec::new() }
    }

    pub(crate) fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().map(|cell| cell.replace('|', "\\|")).collect());
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![String::from("|"); self.rows.len() + 2];
        for (column, marked) in self.headings.iter().enumerate() {
            let heading = marked.trim_start_matches('>');
            let cells = || self.rows.iter().map(|row| row[column].as_str());
            let width = cells().map(|cell| cell.chars().count()).fold(heading.len(), usize::max);
            let right = marked.starts_with('>');
            let rule = format!("{:->width$}", if right { ":" } else { "" });
            for (line, cell) in lines.iter_mut().zip([heading, &rule].into_iter().chain(cells())) {
                *line +=
                    &if right { format!(" {cell:>width$} |") } else { format!(" {cell:width$} |") };
            }
        }
        lines.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

/// A whole number in full, and any other to about three significant digits.
pub(crate) fn figure(value: f64) -> String {
    let decimals = if value.fract() == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    format!("{value:.*}", decimals.clamp(0.0, 4.0) as usize)
}
