//! JSON Lines: an object for each edge.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::fields::Field;
use super::lines::Lines;
use super::ops::OpCode;
use super::text::Repairs;
use super::{Parser, numbers};
use crate::Error;
use crate::error::excerpt;
use crate::plan::JsonLayout;

/// Values are kept as written, since ids of any size must survive.
pub(crate) type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(crate) fn object(line: &[u8]) -> Result<Object<'_>, Error> {
    let text = str::from_utf8(line).map_err(|_| {
        Error::malformed("the line is not UTF-8; name its encoding with --encoding")
    })?;
    serde_json::from_str(text).map_err(|error| {
        let (shown, byte) = (excerpt(line), error.column());
        Error::malformed(format!(
            "expected a JSON object on one line, but {shown} goes wrong at byte {byte}"
        ))
    })
}

/// The string or number under `key`.
pub(crate) fn scalar<'a>(object: &Object<'a>, key: &str) -> Result<Cow<'a, str>, Error> {
    let refuse =
        || Error::malformed(format!("expected a string or a number under the key `{key}`"));
    let written = object.get(key).ok_or_else(refuse)?.get();
    match written.as_bytes() {
        [b'"', ..] => serde_json::from_str::<String>(written).map(Cow::Owned).map_err(|_| refuse()),
        [b'-' | b'0'..=b'9', ..] => Ok(written.into()),
        _ => Err(refuse()),
    }
}

impl Parser<'_> {
    pub(super) fn json(&mut self, layout: &JsonLayout, text: &[u8]) -> Result<(), Error> {
        let repairs = Repairs { normalise: !self.context.options.exact_labels, unguard: false };
        for line in Lines::new(text) {
            (self.line, self.out.report.lines) = (line.number, line.number);
            if line.is_blank() {
                continue;
            }
            let object = object(line.text)?;
            let delta = match &layout.op {
                Some(key) => OpCode::Words.delta(scalar(&object, key)?.trim().as_bytes())?,
                None if ["op", "operation", "opcode"]
                    .iter()
                    .any(|&key| object.contains_key(key)) =>
                {
                    return Err(Error::ambiguous(
                        "this object has an op, but the first ones have none; give every object one",
                    ));
                }
                None => 1,
            };
            if let Some(Ok(text)) = layout.checked_weight.as_ref().map(|key| scalar(&object, key)) {
                numbers::refuse_nan(text.as_bytes())?;
            }
            let weight = match &layout.weight {
                Some(key) => Some(numbers::weight(scalar(&object, key)?.as_bytes(), Some(false))?),
                None => None,
            };
            let mut end = |side: usize| {
                // As a quoted field, the label keeps the spaces around it.
                let text = scalar(&object, &layout.ends[side])?.replace('"', "\"\"");
                self.end(Field { bytes: text.as_bytes(), quoted: true }, side, repairs)
            };
            let ends = [end(0)?, end(1)?];
            self.push(ends, delta, weight)?;
        }
        Ok(())
    }
}
