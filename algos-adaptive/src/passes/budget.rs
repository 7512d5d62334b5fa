//! Turning a memory budget, or the paper's p, into a number of edges.

use graph_sketch::sampling::{EdgeSampler, EdgeTable, SampledEdge};
use gsketch_traits::{Config, Error};

/// With neither a budget nor p, samples hold this many edges, or this many a vertex if more.
const DEFAULT_EDGES: usize = 1 << 19;
const DEFAULT_EDGES_PER_VERTEX: usize = 8;
/// The set and the index of the touched vertices, at their least compact.
const INDEX_BYTES_PER_VERTEX: usize = 32;

/// What an algorithm holds besides the sketch of the pass under way and its sample.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Needs {
    /// Whether samples keep weights. If so, an unweighted stream has every weight one.
    pub(crate) weighted: bool,
    /// The algorithm's own peak bytes for each touched vertex.
    pub(crate) bytes_per_vertex: usize,
    /// Its own peak bytes for each sampled edge, such as a solver's, not counting the sample.
    pub(crate) bytes_per_edge: usize,
    /// The least edge budget, for each touched vertex, with which it makes progress.
    pub(crate) least_edges_per_vertex: f64,
}

impl Needs {
    /// Unweighted, and at least two edges a vertex; change the rest by `..Needs::new(a, b)`.
    pub(crate) const fn new(bytes_per_vertex: usize, bytes_per_edge: usize) -> Self {
        Self { weighted: false, bytes_per_vertex, bytes_per_edge, least_edges_per_vertex: 2.0 }
    }
}

/// The sketch that a pass fills.
#[derive(Clone, Copy, Debug)]
pub(super) enum Holder {
    Sampler,
    Table,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    pub(super) config: Config,
    pub(super) needs: Needs,
    pub(super) vertices: usize,
    /// Bytes that the algorithm keeps between passes, over what `needs` says.
    pub(super) held: usize,
}

impl Budget {
    /// The full tables that a sampler may hold. Each one more doubles both the updates written and
    /// the peak of edges that costs no second pass. Without exact storage, sparse levels take more.
    pub(super) fn sampler_tables(&self) -> usize {
        if self.config.sketch_only() { 10 } else { 7 }
    }

    /// Everything but the sketch, when a pass gives `edges`.
    pub(super) fn bytes_beside_sketch(&self, edges: usize) -> usize {
        let per_vertex = self.needs.bytes_per_vertex + INDEX_BYTES_PER_VERTEX;
        let per_edge = self.needs.bytes_per_edge + size_of::<SampledEdge>();
        let own = self.vertices.saturating_mul(per_vertex).saturating_add(self.held);
        own.saturating_add(edges.saturating_mul(per_edge))
    }

    /// The budget that `edges` call for. An eighth of it is left for reading the stream.
    fn bytes(&self, holder: Holder, edges: usize) -> usize {
        let weighted = self.needs.weighted;
        let sketch = match holder {
            Holder::Table => EdgeTable::new(edges, weighted, self.config).max_bytes(),
            Holder::Sampler => {
                let table = EdgeSampler::new(edges, weighted, self.config).table_bytes();
                self.sampler_tables() * table + size_of::<EdgeSampler>()
            }
        };
        let bytes = sketch.saturating_add(self.bytes_beside_sketch(edges));
        bytes.saturating_add(bytes / 7)
    }

    pub(super) fn least_edges(&self) -> usize {
        let least = (self.needs.least_edges_per_vertex * self.vertices as f64).ceil() as usize;
        least.max(EdgeSampler::MIN_TARGET)
    }

    /// Fails unless the budget affords `edges`.
    pub(super) fn require(&self, holder: Holder, edges: usize) -> Result<(), Error> {
        self.config.check_memory(self.bytes(holder, edges))
    }

    /// The most edges allowed, which is never under [`least_edges`](Self::least_edges).
    pub(super) fn edges(&self, holder: Holder) -> usize {
        let least = self.least_edges();
        let by_p = self.config.p().map(|p| (self.vertices as f64).powf(1.0 + 1.0 / p) as usize);
        let Some(memory) = self.config.memory() else {
            let default = DEFAULT_EDGES.max(DEFAULT_EDGES_PER_VERTEX * self.vertices);
            return by_p.unwrap_or(default.max(least.saturating_mul(2))).max(least);
        };
        let (mut fits, mut too_many) = (least, by_p.unwrap_or(usize::MAX).min(memory / 32) + 1);
        while fits.saturating_add(1) < too_many {
            let middle = fits.midpoint(too_many);
            *(if self.bytes(holder, middle) <= memory { &mut fits } else { &mut too_many }) =
                middle;
        }
        fits
    }
}
