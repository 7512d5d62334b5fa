//! Looking through packed entries of one to four bytes.

use super::vector::InstructionSet;

/// The bytes that are compared at once, and so how many must follow the entries.
pub(crate) const FIND_SLACK: usize = 64;

/// The bytes of a window that hold whole entries of any width.
const STEP: usize = 60;

/// Where the first entry equal to the low `width` bytes of `wanted` starts. `padded` is the
/// entries and then [`FIND_SLACK`] bytes of anything.
#[inline(always)]
pub(super) fn find(
    backend: impl InstructionSet,
    padded: &[u8],
    width: usize,
    wanted: u32,
) -> Option<usize> {
    match width {
        1 => find_of::<1>(backend, padded, wanted),
        2 => find_of::<2>(backend, padded, wanted),
        3 => find_of::<3>(backend, padded, wanted),
        _ => find_of::<4>(backend, padded, wanted),
    }
}

#[inline(always)]
fn find_of<const WIDTH: usize>(
    backend: impl InstructionSet,
    padded: &[u8],
    wanted: u32,
) -> Option<usize> {
    let (length, mut start) = (padded.len() - FIND_SLACK, 0);
    // A bit for each byte of a step at which an entry starts.
    let starts: u64 = ((1 << STEP) - 1) / ((1 << WIDTH) - 1);
    while start < length {
        let (window, mut hits) = (padded[start..].first_chunk()?, starts);
        for place in 0..WIDTH {
            hits &= backend.equal_bytes(window, (wanted >> (8 * place)) as u8) >> place;
        }
        if hits != 0 {
            return Some(start + hits.trailing_zeros() as usize).filter(|&at| at < length);
        }
        start += STEP;
    }
    None
}
