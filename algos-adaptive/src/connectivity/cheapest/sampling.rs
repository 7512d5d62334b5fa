//! Passes that keep as many of the present edges as a few words a vertex can hold.

use graph_sketch::sampling::EdgeTable;
use graph_stream::{Block, Edge, Replay, Stream, StreamExt, Update, VertexMarks, VertexSet};
use gsketch_traits::{Config, Error, Guarantee};
use sketch_core::Footprint;

use super::log::{ENTRY_BYTES, Log};
use super::room::{FREE_ENTRIES, Room};
use super::streams::{Filter, Filtered, filtered};
use super::{Method, Solved};
use crate::passes::{Reader, most_behind};

/// The entries' worth of room that an edge takes in an [`EdgeTable`] and in what that gives back.
const TABLE_ENTRIES: usize = 6;

/// The edges whose hash is at most a bound.
#[derive(Clone, Copy)]
struct Rate {
    key: u64,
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
        // A weak hash could cost a pass, but not the answer.
        let product = u128::from(edge.key() ^ self.key) * 0xd6e8_feb8_6659_fd93;
        (product as u64 ^ (product >> 64) as u64).wrapping_mul(0x94d0_49bb_1331_11eb) <= self.bound
    }
}

/// Some of the present edges that passed a filter, each with the same chance.
pub(super) struct Sample {
    /// Closed.
    pub(super) edges: Log,
    /// Whether the chance was one.
    pub(super) is_complete: bool,
    pub(super) chance: f64,
}

/// A stream, and what the passes over it have learnt and cost.
pub(super) struct Sampling<'a> {
    reader: Reader<'a>,
    room: Room,
    /// Those that updates name, once there has been a sample.
    vertices: VertexMarks,
    /// A bound on the edges left, when the last sample was small because of edges that came and went.
    few_left: Option<f64>,
    /// Those in the stream, once there has been a sample.
    deletions: usize,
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
            room: Room {
                config,
                is_frugal: method == Method::SampleAndContract,
                vertex_bytes,
                held: 0,
            },
            vertices: VertexMarks::default(),
            few_left: None,
            deletions: 0,
            peak_bytes: 0,
            guarantee: Guarantee::Exact,
        }
    }

    /// One pass: a sample of the edges that pass `filter`, while the caller holds `held` bytes.
    /// A filter that is not stricter than the last may cost a pass.
    ///
    /// # Errors
    /// A faulty or changed stream, a negative count in the sample, or too small a budget.
    pub(super) fn sample(&mut self, held: usize, filter: &Filter<'_>) -> Result<Sample, Error> {
        let seed = self.room.config.seed().derive("rate", self.passes() as u64);
        let rate = Rate { key: seed.value(), bound: u64::MAX };
        self.room.held = held;
        match self.few_left.take() {
            Some(most) => self.sample_by_table(most, rate, filter),
            None => self.sample_by_log(rate, filter),
        }
    }

    /// Says that so many edges that were each sampled with `chance` would pass the next filter. If that
    /// leaves few, no pass is spent on learning that those which come and go would fill a log.
    pub(super) fn foresee(&mut self, wanted: usize, chance: f64) {
        let room =
            self.room.entries(FREE_ENTRIES, &self.vertices, self.reader.stream().held_bytes());
        let (most, room) = (most_behind(wanted, chance), room.unwrap_or(0));
        if self.deletions > room && most <= (room / TABLE_ENTRIES) as f64 {
            self.few_left = Some(most);
        }
    }

    /// One pass or two: all the edges that pass `filter`, if those left at the end fit a sample.
    pub(super) fn recover(
        &mut self,
        held: usize,
        filter: &Filter<'_>,
    ) -> Result<Option<Log>, Error> {
        let mut sample = self.sample(held, filter)?;
        if self.few_left.is_some() {
            drop(sample);
            sample = self.sample(held, filter)?;
        }
        Ok(sample.is_complete.then_some(sample.edges))
    }

    /// Logs every update, and halves the rate whenever the log stays nearly full though tidy. The
    /// edges that are left then have all their updates in it.
    fn sample_by_log(&mut self, mut rate: Rate, filter: &Filter<'_>) -> Result<Sample, Error> {
        let (mut log, is_first, mut full_bytes) = (Log::new(), self.passes() == 0, 0);
        let Self { reader, room, vertices, peak_bytes, deletions, .. } = self;
        reader.pass(&mut |stream| {
            let mut refusal = None;
            loop {
                let select = |block: Block<'_>| {
                    let updates = filtered(block, filter, |update| {
                        rate.keeps(update.edge()) && !update.edge().is_loop() && update.delta() != 0
                    });
                    let deleted = || block.updates().iter().filter(|it| it.delta() < 0).count();
                    (
                        if is_first {
                            (vertices.missing_from(block), deleted())
                        } else {
                            Default::default()
                        },
                        updates,
                    )
                };
                let round = stream.map_round(room.config.round_blocks().min(16), select)?;
                if round.is_empty() {
                    return room
                        .entries(0, vertices, stream.held_bytes())
                        .and(refusal.map_or(Ok(()), Err));
                }
                for ((unmarked, deleted), updates) in round {
                    *deletions += deleted;
                    unmarked.into_iter().for_each(|vertex| vertices.insert(vertex));
                    // Once there has to be a second pass, a small sample prepares it as well.
                    let free =
                        if is_first && !rate.is_whole() { FREE_ENTRIES / 4 } else { FREE_ENTRIES };
                    let entries = match room.entries(free, vertices, stream.held_bytes()) {
                        Ok(entries) if refusal.is_none() => entries,
                        Ok(_) => continue,
                        // The rest of the vertices are counted, so that the error can say what is needed.
                        Err(error) if is_first => {
                            refusal = Some(error);
                            continue;
                        }
                        Err(error) => return Err(error),
                    };
                    for piece in updates.chunks(entries / 8) {
                        let kept = piece.iter().filter(|update| rate.keeps(update.edge()));
                        kept.for_each(|&update| log.push(update));
                        *peak_bytes = (*peak_bytes).max(room.held + vertices.bytes() + log.bytes());
                        if log.bytes() > ENTRY_BYTES * entries {
                            full_bytes = ENTRY_BYTES * entries;
                            shrink(&mut log, &mut rate, full_bytes / 3 * 2);
                        }
                    }
                }
            }
        })?;
        log.close()?;
        if !rate.is_whole() && log.bytes() < full_bytes / (2 * TABLE_ENTRIES) {
            self.few_left = Some(most_behind(log.bytes() / ENTRY_BYTES, rate.share()));
        }
        Ok(Sample { edges: log, is_complete: rate.is_whole(), chance: rate.share() })
    }

    /// Sums the updates into a table that depends on the edges left at the end, which are about
    /// `most` or fewer, and not on those that come and go.
    fn sample_by_table(
        &mut self,
        most: f64,
        mut rate: Rate,
        filter: &Filter<'_>,
    ) -> Result<Sample, Error> {
        let stream_bytes = self.reader.stream().held_bytes();
        let affordable =
            self.room.entries(FREE_ENTRIES, &self.vertices, stream_bytes)? / TABLE_ENTRIES;
        if most > affordable as f64 {
            rate.bound = (0.75 * affordable as f64 / most * u64::MAX as f64) as u64;
        }
        let config = self.room.config.derive("table", self.reader.passes() as u64);
        let mut table = EdgeTable::new(affordable.min(most as usize), false, config);
        self.read(filter, |stream| table.ingest(stream, |edge, _| rate.keeps(edge)))?;
        let mut edges = Log::new();
        let Some(recovered) = table.recover()? else {
            return Ok(Sample { edges, is_complete: false, chance: 0.0 });
        };
        recovered.edges().for_each(|edge| edges.push(Update::insert(edge.low(), edge.high())));
        self.note_bytes(
            self.room.held
                + table.sketch_bytes()
                + size_of_val(recovered.entries())
                + edges.bytes(),
        )?;
        if !recovered.is_exact() {
            self.guarantee = Guarantee::Certified;
        }
        Ok(Sample { edges, is_complete: rate.is_whole(), chance: rate.share() })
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
        let Self { reader, room, vertices, peak_bytes, .. } = self;
        reader.pass(&mut |stream| {
            *peak_bytes = super::read_insertions(stream, &room.config, vertices, &mut take)?;
            Ok(())
        })
    }

    /// Counts `bytes` that the caller holds towards the peak and against the budget.
    pub(super) fn note_bytes(&mut self, bytes: usize) -> Result<(), Error> {
        let bytes = bytes + self.vertices.bytes();
        self.peak_bytes = self.peak_bytes.max(bytes);
        self.room.config.check_memory(bytes + self.reader.stream().held_bytes())
    }

    pub(super) fn passes(&self) -> usize {
        self.reader.passes()
    }

    /// The number of vertices that updates name, once there has been a sample.
    pub(super) fn named(&self) -> usize {
        self.vertices.len()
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

/// Tidies `log`, and halves `rate` until it takes at most `bytes`.
fn shrink(log: &mut Log, rate: &mut Rate, bytes: usize) {
    log.tidy();
    while log.bytes() > bytes {
        rate.bound /= 2;
        log.retain(|edge| rate.keeps(edge));
    }
}
