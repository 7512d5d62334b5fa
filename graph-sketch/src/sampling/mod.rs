//! Linear sketches of the edges that pass a filter.
//!
//! An [`EdgeTable`] gives back all of them if they are few enough, and an [`EdgeSampler`] gives a
//! random sample however many there are. Both ignore self-loops and keep no vertices; see
//! [`graph_stream::naming_vertices`] for those.
//!
//! A filter or an importance must depend on the edge and its weight alone, so that a deletion is
//! treated as its insertion was, and must not depend on the sketch's own seed.

mod batch;
mod packed;
mod sampler;
mod shards;
mod table;

pub use gsketch_traits::{EdgeSample, SampledEdge, SamplerOfEdges};
pub use packed::PackedEdges;
pub use sampler::EdgeSampler;
pub use table::EdgeTable;

/// A capacity that a sum of independent coin flips with this mean exceeds at most with
/// probability `failure`, by Bernstein's inequality.
fn with_margin(mean: usize, failure: f64) -> usize {
    // A bound on ln(1/failure) read from the exponent, as logarithms differ between platforms.
    let log = 0.7 * (1023 - (failure.to_bits() >> 52).min(1023)) as f64;
    mean + ((2.0 * mean as f64 * log).sqrt() + 2.0 * log / 3.0) as usize + 1
}
