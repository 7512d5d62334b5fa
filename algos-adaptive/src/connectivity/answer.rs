//! A minimum spanning forest, as an answer.

use graph_solvers::connectivity::total_weight;
use graph_stream::cancel::sort;
use graph_stream::{VertexIndex, WeightedEdge};
use gsketch_traits::Error;

use crate::passes::Passes;
use crate::solved::{Run, reports_its_run};

/// The minimum spanning forest. Ties go to the lesser edge, so it does not depend on the seed.
#[derive(Clone, Debug, PartialEq)]
pub struct MinimumForest {
    edges: Vec<WeightedEdge>,
    weight: f64,
    run: Run,
}

impl MinimumForest {
    /// `edges` are between the nodes of `index`.
    pub(super) fn new(
        mut edges: Vec<WeightedEdge>,
        index: &VertexIndex,
        passes: &Passes<'_>,
    ) -> Result<Self, Error> {
        for edge in &mut edges {
            *edge = WeightedEdge::new(index.to_vertices(edge.edge()), edge.weight());
        }
        sort(&mut edges);
        let weight = total_weight(edges.iter().map(|edge| edge.weight()))
            .ok_or_else(|| Error::Unsupported("the weight of the forest overflows".into()))?;
        Ok(Self { edges, weight, run: passes.run() })
    }

    /// The edges, lightest first.
    pub fn edges(&self) -> &[WeightedEdge] {
        &self.edges
    }

    /// The sum of the weights.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The number of components, isolated vertices included.
    pub fn component_count(&self) -> u64 {
        self.vertex_count() - self.edges.len() as u64
    }
}

reports_its_run!(MinimumForest, run);
