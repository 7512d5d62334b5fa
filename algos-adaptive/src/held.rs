//! Holding a graph whole while it is sparse, which no sample can improve on.

use algos_single_pass::StoredGraph;
use graph_stream::{BlockBuf, Replay, Stream, StreamExt, naming_vertices};
use gsketch_traits::{Config, Error, GraphSketch};
use sketch_core::Footprint;

use crate::connectivity::{Method, Solved};

/// A graph is held whole up to this many edges, or so many for each vertex if that is more.
const FREE_EDGES: usize = 1 << 21;
const EDGES_PER_VERTEX: usize = 40;

/// The start of a stream.
pub(crate) enum Held {
    Whole(StoredGraph),
    /// The stream goes on with more edges than are worth holding.
    Start(StoredGraph),
}

/// Reads `stream` from its start while the budget has room for a query that takes so many bytes for
/// each vertex and each edge.
pub(crate) fn hold(
    stream: &mut dyn Replay,
    weighted: bool,
    (per_vertex, per_edge): (usize, usize),
    config: Config,
) -> Result<Held, Error> {
    stream.rewind()?;
    let mut graph = StoredGraph::new(weighted, config);
    let fits = |graph: &StoredGraph, edges: usize, stream: &dyn Stream| {
        let query = per_vertex * graph.named_count() + per_edge * edges;
        edges <= FREE_EDGES.max(EDGES_PER_VERTEX * graph.named_count())
            && config.check_memory(query + graph.sketch_bytes() + stream.held_bytes()).is_ok()
    };
    if config.sketch_only() {
        return Ok(Held::Start(graph));
    }
    loop {
        let round =
            stream.map_round(config.round_blocks().min(8), |block| BlockBuf::from(block))?;
        round.iter().for_each(|block| graph.absorb(block.as_block()));
        if round.is_empty() {
            graph.declare(&stream.declared_vertices());
            graph.settle();
            return Ok(Held::Whole(graph));
        }
        if !fits(&graph, graph.edge_bound(), stream) {
            graph.settle();
            // Without a margin, every round would end here.
            if !fits(&graph, graph.edge_bound() + graph.edge_bound() / 8, stream) {
                return Ok(Held::Start(graph));
            }
        }
    }
}

/// A sparse graph whole, unless a budget or p sizes the samples as the caller wishes. Otherwise the passes
/// that were begun in vain.
pub(crate) fn hold_if_free(
    stream: &mut dyn Replay,
    weighted: bool,
    config: Config,
) -> Result<Result<StoredGraph, usize>, Error> {
    if config.memory().is_some() || config.p().is_some() || config.sketch_only() {
        return Ok(Err(0));
    }
    Ok(match hold(stream, weighted, (0, 0), config)? {
        Held::Whole(graph) => Ok(graph),
        Held::Start(_) => Err(1),
    })
}

/// The answer `of_whole` for a sparse graph, or else that of a `sketch` that keeps no vertices; and
/// their number.
pub(crate) fn hold_or_sketch<S: GraphSketch, A>(
    (stream, sketch): (&mut dyn Replay, S),
    of_whole: impl FnOnce(&StoredGraph) -> Result<A, Error>,
    of_sketch: impl FnOnce(&S) -> Result<A, Error>,
) -> Result<Solved<(A, u64)>, Error> {
    let start = match hold(stream, false, (0, 0), *sketch.config())? {
        Held::Whole(graph) => {
            return Ok(Solved::from_whole((of_whole(&graph)?, graph.vertices().len()), &graph));
        }
        Held::Start(start) => start,
    };
    let (mut vertices, mut solved) = (start.vertices(), Err(Error::Undecodable));
    vertices.unite(&naming_vertices(stream, |stream| {
        solved = Solved::from_sketch(sketch, (start, stream), of_sketch);
        Ok::<_, Error>(())
    })?);
    vertices.unite(&stream.declared_vertices());
    Ok(solved?.map(|answer| (answer, vertices.len())))
}

/// Spends the rest of this pass on counting the vertices, and leaves `start` and `stream` at the beginning.
pub(crate) fn count_vertices(
    start: &mut StoredGraph,
    stream: &mut dyn Replay,
) -> Result<u64, Error> {
    Error::require(
        stream.can_rewind(),
        "the number of vertices",
        "given for so dense a graph in one pass",
    )?;
    let mut known = start.vertices();
    *start = StoredGraph::new(false, *start.config());
    stream.map_fold(graph_stream::VertexSet::named_by, |named| {
        known.unite(&named);
        Ok::<_, Error>(())
    })?;
    known.unite(&stream.declared_vertices());
    stream.rewind()?;
    Ok(known.len())
}

impl<A> Solved<A> {
    pub(crate) fn from_whole(answer: A, graph: &StoredGraph) -> Self {
        Self { answer, method: Method::ExactLog, passes: 1, peak_bytes: graph.sketch_bytes() }
    }

    /// Has `sketch` take over from the `start` of `stream`, and queries it.
    pub(crate) fn from_sketch<S: GraphSketch>(
        sketch: S,
        input: (StoredGraph, &mut dyn Stream),
        query: impl FnOnce(&S) -> Result<A, Error>,
    ) -> Result<Self, Error> {
        let filled = Solved::filling(sketch, input)?;
        query(&filled.answer).map(|answer| filled.map(|_| answer))
    }

    /// The same, with the sketch for an answer.
    pub(crate) fn filling(
        mut sketch: A,
        (start, stream): (StoredGraph, &mut dyn Stream),
    ) -> Result<Self, Error>
    where
        A: GraphSketch,
    {
        start.replay_into(&mut sketch);
        let held = start.sketch_bytes() + sketch.sketch_bytes();
        drop(start);
        sketch
            .ingest(stream)
            .and_then(|()| {
                sketch.config().check_memory(sketch.sketch_bytes() + stream.held_bytes())
            })
            .map_err(Error::midway)?;
        let peak_bytes = held.max(sketch.sketch_bytes());
        Ok(Self { answer: sketch, method: Method::Sketch, passes: 1, peak_bytes })
    }

    /// As [`from_sketch`](Self::from_sketch), for a sketch that is sized by the number of `vertices`.
    /// If that is neither given nor declared, the rest of this pass counts them.
    pub(crate) fn from_sized_sketch<S: GraphSketch>(
        vertices: Option<u64>,
        make: impl FnOnce(u64) -> Result<S, Error>,
        (mut start, stream): (StoredGraph, &mut dyn Replay),
        query: impl FnOnce(&S) -> Result<A, Error>,
    ) -> Result<Self, Error> {
        let mut known = stream.declared_vertices().len();
        let counts = vertices.is_none() && known == 0;
        if counts {
            known = count_vertices(&mut start, stream)?;
        }
        let solved = Self::from_sketch(make(vertices.unwrap_or(known))?, (start, stream), query)?;
        Ok(Self { passes: 1 + usize::from(counts), ..solved })
    }

    /// With the costs of an `earlier` attempt.
    pub(crate) fn after<B>(self, earlier: &Solved<B>) -> Self {
        let peak_bytes = self.peak_bytes.max(earlier.peak_bytes);
        Self { passes: self.passes + earlier.passes, peak_bytes, ..self }
    }

    pub(crate) fn map<B>(self, map: impl FnOnce(A) -> B) -> Solved<B> {
        Solved {
            answer: map(self.answer),
            method: self.method,
            passes: self.passes,
            peak_bytes: self.peak_bytes,
        }
    }
}
