//! Looking through packed entries of one to four bytes.

use super::vector::InstructionSet;

/// The bytes that are compared at once, and so how many must follow the entries.
pub(crate) const FIND_SLACK: usize = 64;

/// The bytes of a window that hold whole entries of any width.
const STEP: usize = 60;

/// For each width, a bit for each byte of a step at which an entry starts.
const STARTS: [u64; 5] = {
    let (mut starts, mut width) = ([0; 5], 1);
    while width <= 4 {
        starts[width] = ((1 << STEP) - 1) / ((1 << width) - 1);
        width += 1;
    }
    starts
};

/// Where the first entry equal to the low `width` bytes of `wanted` starts. `padded` is the
/// entries and then [`FIND_SLACK`] bytes of anything.
#[inline(always)]
pub(super) fn find(
    backend: impl InstructionSet,
    padded: &[u8],
    width: usize,
    wanted: u32,
) -> Option<usize> {
    let (length, mut start) = (padded.len() - FIND_SLACK, 0);
    // Past the width, the last byte is compared again, which is cheaper than a loop.
    let places = [0, 1, 2, 3].map(|place: usize| place.min(width - 1));
    while start < length {
        let window = padded[start..].first_chunk()?;
        let mut hits = STARTS[width];
        for place in places {
            hits &= backend.equal_bytes(window, (wanted >> (8 * place)) as u8) >> place;
        }
        if hits != 0 {
            return Some(start + hits.trailing_zeros() as usize).filter(|&at| at < length);
        }
        start += STEP;
    }
    None
}
