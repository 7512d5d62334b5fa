//! Recognising JSON Lines, whose keys are then taken as a table's columns.

use graph_labels::Error;

use super::grid::Grid;
use super::names::Names;
use super::rows::Row;
use super::sample::Sample;
use crate::columns::ColumnName;
use crate::layout::JsonLayout;
use crate::lex::field::{Field, Scalar};
use crate::lex::json::{self, Envelope, Object};
use crate::plan::{Body, Plan, Start};
use crate::{Format, Options};

const MOST_OBJECTS: usize = 1000;
const MOST_KEYS: usize = 256;

pub(super) fn plan(sample: Sample<'_>) -> Result<Option<Plan>, Error> {
    let Some(first) = sample.first_line() else { return Ok(None) };
    let opening = json::text_of(first.text).and_then(|text| json::object(&text).map(drop));
    let is_braced = matches!(first.text.trim_ascii(), [b'{', b'"', .., b'}']);
    if !sample.is(Format::JsonLines, || opening.is_ok() || is_braced) {
        return Ok(None);
    }
    opening.map_err(|error| error.at_line(first.number))?;
    let texts = Vec::from_iter(
        sample.lines().filter_map(|line| json::text_of(line.text).ok()).take(MOST_OBJECTS),
    );
    let mut objects = Vec::from_iter(texts.iter().filter_map(|text| json::object(text).ok()));
    let is_whole = sample.is_whole && texts.len() < MOST_OBJECTS;
    let is_enveloped = objects.first().and_then(Envelope::of).is_some();
    let mut options = sample.options.clone();
    if is_enveloped {
        objects = objects
            .iter()
            .filter_map(Envelope::of)
            .flat_map(|it| [it.after, it.before])
            .flatten()
            .collect();
        options = Options { op: None, op_words: None, ..options };
    }
    let names = Names::new(keys(&objects));
    let scalars = objects
        .iter()
        .map(|object| Vec::from_iter(names.written().iter().map(|key| Scalar::under(object, key))));
    let scalars = Vec::from_iter(scalars);
    let rows = scalars.iter().map(|row| {
        Row::of(row.iter().map(|it| it.as_ref().map_or(Field::bare(b""), Scalar::field)))
    });
    let rows = Vec::from_iter(rows);
    let mut grid = Grid::new(&names, &rows, is_whole);
    (0..grid.width)
        .filter(|&column| scalars.iter().any(|row| row[column].is_none()))
        .for_each(|it| grid.rule_out(it));
    let mut reading = grid.read(&options, None).map_err(|error| error.at_line(first.number))?;
    if reading.roles.columns().any(|column| column >= grid.width) {
        return Err(Error::options("the object has too few keys").at_line(first.number));
    }
    reading.roles.decimal_comma = Some(false);
    if is_enveloped {
        (reading.roles.op, reading.roles.idle_op) = (None, None);
    }
    let mut columns = reading.roles.describe(names.written(), None);
    columns.op = columns.op.or(is_enveloped.then(|| ColumnName::named("op")));
    let layout = JsonLayout { keys: names.written().to_vec(), roles: reading.roles, is_enveloped };
    let mut plan = Plan::new(Format::JsonLines, Body::Json(layout), Start::default());
    (plan.columns, plan.weights) = (Some(columns), reading.weights);
    plan.warnings = reading.doubts.into_iter().map(|doubt| (Some(first.number), doubt)).collect();
    Ok(Some(plan))
}

/// In the order written, which decides between keys with unknown names.
fn keys(objects: &[Object<'_>]) -> Vec<String> {
    let mut keys: Vec<String> = Vec::new();
    for object in objects {
        let mut new = Vec::from_iter(object.iter().filter(|(key, _)| !keys.contains(key)));
        new.sort_by_key(|(_, value)| value.get().as_ptr());
        keys.extend(new.into_iter().map(|(key, _)| key.clone()).take(MOST_KEYS - keys.len()));
    }
    keys
}
