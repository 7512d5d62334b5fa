//! Which updates a pass keeps: those that pass the algorithm's filter, and then the sampling rule.

use graph_stream::{Block, BlockBuf, Edge, Stream, StreamError, Update, Visit};
use graph_stream::{Weight, WeightedEdge};
use sketch_core::{Seed, mix};

/// Updates that go through a filter together, few enough to stay in the first-level cache.
const TILE: usize = 1024;

/// The low bits of a rank, which are left to the hash so that equal weights are sampled fairly.
const TIE_BITS: u32 = 24;

/// The edges whose hash is at most one bound, and those whose rank by weight is below another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    key: u64,
    pub(super) most_hash: u64,
    pub(super) rank_limit: u64,
}

/// An edge and its weight as one word, to be hashed.
#[inline]
pub(super) fn word_of(edge: WeightedEdge) -> u64 {
    edge.edge().key() ^ mix::scramble(edge.weight().value().to_bits())
}

impl Rule {
    /// Each edge with this chance, or surely if it is one or more.
    pub(super) fn uniform(seed: Seed, chance: f64) -> Self {
        Self { key: seed.value(), most_hash: (chance * u64::MAX as f64) as u64, rank_limit: 0 }
    }

    pub(super) fn is_whole(self) -> bool {
        self.most_hash == u64::MAX
    }

    /// That of each edge to be [drawn](Self::draws).
    pub(super) fn chance(self) -> f64 {
        self.most_hash as f64 / u64::MAX as f64
    }

    /// A weak hash could cost a pass, but not the answer.
    #[inline]
    pub(super) fn hash(self, edge: WeightedEdge) -> u64 {
        mix::fold(word_of(edge) ^ self.key, mix::DEGSKI).wrapping_mul(mix::STAFFORD_2)
    }

    /// Ascends with the weight, as far as its leading bits go.
    #[inline]
    pub(super) fn rank(self, edge: WeightedEdge) -> u64 {
        let bits = edge.weight().value().to_bits();
        let ascending = if edge.weight().value() < 0.0 { !bits } else { bits | 1 << 63 };
        ascending >> TIE_BITS << TIE_BITS | self.hash(edge) & ((1 << TIE_BITS) - 1)
    }

    /// Whether `edge` is in the fair part of the sample.
    #[inline]
    pub(crate) fn draws(self, edge: WeightedEdge) -> bool {
        self.hash(edge) <= self.most_hash
    }

    #[inline]
    pub(crate) fn is_light(self, edge: WeightedEdge) -> bool {
        self.rank(edge) < self.rank_limit
    }

    #[inline]
    pub(super) fn keeps(self, edge: WeightedEdge) -> bool {
        self.draws(edge) || self.rank_limit > 0 && self.is_light(edge)
    }
}

/// The updates of a block that pass a filter and a rule. Self-loops never do.
pub(super) type Select<'a> = dyn Fn(Block<'_>, Rule) -> BlockBuf + Sync + 'a;

/// Drops updates from a list, judging by their edges alone. It sees every update once in a pass.
pub(crate) type Filter<'a> = dyn Fn(&mut Vec<Update>) + Sync + 'a;

/// A [`Select`] without weights, for a filter that is quicker on many updates at once.
pub(super) fn by_tiles(filter: &Filter<'_>) -> impl Fn(Block<'_>, Rule) -> BlockBuf + Sync {
    move |block, rule| {
        let (mut kept, mut tile) = (Vec::new(), Vec::new());
        for updates in block.updates().chunks(TILE) {
            tile.extend_from_slice(updates);
            filter(&mut tile);
            for &update in &tile {
                let edge = update.edge();
                if rule.draws(edge.into()) && !edge.is_loop() && update.delta() != 0 {
                    kept.push(update);
                }
            }
            if kept.len() > TILE / 2 {
                kept.reserve_exact(block.len() - kept.len());
            }
            tile.clear();
        }
        kept.into_iter().collect()
    }
}

/// A [`Select`] for a filter of single edges. It drops the weights unless `weighted`.
pub(super) fn by_edges(
    weighted: bool,
    filter: impl Fn(Edge, Weight) -> bool + Sync,
) -> impl Fn(Block<'_>, Rule) -> BlockBuf + Sync {
    move |block, rule| {
        let passed = block.iter().filter(|&(update, weight)| {
            !update.edge().is_loop() && update.delta() != 0 && filter(update.edge(), weight)
        });
        if weighted {
            passed.filter(|it| rule.keeps(WeightedEdge::new(it.0.edge(), it.1))).collect()
        } else {
            passed.map(|it| it.0).filter(|update| rule.draws(update.edge().into())).collect()
        }
    }
}

/// A stream of the updates that are selected.
pub(super) struct Selected<'a> {
    pub(super) stream: &'a mut dyn Stream,
    pub(super) select: &'a Select<'a>,
    pub(super) rule: Rule,
}

impl Stream for Selected<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        let (select, rule) = (self.select, self.rule);
        self.stream.read(max_blocks, &|place, block| visit(place, select(block, rule).as_block()))
    }

    fn held_bytes(&self) -> usize {
        self.stream.held_bytes()
    }
}
