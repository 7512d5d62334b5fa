//! The update loop, written once. Each backend compiles it for its own vectors.

use sketch_core::{Sign, Word};

use super::cell::{Cell, PRIME, Tally, residue};
use super::code::{Code, ROW_BUCKETS};
use super::prefetch;
use super::sweep::{Group, SWEEP, Sweep};
use super::vector::{Backend, Vector};

/// The most updates in one batch, and so a bound on the carries in a tally's upper half.
pub(crate) const MAX_BATCH: usize = 2048;

/// A change to the copies of the edge from some owner to `neighbour`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(8))]
pub(crate) struct HalfEdge {
    pub(crate) neighbour: u32,
    pub(crate) delta: i32,
}

impl HalfEdge {
    /// Up to `LANES` halves, and then zeros.
    #[inline(always)]
    pub(super) fn padded<const LANES: usize>(halves: &[Self]) -> [Self; LANES] {
        if let Some(&whole) = halves.first_chunk() {
            return whole;
        }
        let mut lanes = [Self::default(); LANES];
        lanes[..halves.len()].copy_from_slice(halves);
        lanes
    }
}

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
    fn entry<V: Vector>(self, neighbour: V, delta: V) -> ([V; 2], V) {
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
}

/// One vertex's updates, and where they go.
pub(crate) struct Batch<'a> {
    pub(crate) code: &'a Code,
    pub(crate) owner: Owner,
    pub(crate) updates: &'a [HalfEdge],
    /// Whole rows, shallow first, in two stretches of memory.
    pub(crate) cells: [&'a mut [Cell]; 2],
}

/// A thread's working memory for batches.
#[derive(Default)]
pub(crate) struct Workspace {
    /// One per cell of a sketch with every row. All zero between batches.
    tallies: Vec<Tally>,
    group: Group,
    /// The updates of the last batch that reach below its rows in some column. They touched no cell.
    pub(crate) too_deep: Vec<HalfEdge>,
}

/// Applies a batch, and returns the rows, no fewer than there are, that would hold it all.
pub(super) fn apply<const LANES: usize>(
    backend: impl Backend<LANES>,
    batch: Batch<'_>,
    space: &mut Workspace,
) -> usize {
    assert!(batch.updates.len() <= MAX_BATCH, "a tally could overflow");
    // The usual number of columns is worth a copy of the loop with that constant in it.
    match batch.code.columns() {
        SWEEP => backend.run(
            #[inline(always)]
            || apply_columns(backend, batch, space, SWEEP),
        ),
        columns => backend.run(
            #[inline(always)]
            || apply_columns(backend, batch, space, columns),
        ),
    }
}

#[inline(always)]
fn apply_columns<const LANES: usize, B: Backend<LANES>>(
    backend: B,
    batch: Batch<'_>,
    space: &mut Workspace,
    columns: usize,
) -> usize {
    let Batch { code, owner, updates, cells: [shallow, deeper] } = batch;
    let Workspace { tallies, group, too_deep } = space;
    too_deep.clear();
    let buckets = ((shallow.len() + deeper.len()) / columns) as u32;
    let mut deepest = buckets - 1;
    // The cells are not needed until the end, so they are fetched a few lines per group.
    let mut unfetched = [&*shallow, &*deeper];
    let mut moment = [backend.no_products(); 4];
    let mut sweep = Sweep::new(&code.column_factors()[..columns], tallies, group);
    for halves in updates.chunks(LANES) {
        prefetch_next::<LANES>(&mut unfetched);
        // Spare lanes have a delta of zero.
        let [neighbour, delta] = backend.load(halves);
        let (zero, one) = (delta.splat(0), delta.splat(1));
        let delta = neighbour.xor(delta.splat(owner.vertex)).if_at_least(one, delta, zero);
        let (key, count) = owner.entry(neighbour, delta);
        let (codeword, placement) = code.hashes(key);
        // The first sweep comes last, so that its targets remain: usually it is the only one.
        let mut depths = zero;
        for nth in (0..columns.div_ceil(SWEEP)).rev() {
            depths = depths.greatest(sweep.aim(backend, placement, nth));
        }
        let fitting = depths.if_at_least(depths.splat(buckets), zero, count);
        let mut words = unit_subtrahends(codeword, fitting);
        if count.plus(one).lanes_at_least(count.splat(3)) != 0 {
            words = any_subtrahends(backend, codeword, fitting);
        }
        sweep.load(backend, words);
        for (sum, word) in moment.iter_mut().zip(words) {
            *sum = backend.add_products(*sum, word, code.tag(placement));
        }
        prefetch_next::<LANES>(&mut unfetched);
        let mut deep_lanes = count.xor(fitting).lanes_at_least(one);
        while deep_lanes != 0 {
            let lane = deep_lanes.trailing_zeros() as usize;
            deep_lanes &= deep_lanes - 1;
            too_deep.push(halves[lane]);
            deepest = deepest.max(backend.store(depths)[lane]);
        }
        sweep.add(backend, 0, halves.len());
        for nth in 1..columns.div_ceil(SWEEP) {
            sweep.aim(backend, placement, nth);
            sweep.add(backend, nth, halves.len());
        }
    }
    for (word, sum) in tallies[0].0.iter_mut().zip(moment) {
        // Under 2^32 · 2^14 · MAX_BATCH, so it has not overflowed.
        *word = backend.total(sum) % u64::from(PRIME);
    }
    let (upper, lower) = tallies.split_at_mut(shallow.len());
    backend.settle(shallow, upper);
    backend.settle(deeper, lower);
    deepest as usize / ROW_BUCKETS + 1
}

/// Starts fetching some more cache lines; all at once would stall.
#[inline(always)]
fn prefetch_next<const LANES: usize>(stretches: &mut [&[Cell]; 2]) {
    const LINE: usize = 64 / size_of::<Cell>();
    let (lines, [stretch, later]) = (LANES / 4, stretches);
    if !stretch.is_empty() {
        (0..lines).for_each(|line| prefetch(stretch.as_ptr().wrapping_add(line * LINE)));
        *stretch = match stretch.get(lines * LINE..) {
            Some(rest @ [_, ..]) => rest,
            _ => std::mem::take(later),
        };
    }
}

/// What each lane subtracts from its cells, if its count is 1, 0 or −1.
#[inline(always)]
fn unit_subtrahends<V: Vector>([a, b, c]: [V; 3], count: V) -> [V; 4] {
    let (zero, one, two) = (count.splat(0), count.splat(1), count.splat(2));
    let mut words = [one, a, b, c];
    for word in &mut words {
        // Without sign, a count of −1 is large and a count of 1 is not.
        let signed = count.if_at_least(two, *word, count.splat(PRIME).minus(*word));
        *word = count.if_at_least(one, signed, zero);
    }
    words
}

/// What each lane subtracts from its cells, at any count.
#[inline(always)]
fn any_subtrahends<const LANES: usize, B: Backend<LANES>>(
    backend: B,
    [a, b, c]: [B::Vector; 3],
    count: B::Vector,
) -> [B::Vector; 4] {
    #[cold]
    fn multiply_out<const LANES: usize>(words: &mut [[u32; LANES]; 4]) {
        for lane in 0..LANES {
            let [count, codeword @ ..] = std::array::from_fn::<_, 4, _>(|word| words[word][lane]);
            let cell = Cell::of(codeword, residue(count as i32)).subtrahend(Sign::Plus);
            words.iter_mut().zip(cell.0).for_each(|(lanes, word)| lanes[lane] = word);
        }
    }
    let mut words = [backend.store(count), backend.store(a), backend.store(b), backend.store(c)];
    multiply_out(&mut words);
    let [count, a, b, c] = words;
    [backend.vector(count), backend.vector(a), backend.vector(b), backend.vector(c)]
}

/// Adds or subtracts `source`, cell by cell, onto the start of `target`.
#[inline(always)]
pub(super) fn combine(target: &mut [Cell], source: &[Cell], sign: Sign) {
    for (cell, other) in target[..source.len()].iter_mut().zip(source) {
        *cell = cell.minus(other.subtrahend(sign));
    }
}
