//! The k sets that cover the most vertices.
//!
//! McGregor and Vu, *Better Streaming Algorithms for the Maximum Coverage Problem*. A sample of the
//! vertices in which the optimum covers O(k log m / ε²) keeps every union of k sets in proportion.

mod sampled;
mod threshold;

use gsketch_traits::{Config, Error, Guarantee};
use sketch_core::FastHash;

pub use sampled::InsertOnlyMaxCoverage;
pub use threshold::InsertOnlyThresholdCoverage;

/// At most k sets, and how many vertices they cover.
#[derive(Clone, Debug, PartialEq)]
pub struct Coverage {
    sets: Vec<u64>,
    estimate: f64,
    lower_bound: f64,
    upper_bound: f64,
    share_of_optimum: f64,
    guarantee: Guarantee,
}

impl Coverage {
    /// The places of the sets in the stream, in ascending order.
    pub fn sets(&self) -> &[u64] {
        &self.sets
    }

    /// About how many vertices the sets cover. It leans high, as they were chosen on the sample.
    pub fn estimate(&self) -> f64 {
        self.estimate
    }

    /// The sets cover at least this many vertices.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The sets cover at most this many vertices.
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// The sets cover at least this fraction of what the best k sets do.
    pub fn share_of_optimum(&self) -> f64 {
        self.share_of_optimum
    }

    /// What stands behind the bounds and the share: exact if no vertex was left out of the sample.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

/// The parameters of both algorithms, and the count of sets that they are held to.
#[derive(Clone, Debug)]
struct Plan {
    config: Config,
    k: usize,
    epsilon: f64,
    max_sets: u64,
    sets_seen: u64,
    /// A vertex is in the sample at a rate if its value here is below that rate.
    ranks: FastHash,
}

impl Plan {
    fn new(k: usize, epsilon: f64, max_sets: u64, config: Config) -> Result<Self, Error> {
        Error::require(k > 0, "k", "at least 1")?;
        Error::require((0.001..1.0).contains(&epsilon), "epsilon", "at least 0.001 and below 1")?;
        let k = k.min(usize::try_from(max_sets).unwrap_or(usize::MAX)).max(1);
        let ranks = FastHash::new(config.seed().derive("coverage", 0));
        Ok(Self { config, k, epsilon, max_sets, sets_seen: 0, ranks })
    }

    /// The error allowed to each step. The proofs lose that up to five times over; in practice
    /// the losses do not add up.
    fn step_error(&self) -> f64 {
        if self.config.paper_constants() { self.epsilon / 5.0 } else { self.epsilon }
    }

    /// How many sampled vertices a union must hold for all m^k unions to be measured well.
    fn sample_size(&self) -> f64 {
        let unions = self.k as f64 * (self.max_sets.max(2) as f64).ln();
        let luck = -self.config.failure_probability().ln();
        // Chernoff's bound, on both sides and at each of 64 rates, for half the sample.
        let exponent = match self.config.paper_constants() {
            true => 6.0 * (unions + luck + 128f64.ln()),
            false => 2.0 * (unions + luck),
        };
        exponent / self.step_error().powi(2)
    }

    /// The place of the next set.
    fn admit(&mut self) -> Result<u64, Error> {
        if self.sets_seen == self.max_sets {
            let fault = format!("there are more than the {} sets promised", self.max_sets);
            return Err(Error::Unsupported(fault));
        }
        self.sets_seen += 1;
        Ok(self.sets_seen - 1)
    }

    /// The answer for sets that hold `sampled` vertices of a sample at `rate`, and perhaps as many
    /// as `unseen` more.
    fn answer(&self, sets: Vec<u64>, sampled: usize, unseen: usize, rate: f64) -> Coverage {
        let error = if rate < 1.0 { self.epsilon } else { 0.0 };
        let estimate = sampled as f64 / rate;
        Coverage {
            sets,
            estimate,
            lower_bound: (estimate / (1.0 + error)).max(sampled as f64),
            upper_bound: (sampled + unseen) as f64 / rate / (1.0 - error),
            share_of_optimum: 0.0,
            guarantee: match self.config.paper_constants() {
                true => Guarantee::Probable,
                false => Guarantee::Calibrated,
            },
        }
    }
}
