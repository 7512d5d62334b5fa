#![doc = include_str!("../README.md")]

mod blocks;
mod catalogue;
pub mod colouring;
pub mod connectivity;
pub mod counting;
mod counts;
pub mod covering;
pub mod cuts;
mod defaults;
pub mod matching;
mod parts;
mod query;
mod sampled;
mod samplers;
mod sizes;
mod stored;

pub use blocks::Opening;
pub use defaults::IncidenceSketch;
pub use graph_solvers::connectivity::{Partition, UnionFind};
pub use graph_stream::{
    Block, Edge, MemoryStream, Stream, StreamError, Update, Vertex, VertexIndex, VertexSet, Weight,
    WeightedEdge,
};
pub use gsketch_traits::{
    Config, Crossing, Cuts, Error, Guarantee, Kernel, SamplerOfEdges, SketchOfCuts,
};
pub use query::StoredQuery;
pub use sketch_core::codec::DecodeError;
pub use sketch_core::{Mismatch, Seed, Sign};
pub use stored::StoredGraph;

/// The traits through which sketches are fed, merged, sized and saved, and answers are trusted.
pub mod prelude {
    pub use gsketch_traits::{Answer, GraphSketch, InsertOnly};
    pub use sketch_core::{Footprint, LinearSketch, Persist};
}
