//! What an algorithm tells the engine of itself.

use algos_single_pass::StoredQuery;
use graph_stream::{VertexIndex, VertexMap};
use gsketch_traits::{Config, SamplerOfEdges};

use super::sampler::{Sampler, sample_on};
use crate::defaults::EdgeSampler;
use crate::solved::Method;

/// The figures that memory depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    /// Those that updates name.
    pub(crate) vertices: usize,
    /// The width of the range of their ids.
    pub(crate) span: u64,
    /// Those of a sample, or of the graph if it is held whole.
    pub(crate) edges: usize,
    /// Those of the stream, which no number of edges exceeds.
    pub(crate) updates: usize,
}

impl Size {
    pub(crate) fn index_bytes(self) -> usize {
        VertexIndex::bytes_for(self.vertices, self.span)
    }

    /// What `query` takes, with the room that gaps between the ids add to its map of them.
    pub(crate) fn query_bytes(self, query: StoredQuery) -> usize {
        let map = |span| match query {
            StoredQuery::Degrees => VertexMap::<u64>::bytes_with_spread(8, self.vertices, span),
            _ => VertexIndex::bytes_for(self.vertices, span),
        };
        query.bytes(self.vertices, self.edges)
            + map(self.span).saturating_sub(map(self.vertices as u64))
    }
}

/// The most that an algorithm holds of its own, beside the edges that the engine gives it.
pub(crate) type Bytes<'a> = dyn Fn(Size) -> usize + Sync + 'a;

/// What a pass fills.
#[derive(Clone, Copy)]
pub(crate) enum Holder {
    /// The [log](super::log), which is the quickest and smallest.
    Log,
    /// A recovery table, which edges that come and go do not fill.
    Table,
    /// A linear sampler, which alone can favour some edges over others.
    Sampler(Sampler),
}

impl Holder {
    pub(crate) fn sampler<S: SamplerOfEdges>() -> Self {
        Self::Sampler(sample_on::<S>)
    }

    /// The log, unless exact storage is off.
    pub(crate) fn usual(config: &Config) -> Self {
        if config.sketch_only() { Self::sampler::<EdgeSampler>() } else { Self::Log }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Needs<'a> {
    /// Whether edges keep their weights. If so, an unweighted stream has every weight one.
    pub(crate) weighted: bool,
    pub(crate) holder: Holder,
    /// The method, once it has taken several passes.
    pub(crate) method: Method,
    /// With a sample.
    pub(crate) sampling: &'a Bytes<'a>,
    /// With the whole graph.
    pub(crate) whole: &'a Bytes<'a>,
    /// The bytes of an edge in the copy that the solver gets, if the stored graph is freed before that starts.
    pub(crate) copy_bytes: Option<usize>,
    /// The smallest sample, in edges for each vertex, with which it makes progress.
    pub(crate) least_per_vertex: f64,
    /// Whether a sample is copied to a solver, and not just read through. It is then dear, and so
    /// is small at first, but later ones fill a budget to save passes.
    pub(crate) is_solved: bool,
    /// Whether only the whole graph gives the best answer, so that holding it is worth a pass.
    pub(crate) prefers_whole: bool,
    /// Whether most of the first sample should be the lightest edges.
    pub(crate) starts_light: bool,
}

impl<'a> Needs<'a> {
    /// For an algorithm that reads each sample through once. Change the rest by `..Needs::reading(f)`.
    pub(crate) fn reading(sampling: &'a Bytes<'a>) -> Self {
        Self {
            weighted: false,
            holder: Holder::Log,
            method: Method::SampleAndContract,
            sampling,
            whole: sampling,
            copy_bytes: None,
            // With fewer, the sampling lemma promises nothing.
            least_per_vertex: 2.0,
            is_solved: false,
            prefers_whole: false,
            starts_light: false,
        }
    }

    /// For an algorithm that gives each sample to a solver.
    pub(crate) fn solving(holder: Holder, sampling: &'a Bytes<'a>, whole: &'a Bytes<'a>) -> Self {
        Self { holder, sampling, is_solved: true, ..Self::holding(whole) }
    }

    /// For an algorithm that queries the whole graph, or else a sketch.
    pub(crate) fn holding(whole: &'a Bytes<'a>) -> Self {
        Self { whole, method: Method::SampleAndCheck, ..Self::reading(&|_| 0) }
    }
}
