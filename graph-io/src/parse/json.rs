//! JSON Lines: an object for each edge, or one of Debezium's envelopes for each change.

use std::borrow::Cow;
use std::collections::BTreeMap;

use graph_labels::reading::{Message, excerpt};
use serde_json::value::RawValue;

use super::Parser;
use super::fields::Field;
use super::lines::Lines;
use super::text::Repairs;
use crate::plan::JsonLayout;
use crate::{Error, Setting};

/// Values are kept as written, since ids of any size must survive.
pub(crate) type Object<'a> = BTreeMap<String, &'a RawValue>;

/// The text of a line, with the bare `NaN`s that Python writes turned into nulls.
pub(crate) fn text_of(line: &[u8]) -> Result<Cow<'_, str>, Error> {
    let text = str::from_utf8(line).map_err(|_| {
        Error::malformed(Message::new("the line is not UTF-8").or_any(
            "for its encoding",
            Setting::Encoding,
            "NAME",
        ))
    })?;
    let mut repaired = Cow::Borrowed(text);
    while repaired.contains("NaN")
        && let Err(error) = serde_json::from_str::<&RawValue>(&repaired)
        && let at = error.column().saturating_sub(1)
        && repaired.get(at..at + 3) == Some("NaN")
    {
        repaired.to_mut().replace_range(at..at + 3, "null");
    }
    Ok(repaired)
}

pub(crate) fn object(text: &str) -> Result<Object<'_>, Error> {
    serde_json::from_str(text).map_err(|error| {
        let (shown, byte) = (excerpt(text.as_bytes()), error.column());
        Error::malformed(format!(
            "expected a JSON object on one line, but {shown} goes wrong at byte {byte}"
        ))
    })
}

/// A string, number or truth value as text, which is empty for null.
pub(crate) struct Scalar<'a> {
    text: Cow<'a, str>,
    is_string: bool,
}

impl<'a> Scalar<'a> {
    /// Spark leaves out the keys of nulls, so an absent key is one.
    pub(crate) fn under(object: &Object<'a>, key: &str) -> Option<Self> {
        let written = object.get(key).map_or("null", |value| value.get());
        let text = match written.as_bytes() {
            [b'"', inside @ .., b'"'] if !inside.contains(&b'\\') => {
                written[1..=inside.len()].into()
            }
            [b'"', ..] => Cow::Owned(serde_json::from_str(written).ok()?),
            [b'{' | b'[', ..] => return None,
            b"null" => "".into(),
            _ => written.into(),
        };
        Some(Self { text, is_string: written.starts_with('"') })
    }

    pub(crate) fn field(&self) -> Field<'_> {
        Field { bytes: self.text.as_bytes(), quoted: self.is_string }
    }
}

/// The rows that a change event deletes and inserts.
pub(crate) struct Envelope<'a> {
    op: String,
    pub(crate) before: Option<Object<'a>>,
    pub(crate) after: Option<Object<'a>>,
}

impl<'a> Envelope<'a> {
    /// With its schema, an event is under the key `payload`.
    pub(crate) fn of(event: &Object<'a>) -> Option<Self> {
        if let Some(payload) = event.get("payload") {
            return Self::of(&object(payload.get()).ok()?);
        }
        let row = |key: &str| object(event.get(key)?.get()).ok();
        let op = Scalar::under(event, "op").filter(|op| op.text.len() == 1)?.text.into_owned();
        let (before, after) = (row("before"), row("after"));
        (before.is_some() || after.is_some() || row("source").is_some()).then_some(Self {
            op,
            before,
            after,
        })
    }
}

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
        self.record(roles, cell, delta, Repairs { is_csv: false, ..self.repairs(false) })
    }
}
