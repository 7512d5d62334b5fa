//! Planning how to read a table with an edge a row.

use graph_labels::reading::{Message, Phrase, unsigned};
use graph_labels::{Error, Setting};

use super::grid::Grid;
use super::names::Names;
use super::profile::{Kind, Kinship};
use super::roles::Reading;
use super::rows::{self, Row};
use super::sample::{Sample, VERTICES_DIRECTIVE, is_update_list};
use super::{delimiter, header, lists, numbered, weight_column};
use crate::layout::{Beyond, HeaderRow, Roles, RowLayout};
use crate::lex::fields::Syntax;
use crate::lex::lines::{self, Lines};
use crate::lex::numbers::is_number;
use crate::lex::spelling::{Spelling, is_usual_marker};
use crate::plan::{Body, CountLine, IdRange, Plan, WeightSource};
use crate::{Delimiter, Format};

pub(super) fn plan(sample: Sample<'_>) -> Result<Plan, Error> {
    let options = sample.options;
    let (syntax, table_start) = delimiter::syntax(sample);
    let (all_rows, is_whole) = rows::split(sample, &syntax, table_start, usize::MAX);
    let is_free = sample.leaves_columns_open();
    if !sample.is_as_written()
        && let Some(plan) = lists::by_shape(sample, &syntax, &all_rows, is_whole)?
    {
        return Ok(plan);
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
    let counts = all_rows
        .first()
        .and_then(numbered::counts)
        .filter(|_| options.header != Some(false) && !options.two_sided && syntax.frame.is_none());
    // A row of numbers that has the names which the caller gives is a header, and counts nothing.
    let is_named =
        header.row.is_some() && header::has_named_columns(sample, &header.names) == Some(true);
    let counts = counts.filter(|_| header.skipped <= 1 && !is_named);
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
    let grid = Grid::new(names, rows, is_whole);
    let Reading { mut roles, weights, mut doubts } =
        grid.read(options, stream).map_err(|error| error.or_at_line(first_line))?;
    if let Some(column) = roles.weight {
        roles.decimal_comma = roles
            .decimal_comma
            .or_else(|| weight_column::decimal_comma(rows, column, syntax.delimiter));
    }
    if stream.is_some() || is_update_list(sample.text) {
        roles.spelling = Spelling::default();
    }
    let mut layout = layout(sample, syntax, &grid, roles, stream);
    layout.header = header.row.filter(|_| counts.is_none()).map(|row| {
        let row = &all_rows[row];
        // Above row names, a header is one field short.
        let shift = names.written().len().saturating_sub(row.fields.len());
        let ends = layout.roles.ends.map(|end| row.cell(end.saturating_sub(shift)).to_vec());
        let line = sample.text[row.start.offset..row.end.offset].trim_ascii();
        HeaderRow { ends, line: (!row.cells().all(is_number)).then(|| line.to_vec()) }
    });

    let start = match (header.skipped.checked_sub(1), all_rows.first()) {
        (Some(last), _) => all_rows[last].end,
        (None, Some(first)) if !names.written().is_empty() => first.start,
        (None, _) => table_start,
    };
    let format = stream.unwrap_or(if layout.roles.op.is_some() {
        Format::UpdateList
    } else {
        Format::EdgeList
    });
    let (columns, ends) =
        (layout.roles.describe(names.written(), Some(layout.syntax.delimiter)), layout.roles.ends);
    if is_free && options.format.is_none() && layout.assumed && !rows.is_empty() {
        doubts = other_reading(sample, &grid, &layout).map_or(doubts, |doubt| vec![doubt]);
    }
    let mut plan = Plan::new(format, Body::Rows(layout), start);
    plan.columns = Some(columns);
    let warnings =
        header.warnings.iter().cloned().chain(doubts.into_iter().map(|doubt| (first_line, doubt)));
    plan.warnings = warnings.map(|(line, doubt)| (Some(line), doubt)).collect();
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

/// A way in which a table without a header could be another kind of file.
fn other_reading(sample: Sample<'_>, grid: &Grid<'_>, layout: &RowLayout) -> Option<Message> {
    // Rows like `sp|P1|A sp|P2|B` have their only space halfway.
    let has_halves = |row: &Row<'_>| {
        let first_space =
            row.fields.iter().position(|cell| !cell.quoted && cell.bytes.contains(&b' '));
        row.fields.len() > 2 && first_space.is_some_and(|column| 2 * column + 1 == row.fields.len())
    };
    if sample.options.delimiter.is_none() && grid.rows.iter().all(has_halves) {
        let cause = Message::new(format!("fields are split at each {}", layout.syntax.delimiter));
        return Some(cause.or("if labels hold it", Setting::Delimiter, Delimiter::Whitespace));
    }
    let could_update = |row: &Row<'_>| matches!(row.integers().as_deref(), Some([0 | 1, _, _]));
    if layout.roles.op.is_none()
        && sample.options.weight.is_none()
        && grid.rows.iter().all(could_update)
    {
        return Some(numbered::or_streams(Message::new(Phrase::of_columns(
            "the 0 and 1 in column {} are read as vertices",
            &[0],
        ))));
    }
    // Each vertex with its nearest neighbours.
    let [vertices, first, others @ ..] = &grid.profiles[..] else { return None };
    let are_neighbours =
        others.len() > 1 && others.iter().all(|other| other.kinship(first) > Kinship::None);
    let is_listed = grid.rows.len() > 4
        && vertices.distinct.len() == grid.rows.len()
        && vertices.kind == first.kind
        && first.kind != Kind::Fraction;
    let cause = Message::new(Phrase::of_columns(
        "columns {} and {} are taken for the ends",
        &layout.roles.ends,
    ));
    (are_neighbours && is_listed && !vertices.is_epoch_time()).then(|| {
        cause.or("if each line lists a vertex's neighbours", Setting::Format, Format::AdjacencyList)
    })
}

fn layout(
    sample: Sample<'_>,
    syntax: Syntax,
    grid: &Grid<'_>,
    roles: Roles,
    stream: Option<Format>,
) -> RowLayout {
    let (options, rows, has_names) = (sample.options, grid.rows, grid.has_names());
    let is_spaced = syntax.delimiter == Delimiter::Whitespace;
    let (ends, op, width) = (roles.ends, roles.op.as_ref().map(|op| op.0), grid.width);
    let needed = ends.into_iter().chain(op).max().unwrap_or(1).saturating_add(1);
    let width = width.max(needed);
    let has_fraction = |row: &Row<'_>| {
        row.cells().skip(needed).any(|cell| unsigned(cell).is_none() && is_number(cell))
    };
    let has_attributes = rows.iter().any(|row| row.cell(needed).starts_with(b"{"));
    // Between spaces, only a fixed width shows that no label has a space in it.
    let (least, beyond) = if options.source.is_some() && options.target.is_some() {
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
            && ends
                .iter()
                .all(|&end| unsigned(row.cell(end)).is_some() || is_usual_marker(row.cell(end)))
    });
    let has_text_cells = !is_spaced
        && rows.iter().any(|row| {
            (0..row.fields.len()).any(|column| Some(column) != op && !is_number(row.cell(column)))
        });
    RowLayout {
        syntax,
        roles,
        skips_lone_numbers: false,
        least,
        width: if has_trailer { width.max(widest) } else { width },
        beyond,
        header: None,
        assumed: !has_names && options.source.is_none() && stream.is_none(),
        free_text: !is_numeric || has_text_cells,
    }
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
    if sample.is_shared {
        // No part sees enough of the file to settle what the sample leaves open.
        if !(is_sure || is_whole && edges == seen)
            || !(least == 0 || greatest == vertices || is_whole)
        {
            let cause = Message::new(
                "this may count vertices and edges, which reading in parts cannot check",
            );
            return Err(Error::ambiguous(cause.or("if it is an edge", Setting::NoHeader, "")));
        }
        plan.declare([IdRange::new((least > 0).into(), vertices)?; 2]);
        plan.declared_entries = Some(edges);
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
