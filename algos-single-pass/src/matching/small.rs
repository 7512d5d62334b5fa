//! Maximum matching when it is small.
//!
//! Chitnis et al., *Kernelization via Sampling with Applications to Dynamic Graph Streams*. With
//! O(k) random colours, one edge for each pair of colours very likely includes a greatest matching
//! of up to k.

use graph_solvers::matching::matching_among;
use graph_stream::Update;
use gsketch_traits::{Config, Error, GraphSketch};

use super::Matching;
use super::pairs::PairSamplers;
use crate::parts::{Nested, fed_through, made_of, saved_as};
use crate::query::matching_bytes;

/// Finds a maximum matching if that has at most k edges, in Õ(k²) space however many vertices and
/// edges there are.
///
/// ```
/// use algos_single_pass::{Config, matching::SmallMatchingSketch, prelude::*};
///
/// let mut sketch = SmallMatchingSketch::new(3, Config::new())?;
/// (1..50_000).for_each(|leaf| sketch.insert(0, leaf));
/// sketch.insert(60_000, 60_001);
/// let matching = sketch.matching()?;
/// assert_eq!((matching.size(), matching.upper_bound()), (2, Some(2)));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SmallMatchingSketch {
    k: usize,
    samplers: PairSamplers,
}

impl SmallMatchingSketch {
    /// An empty sketch for matchings of at most `k` edges.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 2^24.
    pub fn new(k: usize, config: Config) -> Result<Self, Error> {
        Ok(Self { k, samplers: PairSamplers::kernel(k, |k| k, config)? })
    }

    /// The k that the sketch was made for.
    pub fn k(&self) -> usize {
        self.k
    }

    pub(super) fn query_bytes(&self) -> usize {
        matching_bytes(self.samplers.size())
    }

    /// A maximum matching, whose size is its upper bound; or else a matching with more edges than
    /// k, and no upper bound.
    ///
    /// # Errors
    /// When a sampled edge has a negative count, or no edge can be decoded.
    pub fn matching(&self) -> Result<Matching, Error> {
        let edges = matching_among(&self.samplers.edges(matching_bytes)?);
        let is_maximum = self.samplers.is_exact() || edges.len() <= self.k;
        let upper_bound = is_maximum.then_some(edges.len());
        Ok(Matching { edges, upper_bound, guarantee: self.samplers.kernel_guarantee() })
    }
}

fed_through!(SmallMatchingSketch, samplers);
made_of!(SmallMatchingSketch, Update, [k: "k"], [samplers.store]);
saved_as!(SmallMatchingSketch, "small-matching", [k], [samplers.store]);

impl Nested for SmallMatchingSketch {}
