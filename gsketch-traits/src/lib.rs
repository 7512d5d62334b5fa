#![doc = include_str!("../README.md")]

mod config;
mod cuts;
mod error;
mod feed;
mod guarantee;
mod kernel;
pub mod laws;
pub mod persist;
mod sample;
mod sampler;
mod sketch;
pub mod sparsifier;
pub mod staged;

pub use config::Config;
pub use cuts::{Crossing, Crossings, Cuts, Groups};
pub use error::Error;
pub use feed::{GraphSketch, InsertOnly, SetReplay};
pub use graph_stream::{
    Block, Edge, Stream, StreamError, Update, Vertex, VertexIndex, VertexSet, Weight, WeightedEdge,
};
pub use guarantee::{Answer, Guarantee};
pub use kernel::Kernel;
pub use sample::{EdgeSample, SampledEdge};
pub use sampler::SamplerOfEdges;
pub use sketch::{CutSnapshot, Layers, SketchOfCuts};
pub use sketch_core::codec::DecodeError;
pub use sketch_core::{Footprint, LinearSketch, Mismatch, Sample, Seed, Sign};
