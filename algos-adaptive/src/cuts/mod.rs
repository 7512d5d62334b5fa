//! Cut and spectral sparsifiers, and minimum and maximum cuts.
//!
//! Weights are used where a stream has them. Copies of an edge with one weight are one edge, and
//! parallel edges of different weights add up.

mod census;
mod cheapest;
mod cut_sparsifier;
mod rounds;
mod spectral_sparsifier;

pub use cheapest::{max_cut, min_cut};
pub use cut_sparsifier::cut_sparsifier;
pub use gsketch_traits::sparsifier::Sparsifier;
pub use spectral_sparsifier::spectral_sparsifier;
