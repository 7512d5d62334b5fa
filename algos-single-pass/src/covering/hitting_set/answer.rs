//! The smallest hitting set of a sample.

use graph_solvers::covering::{Search, minimum_hitting_set};
use graph_stream::{Vertex, VertexIndex};
use gsketch_traits::{Error, Guarantee};

use super::SmallSet;
use crate::covering::members::nodes;

/// How many members of sets the search may look at: some tens of seconds' worth.
const EFFORT: u64 = 1 << 32;

/// The fewest vertices that meet every set, or the finding that k are too few.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HittingSet {
    vertices: Option<Vec<Vertex>>,
    guarantee: Guarantee,
}

impl HittingSet {
    /// The answer if `sets` are all that matter, as `guarantee` vouches.
    ///
    /// # Errors
    /// [`Error::Unsupported`] when the search would take more than some tens of seconds.
    pub fn of_sets(sets: &[SmallSet], k: usize, guarantee: Guarantee) -> Result<Self, Error> {
        Ok(Self { guarantee, ..Self::of(sets, k, true)? })
    }

    /// Solves `sets`, which are all the present sets if `complete` and else some of them.
    pub(super) fn of(sets: &[SmallSet], k: usize, complete: bool) -> Result<Self, Error> {
        let index: VertexIndex = sets.iter().flat_map(SmallSet::members).copied().collect();
        let sets: Vec<_> = sets.iter().map(|set| nodes(&index, set.members()).collect()).collect();
        let vertices = match minimum_hitting_set(index.len(), &sets, k, EFFORT) {
            Search::Found(nodes) => Some(nodes.iter().map(|&node| index.vertex(node)).collect()),
            Search::TooLarge => None,
            Search::GaveUp { at_least } => {
                return Err(Error::Unsupported(format!(
                    "a hitting set needs at least {at_least} members, too many to search for"
                )));
            }
        };
        let guarantee = match (complete, &vertices) {
            (true, _) => Guarantee::Exact,
            (false, None) => Guarantee::Certified,
            (false, Some(_)) => Guarantee::Calibrated,
        };
        Ok(Self { vertices, guarantee })
    }

    /// The vertices in ascending order, or `None` if more than k are needed.
    pub fn members(&self) -> Option<&[Vertex]> {
        self.vertices.as_deref()
    }

    /// Whether one of the vertices is in `set`. No smaller answer exists, so if a second pass
    /// finds every present set hit, this one is optimal for certain.
    pub fn hits(&self, set: &[Vertex]) -> bool {
        let vertices = self.members().unwrap_or_default();
        set.iter().any(|member| vertices.binary_search(member).is_ok())
    }

    /// Exact while the sets are stored. After that, "more than k" is certified by the sampled
    /// sets, and that the vertices meet the other sets too is calibrated.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
