//! The edges into the largest group, which need only be counted.

use std::num::Wrapping;
use std::sync::Mutex;

use graph_solvers::connectivity::Partition;
use graph_stream::{Edge, Update, Vertex, VertexMap};
use gsketch_traits::Config;
use sketch_core::FastHash;

/// The most that one group's tally takes, and the tallies that may be spent on making them an array.
const TALLY_BYTES: usize = 64;
const SPARE_TALLIES: usize = 1 << 18;

/// Threads share this many sets of tallies.
const COPIES: usize = 2;

const NO_PANIC: &str = "nothing panics under this lock";

/// For each other group, the sum of its edges into the largest. Most of the edges that come and go
/// between groups are these, and here they take no room.
pub(super) struct Tallies {
    giant: Vertex,
    hash: FastHash,
    bytes: usize,
    sums: [Mutex<Sums>; COPIES],
}

/// Aligned, so that two threads share no cache line.
#[repr(align(128))]
struct Sums {
    /// The net copies, and the sum of their hashes, which tells no edge from edges that cancel.
    of_group: VertexMap<(i64, Wrapping<u64>)>,
    any_deleted: bool,
}

/// What a pass's tallies show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// Every group with an edge into the largest has been joined to it.
    Exact,
    /// The same, unless a fingerprint collides.
    Certified,
    /// Some edge has a negative count, and may hide others.
    Negative,
}

impl Tallies {
    /// For the flat `trees` of so many `vertices`, if the groups are few enough to be worth it.
    pub(super) fn new(trees: &Partition, vertices: usize, config: &Config) -> Option<Self> {
        let groups = vertices - trees.joins() as usize;
        let bytes = COPIES * TALLY_BYTES * groups;
        let fits = groups <= vertices / 4 && config.memory().is_none_or(|all| bytes <= all / 16);
        let (giant, _) = trees.largest().filter(|_| fits)?;
        let hash = FastHash::new(config.seed().derive("tally", 0));
        let spread =
            if config.memory().is_some() { 4 } else { (SPARE_TALLIES / groups).max(4) as u32 };
        let sums =
            |_| Mutex::new(Sums { of_group: VertexMap::with_spread(spread), any_deleted: false });
        Some(Self { giant, hash, bytes, sums: std::array::from_fn(sums) })
    }

    /// About the most bytes that the tallies take.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Takes those into the largest group out of `updates`, which all lie between two `trees`.
    pub(super) fn divert(&self, trees: &Partition, updates: &mut Vec<Update>) {
        if updates.is_empty() {
            return;
        }
        let copy = rayon::current_thread_index().unwrap_or(0) % COPIES;
        let (sums, mut kept) = (&mut *self.sums[copy].lock().expect(NO_PANIC), Vec::new());
        for &update in &*updates {
            let (u, v) = (trees.parent(update.ends().0), trees.parent(update.ends().1));
            // One branch, as which end is inside cannot be foreseen.
            if (u ^ self.giant).min(v ^ self.giant) == 0 {
                let (copies, sum) = sums.of_group.get_mut(u ^ v ^ self.giant);
                let delta = i64::from(update.delta());
                *copies += delta;
                *sum += Wrapping(self.hash.hash(update.edge().key())) * Wrapping(delta as u64);
                sums.any_deleted |= delta < 0;
            } else {
                kept.push(update);
            }
        }
        updates.clear();
        updates.append(&mut kept);
    }

    /// Joins to the largest group each one that surely has an edge into it.
    pub(super) fn settle(self, trees: &mut Partition) -> Verdict {
        let [mut sums, others] = self.sums.map(|sums| sums.into_inner().expect(NO_PANIC));
        sums.any_deleted |= others.any_deleted;
        for (group, (copies, sum)) in others.of_group.iter() {
            let total = sums.of_group.get_mut(group);
            *total = (total.0 + copies, total.1 + sum);
        }
        let mut verdict = if sums.any_deleted { Verdict::Certified } else { Verdict::Exact };
        for (group, (copies, _)) in sums.of_group.iter() {
            if copies > 0 {
                trees.join(Edge::new(group, self.giant));
            } else {
                verdict = Verdict::Negative;
            }
        }
        verdict
    }
}
