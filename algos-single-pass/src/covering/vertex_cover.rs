//! Vertex cover: the least when it is small, and within a factor of two under insertions.
//!
//! Chitnis et al., *Kernelization via Sampling with Applications to Dynamic Graph Streams*. The
//! kernel that keeps small matchings keeps small covers too.

use graph_solvers::covering::{Search, minimum_vertex_cover};
use graph_stream::{Edge, Update, Vertex};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};

use crate::matching::InsertOnlyMatching;
use crate::matching::pairs::PairSamplers;
use crate::parts::{fed_through, made_of, saved_as};
use crate::query::cover_bytes;

/// The edges that the search may look at, which takes some seconds.
const EFFORT: u64 = 1 << 25;

/// Vertices that touch every edge, or the finding that too many are needed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VertexCover {
    members: Option<Vec<Vertex>>,
    lower_bound: usize,
    guarantee: Guarantee,
}

impl VertexCover {
    /// The least cover of a `kernel` that has the graph's covers up to `k`, as `guarantee` vouches.
    pub(crate) fn least(kernel: &[Edge], k: usize, guarantee: Guarantee) -> Result<Self, Error> {
        match minimum_vertex_cover(kernel, k, EFFORT) {
            Search::Found(members) => {
                Ok(Self { lower_bound: members.len(), members: Some(members), guarantee })
            }
            Search::TooLarge => Ok(Self {
                members: None,
                lower_bound: k + 1,
                guarantee: guarantee.min(Guarantee::Certified),
            }),
            Search::GaveUp { at_least } => Err(Error::Unsupported(format!(
                "the search for a least cover takes too long; it has {at_least} vertices or more"
            ))),
        }
    }

    /// The vertices of the cover in ascending order, unless every cover exceeds k.
    pub fn members(&self) -> Option<&[Vertex]> {
        self.members.as_deref()
    }

    /// No cover has fewer vertices.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// What stands behind the answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

/// Finds a least vertex cover if that has at most k vertices, in Õ(k²) space however many
/// vertices and edges there are.
///
/// ```
/// use algos_single_pass::{Config, covering::VertexCoverSketch, prelude::*};
///
/// let mut sketch = VertexCoverSketch::new(2, Config::new())?;
/// (10..20_000).for_each(|leaf| sketch.insert(leaf % 3, leaf));
/// assert_eq!(sketch.vertex_cover()?.members(), None);
/// (12..20_000).step_by(3).for_each(|leaf| sketch.delete(0, leaf));
/// assert_eq!(sketch.vertex_cover()?.members(), Some(&[1, 2][..]));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct VertexCoverSketch {
    k: usize,
    samplers: PairSamplers,
}

impl VertexCoverSketch {
    /// An empty sketch for covers of at most `k` vertices.
    ///
    /// # Errors
    /// Unless `k` is from 1 to 2^24.
    pub fn new(k: usize, config: Config) -> Result<Self, Error> {
        // A cover must see every edge at each vertex of low degree, and not just one.
        Ok(Self { k, samplers: PairSamplers::kernel(k, |k| k * k, config)? })
    }

    /// The k that the sketch was made for.
    pub fn k(&self) -> usize {
        self.k
    }

    /// A least cover, or the certified finding that every cover exceeds k.
    ///
    /// # Errors
    /// When a sampled edge has a negative count, no edge can be decoded, or the search, which can
    /// take time exponential in k, gives up.
    pub fn vertex_cover(&self) -> Result<VertexCover, Error> {
        VertexCover::least(
            &self.samplers.edges(cover_bytes)?,
            self.k,
            self.samplers.kernel_guarantee(),
        )
    }
}

fed_through!(VertexCoverSketch, samplers);
made_of!(VertexCoverSketch, Update, [k: "k"], [samplers.store]);
saved_as!(VertexCoverSketch, "vertex-cover", [k], [samplers.store]);

impl InsertOnlyMatching {
    /// The ends of the matching: a vertex cover at most twice the least.
    ///
    /// # Errors
    /// [`Error::OverBudget`], as every query may.
    pub fn vertex_cover(&self) -> Result<VertexCover, Error> {
        let matching = self.matching()?;
        let mut members: Vec<Vertex> =
            matching.edges().iter().flat_map(|edge| [edge.low(), edge.high()]).collect();
        members.sort_unstable();
        let (lower_bound, guarantee) = (matching.size(), matching.guarantee());
        Ok(VertexCover { members: Some(members), lower_bound, guarantee })
    }
}
