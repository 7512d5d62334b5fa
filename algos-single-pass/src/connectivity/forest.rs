//! Components and a spanning forest in one pass.
//!
//! Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, theorem 3.1. The
//! sketches of a set of vertices sum to one of the edges that leave it, so Borůvka's algorithm runs
//! on sketches alone.

use graph_solvers::connectivity::Partition;
use graph_stream::cancel::checkpoint;
use graph_stream::{Edge, Vertex, VertexSet};
use gsketch_traits::{Config, CutSnapshot, Error, Guarantee, Layers, SketchOfCuts};

use super::seeded::grow_from_sketch;
use super::{Components, Forest, SeededForest};
use crate::parts::on_sketch_of_cuts;

/// Answers which vertices are connected, in about a kilobyte and a half per vertex however many edges come
/// and go (Ahn, Guha and McGregor, theorem 3.1).
///
/// An answer is returned only when every forest edge has passed its fingerprint and every
/// component's cut sums to zero. Bad luck shows as [`Error::Undecodable`], not as a wrong answer.
///
/// ```
/// use algos_single_pass::{connectivity::ForestSketch, prelude::*};
///
/// let mut graph = ForestSketch::default();
/// graph.insert(1, 2);
/// graph.insert(2, 3);
/// graph.delete(1, 2);
/// assert_eq!(graph.components()?.count(), 2);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ForestSketchOn<S> {
    pub(crate) cuts: S,
}

impl<S: SketchOfCuts> ForestSketchOn<S> {
    /// An empty graph.
    pub fn new(config: Config) -> Self {
        let cuts = S::empty(Layers::Copies(1), config);
        Self { cuts: cuts.expect("one copy, at any failure probability, is allowed") }
    }

    /// The connected components. This is quicker than [`forest`](Self::forest).
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Undecodable`].
    pub fn components(&self) -> Result<Components, Error> {
        self.span(|_| ())
    }

    /// A spanning forest. It depends on the seed and the final graph alone, and not on the order
    /// of the updates or on how they were split between sketches.
    ///
    /// # Errors
    /// As [`components`](Self::components).
    pub fn forest(&self) -> Result<Forest, Error> {
        let snapshot = self.checked()?;
        SeededForest::open(|offer| snapshot.for_each_offer(offer)).complete(
            &snapshot,
            VertexSet::new(),
            Guarantee::Exact,
        )
    }

    /// The spanning forest that `start` grows into, where this sketch holds at least the edges
    /// between its trees. The graph has `vertices` as well as this sketch's, and `guarantee`
    /// is what stands behind `start`.
    ///
    /// # Errors
    /// As [`components`](Self::components).
    pub fn forest_from(
        &self,
        start: SeededForest,
        vertices: VertexSet,
        guarantee: Guarantee,
    ) -> Result<Forest, Error> {
        start.complete(&self.checked()?, vertices, guarantee)
    }

    /// Some spanning forest, which is quicker to find than the one that the seed determines.
    pub(super) fn any_forest(&self) -> Result<Forest, Error> {
        let mut edges = Vec::new();
        let components = self.span(|edge| edges.push(edge))?;
        Ok(Forest::spanning(components, edges))
    }

    /// Joins along the listed edges, and decodes only the trees that have a sketched vertex.
    fn span(&self, mut joined: impl FnMut(Edge)) -> Result<Components, Error> {
        let (snapshot, mut trees) = (self.checked()?, Partition::default());
        let giant = join_listed(&snapshot, &mut trees, &mut joined);
        if snapshot.sketched().next().is_some() {
            trees.flatten();
            let left_out = giant.or(trees.largest().map(|(name, _)| name));
            let left_out = left_out.map(|vertex| trees.parent(vertex));
            grow_from_sketch(&mut trees, left_out, &snapshot, snapshot.sketched(), &mut joined)?;
        }
        Ok(Components::new(snapshot.vertices(), trees, snapshot.guarantee()))
    }

    fn checked(&self) -> Result<impl CutSnapshot + '_, Error> {
        let snapshot = self.cuts.snapshot();
        self.cuts.config().check_footprint(self)?;
        snapshot.check_counts().map(|()| snapshot)
    }
}

/// Joins along the listed edges, but for those that only one tree lists, and returns a vertex of it.
///
/// Where lists are long, a few edges of each vertex join most of a giant component. Its lists then
/// need no reading, since an edge that leaves it is listed or sketched at its other end too.
fn join_listed(
    snapshot: &impl CutSnapshot,
    trees: &mut Partition,
    joined: &mut impl FnMut(Edge),
) -> Option<Vertex> {
    const FIRST_EDGES: usize = 2;
    let mut join = |trees: &mut Partition, edges: &[Edge]| {
        checkpoint();
        trees.join_all(edges, &mut *joined);
    };
    if !snapshot.has_long_lists() {
        snapshot.for_each_listed(|edges| join(trees, edges));
        return None;
    }
    snapshot.for_some_listed(|_| FIRST_EDGES, |edges| join(trees, edges));
    trees.flatten();
    let (giant, first_trees) = (trees.largest().map(|(name, _)| name), trees.clone());
    let most = |vertex| if Some(first_trees.parent(vertex)) == giant { 0 } else { usize::MAX };
    snapshot.for_some_listed(most, |edges| join(trees, edges));
    giant
}

impl<S: SketchOfCuts> Default for ForestSketchOn<S> {
    fn default() -> Self {
        Self::new(Config::new())
    }
}

on_sketch_of_cuts!(ForestSketchOn);
