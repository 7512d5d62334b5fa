//! The first round of the spanning forest that a seed determines.

use graph_stream::cancel::{checkpoint, checkpoint_at};
use graph_stream::hint::retain_fetched;
use graph_stream::{Edge, Update, Vertex, VertexMap};
use rayon::prelude::*;
use sketch_core::{Footprint, mix};

use super::shape::Shape;
use super::sum::CutSum;
use super::vertex::Stored;
use crate::kernel::{Code, Routines, counts_of};
use crate::{Config, Layers};

/// Where a vertex looks for the edges that it offers: a column of the sketch, and whether at its
/// shallow end. With fewer, a sparse graph stays in many pieces.
const ENDS: [(usize, bool); 3] = [(0, false), (1, false), (0, true)];
const COLUMNS: usize = ENDS.len();

/// Edges that are hashed together, and how many edges ahead their ends are fetched.
const TILE: usize = 256;
const AHEAD: usize = 24;

/// The edges that each vertex offers to open a spanning forest: its deepest in each of two columns
/// of the sketch and its shallowest in the first, unless another is in the same bucket.
///
/// They depend on the seed and the graph alone, and usually join nearly all that is connected.
/// They can be read from a sketch, or found in sixteen bytes a vertex from the edges in any order.
///
/// ```
/// use graph_sketch::{Config, Opening};
/// use graph_stream::Edge;
///
/// let mut opening = Opening::new(Config::new());
/// opening.offer(&[Edge::new(1, 2), Edge::new(2, 1)]);
/// let mut offers = Vec::new();
/// opening.drain(|vertex, neighbour| offers.push((vertex, neighbour)));
/// assert_eq!(offers, [(1, 2), (2, 1)]);
/// ```
#[derive(Clone, Debug)]
pub struct Opening {
    code: Code,
    kernel: Routines,
    deepest: VertexMap<Deepest>,
}

/// At each of the [`ENDS`], a vertex's outermost bucket and an edge in it. Buckets are numbered
/// towards that end, and none is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Deepest {
    neighbours: [Vertex; COLUMNS],
    buckets: [u8; COLUMNS],
    /// A bit for each column whose deepest bucket has another edge too.
    shared: u8,
}

impl Deepest {
    #[inline(always)]
    fn with(mut self, neighbour: Vertex, buckets: [u8; COLUMNS]) -> Self {
        for (column, bucket) in buckets.into_iter().enumerate() {
            let (known, known_bucket) = (self.neighbours[column], self.buckets[column]);
            let (deeper, shares) =
                (bucket > known_bucket, (bucket == known_bucket) & (neighbour != known));
            self.neighbours[column] = std::hint::select_unpredictable(deeper, neighbour, known);
            self.buckets[column] = bucket.max(known_bucket);
            self.shared = self.shared & !(u8::from(deeper) << column) | u8::from(shares) << column;
        }
        self
    }

    /// Whether [`with`](Self::with) would change anything.
    #[inline(always)]
    fn heeds(self, neighbour: Vertex, buckets: [u8; COLUMNS]) -> bool {
        let after = self.with(neighbour, buckets);
        (after.buckets != self.buckets) | (after.shared != self.shared)
    }

    /// Visits the far end of each edge that `vertex` offers, by column.
    #[inline(always)]
    fn offer(self, vertex: Vertex, mut visit: impl FnMut(Vertex)) {
        let mut offered = [vertex; COLUMNS];
        for (column, neighbour) in self.neighbours.into_iter().enumerate() {
            if self.buckets[column] != 0
                && self.shared >> column & 1 == 0
                && !offered.contains(&neighbour)
            {
                offered[column] = neighbour;
                visit(neighbour);
            }
        }
    }
}

impl Opening {
    /// No edges yet, for a sketch with one copy and the settings of `config`.
    pub fn new(config: Config) -> Self {
        let shape = Shape::new(Layers::Copies(1), Shape::columns_for(&config), config);
        Self::with_shape(&shape.expect("one copy, at any failure probability, is allowed"))
    }

    /// Takes what the `sketched` vertices offer from their cells, in place of what they list.
    pub(super) fn read_all<'a>(
        &mut self,
        shape: &Shape,
        sketched: Vec<Vertex>,
        state_of: impl Fn(Vertex) -> Option<Stored<'a>> + Sync,
    ) {
        let read = |sum: &mut CutSum, vertex: Vertex| {
            let state = state_of(vertex).expect("a vertex of the sketch");
            (vertex, self.read(shape, sum, state, |far| state_of(far).is_some()))
        };
        let read: Vec<_> = sketched.into_par_iter().map_init(CutSum::default, read).collect();
        read.into_iter().for_each(|(vertex, deepest)| *self.deepest.get_mut(vertex) = deepest);
    }

    /// What `vertices` offer, in their order and with no table of the others. A far end that is read
    /// from cells may be no vertex.
    pub(super) fn offers<'a>(
        shape: &Shape,
        vertices: &[Vertex],
        state_of: impl Fn(Vertex) -> Option<Stored<'a>> + Sync,
    ) -> Vec<(Vertex, Vertex)> {
        let opening = Self::with_shape(shape);
        let offers = vertices.par_chunks(TILE).flat_map_iter(|vertices| {
            let (mut offers, mut sum) = (Vec::new(), CutSum::default());
            for state in vertices.iter().filter_map(|&vertex| state_of(vertex)) {
                let deepest = match state.is_light() {
                    true => opening.among_listed(state),
                    false => opening.read(shape, &mut sum, state, |_| true),
                };
                deepest.offer(state.vertex, |far| offers.push((state.vertex, far)));
            }
            offers
        });
        offers.collect()
    }

    fn among_listed(&self, state: Stored<'_>) -> Deepest {
        let present = state.listed(0).iter().filter(|half| half.delta > 0);
        present.fold(Deepest::default(), |deepest, half| {
            let placement =
                self.code.placement(Edge::new(state.vertex, half.neighbour).ends().into());
            let mut buckets = [0; COLUMNS];
            self.ends().for_each(|(nth, end)| buckets[nth] = self.bucket(placement, end));
            deepest.with(half.neighbour, buckets)
        })
    }

    fn read(
        &self,
        shape: &Shape,
        sum: &mut CutSum,
        state: Stored<'_>,
        is_named: impl Fn(Vertex) -> bool,
    ) -> Deepest {
        checkpoint();
        sum.clear();
        sum.add_vertex(shape, (state, 0), &[]);
        let (vertex, mut deepest) = (state.vertex, Deepest::default());
        for (nth, (column, shallowest)) in self.ends() {
            let Some(([low, high], residue)) = sum.outermost(&self.code, column, shallowest) else {
                continue;
            };
            let (far, sign) = if low == vertex { (high, 1) } else { (low, -1) };
            let is_present = counts_of(residue).any(|count| count.signum() == sign);
            if low < high && [low, high].contains(&vertex) && is_named(far) && is_present {
                (deepest.neighbours[nth], deepest.buckets[nth]) = (far, 1);
            }
        }
        deepest
    }

    pub(super) fn with_shape(shape: &Shape) -> Self {
        let (code, kernel) = (shape.encoding(0, 0).0.clone(), shape.kernel);
        Self { code, kernel, deepest: VertexMap::with_spread(16) }
    }

    /// Takes edges that are present in the end. Repeats and self-loops change nothing.
    pub fn offer(&mut self, edges: &[Edge]) {
        for (nth, tile) in edges.chunks(TILE).enumerate() {
            let buckets = self.buckets(tile, |edge| edge);
            for (at, &edge) in tile.iter().enumerate().filter(|(_, edge)| !edge.is_loop()) {
                edges.get(nth * TILE + at + AHEAD).inspect(|&&later| self.prefetch(later));
                for (vertex, neighbour) in [edge.ends(), (edge.high(), edge.low())] {
                    let deepest = self.deepest.get_mut(vertex);
                    *deepest = deepest.with(neighbour, buckets.each_ref().map(|column| column[at]));
                }
            }
        }
    }

    /// Keeps the updates whose edges would change the opening if they were offered now.
    pub fn retain_relevant(&self, updates: &mut Vec<Update>) {
        let buckets =
            Vec::from_iter(updates.chunks(TILE).map(|tile| self.buckets(tile, Update::edge)));
        retain_fetched(
            updates,
            |update| self.prefetch(update.edge()),
            |nth, update| {
                let ((u, v), buckets) = (
                    update.ends(),
                    buckets[nth / TILE].each_ref().map(|column| column[nth % TILE]),
                );
                let heeds = |vertex, far| self.deepest.get(vertex).heeds(far, buckets);
                (u != v) & (heeds(u, v) | heeds(v, u))
            },
        );
    }

    /// Visits each vertex with the far end of each edge that it offers, by ascending vertex and
    /// then by column. The memory is freed on the way.
    pub fn drain(self, mut visit: impl FnMut(Vertex, Vertex)) {
        self.deepest.drain(|vertex, deepest| {
            // Ids with a stride could miss every checkpoint.
            checkpoint_at(mix::place(vertex, 8));
            deepest.offer(vertex, |far| visit(vertex, far));
        });
    }

    #[inline(always)]
    fn prefetch(&self, edge: Edge) {
        self.deepest.prefetch(edge.low());
        self.deepest.prefetch(edge.high());
    }

    /// Those of the [`ENDS`] that the sketch has, with their places.
    #[inline(always)]
    fn ends(&self) -> impl Iterator<Item = (usize, (usize, bool))> {
        ENDS.into_iter().enumerate().filter(|&(_, (column, _))| column < self.code.columns())
    }

    #[inline(always)]
    fn bucket(&self, placement: [u32; 2], (column, shallowest): (usize, bool)) -> u8 {
        self.code.bucket(placement, column) as u8 ^ if shallowest { u8::MAX } else { 0 }
    }

    /// For each end, the bucket of each item of a tile; zero where the sketch has no such column.
    #[inline]
    fn buckets<T: Copy>(&self, tile: &[T], edge_of: impl Fn(T) -> Edge) -> [[u8; TILE]; COLUMNS] {
        let (mut placements, mut buckets) = ([[0; TILE]; 2], [[0; TILE]; COLUMNS]);
        self.kernel.vectorised(
            #[inline(always)]
            || {
                let [lefts, rights] = &mut placements;
                for ((left, right), &item) in lefts.iter_mut().zip(rights.iter_mut()).zip(tile) {
                    [*left, *right] = self.code.placement::<u32>(edge_of(item).ends().into());
                }
                for (nth, end) in self.ends() {
                    for (at, bucket) in buckets[nth].iter_mut().enumerate().take(tile.len()) {
                        *bucket = self.bucket([lefts[at], rights[at]], end);
                    }
                }
            },
        );
        buckets
    }
}

impl Footprint for Opening {
    fn sketch_bytes(&self) -> usize {
        size_of::<Self>() + self.deepest.bytes()
    }
}
