//! Finding what separates the fields of a table, and what starts a comment.

use graph_labels::reading::unsigned;

use super::names::Sureness;
use super::rows::{self, Row};
use super::sample::Sample;
use crate::lex::fields::Syntax;
use crate::lex::frame::{self, BARS, Frame};
use crate::lex::lines::Line;
use crate::lex::numbers::is_number;
use crate::plan::Start;
use crate::{Delimiter, Options};

/// Enough rows to outvote a title.
const VOTERS: usize = 200;

/// The syntax, and the start of the table, which is after any `sep=` line.
pub(super) fn syntax(sample: Sample<'_>) -> (Syntax, Start) {
    let options = sample.options;
    if sample.is_as_written() {
        return (spaced(options), Start::default());
    }
    let sep_line = sample.first_line().and_then(|line| {
        let text = line.text.strip_prefix(b"\"").unwrap_or(line.text);
        let (&mark, rest) = text.strip_prefix(b"sep=")?.split_first()?;
        let delimiter = str::from_utf8(&[mark]).ok()?.parse().ok()?;
        rest.iter().all(u8::is_ascii_punctuation).then_some((delimiter, Start::from(line)))
    });
    let start = sep_line.map_or_else(Start::default, |(_, start)| start);
    let mut syntax = Syntax { is_printed: true, ..spaced(options) };
    syntax.frame = frame(sample, &syntax);
    let framed = match syntax.frame {
        Some(Frame::Brackets) => Some(Delimiter::Byte(b',')),
        Some(Frame::Box) => Some(Delimiter::Byte(b'|')),
        _ => None,
    };
    let given = options.delimiter.or(sep_line.map(|(delimiter, _)| delimiter)).or(framed);
    syntax.delimiter = given.unwrap_or_else(|| vote(sample, &syntax, start));
    if options.comment_marks.is_none() {
        let mut marked = Syntax { marked_labels: true, ..syntax.clone() };
        if rows::split(sample, &syntax, start, 2).0.len() < 2 {
            marked.delimiter = given.unwrap_or_else(|| vote(sample, &marked, start));
        }
        if has_marked_labels(sample, &marked, start) {
            syntax = marked;
        }
    }
    (syntax, start)
}

/// Fields between spaces, with the comments and quotes that `options` ask for.
pub(super) fn spaced(options: &Options) -> Syntax {
    let marks = options.comment_marks.as_deref().unwrap_or("#%");
    Syntax { quotes: !options.ignores_quotes, ..Syntax::spaced(marks.as_bytes()) }
}

/// The first of `marks` that occurs outside quotes and comments, or else spaces.
pub(super) fn first_of(marks: &[u8], sample: Sample<'_>, spaced: &Syntax) -> Delimiter {
    let is_row = |line: &Line<'_>| !spaced.comment_marks.iter().any(|&mark| line.starts_with(mark));
    let unquoted = sample
        .lines()
        .filter(is_row)
        .flat_map(|line| line.text.trim_ascii().split(|&byte| byte == b'"').step_by(2));
    let occurs = |mark: &u8| unquoted.clone().any(|text| text.contains(mark));
    marks.iter().copied().find(occurs).map_or(Delimiter::Whitespace, Delimiter::Byte)
}

/// The frame that most lines have, if any.
pub(super) fn frame(sample: Sample<'_>, syntax: &Syntax) -> Option<Frame> {
    let is_row = |line: &&[u8]| {
        line.first().is_some_and(|it| !syntax.comment_marks.contains(it))
            && frame::decoration(line).is_none()
    };
    let lines = Vec::from_iter(
        sample.lines().map(|line| line.text.trim_ascii()).filter(is_row).take(VOTERS),
    );
    let most = |test: &dyn Fn(&[u8]) -> bool| {
        2 * lines.iter().filter(|line| test(line)).count() > lines.len()
    };
    let is_tuple = |text: &[u8]| {
        frame::enclosed(text)
            .is_some_and(|inside| frame::outer_items(inside, |it| it == b',').count() > 1)
    };
    let starts_with_tuple = |line: &[u8]| {
        line[0] == b'('
            && is_tuple(&line[..frame::outer_item_length(line, |it| b" \t,;".contains(&it))])
    };
    if most(&|line| String::from_utf8_lossy(line).starts_with(BARS)) {
        Some(Frame::Box)
    } else if most(&is_tuple) {
        Some(Frame::Brackets)
    } else {
        most(&starts_with_tuple).then_some(Frame::TupleLabels)
    }
}

/// The share of `rows` that pass `test`.
fn share(rows: &[Row<'_>], test: impl Fn(&Row<'_>) -> bool) -> f64 {
    rows.iter().filter(|row| test(row)).count() as f64 / rows.len().max(1) as f64
}

/// The mark that splits the most rows, unless spaces do it better.
fn vote(sample: Sample<'_>, spaced: &Syntax, start: Start) -> Delimiter {
    let split =
        |delimiter| rows::split(sample, &Syntax { delimiter, ..spaced.clone() }, start, VOTERS).0;

    // Of marks that split equally many rows the last wins, as it is less likely within a label.
    let marks = if sample.has_extension(&["csv"]) { b"|,;\t" } else { b",|;\t" };
    let shares = marks.map(|mark| (share(&split(Delimiter::Byte(mark)), is_split), mark));
    let (marked_share, mark) =
        shares.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let by_space = split(Delimiter::Whitespace);
    let has_space = |row: &Row<'_>| row.cells().take(2).any(|cell| cell.contains(&b' '));
    let is_tabular = mark == b'\t'
        && marked_share >= 0.9
        && share(&split(Delimiter::Byte(mark)), has_space) < 0.1;
    let is_regular = by_space.len() > 3 && rows::usual_width(&by_space).1 == by_space.len();
    let spaces_win = marked_share == 0.0
        || (marked_share < if is_regular { 0.9 } else { 0.5 }
            && share(&by_space, is_split) > marked_share)
        || (!is_tabular && share(&by_space, |row| is_surely_spaced(sample, row, mark)) > 0.5);
    if spaces_win { Delimiter::Whitespace } else { Delimiter::Byte(mark) }
}

/// Whether a row has several fields, and was not cut within a pair of quotes to get them.
fn is_split(row: &Row<'_>) -> bool {
    let has_odd_quote = |cell: &&[u8]| cell.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
    row.width > 1 && row.cells().filter(has_odd_quote).count() < 2
}

/// Whether a row starts with whole fields between spaces, whatever marks follow.
fn is_surely_spaced(sample: Sample<'_>, row: &Row<'_>, mark: u8) -> bool {
    let is_integer = |column| unsigned(row.cell(column)).is_some();
    let is_clean = |column: usize| {
        row.fields.get(column).is_some_and(|field| field.quoted || !field.bytes.contains(&mark))
    };
    let is_signed = matches!(sample.text[row.start.offset..], [b'+' | b'-', b' ', ..]);
    let has_quotes = mark != b'\t' && row.fields.iter().any(|field| field.quoted);
    let has_tuples = row.cells().take(2).all(|cell| frame::enclosed(cell).is_some());
    (is_integer(0) && is_integer(1))
        || has_tuples
        || (is_signed && is_clean(1) && is_clean(2))
        || (mark == b','
            && row.fields.len() == 3
            && is_number(row.cell(2))
            && is_clean(0)
            && is_clean(1))
        || ((has_quotes || row.cell(2).starts_with(b"{'")) && is_clean(0) && is_clean(1))
}

/// Whether rows like `#rust,#go` are edges. They are comments in a table of integers, and between
/// spaces unless such labels also occur where no comment can.
fn has_marked_labels(sample: Sample<'_>, marked: &Syntax, start: Start) -> bool {
    let (rows, _) = rows::split(sample, marked, start, usize::MAX);
    let is_marked = |row: &&Row<'_>| marked.starts_marked_label(row.cell(0));
    let (width, _) = rows::usual_width(&rows);
    let mut fitting = rows.iter().filter(|row| row.fields.len() == width);
    let has_header = rows.iter().filter(is_marked).take(20).any(|row| {
        let is_wide = row.fields.len() > 2 && !marked.starts_marked_label(row.cell(1));
        row.names().pair().is_some_and(|(_, sureness)| sureness == Sureness::Sure || is_wide)
    });
    let mut others = fitting.clone().filter(|row| !is_marked(row)).peekable();
    let is_text = others.peek().is_some()
        && 2 * others.clone().filter(|row| unsigned(row.cell(0)).is_none()).count()
            > others.count();
    let top_fits = rows
        .iter()
        .take_while(is_marked)
        .all(|row| row.fields.len() == width || row.fields.len() < 2);
    width > 1
        && top_fits
        && !has_header
        && (fitting.any(|row| marked.starts_marked_label(row.cell(1)))
            || (is_text && marked.delimiter != Delimiter::Whitespace))
}
