//! A minimum spanning forest, as an answer.

use graph_solvers::connectivity::total_weight;
use graph_stream::cancel::sort;
use graph_stream::{VertexIndex, WeightedEdge};
use gsketch_traits::{Error, Guarantee};

use crate::passes::Passes;
use crate::solved::{Solved, reports_its_run};

/// The minimum spanning forest. Ties go to the lesser edge, so it does not depend on the seed.
#[derive(Clone, Debug, PartialEq)]
pub struct MinimumForest {
    edges: Vec<WeightedEdge>,
    weight: f64,
    vertices: u64,
    guarantee: Guarantee,
    run: Solved<()>,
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
        let (vertices, guarantee) = (passes.vertices().len(), passes.guarantee());
        Ok(Self { edges, weight, vertices, guarantee, run: passes.finish(()) })
    }

    /// The edges, lightest first.
    pub fn edges(&self) -> &[WeightedEdge] {
        &self.edges
    }

    /// The sum of the weights.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices
    }

    /// The number of components, isolated vertices included.
    pub fn component_count(&self) -> u64 {
        self.vertices - self.edges.len() as u64
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

reports_its_run!(MinimumForest, run);
