//! The vertices and a sample of the edges, which is all that several sketches keep.

use graph_stream::cancel::checked;
use graph_stream::{Block, Edge, Stream, VertexIndex, VertexSet, naming_vertices};
use gsketch_traits::{Config, EdgeSample, Error, SampledEdge, SamplerOfEdges};
use sketch_core::{FastHash, Mismatch, Sign};

use crate::parts::Part;
use crate::sizes::{Size, array};

/// One sampled edge in this many is kept from a search, to measure its result fairly.
pub(crate) const HELD_OUT: u64 = 8;

/// With a smaller target, luck alone could leave a sample empty.
const LEAST_TARGET: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Sampled<S> {
    pub(crate) sampler: S,
    pub(crate) vertices: VertexSet,
}

/// What a query knows beside its sample. It names no sampler, so that queries are compiled once.
pub(crate) struct Source<'a> {
    pub(crate) config: &'a Config,
    pub(crate) vertices: &'a VertexSet,
    pub(crate) target: usize,
    /// At least the number of edges in the graph.
    pub(crate) most_edges: f64,
}

impl Source<'_> {
    /// Tells whether an edge is among those that are [held out](HELD_OUT).
    pub(crate) fn is_held(&self) -> impl Fn(Edge) -> bool + use<> {
        let hash = FastHash::new(self.config.seed().derive("held out", 0));
        move |edge| hash.below(edge.key(), HELD_OUT) == 0
    }
}

impl<S: SamplerOfEdges> Sampled<S> {
    pub(crate) fn new(sampler: S) -> Self {
        Self { sampler, vertices: VertexSet::new() }
    }

    /// The sample, if the budget has room for all the `query_bytes` that its size calls for.
    pub(crate) fn sample(
        &self,
        query_bytes: &dyn Fn(Size) -> usize,
    ) -> Result<(EdgeSample, Source<'_>), Error> {
        let (config, target, vertices) = (self.config(), self.sampler.target(), &self.vertices);
        let (stored, most_edges) = (self.sampler.stored_edges(), self.sampler.most_edges());
        // Up to the target is unpacked before it is known how much of that makes the sample.
        let unpacked = match stored {
            0 if most_edges.is_finite() => target.min(most_edges as usize),
            _ => target.min(stored),
        };
        let check = |bytes: usize| {
            config.check_memory(self.bytes() + bytes.max(array::<SampledEdge>(unpacked)))
        };
        let check_for = |edges| check(query_bytes(Size::on(vertices, 0).ends_of(edges)));
        // Stored edges are not unpacked beyond the budget.
        if stored > 0 && check(0).is_err() {
            check_for(unpacked)?;
        }
        let sample = self.sampler.sample_at_most(target)?;
        check_for(sample.len())?;
        Ok((sample, Source { config, vertices, target, most_edges }))
    }

    pub(crate) fn config(&self) -> &Config {
        self.sampler.config()
    }

    pub(crate) fn absorb(&mut self, block: Block<'_>) {
        self.sampler.absorb_by(block, |_, _| 1.0);
        name_ends(&mut self.vertices, block);
    }

    pub(crate) fn declare(&mut self, vertices: &VertexSet) {
        self.vertices.unite(vertices);
    }

    pub(crate) fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        let named = naming_vertices(stream, |stream| self.sampler.ingest_by(stream, |_, _| 1.0))?;
        self.vertices.unite(&named);
        self.vertices.unite(&stream.declared_vertices());
        self.config().check_memory(self.bytes() + stream.held_bytes())
    }
}

impl<S: SamplerOfEdges> Part for Sampled<S> {
    fn bytes(&self) -> usize {
        self.sampler.sketch_bytes() + self.vertices.bytes()
    }

    fn merge(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.sampler.combine(&other.sampler, sign)?;
        self.vertices.merge(&other.vertices, sign)
    }
}

pub(crate) fn name_ends(vertices: &mut VertexSet, block: Block<'_>) {
    for (u, v) in block.updates().iter().map(|update| update.ends()) {
        vertices.insert(u);
        vertices.insert(v);
    }
}

pub(crate) fn require_sample_size(edges: usize) -> Result<(), Error> {
    Error::require(edges >= LEAST_TARGET, "the sample size", "at least 32")
}

/// Refuses to count copies, which a sample of distinct edges cannot do within any bound.
pub(crate) fn require_simple(config: &Config) -> Result<(), Error> {
    Error::require(!config.multigraph(), "multigraph", "off, as this counts each edge once")
}

/// The sample's vertices, and its edges between their nodes.
pub(crate) fn on_nodes(sample: &EdgeSample) -> (VertexIndex, Vec<Edge>) {
    let index = VertexIndex::of_edges(checked(sample.edges()));
    let mut edges = Vec::with_capacity(sample.len());
    edges.extend(checked(sample.edges()).filter_map(|edge| index.to_nodes(edge)));
    (index, edges)
}

/// The standard error of a count that was `sampled` at `rate` and scaled up.
pub(crate) fn count_error(sampled: usize, rate: f64) -> f64 {
    (sampled as f64 * (1.0 - rate)).sqrt() / rate
}
