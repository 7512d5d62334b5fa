//! A sketch of cuts, which is all that the connectivity algorithms know of one.

use graph_stream::{Edge, Update, Vertex, VertexIndex, VertexSet};
use sketch_core::{LinearSketch, Mismatch};

use crate::{Config, Crossing, Cuts, Error, GraphSketch, Guarantee};

/// Which graphs a sketch of cuts keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layers {
    /// This many sketches of the graph, with independent hashes.
    Copies(usize),
    /// One sketch of the bipartite double cover, in which an edge uv stands as u₀v₁ and u₁v₀.
    DoubleCover,
}

impl Layers {
    /// The copies that [`CutSnapshot::cuts`] can be asked for.
    pub fn copies(self) -> usize {
        match self {
            Self::Copies(copies) => copies,
            Self::DoubleCover => 1,
        }
    }

    /// The nodes that each vertex has. Side s of the i-th vertex is node i · sides + s.
    pub fn sides(self) -> u32 {
        if self == Self::DoubleCover { 2 } else { 1 }
    }

    /// Checks that sketches with the two can be combined.
    ///
    /// # Errors
    /// When they differ.
    pub fn check_matches(self, other: Self) -> Result<(), Mismatch> {
        Mismatch::check("layers", format!("{self:?}"), format!("{other:?}"))
    }

    /// The edges between nodes that stand for one between the i-th and the j-th vertex.
    pub fn lift(self, edge: Edge) -> impl Iterator<Item = Edge> {
        let (sides, (i, j)) = (self.sides(), edge.ends());
        (0..sides).map(move |side| Edge::new(i * sides + side, j * sides + sides - 1 - side))
    }
}

/// A linear sketch of a graph that can name an edge leaving any set of vertices.
///
/// [`laws::check`](crate::laws::check) tests what the algorithms rely on.
pub trait SketchOfCuts: GraphSketch + LinearSketch<Update = Update> + Clone + Send + Sync {
    /// An empty graph.
    ///
    /// # Errors
    /// When it cannot keep these layers. One copy and the double cover must always be possible.
    fn empty(layers: Layers, config: Config) -> Result<Self, Error>;

    /// The layers that it was made with.
    fn layers(&self) -> Layers;

    /// A read-only view with every update applied.
    fn snapshot(&self) -> impl CutSnapshot + '_;

    /// Applies any updates that wait in buffers, and frees those.
    fn flush(&mut self) {}
}

/// A [`SketchOfCuts`] as a query sees it.
///
/// The provided methods are shortcuts for a sketch that *lists* some edges exactly. They change
/// which edges an answer has and how soon, but never whether it is right.
pub trait CutSnapshot {
    /// The vertices that updates have named, which are the only ones with edges.
    fn index(&self) -> &VertexIndex;

    /// All vertices, named or declared.
    fn vertices(&self) -> VertexSet;

    /// The cuts of one copy, less the `removed` edges. Nodes are as [`Layers::sides`] says.
    fn cuts(&self, copy: usize, removed: &[Crossing]) -> impl Cuts + '_;

    /// [`Certified`](Guarantee::Certified), or [`Exact`](Guarantee::Exact) only when every edge is
    /// listed, both here and by the [`Cuts`].
    fn guarantee(&self) -> Guarantee {
        Guarantee::Certified
    }

    /// Looks for a negative count where that is cheap.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] with one.
    fn check_counts(&self) -> Result<(), Error> {
        Ok(())
    }

    /// The named vertices that may have edges which they do not list.
    fn sketched(&self) -> impl Iterator<Item = Vertex> + '_ {
        self.index().vertices().iter().copied()
    }

    /// Visits in batches the present edges that any vertex lists, some perhaps repeated.
    fn for_each_listed(&self, visit: impl FnMut(&[Edge])) {
        self.for_some_listed(|_| usize::MAX, visit);
    }

    /// Visits in batches the present edges that each vertex lists, but no more than `most` says.
    fn for_some_listed(&self, most: impl Fn(Vertex) -> usize + Sync, visit: impl FnMut(&[Edge])) {
        let _ = (most, visit);
    }

    /// Whether vertices list so many edges that it pays to skip those of a giant component.
    fn has_long_lists(&self) -> bool {
        false
    }

    /// Visits present edges to start a spanning forest with. They and their order must depend on
    /// the seed and the graph alone.
    fn for_each_offer(&self, offer: impl FnMut(Edge)) {
        let _ = offer;
    }
}
