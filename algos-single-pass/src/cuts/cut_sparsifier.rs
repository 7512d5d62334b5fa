//! A cut sparsifier and the minimum cut, in one pass.
//!
//! Ahn, Guha and McGregor, *Graph Sketches: Sparsification, Spanners, and Subgraphs*. An edge is
//! sampled at the least rate at which its ends are still strongly joined, and weighs the inverse of
//! that rate.

use graph_solvers::cuts::min_cut;
use graph_stream::{Update, Vertex, VertexIndex, VertexSet, Weight, WeightedEdge};
use gsketch_traits::sparsifier::{Sparsifier, check_weight, oversampling};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use sketch_core::Footprint;

use super::levels::{Levels, Reading};
use crate::connectivity::{EdgeConnectivity, smallest_piece};
use crate::parts::{fed_through, made_of, saved_as};
use crate::{StoredGraph, StoredQuery};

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
        let Reading { index, sampler, between, sampled, guarantee } = self.read()?;
        let edges = sampler.into_edges().into_iter().chain(between);
        let edges =
            edges.map(|edge| WeightedEdge::new(index.to_vertices(edge.edge()), edge.weight()));
        let guarantee = if sampled { Guarantee::Calibrated } else { guarantee };
        Ok(Sparsifier::new(self.vertices(), edges.collect(), guarantee, 1, self.sketch_bytes()))
    }

    /// The lightest cut, unless there are fewer than two vertices. It is exact while the edges are
    /// stored and the budget has room for [`StoredGraph::min_cut`]. Otherwise it is the sparsifier's,
    /// in which only a cut of few edges is exact: without weights, one of under 8 / ε² at the least.
    ///
    /// # Errors
    /// As [`sparsifier`](Self::sparsifier).
    pub fn min_cut(&self) -> Result<Option<MinCut>, Error> {
        let vertices = self.vertices();
        let Some(graph) = self.levels.stored() else { return self.sampled_min_cut(&vertices) };
        if let Some(cut) = graph.cut_between_pieces(&vertices)? {
            return self.config().check_footprint(self).map(|()| Some(cut));
        }
        // A sample of a dense graph is far smaller than the graph, and shows a light cut exactly.
        let needed = graph.query_bytes(StoredQuery::MinCut);
        if self.levels.query_bytes(&self.threshold()) < needed {
            let cut = self.sampled_min_cut(&vertices)?;
            let budget = self.config().memory().unwrap_or(Config::DEFAULT_HOLDING);
            let fits = self.sketch_bytes() + needed <= budget;
            if !fits || cut.as_ref().is_none_or(|cut| cut.epsilon == 0.0) {
                return Ok(cut);
            }
        }
        graph.min_cut_of_one_piece()
    }

    fn sampled_min_cut(&self, vertices: &VertexSet) -> Result<Option<MinCut>, Error> {
        let Reading { index, sampler, between, sampled, guarantee } = self.read()?;
        if let Some(alone) = vertices.iter().find(|&vertex| index.node(vertex).is_none()) {
            let cut = MinCut::exactly(0.0, vec![alone], vertices.len(), guarantee);
            return Ok((vertices.len() > 1).then_some(cut));
        }
        let exact_below = if sampled { sampler.exact_below() } else { f64::INFINITY };
        let mut edges = sampler.into_edges();
        edges.extend(between);
        Ok(MinCut::of_all(&index, &edges, guarantee).map(|cut| match cut.weight < exact_below {
            true => cut,
            false => MinCut { epsilon: self.epsilon, guarantee: Guarantee::Calibrated, ..cut },
        }))
    }

    fn read(&self) -> Result<Reading, Error> {
        self.levels.read(&self.threshold())
    }

    fn threshold(&self) -> impl Fn(u64) -> f64 {
        |vertices| oversampling(vertices.min(MOST_VERTICES), self.epsilon, self.config())
    }
}

impl StoredGraph {
    /// A lightest cut, unless there are fewer than two vertices. Parallel edges of different weights
    /// add up, and so do copies in a [`Config::multigraph`].
    ///
    /// # Errors
    /// When a count or a weight is negative, or the budget is too small.
    pub fn min_cut(&self) -> Result<Option<MinCut>, Error> {
        match self.cut_between_pieces(&self.vertices())? {
            Some(cut) => self.config().check_footprint(self).map(|()| Some(cut)),
            None => self.min_cut_of_one_piece(),
        }
    }

    /// A cut of no edges, if they leave `vertices` in pieces. This takes no room for the edges.
    fn cut_between_pieces(&self, vertices: &VertexSet) -> Result<Option<MinCut>, Error> {
        self.check(|entry| check_weight(entry.weighted()))?;
        let side = smallest_piece(vertices, self.trees());
        Ok(side.map(|side| MinCut::exactly(0.0, side, vertices.len(), self.guarantee())))
    }

    fn min_cut_of_one_piece(&self) -> Result<Option<MinCut>, Error> {
        self.admit(StoredQuery::MinCut)?;
        let (index, edges) = self.weighed(Weight::value);
        Ok(MinCut::of_all(&index, &edges, self.guarantee()))
    }
}

fed_through!(CutSketch, levels);
made_of!(CutSketch, (Update, Weight), [epsilon: "epsilon"], [levels.declared, levels.store]);
saved_as!(CutSketch, "cuts", [epsilon], [levels]);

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
    fn exactly(weight: f64, side: Vec<Vertex>, vertex_count: u64, guarantee: Guarantee) -> Self {
        Self { weight, side, epsilon: 0.0, vertex_count, guarantee }
    }

    /// The answer if `edges`, which are between nodes, are all the graph's.
    fn of_all(index: &VertexIndex, edges: &[WeightedEdge], guarantee: Guarantee) -> Option<Self> {
        let cut = min_cut(index.len(), edges)?;
        let side = cut.side().iter().map(|&node| index.vertex(node)).collect();
        Some(Self::exactly(cut.weight(), side, index.len() as u64, guarantee))
    }

    /// The cut that `connectivity` has found, if it has.
    pub fn of(connectivity: &EdgeConnectivity) -> Option<Self> {
        let (weight, side) = (connectivity.value() as f64, connectivity.side()?.to_vec());
        Some(Self::exactly(weight, side, connectivity.vertex_count(), connectivity.guarantee()))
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
