//! Deciding whether a column holds weights, and how its numbers are written.

use super::names::Names;
use super::rows::{self, Row};
use crate::parse::numbers::{attribute_weight, is_number, plain, shows_decimal_comma};
use crate::plan::{Plan, RowLayout, WeightSource};
use crate::{Delimiter, Error};

/// A column of weights, or else advice for someone who needs one.
pub(super) fn find(
    names: &Names,
    rows: &[Row<'_>],
    layout: &RowLayout,
) -> Result<Result<usize, String>, Error> {
    let taken: Vec<usize> =
        layout.ends.into_iter().chain(layout.op.map(|(column, _)| column)).collect();
    let free: Vec<usize> = (0..layout.width).filter(|column| !taken.contains(column)).collect();
    if !names.written().is_empty() {
        let advice =
            if free.is_empty() { "" } else { "; if a column holds them, name it with --weight" };
        return Ok(names.weight(&taken)?.ok_or_else(|| advice.to_owned()));
    }
    let column = match free[..] {
        [] => return Ok(Err(String::new())),
        [column] => column,
        [column, ..] => return Ok(Err(advice(column, "one of several with no name"))),
    };
    let cells = rows::column(rows, column).map(|cell| attribute_weight(cell).unwrap_or(cell));
    let values = cells.clone().filter_map(plain);
    let is_whole = |value: f64| value.fract() == 0.0;
    // Seconds from 1980 to 2096, or thousandths, millionths or billionths of them.
    let is_time =
        |value: f64| [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (3.2e8..4e9).contains(&(value / unit)));
    let is_date = |value: f64| {
        is_whole(value)
            && (19_000_101.0..21_000_000.0).contains(&value)
            && (1.0..=31.0).contains(&(value % 100.0))
    };
    let any = values.clone().next().is_some();
    Ok(if !cells.clone().any(|cell| is_number(cell) || plain(cell).is_some()) {
        Err(String::new())
    } else if any && (values.clone().all(is_time) || values.clone().all(is_date)) {
        Err(advice(column, "taken for a timestamp"))
    } else if layout.op.is_none()
        && values.clone().any(|value| value < 0.0)
        && values.clone().all(|value| is_whole(value) && value.abs() <= 10.0)
    {
        Err(advice(column, "taken for a rating"))
    } else {
        Ok(column)
    })
}

/// A column of weights that leaves no doubt: in a column of words, `Nan` is a name.
pub(super) fn evident(names: &Names, rows: &[Row<'_>], layout: &RowLayout) -> Option<usize> {
    let column = find(names, rows, layout).ok()?.ok()?;
    let is_numeric = |cell: &[u8]| cell.is_empty() || is_number(cell) || plain(cell).is_some();
    (!names.written().is_empty() || rows::column(rows, column).all(is_numeric)).then_some(column)
}

fn advice(column: usize, why: &str) -> String {
    format!(": column {0} is {why}; pass --weight {0} to use it", column + 1)
}

/// Points someone who needs weights to a `column` that the format does not call one.
pub(super) fn advise(plan: &mut Plan, column: usize) {
    if let WeightSource::Absent(text) = &mut plan.weights {
        *text = advice(column, "not declared to hold any");
    }
}

/// Whether the sample shows decimal commas or points. Semicolons suggest commas.
pub(super) fn decimal_comma(rows: &[Row<'_>], column: usize, delimiter: Delimiter) -> Option<bool> {
    let cells = rows::column(rows, column);
    let suggested =
        delimiter == Delimiter::Byte(b';') && cells.clone().any(|cell| cell.contains(&b','));
    cells.into_iter().find_map(shows_decimal_comma).or(suggested.then_some(true))
}
