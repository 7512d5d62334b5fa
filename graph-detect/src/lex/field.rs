//! One value of a row, of whatever format.

use crate::Value;
use std::borrow::Cow;

/// A field of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field<'a> {
    /// Without the outer quotes; inner ones are still doubled.
    pub bytes: &'a [u8],
    /// Whether it is in quotes, or has the type of text.
    pub quoted: bool,
}

impl<'a> Field<'a> {
    /// A field without quotes.
    #[inline]
    pub fn bare(bytes: &'a [u8]) -> Self {
        Self { bytes, quoted: false }
    }
}

/// A typed value or one of JSON, as a text file would have it. A null is empty.
#[derive(Debug)]
pub struct Scalar<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) is_text: bool,
}

impl<'a> Scalar<'a> {
    /// Spells `value`.
    pub fn of(value: Value<'a>) -> Self {
        let text = match value {
            Value::Null => "".into(),
            Value::Signed(number) => number.to_string().into(),
            Value::Unsigned(number) => number.to_string().into(),
            Value::Number(number) if number.is_nan() => "".into(),
            Value::Number(number) => format!("{number:?}").into(),
            Value::Time(seconds) => format!("{seconds}").into(),
            Value::Flag(flag) => if flag { "true" } else { "false" }.into(),
            Value::Text(text) => text.into(),
        };
        Self { text, is_text: matches!(value, Value::Text(_)) }
    }

    /// It as a field, which is quoted if it is text.
    #[inline]
    pub fn field(&self) -> Field<'_> {
        Field { bytes: self.text.as_bytes(), quoted: self.is_text }
    }

    pub(crate) fn into_owned(self) -> Scalar<'static> {
        Scalar { text: self.text.into_owned().into(), ..self }
    }
}
