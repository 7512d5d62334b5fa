//! Recognising JSON Lines, and choosing its keys as a table's columns are chosen.

use super::names::{self, Names};
use super::{Sample, doubts, op_column};
use crate::error::excerpt;
use crate::parse::json;
use crate::plan::{Body, JsonLayout, Plan, Start, WeightSource};
use crate::{Column, Columns, Error, Format};

pub(super) fn plan(sample: Sample<'_>) -> Result<Option<Plan>, Error> {
    let Some(first) = sample.first_line() else { return Ok(None) };
    let object = json::object(first.text);
    let is_braced = matches!(first.text.trim_ascii(), [b'{', b'"', .., b'}']);
    if !sample.is(Format::JsonLines, || object.is_ok() || is_braced) {
        return Ok(None);
    }
    let at_first = |error: Error| error.at_line(first.number);
    let object = object.map_err(at_first)?;
    // In the order written, which decides between keys with unknown names.
    let mut keys: Vec<&String> = object.keys().collect();
    keys.sort_by_key(|&key| object[key].get().as_ptr());
    let names = Names::new(keys.into_iter().cloned().collect());
    let objects: Vec<_> =
        sample.lines().filter_map(|line| json::object(line.text).ok()).take(1000).collect();
    let named = |column: &Option<Column>| {
        column.as_ref().map(|column| names.find(column)).transpose().map_err(at_first)
    };
    let options = sample.options;
    let op_key = |key: &&String| {
        let values: Vec<_> =
            objects.iter().filter_map(|object| json::scalar(object, key).ok()).collect();
        op_column::is_named_op(&names::simplify(key), values.iter().map(|value| value.as_bytes()))
    };
    let key = |column: usize| {
        names
            .written()
            .get(column)
            .cloned()
            .ok_or_else(|| at_first(Error::options("the object has too few keys")))
    };
    let op = match named(&options.op)? {
        Some(column) => Some(key(column)?),
        // An op that only some objects have must not go unread.
        None => objects
            .iter()
            .flat_map(|object| object.keys())
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .take(100)
            .find(op_key)
            .cloned(),
    };
    let op_column = names.written().iter().position(|name| Some(name) == op.as_ref());
    let named_weight = named(&options.weight)?;
    let taken: Vec<usize> = op_column.into_iter().chain(named_weight).collect();
    let ends =
        names.ends([named(&options.source)?, named(&options.target)?], &taken).map_err(at_first)?;
    let weight = match named_weight {
        None if sample.wants_weights() => names.weight(&ends).map_err(at_first)?,
        None => names.weight(&ends).ok().flatten(),
        named => named,
    };
    // Nor must a weight that only some objects have.
    let later = objects.iter().any(|object| object.contains_key("weight"));
    let weight = weight.map(key).transpose()?.or(later.then(|| "weight".to_owned()));
    let layout = JsonLayout {
        ends: [key(ends[0])?, key(ends[1])?],
        op,
        checked_weight: weight.clone().filter(|_| sample.checks_weights()),
        weight: weight.filter(|_| sample.wants_weights()),
    };
    let JsonLayout { ends: [source, target], op, weight, .. } = layout.clone();
    let mut plan = Plan::new(Format::JsonLines, Body::Json(layout), Start::default());
    plan.weights = match weight {
        Some(_) => WeightSource::Read,
        None => WeightSource::Absent("; if a key holds them, name it with --weight".to_owned()),
    };
    let unread_op = names.simple().iter().position(|name| doubts::suggests_ops(name));
    if let Some(column) = unread_op.filter(|column| op.is_none() && !ends.contains(column)) {
        let name = excerpt(key(column)?.as_bytes());
        let doubt = format!(
            "every object is read as an insertion; if {name} marks deletions, name it with --op"
        );
        plan.warnings.push((first.number, doubt));
    }
    plan.columns = Some(Columns { source, target, weight, op, delimiter: None });
    Ok(Some(plan))
}
