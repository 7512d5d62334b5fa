//! Readings of a table that are probably right, but that would change the answer if they were not.

use rustc_hash::FxHashSet;

use super::Sample;
use super::names::Names;
use super::rows::{self, Row};
use crate::parse::numbers::is_number;
use crate::plan::RowLayout;

/// The warnings to give, unless the caller has taken the matter in hand.
pub(super) fn find(
    sample: Sample<'_>,
    names: &Names,
    rows: &[Row<'_>],
    layout: &RowLayout,
) -> Vec<String> {
    let options = sample.options;
    if options.source.is_some() || options.format.is_some() || rows.is_empty() {
        return Vec::new();
    }
    let may_miss_ops = layout.op.is_none() && options.weight.is_none();
    let about_ops = may_miss_ops
        .then(|| first_column(rows, layout).or_else(|| other_column(names, rows, layout)));
    let about_ends = guessed_ends(names, layout)
        .or_else(|| marks_within_labels(sample, rows, layout))
        .or_else(|| third_column_of_labels(rows, layout));
    about_ends.into_iter().chain(about_ops.flatten()).collect()
}

fn guessed_ends(names: &Names, layout: &RowLayout) -> Option<String> {
    let taken: Vec<usize> =
        layout.op.map(|(column, _)| column).into_iter().chain(layout.weight).collect();
    if names.pair().is_some() || names.candidates(&taken).len() <= 2 {
        return None;
    }
    let [source, target] = layout.ends.map(|end| names.written().get(end));
    Some(format!(
        "`{}` and `{}` are taken for the ends; name others with --source and --target",
        source?, target?
    ))
}

/// Rows like `sp|P1|A sp|P2|B`, which have their only space halfway.
fn marks_within_labels(sample: Sample<'_>, rows: &[Row<'_>], layout: &RowLayout) -> Option<String> {
    let delimiter = layout.syntax.delimiter;
    let has_halves = |row: &Row<'_>| {
        let first_space =
            row.fields.iter().position(|cell| !cell.quoted && cell.bytes.contains(&b' '));
        row.fields.len() > 2 && first_space.is_some_and(|column| 2 * column + 1 == row.fields.len())
    };
    (layout.assumed && sample.options.delimiter.is_none() && rows.iter().all(has_halves)).then(
        || {
            format!(
                "fields are split at each {delimiter}; if labels hold it, pass --delimiter space"
            )
        },
    )
}

/// Rows like `1 -> 2`, `ADD_EDGE 1 2` or `0,a,b`, in which one of the first two is no end.
fn third_column_of_labels(rows: &[Row<'_>], layout: &RowLayout) -> Option<String> {
    if !layout.assumed || layout.op.is_some() || layout.weight.is_some() || layout.width < 3 {
        return None;
    }
    let columns: [FxHashSet<&[u8]>; 3] = [0, 1, 2].map(|at| rows::column(rows, at).collect());
    let is_text = |at: usize| !columns[at].iter().any(|cell| is_number(cell));
    let is_no_end = |&odd: &usize| {
        let end = &columns[1 - odd];
        columns[odd].iter().all(|cell| rows::is_symbol(cell))
            || (columns[odd].is_disjoint(end)
                && !columns[2].is_disjoint(end)
                && (is_text(odd) || is_text(1 - odd)))
    };
    let source = 2 - [0, 1].into_iter().find(is_no_end)?;
    Some(format!(
        "columns 1 and 2 are taken for the ends; if they are {source} and 3, pass --source \
         {source} --target 3, and --op for a column that marks deletions"
    ))
}

/// Whether a column of this simplified name is likely to tell insertions from deletions.
pub(super) fn suggests_ops(name: &str) -> bool {
    matches!(name, "action" | "event" | "delta" | "change" | "deleted" | "removed")
}

fn first_column(rows: &[Row<'_>], layout: &RowLayout) -> Option<String> {
    let could_update = |row: &Row<'_>| matches!(row.integers().as_deref(), Some([0 | 1, _, _]));
    (layout.assumed && rows.iter().all(could_update)).then(|| {
        "the 0 and 1 in column 1 are read as vertices; if they are ops, pass --format seq or \
         --format graphzeppelin-text"
            .to_owned()
    })
}

fn other_column(names: &Names, rows: &[Row<'_>], layout: &RowLayout) -> Option<String> {
    let could_delete = |&column: &usize| {
        let mut cells = rows::column(rows, column);
        match names.simple().get(column).map(String::as_str) {
            Some(name) if suggests_ops(name) => true,
            Some("type" | "kind") if cells.clone().all(|cell| matches!(cell, b"0" | b"1")) => true,
            _ => {
                cells.clone().all(|cell| matches!(cell, b"1" | b"+1" | b"-1"))
                    && cells.any(|cell| cell == b"-1")
            }
        }
    };
    let mut others = (0..layout.width.min(64)).filter(|column| !layout.ends.contains(column));
    let number = others.find(could_delete)? + 1;
    Some(format!(
        "every row is read as an insertion; if column {number} marks deletions, pass --op {number}"
    ))
}
