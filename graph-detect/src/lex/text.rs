//! From the bytes of a field to the text of a label.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use graph_labels::Error;
use graph_labels::limits::LABEL_BYTES;
use graph_labels::reading::{excerpt, folded};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::field::Field;
use crate::Options;

/// Whether a spreadsheet might run `text`, once any apostrophes before it are gone.
#[inline]
pub fn is_formula(text: &str) -> bool {
    !text.as_bytes().first().is_some_and(u8::is_ascii_alphanumeric)
        && text
            .trim_start_matches('\'')
            .trim_start_matches(' ')
            .starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// What was taken for granted in a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    /// Its bytes that are not UTF-8 are Windows-1252.
    NotUtf8,
    /// Its line break belongs to it, and no quote is astray.
    LineBreak,
}

/// Which repairs turn a field into its label.
#[derive(Clone, Copy, Debug)]
pub struct Repairs {
    /// Composes accents, so that text which looks the same is the same.
    normalise: bool,
    /// Removes the apostrophe that disarms a formula.
    unguard: bool,
    fold: bool,
    /// Whether the rules of CSV apply within quotes. Otherwise those only mark text.
    is_csv: bool,
}

impl Repairs {
    /// The repairs for a field of text, which a spreadsheet may have written or not.
    #[inline]
    pub fn new(options: &Options, is_spreadsheet: bool) -> Self {
        let normalise = !options.exact_labels;
        Self {
            normalise,
            unguard: normalise && is_spreadsheet,
            fold: options.folds_labels,
            is_csv: true,
        }
    }

    /// The repairs for a value whose quotes only mark it as text.
    #[inline]
    pub fn of_values(options: &Options) -> Self {
        Self { is_csv: false, ..Self::new(options, false) }
    }

    /// The label in `field`. `note` hears of guesses.
    #[inline]
    pub fn label<'a>(
        self,
        field: Field<'a>,
        mut note: impl FnMut(Guess),
    ) -> Result<Cow<'a, str>, Error> {
        if field.bytes.len() > LABEL_BYTES {
            let (shown, limit) = (excerpt(field.bytes), LABEL_BYTES);
            return Err(Error::limit(format!("the label {shown} is longer than {limit} bytes")));
        }
        if !field.quoted && field.bytes.ends_with(b"\0\0") {
            return Err(Error::malformed(
                "a label ends in zero bytes, as a file that was cut short may",
            ));
        }
        if !field.quoted && field.bytes.contains(&0) {
            return Err(changed_encoding());
        }
        let mut text = decode(field.bytes);
        if matches!(text, Cow::Owned(_)) {
            note(Guess::NotUtf8);
        }
        if field.quoted && self.is_csv {
            if text.contains('"') {
                text = text.replace("\"\"", "\"").into();
            }
            if text.contains(['\n', '\r']) {
                note(Guess::LineBreak);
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
        if let Some(folded) = self.fold.then(|| folded(&text)).flatten() {
            text = folded.into();
        }
        if text.is_empty() { Err(Error::malformed("a vertex label is empty")) } else { Ok(text) }
    }
}

/// Windows PowerShell appends UTF-16 to a file of any encoding.
pub fn changed_encoding() -> Error {
    Error::malformed(
        "the row holds zero bytes, as it would if the encoding changed to UTF-16 here; save all of \
         the file in one encoding",
    )
}

/// UTF-8, with each byte that is not taken as Windows-1252.
#[inline]
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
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
