//! A least hitting set, by solving a sample and then sampling the sets that the solution misses.
//!
//! Clarkson, *Las Vegas Algorithms for Linear and Integer Programming When the Dimension is Small*.
//! A solution of r random sets misses about k·ln n / r of the others.

use algos_single_pass::covering::{HittingSet, HittingSetSketch, SmallSet};
use graph_stream::Vertex;
use graph_traits::{Config, Error};
use rustc_hash::FxHashMap;
use sketch_core::FastHash;

use crate::connectivity::{Method, Solved};

const SAMPLE_SETS: usize = 1 << 14;

/// What a set takes in a sample, and in the search.
const SET_BYTES: usize = 256;

/// What a pass calls with each set and the copies that it adds.
pub type VisitSets<'a> = dyn FnMut(&[Vertex], i32) -> Result<(), Error> + 'a;

/// The fewest vertices that meet every set, if `k` suffice. `pass` reads all the sets from the start,
/// and each has at most `max_set_size` members. The answer is exact, and usually takes two or three passes.
///
/// ```
/// use algos_adaptive::{Config, covering::hitting_set};
///
/// let sets = [([1, 2], 1), ([2, 3], 1), ([4, 5], 1), ([5, 4], -1)];
/// let found = hitting_set(&mut |visit| sets.iter().try_for_each(|it| visit(&it.0, it.1)), 3, 2, Config::new())?;
/// assert_eq!(found.answer().members(), Some(&[2][..]));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`HittingSetSketch`], and whatever `pass` fails with.
pub fn hitting_set(
    pass: &mut dyn FnMut(&mut VisitSets<'_>) -> Result<(), Error>,
    k: usize,
    max_set_size: usize,
    config: Config,
) -> Result<Solved<HittingSet>, Error> {
    HittingSetSketch::new(k, max_set_size, config.with_sketch_only(false))?;
    let room = (config.memory().unwrap_or(usize::MAX) / 16 / SET_BYTES).clamp(16, SAMPLE_SETS);
    let (mut kept, mut answer) = (Vec::new(), HittingSet::of_sets(&[], k)?);
    for passes in 1.. {
        let hash = FastHash::new(config.seed().derive("missed set", passes as u64));
        let luck = |set: &SmallSet| {
            set.members().iter().fold(0, |all, &it| hash.hash_pair(all, it.into()))
        };
        let (mut missed, mut bound) = (FxHashMap::<SmallSet, i64>::default(), u64::MAX);
        pass(&mut |members, delta| {
            if members.len() <= max_set_size && answer.hits(members) {
                return Ok(());
            }
            let set = SmallSet::at_most(max_set_size, members)?;
            if luck(&set) <= bound {
                let copies = missed.remove(&set).unwrap_or(0) + i64::from(delta);
                missed.extend((copies != 0).then_some((set, copies)));
            }
            while missed.len() > room << (passes / 8).min(32) {
                bound /= 2;
                missed.retain(|set, _| luck(set) <= bound);
            }
            Ok(())
        })?;
        if missed.values().any(|&copies| copies < 0) {
            return Err(Error::Unsupported(
                "a set is deleted more often than it is inserted".into(),
            ));
        }
        let peak_bytes = SET_BYTES * (kept.len() + missed.len());
        config.check_memory(peak_bytes)?;
        let is_right = missed.is_empty() && bound == u64::MAX;
        kept.extend(missed.into_keys());
        kept.sort_unstable();
        if !is_right {
            answer = HittingSet::of_sets(&kept, k)?;
        }
        let is_whole = passes == 1 && bound == u64::MAX;
        if is_right || is_whole || answer.members().is_none() {
            let method = if is_whole { Method::ExactLog } else { Method::SampleAndCheck };
            return Ok(Solved { answer, method, passes, peak_bytes });
        }
    }
    unreachable!("the passes do not run out")
}
