//! Reading a stream again and again, and keeping account of what that shows and costs.

use std::sync::Mutex;

use graph_stream::{Replay, Stream, StreamError, VertexIndex, VertexMarks, VertexSet, Visit};
use gsketch_traits::persist::digest_of;
use gsketch_traits::{Config, Error, Guarantee};
use sketch_core::{FastHash, Seed};

use super::needs::{Needs, Size};
use crate::solved::{Run, Solved};

/// No run makes more passes. Even in the least memory, most need a few dozen at the worst.
pub(crate) const MOST_PASSES: usize = 1000;

const NO_PANIC: &str = "nothing panics under this lock";

/// What a pass read, whatever the order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Digest {
    pub(super) updates: usize,
    pub(super) deletions: usize,
    sum: u64,
}

/// One run of an algorithm. After [`begin`](Self::begin), it is also the stream of that pass.
pub(crate) struct Passes<'a> {
    stream: &'a mut dyn Replay,
    pub(crate) config: Config,
    pub(crate) needs: Needs<'a>,
    /// For telling passes apart, unless the stream does that itself.
    hash: Option<FastHash>,
    current: Digest,
    /// That of the first pass to reach the end.
    pub(super) first: Option<Digest>,
    /// The vertices that updates name, which are marked during the first pass if `is_naming`.
    pub(super) named: VertexMarks,
    pub(super) is_naming: bool,
    /// What the algorithm keeps between passes.
    pub(super) kept_bytes: usize,
    /// The part of the labels that a sketch's own budget already leaves out.
    pub(super) deducted_bytes: usize,
    /// The size of a sample that the engine takes for itself.
    pub(super) fixed_room: Option<usize>,
    /// A likely bound on the edges that the next sample is of, if a log would fill with others that
    /// come and go.
    pub(super) most_left: Option<f64>,
    pub(super) run: Solved<()>,
    /// `Certified` once a table or a sampler has been decoded, and `Exact` until then. That is the
    /// guarantee of an algorithm that ends on a complete sample and whose answer is right whatever
    /// the earlier samples were. Others must weaken it.
    pub(crate) guarantee: Guarantee,
}

impl<'a> Passes<'a> {
    pub(crate) fn new(stream: &'a mut dyn Replay, needs: Needs<'a>, config: Config) -> Self {
        let hash = FastHash::new(config.seed().derive("digest", 0));
        Self {
            hash: (!stream.detects_changes()).then_some(hash),
            stream,
            config,
            needs,
            current: Digest::default(),
            first: None,
            named: VertexMarks::default(),
            is_naming: true,
            kept_bytes: 0,
            deducted_bytes: 0,
            fixed_room: None,
            most_left: None,
            run: Solved::begun((), needs.method),
            guarantee: Guarantee::Exact,
        }
    }

    /// For a single pass, which is neither compared with another nor searched for vertices.
    pub(crate) fn once(stream: &'a mut dyn Replay, config: Config) -> Self {
        Self { hash: None, is_naming: false, ..Self::new(stream, Needs::reading(&|_| 0), config) }
    }

    /// Starts a pass.
    pub(crate) fn begin(&mut self) -> Result<(), Error> {
        if self.run.passes >= MOST_PASSES {
            return Err(out_of_passes());
        }
        Ok(self.rewind()?)
    }

    /// The passes begun.
    pub(crate) fn count(&self) -> usize {
        self.run.passes
    }

    /// What is known so far, with so many `edges`.
    pub(crate) fn size(&self, edges: usize) -> Size {
        let updates = self.first.unwrap_or(self.current).updates;
        Size { vertices: self.named.len(), span: self.named.span(), edges, updates }
    }

    /// The vertices that updates name, numbered.
    pub(crate) fn index(&self) -> VertexIndex {
        self.named.iter().collect()
    }

    /// The named and the declared vertices. The latter may be billions.
    pub(crate) fn vertices(&self) -> VertexSet {
        let mut vertices = self.stream.declared_vertices();
        vertices.unite(&(&self.named).into());
        vertices
    }

    /// A seed for the next pass, independent of all others.
    pub(crate) fn fresh_seed(&self, purpose: &str) -> Seed {
        self.config.seed().derive(purpose, self.count() as u64)
    }

    /// `answer`, with the method and the costs so far.
    pub(crate) fn finish<A>(&self, answer: A) -> Solved<A> {
        self.run.map(|()| answer)
    }

    pub(crate) fn run(&self) -> Run {
        self.finish((self.vertices().len(), self.guarantee))
    }
}

impl Stream for Passes<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        let (hash, named) = (self.hash, &self.named);
        let is_naming = self.is_naming && self.first.is_none();
        let notes = Mutex::new(Vec::new());
        let blocks = self.stream.read(max_blocks, &|place, block| {
            let deletions = block.updates().iter().filter(|update| update.delta() < 0).count();
            let sum = hash.map_or(0, |hash| digest_of(block, hash));
            let unmarked = if is_naming { named.missing_from(block) } else { Vec::new() };
            let digest = Digest { updates: block.len(), deletions, sum };
            notes.lock().expect(NO_PANIC).push((place, digest, unmarked));
            visit(place, block);
        })?;
        let mut notes = notes.into_inner().expect(NO_PANIC);
        // The size of the marks depends on their order.
        notes.sort_unstable_by_key(|note| note.0);
        for (_, digest, unmarked) in notes {
            self.current.updates += digest.updates;
            self.current.deletions += digest.deletions;
            self.current.sum = self.current.sum.wrapping_add(digest.sum);
            unmarked.into_iter().for_each(|vertex| self.named.insert(vertex));
        }
        if blocks == 0 && *self.first.get_or_insert(self.current) != self.current {
            return Err(StreamError::new("the input changed between passes"));
        }
        Ok(blocks)
    }

    fn declared_vertices(&self) -> VertexSet {
        self.stream.declared_vertices()
    }

    fn is_weighted(&self) -> bool {
        self.stream.is_weighted()
    }

    fn may_delete(&self) -> bool {
        self.stream.may_delete()
    }

    fn held_bytes(&self) -> usize {
        self.stream.held_bytes().saturating_sub(self.deducted_bytes)
    }
}

impl Replay for Passes<'_> {
    fn rewind(&mut self) -> Result<(), StreamError> {
        self.run.passes += 1;
        // Until something shows that this pass alone gives the answer.
        self.run.method = self.needs.method;
        self.current = Digest::default();
        self.stream.rewind()
    }

    fn can_rewind(&self) -> bool {
        self.stream.can_rewind()
    }

    fn detects_changes(&self) -> bool {
        true
    }
}

pub(crate) fn out_of_passes() -> Error {
    Error::Unsupported(format!(
        "there is no answer after {MOST_PASSES} passes; allow more memory, or a smaller p"
    ))
}

/// Refuses a stream that has updates but no weights. An empty one cannot show its weights.
pub(crate) fn require_weights(stream: &mut dyn Replay) -> Result<(), Error> {
    if !stream.is_weighted() {
        stream.rewind()?;
        if stream.read(1, &|_, _| ())? > 0 && !stream.is_weighted() {
            return Err(Error::Unweighted);
        }
    }
    Ok(())
}

/// Runs `work` on one thread of the pool. A caller outside it would sleep through each round, and
/// a log that was freed by one thread is not reused by another.
pub(crate) fn in_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::scope(|_| work())
}
