//! Integers and weights as people write them.

use graph_labels::reading::{Message, excerpt, unsigned};
use graph_labels::{Error, Setting};
use graph_stream::Weight;

use crate::limits;

/// A number in the plain notation of programs, infinity and NaN included.
#[inline]
pub fn plain(text: &[u8]) -> Option<f64> {
    short_decimal(text).or_else(|| str::from_utf8(text).ok()?.parse().ok())
}

/// Up to 15 digits, with or without a point. They and their power of ten are exact as floats, so
/// the quotient is correctly rounded.
#[inline]
fn short_decimal(text: &[u8]) -> Option<f64> {
    let (mut digits, mut scale) = (0u64, 0u64);
    for &byte in Some(text)
        .filter(|text| text.len() <= 15 && text.first().is_some_and(u8::is_ascii_digit))?
    {
        match byte {
            b'0'..=b'9' => (digits, scale) = (10 * digits + u64::from(byte - b'0'), 10 * scale),
            b'.' if scale == 0 => scale = 1,
            _ => return None,
        }
    }
    Some(digits as f64 / scale.max(1) as f64)
}

/// The same, or with the exponent that Fortran writes: `2.5D-1`.
pub fn real(text: &[u8]) -> Option<f64> {
    plain(text)
        .or_else(|| plain(str::from_utf8(text).ok()?.replacen(['D', 'd'], "e", 1).as_bytes()))
}

/// Whether `text` is a number in any notation that [`weight`] may accept.
pub(crate) fn is_number(text: &[u8]) -> bool {
    text.iter().any(u8::is_ascii_digit)
        && (plain(text).is_some() || localised(text, true).or(localised(text, false)).is_some())
}

/// Whether `text` is an integer as a spreadsheet may have rewritten it: `7.0`, `7E+00` or `1,200`.
pub fn is_disguised_integer(text: &[u8]) -> bool {
    let is_numeric = |byte: &u8| !byte.is_ascii_alphabetic() || byte.eq_ignore_ascii_case(&b'e');
    if !text.first().is_some_and(u8::is_ascii_digit) || !text.iter().all(is_numeric) {
        return false;
    }
    // Three points make an IPv4 address.
    let marks =
        String::from_utf8_lossy(text).matches(['.', ',', '+', '\u{a0}', '\u{202f}']).count();
    let is_whole = |comma| localised(text, comma).is_some_and(|value| value.fract() == 0.0);
    (1..3).contains(&marks) && (is_whole(false) || is_whole(true))
}

/// What `text` shows about the decimal mark: a comma (true), a point (false) or neither.
pub(crate) fn shows_decimal_comma(text: &[u8]) -> Option<bool> {
    match (localised(text, true), localised(text, false)) {
        (Some(_), None) => Some(true),
        (None, Some(_)) => Some(false),
        _ => None,
    }
}

/// A number with the given decimal mark, whose whole part may be grouped in thousands.
fn localised(text: &[u8], decimal_comma: bool) -> Option<f64> {
    let (decimal, thousands) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let text = str::from_utf8(text).ok().filter(|text| text.len() < 400)?;
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let mut groups = whole.split([thousands, ' ', '\'', '\u{a0}', '\u{202f}']);
    let mut digits = groups.next()?.replace('−', "-");
    let leading = digits.trim_start_matches(['-', '+']);
    let may_lead = (1..=3).contains(&leading.len()) && !leading.starts_with('0');
    for group in groups {
        if !may_lead || group.len() != 3 || unsigned(group.as_bytes()).is_none() {
            return None;
        }
        digits.push_str(group);
    }
    if text.contains(decimal) { format!("{digits}.{fraction}") } else { digits }.parse().ok()
}

/// A weight within the limits, in plain notation.
#[inline]
pub fn plain_weight(text: &[u8]) -> Option<Weight> {
    within_limits(plain(text)?, text)
}

/// The `value` of `text` as a weight, unless it is out of range or was rounded to zero.
#[inline]
pub fn within_limits(value: f64, text: &[u8]) -> Option<Weight> {
    let mantissa = || text.iter().take_while(|byte| !matches!(byte, b'e' | b'E' | b'd' | b'D'));
    let is_zero = || value == 0.0 && !mantissa().any(|byte| matches!(byte, b'1'..=b'9'));
    let in_range = (limits::LEAST_WEIGHT..=limits::GREATEST_WEIGHT).contains(&value.abs());
    Weight::new(value).filter(|_| in_range || is_zero())
}

/// A weight in a file whose decimal mark is a comma, a point or not known.
#[inline]
pub fn weight(text: &[u8], decimal_comma: Option<bool>) -> Result<Weight, Error> {
    let plain = if decimal_comma == Some(true) { None } else { plain_weight(text) };
    plain.map_or_else(|| local_weight(text, decimal_comma), Ok)
}

fn local_weight(text: &[u8], decimal_comma: Option<bool>) -> Result<Weight, Error> {
    let shown = excerpt(text);
    let comma = decimal_comma.or_else(|| shows_decimal_comma(text));
    if comma.is_none() && text.contains(&b',') && is_number(text) {
        let cause =
            Message::new(format!("the comma in the weight {shown} may mark decimals or thousands"))
                .or("for decimals", Setting::DecimalMark, "comma")
                .or("for thousands", Setting::DecimalMark, "point");
        return Err(Error::ambiguous(cause));
    }
    let fortran = || real(text).filter(|_| plain(text).is_none());
    let Some(value) = localised(text, comma.unwrap_or(false)).or_else(fortran) else {
        return Err(Error::malformed(if text.is_empty() {
            Message::new("the weight is missing")
        } else if is_number(text) {
            Message::new(format!("the weight {shown} has another decimal mark than the rest"))
                .or_any("if the rest are misread", Setting::DecimalMark, "MARK")
        } else {
            format!("the weight {shown} is not a number").into()
        }));
    };
    within_limits(value, text).ok_or_else(|| match text.iter().any(u8::is_ascii_digit) {
        true => Error::limit(format!(
            "the weight {shown} is out of range: magnitudes run from {:e} to {:e}",
            limits::LEAST_WEIGHT,
            limits::GREATEST_WEIGHT
        )),
        false => Error::malformed(format!("the weight {shown} is not a finite number")),
    })
}

/// The text of the weight in a NetworkX attribute dictionary such as `{'weight': 2.5}`.
pub fn attribute_weight(field: &[u8]) -> Option<&[u8]> {
    const KEY: &[u8] = b"'weight':";
    let entries = field.strip_prefix(b"{")?;
    let value = &entries[memchr::memmem::find(entries, KEY)? + KEY.len()..];
    let value = value.split(|byte| b",})".contains(byte)).next()?;
    // NumPy scalars print as `np.float64(2.5)`.
    Some(value.rsplit(|&byte| byte == b'(').next()?.trim_ascii())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_short_decimal_is_the_float_that_the_standard_library_reads() {
        fn property(digits: u64, length: u8, points: Vec<u8>) {
            let mut text = format!("{digits:020}")[usize::from(length % 20)..].to_owned();
            points
                .iter()
                .take(points.len() % 3)
                .for_each(|&at| text.insert(usize::from(at) % (text.len() + 1), '.'));
            assert_eq!(super::plain(text.as_bytes()), text.parse().ok(), "{text}");
        }
        testkit::check(20_000, 100, property as fn(_, _, _));
    }
}
