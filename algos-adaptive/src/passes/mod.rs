//! What every multi-pass algorithm shares: passes, seeds, the edge budget and the peak of bytes.
//!
//! An algorithm states its [`Needs`] and opens with [`Passes::start`], whose pass learns the
//! vertices and samples the edges, or with [`Passes::start_with`]. It then calls
//! [`sample`](Passes::sample), [`sample_by`](Passes::sample_by), [`recover`](Passes::recover) and
//! [`fold`](Passes::fold) until it is done, and reports [`count`](Passes::count) and
//! [`peak_bytes`](Passes::peak_bytes).
//!
//! Filters get edges in the stream's ids, and never a self-loop. If the stream has changed, they
//! may get a vertex that is not in the [`index`](Passes::index), and must not panic: the pass then
//! ends in an error. Drop one sample before asking for the next, or [`hold`](Passes::hold) it.

mod budget;
pub(crate) mod least;
mod reader;

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::held::hold_if_free;
use crate::solved::{Method, Solved};
use algos_single_pass::StoredGraph;
use graph_sketch::sampling::EdgeTable;
use graph_stream::{
    Block, BlockBuf, Edge, Replay, Stream, StreamExt, VertexIndex, VertexSet, Weight, WeightedEdge,
    naming_vertices,
};
use gsketch_traits::{Config, EdgeSample, Error, Guarantee, SamplerOfEdges};
use sketch_core::{Footprint, Seed};

pub(crate) use self::budget::Needs;
use self::budget::{Budget, Holder};
use self::least::{Least, read_into};
pub(crate) use self::reader::Reader;

/// A replayable stream whose first pass is done.
pub(crate) struct Passes<'a> {
    reader: Reader<'a>,
    budget: Budget,
    index: Arc<VertexIndex>,
    peak_bytes: usize,
    guarantee: Guarantee,
    /// The pass that gave the whole graph, if one did.
    whole_at: Option<usize>,
}

impl<'a> Passes<'a> {
    /// The first pass: learns the vertices, and samples all edges uniformly.
    ///
    /// # Errors
    /// As every pass: a faulty or changed stream, or a visibly negative edge. Also `OverBudget`,
    /// with the least budget that meets `needs`.
    pub(crate) fn start<S: SamplerOfEdges>(
        stream: &'a mut dyn Replay,
        needs: Needs,
        config: Config,
    ) -> Result<(Self, EdgeSample), Error> {
        Self::open::<S>(stream, needs, config, true, |_, _| 1.0)
    }

    /// As [`start`](Self::start), with an importance as in [`sample_by`](Self::sample_by).
    pub(crate) fn start_by<S: SamplerOfEdges>(
        stream: &'a mut dyn Replay,
        needs: Needs,
        config: Config,
        importance: impl Fn(Edge, Weight) -> f64 + Sync,
    ) -> Result<(Self, EdgeSample), Error> {
        Self::open::<S>(stream, needs, config, false, importance)
    }

    fn open<S: SamplerOfEdges>(
        stream: &'a mut dyn Replay,
        needs: Needs,
        config: Config,
        uniform: bool,
        importance: impl Fn(Edge, Weight) -> f64 + Sync,
    ) -> Result<(Self, EdgeSample), Error> {
        let earlier = match hold_if_free(stream, needs.weighted, config)? {
            Ok(graph) => return Self::of_whole(stream, graph, needs, config, importance),
            Err(earlier) => earlier,
        };
        let mut filled = None;
        let mut passes = Self::start_with(stream, needs, config, |stream| {
            // The sampler is sized before the vertices are known, from the opening blocks.
            let opening = stream.map_round(2, |block| BlockBuf::from(block))?;
            let mut seen = VertexSet::new();
            opening.iter().for_each(|block| seen.unite(&VertexSet::named_by(block.as_block())));
            let budget = Budget { config, needs, vertices: seen.len() as usize, held: 0 };
            let sampler: &mut S =
                filled.insert(new_sampler(&budget, budget.edges(Holder::Sampler), 0));
            opening.into_iter().for_each(|block| sampler.absorb_by(block.as_block(), &importance));
            sampler.ingest_by(stream, &importance)
        })?;
        passes.count_earlier(earlier);
        let sampler = filled.expect("the pass succeeded");
        let sample = passes
            .finish(sampler, uniform, &|sampler, stream| sampler.ingest_by(stream, &importance))?;
        // The algorithm allocates nothing until now, so its needs and the sampler never overlap.
        let own = passes.index.len() * needs.bytes_per_vertex;
        passes.peak_bytes = passes.peak_bytes.saturating_sub(own);
        passes.account(0, Some(&sample));
        passes.whole_at = sample.is_complete().then(|| passes.count());
        Ok((passes, sample))
    }

    /// As [`start`](Self::start) without weights, by a [log](least). The sample may be small or empty.
    pub(crate) fn start_quickly(
        stream: &'a mut dyn Replay,
        needs: Needs,
        config: Config,
    ) -> Result<(Self, EdgeSample), Error> {
        let earlier = match hold_if_free(stream, false, config)? {
            Ok(graph) => return Self::of_whole(stream, graph, needs, config, |_, _| 1.0),
            Err(earlier) => earlier,
        };
        let (mut log, mut sized) = (Least::<false>::new(config.seed()), (usize::MAX, 0));
        let plain = |edge: WeightedEdge| WeightedEdge::from(edge.edge());
        let mut passes = Self::start_with(stream, needs, config, |stream| {
            let wanted = |log: &Least<false>, edge| log.admits(plain(edge));
            read_into(&mut log, (stream, &config), wanted, |log, entries, (_, vertices)| {
                if vertices != sized.0 {
                    sized = (
                        vertices,
                        Budget { config, needs, vertices, held: 0 }.edges(Holder::Sampler),
                    );
                }
                entries
                    .into_iter()
                    .for_each(|(edge, copies)| log.push((plain(edge), copies), sized.1));
            })
        })?;
        let entries = log.close()?.collect();
        let sample = match log.is_complete() {
            true => EdgeSample::complete(entries, true)?,
            false => EdgeSample::at_rate(entries, log.chance())?,
        };
        passes.count_earlier(earlier);
        passes.account(log.peak_bytes(), Some(&sample));
        passes.whole_at = sample.is_complete().then(|| passes.count());
        Ok((passes, sample))
    }

    /// As [`start_by`](Self::start_by), once a pass has held the whole `graph`.
    pub(crate) fn of_whole(
        stream: &'a mut dyn Replay,
        graph: StoredGraph,
        needs: Needs,
        config: Config,
        importance: impl Fn(Edge, Weight) -> f64,
    ) -> Result<(Self, EdgeSample), Error> {
        let sample = graph.edges(|edge, weight| importance(edge, weight) > 0.0)?;
        let mut passes = Self::beside(stream, &graph, needs, config);
        passes.account(graph.sketch_bytes(), Some(&sample));
        Ok((passes, sample))
    }

    /// After a first pass that has held the whole `graph`.
    pub(crate) fn beside(
        stream: &'a mut dyn Replay,
        graph: &StoredGraph,
        needs: Needs,
        config: Config,
    ) -> Self {
        let (index, mut reader) = (Arc::new(graph.index()), Reader::new(stream, config.seed()));
        reader.count_passes(1);
        let budget = Budget { config, needs, vertices: index.len(), held: 0 };
        Self {
            reader,
            budget,
            index,
            peak_bytes: 0,
            guarantee: Guarantee::Exact,
            whole_at: Some(1),
        }
    }

    /// A first pass that learns the vertices while `consume` reads the stream to its end. Report
    /// what `consume` held through [`note_bytes`](Self::note_bytes).
    pub(crate) fn start_with(
        stream: &'a mut dyn Replay,
        needs: Needs,
        config: Config,
        mut consume: impl FnMut(&mut dyn Stream) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut reader = Reader::new(stream, config.seed());
        let mut touched = VertexSet::new();
        reader
            .pass(&mut |stream| naming_vertices(stream, &mut consume).map(|set| touched = set))?;
        let budget = Budget { config, needs, vertices: touched.len() as usize, held: 0 };
        // An algorithm that states no least learns its needs later, and `recover` names them.
        if needs.least_edges_per_vertex > 0.0 {
            budget.require(Holder::Sampler, budget.least_edges())?;
        }
        let index = Arc::new(touched.iter().collect());
        let peak_bytes = budget.bytes_beside_sketch(0);
        Ok(Self { reader, budget, index, peak_bytes, guarantee: Guarantee::Exact, whole_at: None })
    }

    /// The vertices that updates name, numbered. It is shared so that a filter can borrow it
    /// during a pass.
    pub(crate) fn index(&self) -> Arc<VertexIndex> {
        Arc::clone(&self.index)
    }

    /// The touched and the declared vertices. The latter may be billions.
    pub(crate) fn vertices(&self) -> VertexSet {
        let mut vertices = self.reader.stream().declared_vertices();
        vertices.unite(&self.index.vertices().iter().copied().collect());
        vertices
    }

    /// The updates in one pass.
    pub(crate) fn updates(&self) -> u64 {
        self.reader.updates()
    }

    /// The method and its costs so far.
    pub(crate) fn run(&self) -> Solved<()> {
        let method = match (self.whole_at == Some(self.count()), self.guarantee) {
            (true, Guarantee::Exact) => Method::ExactLog,
            (true, _) => Method::Sketch,
            (false, _) => Method::SampleAndCheck,
        };
        Solved { answer: (), method, passes: self.count(), peak_bytes: self.peak_bytes }
    }

    /// Says that the latest pass gave the whole graph.
    pub(crate) fn note_whole(&mut self) {
        self.whole_at = Some(self.count());
    }

    /// The passes made.
    pub(crate) fn count(&self) -> usize {
        self.reader.passes()
    }

    /// Counts passes that were begun before these, and given up.
    pub(crate) fn count_earlier(&mut self, passes: usize) {
        self.reader.count_passes(passes);
    }

    /// The most bytes held at once: sketch, sample, and what was stated for the vertices and by `hold`.
    /// A solver's room for each edge counts towards the budget alone.
    pub(crate) fn peak_bytes(&self) -> usize {
        self.peak_bytes
    }

    /// `Exact` if every sample was complete and nothing was sketched, and otherwise `Certified`.
    /// That is the guarantee of an algorithm that ends on a complete sample and whose answer is
    /// right whatever the earlier samples were. Others must weaken it.
    pub(crate) fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// The most entries in a sample. One that is not complete has from about half as many.
    pub(crate) fn edge_budget(&self) -> usize {
        self.budget.edges(Holder::Sampler)
    }

    /// The greatest capacity for [`recover`](Self::recover). Under a memory budget it is a few
    /// times the [`edge_budget`](Self::edge_budget), since one table takes less than a sampler.
    pub(crate) fn table_budget(&self) -> usize {
        self.budget.edges(Holder::Table)
    }

    /// A seed for the algorithm's own choices in the next pass, independent of every sketch.
    pub(crate) fn fresh_seed(&self, purpose: &str) -> Seed {
        self.budget.config.seed().derive(purpose, self.count() as u64)
    }

    /// States the bytes kept from now on over what [`Needs`] says, in place of any stated before.
    /// The edge budgets shrink to match.
    ///
    /// # Errors
    /// `OverBudget` when the least edge budget no longer fits.
    pub(crate) fn hold(&mut self, bytes: usize) -> Result<(), Error> {
        self.budget.held = bytes;
        self.note_bytes(0);
        self.budget.require(Holder::Sampler, self.budget.least_edges())
    }

    /// Counts towards the peak `bytes` that were held for a while between or during passes.
    pub(crate) fn note_bytes(&mut self, bytes: usize) {
        self.peak_bytes = self.peak_bytes.max(self.budget.bytes_beside_sketch(0) + bytes);
    }

    /// One pass: a uniform sample of the present edges that pass `filter`. It is complete if they
    /// are within the edge budget, and is empty only if it is complete.
    ///
    /// When those edges peak at over some eight times both their final number and the edge budget,
    /// the sample is smaller, and if under an eighth of the budget it takes another pass.
    pub(crate) fn sample<S: SamplerOfEdges>(
        &mut self,
        filter: impl Fn(Edge, Weight) -> bool + Sync,
    ) -> Result<EdgeSample, Error> {
        let total = 0.0..=self.updates() as f64;
        self.draw::<S>(total, true, &|sampler, stream| {
            sampler.ingest_by(stream, |edge, weight| f64::from(u8::from(filter(edge, weight))))
        })
    }

    /// One pass: as [`sample`](Self::sample), but an edge is included with probability
    /// `sample.probability(importance)`. An importance of zero filters the edge out.
    pub(crate) fn sample_by<S: SamplerOfEdges>(
        &mut self,
        importance: impl Fn(Edge, Weight) -> f64 + Sync,
    ) -> Result<EdgeSample, Error> {
        self.draw::<S>(0.0..=f64::INFINITY, false, &|sampler, stream| {
            sampler.ingest_by(stream, &importance)
        })
    }

    /// One pass: all the present edges that pass `filter`, or `None` if they exceed `capacity`
    /// or, with the failure probability, by bad luck. To sample at a known rate in the least
    /// memory, filter by a hash from [`fresh_seed`](Self::fresh_seed).
    ///
    /// # Errors
    /// Also `OverBudget`, before the pass, if the memory budget does not afford `capacity`.
    pub(crate) fn recover(
        &mut self,
        capacity: usize,
        filter: impl Fn(Edge, Weight) -> bool + Sync,
    ) -> Result<Option<EdgeSample>, Error> {
        let capacity = capacity.min(usize::try_from(self.updates()).unwrap_or(usize::MAX));
        self.budget.require(Holder::Table, capacity)?;
        let config = self.budget.config.derive("pass", self.count() as u64);
        let mut table = EdgeTable::new(capacity, self.budget.needs.weighted, config);
        self.reader.pass(&mut |stream| table.ingest(stream, &filter))?;
        let recovered = table.recover()?;
        self.account(table.sketch_bytes(), recovered.as_ref());
        Ok(recovered)
    }

    /// As [`recover`](Self::recover), or no pass and `None` unless the edges are likely to be `most`
    /// or fewer and a sample would hold them. Edges that come and go cost a sampler a second pass.
    pub(crate) fn recover_few(
        &mut self,
        most: Option<f64>,
        filter: impl Fn(Edge, Weight) -> bool + Sync,
    ) -> Result<Option<EdgeSample>, Error> {
        match most.filter(|&most| most <= self.edge_budget().min(self.table_budget()) as f64) {
            Some(most) => self.recover(most as usize, filter),
            None => Ok(None),
        }
    }

    /// One pass: `map` runs on blocks in parallel, self-loops included, and `fold` gets its
    /// results in stream order. A result should be no larger than its block.
    pub(crate) fn fold<T: Send>(
        &mut self,
        map: impl Fn(Block<'_>) -> T + Sync,
        mut fold: impl FnMut(T),
    ) -> Result<(), Error> {
        let blocks = self.budget.config.round_blocks();
        self.read(|stream| {
            loop {
                let round = stream.map_round(blocks, &map)?;
                if round.is_empty() {
                    return Ok(());
                }
                round.into_iter().for_each(&mut fold);
            }
        })
    }

    /// One pass in which `consume` reads the stream to its end, as into a sketch of its own.
    /// Report that sketch through [`note_bytes`](Self::note_bytes).
    pub(crate) fn read(
        &mut self,
        mut consume: impl FnMut(&mut dyn Stream) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.reader.pass(&mut consume)
    }

    fn draw<S: SamplerOfEdges>(
        &mut self,
        total: RangeInclusive<f64>,
        uniform: bool,
        feed: &Feed<'_, S>,
    ) -> Result<EdgeSample, Error> {
        let mut sampler =
            new_sampler::<S>(&self.budget, self.edge_budget(), self.count()).with_total(total);
        self.reader.pass(&mut |stream| feed(&mut sampler, stream))?;
        self.finish(sampler, uniform, feed)
    }

    /// The sample of a sampler that has had its pass, which is repeated if it fell short.
    fn finish<S: SamplerOfEdges>(
        &mut self,
        mut sampler: S,
        uniform: bool,
        feed: &Feed<'_, S>,
    ) -> Result<EdgeSample, Error> {
        loop {
            let sample = sampler.sample_at_most(self.edge_budget())?;
            self.account(sampler.peak_bytes(), Some(&sample));
            let Some(next) = sampler.retry(&sample, uniform) else { return Ok(sample) };
            sampler = next;
            self.reader.pass(&mut |stream| feed(&mut sampler, stream))?;
        }
    }

    fn account(&mut self, sketch_bytes: usize, sample: Option<&EdgeSample>) {
        let entries = sample.map_or(0, |sample| size_of_val(sample.entries()));
        let beside = self.budget.bytes_beside_sketch(0) + entries;
        self.peak_bytes = self.peak_bytes.max(sketch_bytes + beside);
        if !sample.is_some_and(EdgeSample::is_exact) {
            self.guarantee = Guarantee::Certified;
        }
    }
}

/// A likely bound on the edges of which so many were `sampled`, each with `chance`.
pub(crate) fn most_behind(sampled: usize, chance: f64) -> f64 {
    (sampled as f64 + 4.0 * (sampled as f64).sqrt() + 16.0) / chance
}

type Feed<'a, S> = dyn Fn(&mut S, &mut dyn Stream) -> Result<(), Error> + 'a;

fn new_sampler<S: SamplerOfEdges>(budget: &Budget, target: usize, pass: usize) -> S {
    S::empty(target, budget.needs.weighted, budget.config.derive("pass", pass as u64))
        .with_table_limit(budget.sampler_tables())
}

#[cfg(test)]
mod tests;
