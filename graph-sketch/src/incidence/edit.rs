//! Changing a [`Listed`], and keeping it in the smaller of its two forms.

use std::iter::repeat_n;

use super::draft::Draft;
use super::listed::{BITMAP, COUNT_BYTES, COUNTED, Listed, Singles, first_entry, width_of};
use crate::kernel::{Changes, HalfEdge, Kernel};

/// The bytes before a bitmap's bits: its tag and its first id.
const BITMAP_HEADER: usize = 5;

/// A shorter list has too little to gain from another form.
const RETHOUGHT_FROM: usize = 64;

/// Each removal searches a list. Beyond so many of them, or so many bytes searched, sorting wins.
const MOST_REMOVALS: usize = 1024;
const MOST_SEARCHED: usize = 1 << 20;

/// The most bytes that each form may take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) list: usize,
    pub(super) bitmap: usize,
}

impl Limits {
    pub(super) const NONE: Self = Self::both(usize::MAX / 2);

    pub(super) const fn both(bytes: usize) -> Self {
        Self { list: bytes, bitmap: bytes }
    }
}

/// How an edit in the present form ended.
enum Edited {
    Done,
    /// Another form, or folding repeats, may be smaller or quicker.
    Doubtful,
    TooLarge,
}

/// A thread's working memory for exact edges.
#[derive(Default)]
pub(super) struct Editor {
    /// The table of the record in hand.
    counted: Vec<HalfEdge>,
}

impl Editor {
    /// Writes `old` with `changes` applied, and says so, unless that would pass the `limits`.
    pub(super) fn update(
        &mut self,
        old: Listed<'_>,
        changes: Changes<'_>,
        (limits, kernel): (Limits, Kernel),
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

    #[inline(always)]
    fn edit_list(
        &mut self,
        old: Listed<'_>,
        (mut width, entries): (usize, &[u8]),
        changes: Changes<'_>,
        (limits, kernel): (Limits, Kernel),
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

    fn edit_bitmap(
        &mut self,
        old: Listed<'_>,
        (old_first, old_bits): (u32, &[u8]),
        changes: Changes<'_>,
        (limits, kernel): (Limits, Kernel),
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

    /// Applies all but the insertions. `take` removes a single, and says whether there was one.
    #[inline(always)]
    fn remove_all(&mut self, changes: Changes<'_>, mut take: impl FnMut(u32) -> bool) {
        for &neighbour in changes.deleted() {
            if !self.recount(neighbour, -1) && !take(neighbour) {
                self.count(HalfEdge { neighbour, delta: -1 }, |_| false);
            }
        }
        for &half in changes.counted {
            if !self.recount(half.neighbour, half.delta) {
                self.count(half, &mut take);
            }
        }
    }

    /// Changes a count in the table, and says whether it was there.
    #[inline(always)]
    fn recount(&mut self, neighbour: u32, delta: i32) -> bool {
        if self.counted.is_empty() {
            return false;
        }
        let Ok(place) = self.place(neighbour) else { return false };
        self.counted[place].delta = self.counted[place].delta.wrapping_add(delta);
        if self.counted[place].delta == 0 {
            self.counted.remove(place);
        }
        true
    }

    /// Puts a neighbour in the table, with the singles that `take` finds, unless some are left.
    fn count(&mut self, mut half: HalfEdge, mut take: impl FnMut(u32) -> bool) {
        while half.delta != 0 && take(half.neighbour) {
            half.delta = half.delta.wrapping_add(1);
        }
        if let (Err(place), true) = (self.place(half.neighbour), half.delta != 0) {
            self.counted.insert(place, half);
        }
    }

    fn place(&self, neighbour: u32) -> Result<usize, usize> {
        self.counted.binary_search_by_key(&neighbour, |half| half.neighbour)
    }

    /// Ends the record whose tag is at `start`.
    #[inline]
    fn finish(&self, start: usize, out: &mut Draft) {
        if !self.counted.is_empty() {
            out[start] |= COUNTED;
            for half in &self.counted {
                out.extend([half.neighbour.to_le_bytes(), half.delta.to_le_bytes()].as_flattened());
            }
            out.extend(&(self.counted.len() as u32).to_le_bytes());
        } else if out.len() == start + 1 {
            out.truncate(start);
        }
    }
}

/// The usual edit, without the overhead of the others: the record `old` is a list with no table,
/// and it stays one that is not worth rethinking. Says whether that was so.
#[inline(always)]
pub(super) fn update_plainly(
    owner: u32,
    old: &[u8],
    changes: Changes<'_>,
    (limits, kernel): (Limits, Kernel),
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
    let is_done = width_of(append(changes.inserted(), owner, width, out)) <= width
        && changes
            .deleted()
            .iter()
            .all(|&gone| remove(gone ^ owner, width, kernel, start + 1, out))
        && out.len() > start + 1;
    if !is_done {
        out.truncate(start);
    }
    is_done
}

/// Takes `entry` out of the list from `start` to the end, and says whether it was there.
#[inline(always)]
fn remove(entry: u32, width: usize, kernel: Kernel, start: usize, out: &mut Draft) -> bool {
    let found = kernel.find(out.padded(start), width, entry);
    let Some(place) = found.filter(|_| width_of(entry) <= width) else { return false };
    let (last, mask) = (out.len() - width, u32::MAX >> (32 - 8 * width));
    let [moved, here] = [last, start + place].map(|at| first_entry(out.padded(at), 4));
    out.padded_mut(start + place)[..4]
        .copy_from_slice(&(moved & mask | here & !mask).to_le_bytes());
    out.truncate(last);
    true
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

#[inline]
fn table_bytes(counts: usize) -> usize {
    if counts == 0 { 0 } else { COUNT_BYTES * counts + 4 }
}

/// Goes up when a size has grown by a half or a third.
#[inline]
fn size_step(bytes: usize) -> usize {
    let octave = (bytes | 2).ilog2() as usize;
    2 * octave + (bytes >> (octave - 1) & 1)
}

/// Appends an entry for each of `neighbours`, and returns all the bits that they needed.
#[inline(always)]
fn append(neighbours: &[u32], owner: u32, width: usize, out: &mut Draft) -> u32 {
    let (room, mut bits) = (out.grow(width * neighbours.len()), 0);
    for (nth, entry) in neighbours.iter().map(|neighbour| neighbour ^ owner).enumerate() {
        room[nth * width..][..4].copy_from_slice(&entry.to_le_bytes());
        bits |= entry;
    }
    bits
}

/// The first id and the bytes of the bits of a bitmap from `low` to `high`.
fn window_of(low: u32, high: u32) -> (u32, usize) {
    (low / 8 * 8, (high / 8 - low / 8) as usize + 1)
}

/// Writes an empty bitmap, and returns its bits.
fn start_bitmap(first: u32, length: usize, out: &mut Draft) -> &mut [u8] {
    out.extend(&[BITMAP]);
    out.extend(&first.to_le_bytes());
    let bits = &mut out.grow(length)[..length];
    bits.fill(0);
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
fn seems_repetitive(padded: &[u8], length: usize, width: usize, kernel: Kernel) -> bool {
    const PROBES: usize = 4;
    let mut probes = (0..length).step_by(width * (length / width / PROBES + 1));
    probes.any(|start| {
        let entry = first_entry(&padded[start..], width);
        let after = |&at: &usize| Some(at + kernel.find(&padded[at..], width, entry)? + width);
        std::iter::successors(Some(start + width), after).nth(COUNT_BYTES / width).is_some()
    })
}
