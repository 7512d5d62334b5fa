//! The fast path for tables: rows of any columns whose ends are plain ASCII, quoted or not.
//!
//! It takes only rows that the general parser would read the same way, and stops at any other.

use graph_detect::layout::{Beyond, RowLayout};
use graph_detect::lex::field::Field;
use graph_detect::lex::frame::may_decorate;
use graph_detect::lex::ops::OpCode;
use graph_detect::lex::spelling::{Presence, rewritten_integer};
use graph_detect::lex::{lines, numbers};
use graph_labels::reading::{EACH_BYTE, Key};
use graph_stream::{Update, Weight};

use super::{Context, Parser};
use crate::{Delimiter, limits};

const TOP_BITS: u64 = 0x80 * EACH_BYTE;

pub(super) struct SimpleRows<'a> {
    layout: &'a RowLayout,
    /// The column of ops, or of what may turn out to be.
    op_column: Option<usize>,
    folds_labels: bool,
    separators: [u8; 2],
    is_spaced: bool,
    /// Whether a row that starts with each byte is left to the general parser.
    suspect: [bool; 256],
    /// The change that each one-byte op stands for; zero for none.
    deltas: [i8; 256],
    /// How many fields a row may have.
    least: usize,
    most: usize,
}

/// The fields of a row that are read.
#[derive(Default)]
struct Row<'a> {
    ends: [&'a [u8]; 2],
    op: &'a [u8],
    weight: &'a [u8],
    time: &'a [u8],
    length: usize,
    has_quotes: bool,
}

impl<'a> SimpleRows<'a> {
    pub(super) fn new(context: Context<'_>, layout: &'a RowLayout) -> Option<Self> {
        let separators = layout.syntax.separators()?;
        let mut suspect = [false; 256];
        suspect[0x80..].fill(true);
        layout.syntax.comment_marks.iter().for_each(|&mark| suspect[usize::from(mark)] = true);
        let applies = context.plan.ids.is_none()
            && context.watched.is_none()
            && layout.roles.ends[0] != layout.roles.ends[1]
            && layout.roles.qualifiers.is_none()
            && layout.syntax.quotes
            && !matches!(layout.roles.op, Some((_, OpCode::Glued)));
        applies.then(|| Self {
            layout,
            op_column: layout.roles.op_column(),
            folds_labels: context.options.content.folds_labels,
            separators,
            is_spaced: layout.syntax.delimiter == Delimiter::Whitespace,
            suspect,
            deltas: layout.roles.op.as_ref().map_or([0; 256], |(_, code)| code.letters(true)),
            least: layout.least.max(layout.roles.ends[0].max(layout.roles.ends[1]) + 1),
            most: if layout.beyond == Beyond::Anything { limits::FIELDS } else { layout.width },
        })
    }

    /// The row at the start of `text`, if it is simple.
    #[inline(always)]
    fn row<'t>(&self, text: &'t [u8]) -> Option<Row<'t>> {
        let layout = self.layout;
        let (mut row, mut at, mut column, mut filled) = (Row::default(), 0, 0, 0);
        if self.suspect[usize::from(*text.first()?)] || may_decorate(text) {
            return None;
        }
        loop {
            let is_end = layout.roles.ends.contains(&column);
            let field = self.field(text, &mut at, is_end)?;
            if column == 0 && layout.roles.op.is_none() && matches!(field, b"+" | b"-") {
                return None;
            }
            if is_end {
                row.ends[usize::from(column == layout.roles.ends[1])] = field;
                row.has_quotes |= text[at - usize::from(at > 0)] == b'"';
            }
            if self.op_column == Some(column) {
                row.op = field;
            }
            if layout.roles.weight == Some(column) {
                row.weight = field;
            }
            if layout.roles.time == Some(column) {
                row.time = field;
            }
            column += 1;
            filled = if field.is_empty() { filled } else { column };
            if !self.separators.contains(text.get(at)?) {
                break;
            }
            at += 1;
        }
        let end = lines::end_length(&text[at..]);
        row.length = at + end;
        (end > 0 && filled >= self.least && column <= self.most).then_some(row)
    }

    /// The field at `at`, which moves past it. A label has only printable ASCII and no quote.
    #[inline(always)]
    fn field<'t>(&self, text: &'t [u8], at: &mut usize, is_label: bool) -> Option<&'t [u8]> {
        let quoted = *text.get(*at)? == b'"';
        let start = *at + usize::from(quoted);
        let mut end = next_stop(text, start, self.separators[0])?;
        loop {
            let goes_on = match text[end] {
                byte if self.separators.contains(&byte) => quoted,
                // A space around a bare field would have been trimmed.
                b' ' => {
                    quoted
                        || end > start && text.get(end + 1).is_some_and(u8::is_ascii_alphanumeric)
                }
                byte => !byte.is_ascii() && !is_label,
            };
            if !goes_on {
                break;
            }
            end = next_stop(text, end + 1, self.separators[0])?;
        }
        *at = end + usize::from(quoted);
        let field = &text[start..end];
        let is_closed = !quoted || text[end] == b'"';
        // Between spaces, no field is empty, and these marks may start a trailer.
        let is_odd = self.is_spaced && matches!(field.first(), None | Some(b'#' | b'{'));
        (is_closed && !is_odd).then_some(field)
    }

    #[inline(always)]
    fn is_label(&self, field: &[u8]) -> bool {
        let is_name = |name: &Vec<u8>| field.eq_ignore_ascii_case(name);
        (1..=limits::LABEL_BYTES).contains(&field.len())
            && field[0] != b'\''
            && self.layout.roles.spelling.presence(Field::bare(field)) == Presence::Label
            && !(self.folds_labels && field.iter().any(u8::is_ascii_uppercase))
            && !self.layout.header.as_ref().is_some_and(|header| header.ends.iter().any(is_name))
    }

    #[inline(always)]
    fn delta(&self, field: &[u8]) -> Option<i32> {
        match (&self.layout.roles.op, field) {
            (None, _) => self
                .layout
                .roles
                .idle_op
                .as_ref()
                .is_none_or(|idle| !idle.could_delete(field))
                .then_some(1),
            (_, &[letter]) if self.deltas[usize::from(letter)] != 0 => {
                Some(self.deltas[usize::from(letter)].into())
            }
            (Some((_, code)), _) => code.delta(field).ok().flatten().filter(|&delta| delta != 0),
        }
    }

    /// The key of the end at `side` 0 or 1, and whether it was written like `7.0`.
    #[inline(always)]
    fn key<'t>(&self, row: &Row<'t>, side: usize) -> Option<(Key<'t>, bool)> {
        match Key::of(row.ends[side]) {
            Key::Text(text) if self.layout.roles.spelling.is_whole[side] => {
                let number =
                    rewritten_integer(text).filter(|it| !it.is_rounded && !row.has_quotes)?;
                Some((Key::of_integer(number.value.try_into().ok()?), true))
            }
            key => Some((key, false)),
        }
    }
}

/// The first place from `at` with a space, a control, a quote, `separator` or a byte beyond ASCII,
/// unless that is among the last few bytes.
#[inline(always)]
fn next_stop(text: &[u8], mut at: usize, separator: u8) -> Option<usize> {
    loop {
        let word = u64::from_le_bytes(*text.get(at..)?.first_chunk()?);
        // Each difference has the top bit of its first wanted byte set. A borrow spoils only later
        // bytes, and a top bit that was set already is wanted too.
        let equal = |byte: u8| (word ^ (u64::from(byte) * EACH_BYTE)).wrapping_sub(EACH_BYTE);
        let below_printable = word.wrapping_sub(u64::from(b'!') * EACH_BYTE);
        let stops = (word | below_printable | equal(b'"') | equal(separator)) & TOP_BITS;
        if stops != 0 {
            return Some(at + stops.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
}

impl Parser<'_> {
    /// Parses rows from the start of `text` while they are simple, and returns their length.
    pub(super) fn simple_rows(&mut self, simple: &SimpleRows<'_>, text: &[u8]) -> usize {
        let mut rest = text;
        while let Some(length) = simple.row(rest).and_then(|row| self.simple_row(simple, &row)) {
            rest = &rest[length..];
            self.line += 1;
        }
        text.len() - rest.len()
    }

    #[inline(always)]
    fn simple_row(&mut self, simple: &SimpleRows<'_>, row: &Row<'_>) -> Option<usize> {
        let options = self.context.options;
        let delta = simple.delta(row.op).filter(|&delta| delta > 0 || !options.insertions_only)?;
        if !simple.is_label(row.ends[0]) || !simple.is_label(row.ends[1]) {
            return None;
        }
        let ((source, first), (target, second)) = (simple.key(row, 0)?, simple.key(row, 1)?);
        self.out.report.has_rewritten |= first | second;
        let is_timed = simple.layout.roles.time.is_some();
        if is_timed {
            self.set_time(row.time, simple.layout.roles.decimal_comma).ok()?;
        }
        if simple.layout.roles.weight.is_some() {
            let is_allowed = |&weight: &Weight| options.range_missed_by(weight).is_none();
            let weight = numbers::weight(row.weight, simple.layout.roles.decimal_comma).ok();
            self.out.weights.push(weight.filter(is_allowed)?);
        }
        let (u, v) = (self.labelled_at(source, 0, 0), self.labelled_at(target, 1, 1));
        self.out.updates.push(Update::new(u, v, delta));
        self.out.times.extend(is_timed.then_some(self.time));
        Some(row.length)
    }
}
