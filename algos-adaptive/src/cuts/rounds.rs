//! The passes that both sparsifiers make: a census, then samples at rates of their own choosing.

use algos_single_pass::StoredGraph;
use graph_stream::{Edge, Replay, StreamExt, VertexIndex, Weight, WeightedEdge};
use gsketch_traits::sparsifier::{Sparsifier, weigh};
use gsketch_traits::{Config, Error, Guarantee, SampledEdge};
use sketch_core::FastHash;

use super::census::Census;
use crate::passes::{Held, Holder, Needs, Passes, Size};
use crate::solved::{Method, Solved};

pub(super) struct Rounds<'a> {
    passes: Passes<'a>,
    pub(super) index: VertexIndex,
    pub(super) census: Census,
    /// The size to aim a sample at. It is infinite when the whole graph is to be recovered, as a
    /// multigraph must be: a hash cannot favour an edge for copies that are yet to come.
    pub(super) target: f64,
    /// A graph that is read in place of the stream, and how often that was.
    held: Option<(StoredGraph, u64)>,
}

/// A sparsifier's edges between nodes, and their guarantee if any was left to chance.
pub(super) type Chosen = (Vec<WeightedEdge>, Option<Guarantee>);

/// The sparsifier that `choose` makes. For so many nodes its samples have the `least` edges that
/// make progress, and for so many nodes and edges its solver takes `solver_bytes`.
pub(super) fn sparsify(
    stream: &mut dyn Replay,
    config: Config,
    least: &(dyn Fn(usize) -> f64 + Sync),
    solver_bytes: fn(usize, usize) -> usize,
    choose: &mut dyn FnMut(&mut Rounds<'_>) -> Result<Chosen, Error>,
) -> Result<Sparsifier, Error> {
    let listed = |size: Size| size.index_bytes() + size_of::<WeightedEdge>() * size.edges;
    let sampling = |size: Size| {
        // The solver reuses the room of the table and of its entries, which is about twice theirs.
        let freed = 2 * size_of::<SampledEdge>() * size.edges;
        let solver = solver_bytes(size.vertices, size.edges).saturating_sub(freed);
        listed(size) + solver.max(solver_bytes(size.vertices, 0))
    };
    let whole = |size: Size| {
        let (least, most) = (least(size.vertices), with_margin(least(size.vertices)) as usize);
        let edges = if config.multigraph() { size.edges } else { size.edges.min(most) };
        // The solvers pass over the vertices of low degree, and most graphs have no others.
        let is_dense = 2.0 * size.edges as f64 >= least;
        listed(Size { edges, ..size })
            + if is_dense { solver_bytes(size.vertices, edges) } else { 0 }
    };
    let weighted = stream.is_weighted();
    let needs = Needs {
        weighted,
        least_per_vertex: 0.0,
        ..Needs::solving(Holder::Table, &sampling, &whole)
    };
    let mut rounds = Rounds::start(Passes::new(stream, needs, config), least)?;
    let (mut edges, sampled) = choose(&mut rounds)?;
    let Rounds { passes, index, .. } = rounds;
    for edge in &mut edges {
        *edge = WeightedEdge::new(index.to_vertices(edge.edge()), edge.weight());
    }
    let (guarantee, run) = (sampled.unwrap_or(passes.guarantee), passes.finish(()));
    Ok(Sparsifier::new(passes.vertices(), edges, guarantee, run.passes, run.peak_bytes))
}

impl<'a> Rounds<'a> {
    fn start(mut passes: Passes<'a>, least: &dyn Fn(usize) -> f64) -> Result<Self, Error> {
        let config = passes.config;
        let (mut census, mut held) = match passes.hold_start(passes.may_hold())? {
            Held::Whole(graph) => (Census::of_stored(&graph)?, Some(graph)),
            Held::Start(start) => (Census::of_stored(&start)?, None),
        };
        if held.is_none() {
            passes.map_fold(Census::of, |part| part.map(|part| census.add(part)))?;
        }
        let least = least(passes.size(0).vertices);
        let smallest = if config.multigraph() { f64::INFINITY } else { with_margin(least) };
        let table_bytes = passes.pass_bytes(Holder::Table, smallest.min(census.edges()) as usize);
        if held.is_none() && passes.check(table_bytes).is_err() {
            census = Census::of_stored(held.insert(passes.hold_or_refuse(table_bytes, 0)?))?;
        }
        held.iter().try_for_each(|graph| graph.check(|_| Ok(())))?;
        // Larger samples save passes, if the budget or p allows them.
        let is_chosen = held.is_none() && (config.memory().is_some() || config.p().is_some());
        let allowed = if is_chosen { passes.edge_budget() as f64 } else { 0.0 };
        let target = match census.edges() <= allowed.max(smallest) {
            true => f64::INFINITY,
            // The inverse of `with_margin`.
            false => least.max(((allowed - 27.0).max(9.0).sqrt() - 3.0).powi(2) - 1.0),
        };
        Ok(Self {
            index: passes.index(),
            passes,
            census,
            target,
            held: held.map(|graph| (graph, 0)),
        })
    }

    /// One pass: the edges of positive weight for which `chosen` holds, about the target
    /// in number. They are given to it, and returned, between nodes.
    pub(super) fn recover(
        &mut self,
        chosen: &(dyn Fn(Edge, Weight) -> bool + Sync),
    ) -> Result<Vec<WeightedEdge>, Error> {
        let index = &self.index;
        let whole = self.census.edges();
        let mut capacity = with_margin(self.target).min(whole) as usize;
        let filter = |edge, weight: Weight| {
            weight.value() > 0.0 && index.to_nodes(edge).is_some_and(|edge| chosen(edge, weight))
        };
        let is_multigraph = self.passes.config.multigraph();
        let on_nodes = |entry: &SampledEdge| {
            let copies = if is_multigraph { entry.copies() as f64 } else { 1.0 };
            Some(weigh(index.to_nodes(entry.edge())?, entry.weight().value() * copies))
        };
        if let Some((graph, readings)) = &mut self.held {
            let mut edges = Vec::with_capacity(capacity);
            graph.for_each(|it| {
                edges.extend(on_nodes(&it).filter(|_| filter(it.edge(), it.weight())))
            });
            *readings += 1;
            return Ok(edges);
        }
        for _ in 0..3 {
            if let Some(sample) = self.passes.recover(capacity, &filter)? {
                let mut edges = Vec::with_capacity(sample.len());
                sample.for_each(|entry| edges.extend(on_nodes(&entry)));
                return Ok(edges);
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
