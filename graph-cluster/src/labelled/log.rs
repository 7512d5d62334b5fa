//! The net counts of some of the edges that belong to this process.
//!
//! Each edge has a random *luck*. A pass logs the edges in one range of it, which narrows when the log
//! is full, so that each edge left has all its updates. The next pass starts where that range ended.

use sketch_core::Seed;
use sketch_core::mix::{DEGSKI, GOLDEN, STAFFORD_1, fold};

use crate::letters::Node;

/// One more than the greatest luck.
const LUCKS: u32 = 1 << 16;

/// From the top: 16 bits of luck, two nodes, and 32 bits of copies. So it sorts by luck.
pub(super) type Entry = u128;

pub(super) struct Log {
    key: u64,
    pub(super) entries: Vec<Entry>,
    pub(super) lucks: Lucks,
}

/// The lucks from the first up to the second.
#[derive(Clone, Copy)]
pub(super) struct Lucks(u32, u32);

impl Lucks {
    pub(super) const ALL: Self = Self(0, LUCKS);

    #[inline]
    pub(super) fn hold(self, entry: Entry) -> bool {
        (self.0..self.1).contains(&((entry >> 112) as u32))
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 >= self.1
    }

    pub(super) fn to_word(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.1)
    }

    pub(super) fn from_word(word: u64) -> Self {
        Self((word >> 32) as u32, word as u32)
    }
}

pub(super) fn ends(entry: Entry) -> [Node; 2] {
    [72, 32].map(|shift| Node((entry >> shift) as u64 & ((1 << 40) - 1)))
}

pub(super) fn copies(entry: Entry) -> i32 {
    entry as i32
}

impl Log {
    pub(super) fn new(seed: Seed) -> Self {
        Self { key: seed.derive("luck", 0).value(), entries: Vec::new(), lucks: Lucks::ALL }
    }

    /// The entry for an update, and which of so many `processes` logs it.
    #[inline]
    pub(super) fn entry(&self, [u, v]: [Node; 2], copies: i32, processes: usize) -> (Entry, usize) {
        let (low, high) = (u.0.min(v.0), u.0.max(v.0));
        let hash = fold(fold(low ^ self.key, DEGSKI) ^ high, GOLDEN).wrapping_mul(STAFFORD_1);
        let entry = u128::from(hash >> 48) << 112 | u128::from(low) << 72 | u128::from(high) << 32;
        (
            entry | u128::from(copies as u32),
            ((u64::from((hash >> 16) as u32) * processes as u64) >> 32) as usize,
        )
    }

    /// Keeps to about `room` entries.
    pub(super) fn take(&mut self, letter: &[u8], room: &mut usize) {
        let entries = letter.as_chunks().0.iter().map(|&bytes| Entry::from_le_bytes(bytes));
        self.entries.extend(entries.filter(|&entry| self.lucks.hold(entry)));
        if self.entries.len() <= *room {
            return;
        }
        self.tidy();
        if let Some(&beyond) = self.entries.get(*room / 3 * 2) {
            self.lucks.1 = ((beyond >> 112) as u32).max(self.lucks.0 + 1);
            self.entries.truncate(self.entries.partition_point(|&entry| self.lucks.hold(entry)));
        }
        *room = (*room).max(self.entries.len() / 2 * 3);
    }

    /// Leaves one entry for each edge that has copies.
    pub(super) fn tidy(&mut self) {
        self.entries.sort_unstable();
        self.entries.dedup_by(|later, first| {
            let is_same = *later >> 32 == *first >> 32;
            if is_same {
                *first = *first >> 32 << 32
                    | u128::from(copies(*first).wrapping_add(copies(*later)) as u32);
            }
            is_same
        });
        self.entries.retain(|&entry| copies(entry) != 0);
    }

    /// Hands over the entries, and moves on to the lucks that are left.
    pub(super) fn close(&mut self) -> Vec<Entry> {
        self.tidy();
        self.lucks = Lucks(self.lucks.1, LUCKS);
        std::mem::take(&mut self.entries)
    }
}
