//! The general parser of formats with an edge a row.

use graph_detect::layout::{Beyond, HeaderRow, RowLayout};
use graph_detect::lex::field::Field;
use graph_detect::lex::frame::Decoration;
use graph_detect::lex::ops::{OpCode, could_delete, word_delta};
use graph_detect::lex::text::changed_encoding;
use graph_detect::lex::{lines, numbers};
use graph_labels::reading::{Message, excerpt, unsigned};

use super::plain::PlainRows;
use super::simple::SimpleRows;
use super::{Note, Parser};
use crate::{Delimiter, Error, Format, Setting};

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
            if split.decoration == Some(Decoration::Gap) {
                self.note(Note::Abridged);
            }
            if split.lines > 1 && fields.iter().any(|field| holds_rows(layout, field)) {
                self.note(Note::QuotedRows);
            }
            // Old tools end a file with Ctrl-Z.
            if !fields.is_empty() && written != b"\x1a" {
                self.row(layout, &mut fields, (written, split.width))?;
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
        if self.context.options.content.comment_marks.is_some() {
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
        (written, width): (&'a [u8], usize),
    ) -> Result<(), Error> {
        let roles = &layout.roles;
        if layout.skips_lone_numbers && width == 1 && unsigned(written).is_some() {
            return Ok(());
        }
        if let [only] = fields[..]
            && layout.syntax.delimiter == Delimiter::Byte(b'\t')
            && lines::counts(lines::words(only.bytes)).is_some()
        {
            // Someone added a line of numbers by hand, with spaces.
            fields.clear();
            fields.extend(lines::words(only.bytes).map(Field::bare));
        }
        let cell = |column: usize| fields.get(column).copied().unwrap_or(Field::bare(b""));
        let ends = roles.ends.map(cell);
        if let Some(HeaderRow { ends: [source, target], line }) = &layout.header
            // Columns that are named by numbers may hold those numbers.
            && (unsigned(source).and(unsigned(target)).is_none() || line.as_deref() == Some(written))
            && roles
                .op
                .as_ref()
                .is_none_or(|(column, code)| code.delta(cell(*column).bytes).is_err())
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
        let delta = match roles.op {
            Some((column, OpCode::Copies)) if column >= fields.len() => Some(1),
            // The geometry line `d 2 L2`, unlike a deletion that some tools write as `d 2 3`.
            Some((_, OpCode::Dimacs))
                if cell(0).bytes == b"d" && cell(2).bytes.starts_with(b"L") =>
            {
                None
            }
            _ => self.op(roles, cell)?,
        };
        let Some(delta) = delta else { return Ok(()) };
        check_shape(layout, fields, (written, width.max(fields.len())))?;
        let repairs = self.repairs(layout.syntax.delimiter != Delimiter::Whitespace);
        self.record(roles, cell, delta, repairs)
    }
}

/// Whether `field` is quoted over several lines, and each after the first has a row's delimiters.
fn holds_rows(layout: &RowLayout, field: &Field<'_>) -> bool {
    let width = |line: lines::Line<'_>| match layout.syntax.delimiter {
        Delimiter::Byte(mark) => line.text.split(|&byte| byte == mark).count(),
        _ => line.words().count(),
    };
    let mut later = lines::Lines::new(field.bytes).skip(1).map(width).peekable();
    later.peek().is_some() && later.all(|width| width == layout.width)
}

/// A row of the wrong width is the usual sign of a label that holds the delimiter, or of a file
/// that is not what it seemed. `width` counts the empty fields at the row's end too.
fn check_shape(
    layout: &RowLayout,
    fields: &[Field<'_>],
    (written, width): (&[u8], usize),
) -> Result<(), Error> {
    let (roles, beyond) = (&layout.roles, fields.get(layout.width..).unwrap_or_default());
    let fits = match layout.beyond {
        Beyond::Nothing => beyond.is_empty(),
        Beyond::Numbers => beyond.iter().all(|field| numbers::real(field.bytes).is_some()),
        Beyond::Anything => true,
    };
    let is_op = |field: &Field<'_>| {
        !field.quoted
            && (field.bytes.len() > 1 || matches!(field.bytes, b"+" | b"-"))
            && word_delta(field.bytes).is_some()
    };
    let is_update = layout.assumed
        && roles.op.is_none()
        && fields.len() > 2
        && (matches!(fields[0], Field { bytes: b"+" | b"-", quoted: false })
            || !fits && fields.iter().any(is_op));
    if is_update {
        return Err(Error::ambiguous(format!(
            "{} looks like an update, but the rows before it have no op; give every row one, or \
             quote what is a label",
            excerpt(written)
        )));
    }
    let needed = roles.ends[0].max(roles.ends[1]) + 1;
    if fits && width >= layout.least.max(needed) {
        return Ok(());
    }
    if written.contains(&0) {
        return Err(changed_encoding());
    }
    let (expected, delimiter) =
        (if width < needed { needed } else { layout.width }, layout.syntax.delimiter);
    let cause = format!(
        "expected {expected} {delimiter}-separated fields, found {} in {}",
        fields.len(),
        excerpt(written)
    );
    let mut message = Message::new(cause);
    if width >= needed && (layout.assumed || layout.header.is_some()) {
        message = message.then("; quote labels that hold the delimiter");
        // The further field may be an op, which naming the ends would drop.
        if !beyond.iter().any(|field| could_delete(field.bytes) || is_op(field)) {
            message = message.or_ends("to ignore other columns", roles.ends);
        }
    }
    if layout.assumed && roles.op.is_none() {
        message = message.or(
            "if each line lists a vertex's neighbours",
            Setting::Format,
            Format::AdjacencyList,
        );
    }
    Err(Error::malformed(message))
}
