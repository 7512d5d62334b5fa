//! Components, bipartiteness and connectivity by the cheapest sound method, and the exact minimum spanning forest in a few passes.

mod answer;
mod cheapest;
mod light_edges;
mod lightest;
mod nearest_neighbours;
mod sample_and_filter;
mod thresholds;

pub use algos_single_pass::connectivity::{Components, Forest};
pub use answer::MinimumForest;
pub use cheapest::{
    bipartiteness, certificate, components, components_by, spanning_forest, spanning_forest_by,
    vertex_connectivity,
};
pub(crate) use cheapest::{certificate_of_whole, visit_edges};
pub use lightest::minimum_forest;
pub use nearest_neighbours::minimum_spanning_forest_by_boruvka;
pub use sample_and_filter::{minimum_spanning_forest, minimum_spanning_forest_on};
pub use thresholds::components_at;

use graph_sketch::sampling::EdgeSample;
use graph_stream::{Edge, Replay, VertexIndex, Weight, WeightedEdge};
use gsketch_traits::{Config, Error, SamplerOfEdges};

use crate::passes::{Needs, Passes};
pub use crate::solved::{Method, Solved};

/// The first pass of either algorithm, which holds the given bytes per vertex and sampled edge.
fn start<S: SamplerOfEdges>(
    stream: &mut dyn Replay,
    (per_vertex, per_edge): (usize, usize),
    config: Config,
) -> Result<(Passes<'_>, EdgeSample), Error> {
    if !stream.is_weighted() {
        // An empty stream cannot show its weights.
        stream.rewind()?;
        if stream.read(1, &|_, _| ())? > 0 && !stream.is_weighted() {
            return Err(Error::Unweighted);
        }
    }
    Passes::start::<S>(stream, needs(per_vertex, per_edge), config)
}

fn needs(per_vertex: usize, per_edge: usize) -> Needs {
    Needs {
        weighted: true,
        // A sample may have half as many, and must outnumber a forest to narrow the search.
        least_edges_per_vertex: 4.0,
        ..Needs::new(per_vertex, per_edge)
    }
}

/// Nodes are in the order of their vertices, so ties between edges break the same way.
#[inline]
fn in_nodes(index: &VertexIndex, edge: Edge, weight: Weight) -> Option<WeightedEdge> {
    Some(WeightedEdge::new(index.to_nodes(edge)?, weight))
}

fn sampled_edges(sample: EdgeSample, index: &VertexIndex) -> impl Iterator<Item = WeightedEdge> {
    let entries = sample.into_entries().into_iter();
    entries.filter_map(|entry| in_nodes(index, entry.edge(), entry.weight()))
}
