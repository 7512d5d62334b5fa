//! The last resort for a cut in which no cell holds just one edge.
//!
//! Some cell then nearly always holds two. Every edge of the cut joins a member to another vertex,
//! so all such pairs are hashed, and those that land in that cell are its suspects. This takes about
//! a nanosecond a pair, and is needed for at most one cut in 170,000. It is what lets two columns
//! fail as seldom as four would without it.

use std::borrow::Cow;

use graph_stream::Vertex;
use graph_stream::cancel::checkpoint;
use rayon::prelude::*;
use sketch_core::Sample;

use super::shape::{MOST_SEARCHED_MEMBERS, Shape};
use super::sum::{CutSum, read};
use super::vertex::Stored;
use crate::kernel::Routines;
use crate::kernel::{Cell, Code, Entry, Key, Owner, counts_of};
use crate::{Crossing, Crossings};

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

/// Sends each part of a sketch its letter, and returns the letters to this one.
pub(super) type Exchange<'a> = &'a dyn Fn(Vec<Vec<u32>>) -> Vec<Vec<u32>>;

/// The parts that search a cut in step, each among its own suspects.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    pub(super) count: usize,
    pub(super) exchange: Exchange<'a>,
}

impl Parts<'_> {
    pub(super) const ALONE: Parts<'static> = Parts { count: 1, exchange: &|letters| letters };

    pub(super) fn share(self, own: Vec<u32>) -> Vec<Vec<u32>> {
        (self.exchange)(vec![own; self.count])
    }

    pub(super) fn total(self, own: usize) -> usize {
        let own = u32::try_from(own).unwrap_or(u32::MAX);
        self.share(vec![own]).into_iter().flatten().map(|theirs| theirs as usize).sum()
    }

    /// What any part can `solve`, once the suspects that are parallel beside the `known` cells have met.
    fn solve(
        self,
        (code, known): (&Code, &[Cell]),
        suspects: &[Key],
        solve: impl Fn(&[Key]) -> Option<Vec<Entry>>,
    ) -> Option<Vec<Entry>> {
        if self.count == 1 {
            return solve(suspects);
        }
        let mut letters = vec![Vec::new(); self.count];
        for ([_, mark], key) in code.marked(known, suspects) {
            letters[mark as usize % self.count].extend(key);
        }
        let mut met: Vec<Key> = (self.exchange)(letters).concat().as_chunks().0.to_vec();
        met.par_sort_unstable();
        met.dedup();
        let own = solve(&met).into_iter().flatten().flat_map(|([u, v], count)| [u, v, count]);
        let found = self.share(own.collect()).into_iter().find(|words| !words.is_empty())?;
        Some(found.as_chunks().0.iter().map(|&[u, v, count]| ([u, v], count)).collect())
    }
}

/// A cut that is being searched.
pub(super) struct Search<'a, F> {
    pub(super) code: &'a Code,
    pub(super) kernel: Routines,
    pub(super) sum: &'a CutSum,
    /// Those whose edges this part looks through.
    pub(super) members: Vec<Member<'a>>,
    /// How many members the cut has.
    pub(super) size: usize,
    /// How many vertices there are.
    pub(super) vertices: usize,
    /// As in [`CutSum::decode`].
    pub(super) crossing: F,
}

impl<F: Fn(Key, i32) -> Option<Crossing> + Sync> Search<'_, F> {
    /// The edges of some cell that holds two, or of a whole cut of three.
    pub(super) fn run(&self, parts: Parts<'_>) -> Sample<Crossings> {
        let unknown = self.members.iter().filter(|one| matches!(one.far_ends, Cow::Borrowed(_)));
        let solved =
            (unknown.count() <= MOST_SEARCHED_MEMBERS).then(|| self.solve(parts)).flatten();
        let edges = solved.and_then(|entries| {
            entries.into_iter().map(|entry| read(entry, &self.crossing)).collect()
        });
        edges.map_or(Sample::Failed, Sample::Found)
    }

    fn solve(&self, parts: Parts<'_>) -> Option<Vec<Entry>> {
        let (code, cells) = (self.code, &self.sum.cells);
        let used = (code.columns()..cells.len()).filter(|&place| cells[place] != Cell::ZERO);
        let is_one_bucket = used.clone().count() == code.columns();
        let most = (SUSPECTS_PER_VERTEX * self.vertices).div_ceil(parts.count);
        let mut doubtful = Vec::new();
        for place in used.rev() {
            let (cell, suspects) = (cells[place], self.suspects(place, most));
            if parts.total(suspects.is_none().into()) > 0 {
                continue;
            }
            let suspects = suspects.unwrap_or_default();
            let pair = parts.solve((code, &[cell]), &suspects, |met| code.solve_pair(cell, met));
            if let Some(pair) = pair {
                // An edge that another column has given too has twice the check bits.
                if self.is_beyond_chance(&pair, parts.total(suspects.len()))
                    || pair.iter().any(|entry| doubtful.contains(entry))
                {
                    return Some(pair);
                }
                doubtful.extend(pair);
            } else if is_one_bucket {
                let solve = |met: &[Key]| code.solve_triple(cell, cells[0], met);
                return parts.solve((code, &[cell, cells[0]]), &suspects, solve);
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
        let pairs = self.size as f64 * self.vertices as f64;
        suspects as f64 * f64::from(most) <= pairs.sqrt() * f64::from(1 << 22)
    }

    /// The distinct edges that could cross the cut and be in the cell at `place`, unless over `most`.
    fn suspects(&self, place: usize, most: usize) -> Option<Vec<Key>> {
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
        checkpoint();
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
