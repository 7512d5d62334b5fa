//! The passes that both sparsifiers make: a census, then samples at rates of their own choosing.

use algos_single_pass::StoredGraph;
use graph_stream::{Edge, Replay, StreamExt, Weight, WeightedEdge};
use gsketch_traits::sparsifier::{Sparsifier, weigh};
use gsketch_traits::{Config, Error, Guarantee, SampledEdge};
use sketch_core::{FastHash, Footprint};

use super::census::Census;
use crate::held::hold_if_free;
use crate::passes::{Needs, Passes};
use crate::solved::{Method, Solved};

/// The solvers' copies of a sample, and the output. They also reuse the freed table.
const BYTES_PER_EDGE: usize = 80;

pub(super) struct Rounds<'a> {
    pub(super) passes: Passes<'a>,
    pub(super) census: Census,
    config: Config,
    /// A sparse graph, which is read in place of the stream, and how often that was.
    held: Option<(StoredGraph, u64)>,
}

impl<'a> Rounds<'a> {
    pub(super) fn start(
        stream: &'a mut dyn Replay,
        bytes_per_vertex: usize,
        config: Config,
    ) -> Result<Self, Error> {
        let needs = Needs {
            weighted: stream.is_weighted(),
            least_edges_per_vertex: 0.0,
            ..Needs::new(bytes_per_vertex, BYTES_PER_EDGE)
        };
        let earlier = match hold_if_free(stream, needs.weighted, config)? {
            Ok(graph) => {
                let passes = Passes::beside(stream, &graph, needs, config);
                return Ok(Self {
                    passes,
                    census: Census::of_whole(&graph)?,
                    config,
                    held: Some((graph, 0)),
                });
            }
            Err(earlier) => earlier,
        };
        let mut census = Census::default();
        let mut passes = Passes::start_with(stream, needs, config, |stream| {
            loop {
                let round = stream.map_round(config.round_blocks(), Census::of)?;
                if round.is_empty() {
                    return Ok(());
                }
                round.into_iter().try_for_each(|part| part.map(|part| census.add(part)))?;
            }
        })?;
        passes.count_earlier(earlier);
        Ok(Self { passes, census, config, held: None })
    }

    /// The size to aim a sample at: `least`, or more if the budget or p allows. It is infinite
    /// when the whole graph is to be recovered, as a multigraph must be: a hash cannot favour an
    /// edge for copies that are yet to come.
    pub(super) fn target(&self, least: f64) -> f64 {
        let chosen = self.config.memory().is_some() || self.config.p().is_some();
        let allowed = if chosen { self.passes.table_budget() as f64 } else { 0.0 };
        let fits = self.census.edges() <= allowed.max(with_margin(least));
        if fits || self.config.multigraph() {
            return f64::INFINITY;
        }
        // The inverse of `with_margin`.
        least.max(((allowed - 27.0).max(9.0).sqrt() - 3.0).powi(2) - 1.0)
    }

    /// One pass: the edges of positive weight for which `chosen` holds, about `expected` in
    /// number. They are given to it, and returned, between nodes.
    pub(super) fn recover(
        &mut self,
        expected: f64,
        chosen: &(dyn Fn(Edge, Weight) -> bool + Sync),
    ) -> Result<Vec<WeightedEdge>, Error> {
        let index = self.passes.index();
        let whole = self.census.edges();
        let mut capacity = with_margin(expected).min(whole) as usize;
        let filter = |edge, weight: Weight| {
            weight.value() > 0.0 && index.to_nodes(edge).is_some_and(|edge| chosen(edge, weight))
        };
        let is_multigraph = self.config.multigraph();
        let on_nodes = |entry: &SampledEdge| {
            let copies = if is_multigraph { entry.copies() as f64 } else { 1.0 };
            Some(weigh(index.to_nodes(entry.edge())?, entry.weight().value() * copies))
        };
        if let Some((graph, readings)) = &mut self.held {
            let mut edges = Vec::with_capacity(capacity);
            graph.for_each(|it| {
                edges.extend(on_nodes(&it).filter(|_| filter(it.edge(), it.weight())))
            });
            self.passes.note_bytes(graph.sketch_bytes() + size_of_val(&edges[..]));
            *readings += 1;
            return Ok(edges);
        }
        for _ in 0..3 {
            if let Some(sample) = self.passes.recover(capacity, filter)? {
                return Ok(sample.entries().iter().filter_map(on_nodes).collect());
            }
            // Negative counts hide edges from the census; room for them lets one be named.
            capacity = capacity.saturating_mul(2).saturating_add(64);
        }
        Err(Error::Undecodable)
    }

    /// A uniform number for each edge, fresh for the next pass.
    pub(super) fn luck(&self, purpose: &str) -> Luck {
        let seed = self.passes.fresh_seed(purpose);
        Luck(FastHash::new(self.held.as_ref().map_or(seed, |held| seed.derive("reading", held.1))))
    }

    /// `edges` are between nodes. `sampled` is the guarantee if any edge was left to chance.
    pub(super) fn finish(
        self,
        mut edges: Vec<WeightedEdge>,
        sampled: Option<Guarantee>,
    ) -> Sparsifier {
        let index = self.passes.index();
        for edge in &mut edges {
            *edge = WeightedEdge::new(index.to_vertices(edge.edge()), edge.weight());
        }
        let guarantee = sampled.unwrap_or(self.passes.guarantee());
        let passes = &self.passes;
        Sparsifier::new(passes.vertices(), edges, guarantee, passes.count(), passes.peak_bytes())
    }
}

/// For a sparsifier that this crate made, which takes one pass only if it holds the graph.
impl From<Sparsifier> for Solved<Sparsifier> {
    fn from(answer: Sparsifier) -> Self {
        let (passes, peak_bytes) = (answer.passes(), answer.sketch_bytes());
        let method = if passes == 1 { Method::ExactLog } else { Method::SampleAndCheck };
        Self { answer, method, passes, peak_bytes }
    }
}

/// What a sum of coin flips with this mean stays under: six standard deviations more.
fn with_margin(mean: f64) -> f64 {
    mean + 6.0 * mean.sqrt() + 36.0
}

#[derive(Clone, Copy)]
pub(super) struct Luck(FastHash);

impl Luck {
    #[inline]
    pub(super) fn of(self, edge: Edge, weight: Weight) -> f64 {
        self.0.unit(self.0.hash(edge.key()).wrapping_add(weight.value().to_bits()))
    }
}
