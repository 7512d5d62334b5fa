//! Many forest sketches, each of a part of the stream.

use std::borrow::Cow;
use std::collections::BTreeMap;

use graph_sketch::IncidenceSketch;
use graph_stream::{Block, Stream, StreamExt, Update, VertexSet};
use gsketch_traits::{Config, CutSnapshot, Error, GraphSketch, Layers, SketchOfCuts};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

use crate::StoredGraph;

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
pub(super) struct Bank<S> {
    config: Config,
    parts: BTreeMap<u64, Part<S>>,
    /// Updates since the last flush, and the bytes of the sketches after it.
    unflushed: usize,
    sketched_bytes: usize,
}

/// Between calls, only a part with few updates has any waiting.
#[derive(Clone, Debug)]
struct Part<S> {
    waiting: Vec<Update>,
    form: Form<S>,
}

#[derive(Clone, Debug)]
enum Form<S> {
    Few,
    Stored(Box<StoredGraph>),
    Sketch(Box<S>),
}

impl<S> Default for Part<S> {
    fn default() -> Self {
        Self { waiting: Vec::new(), form: Form::Few }
    }
}

fn empty_sketch<S: SketchOfCuts>(config: Config, key: u64) -> S {
    let sketch = S::empty(Layers::Copies(1), config.derive("part", key));
    sketch.expect("one copy, at any failure probability, is allowed")
}

impl<S: SketchOfCuts> Part<S> {
    /// Passes on the waiting updates, unless they are few and all there are.
    fn hand_over(&mut self, config: Config, key: u64) {
        if matches!(self.form, Form::Few) && self.waiting.len() > FEW_UPDATES {
            self.form = match config.sketch_only() {
                true => Form::Sketch(Box::new(empty_sketch(config, key))),
                false => Form::Stored(Box::new(StoredGraph::one_of_many(config))),
            };
        }
        match &mut self.form {
            Form::Few => {}
            Form::Sketch(sketch) => sketch.absorb(Block::new(&std::mem::take(&mut self.waiting))),
            Form::Stored(graph) => {
                graph.absorb(Block::new(&std::mem::take(&mut self.waiting)));
                if graph.packed_bytes() > STORED_BYTES_PER_VERTEX * graph.named_count() {
                    self.form = Form::Sketch(Box::new(self.sketch(config, key).into_owned()));
                }
            }
        }
    }

    fn bytes(&self) -> usize {
        let held = match &self.form {
            Form::Few => 0,
            Form::Stored(graph) => StoredGraph::FIXED_BYTES + graph.sketch_bytes(),
            Form::Sketch(sketch) => size_of::<S>() + sketch.sketch_bytes(),
        };
        2 * size_of::<(u64, Self)>() + size_of::<Update>() * self.waiting.capacity() + held
    }

    fn sketch(&self, config: Config, key: u64) -> Cow<'_, S> {
        if let Form::Sketch(sketch) = &self.form {
            return Cow::Borrowed(sketch);
        }
        let mut sketch: S = empty_sketch(config, key);
        sketch.absorb(Block::new(&self.waiting));
        if let Form::Stored(graph) = &self.form {
            graph.replay_into(&mut sketch);
        }
        Cow::Owned(sketch)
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
        self.parts[&key].sketch(self.config, key)
    }

    /// The vertices of all parts, and about the most that [`sketch`](Self::sketch) takes to make one.
    pub(super) fn query_needs(&self) -> (VertexSet, usize) {
        let (mut named, mut most) = (VertexSet::new(), 0);
        for (&key, part) in &self.parts {
            let Form::Stored(graph) = &part.form else {
                named.unite(&self.sketch(key).snapshot().vertices());
                continue;
            };
            named.unite(&graph.vertices());
            most = most.max(32 * graph.named_count() + 12 * graph.edge_bound());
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
                self.config.check_memory(self.bytes() + stream.held_bytes())?;
            }
            if ended {
                for part in self.parts.values_mut() {
                    if let Form::Stored(graph) = &mut part.form {
                        graph.settle();
                    }
                }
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
            if let Form::Sketch(sketch) = &mut part.form {
                sketch.flush();
            }
        });
        let sketched = self.parts.values().filter(|part| matches!(part.form, Form::Sketch(_)));
        (self.unflushed, self.sketched_bytes) = (0, sketched.map(Part::bytes).sum());
    }

    pub(super) fn bytes(&self) -> usize {
        self.parts.values().map(Part::bytes).sum()
    }

    pub(super) fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        let config = self.config;
        config.check_matches(&other.config)?;
        for (&key, theirs) in &other.parts {
            let ours = self.parts.entry(key).or_default();
            let signed = |update: &Update| match sign {
                Sign::Plus => *update,
                Sign::Minus => update.inverse(),
            };
            ours.waiting.extend(theirs.waiting.iter().map(signed));
            match &theirs.form {
                Form::Few => {}
                Form::Stored(graph) => graph.replay(sign, &mut |block| {
                    ours.waiting.extend_from_slice(block.updates());
                    ours.hand_over(config, key);
                }),
                Form::Sketch(theirs) => {
                    if !matches!(ours.form, Form::Sketch(_)) {
                        let sketch = ours.sketch(config, key).into_owned();
                        *ours = Part { waiting: Vec::new(), form: Form::Sketch(sketch.into()) };
                    }
                    let Form::Sketch(sketch) = &mut ours.form else {
                        unreachable!("it was just made")
                    };
                    sketch.combine(theirs, sign).expect("the settings decide the shape");
                }
            }
        }
        self.flush();
        Ok(())
    }
}

impl Bank<IncidenceSketch> {
    /// Writes the parts, and not the settings.
    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        out.list(&self.parts, |out, (&key, part)| {
            out.u64(key);
            match &part.form {
                Form::Few => {
                    out.raw(&[0]);
                    encode_updates(&part.waiting, out);
                }
                Form::Sketch(sketch) => {
                    out.raw(&[1]);
                    sketch.encode(out);
                }
                Form::Stored(graph) => {
                    out.raw(&[2]);
                    graph.encode(out);
                }
            }
        });
    }

    pub(super) fn decode(input: &mut Decoder<'_>, config: Config) -> Result<Self, DecodeError> {
        let parts = input.list(|input| {
            let key = input.u64()?;
            let form = match input.raw()? {
                [0] => return Ok((key, Part { waiting: decode_updates(input)?, form: Form::Few })),
                [1] => {
                    let mut sketch = IncidenceSketch::decode(input)?;
                    let fits = sketch.add(&empty_sketch(config, key)).is_ok();
                    DecodeError::unless(fits, "a part has another seed or shape")?;
                    Form::Sketch(sketch.into())
                }
                [2] => {
                    let mut graph = StoredGraph::one_of_many(config);
                    graph.decode_into(input)?;
                    Form::Stored(graph.into())
                }
                _ => return Err(DecodeError::Damaged("a part is of no known form")),
            };
            Ok((key, Part { waiting: Vec::new(), form }))
        })?;
        DecodeError::unless(parts.is_sorted_by(|a, b| a.0 < b.0), "its parts are out of order")?;
        Ok(Self { parts: parts.into_iter().collect(), ..Self::new(config) })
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
