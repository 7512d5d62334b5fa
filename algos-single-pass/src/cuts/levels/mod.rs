//! A one-pass sketch from which a [`StrengthSampler`] can be given every sample that it asks for.
//!
//! Each vertex keeps a small recovery table for each doubling of the sampling rate. A level is read
//! only after the parts that the sparser levels show to be strong have been contracted. What is
//! left between parts is then sparse, so some part's summed table can be decoded; its edges are
//! taken out of its neighbours' tables, and so on until the whole level is known.
//!
//! - An edge's *priority* is a uniform hash over its weight, and a sample at rate r has the edges
//!   of priority under r. Its *level* is the priority's binary exponent.
//! - A *star* is the edges at one vertex, and a *spoke* is one of them with its copies. A star is
//!   *settled* once its spokes are sorted and have cancelled.
//! - A *part* is a set of vertices that no light cut divides in a sample so far.
//!
//! [`StrengthSampler`]: graph_solvers::cuts::StrengthSampler

mod reading;
mod star;
mod stored;

use graph_stream::{Block, Stream, Vertex, VertexSet, Weight};
use gsketch_traits::staged::{SavedStage, Stage, Staged};
use gsketch_traits::{Config, Error, GraphSketch};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Footprint, Sign, mix};

use self::star::{LevelRules, Spoke, Star, Table};
use crate::StoredGraph;
use crate::parts::{Part, Saved};

pub(super) use self::reading::Reading;

/// Threads update disjoint sets of vertices, of which there are this many.
const SHARDS: usize = 8;
/// Shorter blocks are applied on the calling thread.
const PARALLEL_UPDATES: usize = 4096;
/// With no strong part left, a sample averages under twice the threshold in degree, and the next
/// level is about as large as that sample. The rest of this is for chance.
const CAPACITY_PER_THRESHOLD: f64 = 2.25;
/// For chance at a small threshold, where a share of it would not do.
const SPARE_CAPACITY: f64 = 40.0;
/// About the tables that a vertex has, at the degree at which they are as small as its stored edges.
const TABLES_PER_STAR: usize = 8;
/// A stored graph of fewer bytes is never worth turning into stars.
const LEAST_SKETCHED_BYTES: usize = 32 << 20;

#[derive(Clone, Debug)]
pub(super) struct Stars {
    rules: LevelRules,
    weighted: bool,
    shards: Vec<FxHashMap<Vertex, Star>>,
}

impl Stars {
    /// The vertices that updates named, with their stars, in ascending order.
    fn sorted(&self) -> Vec<(Vertex, &Star)> {
        let mut stars: Vec<_> = self.shards.iter().flatten().map(|(&v, star)| (v, star)).collect();
        stars.sort_unstable_by_key(|&(vertex, _)| vertex);
        stars
    }

    fn vertices(&self) -> VertexSet {
        self.shards.iter().flat_map(|shard| shard.keys()).copied().collect()
    }
}

#[inline]
fn shard_of(vertex: Vertex) -> usize {
    mix::place(vertex, SHARDS.ilog2())
}

impl Footprint for Stars {
    fn sketch_bytes(&self) -> usize {
        let slots: usize = self.shards.iter().map(FxHashMap::capacity).sum();
        let stars: usize = self.shards.iter().flatten().map(|(_, star)| star.heap_bytes()).sum();
        slots * size_of::<(Vertex, Star)>() + stars
    }
}

impl Stage for Stars {
    type Exact = StoredGraph;
    type Changes<'a> = Block<'a>;

    fn store<'a>(
        &self,
        graph: &mut StoredGraph,
        block: Self::Changes<'a>,
    ) -> Option<Self::Changes<'a>> {
        let of_stars = |graph: &StoredGraph| {
            graph.named_count() * TABLES_PER_STAR * self.rules.empty.max_bytes()
        };
        // Short blocks would spend their time on measuring, and a multigraph has no tables.
        let may_stop = block.len() > 64 && self.rules.list_limit < usize::MAX;
        graph.store_until(block, |graph| {
            may_stop && graph.sketch_bytes() > of_stars(graph).max(LEAST_SKETCHED_BYTES)
        })
    }

    fn replay(graph: &StoredGraph, sign: Sign, take: impl FnMut(Block<'_>)) {
        graph.replay(sign, take);
    }

    fn apply(&mut self, block: Block<'_>) {
        let apply = |shard: &mut FxHashMap<Vertex, Star>, number: usize| {
            for (update, weight) in block.iter() {
                let ((u, v), copies) = (update.ends(), update.delta());
                let weight = if self.weighted { weight } else { Weight::ONE };
                for (owner, other) in [(u, v), (v, u)] {
                    if shard_of(owner) == number {
                        let star = shard.entry(owner).or_default();
                        if u != v && weight.value() != 0.0 {
                            star.push(owner, Spoke { other, weight, copies }, &self.rules);
                        }
                    }
                }
            }
        };
        if block.len() < PARALLEL_UPDATES {
            self.shards.iter_mut().zip(0..).for_each(|(shard, number)| apply(shard, number));
        } else {
            self.shards.par_iter_mut().enumerate().for_each(|(number, shard)| apply(shard, number));
        }
    }

    fn merge(&mut self, other: &Self, sign: Sign) {
        self.shards.par_iter_mut().zip(&other.shards).for_each(|(ours, theirs)| {
            for (&vertex, star) in theirs {
                ours.entry(vertex).or_default().combine(vertex, star, sign, &self.rules);
            }
        });
    }
}

impl SavedStage for Stars {
    /// An empty list of stars follows the graph.
    fn write_exact(graph: &StoredGraph, out: &mut Encoder<'_>) {
        graph.encode(out);
        out.usize(0);
    }

    fn read_exact(
        &self,
        graph: &mut StoredGraph,
        input: &mut Decoder<'_>,
    ) -> Result<(), DecodeError> {
        graph.decode_into(input)?;
        DecodeError::unless(input.usize()? == 0, "it has its edges in two forms")
    }

    fn write_sketch(&self, out: &mut Encoder<'_>) {
        out.list(self.sorted(), |out, (vertex, star)| {
            out.u32(vertex);
            star.settled(vertex, &self.rules).encode(out);
        });
    }

    fn read_sketch(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        for _ in 0..input.usize()? {
            let vertex = input.u32()?;
            self.shards[shard_of(vertex)].insert(vertex, Star::decode(input, vertex, &self.rules)?);
        }
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Levels {
    config: Config,
    pub(super) declared: VertexSet,
    pub(super) store: Staged<StoredGraph, Stars>,
}

impl Levels {
    /// Serves samplers of up to this `threshold`. Unless `weighted`, every weight is one.
    pub(super) fn new(threshold: f64, weighted: bool, config: Config) -> Result<Self, Error> {
        let capacity = (CAPACITY_PER_THRESHOLD * threshold + SPARE_CAPACITY) as usize;
        let seed = config.seed();
        let empty = Table::new(capacity, config.failure_probability(), seed.derive("cut table", 0))
            .map_err(|_| Error::Unsupported("no machine holds cuts to that accuracy".into()))?;
        let list_limit = match (weighted && config.multigraph(), config.sketch_only()) {
            // A level cannot depend on copies that are yet to come, so these are all listed.
            (true, _) => usize::MAX,
            (false, true) => 0,
            (false, false) => empty.max_bytes() / size_of::<Spoke>(),
        };
        let rules =
            LevelRules { luck: FastHash::new(seed.derive("cut level", 0)), empty, list_limit };
        let stars = Stars { rules, weighted, shards: vec![FxHashMap::default(); SHARDS] };
        let stored = (!config.sketch_only()).then(|| StoredGraph::new(weighted, config));
        Ok(Self { config, declared: VertexSet::new(), store: Staged::new(stored, stars) })
    }

    /// The whole graph, while it is stored.
    pub(super) fn stored(&self) -> Option<&StoredGraph> {
        self.store.exact()
    }

    /// The named and the declared vertices.
    pub(super) fn vertices(&self) -> VertexSet {
        let mut vertices =
            self.stored().map_or_else(|| self.store.sketch().vertices(), StoredGraph::vertices);
        vertices.unite(&self.declared);
        vertices
    }
}

impl Footprint for Levels {
    fn sketch_bytes(&self) -> usize {
        self.declared.bytes() + self.store.bytes()
    }
}

impl GraphSketch for Levels {
    fn config(&self) -> &Config {
        &self.config
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.store.absorb(block);
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.declared.unite(vertices);
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        self.config.feed(self, stream, |levels, block| {
            levels.absorb(block);
            Ok(())
        })?;
        self.declare(&stream.declared_vertices());
        if let Some(graph) = self.store.exact_mut() {
            graph.settle();
        } else {
            // Settled stars are read in place, where others must be copied.
            let Stars { shards, rules, .. } = self.store.sketch_mut();
            shards
                .par_iter_mut()
                .flatten_iter()
                .for_each(|(&vertex, star)| star.settle(vertex, rules));
        }
        self.config.check_reading(self, stream)
    }
}

impl Saved for Levels {
    fn write(&self, out: &mut Encoder<'_>) {
        self.declared.write(out);
        self.store.write(out);
    }

    fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        self.declared.read(input)?;
        match input.version() {
            // That version had no stored graph, and so no tag.
            1 => self.store.sketch_mut().read_sketch(input),
            _ => self.store.read(input),
        }
    }
}
