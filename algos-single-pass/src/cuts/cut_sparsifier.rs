//! A cut sparsifier and the minimum cut, in one pass.
//!
//! Ahn, Guha and McGregor, *Graph Sketches: Sparsification, Spanners, and Subgraphs*. An edge is
//! sampled at the least rate at which its ends are still strongly joined, and weighs the inverse of
//! that rate.

use graph_solvers::cuts::min_cut;
use graph_stream::{Block, Update, Vertex, VertexSet, Weight, WeightedEdge};
use gsketch_traits::sparsifier::{Sparsifier, check_weight, oversampling};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

use super::levels::{Levels, Reading};
use crate::connectivity::{EdgeConnectivity, smallest_piece};
use crate::wrapper::fed_through;

/// Tables are sized before the vertices are known, for this many. More would not fit in memory at
/// degrees that need tables, and are sampled as this many are.
const MOST_VERTICES: u64 = 1 << 20;

/// Keeps every cut of a weighted graph within 1 ± ε, in O(n log² n / ε²) words.
///
/// The edges are [stored](crate::StoredGraph) while that is smaller than sketching them, which at
/// ε = 0.5 is up to a mean degree of about 100,000. A [`Config::multigraph`] is always stored.
///
/// ```
/// use algos_single_pass::{Config, cuts::CutSketch, prelude::*};
///
/// let mut graph = CutSketch::new(0.5, Config::new())?;
/// (0..400).for_each(|v| (0..v).for_each(|u| graph.insert(u, v)));
/// (3..399).for_each(|u| graph.delete(u, 399));
/// assert!(graph.sparsifier()?.edges().len() < 40_000);
/// let cut = graph.min_cut()?.expect("there are two vertices");
/// assert_eq!((cut.weight(), cut.side()), (3.0, &[399][..]));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CutSketch {
    epsilon: f64,
    levels: Levels,
}

impl CutSketch {
    /// An empty graph whose cuts are kept within 1 ± `epsilon`.
    ///
    /// # Errors
    /// Unless `epsilon` is between zero and one, and not absurdly small.
    pub fn new(epsilon: f64, config: Config) -> Result<Self, Error> {
        Error::require_fraction("epsilon", epsilon)?;
        let levels = Levels::new(oversampling(MOST_VERTICES, epsilon, &config), true, config)?;
        Ok(Self { epsilon, levels })
    }

    /// The relative error allowed in a cut.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    fn vertices(&self) -> VertexSet {
        self.levels.vertices()
    }

    /// A reweighted subgraph with O(n log n / ε²) edges and nearly the same cuts.
    ///
    /// # Errors
    /// When a negative count or weight is seen, and [`Error::Undecodable`].
    pub fn sparsifier(&self) -> Result<Sparsifier, Error> {
        self.config().check_footprint(self)?;
        let Reading { index, sampler, between, sampled, guarantee } = self.read()?;
        let edges = sampler.into_edges().into_iter().chain(between);
        let edges =
            edges.map(|edge| WeightedEdge::new(index.to_vertices(edge.edge()), edge.weight()));
        let guarantee = if sampled { Guarantee::Calibrated } else { guarantee };
        Ok(Sparsifier::new(self.vertices(), edges.collect(), guarantee, 1, self.sketch_bytes()))
    }

    /// The lightest cut of the sparsifier, unless there are fewer than two vertices. A cut of few
    /// edges is found exactly: without weights, one of under 8 / ε² edges at the least.
    ///
    /// # Errors
    /// As [`sparsifier`](Self::sparsifier).
    pub fn min_cut(&self) -> Result<Option<MinCut>, Error> {
        self.config().check_footprint(self)?;
        let vertices = self.vertices();
        let vertex_count = vertices.len();
        if let Some(graph) = self.levels.stored() {
            graph.check(|entry| check_weight(entry.weighted()))?;
            if let Some(side) = smallest_piece(&vertices, graph.trees()) {
                return Ok(Some(MinCut {
                    weight: 0.0,
                    side,
                    epsilon: 0.0,
                    vertex_count,
                    guarantee: Guarantee::Exact,
                }));
            }
        }
        let Reading { index, sampler, between, sampled, guarantee } = self.read()?;
        if let Some(alone) = vertices.iter().find(|&vertex| index.node(vertex).is_none()) {
            let cut =
                MinCut { weight: 0.0, side: vec![alone], epsilon: 0.0, vertex_count, guarantee };
            return Ok((vertex_count > 1).then_some(cut));
        }
        let exact_below = if sampled { sampler.exact_below() } else { f64::INFINITY };
        let mut edges = sampler.into_edges();
        edges.extend(between);
        Ok(min_cut(index.len(), &edges).map(|cut| {
            let (epsilon, guarantee) = match cut.weight() < exact_below {
                true => (0.0, guarantee),
                false => (self.epsilon, Guarantee::Calibrated),
            };
            let side = cut.side().iter().map(|&node| index.vertex(node)).collect();
            MinCut { weight: cut.weight(), side, epsilon, vertex_count, guarantee }
        }))
    }

    fn read(&self) -> Result<Reading, Error> {
        self.levels
            .read(&|count| oversampling(count.min(MOST_VERTICES), self.epsilon, self.config()))
    }
}

fed_through!(CutSketch, levels);

impl LinearSketch for CutSketch {
    type Update = (Update, Weight);

    fn update(&mut self, (update, weight): (Update, Weight)) {
        self.absorb(Block::weighted(&[update], &[weight]));
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        Mismatch::check("epsilon", self.epsilon, other.epsilon)?;
        self.levels.combine(&other.levels, sign)
    }
}

impl Persist for CutSketch {
    const KIND: &'static str = "cuts";

    fn encode(&self, out: &mut Encoder<'_>) {
        self.config().encode(out);
        out.f64(self.epsilon);
        self.levels.encode_contents(out);
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let config = Config::decode(input)?;
        let mut sketch = Self::new(input.f64()?, config)
            .map_err(|_| DecodeError::Damaged("its epsilon is out of range"))?;
        sketch.levels.decode_contents(input)?;
        Ok(sketch)
    }
}

/// A cut that is the lightest, or nearly so.
#[derive(Clone, Debug, PartialEq)]
pub struct MinCut {
    weight: f64,
    side: Vec<Vertex>,
    /// Zero when the weight is exact.
    epsilon: f64,
    vertex_count: u64,
    guarantee: Guarantee,
}

impl MinCut {
    /// The cut that `connectivity` has found, if it has.
    pub fn of(connectivity: &EdgeConnectivity) -> Option<Self> {
        let (vertex_count, guarantee) = (connectivity.vertex_count(), connectivity.guarantee());
        let (weight, side) = (connectivity.value() as f64, connectivity.side()?.to_vec());
        Some(Self { weight, side, epsilon: 0.0, vertex_count, guarantee })
    }

    /// The weight of the cut. As the least of many estimates it tends to be low, unless exact.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The vertices of the smaller side, in ascending order.
    pub fn side(&self) -> &[Vertex] {
        &self.side
    }

    /// No cut of the graph is lighter than this.
    pub fn lower_bound(&self) -> f64 {
        self.weight / (1.0 + self.epsilon)
    }

    /// The cut found is no heavier than this in the graph.
    pub fn upper_bound(&self) -> f64 {
        self.weight / (1.0 - self.epsilon)
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertex_count
    }

    /// What stands behind the bounds.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
