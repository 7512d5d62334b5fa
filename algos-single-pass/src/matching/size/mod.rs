//! Estimates of the greatest matching's size, in less space than a matching takes.

mod degrees;
mod late_edges;
mod peeling;
mod random_order;

pub use degrees::MatchingSizeSketch;
use gsketch_traits::{Error, Guarantee};
pub use late_edges::InsertOnlyMatchingSize;
pub use random_order::InsertOnlyRandomOrderMatchingSize;

/// Bounds on the number of edges in a maximum matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MatchingSize {
    lower_bound: u64,
    upper_bound: u64,
    guarantee: Guarantee,
    uneven_repeats: bool,
}

impl MatchingSize {
    fn between(lower: f64, upper: f64, guarantee: Guarantee) -> Self {
        let lower_bound = lower.ceil() as u64;
        let upper_bound = (upper as u64).max(lower_bound);
        Self { lower_bound, upper_bound, guarantee, uneven_repeats: false }
    }

    pub(super) fn exactly(size: usize, guarantee: Guarantee) -> Self {
        Self::between(size as f64, size as f64, guarantee)
    }

    /// These bounds, for a graph that is known to have at most so many `vertices`.
    #[must_use]
    pub fn among(self, vertices: u64) -> Self {
        let half = vertices / 2;
        Self {
            lower_bound: self.lower_bound.min(half),
            upper_bound: self.upper_bound.min(half),
            ..self
        }
    }

    /// The geometric mean of the bounds, which is off by the least factor at worst.
    pub fn estimate(&self) -> f64 {
        (self.lower_bound as f64 * self.upper_bound as f64).sqrt()
    }

    /// The size is at least this.
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// The size is at most this.
    pub fn upper_bound(&self) -> u64 {
        self.upper_bound
    }

    /// What stands behind the bounds, if the graph is as the algorithm was promised.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// Whether the bounds rest on degrees that count copies, and some edges were seen to have more
    /// copies than others. They hold all the same, and are further apart.
    pub fn has_uneven_repeats(&self) -> bool {
        self.uneven_repeats
    }
}

fn require_arboricity(arboricity: usize) -> Result<(), Error> {
    Error::require((1..=1 << 20).contains(&arboricity), "the arboricity", "from 1 to 1048576")
}
