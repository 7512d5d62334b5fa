//! The two exact solvers behind one face.

use graph_solvers::matching::{
    Barrier, Mates, WeightedDual, augment_matching, maximum_matching_bytes,
    maximum_weight_matching, maximum_weight_matching_bytes,
};
use graph_stream::{Edge, Weight, WeightedEdge};

/// An optimal dual solution on nodes, which bounds the matchings of the edges that it pays for.
pub(super) trait Dual: Sized + Sync {
    /// An edge, with its weight if that matters.
    type Item: Copy + Into<WeightedEdge>;

    const WEIGHTED: bool;
    /// What one dual takes, and what [`solve`](Self::solve) does for so many nodes and edges.
    const BYTES: fn(usize) -> usize;
    const SOLVER_BYTES: fn(usize, usize) -> usize;

    fn item(edge: Edge, weight: Weight) -> Self::Item;

    /// What an edge of this weight adds to a matching.
    fn worth(weight: Weight) -> f64 {
        if Self::WEIGHTED { weight.value() } else { 1.0 }
    }

    /// The best matching of `edges`, in ascending order, and its dual. `start` is a matching
    /// among them.
    fn solve(nodes: usize, edges: &[Self::Item], start: &[Self::Item]) -> (Vec<Self::Item>, Self);

    fn value(&self) -> f64;

    /// The worth of an edge that is left unpaid.
    fn shortfall(&self, edge: Edge, weight: Weight) -> f64;
}

impl Dual for Barrier {
    type Item = Edge;

    const WEIGHTED: bool = false;
    const BYTES: fn(usize) -> usize = Self::bytes_for;
    const SOLVER_BYTES: fn(usize, usize) -> usize = maximum_matching_bytes;

    fn item(edge: Edge, _: Weight) -> Edge {
        edge
    }

    fn solve(nodes: usize, edges: &[Edge], start: &[Edge]) -> (Vec<Edge>, Self) {
        let mut mates = Mates::new(nodes);
        start.iter().for_each(|&edge| _ = mates.add(edge));
        let (mates, barrier) = augment_matching(mates, edges);
        (mates.edges().collect(), barrier)
    }

    fn value(&self) -> f64 {
        self.value() as f64
    }

    #[inline]
    fn shortfall(&self, edge: Edge, _: Weight) -> f64 {
        f64::from(u8::from(!self.covers(edge)))
    }
}

impl Dual for WeightedDual {
    type Item = WeightedEdge;

    const WEIGHTED: bool = true;
    const BYTES: fn(usize) -> usize = |nodes| Self::BYTES_PER_NODE * nodes;
    const SOLVER_BYTES: fn(usize, usize) -> usize = maximum_weight_matching_bytes;

    fn item(edge: Edge, weight: Weight) -> WeightedEdge {
        WeightedEdge::new(edge, weight)
    }

    fn solve(
        nodes: usize,
        edges: &[WeightedEdge],
        _: &[WeightedEdge],
    ) -> (Vec<WeightedEdge>, Self) {
        maximum_weight_matching(nodes, edges)
    }

    fn value(&self) -> f64 {
        self.value()
    }

    #[inline]
    fn shortfall(&self, edge: Edge, weight: Weight) -> f64 {
        self.shortfall(WeightedEdge::new(edge, weight))
    }
}
