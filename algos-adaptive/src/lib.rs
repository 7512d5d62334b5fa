#![doc = include_str!("../README.md")]

pub mod colouring;
pub mod connectivity;
pub mod counting;
pub mod covering;
pub mod cuts;
mod defaults;
pub mod matching;
mod passes;
mod solved;

pub use graph_stream::{
    Block, Edge, MemoryStream, Replay, Stream, StreamError, Update, Vertex, VertexSet, Weight,
    WeightedEdge,
};
pub use gsketch_traits::{Answer, Config, Error, Guarantee, Kernel, SamplerOfEdges};
pub use sketch_core::Seed;
pub use solved::{Method, Solved};
