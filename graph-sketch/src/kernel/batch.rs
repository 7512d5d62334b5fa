//! The update loop, written once. Each backend compiles it for its own vectors.

use graph_stream::hint::prefetch;
use sketch_core::field::p32::{PRIME, residue};
use sketch_core::{Sign, Vector, Word};

use super::cell::{Cell, Tally};
use super::changes::{ChangeList, Changes, HalfEdge};
use super::code::{Code, Key, ROW_BUCKETS};
use super::sweep::{Group, SWEEP, Sweep};
use super::vector::Backend;

/// The most updates between two settlements, and so a bound on the carries in a tally's upper half.
pub(super) const MOST_TALLIED: usize = 2048;

/// The vertex whose vector is being updated, and which end of its edges it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Owner {
    vertex: u32,
    /// The owner is the first end of edges to neighbours from here up...
    first_from: u32,
    /// ...or, when this is set, of all the others.
    reversed: bool,
}

impl Owner {
    /// A vertex of an undirected graph, in which an edge's lesser end comes first.
    pub(crate) fn undirected(vertex: u32) -> Self {
        Self { vertex, first_from: vertex, reversed: false }
    }

    /// A vertex of a two-sided graph, in which an edge's end on side zero comes first.
    pub(crate) fn on_side(vertex: u32, side: usize) -> Self {
        Self { vertex, first_from: 0, reversed: side == 1 }
    }

    /// The key of the edge to `neighbour`, and what `delta` copies add to the owner's vector.
    #[inline(always)]
    pub(crate) fn entry<V: Vector>(self, neighbour: V, delta: V) -> ([V; 2], V) {
        let (vertex, bound) = (delta.splat(self.vertex), delta.splat(self.first_from));
        let negated = delta.splat(0).minus(delta);
        let (first, second, count, opposite) = match self.reversed {
            false => (vertex, neighbour, delta, negated),
            true => (neighbour, vertex, negated, delta),
        };
        let key = [
            neighbour.if_at_least(bound, first, second),
            neighbour.if_at_least(bound, second, first),
        ];
        (key, neighbour.if_at_least(bound, count, opposite))
    }

    /// The change that adds `count` under `key`, if that is one of the owner's edges.
    pub(crate) fn half(self, key: Key, count: i32) -> Option<HalfEdge> {
        let neighbour = key[0] ^ key[1] ^ self.vertex;
        let (own_key, delta) = self.entry(neighbour, count as u32);
        (own_key == key && neighbour != self.vertex)
            .then_some(HalfEdge { neighbour, delta: delta as i32 })
    }
}

/// One vertex's changes, and where they go.
pub(crate) struct Batch<'a> {
    pub(crate) code: &'a Code,
    pub(crate) owner: Owner,
    pub(crate) changes: Changes<'a>,
    /// Whole rows, shallow first.
    pub(crate) cells: &'a mut [Cell],
    /// Gains the changes that reach below the rows in some column. They touch no cell.
    pub(crate) too_deep: &'a mut ChangeList,
    /// Memory to fetch meanwhile.
    pub(crate) upcoming: &'a [u8],
}

/// A thread's working memory for batches.
#[derive(Default)]
pub(crate) struct Workspace {
    /// One per cell of a sketch with every row. All zero between batches.
    tallies: Vec<Tally>,
    group: Group,
}

/// Applies a batch, and returns the rows, no fewer than there are, that would hold it all.
#[inline]
pub(super) fn apply<const LANES: usize>(
    backend: impl Backend<LANES>,
    mut batch: Batch<'_>,
    space: &mut Workspace,
) -> usize {
    let Changes { units, insertions, counted } = batch.changes;
    let mut deepest = 0;
    for (nth, units) in units.chunks(MOST_TALLIED).enumerate() {
        let units = (units, insertions.saturating_sub(nth * MOST_TALLIED).min(units.len()));
        // The usual number of columns is worth a copy of the loop with that constant in it.
        deepest = deepest.max(match batch.code.columns() {
            SWEEP => backend.run(
                #[inline(always)]
                || apply_units(backend, &mut batch, units, space, SWEEP),
            ),
            columns => backend.run(
                #[inline(always)]
                || apply_units(backend, &mut batch, units, space, columns),
            ),
        });
    }
    for &half in counted {
        let (key, sign) = batch.owner.entry(half.neighbour, 1);
        let opposite = residue(-i64::from(half.delta) * i64::from(sign as i32));
        if let Err(bucket) = batch.code.subtract(batch.cells, (key, opposite)) {
            batch.too_deep.push(half);
            deepest = deepest.max(bucket);
        }
    }
    (batch.cells.len() / batch.code.row_cells()).max(deepest as usize / ROW_BUCKETS + 1)
}

/// Applies up to [`MOST_TALLIED`] units, of which the first `insertions` gain a copy. Returns the
/// deepest bucket of those that are too deep.
#[inline(always)]
fn apply_units<const LANES: usize, B: Backend<LANES>>(
    backend: B,
    Batch { code, owner, cells, too_deep, upcoming, .. }: &mut Batch<'_>,
    (units, insertions): (&[u32], usize),
    Workspace { tallies, group }: &mut Workspace,
    columns: usize,
) -> u32 {
    let (buckets, mut deepest) = ((cells.len() / columns) as u32, 0);
    let mut moment = [backend.no_products(); 4];
    let mut sweep = Sweep::new(&code.column_factors()[..columns], tallies, group);
    let mut places = backend.vector(std::array::from_fn(|lane| lane as u32));
    for (nth, neighbours) in units.chunks(LANES).enumerate() {
        prefetch_next::<LANES>(upcoming);
        let (zero, one) = (places.splat(0), places.splat(1));
        // Spare lanes have a delta of zero.
        let later = places.if_at_least(places.splat(units.len() as u32), zero, zero.minus(one));
        let delta = places.if_at_least(places.splat(insertions as u32), later, one);
        places = places.plus(places.splat(LANES as u32));
        let (key, count) = owner.entry(backend.load(neighbours), delta);
        let (codeword, placement) = code.hashes(key);
        // The first sweep comes last, so that its targets remain: usually it is the only one.
        let mut depths = zero;
        for nth in (0..columns.div_ceil(SWEEP)).rev() {
            depths = depths.greatest(sweep.aim(backend, placement, nth));
        }
        let fitting = depths.if_at_least(depths.splat(buckets), zero, count);
        let words = subtrahends(codeword, fitting);
        sweep.load(backend, words);
        for (sum, word) in moment.iter_mut().zip(words) {
            *sum = backend.add_products(*sum, word, code.tag(placement));
        }
        let mut deep_lanes = count.xor(fitting).lanes_at_least(one);
        sweep.add(backend, 0, neighbours.len());
        for nth in 1..columns.div_ceil(SWEEP) {
            sweep.aim(backend, placement, nth);
            sweep.add(backend, nth, neighbours.len());
        }
        while deep_lanes != 0 {
            let lane = deep_lanes.trailing_zeros() as usize;
            deep_lanes &= deep_lanes - 1;
            let delta = if nth * LANES + lane < insertions { 1 } else { -1 };
            too_deep.push(HalfEdge { neighbour: neighbours[lane], delta });
            deepest = deepest.max(backend.store(depths)[lane]);
        }
    }
    for (word, sum) in tallies[0].0.iter_mut().zip(moment) {
        // Under 2^32 · 2^14 · MOST_TALLIED, so it has not overflowed.
        *word = backend.total(sum) % u64::from(PRIME);
    }
    backend.settle(cells, tallies);
    deepest
}

/// Starts fetching some more cache lines; all at once would stall.
#[inline(always)]
fn prefetch_next<const LANES: usize>(bytes: &mut &[u8]) {
    let lines = LANES / 4;
    if !bytes.is_empty() {
        (0..lines).for_each(|line| prefetch(bytes.as_ptr().wrapping_add(64 * line)));
        *bytes = bytes.get(64 * lines..).unwrap_or_default();
    }
}

/// What each lane subtracts from its cells, given a count of 1, 0 or −1.
#[inline(always)]
fn subtrahends<V: Vector>([a, b, c]: [V; 3], count: V) -> [V; 4] {
    let (zero, one, two) = (count.splat(0), count.splat(1), count.splat(2));
    let mut words = [a, b, c, one];
    for word in &mut words {
        // Without sign, a count of −1 is large and a count of 1 is not.
        let signed = count.if_at_least(two, *word, count.splat(PRIME).minus(*word));
        *word = count.if_at_least(one, signed, zero);
    }
    words
}

/// Adds or subtracts `source`, cell by cell, onto the start of `target`.
#[inline(always)]
pub(super) fn combine(target: &mut [Cell], source: &[Cell], sign: Sign) {
    for (cell, other) in target[..source.len()].iter_mut().zip(source) {
        *cell = cell.minus(other.subtrahend(sign));
    }
}
