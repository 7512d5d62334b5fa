//! Formats whose first lines say what they are: Matrix Market, KONECT, DIMACS and PACE.

use graph_labels::Error;
use graph_labels::limits::SIDE_ID;
use graph_labels::reading::{excerpt, unsigned};

use super::sample::Sample;
use super::{op_column, weight_column};
use crate::layout::{Beyond, DenseLayout, RowLayout};
use crate::lex::lines::{self, Line};
use crate::lex::ops::OpCode;
use crate::plan::{Body, IdRange, Plan, Start, WeightSource};
use crate::{Column, Format};

/// A plan for rows whose weights, if the format has any, are in `weight`.
fn rows_plan(
    sample: Sample<'_>,
    format: Format,
    mut layout: RowLayout,
    start: Start,
    weight: Option<usize>,
) -> Result<Plan, Error> {
    let numbered = |column: &Option<Column>| match column {
        Some(Column::Number(number)) => Ok(Some(number.saturating_sub(1))),
        Some(Column::Name(_)) => {
            Err(Error::options(format!("{format} columns have numbers, not names")))
        }
        None => Ok(None),
    };
    let (named_weight, named_op) =
        (numbered(&sample.options.weight)?, numbered(&sample.options.op)?);
    layout.roles.time = numbered(&sample.options.time)?;
    let is_named =
        |op: &mut (usize, OpCode)| [named_weight, layout.roles.time].contains(&Some(op.0));
    layout.roles.op.take_if(is_named);
    if let Some(column) = named_op {
        layout.roles.op =
            Some((column, sample.options.op_words.clone().map_or(OpCode::Words, OpCode::Listed)));
    }
    let weight = named_weight.or(weight.filter(|&column| Some(column) != named_op));
    layout.roles.weight = weight.filter(|_| sample.wants_weights());
    let (columns, weighted) =
        (layout.roles.describe(&[], Some(layout.syntax.delimiter)), layout.roles.weight.is_some());
    let mut plan = Plan::new(format, Body::Rows(layout), start);
    plan.columns = Some(columns);
    if weighted {
        plan.weights = WeightSource::Read;
    }
    Ok(plan)
}

/// The words of `line` after its leading per cent signs, in lower case.
fn banner(line: Line<'_>) -> Option<Vec<String>> {
    let text = line.text.trim_ascii().strip_prefix(b"%")?;
    let text = String::from_utf8_lossy(text.strip_prefix(b"%").unwrap_or(text));
    Some(text.split_whitespace().take(8).map(str::to_lowercase).collect())
}

pub(super) fn matrix_market(sample: Sample<'_>) -> Result<Option<Plan>, Error> {
    let first = sample.first_line();
    let banner = first
        .and_then(banner)
        .filter(|words| words.first().is_some_and(|word| word == "matrixmarket"));
    let is_marked =
        first.is_some_and(|line| memchr::memmem::find(line.text, b"%MatrixMarket").is_some());
    if !sample.is(Format::MatrixMarket, || banner.is_some() || is_marked) {
        return Ok(None);
    }
    let at_banner =
        |cause: &str| Error::malformed(cause).at_line(first.map_or(1, |line| line.number));
    let words: Vec<&str> = banner.iter().flatten().map(String::as_str).collect();
    let (is_array, field, symmetry) = match words[..] {
        [] if !is_marked => (false, "unknown", "general"),
        [_, "matrix", form @ ("coordinate" | "array"), field, ref rest @ ..] => {
            (form == "array", field, rest.first().copied().unwrap_or("general"))
        }
        _ => {
            return Err(at_banner(
                "expected `%%MatrixMarket matrix`, then `coordinate` or `array`, a field and a symmetry",
            ));
        }
    };
    let values = match field {
        "pattern" if !is_array => 0,
        "unknown" => 0,
        "real" | "double" | "integer" | "unsigned-integer" => 1,
        "complex" => 2,
        _ => {
            return Err(at_banner(
                "the field must be real, integer, complex or, for coordinates, pattern",
            ));
        }
    };
    let triangle = match symmetry {
        "general" => None,
        "symmetric" | "hermitian" => Some(0),
        "skew-symmetric" => Some(1),
        _ => {
            return Err(at_banner(
                "the symmetry must be general, symmetric, skew-symmetric or hermitian",
            ));
        }
    };
    let size_line = sample.lines().find(|line| !line.is_blank() && !line.starts_with(b'%'));
    let size_line =
        size_line.ok_or_else(|| at_banner("the file ends before the size of the matrix"))?;
    let at_size = |error: Error| error.at_line(size_line.number);
    let (rows, columns, entries) = match (lines::counts(size_line.words()).as_deref(), is_array) {
        (Some(&[rows, columns, entries]), false) => (rows, columns, entries),
        (Some(&[rows, columns]), true) => (rows, columns, 0),
        _ => {
            return Err(at_size(Error::malformed(format!(
                "expected the size of the matrix, found {}",
                excerpt(size_line.text)
            ))));
        }
    };
    let ids = match (rows == columns, triangle) {
        (true, _) => IdRange::new(1, rows).map(|ids| [ids; 2]),
        (false, None) => IdRange::sides(rows, columns),
        (false, Some(_)) => Err(Error::malformed(format!("a {symmetry} matrix must be square"))),
    };
    let (ids, start) = (ids.map_err(at_size)?, size_line.into());
    let mut plan;
    if is_array {
        let layout = DenseLayout { rows, columns, triangle, numbers_per_entry: values };
        plan = Plan::new(Format::MatrixMarket, Body::Dense(layout), start);
        plan.declared_entries = Some(layout.entries_in(columns));
        if values == 1 && sample.wants_weights() {
            plan.weights = WeightSource::Read;
        }
    } else {
        let layout = RowLayout { least: 2 + values, width: 2 + values, ..RowLayout::numeric(b"%") };
        plan = rows_plan(sample, Format::MatrixMarket, layout, start, (values == 1).then_some(2))?;
        plan.declared_entries = Some(entries);
    }
    plan.declare(ids);
    Ok(Some(plan))
}

pub(super) fn konect(sample: Sample<'_>) -> Result<Option<Plan>, Error> {
    let mut comments = sample
        .lines()
        .filter(|line| !line.is_blank())
        .map_while(|line| Some((line, banner(line)?)));
    let words = comments.next().map(|(_, words)| words).unwrap_or_default();
    let word = |index: usize| words.get(index).map_or("", String::as_str);
    if !sample.is(Format::Konect, || matches!(word(0), "sym" | "asym" | "bip")) {
        return Ok(None);
    }
    let (op, weight) = match word(1) {
        "dynamic" => (Some((2, OpCode::Words)), None),
        "unweighted" | "positive" | "multiunweighted" => (Some((2, OpCode::Copies)), None),
        kind if kind.ends_with("weighted") || kind.ends_with("signed") => (None, Some(2)),
        _ => (None, None),
    };
    let mut layout = RowLayout::numeric(b"%");
    layout.roles.op = op;
    let first_row = sample.lines().find(|line| !line.is_blank() && !line.starts_with(b'%'));
    let has_third = first_row.is_some_and(|row| row.words().count() > 2);
    layout.least += usize::from(word(1) == "dynamic");
    let mut plan = rows_plan(sample, Format::Konect, layout, Start::default(), weight)?;
    if let Some(columns) = plan.columns.as_mut().filter(|_| !has_third) {
        columns.op = None;
    }
    if weight.is_none() && has_third {
        weight_column::advise(&mut plan, 2);
    }
    let is_two_sided = word(0) == "bip";
    let size = comments
        .next()
        .and_then(|(line, words)| Some((line, lines::counts(words.iter().map(String::as_bytes))?)));
    match size.as_ref().map(|(line, counts)| (line.number, &counts[..])) {
        Some((line, &[edges, left, ref right @ ..]))
            if right.len() <= 1 && (right.len() == 1 || !is_two_sided) =>
        {
            let right = right.first().copied().unwrap_or(left);
            let ids = match is_two_sided {
                true => IdRange::sides(left, right),
                false => IdRange::new(1, left.max(right)).map(|ids| [ids; 2]),
            };
            plan.declare(ids.map_err(|error| error.at_line(line))?);
            plan.declared_entries = Some(edges);
        }
        _ if is_two_sided => plan.ids = Some(IdRange::sides(SIDE_ID.into(), SIDE_ID.into())?),
        _ => {}
    }
    Ok(Some(plan))
}

pub(super) fn dimacs(sample: Sample<'_>) -> Result<Option<Plan>, Error> {
    let mut content =
        sample.lines().filter(|line| !line.is_blank() && !line.is_remark() && !is_c_comment(line));
    let problem = content.clone().next().and_then(|line| Some((line, problem(line)?)));
    let named =
        sample.options.format.filter(|format| matches!(format, Format::Dimacs | Format::Pace));
    let Some((line, (kind, counts))) = problem.filter(|_| sample.options.format == named) else {
        return bare_arcs(sample, named, content);
    };
    let at_problem = |error: Error| error.at_line(line.number);
    let (vertices, edges) = match (kind.as_str(), &counts[..]) {
        ("cnf" | "wcnf" | "hs" | "htd", _) => {
            return Err(at_problem(Error::malformed(format!(
                "a `p {kind}` file does not hold a graph"
            ))));
        }
        ("ocr", &[left, right, edges] | &[left, right, edges, _]) => {
            (left.saturating_add(right), edges)
        }
        (_, &[vertices, edges]) => (vertices, edges),
        _ => {
            return Err(at_problem(Error::malformed(
                "expected `p`, a kind of problem, and the numbers of vertices and edges",
            )));
        }
    };
    let first_edge =
        content.find(|line| !matches!(line.words().next(), Some(b"p" | b"n" | b"v" | b"d" | b"x")));
    let is_bare = match first_edge {
        Some(line) => line.words().next().and_then(unsigned).is_some(),
        None => !matches!(kind.as_str(), "edge" | "edges" | "col" | "sp" | "max" | "min" | "asn"),
    };
    let width = first_edge.map_or(0, |line| line.words().count());
    let mut plan = if named.map_or(is_bare, |format| format == Format::Pace) {
        let layout = RowLayout {
            width: width.clamp(2, 3),
            beyond: Beyond::Nothing,
            // With a cutwidth, an order of the vertices comes before the edges.
            skips_lone_numbers: counts.len() == 4,
            ..RowLayout::numeric(b"c#%")
        };
        rows_plan(sample, Format::Pace, layout, line.into(), (width == 3).then_some(2))?
    } else {
        // An arc of a minimum-cost flow has its bounds before its cost.
        let weight = if kind == "min" { Some(5) } else { (width > 3 || kind == "sp").then_some(3) };
        rows_plan(sample, Format::Dimacs, dimacs_layout(), line.into(), weight)?
    };
    plan.declare([IdRange::new(1, vertices).map_err(at_problem)?; 2]);
    plan.declared_entries = Some(edges);
    if edges == 0 && first_edge.is_none() {
        plan.weights = WeightSource::NoEdges;
    }
    Ok(Some(plan))
}

/// A comment such as `c-----`, which lacks the usual space.
fn is_c_comment(line: &Line<'_>) -> bool {
    matches!(line.text, [b'c', next, ..] if !next.is_ascii_alphanumeric() && next.is_ascii())
}

/// The kind and the counts of a line `p kind n m`.
fn problem(line: Line<'_>) -> Option<(String, Vec<u64>)> {
    let mut words = line.words();
    let kind = words.next().filter(|&first| first == b"p").and(words.next())?;
    let counts = lines::counts(words).filter(|counts| counts.len() >= 2)?;
    kind[0].is_ascii_alphabetic().then(|| (String::from_utf8_lossy(kind).to_lowercase(), counts))
}

fn dimacs_layout() -> RowLayout {
    let mut layout = RowLayout { least: 3, width: 3, ..RowLayout::numeric(b"c#%") };
    (layout.roles.ends, layout.roles.op) = ([1, 2], Some((0, OpCode::Dimacs)));
    layout
}

/// DIMACS edges or arcs with no `p` line.
fn bare_arcs<'a>(
    sample: Sample<'a>,
    named: Option<Format>,
    content: impl Iterator<Item = Line<'a>> + Clone,
) -> Result<Option<Plan>, Error> {
    if named == Some(Format::Pace) {
        return Err(
            Error::malformed("expected a line such as `p tw 10 20` before the edges").at_line(1)
        );
    }
    let is_arc = |line: &Line<'_>| {
        let mut words = line.words();
        matches!(words.next(), Some(b"a" | b"e"))
            && lines::counts(words.take(2)).is_some_and(|ends| ends.len() == 2)
    };
    let first = content.clone().find(is_arc);
    let looks_so = || {
        let arcs = content.clone().filter(is_arc).count();
        let deletes =
            content.clone().any(|line| line.words().next().is_some_and(op_column::is_deletion));
        sample.options.source.is_none()
            && !deletes
            && 10 * arcs > 9 * content.clone().filter(|line| !line.text.starts_with(b"n ")).count()
    };
    if !sample.is(Format::Dimacs, looks_so) {
        return Ok(None);
    }
    let weight = first.filter(|line| line.words().count() == 4).map(|_| 3);
    rows_plan(sample, Format::Dimacs, dimacs_layout(), Start::default(), weight).map(Some)
}
