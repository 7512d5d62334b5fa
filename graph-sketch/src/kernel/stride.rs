//! Cells without the high bytes of their counts.

use super::cell::Cell;
use super::vector::InstructionSet;

/// The bits of a count that lie in the first `stride` bytes of its cell.
#[inline(always)]
fn kept(stride: usize) -> u32 {
    u32::MAX >> (8 * (size_of::<Cell>() - stride))
}

/// Checks what the loops assume: a whole cell's bytes follow the start of the last.
#[inline(always)]
fn assert_room(cells: usize, stride: usize, bytes: usize) {
    assert!((13..=size_of::<Cell>()).contains(&stride));
    assert!(cells * stride + (size_of::<Cell>() - stride) <= bytes);
}

/// Reads each of `cells` from `stride` bytes.
#[inline(always)]
pub(super) fn unpack(
    backend: impl InstructionSet,
    bytes: &[u8],
    stride: usize,
    cells: &mut [Cell],
) {
    assert_room(cells.len(), stride, bytes.len());
    let (mask, mut next) = (Cell([u32::MAX, u32::MAX, u32::MAX, kept(stride)]), bytes.as_ptr());
    for cell in cells {
        // SAFETY: `assert_room` has checked that sixteen bytes follow.
        *cell = backend.masked(Cell::from_bytes(unsafe { &*next.cast() }), mask);
        next = next.wrapping_add(stride);
    }
}

/// Writes each of `cells` as `stride` bytes, and says whether those left out were all zero.
#[inline(always)]
pub(super) fn pack(cells: &[Cell], stride: usize, bytes: &mut [u8]) -> bool {
    assert_room(cells.len(), stride, bytes.len());
    let (mut used, mut next) = (0, bytes.as_mut_ptr());
    for cell in cells {
        // SAFETY: `assert_room` has checked that sixteen bytes follow.
        unsafe { next.cast::<[u8; 16]>().write(cell.to_bytes()) };
        (used, next) = (used | cell.0[3], next.wrapping_add(stride));
    }
    used & !kept(stride) == 0
}
