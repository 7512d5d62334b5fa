//! From the bytes of a field to the text of a label.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::Note;
use super::fields::Field;
use crate::error::excerpt;
use crate::{Error, limits};

/// Whether a spreadsheet might run `text`, once any apostrophes before it are gone.
#[inline]
pub(crate) fn is_formula(text: &str) -> bool {
    !text.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric)
        && text
            .trim_start_matches('\'')
            .trim_start_matches(' ')
            .starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// Which repairs turn a field into its label.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repairs {
    /// Composes accents, so that text which looks the same is the same.
    pub(crate) normalise: bool,
    /// Removes the apostrophe that disarms a formula.
    pub(crate) unguard: bool,
}

impl Repairs {
    /// The label in `field`. `note` hears of guesses.
    #[inline]
    pub(crate) fn label<'a>(
        self,
        field: Field<'a>,
        mut note: impl FnMut(Note),
    ) -> Result<Cow<'a, str>, Error> {
        if field.bytes.len() > limits::LABEL_BYTES {
            let (shown, limit) = (excerpt(field.bytes), limits::LABEL_BYTES);
            return Err(Error::limit(format!("the label {shown} is longer than {limit} bytes")));
        }
        if !field.quoted && field.bytes.ends_with(b"\0") {
            return Err(Error::malformed(
                "a label ends in zero bytes, as a file that was cut short may",
            ));
        }
        let mut text = decode(field.bytes);
        if matches!(text, Cow::Owned(_)) {
            note(Note::NotUtf8);
        }
        if field.quoted {
            if text.contains('"') {
                text = text.replace("\"\"", "\"").into();
            }
            if text.contains(['\n', '\r']) {
                note(Note::LineBreak);
            }
        }
        if !text.is_ascii() {
            let pads = |c: char| c.is_whitespace() || c == '\u{feff}';
            if !field.quoted && (text.starts_with(pads) || text.ends_with(pads)) {
                text = text.trim_matches(pads).to_owned().into();
            }
            if self.normalise && !is_nfc(&text) {
                text = text.nfc().collect();
            }
        }
        if self.unguard && text.starts_with('\'') && is_formula(&text) {
            text.to_mut().remove(0);
        }
        if text.is_empty() { Err(Error::malformed("a vertex label is empty")) } else { Ok(text) }
    }
}

/// UTF-8, with each byte that is not taken as Windows-1252.
#[inline]
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text.into()
}
