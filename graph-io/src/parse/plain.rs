//! The fast path: runs of rows like `123 456` or `+ 123 456 7.5`, with single separators.
//!
//! It takes only rows that the general parser would read the same way, and stops at any other.

use graph_detect::layout::{Beyond, RowLayout};
use graph_detect::lex::ops::OpCode;
use graph_detect::lex::{lines, numbers};
use graph_detect::plan::IdRange;
use graph_labels::reading::{EACH_BYTE, join_digits, non_digits};
use graph_stream::{Update, Vertex, Weight};

use super::{Context, Parsed};
use crate::ReadOptions;

/// Holds an op and two ten-digit numbers with their separators, and any eight-byte load in them.
const WINDOW: usize = 32;

pub(super) struct PlainRows<'a> {
    options: &'a ReadOptions,
    /// The change that each first byte stands for, if rows start with an op; zero for none.
    deltas: Option<[i8; 256]>,
    separators: [u8; 2],
    ids: [IdRange; 2],
    /// How many numbers may follow the ends.
    least_extra: usize,
    most_extra: usize,
    /// Whether the first of them is the weight.
    weighted: bool,
    /// Whether a negative one is left to the general parser, since it may be a deletion.
    stops_at_signs: bool,
}

impl<'a> PlainRows<'a> {
    pub(super) fn new(context: Context<'a>, layout: &RowLayout) -> Option<Self> {
        let roles = &layout.roles;
        let leading_op = roles.op.as_ref().filter(|op| op.0 == 0);
        let first = usize::from(leading_op.is_some());
        let after_ends = first + 2;
        let mut most_extra = match layout.beyond {
            Beyond::Nothing => layout.width.checked_sub(after_ends)?,
            Beyond::Numbers | Beyond::Anything => 8,
        };
        match roles.op.as_ref() {
            Some((2, OpCode::Copies)) => most_extra = 0,
            op if op != leading_op => return None,
            _ => {}
        }
        let weighted = roles.weight.is_some();
        let separators = layout.syntax.separators()?;
        let applies = roles.ends == [first, first + 1]
            && roles
                .weight
                .is_none_or(|column| column == after_ends && roles.decimal_comma != Some(true))
            && context.options.content.comment_marks.is_none()
            && context.watched.is_none()
            && !context.labels.is_closed()
            && roles.time.is_none()
            && roles.qualifiers.is_none()
            && !roles.spelling.has_numeric_marker();
        let free = IdRange::below(context.labels.plain_below());
        let free =
            if context.options.content.two_sided { IdRange::plain_sides() } else { [free; 2] };
        let deltas = leading_op.map(|(_, code)| code.letters(!context.options.insertions_only));
        applies.then(|| Self {
            options: context.options,
            deltas,
            separators,
            ids: context.plan.ids.unwrap_or(free),
            least_extra: layout.least.saturating_sub(after_ends).max(weighted.into()),
            most_extra,
            weighted,
            stops_at_signs: roles.idle_op.is_some(),
        })
    }

    /// Parses rows from the start of `text` while they are plain, and returns their length.
    pub(super) fn parse(&self, text: &[u8], out: &mut Parsed) -> usize {
        let mut rest = text;
        while let Some((update, at)) = rest.first_chunk().and_then(|window| self.update(window)) {
            let length = if rest[at] == b'\n' && self.least_extra == 0 {
                at + 1
            } else if let Some((weight, tail)) = self.whole_weight(&rest[at..]) {
                out.weights.push(weight);
                at + tail
            } else if let Some(tail) = self.tail(&rest[at..], out) {
                at + tail
            } else {
                break;
            };
            out.updates.push(update);
            rest = &rest[length..];
        }
        text.len() - rest.len()
    }

    #[inline(always)]
    fn separates(&self, byte: u8) -> bool {
        (byte == self.separators[0]) | (byte == self.separators[1])
    }

    /// The update that a row starts with, and its length.
    #[inline(always)]
    fn update(&self, row: &[u8; WINDOW]) -> Option<(Update, usize)> {
        let (delta, at) = match &self.deltas {
            Some(deltas) if self.separates(row[1]) => (deltas[usize::from(row[0])], 2),
            Some(_) => return None,
            None => (1, 0),
        };
        let (u, at) = vertex(row, at, self.ids[0])?;
        if delta == 0 || !self.separates(row[at]) {
            return None;
        }
        let (v, at) = vertex(row, at + 1, self.ids[1])?;
        Some((Update::new(u, v, delta.into()), at))
    }

    /// A weight of up to eight digits that ends its row, and the length of that [tail](Self::tail).
    #[inline(always)]
    fn whole_weight(&self, text: &[u8]) -> Option<(Weight, usize)> {
        let tail: &[u8; 10] = text.first_chunk()?;
        let values = u64::from_le_bytes(*tail[1..].first_chunk()?) ^ (0x30 * EACH_BYTE);
        let length = non_digits(values).trailing_zeros() as usize / 8;
        let is_last = self.weighted && self.least_extra == 1 && self.most_extra >= 1;
        if !is_last || length == 0 || !self.separates(tail[0]) || tail[1 + length] != b'\n' {
            return None;
        }
        let weight = Weight::from(join_digits(values << (64 - 8 * length)) as i32);
        self.options.range_missed_by(weight).is_none().then_some((weight, length + 2))
    }

    /// The length of what follows the ends, line end included. Pushes the weight.
    #[inline]
    fn tail(&self, text: &[u8], out: &mut Parsed) -> Option<usize> {
        let (mut at, mut extra, mut weight) = (0, 0, None);
        while self.separates(*text.get(at)?) {
            let rest = &text[at + 1..];
            let digits =
                |from: usize| rest[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            let sign = usize::from(rest.first() == Some(&b'-') && !self.stops_at_signs);
            let mut length = sign + Some(digits(sign)).filter(|&digits| digits > 0)?;
            if rest.get(length) == Some(&b'.') {
                length += 1 + digits(length + 1);
            }
            if self.weighted && extra == 0 {
                let is_allowed = |&weight: &_| self.options.range_missed_by(weight).is_none();
                weight = Some(numbers::plain_weight(&rest[..length]).filter(is_allowed)?);
            }
            (at, extra) = (at + 1 + length, extra + 1);
        }
        let end = lines::end_length(&text[at..]);
        if end == 0 || extra < self.least_extra || extra > self.most_extra {
            return None;
        }
        out.weights.extend(weight);
        Some(at + end)
    }
}

/// The canonical number of up to ten digits at `at`, and where it ends.
#[inline(always)]
fn vertex(row: &[u8; WINDOW], at: usize, ids: IdRange) -> Option<(Vertex, usize)> {
    let values = u64::from_le_bytes(*row[at..].first_chunk()?) ^ (0x30 * EACH_BYTE);
    let mut length = non_digits(values).trailing_zeros() as usize / 8;
    if (length == 0) | ((values & 0xff == 0) & (length > 1)) {
        return None;
    }
    let mut number = join_digits(values << (64 - 8 * length));
    if length == 8 {
        while length < 10 && row[at + length].is_ascii_digit() {
            number = 10 * number + u64::from(row[at + length] - b'0');
            length += 1;
        }
    }
    Some((ids.vertex(number)?, at + length))
}
