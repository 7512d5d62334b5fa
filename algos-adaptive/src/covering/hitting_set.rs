//! A least hitting set, by solving a sample and then sampling the sets that the solution misses.
//!
//! Clarkson, *Las Vegas Algorithms for Linear and Integer Programming When the Dimension is Small*.
//! A solution of r random sets misses about k·ln n / r of the others.

use algos_single_pass::covering::{HittingSet, HittingSetSketch, SmallSet};
use graph_stream::Vertex;
use gsketch_traits::{Config, Error, Guarantee};

use super::set_sample::SetSample;
use crate::passes::{MOST_PASSES, out_of_passes};
use crate::solved::{Method, Solved};

const SAMPLE_SETS: usize = 1 << 14;

/// What a set takes in a sample, and in the search.
const SET_BYTES: usize = 256;

/// What a pass calls with each set and the copies that it adds.
pub type VisitSets<'a> = dyn FnMut(&[Vertex], i32) -> Result<(), Error> + 'a;

/// The fewest vertices that meet every set, if `k` suffice. `pass` reads all the sets from the start,
/// and each has at most `max_set_size` members. The answer is a least one, and usually takes two or three passes.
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
    let (mut kept, mut answer) = (Vec::new(), HittingSet::of_sets(&[], k, Guarantee::Exact)?);
    let mut peak_bytes = 0;
    for passes in 1..=MOST_PASSES {
        let room = room << (passes / 8).min(16);
        let mut missed = SetSample::new(room, config.derive("missed sets", passes as u64));
        pass(&mut |members, delta| match members.len() <= max_set_size && answer.hits(members) {
            true => Ok(()),
            false => {
                SmallSet::at_most(max_set_size, members).map(|set| missed.update(set, delta.into()))
            }
        })?;
        let is_exact = missed.is_exact();
        let (missed, is_complete) = missed.into_sets()?;
        let held = if is_exact { missed.len() } else { room.max(missed.len()) };
        peak_bytes = peak_bytes.max(SET_BYTES * (kept.len() + held));
        config.check_memory(peak_bytes).map_err(Error::midway)?;
        kept.extend(missed);
        kept.sort_unstable();
        let guarantee = if is_exact { answer.guarantee() } else { Guarantee::Certified };
        let earlier = std::mem::replace(&mut answer, HittingSet::of_sets(&kept, k, guarantee)?);
        // Then it hits all that the earlier answer did, and all that this missed.
        let extends = earlier.members().into_iter().flatten().all(|&member| answer.hits(&[member]));
        if is_complete && extends || answer.members().is_none() {
            let method =
                if passes == 1 && is_exact { Method::ExactLog } else { Method::SampleAndCheck };
            return Ok(Solved { answer, method, passes, peak_bytes });
        }
    }
    Err(out_of_passes())
}
