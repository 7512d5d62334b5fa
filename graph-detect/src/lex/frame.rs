//! What programs put around a table when they print it: brackets, boxes, rules and row counts.

use graph_labels::Error;
use graph_labels::reading::{excerpt, unsigned};

use super::field::Field;
use crate::Delimiter;

/// A way of writing rows, each on one line, that the rules of CSV do not split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    /// `(1, 'a')`, `[1, "a"],` or `Row(src=1, dst='a')`.
    Brackets,
    /// `(0, 0) (0, 1)`, where each tuple is a label.
    TupleLabels,
    /// `│ 1 │ a │`.
    Box,
}

pub(crate) const BARS: [char; 3] = ['│', '┆', '┃'];

impl Frame {
    pub(crate) fn split<'a>(
        self,
        line: &'a [u8],
        delimiter: Delimiter,
        fields: &mut Vec<Field<'a>>,
    ) -> Result<(), Error> {
        let line = line.trim_ascii();
        match self {
            _ if line.is_empty() => {}
            Self::Brackets => {
                let refuse = || format!("expected a row in brackets, found {}", excerpt(line));
                let inside = enclosed(line).ok_or_else(|| Error::malformed(refuse()))?;
                let is_named = line[0].is_ascii_alphabetic();
                let value = |item: &'a [u8]| match item.iter().position(|&byte| byte == b'=') {
                    Some(sign) if is_named => &item[sign + 1..],
                    _ => item,
                };
                fields.extend(outer_items(inside, |byte| byte == b',').map(value).map(unquoted));
            }
            Self::TupleLabels => match delimiter {
                Delimiter::Byte(mark) => {
                    fields.extend(outer_items(line, |it| it == mark).map(unquoted))
                }
                Delimiter::Whitespace => {
                    let items = outer_items(line, |byte| byte.is_ascii_whitespace());
                    fields.extend(items.filter(|item| !item.is_empty()).map(unquoted));
                }
            },
            Self::Box => {
                let text =
                    str::from_utf8(line).map_err(|_| Error::malformed("the row is not UTF-8"))?;
                let cells = text.strip_prefix(BARS).unwrap_or(text).split(BARS);
                fields.extend(cells.map(|cell| unquoted(cell.trim().as_bytes())));
            }
        }
        Ok(())
    }
}

/// What is inside `line`, if that is one pair of brackets with perhaps a name before and a comma after.
pub fn enclosed(line: &[u8]) -> Option<&[u8]> {
    let line = line.strip_suffix(b",").unwrap_or(line);
    let name = line.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let ([b'(', inside @ .., b')'] | [b'[', inside @ .., b']']) = &line[name..] else {
        return None;
    };
    (outer_item_length(inside, |byte| matches!(byte, b')' | b']')) == inside.len())
        .then_some(inside)
}

/// How far `text` goes before a byte that `ends` it, outside brackets and quotes.
pub(crate) fn outer_item_length(text: &[u8], ends: impl Fn(u8) -> bool) -> usize {
    let (mut depth, mut quote, mut before) = (0usize, None, b' ');
    for (at, &byte) in text.iter().enumerate() {
        match (quote, byte) {
            (Some(open), _) => quote = quote.filter(|_| byte != open || before == b'\\'),
            (None, _) if depth == 0 && ends(byte) => return at,
            // An apostrophe within a word opens nothing.
            (None, b'"' | b'\'') if !before.is_ascii_alphanumeric() || before == b'u' => {
                quote = Some(byte)
            }
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        before = if before == b'\\' && byte == b'\\' { b' ' } else { byte };
    }
    text.len()
}

/// The trimmed pieces of `text` between the bytes that separate it outside brackets and quotes.
pub fn outer_items(text: &[u8], separates: impl Fn(u8) -> bool) -> impl Iterator<Item = &[u8]> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let (item, later) = rest?.split_at(outer_item_length(rest?, &separates));
        rest = later.get(1..);
        Some(item.trim_ascii())
    })
}

/// `item` without the quotes that JSON or Python puts around text.
pub fn unquoted(item: &[u8]) -> Field<'_> {
    match item {
        [b'"', bytes @ .., b'"']
        | [b'\'', bytes @ .., b'\'']
        | [b'u', b'\'', bytes @ .., b'\''] => Field { bytes, quoted: true },
        _ => Field::bare(item),
    }
}

/// A line of a printed table that is not one of its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoration {
    /// Such as `-----+-----`.
    Rule,
    /// Such as `(7 rows)`, or the types of the columns.
    Remark,
    /// It stands for rows that were left out.
    Gap,
}

/// Whether a line that starts so could be a [`Decoration`] that a fast path would take for a row.
#[inline(always)]
pub fn may_decorate(first: &[u8]) -> bool {
    matches!(first, [b'(', ..] | [b'-' | b'=' | b'.' | b'+', b'-' | b'=' | b'.', ..])
}

pub(crate) fn decoration(line: &[u8]) -> Option<Decoration> {
    const TYPES: &str = "varchar int8 int16 int32 int64 uint8 uint16 uint32 uint64 double float \
        boolean date timestamp uuid i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 str bool cat";
    let line = line.trim_ascii();
    let is_candidate =
        line.iter().take(8).any(|byte| !byte.is_ascii_alphanumeric() && !b",;\t".contains(byte));
    let line = str::from_utf8(line).ok().filter(|line| is_candidate && line.len() < 4096)?;
    let is_stroke =
        |c: char| matches!(c, '-' | '=' | '\u{2500}'..='\u{257f}') && !BARS.contains(&c);
    let is_between = |c: char| " \t,;:|+".contains(c) || BARS.contains(&c);
    let mut words = line.split(is_between).filter(|word| !word.is_empty());
    let is_count = |word: &str| unsigned(word.trim_start_matches('(').as_bytes()).is_some();
    let is_rows = |word: &str| matches!(word, "row" | "rows" | "row)" | "rows)" | "row(s)");
    let is_boxed = line.starts_with(BARS);
    match (words.next()?, words.next(), words.next()) {
        _ if line.chars().all(|c| is_stroke(c) || is_between(c)) => {
            // A lone dash is an op or a label.
            line.split(|c| !is_stroke(c))
                .any(|run| run.chars().count() > 2)
                .then_some(Decoration::Rule)
        }
        _ if line.chars().all(|c| ".·…".contains(c) || is_between(c)) => {
            (is_boxed || line.contains("...")).then_some(Decoration::Gap)
        }
        ("only", Some("showing"), Some("top")) => Some(Decoration::Gap),
        ("shape", Some(_), Some(_)) if line.starts_with("shape: (") => Some(Decoration::Remark),
        (count, Some(rows), next) if is_count(count) && is_rows(rows) => {
            let goes_on = next.is_some_and(|it| ["in", "selected", "selected."].contains(&it));
            (count.starts_with('(') || goes_on || is_boxed).then_some(Decoration::Remark)
        }
        (first, Some(second), _) if is_boxed => {
            let is_type = |word| TYPES.split(' ').any(|known| known == word);
            (is_type(first) && is_type(second)).then_some(Decoration::Remark)
        }
        _ => None,
    }
}
