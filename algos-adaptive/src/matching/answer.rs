//! What the matching algorithms return.

use graph_stream::{Edge, WeightedEdge};

use crate::passes::Passes;
use crate::solved::{Run, reports_its_run};

/// Present edges that share no vertex, with a bound that no matching of the graph exceeds.
#[derive(Clone, Debug, PartialEq)]
pub struct Matching<E = Edge> {
    edges: Vec<E>,
    upper_bound: f64,
    pub(crate) run: Run,
}

impl<E> Matching<E> {
    pub(super) fn new(edges: Vec<E>, upper_bound: f64, passes: &Passes<'_>) -> Self {
        Self { edges, upper_bound, run: passes.run() }
    }

    /// The matched edges, in ascending order of their ends.
    pub fn edges(&self) -> &[E] {
        &self.edges
    }

    /// The number of matched edges.
    pub fn size(&self) -> usize {
        self.edges.len()
    }
}

impl Matching<Edge> {
    /// No matching of the graph has more edges.
    pub fn upper_bound(&self) -> usize {
        self.upper_bound as usize
    }
}

impl Matching<WeightedEdge> {
    /// The total weight of the matched edges.
    pub fn weight(&self) -> f64 {
        total_weight(&self.edges)
    }

    /// No matching of the graph weighs more.
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }
}

pub(super) fn total_weight<E: Copy + Into<WeightedEdge>>(edges: &[E]) -> f64 {
    edges.iter().fold(0.0, |total, &edge| total + edge.into().weight().value())
}

reports_its_run!(Matching<E>, run);
