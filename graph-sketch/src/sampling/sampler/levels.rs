//! The tables of a sampler, one for each halving of the sampling rate.
//!
//! An edge's priority is a uniform number over its importance, and its level is the priority's
//! binary exponent, counted downwards. The levels from any one on are thus a sample.

use std::collections::BTreeMap;

use graph_stream::Update;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Sign};

use crate::Error;
use crate::sampling::batch::{Batch, Entry};
use crate::sampling::{EdgeTable, SampledEdge};

const DEEPEST: u32 = 2047;

#[inline]
pub(super) fn level_of(priority: f64) -> u32 {
    DEEPEST - ((priority.to_bits() >> 52) as u32 & DEEPEST)
}

/// The bound on the priorities at `level` and deeper.
pub(super) fn rate_at(level: u32) -> f64 {
    f64::from_bits(u64::from((DEEPEST + 1).saturating_sub(level).clamp(1, DEEPEST - 1)) << 52)
}

#[derive(Clone, Debug)]
pub(super) struct Levels {
    empty: EdgeTable,
    tables: BTreeMap<u32, EdgeTable>,
    /// Shallower levels are not kept.
    floor: u32,
    /// Deeper levels share this one's table.
    ceiling: u32,
    byte_limit: Option<usize>,
    bytes: usize,
    peak_bytes: usize,
}

impl Levels {
    pub(super) fn new(empty: EdgeTable) -> Self {
        let tables = BTreeMap::new();
        Self {
            empty,
            tables,
            floor: 0,
            ceiling: DEEPEST,
            byte_limit: None,
            bytes: 0,
            peak_bytes: 0,
        }
    }

    pub(super) fn empty(&self) -> &EdgeTable {
        &self.empty
    }

    pub(super) fn narrow(&mut self, floor: u32, ceiling: u32) {
        self.ceiling = self.ceiling.min(ceiling);
        self.floor = self.floor.max(floor).min(self.ceiling);
    }

    pub(super) fn limit(&mut self, tables: usize) {
        self.byte_limit = Some(self.empty.max_bytes().saturating_mul(tables));
    }

    pub(super) fn is_limited(&self) -> bool {
        self.byte_limit.is_some()
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn peak_bytes(&self) -> usize {
        self.peak_bytes
    }

    pub(super) fn is_exact(&self) -> bool {
        self.tables.values().all(EdgeTable::is_exact)
    }

    pub(super) fn stored_edges(&self) -> usize {
        if self.is_exact() { self.tables.values().map(EdgeTable::stored_edges).sum() } else { 0 }
    }

    /// The shallowest level that is kept.
    pub(super) fn floor(&self) -> u32 {
        self.floor
    }

    /// Takes entries whose slots hold their levels, and gives them their slots.
    pub(super) fn assign_slots(&self, entries: &mut [Entry]) {
        for entry in entries {
            let first = entry.slot.min(self.ceiling) * self.empty.shard_count();
            entry.slot = first + self.empty.shard_of(entry.edge, entry.weight);
        }
    }

    pub(super) fn update(&mut self, entry: &Entry) {
        let update = Update::new(entry.edge.low(), entry.edge.high(), entry.delta);
        let level = entry.slot / self.empty.shard_count();
        self.change(level, |table| table.update((update, entry.weight)));
    }

    pub(super) fn apply(&mut self, batches: &[Batch]) {
        let shards = self.empty.shard_count();
        let spans = || batches.iter().map(Batch::slots).filter(|slots| !slots.is_empty());
        let first = spans().map(|slots| slots.start / shards).min().unwrap_or(0);
        let end = spans().map(|slots| slots.end.div_ceil(shards)).max().unwrap_or(0);
        // Deepest first, so that no work goes into a level that is about to be given up.
        for level in (first..end).rev() {
            let slots = level * shards..(level + 1) * shards;
            if batches.iter().any(|batch| !batch.run(slots.clone()).is_empty()) {
                self.change(level, |table| table.apply(batches, slots.start));
            }
        }
    }

    /// Changes the table of `level`, having first made room for it to fill.
    fn change(&mut self, level: u32, change: impl FnOnce(&mut EdgeTable)) {
        let held = self.tables.get(&level).map_or(0, Footprint::sketch_bytes);
        let growth = self.empty.max_bytes().saturating_sub(held);
        while level >= self.floor && self.byte_limit.is_some_and(|max| self.bytes + growth > max) {
            let shallowest = self.tables.keys().next().map_or(level, |&kept| kept.min(level));
            self.raise_floor(shallowest + 1);
        }
        if level >= self.floor {
            let table = self.tables.entry(level).or_insert_with(|| self.empty.clone());
            change(table);
            self.bytes = self.bytes + table.sketch_bytes() - held;
            self.peak_bytes = self.peak_bytes.max(self.bytes);
        }
    }

    fn raise_floor(&mut self, floor: u32) {
        self.floor = self.floor.max(floor);
        self.tables = self.tables.split_off(&self.floor);
        self.bytes = self.tables.values().map(Footprint::sketch_bytes).sum();
    }

    /// The entries of as many of the deepest levels as decode to at most `limit`, and the level
    /// from which on they are all there are.
    pub(super) fn decode(&self, limit: usize) -> Result<(Vec<SampledEdge>, u32), Error> {
        let mut entries = Vec::new();
        for (&level, table) in self.tables.iter().rev() {
            let deeper = entries.len();
            if table.append_to(&mut entries, limit.min(deeper + table.capacity())).is_none() {
                entries.truncate(deeper);
                return if deeper == 0 {
                    Err(Error::Undecodable)
                } else {
                    Ok((entries, level + 1))
                };
            }
        }
        Ok((entries, self.floor))
    }

    /// If levels were given up and all the others hold at most `few` entries, empty levels in
    /// which those others share one table.
    pub(super) fn below_floor(&self, few: usize) -> Option<Self> {
        let all_decode = self.decode(few).is_ok_and(|(_, level)| level == self.floor);
        (self.floor > 0 && all_decode).then(|| Self {
            ceiling: self.floor.min(self.ceiling),
            byte_limit: self.byte_limit,
            ..Self::new(self.empty.clone())
        })
    }

    pub(super) fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.empty.check_matches(&other.empty)?;
        Mismatch::check("deepest level", self.ceiling, other.ceiling)?;
        self.raise_floor(other.floor);
        for (&level, theirs) in other.tables.iter().rev() {
            self.change(level, |ours| ours.combine(theirs, sign).expect("the tables match"));
        }
        Ok(())
    }

    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        out.u32(self.floor);
        out.u32(self.ceiling);
        out.list(&self.tables, |out, (&level, table)| {
            out.u32(level);
            table.encode_contents(out);
        });
    }

    /// Replaces the contents by those that [`encode`](Self::encode) wrote.
    pub(super) fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        (self.floor, self.ceiling) = (input.u32()?, input.u32()?);
        let sound = self.floor <= self.ceiling && self.ceiling <= DEEPEST;
        DecodeError::unless(sound, "its levels are out of range")?;
        let mut least = self.floor;
        for _ in 0..input.usize()? {
            let level = input.u32()?;
            DecodeError::unless((least..=self.ceiling).contains(&level), "a level is misplaced")?;
            least = level + 1;
            self.tables.insert(level, self.empty.clone().decode_contents(input)?);
        }
        self.raise_floor(self.floor);
        self.peak_bytes = self.bytes;
        Ok(())
    }
}
