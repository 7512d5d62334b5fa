//! Bipartiteness by the double cover.
//!
//! Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, theorem 3.3. Each
//! vertex gets two nodes, and each edge joins opposite ones. A path between a vertex's own two is
//! an odd closed walk, and a bipartite graph has none.

use graph_solvers::connectivity::{Sides, sides};
use graph_stream::{Edge, Vertex, VertexIndex, VertexSet};
use gsketch_traits::{Config, CutSnapshot, Error, Guarantee, Layers, SketchOfCuts};

use super::Boruvka;
use super::peel::{canonical_forest, checked_snapshot, in_vertices};
use crate::parts::on_sketch_of_cuts;

/// Finds two sides that every edge runs between, or an odd cycle, in twice the space of a
/// [`ForestSketch`](super::ForestSketch) (Ahn, Guha and McGregor, theorem 3.3).
///
/// It sketches the double cover, in which an edge uv stands as u₀v₁ and u₁v₀. The edges under a
/// spanning forest of that have an odd cycle if the graph has one. Self-loops are not edges.
///
/// ```
/// use algos_single_pass::{connectivity::BipartiteSketch, prelude::*};
///
/// let mut graph = BipartiteSketch::default();
/// [(1, 2), (2, 3), (3, 1)].into_iter().for_each(|(u, v)| graph.insert(u, v));
/// assert_eq!(graph.bipartiteness()?.odd_cycle().map(<[_]>::len), Some(3));
/// graph.delete(1, 3);
/// assert_eq!(graph.bipartiteness()?.side_of(2), Some(1));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BipartiteSketchOn<S> {
    pub(crate) cuts: S,
}

impl<S: SketchOfCuts> BipartiteSketchOn<S> {
    /// An empty graph.
    pub fn new(config: Config) -> Self {
        let cover = S::empty(Layers::DoubleCover, config);
        Self { cuts: cover.expect("any failure probability is allowed") }
    }

    /// The two sides or an odd cycle, which depend on the seed and the final graph alone.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Undecodable`].
    pub fn bipartiteness(&self) -> Result<Bipartiteness, Error> {
        let snapshot = checked_snapshot(&self.cuts, |vertices| Boruvka::bytes_for(2 * vertices))?;
        let (index, guarantee) = (snapshot.index(), snapshot.guarantee());
        let under = |edge: Edge| Edge::new(edge.low() / 2, edge.high() / 2);
        let forest =
            canonical_forest(&snapshot.cuts(0, &[]), guarantee).map_err(|error| match error {
                Error::NegativeEdge(edge) => in_vertices(Error::NegativeEdge(under(edge)), index),
                other => other,
            })?;
        let edges = forest.edges().iter().map(|crossing| index.to_vertices(under(crossing.edge())));
        let answer = Bipartiteness::new(snapshot.vertices(), edges.collect(), guarantee);
        // Each tree's cut sums to zero. Sides are proved by that only if the trees mirror each
        // other, so that an edge's other lift is within a tree too.
        let root = |node| forest.trees().root(node);
        let mut lifts = forest.edges().iter().map(|crossing| crossing.edge().ends());
        if !lifts.all(|(u, v)| root(u ^ 1) == root(v ^ 1)) {
            return Err(Error::Undecodable);
        }
        Ok(answer)
    }
}

impl<S: SketchOfCuts> Default for BipartiteSketchOn<S> {
    fn default() -> Self {
        Self::new(Config::new())
    }
}

on_sketch_of_cuts!(BipartiteSketchOn);

/// Whether a graph is bipartite, with the proof.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bipartiteness {
    vertices: VertexSet,
    witness: Witness,
    guarantee: Guarantee,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Witness {
    SideOne(VertexSet),
    OddCycle(Vec<Vertex>),
}

impl Bipartiteness {
    /// The answer for a graph that has the components of `edges`, and an odd cycle only if they do.
    pub fn new(vertices: VertexSet, edges: Vec<Edge>, guarantee: Guarantee) -> Self {
        let index = VertexIndex::of_edges(edges.iter().copied());
        let edges: Vec<Edge> = edges.into_iter().filter_map(|edge| index.to_nodes(edge)).collect();
        let witness = match sides(index.len(), &edges) {
            Sides::Two(sides) => {
                let placed = index.vertices().iter().zip(sides);
                Witness::SideOne(placed.filter_map(|(&v, one)| one.then_some(v)).collect())
            }
            Sides::OddCycle(nodes) => {
                Witness::OddCycle(nodes.into_iter().map(|node| index.vertex(node)).collect())
            }
        };
        Self { vertices, witness, guarantee }
    }

    /// Whether the graph has no odd cycle.
    pub fn is_bipartite(&self) -> bool {
        self.odd_cycle().is_none()
    }

    /// The side of `vertex`, 0 or 1, if the graph is bipartite and has that vertex. The least
    /// vertex of each component is on side 0.
    pub fn side_of(&self, vertex: Vertex) -> Option<u8> {
        let Witness::SideOne(side) = &self.witness else { return None };
        self.vertices.contains(vertex).then(|| side.contains(vertex).into())
    }

    /// Unless the graph is bipartite, an odd number of distinct vertices, each joined to the next
    /// and the last to the first.
    pub fn odd_cycle(&self) -> Option<&[Vertex]> {
        match &self.witness {
            Witness::OddCycle(cycle) => Some(cycle),
            Witness::SideOne(_) => None,
        }
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// Every vertex of the graph.
    pub fn vertices(&self) -> &VertexSet {
        &self.vertices
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
