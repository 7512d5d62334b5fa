//! The sample split into rows of fields.

use graph_labels::reading::unsigned;
use rustc_hash::FxHashMap;

use super::names::Names;
use super::sample::Sample;
use crate::lex::field::Field;
use crate::lex::fields::Syntax;
use crate::lex::frame::Decoration;
use crate::lex::numbers::is_number;
use crate::lex::spelling::is_usual_marker;
use crate::lex::text::decode;
use crate::plan::Start;

/// No more rows are split once they have this many fields.
pub(super) const ENOUGH_FIELDS: usize = 1 << 17;

#[derive(Default)]
pub(super) struct Row<'a> {
    pub(super) fields: Vec<Field<'a>>,
    pub(super) start: Start,
    pub(super) end: Start,
    pub(super) follows_blank: bool,
    pub(super) precedes_rule: bool,
    /// Its fields as written, the empty ones at its end included.
    pub(super) width: usize,
}

impl<'a> Row<'a> {
    /// A row that is not a line of text.
    pub(super) fn of(fields: impl IntoIterator<Item = Field<'a>>) -> Self {
        let fields = Vec::from_iter(fields);
        Self { width: fields.len(), fields, ..Self::default() }
    }

    pub(super) fn line(&self) -> u64 {
        self.start.lines_before + 1
    }

    pub(super) fn cell(&self, column: usize) -> &'a [u8] {
        self.fields.get(column).map_or(b"", |field| field.bytes)
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.fields.iter().map(|field| field.bytes)
    }

    pub(super) fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells().any(is_number)
    }

    pub(super) fn integers(&self) -> Option<Vec<u64>> {
        self.cells().map(unsigned).collect()
    }

    pub(super) fn names(&self) -> Names {
        Names::new(self.cells().map(|cell| decode(cell).into_owned()).collect())
    }
}

/// Up to `most` rows from `start` on, and whether they are all that the file has.
pub(super) fn split<'a>(
    sample: Sample<'a>,
    syntax: &Syntax,
    mut start: Start,
    most: usize,
) -> (Vec<Row<'a>>, bool) {
    let (mut rows, mut fields, mut held, mut follows_blank) = (Vec::new(), Vec::new(), 0, false);
    while start.offset < sample.text.len() && rows.len() < most && held < ENOUGH_FIELDS {
        // The parser will report the fault, with its line.
        let Ok(split) = syntax.split(&sample.text[start.offset..], &mut fields) else { break };
        let end = Start {
            offset: start.offset + split.length,
            lines_before: start.lines_before + split.lines,
        };
        if fields.is_empty() {
            follows_blank |= !split.is_comment && split.decoration.is_none();
            if let Some(last) =
                rows.last_mut().filter(|_| split.decoration == Some(Decoration::Rule))
            {
                let last: &mut Row<'_> = last;
                last.precedes_rule = true;
            }
        } else {
            held += fields.len();
            rows.push(Row {
                fields: fields.clone(),
                start,
                end,
                follows_blank,
                precedes_rule: false,
                width: split.width,
            });
            follows_blank = false;
        }
        start = end;
    }
    (rows, sample.is_whole && start.offset == sample.text.len())
}

/// The most common number of fields, and how many rows have it. Later rows win a tie.
pub(super) fn usual_width(rows: &[Row<'_>]) -> (usize, usize) {
    let mut counts = FxHashMap::default();
    let tally = rows.iter().map(|row| {
        let count = counts.entry(row.fields.len()).or_insert(0);
        *count += 1;
        (row.fields.len(), *count)
    });
    tally.max_by_key(|&(width, count)| (count, width > 1)).unwrap_or((0, 0))
}

/// The same, but where the usual row has too few, counting the empty fields at its end.
pub(super) fn usual_written_width(rows: &[Row<'_>]) -> usize {
    let written = rows.iter().map(|row| row.width).min().unwrap_or(0);
    usual_width(rows).0.max(written.min(2))
}

/// The cells of one column that are not missing.
pub(super) fn values<'a>(rows: &[Row<'a>], at: usize) -> impl Iterator<Item = &'a [u8]> + Clone {
    column(rows, at).filter(|cell| !is_usual_marker(cell))
}

/// The cells of one column, with an empty one for a row that is too short.
pub(super) fn column<'a>(
    rows: &[Row<'a>],
    column: usize,
) -> impl Iterator<Item = &'a [u8]> + Clone {
    rows.iter().map(move |row| row.cell(column))
}

/// Whether `cell` is punctuation alone, as an arrow is.
pub(super) fn is_symbol(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_punctuation)
}
