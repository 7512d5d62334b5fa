//! Passes that keep as many of the present edges as a few words a vertex can hold.

use graph_sketch::sampling::{EdgeTable, round_blocks};
use graph_sketch::{Config, Error, Guarantee};
use graph_stream::{
    Block, Edge, Replay, Stream, StreamExt, Update, Vertex, VertexMarks, VertexSet,
};
use sketch_core::{FastHash, Footprint};

use super::log::{ENTRY_BYTES, Log};
use super::streams::{Filter, Filtered};
use super::{Method, Solved};
use crate::passes::Reader;

/// A log may hold this many entries, and so many more for each vertex.
const FREE_ENTRIES: usize = 2 << 20;
const ENTRIES_PER_VERTEX: usize = 6;

/// With fewer entries for each vertex, a pass might settle next to nothing.
const LEAST_ENTRIES_PER_VERTEX: usize = 2;
const LEAST_ENTRIES: usize = 64;

/// The entries' worth of room that an edge takes in an [`EdgeTable`] and in what that gives back.
const TABLE_ENTRIES: usize = 6;

/// The edges whose hash is at most a bound.
#[derive(Clone, Copy)]
struct Rate {
    hash: FastHash,
    bound: u64,
}

impl Rate {
    fn is_whole(self) -> bool {
        self.bound == u64::MAX
    }

    fn share(self) -> f64 {
        self.bound as f64 / u64::MAX as f64
    }

    #[inline]
    fn keeps(self, edge: Edge) -> bool {
        self.is_whole() || self.hash.hash(edge.key()) <= self.bound
    }

    /// The updates of these edges that change a count.
    fn select(self, updates: &[Update]) -> Vec<Update> {
        let (mut selected, mut count) = (updates.to_vec(), 0);
        for &update in updates {
            selected[count] = update;
            count += usize::from(
                self.keeps(update.edge()) & !update.edge().is_loop() & (update.delta() != 0),
            );
        }
        selected.truncate(count);
        selected
    }
}

/// Some of the present edges that passed a filter, each with the same chance.
pub(super) struct Sample {
    /// Tidy, and with no negative count.
    pub(super) edges: Log,
    /// Whether the chance was one.
    pub(super) is_complete: bool,
}

/// A stream, and what the passes over it have learnt and cost.
pub(super) struct Sampling<'a> {
    reader: Reader<'a>,
    config: Config,
    /// Whether a log gets only the least room that makes progress.
    is_frugal: bool,
    /// What the caller needs for each vertex beside a sample.
    vertex_bytes: usize,
    /// Those that updates name, once there has been a sample.
    vertices: VertexMarks,
    /// A bound on the edges left, when the last sample was small because of edges that came and went.
    few_left: Option<f64>,
    peak_bytes: usize,
    guarantee: Guarantee,
}

impl<'a> Sampling<'a> {
    pub(super) fn new(
        stream: &'a mut dyn Replay,
        method: Method,
        vertex_bytes: usize,
        config: Config,
    ) -> Self {
        Self {
            reader: Reader::new(stream, config.seed()),
            config,
            is_frugal: method == Method::SampleAndContract,
            vertex_bytes,
            vertices: VertexMarks::default(),
            few_left: None,
            peak_bytes: 0,
            guarantee: Guarantee::Exact,
        }
    }

    /// One pass: a sample of the edges that pass `filter`, while the caller holds `held` bytes.
    /// A filter may only get stricter from one pass to the next.
    ///
    /// # Errors
    /// A faulty or changed stream, a negative count in the sample, or too small a budget.
    pub(super) fn sample(&mut self, held: usize, filter: &Filter<'_>) -> Result<Sample, Error> {
        let seed = self.config.seed().derive("rate", self.reader.passes() as u64);
        let rate = Rate { hash: FastHash::new(seed), bound: u64::MAX };
        match self.few_left.take() {
            Some(most) => self.sample_by_table(most, rate, held, filter),
            None => self.sample_by_log(rate, held, filter),
        }
    }

    /// Logs every update, and halves the rate whenever the log stays nearly full though tidy. The
    /// edges that are left then have all their updates in it.
    fn sample_by_log(
        &mut self,
        mut rate: Rate,
        held: usize,
        filter: &Filter<'_>,
    ) -> Result<Sample, Error> {
        let (mut log, is_first) = (Log::new(), self.reader.passes() == 0);
        let Self { reader, vertices, peak_bytes, .. } = self;
        let room = Room {
            config: self.config,
            is_frugal: self.is_frugal,
            vertex_bytes: self.vertex_bytes,
            held,
        };
        reader.pass(&mut |stream| {
            loop {
                let select = |block: Block<'_>| {
                    let mut updates = rate.select(block.updates());
                    filter(&mut updates);
                    updates.shrink_to_fit();
                    (if is_first { unmarked(block, vertices) } else { Vec::new() }, updates)
                };
                let round = stream.map_round(round_blocks(&room.config).min(16), select)?;
                if round.is_empty() {
                    return Ok(());
                }
                for (unmarked, updates) in round {
                    unmarked.into_iter().for_each(|vertex| vertices.insert(vertex));
                    let entries = room.entries(vertices, stream.held_bytes())?;
                    for piece in updates.chunks(entries / 8) {
                        piece
                            .iter()
                            .filter(|update| rate.keeps(update.edge()))
                            .for_each(|&update| log.push(update));
                        *peak_bytes = (*peak_bytes).max(held + vertices.bytes() + log.bytes());
                        if log.bytes() > ENTRY_BYTES * entries {
                            log.tidy(|_| true);
                            while log.bytes() > ENTRY_BYTES * entries / 4 * 3 {
                                rate.bound /= 2;
                                log.tidy(|edge| rate.keeps(edge));
                            }
                        }
                    }
                }
            }
        })?;
        let edges = log.tidy(|_| true);
        log.check_counts()?;
        let entries = room.entries(vertices, reader.stream().held_bytes())?;
        if !rate.is_whole() && edges < entries / (2 * TABLE_ENTRIES) {
            self.few_left =
                Some((edges as f64 + 4.0 * (edges as f64).sqrt() + 16.0) / rate.share());
        }
        Ok(Sample { edges: log, is_complete: rate.is_whole() })
    }

    /// Sums the updates into a table that depends on the edges left at the end, which are about
    /// `most` or fewer, and not on those that come and go.
    fn sample_by_table(
        &mut self,
        most: f64,
        mut rate: Rate,
        held: usize,
        filter: &Filter<'_>,
    ) -> Result<Sample, Error> {
        let room = Room {
            config: self.config,
            is_frugal: self.is_frugal,
            vertex_bytes: self.vertex_bytes,
            held,
        };
        let affordable =
            room.entries(&self.vertices, self.reader.stream().held_bytes())? / TABLE_ENTRIES;
        if most > affordable as f64 {
            rate.bound = (0.75 * affordable as f64 / most * u64::MAX as f64) as u64;
        }
        let config = self.config.derive("table", self.reader.passes() as u64);
        let mut table = EdgeTable::new(affordable.min(most as usize), false, config);
        self.read(filter, |stream| table.ingest(stream, |edge, _| rate.keeps(edge)))?;
        let mut edges = Log::new();
        let Some(recovered) = table.recover()? else {
            return Ok(Sample { edges, is_complete: false });
        };
        recovered.edges().for_each(|edge| edges.push(Update::insert(edge.low(), edge.high())));
        self.note_bytes(
            held + table.sketch_bytes() + size_of_val(recovered.entries()) + edges.bytes(),
        )?;
        if !recovered.is_exact() {
            self.guarantee = Guarantee::Certified;
        }
        Ok(Sample { edges, is_complete: rate.is_whole() })
    }

    /// One pass in which `consume` reads the updates that pass `filter` to their end.
    pub(super) fn read(
        &mut self,
        filter: &Filter<'_>,
        mut consume: impl FnMut(&mut dyn Stream) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.reader.pass(&mut |stream| consume(&mut Filtered(stream, filter)))
    }

    /// One pass that gives `take` the edges of a stream without deletions. It returns the bytes
    /// that it then holds.
    pub(super) fn read_insertions(
        &mut self,
        mut take: impl FnMut(&[Edge]) -> usize + Send,
    ) -> Result<(), Error> {
        let Self { reader, config, vertices, peak_bytes, .. } = self;
        reader.pass(&mut |stream| {
            *peak_bytes = super::read_insertions(stream, config, vertices, &mut take)?;
            Ok(())
        })
    }

    /// Counts `bytes` that the caller holds towards the peak and against the budget.
    pub(super) fn note_bytes(&mut self, bytes: usize) -> Result<(), Error> {
        let bytes = bytes + self.vertices.bytes();
        self.peak_bytes = self.peak_bytes.max(bytes);
        self.config.check_memory(bytes + self.reader.stream().held_bytes())
    }

    pub(super) fn passes(&self) -> usize {
        self.reader.passes()
    }

    /// The declared vertices, and at least the named ones that have no edge.
    pub(super) fn vertices(&self) -> VertexSet {
        let mut vertices = self.reader.stream().declared_vertices();
        vertices.unite(&(&self.vertices).into());
        vertices
    }

    /// `Certified` once a table has been decoded, and `Exact` until then.
    pub(super) fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    pub(super) fn finish<A>(self, answer: A) -> Solved<A> {
        let passes = self.passes();
        let method = if passes == 1 { Method::ExactLog } else { Method::SampleAndContract };
        Solved { answer, method, passes, peak_bytes: self.peak_bytes }
    }
}

/// What decides the size of a sample.
struct Room {
    config: Config,
    is_frugal: bool,
    vertex_bytes: usize,
    held: usize,
}

impl Room {
    /// The entries that a log may hold, beside a stream that holds `stream_bytes`.
    fn entries(&self, vertices: &VertexMarks, stream_bytes: usize) -> Result<usize, Error> {
        let least = LEAST_ENTRIES.max(LEAST_ENTRIES_PER_VERTEX * vertices.len());
        let wanted = match self.config.p() {
            _ if self.is_frugal => least,
            Some(p) => (vertices.len() as f64).powf(1.0 + 1.0 / p) as usize,
            None => FREE_ENTRIES + ENTRIES_PER_VERTEX * vertices.len(),
        };
        // A log may run over by an eighth, and tidying it takes a little more.
        let entry_bytes = ENTRY_BYTES + ENTRY_BYTES / 4;
        let beside =
            stream_bytes + vertices.bytes() + self.held.max(self.vertex_bytes * vertices.len());
        self.config.check_memory(beside + entry_bytes * least)?;
        let affordable =
            self.config.memory().map_or(usize::MAX, |budget| (budget - beside) / entry_bytes);
        Ok(wanted.min(affordable).max(least))
    }
}

/// The ends in `block` that are not among `marks`.
fn unmarked(block: Block<'_>, marks: &VertexMarks) -> Vec<Vertex> {
    let (mut ends, mut count) = (vec![0; 2 * block.len()], 0);
    for update in block.updates() {
        for end in <[Vertex; 2]>::from(update.ends()) {
            ends[count] = end;
            count += usize::from(!marks.contains(end));
        }
    }
    ends.truncate(count);
    ends.shrink_to_fit();
    ends
}
