//! Planning how to read a table with an edge a row.

use super::names::Names;
use super::rows::{self, Row};
use super::{
    Sample, VERTICES_DIRECTIVE, delimiter, doubts, header, numbered, op_column, weight_column,
};
use crate::parse::fields::Syntax;
use crate::parse::lines::{self, Lines};
use crate::parse::numbers::{is_number, unsigned};
use crate::parse::ops::OpCode;
use crate::plan::{Beyond, Body, CountLine, IdRange, Plan, RowLayout, WeightSource};
use crate::{Column, Delimiter, Error, Format};

pub(super) fn plan(sample: Sample<'_>) -> Result<Plan, Error> {
    let options = sample.options;
    let (syntax, table_start) = delimiter::syntax(sample);
    let (all_rows, is_whole) = rows::split(sample, &syntax, table_start, usize::MAX);
    let is_free = options.source.is_none() && options.target.is_none() && options.op.is_none();
    if is_free && options.format.is_none() && numbered::is_matrix(&all_rows, is_whole) {
        let cause = "this looks like an adjacency matrix, which is read only in Matrix Market form; \
                     if it is a list of edges, pass --format edge-list";
        return Err(Error::ambiguous(cause).at_line(all_rows[0].line()));
    }
    let header = header::find(sample, &syntax, &all_rows)?;
    let names_first_end = header.names.pair().is_some_and(|(ends, _)| ends.contains(&0));
    let stream = match options.format {
        Some(format) => {
            Some(format).filter(|format| matches!(format, Format::Seq | Format::GraphZeppelinText))
        }
        None if is_free && options.weight.is_none() && !names_first_end => {
            numbered::stream_format(sample, &all_rows)?
        }
        None => None,
    };
    let counts =
        all_rows.first().and_then(numbered::counts).filter(|_| options.header != Some(false));
    let counts = counts.filter(|_| header.skipped <= 1);
    // The columns are judged without a first row of counts that is unlike the others.
    let is_unlike = |first: &Row<'_>| {
        all_rows.get(1).is_some_and(|next| next.fields.len() != first.fields.len())
    };
    let rows =
        &all_rows[header.skipped.max(usize::from(counts.is_some() && is_unlike(&all_rows[0])))..];
    let first_line =
        header.row.map_or(all_rows.first(), |row| all_rows.get(row)).map_or(1, Row::line);
    let names =
        if counts.is_some() && header.row.is_some() { &Names::default() } else { &header.names };
    let mut layout = layout(sample, syntax, names, rows, stream)
        .map_err(|error| error.or_at_line(first_line))?;
    layout.header = header
        .row
        .filter(|_| counts.is_none())
        .map(|row| layout.ends.map(|end| all_rows[row].cell(end).to_vec()));
    let weights = choose_weight(sample, names, rows, &mut layout)
        .map_err(|error| error.or_at_line(first_line))?;

    let start = match (header.skipped.checked_sub(1), all_rows.first()) {
        (Some(last), _) => all_rows[last].end,
        (None, Some(first)) if !names.written().is_empty() => first.start,
        (None, _) => table_start,
    };
    let format =
        stream.unwrap_or(if layout.op.is_some() { Format::UpdateList } else { Format::EdgeList });
    let (columns, ends) = (layout.columns(names.written()), layout.ends);
    let warnings =
        doubts::find(sample, names, rows, &layout).into_iter().map(|doubt| (first_line, doubt));
    let mut plan = Plan::new(format, Body::Rows(layout), start);
    plan.columns = Some(columns);
    plan.warnings = header.warnings.iter().cloned().chain(warnings).collect();
    match (format, counts) {
        (Format::Seq, _) => {
            if let Some(vertices) = numbered::seq_vertices(sample) {
                plan.declare([IdRange::new(0, vertices).map_err(|error| error.at_line(1))?; 2]);
            }
        }
        (Format::GraphZeppelinText, Some((vertices, updates))) if all_rows[0].fields.len() == 2 => {
            plan.declare(
                [IdRange::new(0, vertices).map_err(|error| error.at_line(first_line))?; 2],
            );
            (plan.declared_entries, plan.start) = (Some(updates), all_rows[0].end);
        }
        (Format::GraphZeppelinText, _) | (_, None) => {}
        (_, Some(counts)) => count_line(sample, &all_rows, is_whole, counts, ends, &mut plan)
            .map_err(|error| error.or_at_line(first_line))?,
    }
    let body_start = all_rows.first().map_or(sample.text.len(), |row| row.start.offset);
    declare_directives(&sample.text[..body_start], &mut plan)?;
    let is_empty = is_whole
        && all_rows.last().is_none_or(|row| row.end.offset <= plan.start.offset)
        && plan.count_line.as_ref().is_none_or(|line| line.held_back.is_none());
    plan.weights = if is_empty { WeightSource::NoEdges } else { weights };
    Ok(plan)
}

fn layout(
    sample: Sample<'_>,
    syntax: Syntax,
    names: &Names,
    rows: &[Row<'_>],
    stream: Option<Format>,
) -> Result<RowLayout, Error> {
    let options = sample.options;
    let is_spaced = syntax.delimiter == Delimiter::Whitespace;
    let has_names = !names.written().is_empty();
    let width = if has_names { names.written().len() } else { rows::usual_width(rows).0 };
    let named =
        |column: &Option<Column>| column.as_ref().map(|column| names.find(column)).transpose();
    let (named_ends, named_weight) =
        ([named(&options.source)?, named(&options.target)?], named(&options.weight)?);
    let by_name = || {
        names
            .simple()
            .iter()
            .position(|name| ["op", "operation", "type", "action"].contains(&name.as_str()))
    };
    let op = match (named(&options.op)?, stream, options.format) {
        (Some(column), ..) => Some(column),
        (None, Some(Format::GraphZeppelinText), _) if width == 2 => None,
        (None, Some(_), _) => by_name().or(Some(0)),
        (None, None, Some(Format::EdgeList)) => None,
        (None, None, Some(_)) => {
            op_column::find(names, rows, width).ok().flatten().or_else(by_name).or(Some(0))
        }
        (None, None, None) if named_ends.contains(&Some(0)) && !has_names => None,
        (None, None, None) => op_column::find(names, rows, width)?
            .filter(|&column| !named_ends.contains(&Some(column))),
    };
    let code = match stream {
        Some(Format::Seq) => OpCode::OneInserts,
        Some(_) => OpCode::ZeroInserts,
        None => OpCode::Words,
    };
    let mut taken: Vec<usize> = op.into_iter().chain(named_weight).collect();
    let ends = if has_names {
        names.ends(named_ends, &taken)?
    } else {
        taken.extend(named_ends.into_iter().flatten());
        let mut free = (0..).filter(|column| !taken.contains(column));
        named_ends.map(|column| column.or_else(|| free.next()).unwrap_or(0))
    };
    let used: Vec<usize> = ends.into_iter().chain(op).chain(named_weight).collect();
    if let Some(index) = (1..used.len()).find(|&index| used[..index].contains(&used[index])) {
        return Err(Error::options(format!("column {} is given two roles", used[index] + 1)));
    }
    let needed = ends.into_iter().chain(op).max().unwrap_or(1).saturating_add(1);
    let width = width.max(needed);
    let has_fraction = |row: &Row<'_>| {
        row.cells().skip(needed).any(|cell| unsigned(cell).is_none() && is_number(cell))
    };
    let has_attributes = rows.iter().any(|row| row.cell(needed).starts_with(b"{"));
    // Between spaces, only a fixed width shows that no label has a space in it.
    let (least, beyond) = if named_ends.iter().all(Option::is_some) {
        (needed, Beyond::Anything)
    } else if op == Some(0) || rows.is_empty() || rows.iter().any(has_fraction) && is_spaced {
        let has_text = |row: &Row<'_>| ends.iter().any(|&end| !is_number(row.cell(end)));
        let could_split_labels = is_spaced && stream.is_none() && rows.iter().any(has_text);
        (needed, if could_split_labels { Beyond::Nothing } else { Beyond::Numbers })
    } else if is_spaced && !has_attributes && !has_names {
        (width, Beyond::Nothing)
    } else {
        (needed, Beyond::Nothing)
    };
    let widest = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    let has_trailer = is_spaced && has_attributes
        || !is_spaced && !has_names && widest == width + 1 && rows[0].fields.len() == widest;
    let is_numeric = rows.iter().all(|row| {
        row.fields.iter().all(|field| !field.quoted)
            && ends.iter().all(|&end| unsigned(row.cell(end)).is_some())
    });
    let has_text_cells = !is_spaced
        && rows.iter().any(|row| {
            (0..row.fields.len()).any(|column| Some(column) != op && !is_number(row.cell(column)))
        });
    Ok(RowLayout {
        syntax,
        ends,
        op: op.map(|column| (column, code)),
        weight: named_weight,
        checked_weight: None,
        decimal_comma: options.decimal_comma,
        least,
        width: if has_trailer { width.max(widest) } else { width },
        beyond,
        header: None,
        assumed: !has_names && named_ends[0].is_none() && stream.is_none(),
        free_text: !is_numeric || has_text_cells,
    })
}

fn choose_weight(
    sample: Sample<'_>,
    names: &Names,
    rows: &[Row<'_>],
    layout: &mut RowLayout,
) -> Result<WeightSource, Error> {
    if sample.checks_weights() {
        layout.checked_weight =
            layout.weight.or_else(|| weight_column::evident(names, rows, layout));
    }
    let found = match layout.weight.take() {
        _ if !sample.wants_weights() => Err(String::new()),
        Some(named) => Ok(named),
        None => weight_column::find(names, rows, layout)?,
    };
    Ok(found.map_or_else(WeightSource::Absent, |column| {
        layout.weight = Some(column);
        let shown = || weight_column::decimal_comma(rows, column, layout.syntax.delimiter);
        layout.decimal_comma = layout.decimal_comma.or_else(shown);
        WeightSource::Read
    }))
}

/// Takes a first row `n m` for a header if the sample allows, leaving the rest to the file's end.
fn count_line(
    sample: Sample<'_>,
    all_rows: &[Row<'_>],
    is_whole: bool,
    (vertices, edges): (u64, u64),
    ends: [usize; 2],
    plan: &mut Plan,
) -> Result<(), Error> {
    let (first, rest) = (&all_rows[0], &all_rows[1..]);
    let span = numbered::span(rest, ends);
    let Some((least, greatest)) = span.filter(|&(least, greatest)| {
        vertices > 0 && greatest < vertices.saturating_add((least > 0).into())
    }) else {
        return Ok(());
    };
    let is_sure = sample.options.header == Some(true)
        || (!rest.is_empty() && rows::usual_width(rest).0 != first.fields.len());
    let seen = rest.len() as u64;
    let could_be = vertices <= 1 << 32
        && if is_whole {
            edges == seen || (seen >= 8 && edges > vertices)
        } else {
            edges >= seen && !sample.is_live
        };
    if !is_sure && !could_be {
        return Ok(());
    }
    plan.start = first.end;
    if sample.options.part.is_some() {
        // No part sees enough of the file to settle what the sample leaves open.
        if !(is_sure || is_whole && edges == seen)
            || !(least == 0 || greatest == vertices || is_whole)
        {
            let cause = "this may count vertices and edges, which reading in parts cannot check; pass \
                         --no-header if it is an edge, or else convert the file first";
            return Err(Error::ambiguous(cause));
        }
        plan.declare([IdRange::new((least > 0).into(), vertices)?; 2]);
        return Ok(());
    }
    if is_sure {
        IdRange::new(0, vertices)?;
        plan.ids = Some([IdRange::new(0, (vertices + 1).min(1 << 32))?; 2]);
    }
    let held_back = (!is_sure).then(|| sample.text[first.start.offset..first.end.offset].to_vec());
    plan.count_line = Some(CountLine { vertices, edges, line: first.line(), held_back });
    Ok(())
}

fn declare_directives(comments: &[u8], plan: &mut Plan) -> Result<(), Error> {
    for line in Lines::new(comments) {
        let Some(range) = line.text.strip_prefix(VERTICES_DIRECTIVE.as_bytes()) else { continue };
        match lines::counts(lines::words(range)).as_deref() {
            Some(&[first, last]) if first <= last && last <= u32::MAX.into() => {
                plan.declared.insert_range(first as u32..=last as u32)
            }
            _ => {
                return Err(Error::malformed(
                    "expected the first and the last of a range of vertices",
                )
                .at_line(line.number));
            }
        }
    }
    Ok(())
}
