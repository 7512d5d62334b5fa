//! Planning how to read a [`Table`] of typed columns.

use graph_labels::reading::Phrase;
use graph_labels::{Error, IdType};

use super::grid::Grid;
use super::names::Names;
use super::rows::Row;
use crate::lex::field::{Field, Scalar};
use crate::plan::{Body, Plan, Start, WeightSource};
use crate::{Options, Table, Value};

const SAMPLE_ROWS: usize = 2048;
const MOST_SAMPLED_COLUMNS: usize = 128;

/// The plan for a table of typed columns.
///
/// # Errors
/// When its columns are ambiguous, or do not fit the options.
pub fn plan_table(table: &dyn Table, options: &Options) -> Result<Plan, Error> {
    if let Some(format) =
        options.format.filter(|&format| format != table.format() && !format.is_table())
    {
        return Err(Error::options(format!("this is {}, not {format}", table.format())));
    }
    let (names, types): (Vec<_>, Vec<_>) = table.columns().into_iter().unzip();
    let names =
        if names.iter().all(String::is_empty) { Names::default() } else { Names::new(names) };
    // A column at a time, so that a wide table is never all in memory.
    let columns = (0..types.len().min(MOST_SAMPLED_COLUMNS)).map(|column| sample(table, column));
    let columns = columns.collect::<Result<Vec<_>, Error>>()?;
    let count = columns.iter().map(Vec::len).max().unwrap_or(0);
    let rows = (0..count).map(|row| {
        Row::of(columns.iter().map(|it| it.get(row).map_or(Field::bare(b""), Scalar::field)))
    });
    let rows = Vec::from_iter(rows);
    let mut grid = Grid::new(&names, &rows, count < SAMPLE_ROWS);
    (0..types.len())
        .filter(|&column| types[column].is_none())
        .for_each(|column| grid.rule_out(column));
    let mut reading = grid.read(options, None)?;
    let roles = &mut reading.roles;
    if let Some(column) = roles.columns().find(|&column| column >= types.len()) {
        return Err(Error::options(Phrase::of_columns("the table has no column {}", &[column])));
    }
    roles.decimal_comma = Some(false);
    let ends = roles.ends.map(|end| types[end]);
    // Floating-point ids come from integers with nulls, and strings are text whatever they spell.
    roles.spelling.quotes_mean_text &= ends.contains(&Some(IdType::Text));
    let id_type = ends[0].filter(|_| ends[0] == ends[1] && roles.qualifiers.is_none());
    let columns = roles.describe(names.written(), None);
    let mut plan = Plan::new(table.format(), Body::Typed(reading.roles), Start::default());
    plan.id_type = id_type.or(ends.contains(&Some(IdType::Text)).then_some(IdType::Text));
    plan.columns = Some(columns);
    plan.weights = if count == 0 { WeightSource::NoEdges } else { reading.weights };
    plan.warnings = reading.doubts.into_iter().map(|doubt| (None, doubt)).collect();
    Ok(plan)
}

/// The first values of a column. One that cannot be read has none, and is a fault only if it is used.
fn sample(table: &dyn Table, column: usize) -> Result<Vec<Scalar<'static>>, Error> {
    const LONGEST: usize = 256;
    let mut values = Vec::new();
    let Some(mut cursor) = table.read(&[column], SAMPLE_ROWS).ok().and_then(|mut it| it.pop())
    else {
        return Ok(values);
    };
    while values.len() < SAMPLE_ROWS
        && let Some(Ok(batch)) = cursor.next()
    {
        let shortened = |value| match value {
            Value::Text(text) => Value::Text(&text[..str::floor_char_boundary(text, LONGEST)]),
            other => other,
        };
        values.extend(
            batch
                .iter()
                .flat_map(|it| it.to_vec())
                .map(|it| Scalar::of(shortened(it)).into_owned()),
        );
    }
    values.truncate(SAMPLE_ROWS);
    Ok(values)
}
