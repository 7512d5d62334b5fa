//! The general parser of formats with an edge a row.

use super::fields::Field;
use super::ops::OpCode;
use super::plain::PlainRows;
use super::simple::SimpleRows;
use super::text::Repairs;
use super::{Note, Parser, lines, numbers};
use crate::error::excerpt;
use crate::plan::{Beyond, RowLayout};
use crate::{Delimiter, Error};

impl Parser<'_> {
    pub(super) fn rows(&mut self, layout: &RowLayout, mut text: &[u8]) -> Result<(), Error> {
        let plain = PlainRows::new(self.context, layout);
        let simple = SimpleRows::new(self.context, layout);
        let mut fields = Vec::new();
        loop {
            if let Some(plain) = &plain {
                let before = self.out.updates.len();
                text = &text[plain.parse(text, self.out)..];
                self.line += (self.out.updates.len() - before) as u64;
            }
            if let Some(simple) = &simple {
                text = &text[self.simple_rows(simple, text)..];
            }
            if text.is_empty() {
                self.out.report.lines = self.line - 1;
                return Ok(());
            }
            let split = layout.syntax.split(text, &mut fields)?;
            let (written, rest) = text.split_at(split.length);
            let written = written.trim_ascii();
            let is_below_header =
                layout.header.is_some() && layout.syntax.delimiter != Delimiter::Whitespace;
            if layout.syntax.starts_marked_label(written) || (split.is_comment && is_below_header) {
                self.marked_row(layout, written, split.is_comment, &mut fields);
            }
            // Old tools end a file with Ctrl-Z.
            if !fields.is_empty() && written != b"\x1a" {
                self.row(layout, &mut fields, written)?;
            }
            self.line += split.lines;
            text = rest;
        }
    }

    /// Notes a row such as `#rust,#go`, which could be an edge or a comment.
    fn marked_row(
        &mut self,
        layout: &RowLayout,
        written: &[u8],
        is_comment: bool,
        fields: &mut Vec<Field<'_>>,
    ) {
        if self.context.options.comment_marks.is_some() {
            return;
        }
        if is_comment {
            let mut as_edge = Vec::new();
            if layout.syntax.split(&written[1..], &mut as_edge).is_ok()
                && as_edge.len() == layout.width
            {
                self.note(Note::MarkedRowSkipped);
            }
        } else if fields.len() < 2 {
            fields.clear();
        } else {
            self.note(Note::MarkedRowRead);
        }
    }

    fn row<'a>(
        &mut self,
        layout: &RowLayout,
        fields: &mut Vec<Field<'a>>,
        written: &'a [u8],
    ) -> Result<(), Error> {
        if let [only] = fields[..]
            && layout.syntax.delimiter == Delimiter::Byte(b'\t')
            && lines::counts(lines::words(only.bytes)).is_some()
        {
            // Someone added a line of numbers by hand, with spaces.
            fields.clear();
            fields.extend(lines::words(only.bytes).map(Field::bare));
        }
        let cell = |column: usize| fields.get(column).copied().unwrap_or(Field::bare(b""));
        let ends = layout.ends.map(cell);
        if let Some([source, target]) = &layout.header
            && layout.op.is_none_or(|(column, code)| code.delta(cell(column).bytes).is_err())
        {
            if ends[0].bytes == source && ends[1].bytes == target {
                self.note(Note::RepeatedHeader);
                return Ok(());
            }
            let has = |name: &[u8]| ends.iter().any(|end| end.bytes.eq_ignore_ascii_case(name));
            if has(source) && has(target) {
                self.note(Note::OtherHeader);
            }
        }
        let delta = match layout.op {
            Some((column, OpCode::Copies)) if column >= fields.len() => 1,
            // The geometry line `d 2 L2`, unlike a deletion that some tools write as `d 2 3`.
            Some((_, OpCode::Dimacs))
                if cell(0).bytes == b"d" && cell(2).bytes.starts_with(b"L") =>
            {
                0
            }
            Some((column, code)) => code.delta(cell(column).bytes)?,
            None => 1,
        };
        if delta == 0 {
            return Ok(());
        }
        check_shape(layout, fields, written)?;
        if let Some(column) = layout.checked_weight {
            numbers::refuse_nan(cell(column).bytes)?;
        }
        let weight = layout.weight.map(|column| {
            let text = cell(column).bytes;
            numbers::weight(numbers::attribute_weight(text).unwrap_or(text), layout.decimal_comma)
        });
        let weight = weight.transpose()?;
        let normalise = !self.context.options.exact_labels;
        let is_spreadsheet = layout.syntax.delimiter != Delimiter::Whitespace;
        let repairs = Repairs { normalise, unguard: normalise && is_spreadsheet };
        let ends = [self.end(ends[0], 0, repairs)?, self.end(ends[1], 1, repairs)?];
        self.push(ends, delta, weight)
    }
}

/// A row of the wrong width is the usual sign of a label that holds the delimiter, or of a file
/// that is not what it seemed.
fn check_shape(layout: &RowLayout, fields: &[Field<'_>], written: &[u8]) -> Result<(), Error> {
    let beyond = fields.get(layout.width..).unwrap_or_default();
    let fits = match layout.beyond {
        Beyond::Nothing => beyond.is_empty(),
        Beyond::Numbers => beyond.iter().all(|field| numbers::plain(field.bytes).is_some()),
        Beyond::Anything => true,
    };
    let needed = layout.ends[0].max(layout.ends[1]) + 1;
    if !fits || fields.len() < layout.least.max(needed) {
        let (expected, advice) =
            match (fields.len() < needed, layout.assumed || layout.header.is_some()) {
                (true, _) => (needed, ""),
                (false, false) => (layout.width, ""),
                (false, true) => (
                    layout.width,
                    "; quote labels that hold the delimiter, or name the columns with --source and \
                 --target to ignore the others",
                ),
            };
        return Err(Error::malformed(format!(
            "expected {expected} {}-separated fields, found {} in {}{advice}",
            layout.syntax.delimiter,
            fields.len(),
            excerpt(written)
        )));
    }
    if let [Field { bytes: b"+" | b"-", quoted: false }, _, _, ..] = fields
        && layout.assumed
        && layout.op.is_none()
    {
        return Err(Error::ambiguous(format!(
            "{} looks like an update, but the rows before it have no op; if the sign is a label, \
             pass --source 1 --target 2",
            excerpt(written)
        )));
    }
    Ok(())
}
