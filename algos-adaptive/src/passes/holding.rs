//! Holding the whole graph, which no sample can improve on.
//!
//! A final graph that fits the budget with its solver is held, whatever the order of its updates.
//! The first pass stores edges only while they are few, so that a graph that will not fit never
//! climbs to the budget. The rest of that pass keeps a sample, and if this shows that the graph may
//! fit, the next pass stores it. A pipe has no next pass, and is stored while the budget allows.

use algos_single_pass::StoredGraph;
use graph_stream::{
    Block, BlockBuf, Edge, Replay, Stream, StreamExt, Update, Weight, WeightedEdge,
};
use gsketch_traits::{Config, Error, GraphSketch};
use sketch_core::Footprint;

use super::budget::{LEAST_EDGES, LOG_BYTES, TABLE_ENTRIES};
use super::engine::Passes;
use super::log::Log;
use super::needs::Holder;
use super::sample::Sample;
use super::sampler::Importance;
use super::select::{Rule, by_edges};
use crate::defaults::PackedEdges;
use crate::solved::Method;

/// Up to this many edges a vertex, a graph is *sparse*: no sketch of it would be smaller.
const SPARSE_EDGES_PER_VERTEX: usize = 40;

/// A sample with this room gives the number of edges to within a few percent.
const COUNTING_EDGES: usize = 1 << 15;

/// What a first pass has stored.
pub(crate) enum Held {
    Whole(StoredGraph),
    /// The updates so far. The pass is still open.
    Start(StoredGraph),
}

impl Passes<'_> {
    /// The opening of an algorithm that works on samples: the whole graph if it can be held, and else
    /// a sample of the edges whose `importance` is positive. Only a sampler heeds it further.
    ///
    /// # Errors
    /// As [`sample`](Self::sample). `OverBudget` has the least that either way needs.
    pub(crate) fn start(&mut self, importance: &Importance<'_>) -> Result<Sample, Error> {
        let matters = |edge, weight| importance(edge, weight) > 0.0;
        let sample = match self.needs.holder {
            Holder::Sampler(sampler) if !self.may_hold() => {
                self.draw(sampler, importance, false)?
            }
            _ => match self.hold_start(self.may_hold())? {
                Held::Whole(graph) => return Sample::stored(graph),
                Held::Start(start) => self.log_after(start, &matters)?,
            },
        };
        let (least, fewest) = (self.least_bytes(), sample.fewest());
        if self.check(least).is_err() {
            drop(sample);
            let graph = self.hold_or_refuse(least, fewest)?;
            return Sample::stored(graph);
        }
        let is_worth_a_pass = self.needs.prefers_whole && self.may_hold() && !sample.is_complete();
        if is_worth_a_pass && self.may_fit(fewest) {
            drop(sample);
            return match self.hold_again()? {
                Some(graph) => Sample::stored(graph),
                None => self.sample(matters),
            };
        }
        self.note_first(&sample);
        self.note_peak(self.own_bytes(0) + sample.bytes());
        Ok(sample)
    }

    /// The whole graph if it fits. Otherwise a pass is open, in which a sketch can take over. The
    /// vertices are known by then, unless exact storage is off or the stream is a pipe.
    pub(crate) fn hold(&mut self) -> Result<Held, Error> {
        let is_storing = !self.config.sketch_only();
        let start = match self.hold_start(is_storing)? {
            Held::Start(start) if is_storing && self.can_rewind() => start,
            held => return Ok(held),
        };
        self.fixed_room = Some(self.room(Holder::Log).min(COUNTING_EDGES));
        let fewest = self.log_after(start, &|_, _| true)?.fewest();
        (self.fixed_room, self.most_left) = (None, None);
        if self.may_fit(fewest)
            && let Some(graph) = self.hold_again()?
        {
            return Ok(Held::Whole(graph));
        }
        self.begin_storing().map(Held::Start)
    }

    /// Begins a pass, with an empty graph for its start.
    pub(crate) fn begin_storing(&mut self) -> Result<StoredGraph, Error> {
        self.begin().map(|()| StoredGraph::new(self.needs.weighted, self.config))
    }

    /// Whether an algorithm that can sample is free to hold the graph instead.
    pub(crate) fn may_hold(&self) -> bool {
        !self.config.sketch_only() && self.config.p().is_none()
    }

    /// Begins a pass, and if `is_storing` stores its edges for as long as they are few.
    pub(crate) fn hold_start(&mut self, is_storing: bool) -> Result<Held, Error> {
        let mut graph = self.begin_storing()?;
        let is_whole = is_storing
            && self.store(&mut graph, |passes, edges, bytes| {
                let few = LOG_BYTES / Log::entry_bytes(passes.needs.weighted);
                match passes.can_rewind() {
                    true => (edges <= few || passes.is_sparse(edges)) && passes.fits(edges, bytes),
                    // The graph may yet shrink. Half of a budget is for a sketch that would take over.
                    false => {
                        let is_shared = passes.config.memory().is_some() && !passes.needs.is_solved;
                        passes.has_room(edges, 2 * bytes) || !is_shared && passes.fits(edges, bytes)
                    }
                }
            })?
            && self.admit(&graph);
        Ok(if is_whole { Held::Whole(graph) } else { Held::Start(graph) })
    }

    /// The whole graph, for an algorithm whose samples take `least` bytes, which the budget has no
    /// room for. It has at least `fewest` edges.
    pub(crate) fn hold_or_refuse(
        &mut self,
        least: usize,
        fewest: usize,
    ) -> Result<StoredGraph, Error> {
        let (mut needed, budget) = (self.with_labels(least), self.config.memory().unwrap_or(0));
        if self.may_hold() && self.can_rewind() && self.whole_bytes(fewest, fewest) < least {
            let sample = self.count_edges()?;
            if self.may_fit(sample.fewest())
                && let Some(graph) = self.hold_again()?
            {
                return Ok(graph);
            }
            let whole = self
                .with_labels(self.whole_bytes(sample.most() as usize, self.stored_bytes(&sample)));
            if whole > budget {
                needed = needed.min(whole);
            }
        }
        Err(Error::OverBudget { needed, budget })
    }

    /// Whether a graph of so many `edges`, stored in so many `bytes`, fits with its solver.
    fn fits(&self, edges: usize, bytes: usize) -> bool {
        self.has_room(edges, self.whole_bytes(edges, bytes))
    }

    /// The same, if each edge takes the one byte that it must.
    fn may_fit(&self, edges: usize) -> bool {
        self.can_rewind() && self.fits(edges, edges)
    }

    /// Whether so many `bytes` may be spent on a graph of so many `edges`.
    pub(crate) fn has_room(&self, edges: usize, bytes: usize) -> bool {
        match self.config.memory() {
            Some(_) => self.check(bytes).is_ok(),
            None => bytes <= Config::DEFAULT_HOLDING || self.is_sparse(edges),
        }
    }

    fn is_sparse(&self, edges: usize) -> bool {
        edges <= SPARSE_EDGES_PER_VERTEX * self.named.len()
    }

    fn whole_bytes(&self, edges: usize, stored_bytes: usize) -> usize {
        let (size, solving) = (self.size(edges), (self.needs.whole)(self.size(edges)));
        match self.needs.copy_bytes {
            Some(each) => solving.max(stored_bytes + size.index_bytes() + each * edges),
            None => stored_bytes + solving,
        }
    }

    /// A likely bound on the bytes of the stored graph that `sample` is of. The sample's own edges
    /// lie further apart, and so pack no better.
    fn stored_bytes(&self, sample: &Sample) -> usize {
        let mut packed = PackedEdges::default();
        sample.for_each(|entry| packed.push(entry.edge(), entry.weight(), entry.copies()));
        packed.settle();
        // A log forgets copies, which take a byte more.
        let per_edge = packed.sketch_bytes() as f64 / sample.len().max(1) as f64 + 1.0;
        let vertices = self.named.bytes() + self.declared_vertices().bytes() + self.named.len();
        (per_edge * sample.most()) as usize + vertices
    }

    /// Stores the rest of this pass while `goes_on` with so many edges and bytes, and tells whether
    /// that was to its end.
    fn store(
        &mut self,
        graph: &mut StoredGraph,
        goes_on: fn(&Self, usize, usize) -> bool,
    ) -> Result<bool, Error> {
        loop {
            let blocks = self.config.round_blocks().min(8);
            let round = self.map_round(blocks, |block| BlockBuf::from(block))?;
            if round.is_empty() {
                graph.declare(&self.declared_vertices());
                graph.settle();
                return Ok(true);
            }
            round.into_iter().for_each(|block| graph.absorb(block.as_block()));
            if !goes_on(self, graph.edge_bound(), graph.sketch_bytes()) {
                graph.settle();
                // Without a margin, every round would end here.
                let (edges, bytes) = (graph.edge_bound(), graph.sketch_bytes());
                if !goes_on(self, edges + edges / 8, bytes + bytes / 8) {
                    return Ok(false);
                }
            }
            self.note_peak(graph.sketch_bytes());
        }
    }

    /// Takes the whole `graph` for the method, if it fits.
    fn admit(&mut self, graph: &StoredGraph) -> bool {
        let (edges, bytes) = (graph.edge_bound(), graph.sketch_bytes());
        let fits = self.fits(edges, bytes);
        if fits {
            self.note_peak(self.whole_bytes(edges, bytes));
            self.run.method = Method::ExactLog;
        }
        fits
    }

    /// Has a log take over from the `start` of this pass.
    fn log_after(
        &mut self,
        start: StoredGraph,
        filter: &(impl Fn(Edge, Weight) -> bool + Sync),
    ) -> Result<Sample, Error> {
        let (mut log, room, mut pushed) = (self.new_log(), self.overflowed_room(), 0);
        start.for_each(|entry| {
            if filter(entry.edge(), entry.weight()) {
                log.push(entry.weighted(), entry.copies());
                pushed += 1;
                if pushed % (room / 8) == 0 {
                    log.make_room(room);
                }
            }
        });
        drop(start);
        self.fill_log(log, &by_edges(self.needs.weighted, filter))
    }

    /// A sample that gives the number of edges closely, however small the budget. It is no larger
    /// than a round of blocks, and like those is not counted.
    fn count_edges(&mut self) -> Result<Sample, Error> {
        let (config, peak_bytes) = (self.config, self.run.peak_bytes);
        self.config = config.with_memory(usize::MAX);
        (self.fixed_room, self.most_left) = (Some(COUNTING_EDGES), None);
        let sample = self.take_fully(&by_edges(self.needs.weighted, |_, _| true));
        (self.fixed_room, self.most_left) = (None, None);
        (self.config, self.run.peak_bytes) = (config, peak_bytes);
        sample
    }

    /// Stores a graph that may fit, in one pass unless it outgrows the budget on the way.
    fn hold_again(&mut self) -> Result<Option<StoredGraph>, Error> {
        let mut graph = self.begin_storing()?;
        if !self.store(&mut graph, |passes, edges, bytes| passes.has_room(edges, bytes))? {
            graph = StoredGraph::new(self.needs.weighted, self.config);
            let sample = self.count_edges()?;
            if !self.may_fit(sample.fewest()) || !self.gather(&mut graph, sample.most())? {
                return Ok(None);
            }
            graph = graph.with_guarantee(self.guarantee);
        }
        Ok(self.admit(&graph).then_some(graph))
    }

    /// Fills `graph` from tables, each of the edges that the earlier ones did not draw. They are about
    /// `most` or fewer. Tells whether they went on fitting.
    fn gather(&mut self, graph: &mut StoredGraph, mut most: f64) -> Result<bool, Error> {
        let (weighted, mut rules) = (self.needs.weighted, Vec::<Rule>::new());
        for vertex in self.named.iter() {
            graph.absorb(Block::new(&[Update::insert(vertex, vertex)]));
        }
        graph.declare(&self.declared_vertices());
        while self.fits(graph.edge_bound(), graph.sketch_bytes()) {
            self.kept_bytes = graph.sketch_bytes();
            let budget = self.config.memory().unwrap_or(Config::DEFAULT_HOLDING);
            // With less than an eighth to spare, the passes would run out.
            let spare = budget.saturating_sub(self.with_labels(self.kept_bytes));
            let edge_bytes = TABLE_ENTRIES * Log::bytes_for(4, weighted) / 4;
            self.fixed_room = Some((spare.max(self.kept_bytes / 8) / edge_bytes).max(LEAST_EDGES));
            let is_left = |edge, weight| {
                let edge = WeightedEdge::new(edge, if weighted { weight } else { Weight::ONE });
                !rules.iter().any(|rule| rule.draws(edge))
            };
            let (sample, rule) = self.take_by_table(most, &by_edges(weighted, is_left))?;
            (self.fixed_room, self.kept_bytes) = (None, 0);
            sample.for_each(|entry| {
                let (u, v) = entry.edge().ends();
                let update = Update::new(u, v, entry.copies() as i32);
                graph.absorb(Block::weighted(&[update], &[entry.weight()]));
            });
            graph.settle();
            if sample.is_complete() {
                return Ok(true);
            } else if sample.rate == 0.0 {
                most *= 2.0;
            } else {
                most = sample.most() - sample.len() as f64;
                rules.push(rule);
            }
        }
        Ok(false)
    }
}
