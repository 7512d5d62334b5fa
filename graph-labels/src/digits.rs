//! Integers in decimal digits.

/// Decimal digits and nothing else.
#[inline]
pub fn unsigned(text: &[u8]) -> Option<u64> {
    let add_digit = |sum: u64, byte: &u8| {
        let digit = Some(byte.wrapping_sub(b'0')).filter(|&digit| digit < 10)?;
        sum.checked_mul(10)?.checked_add(digit.into())
    };
    text.iter().try_fold(0, add_digit).filter(|_| !text.is_empty())
}

/// An integer below 2^32, written the one way that it prints.
#[inline]
pub fn canonical_u32(text: &[u8]) -> Option<u32> {
    if let [b'0', _, ..] = text { None } else { unsigned(text)?.try_into().ok() }
}

/// An integer below 2^64, written the one way that it prints.
#[inline]
pub(crate) fn canonical_u64(text: &[u8]) -> Option<u64> {
    // The value of the first `count` of eight digits.
    let leading = |digits: &[u8; 8], count: usize| {
        let values = (u64::from_le_bytes(*digits) ^ (0x30 * EACH_BYTE)) << (64 - 8 * count);
        (non_digits(values) == 0).then(|| join_digits(values))
    };
    let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) else {
        return canonical_u32(text).map(u64::from);
    };
    let upper = match text.len() {
        _ if text[0] == b'0' => return None,
        8 => 0,
        length @ ..=16 => leading(first, length - 8)?,
        length @ ..=20 => {
            leading(first, length - 16)? * 100_000_000
                + leading(text[..length - 8].last_chunk()?, 8)?
        }
        _ => return None,
    };
    upper.checked_mul(100_000_000)?.checked_add(leading(last, 8)?)
}

/// One in each byte of a word.
pub const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

/// The top bit of the first of eight `values` that is above 9, and perhaps of later ones.
#[inline(always)]
pub fn non_digits(values: u64) -> u64 {
    (values.wrapping_add(0x76 * EACH_BYTE) | values) & (0x80 * EACH_BYTE)
}

/// The number with these eight digits, the first in the lowest byte. Three multiplications join
/// them in twos, fours and eights.
#[inline(always)]
pub fn join_digits(digits: u64) -> u64 {
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Whether `text` is an integer of any size, written the one way that it prints.
#[inline]
pub fn is_canonical_integer(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    text == b"0"
        || matches!(digits, [b'1'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit))
}
