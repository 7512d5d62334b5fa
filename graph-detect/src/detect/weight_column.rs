//! Deciding whether a column holds weights, and how its numbers are written.

use graph_labels::reading::{Message, Phrase};
use graph_labels::{Error, Setting};

use super::grid::Grid;
use super::profile::is_epoch_time;
use super::rows::{self, Row};
use crate::layout::Roles;
use crate::lex::numbers::{attribute_weight, is_number, plain, shows_decimal_comma};
use crate::plan::{Plan, WeightSource};
use crate::{Delimiter, Options};

/// Sets the column of weights in `roles`, if they are to be read, from among the `free` ones.
pub(super) fn choose(
    grid: &Grid<'_>,
    free: &[usize],
    options: &Options,
    roles: &mut Roles,
) -> Result<WeightSource, Error> {
    let found = match roles.weight.take() {
        _ if !options.reads_weights() => Err(Message::default()),
        Some(named) => Ok(named),
        None if grid.has_names() => {
            let advice = || match free.is_empty() {
                true => Message::default(),
                false => {
                    Message::default().or_any("if a column holds them", Setting::Weight, "COLUMN")
                }
            };
            let taken = Vec::from_iter(
                roles.ends.into_iter().chain(roles.op.as_ref().map(|op| op.0)).chain(roles.time),
            );
            grid.names.weight(&taken, options.min_weight)?.ok_or_else(advice)
        }
        None => unnamed(grid.rows, free, roles.op.is_some() || options.min_weight.is_some()),
    };
    Ok(found.map_or_else(WeightSource::Absent, |column| {
        roles.weight = Some(column);
        WeightSource::Read
    }))
}

/// The only further column, or else advice for someone who needs one.
fn unnamed(rows: &[Row<'_>], free: &[usize], takes_ratings: bool) -> Result<usize, Message> {
    let column = match *free {
        [] => return Err(Message::default()),
        [column] => column,
        [column, ..] => return Err(advice(column, "one of several with no name")),
    };
    let cells = rows::column(rows, column).map(|cell| attribute_weight(cell).unwrap_or(cell));
    let values = cells.clone().filter_map(plain);
    let any = values.clone().next().is_some();
    if !cells.clone().any(|cell| is_number(cell) || plain(cell).is_some()) {
        Err(Message::default())
    } else if any && (values.clone().all(is_epoch_time) || values.clone().all(is_date)) {
        Err(advice(column, "taken for a timestamp"))
    } else if !takes_ratings
        && values.clone().any(|value| value < 0.0)
        && values.clone().all(|value| is_whole(value) && value.abs() <= 10.0)
    {
        Err(advice(column, "taken for a rating"))
    } else {
        Ok(column)
    }
}

fn is_whole(value: f64) -> bool {
    value.fract() == 0.0
}

/// Whether `value` could be a date written like 20240517.
pub(super) fn is_date(value: f64) -> bool {
    is_whole(value)
        && (19_000_101.0..21_000_000.0).contains(&value)
        && (1.0..=31.0).contains(&(value % 100.0))
}

fn advice(column: usize, why: &str) -> Message {
    let cause = Phrase::of_columns(": column {} is ", &[column]).then(why);
    Message::new(cause).or_column("to use it", Setting::Weight, column)
}

/// Points someone who needs weights to a `column` that the format does not call one.
pub(super) fn advise(plan: &mut Plan, column: usize) {
    if let WeightSource::Absent(message) = &mut plan.weights {
        *message = advice(column, "not declared to hold any");
    }
}

/// Whether the sample shows decimal commas or points. Semicolons suggest commas.
pub(super) fn decimal_comma(rows: &[Row<'_>], column: usize, delimiter: Delimiter) -> Option<bool> {
    let cells = rows::column(rows, column);
    let suggested =
        delimiter == Delimiter::Byte(b';') && cells.clone().any(|cell| cell.contains(&b','));
    cells.into_iter().find_map(shows_decimal_comma).or(suggested.then_some(true))
}
