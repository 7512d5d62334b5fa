//! The second step of grouping by vertex: a counting sort of one shard's halves.

use graph_stream::VertexMap;

use super::chunk::{Chunk, Unit, local_of};
use super::pages::reserve_snugly;
use crate::kernel::{Changes, HalfEdge, prefetch};

/// With so many halves for each vertex, a table of guesses pays for itself.
const GUESSED_FROM: usize = 8;

/// Places in that table, and the most slots for which it mostly guesses right.
const GUESSES: usize = 1 << 14;
const MOST_GUESSED: usize = GUESSES / 4;

/// The vertices of one shard, each in the slot that it was given on first sight.
#[derive(Clone, Debug, Default)]
pub(super) struct Slots {
    /// One more than each vertex's slot, by its local id.
    numbers: VertexMap<u32>,
    locals: Vec<u32>,
}

impl Slots {
    pub(super) fn bytes(&self) -> usize {
        self.numbers.bytes() + 4 * self.locals.capacity()
    }

    /// The local id of each slot.
    #[inline]
    pub(super) fn locals(&self) -> &[u32] {
        &self.locals
    }

    #[inline(always)]
    pub(super) fn get(&self, local: u32) -> Option<usize> {
        (self.numbers.get(local) as usize).checked_sub(1)
    }

    #[inline(always)]
    pub(super) fn get_or_add(&mut self, local: u32) -> usize {
        self.get(local).unwrap_or_else(|| self.add(local))
    }

    /// Whether the ids are too far apart for an array.
    fn are_scattered(&self) -> bool {
        let (least, greatest) = (self.locals.iter().min(), self.locals.iter().max());
        least
            .zip(greatest)
            .is_some_and(|(least, greatest)| (greatest - least) as usize / 4 > self.locals.len())
    }

    #[inline(never)]
    fn add(&mut self, local: u32) -> usize {
        reserve_snugly(&mut self.locals, 1);
        self.locals.push(local);
        *self.numbers.get_mut(local) = self.locals.len() as u32;
        self.locals.len() - 1
    }
}

/// One shard's changes by slot, in a thread's working memory.
#[derive(Default)]
pub(super) struct Grouped {
    /// Of each unit in turn: twice its slot, and one more for a deletion.
    keys: Vec<u32>,
    /// Where the neighbours with each key end.
    ends: Vec<u32>,
    neighbours: Vec<u32>,
    /// The other halves, and the slot of each, in order.
    counted: Vec<HalfEdge>,
    counted_slots: Vec<u32>,
    /// By a hash of a local id, the slot of some vertex that has that hash.
    guesses: Vec<u16>,
}

#[inline(always)]
fn guess_place(local: u32) -> usize {
    (local.wrapping_mul(0x9e37_79b1) >> (32 - GUESSES.ilog2())) as usize
}

impl Grouped {
    /// Sorts the halves that `chunks` have for `shard`, and gives new vertices their slots.
    pub(super) fn fill(&mut self, shard: usize, chunks: &[Chunk], slots: &mut Slots) {
        let total = chunks.iter().map(|chunk| chunk.units(shard).len()).sum();
        self.keys.resize(self.keys.len().max(total), 0);
        self.neighbours.resize(self.keys.len(), 0);
        self.sort_counted(shard, chunks, slots);
        self.count_keys(shard, chunks, total, slots);
        let (ends, neighbours) = (&mut self.ends[..], &mut self.neighbours[..]);
        ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut keys = &self.keys[..];
        for units in chunks.iter().map(|chunk| chunk.units(shard)) {
            let ours = keys.split_off(..units.len()).expect("there is a key for each");
            distribute(units, ours, ends, neighbours);
        }
    }

    /// Finds the key of each unit, and counts each key in `ends`.
    fn count_keys(&mut self, shard: usize, chunks: &[Chunk], total: usize, slots: &mut Slots) {
        let known = slots.locals.len();
        let is_busy = (1..=MOST_GUESSED).contains(&known) && total >= GUESSED_FROM * known;
        let is_guessed = is_busy && slots.are_scattered();
        if is_guessed {
            self.guesses.resize(GUESSES, 0);
            for (slot, &local) in (0..).zip(&slots.locals) {
                self.guesses[guess_place(local)] = slot;
            }
        }
        let guesses = self.guesses.first_chunk::<GUESSES>().filter(|_| is_guessed);
        self.ends.clear();
        self.ends.resize(2 * known, 0);
        let mut keys = &mut self.keys[..];
        for (nth, chunk) in chunks.iter().enumerate() {
            let later = chunks.get(nth + 2).map_or(&[][..], |later| later.units(shard));
            let mut units = chunk.units(shard);
            if known > MOST_GUESSED {
                units.iter().for_each(|unit| slots.numbers.prefetch(unit.signed_local >> 1));
            }
            loop {
                let (locals, counts) = (&slots.locals[..], &mut self.ends[..]);
                let done = match guesses {
                    None => count_known(units, later, keys, counts, |local| slots.get(local)),
                    Some(guesses) => count_known(units, later, keys, counts, |local| {
                        let guess = usize::from(guesses[guess_place(local)]);
                        if locals.get(guess) == Some(&local) {
                            Some(guess)
                        } else {
                            slots.get(local)
                        }
                    }),
                };
                (units, keys) = (&units[done..], &mut keys[done..]);
                let Some(new) = units.first() else { break };
                slots.add(new.signed_local >> 1);
                self.ends.extend([0; 2]);
            }
        }
    }

    fn sort_counted(&mut self, shard: usize, chunks: &[Chunk], slots: &mut Slots) {
        let halves = chunks.iter().flat_map(|chunk| chunk.counted(shard));
        let slotted = halves.map(|&(owner, half)| (slots.get_or_add(local_of(owner)) as u32, half));
        let mut slotted = Vec::from_iter(slotted.filter(|(_, half)| half.delta != 0));
        slotted.sort_by_key(|&(slot, _)| slot);
        (self.counted_slots, self.counted) = slotted.into_iter().unzip();
    }

    /// The slots that have changes, in ascending order.
    #[inline]
    pub(super) fn batches(&self) -> impl Iterator<Item = (usize, Changes<'_>)> {
        let (mut start, mut counted) = (0, 0);
        self.ends.as_chunks().0.iter().enumerate().filter_map(move |(slot, &[middle, end])| {
            let (first, first_counted) = (std::mem::replace(&mut start, end), counted);
            while self.counted_slots.get(counted) == Some(&(slot as u32)) {
                counted += 1;
            }
            (first < end || first_counted < counted).then(|| {
                let changes = Changes {
                    units: &self.neighbours[first as usize..end as usize],
                    insertions: (middle - first) as usize,
                    counted: &self.counted[first_counted..counted],
                };
                (slot, changes)
            })
        })
    }
}

/// Notes and counts the keys of `units` until one has no slot, and returns how many it did. The
/// `later` ones are fetched meanwhile, as a run is too short for the CPU to see it coming.
#[inline(never)]
fn count_known(
    units: &[Unit],
    later: &[Unit],
    keys: &mut [u32],
    counts: &mut [u32],
    slot_of: impl Fn(u32) -> Option<usize>,
) -> usize {
    for (nth, (unit, key)) in units.iter().zip(keys).enumerate() {
        prefetch(later.as_ptr().wrapping_add(nth));
        let Some(slot) = slot_of(unit.signed_local >> 1) else { return nth };
        *key = 2 * slot as u32 + (unit.signed_local & 1);
        counts[*key as usize] += 1;
    }
    units.len()
}

/// Puts the neighbour of each unit at the `next` place for its key.
#[inline(never)]
fn distribute(units: &[Unit], keys: &[u32], next: &mut [u32], neighbours: &mut [u32]) {
    for (unit, &key) in units.iter().zip(keys) {
        let place = next[key as usize];
        next[key as usize] = place + 1;
        neighbours[place as usize] = unit.neighbour;
    }
}
