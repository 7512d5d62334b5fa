//! A sampler of edges, which is all that the sampling algorithms know of one.

use std::ops::RangeInclusive;

use graph_stream::{Block, Edge, Stream, Weight};
use sketch_core::{Footprint, LinearSketch};

use crate::{Config, EdgeSample, Error};

/// A linear sketch that gives a random sample of the present edges, however many they are.
///
/// An edge of importance q is in the sample with probability min(1, rate · q), independently of
/// the others and whatever its copies. Self-loops never are. The sample is complete if the edges
/// are at most the target, and otherwise has from about half of the target up to all of it.
/// [`laws::check_sampler`](crate::laws::check_sampler) tests this.
///
/// The provided methods may be left as they are. They save memory or tighten bounds, and only triangles
/// cannot do without one: [`by_vertex_colours`](Self::by_vertex_colours).
pub trait SamplerOfEdges: LinearSketch + Footprint + Clone + Send + Sync {
    /// An empty graph. If `weighted`, parallel edges of different weights are different edges.
    /// If not, they have one importance, and come back as one edge of weight one.
    fn empty(target: usize, weighted: bool, config: Config) -> Self;

    /// The settings that it was made with.
    fn config(&self) -> &Config;

    /// The most edges in a sample.
    fn target(&self) -> usize;

    /// Applies the updates of `block` whose edges have a positive `importance`.
    fn absorb_by(&mut self, block: Block<'_>, importance: impl Fn(Edge, Weight) -> f64);

    /// The sample for a `target` that is no greater than its own.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Undecodable`].
    fn sample_at_most(&self, target: usize) -> Result<EdgeSample, Error>;

    /// As [`absorb_by`](Self::absorb_by), for all that is left of `stream`.
    ///
    /// # Errors
    /// When the stream fails, or the sampler outgrows the memory budget.
    fn ingest_by(
        &mut self,
        stream: &mut dyn Stream,
        importance: impl Fn(Edge, Weight) -> f64 + Sync,
    ) -> Result<(), Error> {
        self.config().feed(self, stream, |sampler, block| {
            sampler.absorb_by(block, &importance);
            Ok(())
        })
    }

    /// Learns, before any update, that the importances of the final edges sum to within `total`.
    #[must_use]
    fn with_total(self, total: RangeInclusive<f64>) -> Self {
        let _ = total;
        self
    }

    /// Asks, before any update, to hold no more than `tables` halves of a sample, even if the
    /// sample then comes out small.
    #[must_use]
    fn with_table_limit(self, tables: usize) -> Self {
        let _ = tables;
        self
    }

    /// If the limit made `sample` too small, an empty sampler that will do better on the same
    /// stream. `is_uniform` says that every importance was zero or one.
    fn retry(&self, sample: &EdgeSample, is_uniform: bool) -> Option<Self> {
        let _ = (sample, is_uniform);
        None
    }

    /// Asks, before any update, to colour the vertices at random with 1/rate colours and sample the
    /// edges whose ends match. `None` means that it cannot.
    fn by_vertex_colours(self) -> Option<Self> {
        None
    }

    /// At least the number of present edges whose importance is positive.
    fn most_edges(&self) -> f64 {
        f64::INFINITY
    }

    /// The most bytes held so far.
    fn peak_bytes(&self) -> usize {
        self.sketch_bytes()
    }

    /// At least the number of entries if all are held in far less room than a sample gives them, and
    /// else zero.
    fn stored_edges(&self) -> usize {
        0
    }
}
