#![doc = include_str!("../README.md")]

pub mod colouring;
pub mod connectivity;
pub mod counting;
pub mod covering;
pub mod cuts;
mod maps;
pub mod matching;
mod wrapper;

pub use graph_sketch::{Config, Error, Guarantee, Kernel};
pub use graph_stream::{
    Block, Edge, MemoryStream, Stream, StreamError, Update, Vertex, VertexSet, Weight, WeightedEdge,
};
pub use sketch_core::codec::DecodeError;
pub use sketch_core::{Mismatch, Seed};

/// The traits through which sketches are fed, merged, sized and saved.
pub mod prelude {
    pub use graph_sketch::{GraphSketch, InsertOnly};
    pub use sketch_core::{Footprint, LinearSketch, Persist};
}
