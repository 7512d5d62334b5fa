//! Set cover in p passes, by falling thresholds.
//!
//! Chakrabarti and Wirth, *Incidence Geometries and the Pass Complexity of Semi-Streaming Set
//! Cover*, the upper bound. Pass j takes each set that adds at least n^(1 − j/p) vertices.

use std::hash::{Hash, Hasher};

use graph_stream::{StreamError, Vertex};
use gsketch_traits::{Config, Error, Guarantee, SetReplay};
use rustc_hash::{FxHashMap, FxHasher};

use crate::solved::{Method, Run, Solved, reports_its_run};

/// Sets that together hold every vertex. Nothing is random, so the cover and its bound are exact.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetCover {
    sets: Vec<u64>,
    lower_bound: u64,
    run: Run,
}

impl Default for SetCover {
    fn default() -> Self {
        let run = Solved::begun((0, Guarantee::Exact), Method::Greedy);
        Self { sets: Vec::new(), lower_bound: 0, run }
    }
}

impl SetCover {
    /// The places of the sets in the stream, counted from zero, in ascending order.
    pub fn sets(&self) -> &[u64] {
        &self.sets
    }

    /// No cover has fewer sets than this.
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }
}

/// Covers all the members of the sets in at most `passes` passes and O(n) words, n being the
/// number of vertices. With p passes, and s members in the largest set, the cover is within
/// p·s^(1/p) times the optimum.
///
/// ```
/// use algos_adaptive::Config;
/// use algos_adaptive::covering::set_cover;
///
/// let mut sets = vec![vec![1], vec![1, 2, 3, 4], vec![4, 5], vec![2]];
/// assert_eq!(set_cover(&mut sets, 2, Config::new())?.sets(), [1, 2]);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// When `passes` is not from 1 to 64, the stream fails or changes, or the vertices do not fit the
/// memory budget.
pub fn set_cover(
    stream: &mut dyn SetReplay,
    passes: usize,
    config: Config,
) -> Result<SetCover, Error> {
    Error::require((1..=64).contains(&passes), "the number of passes", "from 1 to 64")?;
    let mut state = State { config, ..State::default() };
    state.pass(stream, None)?;
    let largest_set = state.note_lower_bound();
    state.cover.run.answer.0 = state.uncovered.len() as u64;
    for step in 1..passes {
        let threshold = (largest_set as f64).powf(1.0 - step as f64 / passes as f64).ceil() as u64;
        // A pass is saved when no set is known to add that much any more.
        if state.uncovered.values().any(|offer| offer.gain >= threshold) {
            state.pass(stream, Some(threshold))?;
            state.note_lower_bound();
        }
    }
    // The offers stand in for a last pass with a threshold of one.
    let mut cover = state.cover;
    cover.sets.extend(state.uncovered.into_values().map(|offer| offer.set));
    cover.sets.sort_unstable();
    cover.sets.dedup();
    Ok(cover)
}

/// Of the sets that hold a vertex, the one that would have added the most in the latest pass.
#[derive(Clone, Copy, Default)]
struct Offer {
    set: u64,
    gain: u64,
}

#[derive(Default)]
struct State {
    config: Config,
    uncovered: FxHashMap<Vertex, Offer>,
    cover: SetCover,
    digest: Option<u64>,
}

impl State {
    /// Takes each set that adds `threshold` vertices. The first pass has no threshold, and only
    /// learns the vertices.
    fn pass(&mut self, stream: &mut dyn SetReplay, threshold: Option<u64>) -> Result<(), Error> {
        self.uncovered.values_mut().for_each(|offer| offer.gain = 0);
        let (mut set, mut fresh, mut digest) = (0, Vec::new(), FxHasher::default());
        stream.pass(&mut |members| {
            members.hash(&mut digest);
            let is_fresh =
                |member: &&Vertex| threshold.is_none() || self.uncovered.contains_key(member);
            fresh.clear();
            fresh.extend(members.iter().filter(is_fresh));
            fresh.sort_unstable();
            fresh.dedup();
            self.consider(set, &fresh, threshold);
            set += 1;
            let bytes = self.bytes() + size_of::<Vertex>() * fresh.capacity();
            self.cover.run.peak_bytes = self.cover.run.peak_bytes.max(bytes);
            self.config.check_memory(bytes).map_err(Error::midway)
        })?;
        self.cover.run.passes += 1;
        if *self.digest.get_or_insert(digest.finish()) != digest.finish() {
            return Err(StreamError::new("the sets changed between passes").into());
        }
        Ok(())
    }

    fn consider(&mut self, set: u64, fresh: &[Vertex], threshold: Option<u64>) {
        let gain = fresh.len() as u64;
        let is_taken = threshold.is_some_and(|threshold| gain >= threshold);
        self.cover.sets.extend(is_taken.then_some(set));
        for &member in fresh {
            if is_taken {
                self.uncovered.remove(&member);
            } else {
                let offer = self.uncovered.entry(member).or_default();
                if gain > offer.gain {
                    *offer = Offer { set, gain };
                }
            }
        }
    }

    /// No set holds more uncovered vertices than the best offer's gain, which is returned.
    fn note_lower_bound(&mut self) -> u64 {
        let most = self.uncovered.values().map(|offer| offer.gain).fold(1, u64::max);
        let needed = (self.uncovered.len() as u64).div_ceil(most);
        self.cover.lower_bound = self.cover.lower_bound.max(needed);
        most
    }

    fn bytes(&self) -> usize {
        let table = self.uncovered.capacity() * 8 / 7 * (size_of::<(Vertex, Offer)>() + 1);
        table + self.cover.sets.capacity() * size_of::<u64>()
    }
}

reports_its_run!(SetCover, run);
