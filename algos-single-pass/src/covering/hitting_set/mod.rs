//! Minimum hitting set of small sets that come and go.
//!
//! Chitnis et al., *Kernelization via Sampling with Applications to Dynamic Graph Streams*.
//! Vertices are coloured at random, and one set is sampled for each combination of colours.
//! Whatever small set hits all of those very likely hits the rest.

mod answer;
mod colouring;
mod small_set;

use graph_stream::Vertex;
use gsketch_traits::{Config, Error};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

pub use answer::HittingSet;
use colouring::Colouring;
pub use small_set::SmallSet;

use super::members::table_bytes;

const MAX_K: usize = 1 << 16;

/// A stored set takes about this fraction of the bytes of a sampler in use.
const SETS_PER_SAMPLER: f64 = 8.0;

/// Finds a smallest hitting set, if it has at most k vertices, of sets of at most d vertices that
/// are inserted and deleted. It takes Õ(k^d) space however many sets there are.
///
/// Sets are stored until they outgrow the sketch.
///
/// ```
/// use algos_single_pass::Config;
/// use algos_single_pass::covering::HittingSetSketch;
///
/// let mut sketch = HittingSetSketch::new(2, 3, Config::new())?;
/// for set in [[1, 2, 3], [3, 4, 5], [6, 7, 8]] {
///     sketch.insert(&set)?;
/// }
/// sketch.delete(&[8, 7, 6])?;
/// assert_eq!(sketch.hitting_set()?.members(), Some(&[3][..]));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HittingSetSketch {
    config: Config,
    k: usize,
    max_set_size: usize,
    /// The net count of updates to sets that are too long, which void the answer.
    oversized: i64,
    /// Empty once there are colourings.
    stored: FxHashMap<SmallSet, i64>,
    most_stored: usize,
    colourings: Vec<Colouring>,
}

impl HittingSetSketch {
    /// An empty sketch for hitting sets of up to `k` vertices, and sets of up to `max_set_size`.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 65,536 and `max_set_size` from 1 to 6.
    pub fn new(k: usize, max_set_size: usize, config: Config) -> Result<Self, Error> {
        Error::require((1..=MAX_K).contains(&k), "k", "from 1 to 65536")?;
        let fits = (1..=SmallSet::MAX_SIZE).contains(&max_set_size);
        Error::require(fits, "the largest set size", "from 1 to 6")?;
        let (stored, colourings) = (FxHashMap::default(), Vec::new());
        let mut sketch =
            Self { config, k, max_set_size, oversized: 0, stored, most_stored: 0, colourings };
        if config.sketch_only() {
            sketch.start_sampling();
        } else {
            let colours = sketch.colours() as f64;
            let choose = |classes, nth: usize| classes * (colours + nth as f64) / nth as f64;
            let classes = (1..=max_set_size).fold(1.0, choose);
            sketch.most_stored = (SETS_PER_SAMPLER * classes * sketch.repeats() as f64) as usize;
        }
        Ok(sketch)
    }

    /// The settings that the sketch was made with.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The most vertices in an answer.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The most members in a set.
    pub fn max_set_size(&self) -> usize {
        self.max_set_size
    }

    /// Adds one copy of a set.
    ///
    /// # Errors
    /// When the set is empty or too long, or the sketch has outgrown its memory budget.
    pub fn insert(&mut self, members: &[Vertex]) -> Result<(), Error> {
        self.checked_update(members, 1)
    }

    /// Deletes one copy of a set.
    ///
    /// # Errors
    /// As [`insert`](Self::insert).
    pub fn delete(&mut self, members: &[Vertex]) -> Result<(), Error> {
        self.checked_update(members, -1)
    }

    /// Adds so many copies of each set, on all threads. Batches of some ten thousands are several times
    /// faster than single sets.
    ///
    /// # Errors
    /// When the sketch has outgrown its memory budget.
    pub fn update_all(&mut self, mut updates: &[(SmallSet, i64)]) -> Result<(), Error> {
        let fits = |set: &SmallSet| set.members().len() <= self.max_set_size;
        let all_fit = updates.iter().all(|(set, _)| fits(set));
        while (self.colourings.is_empty() || !all_fit)
            && let Some(&update) = updates.split_off_first()
        {
            self.update(update);
        }
        self.colourings.par_iter_mut().for_each(|colouring| colouring.update_all(updates));
        self.config.check_footprint(self)
    }

    /// A smallest hitting set of the present sets, or the finding that it has more than k vertices.
    ///
    /// # Errors
    /// [`Error::Unsupported`] when a set is too long or is seen to have a negative count, or when
    /// the search, which can branch d^k ways, would take more than some tens of seconds.
    pub fn hitting_set(&self) -> Result<HittingSet, Error> {
        self.config().check_footprint(self)?;
        if self.oversized != 0 {
            let fault = format!("a set has more than {} members", self.max_set_size);
            return Err(Error::Unsupported(fault));
        }
        let stored = self.stored.iter().map(|(&set, &count)| Ok((set, count)));
        let sampled = self.colourings.iter().flat_map(Colouring::samples);
        let mut counted = stored.chain(sampled).collect::<Result<Vec<_>, Error>>()?;
        counted.sort_unstable();
        counted.dedup();
        if counted.is_empty() && !self.colourings.iter().all(Colouring::is_empty) {
            return Err(Error::Undecodable);
        }
        if counted.iter().any(|&(_, count)| count < 0) {
            let fault = "a set is deleted more often than it is inserted";
            return Err(Error::Unsupported(fault.into()));
        }
        let sets: Vec<SmallSet> = counted.into_iter().map(|(set, _)| set).collect();
        HittingSet::of(&sets, self.k, self.colourings.is_empty())
    }

    /// With this many colours, a set avoids the colours of k other vertices one time in e or more.
    fn colours(&self) -> u64 {
        (self.k * self.max_set_size + 1) as u64
    }

    /// A colouring hides a given set at most about two times in three. The last term is for there
    /// being up to k^d sets that matter, each of which is then hidden less often.
    fn repeats(&self) -> usize {
        let target = self.config.failure_probability().max(1e-18);
        let hidden = std::iter::successors(Some(1.0), |chance| Some(chance * 2.0 / 3.0));
        let for_one_set = hidden.take_while(|&chance| chance > target).count();
        for_one_set + self.max_set_size * self.k.ilog2() as usize / 2
    }

    fn start_sampling(&mut self) {
        if !self.colourings.is_empty() {
            return;
        }
        let seed = |nth| self.config.seed().derive("hitting set", nth as u64);
        let colouring = |nth| Colouring::new(self.colours(), seed(nth));
        self.colourings = (0..self.repeats()).map(colouring).collect();
        let stored = std::mem::take(&mut self.stored);
        for colouring in &mut self.colourings {
            stored.iter().for_each(|(&set, &count)| colouring.update(set, count));
        }
    }

    fn checked_update(&mut self, members: &[Vertex], count: i64) -> Result<(), Error> {
        self.update((SmallSet::at_most(self.max_set_size, members)?, count));
        self.config.check_footprint(self)
    }
}

impl Footprint for HittingSetSketch {
    fn sketch_bytes(&self) -> usize {
        let stored = table_bytes::<(SmallSet, i64)>(self.stored.capacity());
        size_of::<Self>() + stored + self.colourings.iter().map(Colouring::bytes).sum::<usize>()
    }
}

impl LinearSketch for HittingSetSketch {
    /// A set, and the copies added.
    type Update = (SmallSet, i64);

    fn update(&mut self, (set, count): Self::Update) {
        if set.members().len() > self.max_set_size {
            self.oversized = self.oversized.wrapping_add(count);
        } else if self.colourings.is_empty() {
            let net = self.stored.entry(set).or_default();
            *net = net.wrapping_add(count);
            if *net == 0 {
                self.stored.remove(&set);
            } else if self.stored.len() > self.most_stored {
                self.start_sampling();
            }
        } else {
            self.colourings.iter_mut().for_each(|colouring| colouring.update(set, count));
        }
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.config.check_matches(&other.config)?;
        Mismatch::check("k", self.k, other.k)?;
        Mismatch::check("largest set size", self.max_set_size, other.max_set_size)?;
        let signed = |count: i64| count.wrapping_mul(sign.apply(1));
        self.oversized = self.oversized.wrapping_add(signed(other.oversized));
        other.stored.iter().for_each(|(&set, &count)| self.update((set, signed(count))));
        if !other.colourings.is_empty() {
            self.start_sampling();
        }
        for (ours, theirs) in self.colourings.iter_mut().zip(&other.colourings) {
            ours.combine(theirs, sign);
        }
        Ok(())
    }
}

impl Persist for HittingSetSketch {
    const KIND: &'static str = "hitting-set";

    fn encode(&self, out: &mut Encoder<'_>) {
        self.config.encode(out);
        out.usize(self.k);
        out.usize(self.max_set_size);
        out.i64(self.oversized);
        out.bool(self.colourings.is_empty());
        if self.colourings.is_empty() {
            let mut stored: Vec<_> = self.stored.iter().collect();
            stored.sort_unstable();
            out.list(stored, |out, (set, &count)| {
                set.key().into_iter().for_each(|word| out.u64(word));
                out.i64(count);
            });
        }
        self.colourings.iter().for_each(|colouring| colouring.encode(out));
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let config = Config::decode(input)?;
        let sketch = Self::new(input.usize()?, input.usize()?, config);
        let mut sketch = sketch.map_err(|_| DecodeError::Damaged("a parameter is out of range"))?;
        sketch.oversized = input.i64()?;
        let is_stored = input.bool()?;
        if is_stored {
            for _ in 0..input.usize()? {
                let set = SmallSet::from_key([input.u64()?, input.u64()?, input.u64()?]);
                let set = set.ok_or(DecodeError::Damaged("a set is out of order"))?;
                sketch.update((set, input.i64()?));
                DecodeError::unless(sketch.colourings.is_empty(), "it stores too many sets")?;
            }
        } else {
            sketch.start_sampling();
            sketch.colourings.iter_mut().try_for_each(|colouring| colouring.decode_into(input))?;
        }
        Ok(sketch)
    }
}
