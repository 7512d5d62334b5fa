//! Many forest sketches, each of a part of the stream.

use std::borrow::Cow;
use std::collections::BTreeMap;

use graph_stream::{Block, Stream, StreamExt, Update, VertexSet};
use gsketch_traits::persist::decode_like;
use gsketch_traits::staged::{SavedStage, Stage, Staged};
use gsketch_traits::{Config, CutSnapshot, Error, Layers, SketchOfCuts};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Mismatch, Persist, Sign};

use crate::StoredGraph;
use crate::parts::{self, Saved};
use crate::sizes::{Size, array};

/// A part with no more updates than this keeps them as they came, in less than an empty sketch.
const FEW_UPDATES: usize = 1024;

/// A part is stored, which takes a half or a third of a sketch's lists, up to about the bytes of a
/// sketched vertex for each that it has.
const STORED_BYTES_PER_VERTEX: usize = 1024;

/// The most that a waiting update takes, spare capacity included.
const WAITING_BYTES: usize = 2 * size_of::<Update>();

/// Updates under the keys of the parts that they go to.
pub(super) type Routed = FxHashMap<u64, Vec<Update>>;

/// Forest sketches under keys, made on first use, whose buffers share one bound.
#[derive(Clone, Debug)]
pub(crate) struct Bank<S> {
    config: Config,
    parts: BTreeMap<u64, Part<S>>,
    /// Updates since the last flush, and the bytes of the sketches after it.
    unflushed: usize,
    sketched_bytes: usize,
}

/// The tag of a part that has few updates, beside those of its two stages.
const FEW_TAG: [u8; 1] = [0];

/// A forest sketch that is made on first use, as an empty one takes some kilobytes.
#[derive(Clone, Debug)]
struct Lazy<S> {
    config: Config,
    sketch: Option<S>,
}

fn empty_sketch<S: SketchOfCuts>(config: Config) -> S {
    S::empty(Layers::Copies(1), config).expect("one copy, at any failure probability, is allowed")
}

impl<S: SketchOfCuts> Lazy<S> {
    fn made(&mut self) -> &mut S {
        self.sketch.get_or_insert_with(|| empty_sketch(self.config))
    }

    fn get(&self) -> Cow<'_, S> {
        self.sketch.as_ref().map_or_else(|| Cow::Owned(empty_sketch(self.config)), Cow::Borrowed)
    }
}

impl<S: SketchOfCuts> Footprint for Lazy<S> {
    fn sketch_bytes(&self) -> usize {
        self.sketch.as_ref().map_or(StoredGraph::FIXED_BYTES, S::sketch_bytes)
    }
}

impl<S: SketchOfCuts> Stage for Lazy<S> {
    type Exact = StoredGraph;
    type Changes<'a> = Block<'a>;

    fn store<'a>(
        &self,
        graph: &mut StoredGraph,
        block: Self::Changes<'a>,
    ) -> Option<Self::Changes<'a>> {
        graph
            .store_until(block, |it| it.packed_bytes() > STORED_BYTES_PER_VERTEX * it.named_count())
    }

    fn replay(graph: &StoredGraph, sign: Sign, take: impl FnMut(Block<'_>)) {
        graph.replay(sign, take);
    }

    fn apply(&mut self, block: Block<'_>) {
        self.made().absorb(block);
    }

    fn merge(&mut self, other: &Self, sign: Sign) {
        self.made().combine(&other.get(), sign).expect("the settings decide the shape");
    }
}

impl<S: SketchOfCuts + Persist> SavedStage for Lazy<S> {
    const TAGS: [u8; 2] = [2, 1];

    fn write_exact(graph: &StoredGraph, out: &mut Encoder<'_>) {
        graph.encode(out);
    }

    fn read_exact(
        &self,
        graph: &mut StoredGraph,
        input: &mut Decoder<'_>,
    ) -> Result<(), DecodeError> {
        graph.decode_into(input)
    }

    fn write_sketch(&self, out: &mut Encoder<'_>) {
        self.get().encode(out);
    }

    fn read_sketch(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        decode_like(self.made(), input).map(|read| self.sketch = Some(read))
    }
}

type Store<S> = Staged<StoredGraph, Lazy<S>>;

/// Between calls, only a part with no store has any updates waiting, and those are few.
#[derive(Clone, Debug)]
struct Part<S> {
    waiting: Vec<Update>,
    store: Option<Box<Store<S>>>,
}

impl<S> Default for Part<S> {
    fn default() -> Self {
        Self { waiting: Vec::new(), store: None }
    }
}

impl<S: SketchOfCuts> Part<S> {
    /// The store, made if need be, with the waiting updates in it.
    fn store(&mut self, config: Config, key: u64) -> &mut Store<S> {
        let store = self.store.get_or_insert_with(|| {
            let graph = (!config.sketch_only()).then(|| StoredGraph::one_of_many(config));
            Staged::new(graph, Lazy { config: config.derive("part", key), sketch: None }).into()
        });
        store.absorb(Block::new(&std::mem::take(&mut self.waiting)));
        store
    }

    /// Passes on the waiting updates, unless they are few and all there are.
    fn hand_over(&mut self, config: Config, key: u64) {
        if self.store.is_some() || self.waiting.len() > FEW_UPDATES {
            self.store(config, key);
        }
    }

    fn stored(&self) -> Option<&StoredGraph> {
        self.store.as_ref()?.exact()
    }

    fn sketched(&self) -> Option<&S> {
        self.store.as_ref()?.sketch().sketch.as_ref()
    }

    fn bytes(&self) -> usize {
        let held = self.store.as_deref().map_or(0, parts::Part::bytes);
        2 * size_of::<(u64, Self)>() + array::<Update>(self.waiting.capacity()) + held
    }
}

impl<S: SketchOfCuts> Bank<S> {
    pub(super) fn new(config: Config) -> Self {
        Self { config, parts: BTreeMap::new(), unflushed: 0, sketched_bytes: 0 }
    }

    pub(super) fn config(&self) -> &Config {
        &self.config
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = u64> + '_ {
        self.parts.keys().copied()
    }

    /// The sketch under one of the [`keys`](Self::keys).
    pub(super) fn sketch(&self, key: u64) -> Cow<'_, S> {
        let part = &self.parts[&key];
        part.sketched().map(Cow::Borrowed).unwrap_or_else(|| {
            let mut sketch: S = empty_sketch(self.config.derive("part", key));
            sketch.absorb(Block::new(&part.waiting));
            part.stored().inspect(|graph| graph.replay_into(&mut sketch));
            Cow::Owned(sketch)
        })
    }

    /// The vertices of all parts, and the most that any takes: as a [`sketch`](Self::sketch) that lists its
    /// edges, and in a query that takes `query_bytes` for its number of vertices.
    pub(super) fn query_needs(&self, query_bytes: fn(usize) -> usize) -> (VertexSet, usize) {
        let (mut named, mut most) = (VertexSet::new(), 0);
        for (&key, part) in &self.parts {
            let (vertices, edges) = match part.stored() {
                Some(graph) => (graph.vertices(), graph.edge_bound()),
                None => (self.sketch(key).snapshot().vertices(), 0),
            };
            let size = Size::on(&vertices, edges);
            most = most.max(size.numbered::<Update>() + query_bytes(size.nodes));
            named.unite(&vertices);
        }
        (named, most)
    }

    pub(super) fn absorb(&mut self, routed: Routed) {
        let config = self.config;
        for (key, updates) in routed {
            self.queue(key, &updates).hand_over(config, key);
        }
        if self.is_due() {
            self.flush();
        }
    }

    /// Routes blocks on all threads, and then has threads take whole parts.
    pub(super) fn ingest(
        &mut self,
        stream: &mut dyn Stream,
        route: &(dyn Fn(Block<'_>) -> Routed + Sync),
    ) -> Result<(), Error> {
        loop {
            let round = stream.map_round(self.config.round_blocks(), route);
            let round = round.inspect_err(|_| self.flush())?;
            let ended = round.is_empty();
            for (key, updates) in round.into_iter().flatten() {
                self.queue(key, &updates);
            }
            if ended || self.is_due() {
                self.flush();
                self.config.check_memory(parts::Part::bytes(self) + stream.held_bytes())?;
            }
            if ended {
                let stores = self.parts.values_mut().filter_map(|part| part.store.as_mut());
                stores.filter_map(|store| store.exact_mut()).for_each(StoredGraph::settle);
                return Ok(());
            }
        }
    }

    fn queue(&mut self, key: u64, updates: &[Update]) -> &mut Part<S> {
        self.unflushed += updates.len();
        let part = self.parts.entry(key).or_default();
        part.waiting.extend_from_slice(updates);
        part
    }

    /// A flush walks much of what is sketched, so it waits for a fixed share of that.
    fn is_due(&self) -> bool {
        let wanted = (self.sketched_bytes / 3).max(32 << 20);
        let allowed = self.config.memory().map_or(wanted, |budget| wanted.min(budget / 8));
        self.unflushed * WAITING_BYTES >= allowed
    }

    pub(super) fn flush(&mut self) {
        let config = self.config;
        self.parts.par_iter_mut().for_each(|(&key, part)| {
            part.hand_over(config, key);
            if part.sketched().is_some() {
                part.store(config, key).sketch_mut().made().flush();
            }
        });
        let sketched = self.parts.values().filter(|part| part.sketched().is_some());
        (self.unflushed, self.sketched_bytes) = (0, sketched.map(Part::bytes).sum());
    }

    /// Adds or subtracts a bank of the same settings.
    pub(super) fn combine(&mut self, other: &Self, sign: Sign) {
        for (&key, theirs) in &other.parts {
            let ours = self.parts.entry(key).or_default();
            let signed = |update: &Update| match sign {
                Sign::Plus => *update,
                Sign::Minus => update.inverse(),
            };
            ours.waiting.extend(theirs.waiting.iter().map(signed));
            if let Some(theirs) = &theirs.store {
                ours.store(self.config, key).combine(theirs, sign);
            }
        }
        self.flush();
    }
}

impl<S: SketchOfCuts> parts::Part for Bank<S> {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.parts.values().map(Part::bytes).sum::<usize>()
    }

    fn merge(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.combine(other, sign);
        Ok(())
    }
}

impl<S: SketchOfCuts + Persist> Saved for Bank<S> {
    fn write(&self, out: &mut Encoder<'_>) {
        out.list(&self.parts, |out, (&key, part)| {
            out.u64(key);
            if let Some(store) = &part.store {
                store.encode(out);
            } else {
                out.raw(&FEW_TAG);
                encode_updates(&part.waiting, out);
            }
        });
    }

    fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        for _ in 0..input.usize()? {
            let (key, mut part) = (input.u64()?, Part::default());
            let ascends = self.parts.last_key_value().is_none_or(|(&last, _)| last < key);
            DecodeError::unless(ascends, "its parts are out of order")?;
            match input.raw()? {
                FEW_TAG => part.waiting = decode_updates(input)?,
                tag => part.store(self.config, key).decode_after(tag, input)?,
            }
            self.parts.insert(key, part);
        }
        Ok(())
    }
}

fn encode_updates(updates: &[Update], out: &mut Encoder<'_>) {
    out.list(updates, |out, update| {
        let (u, v) = update.ends();
        [u, v, update.delta() as u32].into_iter().for_each(|word| out.u32(word));
    });
}

pub(super) fn decode_updates(input: &mut Decoder<'_>) -> Result<Vec<Update>, DecodeError> {
    input.list(|input| Ok(Update::new(input.u32()?, input.u32()?, input.u32()? as i32)))
}
