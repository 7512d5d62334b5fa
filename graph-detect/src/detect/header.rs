//! Telling titles and a header from the first edges.

use graph_labels::reading::{Message, Phrase, excerpt, unsigned};
use graph_labels::{Error, Setting};

use super::names::{Names, Sureness};
use super::op_column::{names_ops, suggests_ops};
use super::profile::Profile;
use super::rows::{self, Row, is_symbol};
use super::sample::Sample;
use crate::lex::fields::Syntax;
use crate::lex::lines::Lines;
use crate::lex::numbers::is_number;
use crate::lex::ops::word_delta;
use crate::lex::spelling::is_usual_marker;
use crate::lex::text::decode;
use crate::{Column, Delimiter};

/// How far down a header may be.
const MOST_TITLES: usize = 30;

#[derive(Default)]
pub(super) struct Header {
    /// Empty when the columns have none.
    pub(super) names: Names,
    /// The row that holds the names, unless they are in a comment.
    pub(super) row: Option<usize>,
    /// How many rows come before the edges.
    pub(super) skipped: usize,
    pub(super) warnings: Vec<(u64, Message)>,
}

pub(super) fn find(sample: Sample<'_>, syntax: &Syntax, rows: &[Row<'_>]) -> Result<Header, Error> {
    let options = sample.options;
    if options.header == Some(false) {
        return Ok(Header::default());
    }
    let (width, _) = rows::usual_width(rows);
    let named = (0..rows.len().min(MOST_TITLES)).find(|&index| names_ends(sample, rows, index));
    let titles = match named {
        Some(index) => {
            check_titles(sample, rows, index)?;
            index
        }
        None => count_titles(rows, width, syntax),
    };
    let mut header = Header { skipped: titles, ..Header::default() };
    if titles > 0 {
        let (first, more) = (excerpt(rows[0].cell(0)), titles - 1);
        let others =
            if more > 0 { format!(", as are the next {more} rows") } else { String::new() };
        header.warnings.push((
            rows[0].line(),
            format!("the row that starts with {first} is skipped as a title{others}").into(),
        ));
    }
    let commented = || commented(sample, syntax, rows.first(), width).filter(|_| titles == 0);
    match rows[titles..] {
        [ref first, ref rest @ ..] => {
            let is_sure = named.is_some()
                || first.precedes_rule && !first.has_number() && !rest.is_empty()
                || is_short(first, rest)
                || (options.header == Some(true) && commented().is_none());
            if !is_sure && let Some(names) = commented() {
                if let Some(ends @ [source, target]) = names.pair().map(|(ends, _)| ends)
                    && names.candidates(&ends).iter().any(|&other| other < source.max(target))
                    && options.source.is_none()
                {
                    let cause = "by the comment above, columns {} and {} are the ends";
                    let doubt = Message::new(Phrase::of_columns(cause, &ends)).or(
                        "if it does not name the columns",
                        Setting::NoHeader,
                        "",
                    );
                    header.warnings.push((first.line(), doubt));
                }
                header.names = names;
            } else if is_sure || heads_numbers(first, rest) || heads_ops(first, rest) {
                (header.names, header.row, header.skipped) =
                    (first.names(), Some(titles), titles + 1);
                if has_row_names(first, rest) && options.source != Some(Column::Number(1)) {
                    header.names = Names::new([&[String::new()], header.names.written()].concat());
                    if !rest[0].fields[0].quoted {
                        let doubt = Message::new(
                            "the first column has no name, and is taken to number the rows",
                        );
                        header
                            .warnings
                            .push((first.line(), doubt.or_ends("if it holds vertices", [0, 1])));
                    }
                }
                // Among many rows of numbers, or with names like `user_id`, one row of words is no edge.
                let are_ids =
                    header.names.simple().iter().filter(|name| name.ends_with("id")).count() > 1;
                let are_numbers = rest.len() > 20
                    && rest.iter().all(|row| {
                        row.cells().take(2).all(|it| is_number(it) || is_usual_marker(it))
                    });
                if !is_sure && !are_ids && !are_numbers && header.names.pair().is_none() {
                    header.warnings.push((
                        first.line(),
                        Message::new("read as a header").or(
                            "if it is an edge",
                            Setting::NoHeader,
                            "",
                        ),
                    ));
                }
            } else if could_be_header(first, rest) {
                header.warnings.push((
                    first.line(),
                    Message::new("read as an edge").or(
                        "if it is a header or a title",
                        Setting::Header,
                        "",
                    ),
                ));
            }
        }
        [] => header.names = commented().unwrap_or_default(),
    }
    Ok(header)
}

/// Whether each row has one field more than `header`, before the others, as R writes row names.
fn has_row_names(header: &Row<'_>, rest: &[Row<'_>]) -> bool {
    let (names, last) = (Profile::of(rest, 0), Profile::of(rest, header.width));
    // Otherwise it is the last column that has no name.
    let is_shifted = rest.iter().all(|row| row.fields[0].quoted) && header.fields[0].quoted
        || names.is_counter()
            && matches!(names.values[0], b"0" | b"1")
            && (header.width > 2 || last.kind == Profile::of(rest, 1).kind);
    header.width > 1
        && !rest.is_empty()
        && rest.iter().all(|row| row.width == header.width + 1)
        && names.distinct.len() == rest.len()
        && is_shifted
}

fn is_short(first: &Row<'_>, rest: &[Row<'_>]) -> bool {
    first.fields.iter().all(|field| field.quoted)
        && !first.has_number()
        && has_row_names(first, rest)
}

/// Whether `names` has all the columns that the caller has named; `None` if there are none.
pub(super) fn has_named_columns(sample: Sample<'_>, names: &Names) -> Option<bool> {
    let options = sample.options;
    let columns = [&options.source, &options.target, &options.weight, &options.op, &options.time];
    let named = columns.into_iter().flatten().filter(|column| matches!(column, Column::Name(_)));
    named.map(|column| names.find(column).is_ok()).reduce(|all, this| all && this)
}

/// Whether a name in `columns` of `row` is also a label in `rest`, beyond a repeat of the row.
fn recurs(row: &Row<'_>, columns: &[usize], rest: &[Row<'_>]) -> bool {
    let is_name = |cell: &[u8]| columns.iter().any(|&column| row.cell(column) == cell);
    let mut others = rest.iter().filter(|other| other.fields != row.fields);
    others.any(|other| columns.iter().any(|&column| is_name(other.cell(column))))
}

/// Whether the row at `index` is a header on the strength of its names.
fn names_ends(sample: Sample<'_>, rows: &[Row<'_>], index: usize) -> bool {
    let (row, rest) = (&rows[index], &rows[index + 1..]);
    let names = row.names();
    if has_named_columns(sample, &names) == Some(true) {
        return true;
    }
    let is_update = matches!(row.cell(0), b"+" | b"-");
    let Some((ends, sureness)) = names.pair().filter(|_| !is_update) else { return false };
    // A title such as `Flights from Bern to Basel` has the words but not the width.
    let widest_below = rest.iter().take(100).map(|row| row.fields.len()).max();
    let is_prose = widest_below.is_some_and(|widest| row.fields.len() > widest + 2)
        && !row.cell(ends[0].min(ends[1])).is_empty()
        && ends[0].max(ends[1]) >= widest_below.unwrap_or(0);
    let stem = |cell: &[u8]| {
        cell.iter().take_while(|byte| !byte.is_ascii_digit()).copied().collect::<Vec<u8>>()
    };
    let is_one_of_a_series = rest.first().is_none_or(|next| next.fields != row.fields)
        && rest.first().is_some_and(|next| {
            stem(next.cell(ends[0])) == stem(row.cell(ends[0]))
                || (row.cell(ends[0]).len() == 1
                    && next.cell(ends[0]).len() == 1
                    && !is_number(next.cell(ends[0])))
        });
    let heads_integers =
        || !rest.is_empty() && rest.iter().all(|other| unsigned(other.cell(ends[0])).is_some());
    let has_figure = row.cells().any(|cell| is_number(cell) || matches!(cell, b"+" | b"-"));
    match sureness {
        _ if is_prose => false,
        Sureness::Sure => {
            !has_figure
                || !recurs(row, &ends, rest)
                    && rest.iter().all(|other| unsigned(other.cell(ends[0])).is_some())
        }
        Sureness::Likely => {
            !has_figure
                && !is_one_of_a_series
                && !recurs(row, &ends, rest)
                && (index == 0
                    || row.follows_blank
                    || rows[index - 1].filled() < row.filled().max(2)
                    || sample.options.header == Some(true)
                    || heads_integers())
        }
        Sureness::Possible => false,
    }
}

/// Refuses to drop what may be edges above the header at `index`.
fn check_titles(sample: Sample<'_>, rows: &[Row<'_>], index: usize) -> Result<(), Error> {
    let (above, header) = (&rows[..index], &rows[index]);
    let is_set_apart = rows[1..=index].iter().any(|row| row.follows_blank);
    let numbers_below = rows.get(index + 1).is_some_and(Row::has_number);
    let is_edge_like = |row: &&Row<'_>| {
        let is_numeric = row.cells().filter(|cell| is_number(cell)).count() > 1
            && row.cells().take(2).all(is_number);
        row.filled() == header.filled()
            && (is_numeric || !is_set_apart && (row.has_number() || !numbers_below))
    };
    match above.iter().find(is_edge_like) {
        Some(row) if sample.options.header.is_none() => {
            let cause = format!(
                "this looks like a header, but line {} above it looks like an edge",
                row.line()
            );
            let message = Message::new(cause).or("to skip all above it", Setting::Header, "").or(
                "if it is an edge",
                Setting::NoHeader,
                "",
            );
            Err(Error::ambiguous(message).at_line(header.line()))
        }
        _ => Ok(()),
    }
}

/// The leading rows that are clearly no edges, where no header marks their end.
fn count_titles(rows: &[Row<'_>], width: usize, syntax: &Syntax) -> usize {
    let last_is_numeric = rows.last().is_some_and(|row| row.cells().take(2).all(is_number));
    let is_title = |&(index, row): &(usize, &Row<'_>)| {
        let is_words = !row.cells().take(2).all(is_number) && word_delta(row.cell(0)).is_none();
        let misfits = row.fields.len() != width
            && (syntax.delimiter == Delimiter::Whitespace || row.fields.len() < width);
        let is_set_apart = rows.get(index + 1).is_some_and(|next| next.follows_blank);
        let lacks_an_end =
            row.width == width && (row.has_number() || !last_is_numeric && !is_set_apart);
        let is_label = |cell: &[u8]| is_number(cell) || is_usual_marker(cell);
        let is_title = (row.filled() < 2 && row.fields.len() < 2)
            || (is_words && misfits && (last_is_numeric || is_set_apart));
        let is_edge = lacks_an_end || row.width > 1 && row.cells().all(is_label);
        is_title && !is_edge && !is_short(row, &rows[index + 1..])
    };
    let titles = rows.iter().enumerate().take_while(is_title).count();
    if width < 2 || titles > MOST_TITLES || titles == rows.len() { 0 } else { titles }
}

/// Whether `first` is all words that do not recur, above some column of numbers.
fn heads_numbers(first: &Row<'_>, rest: &[Row<'_>]) -> bool {
    let is_numeric = |column| {
        let mut values = rows::values(rest, column).take(20).peekable();
        values.peek().is_some() && values.all(is_number)
    };
    // A data frame's header is `,0,1`, with an empty name for its index.
    let has_index = first.cell(0).is_empty() && first.filled() > 1;
    let is_words = !first.has_number()
        && !first.cells().any(|cell| !cell.is_empty() && is_usual_marker(cell))
        && !matches!(first.cell(0), b"+" | b"-");
    let text_columns: Vec<usize> =
        (0..first.fields.len().min(3)).filter(|&column| !is_numeric(column)).collect();
    !rest.is_empty()
        && (has_index || is_words && !recurs(first, &text_columns, rest))
        && (0..first.fields.len().min(64)).any(is_numeric)
}

/// Whether `first` has a name such as `op` above a column of ops, beside two more.
fn heads_ops(first: &Row<'_>, rest: &[Row<'_>]) -> bool {
    let is_op = |(column, name): (usize, &String)| {
        (names_ops(name) || suggests_ops(name))
            && rest.iter().all(|row| word_delta(row.cell(column)).is_some())
    };
    first.width > 2
        && !first.has_number()
        && !rest.is_empty()
        && !first.cells().any(|cell| word_delta(cell).is_some() && cell.len() > 1)
        && first.names().simple().iter().enumerate().any(is_op)
}

/// Whether `first` is an edge that has nothing to do with the rest.
fn could_be_header(first: &Row<'_>, rest: &[Row<'_>]) -> bool {
    let is_word_over_numbers = |column| {
        !is_number(first.cell(column))
            && !is_usual_marker(first.cell(column))
            && rows::column(rest, column).all(is_number)
    };
    let has_serials =
        |row: &Row<'_>| row.cells().take(2).all(|cell| cell.iter().any(u8::is_ascii_digit));
    let is_like_the_rest =
        has_serials(first) && rest.iter().all(has_serials) && first.names().pair().is_none();
    let is_apart = !is_like_the_rest
        && !first.has_number()
        && word_delta(first.cell(0)).is_none()
        && !recurs(first, &[0, 1], rest);
    !rest.is_empty()
        && (is_apart
            || (word_delta(first.cell(0)).is_none() && is_word_over_numbers(0) && rest.len() > 1))
}

/// The names in the last comment above `first` that has one for each of `width` columns.
fn commented(
    sample: Sample<'_>,
    syntax: &Syntax,
    first: Option<&Row<'_>>,
    width: usize,
) -> Option<Names> {
    let above = &sample.text[..first.map_or(sample.text.len(), |row| row.start.offset)];
    let names_in = |text: &[u8], delimiter: Delimiter| {
        let mut fields = Vec::new();
        Syntax { delimiter, ..Syntax::spaced(b"") }.split(text, &mut fields).ok()?;
        // As in `# columns: source target`, or `# from -> to`.
        if fields.first().is_some_and(|field| field.bytes.ends_with(b":")) {
            fields.remove(0);
        }
        let is_prose = fields.iter().any(|field| is_number(field.bytes) || is_symbol(field.bytes));
        if is_prose || (first.is_some() && fields.len() != width) {
            return None;
        }
        let names =
            Names::new(fields.iter().map(|field| decode(field.bytes).into_owned()).collect());
        has_named_columns(sample, &names).unwrap_or_else(|| names.pair().is_some()).then_some(names)
    };
    let comments = Lines::new(above).filter_map(|line| {
        let text = line.text.trim_ascii();
        let marks = text.iter().take_while(|byte| syntax.comment_marks.contains(byte)).count();
        let text = text[marks..].trim_ascii_start();
        [syntax.delimiter, Delimiter::Whitespace, Delimiter::Byte(b',')]
            .into_iter()
            .filter(|_| marks > 0)
            .find_map(|delimiter| names_in(text, delimiter))
    });
    comments.last()
}
