//! The last resort for a cut in which no cell holds just one edge.
//!
//! Some cell then nearly always holds two. Every edge of the cut joins a member to another vertex,
//! so all such pairs are hashed, and those that land in that cell are its suspects. This takes about
//! a nanosecond a pair, and is needed for at most one cut in 170,000. It is what lets two columns
//! fail as seldom as four would without it.

use std::borrow::Cow;

use graph_stream::Vertex;
use rayon::prelude::*;
use sketch_core::Sample;

use super::shape::Shape;
use super::sum::{CutSum, read};
use super::vertex::Stored;
use crate::kernel::Routines;
use crate::kernel::{Cell, Code, Entry, Key, Owner, counts_of};
use crate::{Crossing, Crossings};

/// A group with more members whose neighbours are unknown would take too long. There are few.
pub(super) const MOST_SEARCHED_MEMBERS: usize = 1 << 15;

/// The suspects that one cell may have for each vertex, which bounds the memory by the sketch's.
const SUSPECTS_PER_VERTEX: usize = 64;

/// The pairs that are hashed together.
const TILE: usize = 256;

/// A vertex inside a cut, and the vertices that it might be joined to.
pub(super) struct Member<'a> {
    owner: Owner,
    far_ends: Cow<'a, [Vertex]>,
}

impl<'a> Member<'a> {
    /// A layer of `vertex`, whose `state` need not be at hand, among `all` the vertices.
    pub(super) fn new(
        shape: &Shape,
        (vertex, layer): (Vertex, usize),
        state: Option<Stored<'_>>,
        all: &'a [Vertex],
    ) -> Self {
        let far_ends = match state.filter(|state| state.is_light()) {
            Some(light) => light.listed(0).iter().map(|half| half.neighbour).collect(),
            None => all.into(),
        };
        Self { owner: shape.encoding(vertex, layer).1, far_ends }
    }
}

/// A cut that is being searched.
pub(super) struct Search<'a, F> {
    pub(super) code: &'a Code,
    pub(super) kernel: Routines,
    pub(super) sum: &'a CutSum,
    pub(super) members: Vec<Member<'a>>,
    /// How many vertices there are.
    pub(super) vertices: usize,
    /// As in [`CutSum::decode`].
    pub(super) crossing: F,
}

impl<F: Fn(Key, i32) -> Option<Crossing> + Sync> Search<'_, F> {
    /// The edges of some cell that holds two, or of a whole cut of three.
    pub(super) fn run(&self) -> Sample<Crossings> {
        let unknown = self.members.iter().filter(|one| matches!(one.far_ends, Cow::Borrowed(_)));
        let solved = (unknown.count() <= MOST_SEARCHED_MEMBERS).then(|| self.solve()).flatten();
        let edges = solved.and_then(|entries| {
            entries.into_iter().map(|entry| read(entry, &self.crossing)).collect()
        });
        edges.map_or(Sample::Failed, Sample::Found)
    }

    fn solve(&self) -> Option<Vec<Entry>> {
        let (code, cells) = (self.code, &self.sum.cells);
        let used = (code.columns()..cells.len()).filter(|&place| cells[place] != Cell::ZERO);
        let is_one_bucket = used.clone().count() == code.columns();
        let mut doubtful = Vec::new();
        for place in used.rev() {
            let Some(suspects) = self.suspects(place) else { continue };
            if let Some(pair) = code.solve_pair(cells[place], &suspects) {
                // An edge that another column has given too has twice the check bits.
                if self.is_beyond_chance(&pair, suspects.len())
                    || pair.iter().any(|entry| doubtful.contains(entry))
                {
                    return Some(pair);
                }
                doubtful.extend(pair);
            } else if is_one_bucket {
                return code.solve_triple(cells[place], cells[0], &suspects);
            }
        }
        code.confirm(cells.clone(), &doubtful).map(|entry| vec![entry])
    }

    /// Whether `pair` is no likelier to be false than a lone edge is.
    ///
    /// A false pair has random counts. So one of s suspects, with counts up to m, passes with a chance
    /// of 2 s² m² / 2^128. Over the few cells of a search, and as seldom as one is needed, this test
    /// keeps that under the members × vertices / 2^94 that the cells of a cut are allowed.
    fn is_beyond_chance(&self, pair: &[Entry], suspects: usize) -> bool {
        let counts = pair.iter().flat_map(|&(_, residue)| counts_of(residue));
        let most = counts.map(i32::unsigned_abs).max().unwrap_or(u32::MAX);
        let pairs = self.members.len() as f64 * self.vertices as f64;
        suspects as f64 * f64::from(most) <= pairs.sqrt() * f64::from(1 << 22)
    }

    /// The distinct edges that could cross the cut and be in the cell at `place`, unless too many.
    fn suspects(&self, place: usize) -> Option<Vec<Key>> {
        let most = SUSPECTS_PER_VERTEX * self.vertices;
        let in_use =
            |place: usize| self.sum.cells.get(place).is_some_and(|&cell| cell != Cell::ZERO);
        let could_be =
            |&key: &Key| self.code.places(key).all(in_use) && (self.crossing)(key, 1).is_some();
        let tiles = self.members.par_iter().flat_map(|member| {
            member.far_ends.par_chunks(TILE).map(|far_ends| (member.owner, far_ends))
        });
        let landing = tiles.flat_map_iter(|(owner, far_ends)| self.landing(owner, far_ends, place));
        let mut suspects: Vec<Key> = landing.filter(could_be).take_any(most + 1).collect();
        (suspects.len() <= most).then(|| {
            suspects.par_sort_unstable();
            suspects.dedup();
            suspects
        })
    }

    /// The edges from `owner` to a tile of `far_ends` that hash to the cell at `place`.
    fn landing(
        &self,
        owner: Owner,
        far_ends: &[Vertex],
        place: usize,
    ) -> impl Iterator<Item = Key> {
        let (bucket, column) = (place / self.code.columns(), place % self.code.columns());
        let (key_of, mut buckets) = (move |far: Vertex| owner.entry(far, 1).0, [0; TILE]);
        self.kernel.vectorised(
            #[inline(always)]
            || {
                for (bucket, &far) in buckets.iter_mut().zip(far_ends) {
                    *bucket = self.code.bucket(self.code.placement(key_of(far)), column) as u8;
                }
            },
        );
        let hits = far_ends.iter().zip(buckets).filter(move |&(_, its)| usize::from(its) == bucket);
        hits.map(move |(&far, _)| key_of(far))
    }
}
