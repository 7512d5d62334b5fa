//! Matching size at bounded arboricity, from the degrees at the ends of sampled edges.
//!
//! McGregor and Vorotnikova, *Planar Matching in Streams Revisited*.
//!
//! With arboricity α, the sum over edges of 1/(1 + greater degree) is between 1/(α + 2) of the
//! greatest matching and all of it.

use std::collections::BTreeMap;

use graph_solvers::matching::matching_among;
use graph_stream::cancel::checked;
use graph_stream::{Block, Update, Vertex, VertexSet, Weight};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee, SampledEdge};
use sketch_core::{FastHash, Footprint, LinearSketch};

use super::{MatchingSize, require_arboricity};
use crate::blocks::EdgeTable;
use crate::counting::confidence::{ln, means_for};
use crate::counts::Counts;
use crate::matching::SmallMatchingSketch;
use crate::parts::{made_of, saved_as};
use crate::query::matching_bytes;
use crate::sizes::{Size, array};

/// How many standard errors the bounds allow for.
const STANDARD_ERRORS: f64 = 4.0;

/// Bounds the size of a maximum matching within a factor of about α + 2 in a graph of arboricity
/// α, in Õ(α n^(4/5) / ε²) space. A forest has arboricity one and a planar graph at most three.
///
/// A matching of up to about n^(2/5) edges is found exactly. The lower bound comes from degrees, which count
/// copies, and the upper from the matching among sampled vertices. Uneven repeats or large stars widen them.
///
/// ```
/// use algos_single_pass::{Config, matching::MatchingSizeSketch, prelude::*};
///
/// let mut sketch = MatchingSizeSketch::new(10_000, 1, 0.5, Config::new().with_sketch_only(true))?;
/// (1..10_000).for_each(|v| sketch.insert(v - 1, v));
/// let size = sketch.matching_size()?;
/// assert!((size.lower_bound()..=size.upper_bound()).contains(&5000));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MatchingSizeSketch {
    vertices: u64,
    arboricity: usize,
    epsilon: f64,
    small: SmallMatchingSketch,
    hash: FastHash,
    /// The chance that a vertex is sampled.
    rate: f64,
    /// The copies of all edges at each sampled vertex.
    degrees: Counts<Vertex>,
    /// The edges between sampled vertices, and their net copies.
    induced: EdgeTable,
    induced_copies: i64,
}

impl MatchingSizeSketch {
    /// An empty sketch for a graph in which at most `vertices` vertices have edges, and whose
    /// arboricity is at most `arboricity` when it is queried. `epsilon` is about the relative
    /// error that sampling adds.
    ///
    /// # Errors
    /// When `vertices` exceeds 2^32, `arboricity` is not from 1 to 2^20, or `epsilon` is not
    /// strictly between zero and one.
    pub fn new(
        vertices: u64,
        arboricity: usize,
        epsilon: f64,
        config: Config,
    ) -> Result<Self, Error> {
        Error::require(vertices <= 1 << 32, "the number of vertices", "at most 2^32")?;
        require_arboricity(arboricity)?;
        Error::require_fraction("epsilon", epsilon)?;
        // In integers, as powers differ between platforms.
        let root = (1..).find(|k: &u128| k.pow(5) >= u128::from(vertices).pow(2)).unwrap_or(1);
        let (limit, oversampling) = if config.paper_constants() {
            (root as usize, STANDARD_ERRORS * (arboricity as f64 + 2.0).sqrt())
        } else {
            (root.div_ceil(2) as usize, 1.0)
        };
        let rate = (oversampling / (epsilon * (limit as f64).sqrt())).min(1.0);
        let expected = rate * vertices as f64;
        let most_sampled = (expected + 6.0 * expected.sqrt() + 16.0).min(vertices as f64);
        let capacity = (most_sampled as usize).saturating_mul(arboricity);
        Ok(Self {
            vertices,
            arboricity,
            epsilon,
            small: SmallMatchingSketch::new(limit, config)?,
            hash: FastHash::new(config.seed().derive("sampled vertex", 0)),
            rate,
            degrees: Counts::default(),
            induced: EdgeTable::new(capacity, false, config),
            induced_copies: 0,
        })
    }

    /// The number of vertices that the sketch was made for.
    pub fn vertex_bound(&self) -> u64 {
        self.vertices
    }

    /// The arboricity that the sketch was made for.
    pub fn arboricity(&self) -> usize {
        self.arboricity
    }

    /// The ε that the sketch was made for.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// Bounds on the size, which are equal when the matching is small or the graph held exactly.
    ///
    /// # Errors
    /// When a sampled edge has a negative count, the sketch cannot be decoded, or the graph has
    /// visibly more edges than its arboricity allows.
    pub fn matching_size(&self) -> Result<MatchingSize, Error> {
        // Either matching may be the larger, and a lesser budget must not be advised first.
        let edges = (self.induced_copies.max(0) as usize).min(self.induced.capacity());
        let for_induced =
            array::<SampledEdge>(edges) + matching_bytes(Size::new(self.degrees.len(), edges));
        self.config()
            .check_memory(self.sketch_bytes() + self.small.query_bytes().max(for_induced))?;
        let found = self.small.matching()?;
        if let Some(size) = found.upper_bound() {
            return Ok(MatchingSize::exactly(size, found.guarantee()));
        }
        if 2 * found.size() as u64 > self.vertices {
            let stated = self.vertices;
            return Err(Error::Unsupported(format!(
                "the graph has more than the {stated} vertices stated"
            )));
        }
        let induced = match self.induced.recover()? {
            Some(all) if all.len() <= self.arboricity.saturating_mul(self.degrees.len()) => all,
            None if self.induced_copies <= self.induced.capacity() as i64 => {
                return Err(Error::Undecodable);
            }
            _ => {
                return Err(Error::Unsupported(format!(
                    "the graph has more edges than arboricity {} allows on {} vertices",
                    self.arboricity, self.vertices
                )));
            }
        };
        let (sum, error) = self.estimate(induced.entries());
        let lower = (sum - STANDARD_ERRORS * error).max(found.size() as f64);
        // Degrees count copies, which can make the sum far too small. But each edge of a maximum
        // matching is among the induced ones by a coin flip of its own.
        let matched = matching_among(&Vec::from_iter(induced.edges())).len() as f64;
        let upper = match self.rate < 1.0 {
            true => {
                means_for(matched, ln(1.0 / self.config().failure_probability())).1
                    / (self.rate * self.rate)
            }
            false => return Ok(MatchingSize::exactly(matched as usize, induced.guarantee())),
        };
        // The rounding of the sum must not push a whole bound past the truth.
        let (lower, upper) = (lower * (1.0 - 1e-9), upper * (1.0 + 1e-9));
        let half = (self.vertices / 2) as f64;
        let uneven_repeats = induced.entries().windows(2).any(|e| e[0].copies() != e[1].copies());
        let size = MatchingSize::between(lower.min(half), upper.min(half), Guarantee::Calibrated);
        Ok(MatchingSize { uneven_repeats, ..size })
    }

    /// The sum over all edges, and its standard error, from those between sampled vertices.
    fn estimate(&self, induced: &[SampledEdge]) -> (f64, f64) {
        let degree = |vertex| self.degrees.get(vertex) as f64;
        let (mut sum, mut squares) = (0.0, 0.0);
        let mut at_vertex = BTreeMap::<Vertex, f64>::new();
        for entry in checked(induced) {
            let ((u, v), copies) = (entry.edge().ends(), entry.copies() as f64);
            let share = copies / (copies + degree(u).max(degree(v)).max(copies));
            sum += share;
            squares += share * share;
            [u, v].into_iter().for_each(|end| *at_vertex.entry(end).or_default() += share);
        }
        // Two edges are sampled together more often when they meet.
        let meeting = at_vertex.values().map(|total| total * total).sum::<f64>() - 2.0 * squares;
        let both = self.rate * self.rate;
        let variance = squares * (1.0 - both) + meeting.max(0.0) * (1.0 - self.rate);
        (sum / both, variance.sqrt() / both)
    }
}

impl GraphSketch for MatchingSizeSketch {
    fn config(&self) -> &Config {
        self.small.config()
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.small.absorb(block);
        for &update in block.updates().iter().filter(|update| !update.edge().is_loop()) {
            let ends = <[Vertex; 2]>::from(update.ends());
            let sampled = ends.map(|end| self.hash.unit(end.into()) < self.rate);
            for (end, _) in ends.into_iter().zip(sampled).filter(|&(_, sampled)| sampled) {
                self.degrees.add(end, update.delta().into());
            }
            if sampled == [true; 2] {
                self.induced.update((update, Weight::ONE));
                self.induced_copies = self.induced_copies.wrapping_add(update.delta().into());
            }
        }
    }

    /// A vertex without edges makes no difference to the answer, and none is kept.
    fn declare(&mut self, _: &VertexSet) {}
}

made_of!(
    MatchingSizeSketch,
    Update,
    [vertex_bound: "vertices", arboricity: "arboricity", epsilon: "epsilon"],
    [small, induced, induced_copies, degrees]
);
saved_as!(
    MatchingSizeSketch,
    "matching-size",
    [vertex_bound, arboricity, epsilon],
    [small, induced, induced_copies, degrees]
);
