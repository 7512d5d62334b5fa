//! The second step of grouping by vertex: a counting sort of one shard's halves.

use graph_stream::VertexMap;

use super::chunk::{Chunk, Unit, local_of};
use super::pages::reserve_snugly;
use crate::kernel::{Changes, HalfEdge, prefetch};

/// The places in a [`KeyCache`], and a bound on the keys that it holds.
const CACHED_KEYS: usize = 1 << 14;

/// Fewer units are not worth clearing it for.
const CACHED_FROM: usize = 1 << 10;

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
    cache: Vec<u32>,
}

/// The key of a unit in one look and with no branch but the check, whatever the ids.
///
/// A place is the low bits of a signed local id folded with the high ones, and holds the key under
/// those high ones. So another id's entry reads as too large a key, and close ids share cache lines.
struct KeyCache<'a>(&'a mut [u32; CACHED_KEYS]);

impl KeyCache<'_> {
    #[inline(always)]
    fn entry(&mut self, signed_local: u32) -> (&mut u32, u32) {
        let high = signed_local / CACHED_KEYS as u32;
        (&mut self.0[(signed_local ^ high) as usize % CACHED_KEYS], high * CACHED_KEYS as u32)
    }

    fn put(&mut self, signed_local: u32, key: u32) {
        let (entry, high) = self.entry(signed_local);
        *entry = high | key;
    }

    /// Notes and counts the keys of `units` until one is not here, and returns how many it did. The
    /// `later` ones are fetched meanwhile, as a run is too short for the CPU to see it coming.
    #[inline(never)]
    fn count(
        &mut self,
        units: &[Unit],
        later: &[Unit],
        keys: &mut [u32],
        counts: &mut [u32],
    ) -> usize {
        const LINE: usize = 64 / size_of::<Unit>();
        let (known, mut done) = (counts.len().min(CACHED_KEYS), 0);
        let counts = &mut counts[..known];
        let mut count = |unit: &Unit, key: &mut u32| {
            let (&mut entry, high) = self.entry(unit.signed_local);
            *key = entry ^ high;
            counts.get_mut(*key as usize).map(|count| *count += 1).is_none()
        };
        for (line, keys) in units.as_chunks::<LINE>().0.iter().zip(keys.as_chunks_mut::<LINE>().0) {
            prefetch(later.as_ptr().wrapping_add(done));
            if let Some(nth) = (0..LINE).position(|nth| count(&line[nth], &mut keys[nth])) {
                return done + nth;
            }
            done += LINE;
        }
        let mut rest = units[done..].iter().zip(&mut keys[done..]);
        rest.position(|(unit, key)| count(unit, key)).map_or(units.len(), |nth| done + nth)
    }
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
        let (ends, mut keys) = (&mut self.ends, &mut self.keys[..]);
        ends.clear();
        ends.resize(2 * slots.locals.len(), 0);
        let mut cache = None;
        if total >= CACHED_FROM.max(slots.locals.len()) && ends.len() <= CACHED_KEYS {
            self.cache.clear();
            self.cache.resize(CACHED_KEYS, u32::MAX);
            let cache =
                cache.insert(KeyCache(self.cache.first_chunk_mut().expect("it is that long")));
            // Insertions come last, so that they keep a place that both want.
            for sign in [1, 0] {
                let slotted = (0..).zip(&slots.locals);
                slotted.for_each(|(slot, local)| cache.put(2 * local + sign, 2 * slot + sign));
            }
        }
        for (nth, chunk) in chunks.iter().enumerate() {
            let (units, later) =
                (chunk.units(shard), chunks.get(nth + 2).unwrap_or(chunk).units(shard));
            let (keys, mut done) = (keys.split_off_mut(..units.len()).expect("there is room"), 0);
            if cache.is_none() {
                later
                    .iter()
                    .step_by(64 / size_of::<Unit>())
                    .take(40)
                    .for_each(|unit| prefetch(unit));
                units.iter().for_each(|unit| slots.numbers.prefetch(unit.signed_local >> 1));
            }
            loop {
                if let Some(cache) = &mut cache {
                    let later = later.get(done..).unwrap_or(later);
                    done += cache.count(&units[done..], later, &mut keys[done..], ends);
                }
                let Some(&Unit { signed_local, .. }) = units.get(done) else { break };
                let key = 2 * slots.get_or_add(signed_local >> 1) + signed_local as usize % 2;
                if key >= ends.len() {
                    ends.extend([0; 2]);
                }
                ends[key] += 1;
                (keys[done], done) = (key as u32, done + 1);
                if let Some(cache) = cache.as_mut().filter(|_| key < CACHED_KEYS) {
                    cache.put(signed_local, key as u32);
                }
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

/// Puts the neighbour of each unit at the `next` place for its key.
#[inline(never)]
fn distribute(units: &[Unit], keys: &[u32], next: &mut [u32], neighbours: &mut [u32]) {
    for (unit, &key) in units.iter().zip(keys) {
        let place = next[key as usize];
        next[key as usize] = place + 1;
        neighbours[place as usize] = unit.neighbour;
    }
}
