//! GraphZeppelin's binary stream: little-endian `u32` vertices and `u64` updates, then for each
//! update a byte (0 inserts, 1 deletes) and two `u32` ends.

use graph_labels::{Error, Position};

/// The length of the two counts.
pub const HEADER_BYTES: usize = 12;
/// The length of an update.
pub const RECORD_BYTES: usize = 9;

/// The declared vertices and updates.
pub(crate) fn header(head: &[u8]) -> Option<(u32, u64)> {
    let (vertices, rest) = head.split_first_chunk()?;
    Some((u32::from_le_bytes(*vertices), u64::from_le_bytes(*rest.first_chunk()?)))
}

/// The kind and the two ends of an update.
#[inline]
pub fn record(&[kind, a, b, c, d, e, f, g, h]: &[u8; RECORD_BYTES]) -> (u8, u32, u32) {
    (kind, u32::from_le_bytes([a, b, c, d]), u32::from_le_bytes([e, f, g, h]))
}

/// Whether `head` starts with a believable count of updates, or with what is left of one.
pub fn has_likely_header(head: &[u8]) -> bool {
    match header(head) {
        Some((_, updates)) => updates < 1 << 40,
        None => head.windows(2).any(|pair| pair == [0, 0]),
    }
}

/// Whether `head` is a likely header followed by nothing but valid records.
pub fn starts_soundly(head: &[u8]) -> bool {
    let Some((vertices, _)) = header(head) else { return false };
    let mut records = head[HEADER_BYTES..].as_chunks().0.iter().map(record);
    has_likely_header(head) && records.all(|(kind, u, v)| kind <= 1 && u.max(v) < vertices)
}

/// Compares the whole records and the odd bytes that a file has with what it declares.
pub fn check_length(declared: u64, records: u64, odd_bytes: u64) -> Result<(), Error> {
    let (cause, record) = if records < declared {
        (format!("the file is cut short: it declares {declared} updates"), records)
    } else if records > declared || odd_bytes > 0 {
        (format!("the file goes on after the {declared} updates that it declares"), declared)
    } else {
        return Ok(());
    };
    Err(Error::malformed(cause).at(Position::Record(record + 1)))
}
