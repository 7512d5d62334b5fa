#![doc = include_str!("../README.md")]

mod error;
mod frequency;
mod key;
mod l0;
mod l1;
mod one_sparse;
mod recovery;

pub use error::ParameterError;
pub use frequency::{CountMin, CountSketch};
pub use key::Key;
pub use l0::L0Sampler;
pub use l1::L1Sampler;
pub use one_sparse::OneSparse;
pub use recovery::SparseRecovery;
pub use sketch_core::codec::DecodeError;
pub use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sample, Sampler, Seed, Sign};
