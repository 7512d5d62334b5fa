//! Editing a list of neighbours where it stands.

use super::bitmap::{BITMAP_HEADER, window_of};
use super::editor::{Edited, Editor, Limits, MOST_REMOVALS, MOST_SEARCHED, table_bytes};
use crate::incidence::draft::Draft;
use crate::incidence::listed::{COUNT_BYTES, Listed, first_entry, width_of};
use crate::kernel::{Changes, Routines};

/// A shorter list has too little to gain from another form.
const RETHOUGHT_FROM: usize = 64;

impl Editor {
    /// Writes the tag and the entries of `old` with `changes` applied, and leaves its table in hand.
    #[inline(always)]
    pub(super) fn edit_list(
        &mut self,
        old: Listed<'_>,
        (mut width, entries): (usize, &[u8]),
        changes: Changes<'_>,
        (limits, kernel): (Limits, Routines),
        out: &mut Draft,
    ) -> Edited {
        let (owner, start) = (old.owner, out.len() + 1);
        let (mut uncounted, mut inserted) = (Vec::new(), changes.inserted());
        if !self.counted.is_empty() {
            uncounted.extend(inserted.iter().filter(|&&neighbour| !self.recount(neighbour, 1)));
            inserted = &uncounted;
        }
        let room = out.grow(1 + entries.len());
        room[0] = width as u8;
        room[1..=entries.len()].copy_from_slice(entries);
        let needed = width_of(append(inserted, owner, width, out));
        if needed > width {
            width = needed;
            out.truncate(start - 1);
            out.extend(&[width as u8]);
            append(&Vec::from_iter(old.singles()), owner, width, out);
            append(inserted, owner, width, out);
        }
        let (length, removals) = (out.len() - start, changes.deleted().len());
        let expected = length.saturating_sub(width * removals);
        let is_over = expected > 0 && 1 + expected + table_bytes(self.counted.len()) > limits.list;
        if is_over || expected >= RETHOUGHT_FROM && size_step(expected) > size_step(entries.len()) {
            let room = if is_over { limits.bitmap } else { limits.bitmap.min(expected) };
            let has_doubled = expected.ilog2() > (entries.len() | 1).ilog2();
            if fits_bitmap(&out[start..], width, owner, room)
                || (is_over || has_doubled)
                    && seems_repetitive(out.padded(start), length, width, kernel)
            {
                return Edited::Doubtful;
            }
            if is_over && changes.counted.is_empty() {
                return Edited::TooLarge;
            }
        }
        if changes.may_remove() {
            let removals = removals + changes.counted.len();
            if removals > MOST_REMOVALS || removals * length > MOST_SEARCHED {
                return Edited::Doubtful;
            }
            self.remove_all(changes, |gone| remove(gone ^ owner, width, kernel, start, out));
        }
        let bytes = out.len() - start + table_bytes(self.counted.len());
        if bytes == 0 || bytes < limits.list { Edited::Done } else { Edited::Doubtful }
    }
}

/// The usual edit, without the overhead of the others: the record `old` is a list with no table,
/// and it stays one that is not worth rethinking. Says whether that was so.
#[inline(always)]
pub(in crate::incidence) fn update_plainly(
    owner: u32,
    old: &[u8],
    changes: Changes<'_>,
    (limits, kernel): (Limits, Routines),
    out: &mut Draft,
) -> bool {
    let (Some(&tag @ 1..=4), []) = (old.first(), changes.counted) else { return false };
    let (width, start) = (usize::from(tag), out.len());
    let grown = old.len() + width * changes.insertions;
    let floor = |bytes: usize| size_step(bytes.max(RETHOUGHT_FROM) - 1);
    if (grown > limits.list)
        | (floor(grown) > floor(old.len()))
        | (changes.units.len() > MOST_REMOVALS)
    {
        return false;
    }
    out.extend(old);
    let mut is_done = width_of(append(changes.inserted(), owner, width, out)) <= width;
    for &gone in changes.deleted() {
        is_done = is_done && remove(gone ^ owner, width, kernel, start + 1, out);
    }
    is_done &= out.len() > start + 1;
    if !is_done {
        out.truncate(start);
    }
    is_done
}

/// Takes `entry` out of the list from `start` to the end, and says whether it was there.
#[inline(always)]
fn remove(entry: u32, width: usize, kernel: Routines, start: usize, out: &mut Draft) -> bool {
    let found = kernel.find(out.padded(start), width, entry);
    let Some(place) = found.filter(|_| width_of(entry) <= width) else { return false };
    let (last, mask) = (out.len() - width, u32::MAX >> (32 - 8 * width));
    let [moved, here] = [last, start + place].map(|at| first_entry(out.padded(at), 4));
    out.padded_mut(start + place)[..4]
        .copy_from_slice(&(moved & mask | here & !mask).to_le_bytes());
    out.truncate(last);
    true
}

/// Goes up when a size has grown by a half or a third.
#[inline]
fn size_step(bytes: usize) -> usize {
    let octave = (bytes | 2).ilog2() as usize;
    2 * octave + (bytes >> (octave - 1) & 1)
}

/// Appends an entry for each of `neighbours`, and returns all the bits that they needed.
#[inline(always)]
pub(super) fn append(neighbours: &[u32], owner: u32, width: usize, out: &mut Draft) -> u32 {
    let (room, mut bits) = (out.grow(width * neighbours.len()), 0);
    for (nth, entry) in neighbours.iter().map(|neighbour| neighbour ^ owner).enumerate() {
        room[nth * width..][..4].copy_from_slice(&entry.to_le_bytes());
        bits |= entry;
    }
    bits
}

/// Whether a bitmap of `entries` would take at most `room`. Most lists show at once that it won't.
fn fits_bitmap(entries: &[u8], width: usize, owner: u32, room: usize) -> bool {
    let (mut low, mut high) = (u32::MAX, 0);
    (0..entries.len()).step_by(width).all(|start| {
        let neighbour = first_entry(&entries[start..], width) ^ owner;
        (low, high) = (low.min(neighbour), high.max(neighbour));
        BITMAP_HEADER + window_of(low, high).1 <= room
    })
}

/// Whether any of a few entries is worth a count: far cheaper than sorting to find out.
fn seems_repetitive(padded: &[u8], length: usize, width: usize, kernel: Routines) -> bool {
    const PROBES: usize = 4;
    let mut probes = (0..length).step_by(width * (length / width / PROBES + 1));
    probes.any(|start| {
        let entry = first_entry(&padded[start..], width);
        let after = |&at: &usize| Some(at + kernel.find(&padded[at..], width, entry)? + width);
        std::iter::successors(Some(start + width), after).nth(COUNT_BYTES / width).is_some()
    })
}
