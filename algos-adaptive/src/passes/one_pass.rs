//! Passes that need no sample: into a sketch, or over a stream without deletions.

use algos_single_pass::{StoredGraph, StoredQuery};
use graph_stream::{Block, Edge, Replay, Stream, StreamExt, Update, VertexMarks};
use gsketch_traits::{Config, Error, GraphSketch};
use sketch_core::Footprint;

use super::engine::{Passes, in_pool};
use super::holding::Held;
use super::needs::{Needs, Size};
use crate::solved::{Method, Solved};

impl Passes<'_> {
    /// Has the sketch that `make` gives take over from the `start` of this pass, and queries it. Its
    /// budget is what the labels so far leave.
    pub(crate) fn sketch<S: GraphSketch, A>(
        &mut self,
        start: StoredGraph,
        make: impl FnOnce(Config) -> Result<S, Error>,
        query: impl FnOnce(S) -> Result<A, Error>,
    ) -> Result<A, Error> {
        let (labels, budget) = (self.held_bytes(), self.config.memory().unwrap_or(usize::MAX));
        let left = |all: usize| self.config.with_memory(all.saturating_sub(labels));
        let config = self.config.memory().map_or(self.config, left);
        self.deducted_bytes = labels;
        let filled = make(config).and_then(|mut sketch| {
            self.fill(&mut sketch, start).map_err(Error::midway)?;
            query(sketch)
        });
        self.deducted_bytes = 0;
        filled.map_err(|error| match error {
            Error::OverBudget { needed, .. } => {
                Error::OverBudget { needed: needed + self.held_bytes(), budget }
            }
            Error::Outgrown { held, .. } => Error::Outgrown { held: held + labels, budget },
            other => other,
        })
    }

    fn fill(&mut self, sketch: &mut dyn GraphSketch, start: StoredGraph) -> Result<(), Error> {
        if start.named_count() > 0 {
            start.replay_into(sketch);
            let both = start.sketch_bytes() + sketch.sketch_bytes();
            self.note_peak(both);
            sketch.config().check_memory(self.with_labels(both))?;
        }
        drop(start);
        sketch.ingest(self)?;
        self.note_peak(sketch.sketch_bytes());
        self.run.method = Method::Sketch;
        sketch.config().check_reading(sketch, self)
    }

    /// The number of vertices, for sizing a sketch that is to take over from `start`. If no pass has
    /// reached the end, the rest of this one counts them, and the sketch gets the next.
    pub(crate) fn count_vertices(&mut self, start: &mut StoredGraph) -> Result<u64, Error> {
        if self.first.is_none() {
            let remedy = "given for so dense a graph in one pass";
            Error::require(self.can_rewind(), "the number of vertices", remedy)?;
            *start = StoredGraph::new(false, self.config);
            self.map_fold(|_| (), |()| Ok::<_, Error>(()))?;
            self.begin()?;
        }
        Ok(self.vertices().len())
    }

    /// The same, unless the caller has `given` it or the stream declares its vertices.
    pub(crate) fn vertex_bound(
        &mut self,
        given: Option<u64>,
        start: &mut StoredGraph,
    ) -> Result<u64, Error> {
        let declared = Some(self.declared_vertices().len()).filter(|&count| count > 0);
        match given.or(declared.filter(|_| self.first.is_none())) {
            Some(vertices) => Ok(vertices),
            None => self.count_vertices(start),
        }
    }

    /// One pass that gives `take` the edges of a stream without deletions, while more are being read.
    /// It returns the bytes that it holds. To save time, [`vertices`](Self::vertices) gets only the
    /// ends of the updates that add no edge.
    pub(crate) fn read_insertions(
        &mut self,
        take: &mut (dyn FnMut(&[Edge]) -> usize + Send),
    ) -> Result<(), Error> {
        let split = |block: Block<'_>| {
            let mut edges: Vec<Edge> = block.updates().iter().map(|update| update.edge()).collect();
            let adds = |update: &Update| (update.delta() > 0) & !update.edge().is_loop();
            let mut others = Vec::new();
            if !block.updates().iter().fold(true, |all, update| all & adds(update)) {
                let (added, rest): (Vec<Update>, _) =
                    block.updates().iter().partition(|update| adds(update));
                (edges, others) = (added.into_iter().map(Update::edge).collect(), rest);
            }
            (edges, others)
        };
        self.begin()?;
        self.is_naming = false;
        let (config, mut lone) = (self.config, VertexMarks::default());
        let peak_bytes = pipeline(self, config, split, |(edges, others): (_, Vec<Update>)| {
            for other in others {
                if other.delta() < 0 {
                    return Err(Error::Deletion(other.edge()));
                }
                <[_; 2]>::from(other.ends()).into_iter().for_each(|end| lone.insert(end));
            }
            Ok(take(&edges) + lone.bytes())
        })?;
        self.note_peak(peak_bytes);
        (self.named, self.run.method) = (lone, Method::UnionFind);
        Ok(())
    }
}

/// What `query` makes of the sketch that `make` gives, in one pass.
pub(crate) fn by_sketch<S: GraphSketch, A>(
    stream: &mut dyn Replay,
    config: Config,
    make: impl FnOnce(Config) -> Result<S, Error>,
    query: fn(&S) -> Result<A, Error>,
) -> Result<Solved<A>, Error> {
    let mut passes = Passes::once(stream, config);
    let start = passes.begin_storing()?;
    let answer = passes.sketch(start, make, |sketch| query(&sketch))?;
    Ok(passes.finish(answer))
}

/// The answer that is `exact` if the graph fits with that `query`, and else the one that is `sketched`
/// from the start of a pass.
pub(crate) fn hold_or_sketch<A>(
    stream: &mut dyn Replay,
    config: Config,
    query: StoredQuery,
    exact: impl FnOnce(&StoredGraph) -> Result<A, Error>,
    sketched: impl FnOnce(&mut Passes<'_>, StoredGraph) -> Result<A, Error>,
) -> Result<Solved<A>, Error> {
    let bytes = |size: Size| size.query_bytes(query);
    let weighted = query == StoredQuery::MinCut && stream.is_weighted();
    let mut passes = Passes::new(stream, Needs { weighted, ..Needs::holding(&bytes) }, config);
    let answer = match passes.hold()? {
        Held::Whole(graph) => exact(&graph),
        Held::Start(start) => match sketched(&mut passes, start) {
            // The whole graph may need less than the sketch's query.
            Err(Error::OverBudget { needed, .. }) if passes.first.is_some() => {
                exact(&passes.hold_or_refuse(needed.saturating_sub(passes.with_labels(0)), 0)?)
            }
            answer => answer,
        },
    };
    Ok(passes.finish(answer?))
}

/// As [`StreamExt::pipeline`], within the budget: `fold` returns the bytes that it holds, and this
/// the most that it did.
pub(crate) fn pipeline<T: Send>(
    stream: &mut dyn Stream,
    config: Config,
    map: impl Fn(Block<'_>) -> T + Sync,
    mut fold: impl FnMut(T) -> Result<usize, Error> + Send,
) -> Result<usize, Error> {
    in_pool(|| {
        let blocks = (4 * rayon::current_num_threads()).min(16);
        let (mut round, mut peak_bytes) = (stream.map_round(blocks, &map)?, 0);
        while !round.is_empty() {
            let (next, folded) = rayon::join(
                || stream.map_round(blocks, &map),
                || {
                    round
                        .into_iter()
                        .try_fold(peak_bytes, |most, it| fold(it).map(|it| most.max(it)))
                },
            );
            (peak_bytes, round) = (folded?, next?);
            let fits = config.check_memory(peak_bytes + stream.held_bytes());
            fits.map_err(|error| if round.is_empty() { error } else { error.midway() })?;
        }
        Ok(peak_bytes)
    })
}
