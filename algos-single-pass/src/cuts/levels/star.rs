//! The edges at one vertex, by level: listed while they are few, and sketched beyond that.

use std::borrow::Cow;
use std::collections::BTreeMap;

use graph_stream::{Edge, Vertex, Weight, WeightedEdge};
use gsketch_traits::persist::decode_like;
use gsketch_traits::sparsifier::check_weight;
use l0_sampler::SparseRecovery;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Footprint, LinearSketch, Persist, Sign};

/// An edge counts positively at its lesser end and negatively at the other, so the tables of a set
/// of vertices sum to its cut. A key is an edge's key and the bits of its weight.
pub(super) type Table = SparseRecovery<[u64; 2]>;

/// The level of the edges whose weight no cut can have.
pub(super) const BAD_WEIGHT: u32 = 0;

/// Where the exponent starts in the bits of an `f64`.
pub(super) const EXPONENT_SHIFT: u32 = f64::MANTISSA_DIGITS - 1;
/// No allowed weight gives a priority with so great a biased exponent.
const LEVELS: u32 = 2000;

/// A list takes at least this many changes between sortings.
const LEAST_UNSETTLED: usize = 32;

/// What the stars of one sketch have in common.
#[derive(Clone, Debug)]
pub(super) struct LevelRules {
    pub(super) luck: FastHash,
    pub(super) empty: Table,
    /// The most edges of one level that a star lists.
    pub(super) list_limit: usize,
}

impl LevelRules {
    /// A uniform number over the weight.
    #[inline]
    pub(super) fn priority(&self, edge: WeightedEdge) -> f64 {
        let weight = edge.weight().value();
        self.luck.unit(self.luck.hash(edge.edge().key()).wrapping_add(weight.to_bits())) / weight
    }

    /// The priority's binary exponent.
    #[inline]
    pub(super) fn level(&self, edge: WeightedEdge) -> u32 {
        check_weight(edge)
            .map_or(BAD_WEIGHT, |()| (self.priority(edge).to_bits() >> EXPONENT_SHIFT) as u32)
    }
}

/// An edge as the vertex that it was found from would list it.
pub(super) type Found = (Vertex, Spoke);

/// Copies of an edge, as one of its ends lists them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spoke {
    pub(super) other: Vertex,
    pub(super) weight: Weight,
    pub(super) copies: i32,
}

impl Spoke {
    #[inline]
    pub(super) fn edge(self, owner: Vertex) -> WeightedEdge {
        WeightedEdge::new(Edge::new(owner, self.other), self.weight)
    }

    /// What this adds to a table of its `owner`.
    #[inline]
    pub(super) fn entry(self, owner: Vertex) -> ([u64; 2], i64) {
        let key = [Edge::new(owner, self.other).key(), self.weight.value().to_bits()];
        (key, if owner < self.other { 1 } else { -1 } * i64::from(self.copies))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Star {
    listed: Vec<Spoke>,
    /// This many spokes are net counts, in order of level, and of levels that have no table.
    settled: usize,
    pub(super) tables: BTreeMap<u32, Table>,
}

impl Star {
    #[inline]
    pub(super) fn push(&mut self, owner: Vertex, spoke: Spoke, rules: &LevelRules) {
        if self.listed.len() >= self.settled + LEAST_UNSETTLED.max(self.settled / 2) {
            self.settle(owner, rules);
            self.listed.reserve_exact(LEAST_UNSETTLED.max(self.settled / 2));
        }
        self.listed.push(spoke);
    }

    pub(super) fn settle(&mut self, owner: Vertex, rules: &LevelRules) {
        let levelled = self.listed.iter().map(|&spoke| (rules.level(spoke.edge(owner)), spoke));
        let mut spokes: Vec<(u32, Spoke)> = levelled.collect();
        spokes.sort_by_key(|&(level, spoke)| (level, spoke.other, spoke.weight));
        spokes.dedup_by(|(_, next), (_, kept)| {
            let same = (next.other, next.weight) == (kept.other, kept.weight);
            kept.copies = kept.copies.wrapping_add(if same { next.copies } else { 0 });
            same
        });
        spokes.retain(|(_, spoke)| spoke.copies != 0);
        self.listed.clear();
        for run in spokes.chunk_by(|a, b| a.0 == b.0) {
            let (level, spokes) = (run[0].0, run.iter().map(|&(_, spoke)| spoke));
            if run.len() > rules.list_limit || self.tables.contains_key(&level) {
                let table = self.tables.entry(level).or_insert_with(|| rules.empty.clone());
                spokes.for_each(|spoke| table.update(spoke.entry(owner)));
            } else {
                self.listed.extend(spokes);
            }
        }
        self.listed.shrink_to_fit();
        self.settled = self.listed.len();
    }

    pub(super) fn settled(&self, owner: Vertex, rules: &LevelRules) -> Cow<'_, Self> {
        let mut star = Cow::Borrowed(self);
        if self.settled < self.listed.len() {
            star.to_mut().settle(owner, rules);
        }
        star
    }

    pub(super) fn listed(&self) -> &[Spoke] {
        &self.listed
    }

    /// `other` must have the same rules.
    pub(super) fn combine(&mut self, owner: Vertex, other: &Self, sign: Sign, rules: &LevelRules) {
        for (&level, theirs) in &other.tables {
            let ours = self.tables.entry(level).or_insert_with(|| rules.empty.clone());
            ours.combine(theirs, sign).expect("the rules match");
        }
        let signed =
            |spoke: &Spoke| Spoke { copies: spoke.copies.wrapping_mul(sign.apply(1)), ..*spoke };
        self.listed.extend(other.listed.iter().map(signed));
        self.settle(owner, rules);
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let tables = self.tables.values().map(Footprint::sketch_bytes);
        self.listed.capacity() * size_of::<Spoke>() + tables.sum::<usize>()
    }

    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        out.list(&self.listed, |out, spoke| {
            out.u32(spoke.other);
            out.f64(spoke.weight.value());
            out.u32(spoke.copies as u32);
        });
        out.list(&self.tables, |out, (&level, table)| {
            out.u32(level);
            table.encode(out);
        });
    }

    pub(super) fn decode(
        input: &mut Decoder<'_>,
        owner: Vertex,
        rules: &LevelRules,
    ) -> Result<Self, DecodeError> {
        let listed = input.list(|input| {
            let (other, weight, copies) = (input.u32()?, input.f64()?, input.u32()? as i32);
            let weight =
                Weight::new(weight).filter(|weight| weight.value() != 0.0 && other != owner);
            Ok(Spoke {
                other,
                weight: weight.ok_or(DecodeError::Damaged("an edge is not one"))?,
                copies,
            })
        })?;
        let tables = input.list(|input| {
            let (level, table) = (input.u32()?, decode_like(&rules.empty, input)?);
            DecodeError::unless(level < LEVELS, "a level is out of range").map(|()| (level, table))
        })?;
        let mut star = Self { listed, settled: 0, tables: tables.into_iter().collect() };
        star.settle(owner, rules);
        Ok(star)
    }
}
