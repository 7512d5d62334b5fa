//! Within 1/2 − ε, by taking each set that adds enough, for each guess of the optimum.

use std::collections::VecDeque;

use graph_stream::Vertex;
use gsketch_traits::{Config, Error, Guarantee};
use rustc_hash::FxHashSet;
use sketch_core::Footprint;

use super::{Coverage, Plan};
use crate::covering::members::distinct;
use crate::sizes::table_bytes;

/// Chooses k sets that cover at least 1/2 − ε of what the best k do, in Õ(k/ε³) space however many
/// and large the sets are.
///
/// ```
/// use algos_single_pass::Config;
/// use algos_single_pass::covering::InsertOnlyThresholdCoverage;
///
/// let mut summary = InsertOnlyThresholdCoverage::new(2, 0.1, 4, Config::new())?;
/// for range in [0..10, 0..500, 0..490, 600..900] {
///     summary.insert(&Vec::from_iter(range))?;
/// }
/// assert_eq!(summary.max_coverage()?.sets(), [1, 3]);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct InsertOnlyThresholdCoverage {
    plan: Plan,
    largest_set: usize,
    /// The guesses that can still take sets, in ascending order.
    guesses: VecDeque<Guess>,
    next_guess: f64,
    best: Choice,
}

#[derive(Clone, Debug)]
struct Guess {
    optimum: f64,
    choice: Choice,
    covered: FxHashSet<Vertex>,
}

/// Sets that hold `sampled` vertices of a sample at `rate`.
#[derive(Clone, Debug)]
struct Choice {
    sets: Vec<u64>,
    sampled: usize,
    rate: f64,
}

impl Choice {
    fn new(rate: f64) -> Self {
        Self { sets: Vec::new(), sampled: 0, rate }
    }

    fn estimate(&self) -> f64 {
        self.sampled as f64 / self.rate
    }
}

impl InsertOnlyThresholdCoverage {
    /// An empty summary for choosing `k` among at most `max_sets` sets. Space grows only with the
    /// logarithm of `max_sets`.
    ///
    /// # Errors
    /// Unless `k` is at least 1, and `epsilon` at least 0.001 and below 1/2.
    pub fn new(k: usize, epsilon: f64, max_sets: u64, config: Config) -> Result<Self, Error> {
        Error::require((0.001..0.5).contains(&epsilon), "epsilon", "at least 0.001 and below 0.5")?;
        let plan = Plan::new(k, epsilon, max_sets, config)?;
        let best = Choice::new(1.0);
        Ok(Self { plan, largest_set: 0, guesses: VecDeque::new(), next_guess: 1.0, best })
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
        let place = self.plan.admit()?;
        let members = distinct(members.iter().copied());
        self.largest_set = self.largest_set.max(members.len());
        self.renew_guesses();
        let (k, ranks) = (self.plan.k, self.plan.ranks);
        let mut ranked: Vec<_> = members.into_iter().map(|v| (ranks.unit(v.into()), v)).collect();
        for Guess { optimum, choice, covered } in &mut self.guesses {
            // Rates fall as guesses rise, so each sample is part of the one before.
            ranked.retain(|&(rank, _)| rank < choice.rate);
            let enough = *optimum * choice.rate / (2.0 * k as f64);
            let is_new = |(_, member): &&(f64, Vertex)| !covered.contains(member);
            if (ranked.len() as f64) < enough
                || (ranked.iter().filter(is_new).count() as f64) < enough
            {
                continue;
            }
            covered.extend(ranked.iter().map(|&(_, member)| member));
            choice.sets.push(place);
            choice.sampled = covered.len();
            if choice.estimate() > self.best.estimate() {
                self.best.clone_from(choice);
            }
        }
        self.guesses.retain(|guess| guess.choice.sets.len() < k);
        self.config().check_memory(self.sketch_bytes())
    }

    /// The best k sets found among those so far.
    ///
    /// # Errors
    /// Never, as there is nothing to decode.
    pub fn max_coverage(&self) -> Result<Coverage, Error> {
        self.config().check_footprint(self)?;
        let Choice { sets, sampled, rate } = self.best.clone();
        let mut coverage = self.plan.answer(sets, sampled, 0, rate);
        coverage.share_of_optimum = 0.5 - self.plan.epsilon;
        if self.next_guess <= self.plan.sample_size() {
            coverage.guarantee = Guarantee::Exact;
        }
        Ok(coverage)
    }

    /// Drops the guesses that are known to be too low, and adds those that the largest set could
    /// satisfy. No earlier set was large enough for them, so they have missed nothing.
    fn renew_guesses(&mut self) {
        let growth = 1.0 + self.plan.step_error();
        let largest_set = self.largest_set as f64;
        let too_low = largest_set.max(self.best.estimate()) / (growth * growth);
        self.guesses.retain(|guess| guess.optimum >= too_low);
        // No more than 2^32 vertices can be covered.
        let highest = (2.0 * self.plan.k as f64 * largest_set).min((1u64 << 33) as f64);
        while self.next_guess <= highest {
            let optimum = self.next_guess;
            if optimum >= too_low {
                let choice = Choice::new((self.plan.sample_size() / optimum).min(1.0));
                self.guesses.push_back(Guess { optimum, choice, covered: FxHashSet::default() });
            }
            self.next_guess *= growth;
        }
    }
}

impl Footprint for InsertOnlyThresholdCoverage {
    fn sketch_bytes(&self) -> usize {
        let places = |choice: &Choice| choice.sets.capacity() * size_of::<u64>();
        let held =
            |guess: &Guess| places(&guess.choice) + table_bytes::<Vertex>(guess.covered.capacity());
        size_of::<Self>()
            + places(&self.best)
            + self.guesses.capacity() * size_of::<Guess>()
            + self.guesses.iter().map(held).sum::<usize>()
    }
}
