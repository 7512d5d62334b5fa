//! Minimum hitting set of small sets that come and go.
//!
//! Chitnis et al., *Kernelization via Sampling with Applications to Dynamic Graph Streams*.
//! Vertices are coloured at random, and one set is sampled for each combination of colours.
//! Whatever small set hits all of those very likely hits the rest.

mod answer;
mod colouring;
mod small_set;

use graph_stream::Vertex;
use graph_stream::cancel::sort;
use gsketch_traits::staged::Staged;
use gsketch_traits::{Config, Error};
use sketch_core::LinearSketch;

use self::colouring::Colourings;
use crate::counts::Counts;
use crate::parts::{OneUpdate, made_of, saved_as};

pub use answer::HittingSet;
pub use small_set::SmallSet;

const MAX_K: usize = 1 << 16;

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
    store: Staged<Counts<SmallSet>, Colourings>,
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
        let exact = (!config.sketch_only()).then(Counts::default);
        let store = Staged::new(exact, Colourings::new(k, max_set_size, config));
        Ok(Self { config, k, max_set_size, oversized: 0, store })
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
    pub fn update_all(&mut self, updates: &[(SmallSet, i64)]) -> Result<(), Error> {
        if updates.iter().all(|&(set, _)| self.fits(set)) {
            self.store.absorb(updates);
        } else {
            updates.iter().for_each(|&update| self.update(update));
        }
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
        let mut counted = match self.store.exact() {
            Some(stored) => stored.sorted(),
            None => self.store.sketch().samples()?,
        };
        sort(&mut counted);
        counted.dedup();
        if counted.iter().any(|&(_, count)| count < 0) {
            let fault = "a set is deleted more often than it is inserted";
            return Err(Error::Unsupported(fault.into()));
        }
        let sets: Vec<SmallSet> = counted.into_iter().map(|(set, _)| set).collect();
        HittingSet::of(&sets, self.k, self.store.exact().is_some())
    }

    fn fits(&self, set: SmallSet) -> bool {
        set.members().len() <= self.max_set_size
    }

    fn checked_update(&mut self, members: &[Vertex], count: i64) -> Result<(), Error> {
        self.update((SmallSet::at_most(self.max_set_size, members)?, count));
        self.config.check_footprint(self)
    }
}

/// A set, and the copies added.
impl OneUpdate<HittingSetSketch> for (SmallSet, i64) {
    fn feed(self, sketch: &mut HittingSetSketch) {
        if sketch.fits(self.0) {
            sketch.store.absorb(&[self]);
        } else {
            sketch.oversized = sketch.oversized.wrapping_add(self.1);
        }
    }
}

made_of!(HittingSetSketch, (SmallSet, i64), [k: "k", max_set_size: "largest set size"], [oversized, store]);
saved_as!(HittingSetSketch, "hitting-set", [k, max_set_size], [oversized, store]);
