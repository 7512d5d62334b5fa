//! A sample of the sets that are left at the end, however many come and go.

use algos_single_pass::covering::SmallSet;
use gsketch_traits::{Config, Error};
use l0_sampler::{Sample, SparseRecovery};
use rustc_hash::FxHashMap;
use sketch_core::{FastHash, LinearSketch};

/// Each has half the sets of the one before it, but for the last.
const LEVELS: usize = 32;

type Key = [u64; SmallSet::MAX_SIZE / 2];

/// A map of up to `room` sets, and beyond that a small recovery table for each level.
pub(super) struct SetSample {
    room: usize,
    config: Config,
    hash: FastHash,
    counts: FxHashMap<Key, i64>,
    levels: Vec<SparseRecovery<Key>>,
}

impl SetSample {
    pub(super) fn new(room: usize, config: Config) -> Self {
        let hash = FastHash::new(config.seed().derive("level", 0));
        Self { room, config, hash, counts: FxHashMap::default(), levels: Vec::new() }
    }

    pub(super) fn is_exact(&self) -> bool {
        self.levels.is_empty()
    }

    pub(super) fn update(&mut self, set: SmallSet, copies: i64) {
        let key = set.key();
        if !self.is_exact() {
            return self.sketch(key, copies);
        }
        let copies = self.counts.remove(&key).unwrap_or(0) + copies;
        self.counts.extend((copies != 0).then_some((key, copies)));
        if self.counts.len() > self.room {
            let (capacity, seed) = ((self.room / 16).max(8), self.config.seed());
            let table = SparseRecovery::new(capacity, self.config.failure_probability(), seed)
                .expect("the capacity is small, and the settings are checked");
            self.levels = vec![table; LEVELS];
            std::mem::take(&mut self.counts)
                .into_iter()
                .for_each(|(key, copies)| self.sketch(key, copies));
        }
    }

    fn sketch(&mut self, key: Key, copies: i64) {
        let luck = key.iter().fold(0, |all, &word| self.hash.hash_pair(all, word));
        self.levels[(luck.leading_zeros() as usize).min(LEVELS - 1)].update((key, copies));
    }

    /// Some present sets, and whether they are all.
    pub(super) fn into_sets(self) -> Result<(Vec<SmallSet>, bool), Error> {
        let (mut found, mut is_complete) = (Vec::from_iter(self.counts), true);
        for level in &self.levels {
            match level.recover() {
                Sample::Found(entries) => found.extend(entries),
                Sample::Empty => {}
                Sample::Failed => is_complete = false,
            }
        }
        if found.iter().any(|&(_, copies)| copies < 0) {
            return Err(Error::Unsupported(
                "a set is deleted more often than it is inserted".into(),
            ));
        }
        let sets: Option<_> = found.into_iter().map(|(key, _)| SmallSet::from_key(key)).collect();
        Ok((sets.ok_or(Error::Undecodable)?, is_complete))
    }
}
