//! JSON objects, and the envelopes that Debezium puts around a change.

use std::borrow::Cow;
use std::collections::BTreeMap;

use graph_labels::reading::{Message, excerpt};
use graph_labels::{Error, Setting};
use serde_json::value::RawValue;

use super::field::Scalar;

/// Values are kept as written, since ids of any size must survive.
pub type Object<'a> = BTreeMap<String, &'a RawValue>;

/// The text of a line, with the bare `NaN`s that Python writes turned into nulls.
pub fn text_of(line: &[u8]) -> Result<Cow<'_, str>, Error> {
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

/// The object that `text` is.
pub fn object(text: &str) -> Result<Object<'_>, Error> {
    serde_json::from_str(text).map_err(|error| {
        let (shown, byte) = (excerpt(text.as_bytes()), error.column());
        Error::malformed(format!(
            "expected a JSON object on one line, but {shown} goes wrong at byte {byte}"
        ))
    })
}

impl<'a> Scalar<'a> {
    /// The value under `key`, unless it is an object or a list. Spark leaves out the keys of nulls, so an
    /// absent key is one.
    pub fn under(object: &Object<'a>, key: &str) -> Option<Self> {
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
        Some(Self { text, is_text: written.starts_with('"') })
    }
}

/// The rows that a change event deletes and inserts.
pub struct Envelope<'a> {
    /// What happened to the row, as one letter.
    pub op: String,
    /// The row as it was.
    pub before: Option<Object<'a>>,
    /// The row as it is now.
    pub after: Option<Object<'a>>,
}

impl<'a> Envelope<'a> {
    /// With its schema, an event is under the key `payload`.
    pub fn of(event: &Object<'a>) -> Option<Self> {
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
