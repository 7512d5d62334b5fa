//! One side of a cut, with the weight that crosses it.

use graph_stream::WeightedEdge;
use graph_stream::cancel::checked;

/// A division of the nodes in two.
#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    weight: f64,
    side: Vec<u32>,
}

impl Cut {
    /// Weighs the cut between the nodes that are `marked` and the rest.
    pub(super) fn of(marked: &[bool], edges: &[WeightedEdge]) -> Self {
        let crosses = |edge: &&WeightedEdge| {
            marked[edge.edge().low() as usize] != marked[edge.edge().high() as usize]
        };
        let weight = checked(edges).filter(crosses).fold(0.0, |sum, e| sum + e.weight().value());
        let smaller = 2 * marked.iter().filter(|&&mark| mark).count() <= marked.len();
        let side = (0..).zip(marked).filter(|&(_, &mark)| mark == smaller).map(|(node, _)| node);
        Self { weight, side: side.collect() }
    }

    /// The total weight of the edges that cross.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The nodes of the smaller side, in ascending order.
    pub fn side(&self) -> &[u32] {
        &self.side
    }
}
