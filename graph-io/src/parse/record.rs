//! What a row of any table means, once it has been split into fields.

use std::borrow::Cow;

use graph_detect::layout::Roles;
use graph_detect::lex::field::Field;
use graph_detect::lex::numbers;
use graph_detect::lex::ops::OpCode;
use graph_detect::lex::spelling::{Presence, is_usual_marker, rewritten_integer};
use graph_detect::lex::text::{Repairs, decode};
use graph_labels::reading::Key;

use super::{Note, Parser, Tally};
use crate::Error;

impl Parser<'_> {
    /// The copies that the row of these `cell`s adds, unless it is not about an edge.
    pub(super) fn op<'a>(
        &mut self,
        roles: &Roles,
        cell: impl Fn(usize) -> Field<'a>,
    ) -> Result<Option<i32>, Error> {
        if let Some(idle) =
            roles.idle_op.as_ref().filter(|idle| idle.could_delete(cell(idle.column).bytes))
        {
            self.note(Note::UnreadDeletion(idle.column));
        }
        roles.op.as_ref().map_or(Ok(Some(1)), |(column, code)| code.delta(cell(*column).bytes))
    }

    /// Adds `delta` copies of the edge of a row, or as much of it as is there.
    pub(super) fn record<'a>(
        &mut self,
        roles: &Roles,
        cell: impl Fn(usize) -> Field<'a>,
        mut delta: i32,
        repairs: Repairs,
    ) -> Result<(), Error> {
        if let Some(column) = roles.time {
            self.set_time(cell(column).bytes, roles.decimal_comma)?;
        }
        let mut end = |side: usize| {
            let mut field = cell(roles.ends[side]);
            if side == 0 && matches!(roles.op, Some((_, OpCode::Glued))) {
                field.bytes = &field.bytes[1..];
            }
            let label = self.label(roles, field, side, repairs)?;
            let Some((label, (columns, joint))) = label.as_ref().zip(roles.qualifiers) else {
                return Ok::<_, Error>(label);
            };
            let scope = decode(cell(columns[side]).bytes);
            Ok(Some(format!("{scope}{joint}{label}").into()))
        };
        let ends = [end(0)?, end(1)?];
        if ends.contains(&None) {
            self.tally(Tally::MissingEnd);
            delta = 0;
        }
        let mut weight = None;
        if let Some(column) = roles.weight.filter(|_| delta != 0) {
            let text = cell(column).bytes;
            let text = numbers::attribute_weight(text).unwrap_or(text);
            let is_none = is_usual_marker(text) || numbers::plain(text).is_some_and(f64::is_nan);
            if is_none && self.context.options.content.min_weight.is_some() {
                self.tally(Tally::MissingWeight);
                delta = 0;
            } else {
                weight = Some(numbers::weight(text, roles.decimal_comma)?);
            }
        }
        match ends.each_ref().map(|end| end.as_ref().map(|text| Key::of(text.as_bytes()))) {
            [Some(source), Some(target)] => self.edge([source, target], delta, weight),
            [Some(only), None] => self.lone(only, 0),
            [None, Some(only)] => self.lone(only, 1),
            [None, None] => Ok(()),
        }
    }

    /// The label in `field`, at `side` 0 or 1 of an edge, unless it is missing.
    pub(super) fn label<'a>(
        &mut self,
        roles: &Roles,
        field: Field<'a>,
        side: usize,
        repairs: Repairs,
    ) -> Result<Option<Cow<'a, str>>, Error> {
        let spelling = &roles.spelling;
        match spelling.presence(field) {
            Presence::Missing | Presence::MissingIfBare => {
                self.out.report.has_marker |= !field.bytes.is_empty();
                return Ok(None);
            }
            Presence::Doubtful => self.note(Note::marker_as_label(field.bytes)),
            Presence::Label => {}
        }
        if spelling.is_whole[side] && !(field.quoted && spelling.quotes_mean_text) {
            if let Some(number) = rewritten_integer(field.bytes) {
                self.out.report.has_rewritten = true;
                if number.is_rounded {
                    self.note(Note::Rounded);
                }
                return Ok(Some(number.value.to_string().into()));
            }
            if field.bytes.contains(&b'.') && numbers::plain(field.bytes).is_some() {
                self.note(Note::Fraction);
            }
        }
        repairs.label(field, |guess| self.note(Note::Label(guess))).map(Some)
    }
}
