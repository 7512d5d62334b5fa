#![doc = include_str!("../README.md")]

mod incidence;
mod kernel;
pub mod sampling;
mod textbook;

pub use graph_stream::{Block, Edge, Stream, Update, Vertex, VertexIndex, VertexSet, Weight};
pub use gsketch_traits::sparsifier::Sparsifier;
pub use gsketch_traits::{
    Config, Crossing, Crossings, CutSnapshot, Cuts, Error, GraphSketch, Groups, Guarantee,
    InsertOnly, Kernel, Layers, SketchOfCuts,
};
pub use incidence::{
    CutView, DirectSketch, Fingerprint, Guess, IncidencePart, IncidenceSketch, Opening, PartSum,
    PartView, Snapshot,
};
pub use sketch_core::codec::DecodeError;
pub use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sample, Seed, Sign};
pub use textbook::{SeededSampler, Textbook, TextbookSketch};
