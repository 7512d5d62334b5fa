//! Fields that are not the labels they seem: marks for a missing value, and rewritten integers.

use graph_labels::reading::unsigned;

use super::field::Field;

/// What tools write for no value. An empty field is always one.
pub const MARKERS: [&str; 11] =
    ["NA", "NULL", "\\N", "nan", "None", "#N/A", "null", "NaN", "N/A", "<NA>", "(null)"];

/// Whether `field` is empty or one of the [`MARKERS`].
#[inline]
pub fn is_usual_marker(field: &[u8]) -> bool {
    field.is_empty() || field.len() < 7 && MARKERS.iter().any(|marker| marker.as_bytes() == field)
}

/// What a field is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// A label.
    Label,
    /// Read as a label, although it may mean that there is none.
    Doubtful,
    /// A mark for no value.
    Missing,
    /// A marker's meaning where it is a label in quotes.
    MissingIfBare,
}

/// How the ends of one file are written.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    markers: Vec<(Box<[u8]>, Presence)>,
    /// A bit for the length of each marker, with the last for all long ones.
    lengths: u64,
    /// Whether the writer quotes text and nothing else, so that a quoted field is what it says.
    pub quotes_mean_text: bool,
    /// Whether each end's column holds whole numbers.
    pub is_whole: [bool; 2],
}

#[inline(always)]
fn length_bit(field: &[u8]) -> u64 {
    1 << field.len().min(63)
}

impl Spelling {
    pub(crate) fn add_marker(&mut self, marker: &str, presence: Presence) {
        self.lengths |= length_bit(marker.as_bytes());
        self.markers.push((marker.as_bytes().into(), presence));
    }

    /// Whether a marker looks like a number, which the paths for plain numbers would not notice.
    pub fn has_numeric_marker(&self) -> bool {
        self.markers
            .iter()
            .any(|(marker, _)| super::numbers::plain(marker).is_some_and(f64::is_finite))
    }

    /// What `field` is in this file.
    #[inline(always)]
    pub fn presence(&self, field: Field<'_>) -> Presence {
        if field.bytes.is_empty() {
            return Presence::Missing;
        }
        if self.lengths & length_bit(field.bytes) == 0 {
            return Presence::Label;
        }
        let is_it = |marker: &[u8]| marker[0] == field.bytes[0] && marker == field.bytes;
        match self.markers.iter().find(|(marker, _)| is_it(marker)) {
            None => Presence::Label,
            Some((_, Presence::MissingIfBare)) if field.quoted => Presence::Label,
            Some(_) if field.quoted && self.quotes_mean_text => Presence::Doubtful,
            Some(&(_, presence)) => presence,
        }
    }
}

/// An integer that was written as a floating-point number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rewritten {
    /// The integer.
    pub value: i128,
    /// Whether the writer may have dropped digits, and so made one id of several.
    pub is_rounded: bool,
}

/// Reads `7.0` or `1e+05` exactly. `1e5` is left alone, as it may be hexadecimal.
pub fn rewritten_integer(text: &[u8]) -> Option<Rewritten> {
    let magnitude = text.strip_prefix(b"-").unwrap_or(text);
    let digits_of = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (whole, rest) = magnitude.split_at(digits_of(magnitude));
    let (fraction, rest) = match rest {
        [b'.', rest @ ..] if digits_of(rest) > 0 => rest.split_at(digits_of(rest)),
        _ => (&[][..], rest),
    };
    let exponent = match rest {
        [] if !fraction.is_empty() => 0,
        [b'e' | b'E', b'+', exponent @ ..] => unsigned(exponent)?,
        [b'e' | b'E', exponent @ ..] if !fraction.is_empty() => unsigned(exponent)?,
        _ => return None,
    };
    if matches!(whole, [] | [b'0', _, ..]) || exponent.saturating_add(whole.len() as u64) > 20 {
        return None;
    }
    let (used, beyond) = fraction.split_at(fraction.len().min(exponent as usize));
    let digits = whole.iter().chain(used).fold(0, |sum, digit| 10 * sum + i128::from(digit - b'0'));
    let value = digits * 10i128.pow(exponent as u32 - used.len() as u32);
    let is_rounded = value > 1 << 53 || used.len() >= 4 && used.len() < exponent as usize;
    let value = if magnitude.len() < text.len() { -value } else { value };
    beyond.iter().all(|&digit| digit == b'0').then_some(Rewritten { value, is_rounded })
}
