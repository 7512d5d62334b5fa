//! Changing a [`Listed`], and keeping it in the smaller of its two forms.

mod bitmap;
mod editor;
mod list;

use std::iter::repeat_n;

use self::bitmap::{BITMAP_HEADER, start_bitmap, window_of};
use self::editor::{Edited, table_bytes};
pub(super) use self::editor::{Editor, Limits};
use self::list::append;
pub(super) use self::list::update_plainly;
use super::draft::Draft;
use super::listed::{COUNT_BYTES, Listed, Singles, width_of};
use crate::kernel::{Changes, HalfEdge, Routines};

impl Editor {
    /// Writes `old` with `changes` applied, and says so, unless that would pass the `limits`.
    pub(super) fn update(
        &mut self,
        old: Listed<'_>,
        changes: Changes<'_>,
        (limits, kernel): (Limits, Routines),
        out: &mut Draft,
    ) -> bool {
        let start = out.len();
        self.counted.clear();
        if old.counted().len() > 0 {
            self.counted.extend(old.counted());
        }
        let edited = match old.singles {
            Singles::List { width, entries } => {
                self.edit_list(old, (width, entries), changes, (limits, kernel), out)
            }
            Singles::Bitmap { first, bits } => {
                self.edit_bitmap(old, (first, bits), changes, (limits, kernel), out)
            }
        };
        if matches!(edited, Edited::Done) {
            self.finish(start, out);
            return true;
        }
        out.truncate(start);
        matches!(edited, Edited::Doubtful)
            && self.write(old.owner, old.iter().chain(changes.iter()), limits, out)
    }

    /// Writes the sum of `halves`, none of them a self-loop, in its smallest form within `limits`,
    /// and says whether there is one. The bytes depend on the net counts alone.
    #[inline(never)]
    pub(super) fn write(
        &mut self,
        owner: u32,
        halves: impl Iterator<Item = HalfEdge>,
        limits: Limits,
        out: &mut Draft,
    ) -> bool {
        let (net, start) = (net_counts(halves), out.len());
        let width = width_of(net.iter().fold(0, |bits, half| bits | half.neighbour ^ owner));
        let is_listed = |half: &&HalfEdge| (1..=(COUNT_BYTES / width) as i32).contains(&half.delta);
        let (listed, mapped) = (net.iter().filter(is_listed), net.iter().filter(|h| h.delta == 1));
        let copies: usize = listed.clone().map(|half| half.delta as usize).sum();
        let list_bytes = 1 + width * copies + table_bytes(net.len() - listed.clone().count());
        let window = mapped.clone().next().zip(mapped.clone().next_back());
        let window = window.map(|(low, high)| window_of(low.neighbour, high.neighbour));
        let bitmap = window.filter(|&(_, length)| {
            let bytes = BITMAP_HEADER + length + table_bytes(net.len() - mapped.clone().count());
            bytes <= limits.bitmap && (bytes < list_bytes || list_bytes > limits.list)
        });
        self.counted.clear();
        if let Some((first, length)) = bitmap {
            let bits = start_bitmap(first, length, out);
            for place in mapped.map(|half| (half.neighbour - first) as usize) {
                bits[place / 8] |= 1 << (place % 8);
            }
            self.counted.extend(net.iter().filter(|half| half.delta != 1));
        } else if list_bytes <= limits.list || net.is_empty() {
            out.extend(&[width as u8]);
            let copies = listed.flat_map(|half| repeat_n(half.neighbour, half.delta as usize));
            append(&Vec::from_iter(copies), owner, width, out);
            self.counted.extend(net.iter().filter(|half| !is_listed(half)));
        } else {
            return false;
        }
        self.finish(start, out);
        true
    }
}

/// The counts that are not zero, in order of neighbour.
fn net_counts(halves: impl Iterator<Item = HalfEdge>) -> Vec<HalfEdge> {
    let mut net = Vec::new();
    halves.for_each(|half| net.push(half));
    net.sort_unstable_by_key(|half| half.neighbour);
    net.dedup_by(|later, kept| {
        let is_same = later.neighbour == kept.neighbour;
        kept.delta = kept.delta.wrapping_add(if is_same { later.delta } else { 0 });
        is_same
    });
    net.retain(|half| half.delta != 0);
    net
}
