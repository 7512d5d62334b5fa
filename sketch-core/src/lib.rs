#![doc = include_str!("../README.md")]

pub mod codec;
pub mod field;
mod hash;
mod lanes;
pub mod mix;
mod random;
mod seed;
mod traits;

pub use codec::Persist;
pub use field::Fp;
pub use hash::{FastHash, KWiseHash, PairPermutation};
pub use lanes::{Vector, Word};
pub use random::Random;
pub use seed::Seed;
pub use traits::{Footprint, LinearSketch, Mismatch, Sample, Sampler, Sign};
