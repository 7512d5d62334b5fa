//! Maximum matchings, each with the dual solution that proves it optimal.
//!
//! A dual *covers* every edge that it was solved on. Its value bounds the matchings of any graph
//! whose edges it covers, which is how a solution on a sample is checked against a whole stream.

mod bipartite;
mod blossom;
mod mates;
mod weighted;

pub use bipartite::{BipartiteMatching, bipartite_matching};
pub use blossom::{
    Barrier, augment_matching, matching_among, matching_among_bytes, maximum_matching,
    maximum_matching_bytes,
};
pub use mates::Mates;
pub use weighted::{WeightedDual, maximum_weight_matching, maximum_weight_matching_bytes};

/// Stands for no node in arrays of nodes.
const NONE: u32 = u32::MAX;
