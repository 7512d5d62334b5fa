//! Sparsifiers, minimum and maximum cuts, and the edges that hold a graph together weakly.
//!
//! The sparsifiers and the minimum cut use weights where a stream has them. Copies of an edge with
//! one weight are one edge, and parallel edges of different weights add up.

mod cut_sparsifier;
mod levels;
mod leverage;
mod max_cut;
mod merge_and_reduce;
mod spectral;
mod weak_edges;

pub use cut_sparsifier::{CutSketch, MinCut};
pub use gsketch_traits::sparsifier::Sparsifier;
pub use max_cut::{MaxCut, MaxCutSketchOn};
pub use merge_and_reduce::InsertOnlySparsifier;
pub use spectral::SpectralSketch;
pub use weak_edges::{WeakEdges, WeakEdgesSketch};

pub use crate::defaults::MaxCutSketch;
