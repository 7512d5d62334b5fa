//! Within 1 − ε, from every set's part of one sample of the vertices.

use graph_solvers::covering::{greedy_coverage, maximum_coverage};
use graph_stream::{Vertex, VertexIndex};
use gsketch_traits::{Config, Error, Guarantee};
use rustc_hash::FxHashMap;
use sketch_core::Footprint;

use super::{Coverage, Plan};
use crate::covering::members::{POLISHING_EFFORT, distinct, nodes};
use crate::sizes::table_bytes;

/// Chooses k of m sets to cover the most vertices, in Õ(m·min(k, 1/ε)/ε²) space however large the
/// sets are.
///
/// The choice is within 1 − ε of the best where an exact search on the sample finishes, and
/// otherwise within 1 − 1/e − ε; [`Coverage::share_of_optimum`] tells.
///
/// ```
/// use algos_single_pass::Config;
/// use algos_single_pass::covering::InsertOnlyMaxCoverage;
///
/// let mut summary = InsertOnlyMaxCoverage::new(2, 0.1, 3, Config::new())?;
/// for range in [25_000..85_000, 0..55_000, 55_000..110_000] {
///     summary.insert(&Vec::from_iter(range))?;
/// }
/// let coverage = summary.max_coverage()?;
/// assert_eq!(coverage.sets(), [1, 2]);
/// assert!(coverage.lower_bound() <= 110_000.0 && 110_000.0 <= coverage.upper_bound());
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InsertOnlyMaxCoverage {
    plan: Plan,
    rate: f64,
    /// The sampled members of each set.
    sets: Vec<Vec<Vertex>>,
    members_stored: usize,
    members_at_next_review: usize,
    /// How many sets hold each sampled vertex. Only the first `most_holders` store it.
    holders: FxHashMap<Vertex, u32>,
    most_holders: u32,
}

impl InsertOnlyMaxCoverage {
    /// An empty summary for choosing `k` among at most `max_sets` sets.
    ///
    /// # Errors
    /// Unless `k` is at least 1, and `epsilon` at least 0.001 and below 1.
    pub fn new(k: usize, epsilon: f64, max_sets: u64, config: Config) -> Result<Self, Error> {
        let plan = Plan::new(k, epsilon, max_sets, config)?;
        // Swapping εk of the best sets for random ones loses little, and all but surely covers a
        // vertex that this many sets hold. So its other holders need not be known.
        let spare_sets = (plan.step_error() * plan.k as f64).floor();
        let most_holders = max_sets as f64 * (1.0 / plan.step_error()).ln().max(1.0) / spare_sets;
        Ok(Self {
            rate: 1.0,
            sets: Vec::new(),
            members_stored: 0,
            members_at_next_review: (2.0 * plan.sample_size()) as usize,
            holders: FxHashMap::default(),
            most_holders: most_holders.ceil() as u32,
            plan,
        })
    }

    /// The settings that the summary was made with.
    pub fn config(&self) -> &Config {
        &self.plan.config
    }

    /// Adds the next set.
    ///
    /// # Errors
    /// When there are more sets than promised, or the summary has outgrown its memory budget.
    pub fn insert(&mut self, members: &[Vertex]) -> Result<(), Error> {
        self.plan.admit()?;
        let is_sampled = |&member: &Vertex| self.plan.ranks.unit(member.into()) < self.rate;
        let mut set = distinct(members.iter().copied().filter(is_sampled));
        set.retain(|&member| {
            let holders = self.holders.entry(member).or_default();
            *holders = holders.saturating_add(1);
            *holders <= self.most_holders
        });
        set.shrink_to_fit();
        self.members_stored += set.len();
        self.sets.push(set);
        if self.members_stored >= self.members_at_next_review {
            self.review_rate();
        }
        self.config().check_memory(self.sketch_bytes())
    }

    /// The best k sets found among those so far.
    ///
    /// # Errors
    /// Never, as there is nothing to decode.
    pub fn max_coverage(&self) -> Result<Coverage, Error> {
        self.config().check_footprint(self)?;
        let index: VertexIndex = self.holders.keys().copied().collect();
        let sets: Vec<_> = self.sets.iter().map(|set| nodes(&index, set).collect()).collect();
        let best = maximum_coverage(index.len(), &sets, self.plan.k, POLISHING_EFFORT);
        let places = best.places().iter().map(|&place| place as u64).collect();
        let capped = self.holders.values().filter(|&&held| held > self.most_holders).count();
        let mut coverage = self.plan.answer(places, best.covered(), capped, self.rate);
        if best.covered() == best.upper_bound() {
            coverage.share_of_optimum = 1.0;
        } else {
            coverage.share_of_optimum = best.covered() as f64 / best.upper_bound() as f64;
        }
        if self.rate == 1.0 && capped == 0 {
            coverage.guarantee = Guarantee::Exact;
        } else {
            coverage.share_of_optimum *= 1.0 - self.plan.epsilon;
        }
        Ok(coverage)
    }

    /// Lowers the rate as far as leaves k sets that hold a full sample. The optimum only grows
    /// with the stream, so this one rate stands in for the paper's many guesses of it.
    fn review_rate(&mut self) {
        let index: VertexIndex = self.holders.keys().copied().collect();
        let members = |place: usize| nodes(&index, &self.sets[place]);
        let best = greedy_coverage(index.len(), self.sets.len(), members, self.plan.k);
        let excess = best.covered() as f64 / self.plan.sample_size();
        if excess >= 2.0 {
            self.rate /= (1u64 << (excess as u64).ilog2()) as f64;
            let is_sampled = |member: &Vertex| self.plan.ranks.unit((*member).into()) < self.rate;
            for set in &mut self.sets {
                set.retain(is_sampled);
                set.shrink_to_fit();
            }
            self.holders.retain(|member, _| is_sampled(member));
            self.holders.shrink_to_fit();
            self.members_stored = self.sets.iter().map(Vec::len).sum();
        }
        // A review takes time in proportion to what is stored, so they are spaced to match.
        self.members_at_next_review = (self.members_stored + self.sets.len()) * 3 / 2;
    }
}

impl Footprint for InsertOnlyMaxCoverage {
    fn sketch_bytes(&self) -> usize {
        size_of::<Self>()
            + self.sets.capacity() * size_of::<Vec<Vertex>>()
            + self.members_stored * size_of::<Vertex>()
            + table_bytes::<(Vertex, u32)>(self.holders.capacity())
    }
}
