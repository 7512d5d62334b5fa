//! Editing a bitmap of neighbours where it stands.

use super::editor::{Edited, Editor, Limits, MOST_REMOVALS, table_bytes};
use crate::incidence::draft::Draft;
use crate::incidence::listed::{BITMAP, COUNT_BYTES, Listed, width_of};
use crate::kernel::{Changes, HalfEdge, Routines};

/// The bytes before a bitmap's bits: its tag and its first id.
pub(super) const BITMAP_HEADER: usize = 5;

impl Editor {
    /// Writes the tag and the bits of `old` with `changes` applied, and leaves its table in hand.
    pub(super) fn edit_bitmap(
        &mut self,
        old: Listed<'_>,
        (old_first, old_bits): (u32, &[u8]),
        changes: Changes<'_>,
        (limits, kernel): (Limits, Routines),
        out: &mut Draft,
    ) -> Edited {
        if changes.counted.len() > MOST_REMOVALS {
            return Edited::Doubtful;
        }
        let old_last = old_first + (8 * old_bits.len() - 1) as u32;
        let (low, high) = kernel.vectorised(
            #[inline(always)]
            || {
                let widen = |(low, high): (u32, u32), &id: &u32| (low.min(id), high.max(id));
                changes.inserted().iter().fold((old_first, old_last), widen)
            },
        );
        let (mut first, mut length) = window_of(low, high);
        // Far neighbours are cheaper in the table.
        if length > limits.bitmap.min(old_bits.len() + COUNT_BYTES * changes.insertions) {
            (first, length) = (old_first, old_bits.len());
        }
        let bits = start_bitmap(first, length, out);
        bits[(old_first - first) as usize / 8..][..old_bits.len()].copy_from_slice(old_bits);
        // Turns a bit to `on`, unless it is so already or there is none.
        let mut turn = |neighbour: u32, on: bool| {
            let place = neighbour.wrapping_sub(first) as usize;
            let byte =
                bits.get_mut(place / 8).filter(|byte| (**byte >> (place % 8) & 1 == 1) != on);
            byte.map(|byte| *byte ^= 1 << (place % 8)).is_some()
        };
        let is_over = |counted: &[HalfEdge]| {
            BITMAP_HEADER + length + table_bytes(counted.len()) > limits.bitmap
        };
        for &neighbour in changes.inserted() {
            if !self.recount(neighbour, 1) && !turn(neighbour, true) {
                self.count(HalfEdge { neighbour, delta: 1 }, |neighbour| turn(neighbour, false));
                if is_over(&self.counted) {
                    return Edited::Doubtful;
                }
            }
        }
        for deleted in changes.deleted().chunks(MOST_REMOVALS) {
            let changes = Changes { units: deleted, ..Changes::default() };
            self.remove_all(changes, |neighbour| turn(neighbour, false));
            if is_over(&self.counted) {
                return Edited::Doubtful;
            }
        }
        let counted = Changes { counted: changes.counted, ..Changes::default() };
        self.remove_all(counted, |neighbour| turn(neighbour, false));
        let has_thinned = changes.may_remove() && {
            let ones: usize = kernel.vectorised(
                #[inline(always)]
                || bits.iter().map(|byte| byte.count_ones()).sum::<u32>() as usize,
            );
            let last = first + (8 * length - 1) as u32;
            ones * width_of(first ^ old.owner | last ^ old.owner) < length - length / 4
        };
        let has_more_counts = (self.counted.len() | 7).ilog2() > (old.counted().len() | 7).ilog2();
        match has_thinned || has_more_counts || is_over(&self.counted) {
            true => Edited::Doubtful,
            false => Edited::Done,
        }
    }
}

/// The first id and the bytes of the bits of a bitmap from `low` to `high`.
pub(super) fn window_of(low: u32, high: u32) -> (u32, usize) {
    (low / 8 * 8, (high / 8 - low / 8) as usize + 1)
}

/// Writes an empty bitmap, and returns its bits.
pub(super) fn start_bitmap(first: u32, length: usize, out: &mut Draft) -> &mut [u8] {
    out.extend(&[BITMAP]);
    out.extend(&first.to_le_bytes());
    let bits = &mut out.grow(length)[..length];
    bits.fill(0);
    bits
}
