//! The vertices and a sample of the edges, which is all that several sketches keep.

use graph_sketch::sampling::EdgeSampler;
use graph_stream::{Block, Edge, Stream, VertexIndex, VertexSet, naming_vertices};
use gsketch_traits::persist::{decode_vertices, encode_vertices};
use gsketch_traits::{Config, EdgeSample, Error, GraphSketch, SamplerOfEdges};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Mismatch, Persist, Sign};

#[derive(Clone, Debug)]
pub(crate) struct Sampled<S = EdgeSampler> {
    pub(crate) sampler: S,
    pub(crate) vertices: VertexSet,
}

impl<S: SamplerOfEdges> Sampled<S> {
    pub(crate) fn new(sampler: S) -> Self {
        Self { sampler, vertices: VertexSet::new() }
    }

    /// The sample, if the budget leaves a query `bytes_per_edge` for each of its edges, and
    /// some for their ends.
    pub(crate) fn sample(&self, bytes_per_edge: usize) -> Result<EdgeSample, Error> {
        let check = |edges: usize| {
            let ends = (self.vertices.len() as usize).min(2 * edges);
            self.config().check_memory(self.sketch_bytes() + bytes_per_edge * edges + 64 * ends)
        };
        // Stored edges are not unpacked beyond the budget.
        check(self.sampler.stored_edges().min(self.sampler.target()))?;
        let sample = self.sampler.sample_at_most(self.sampler.target())?;
        check(sample.len()).map(|()| sample)
    }

    pub(crate) fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.sampler.combine(&other.sampler, sign)?;
        self.vertices.unite(&other.vertices);
        Ok(())
    }
}

impl Sampled {
    /// Opens with the settings, as the sampler does.
    pub(crate) fn encode(&self, out: &mut Encoder<'_>) {
        self.sampler.encode(out);
        encode_vertices(&self.vertices, out);
    }

    pub(crate) fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        Ok(Self { sampler: EdgeSampler::decode(input)?, vertices: decode_vertices(input)? })
    }
}

impl<S: SamplerOfEdges> Footprint for Sampled<S> {
    fn sketch_bytes(&self) -> usize {
        self.sampler.sketch_bytes() + self.vertices.bytes()
    }
}

impl<S: SamplerOfEdges> GraphSketch for Sampled<S> {
    fn config(&self) -> &Config {
        self.sampler.config()
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.sampler.absorb_by(block, |_, _| 1.0);
        for update in block.updates() {
            self.vertices.insert(update.ends().0);
            self.vertices.insert(update.ends().1);
        }
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.vertices.unite(vertices);
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        let named = naming_vertices(stream, |stream| self.sampler.ingest_by(stream, |_, _| 1.0))?;
        self.vertices.unite(&named);
        self.vertices.unite(&stream.declared_vertices());
        self.config().check_reading(self, stream)
    }
}

/// Refuses to count copies, which a sample of distinct edges cannot do within any bound.
pub(crate) fn require_simple(config: &Config) -> Result<(), Error> {
    Error::require(!config.multigraph(), "multigraph", "off, as this counts each edge once")
}

/// The sample's vertices, and its edges between their nodes.
pub(crate) fn on_nodes(sample: &EdgeSample) -> (VertexIndex, Vec<Edge>) {
    let index = VertexIndex::of_edges(sample.edges());
    let edges = sample.edges().filter_map(|edge| index.to_nodes(edge)).collect();
    (index, edges)
}

/// The standard error of a count that was `sampled` at `rate` and scaled up.
pub(crate) fn count_error(sampled: usize, rate: f64) -> f64 {
    (sampled as f64 * (1.0 - rate)).sqrt() / rate
}
