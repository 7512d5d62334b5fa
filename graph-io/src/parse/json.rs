//! JSON Lines: an object for each edge, or one of Debezium's envelopes for each change.

use graph_detect::layout::JsonLayout;
use graph_detect::lex::field::{Field, Scalar};
use graph_detect::lex::json::{Envelope, Object, object, text_of};
use graph_detect::lex::lines::Lines;
use graph_detect::lex::text::Repairs;

use super::Parser;
use crate::Error;

impl Parser<'_> {
    pub(super) fn json(&mut self, layout: &JsonLayout, text: &[u8]) -> Result<(), Error> {
        for line in Lines::new(text) {
            (self.line, self.out.report.lines) = (line.number, line.number);
            // A tombstone follows each of Debezium's deletions.
            if line.is_blank() || layout.is_enveloped && line.text.trim_ascii() == b"null" {
                continue;
            }
            let text = text_of(line.text)?;
            let object = object(&text)?;
            if layout.is_enveloped {
                self.event(layout, &object)?;
                continue;
            }
            let is_op = |key: &&String| matches!(key.as_str(), "op" | "operation" | "opcode");
            if layout.roles.op.is_none()
                && object.keys().filter(is_op).any(|key| !layout.keys.contains(key))
            {
                return Err(Error::ambiguous(
                    "this object has an op, but the first ones have none; give every object one",
                ));
            }
            self.object(layout, &object, None)?;
        }
        Ok(())
    }

    fn event(&mut self, layout: &JsonLayout, event: &Object<'_>) -> Result<(), Error> {
        if event.get("payload").is_some_and(|payload| payload.get() == "null") {
            return Ok(());
        }
        let Envelope { op, before, after } = Envelope::of(event)
            .ok_or_else(|| Error::malformed("expected a change event with op, before and after"))?;
        let (deletes, inserts) = match op.as_str() {
            "c" | "r" => (false, true),
            "u" => (true, true),
            "d" => (true, false),
            "m" => (false, false),
            "t" => {
                return Err(Error::malformed(
                    "the table is truncated here; read only what follows",
                ));
            }
            _ => {
                return Err(Error::malformed(format!(
                    "expected c, r, u or d as the op, found `{op}`"
                )));
            }
        };
        if deletes {
            let has = |row: &Object<'_>, end: usize| {
                row.get(&layout.keys[end]).is_some_and(|it| it.get() != "null")
            };
            let before = before.filter(|row| layout.roles.ends.iter().any(|&end| has(row, end)));
            let cause = "the event does not say which edge the row was; give the table REPLICA IDENTITY FULL";
            self.object(layout, &before.ok_or_else(|| Error::malformed(cause))?, Some(-1))?;
        }
        if inserts {
            let after =
                after.ok_or_else(|| Error::malformed("the event has no row under `after`"))?;
            self.object(layout, &after, Some(1))?;
        }
        Ok(())
    }

    /// Reads a row, which says itself whether it deletes unless `delta` does.
    fn object(
        &mut self,
        layout: &JsonLayout,
        object: &Object<'_>,
        delta: Option<i32>,
    ) -> Result<(), Error> {
        let (roles, keys) = (&layout.roles, &layout.keys);
        let refuse = |column: usize| {
            Error::malformed(format!(
                "expected a string or a number under the key `{}`",
                keys[column]
            ))
        };
        if !roles.ends.iter().any(|&end| object.contains_key(&keys[end])) {
            return Err(refuse(roles.ends[0]));
        }
        let mut values = Vec::with_capacity(4);
        for column in roles.columns() {
            match Scalar::under(object, &keys[column]) {
                None if roles.idle_op.as_ref().is_none_or(|idle| idle.column != column) => {
                    return Err(refuse(column));
                }
                value => values.extend(value.map(|value| (column, value))),
            }
        }
        let cell = |column| {
            values.iter().find(|it| it.0 == column).map_or(Field::bare(b""), |it| it.1.field())
        };
        let Some(delta) = delta.map_or_else(|| self.op(roles, cell), |delta| Ok(Some(delta)))?
        else {
            return Ok(());
        };
        self.record(roles, cell, delta, Repairs::of_values(&self.context.options.content))
    }
}
