//! Three prime fields: [`Fp`] for fingerprints and hashes with a proof, [`p32`] for cells that are
//! updated a vector at a time, and [`p64`] for sums from which a whole key must come back.
//!
//! The last two work on plain words, so that a sketch can pack them or keep them in lanes.

pub mod p32;
mod p61;
pub mod p64;

pub use p61::Fp;
