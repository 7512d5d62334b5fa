//! Cells that are changed in place, for a reader that cannot wait for a batch.

use std::ops::{AddAssign, Neg};

use graph_stream::cancel::{checked, checkpoint};
use graph_stream::{Block, Edge, Update, Vertex, VertexMap};
use sketch_core::{Footprint, Sample, Sign};

use super::IncidenceSketch;
use super::saved::Restorer;
use super::search::{Member, Parts, Search};
use super::shape::{FIRST_ROWS, Shape};
use super::sum::CutSum;
use crate::kernel::{Cell, Code, Key, ROW_BUCKETS, residue};
use crate::{Config, Crossing, Crossings, GraphSketch, Layers};

/// A linear hash of a vertex's edges. Those of a set of vertices sum to that of the edges which
/// leave it, so the sum is zero if there are none, and otherwise with a chance of 2^−96.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fingerprint(Cell);

impl AddAssign for Fingerprint {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 = self.0.minus(other.0.subtrahend(Sign::Plus));
    }
}

impl Neg for Fingerprint {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(Cell::ZERO.minus(self.0))
    }
}

/// The sketch of an [`IncidenceSketch`] for the edges among some *held* vertices, with no lists
/// and no buffers. An update costs a few cache misses, and can be read back at once.
///
/// ```
/// use graph_sketch::{Config, DirectSketch, Edge, IncidenceSketch, Layers};
///
/// let empty = IncidenceSketch::new(Layers::Copies(1), Config::new())?;
/// let mut sketch = DirectSketch::split_from(&empty, 0, |_, _| ());
/// (1..=3).for_each(|vertex| sketch.hold(vertex));
/// sketch.add(Edge::new(1, 2), 1);
/// sketch.add(Edge::new(2, 3), 5);
///
/// let (edges, are_all) = sketch.leaving(&[1, 2], |vertex| vertex <= 2, 10);
/// assert_eq!((edges[0].edge().ends(), edges[0].copies(), are_all), ((2, 3), 5, true));
/// # Ok::<(), graph_sketch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DirectSketch {
    shape: Shape,
    /// One more than each held vertex's place in `held` and `cells`.
    places: VertexMap<u32>,
    held: Vec<Vertex>,
    /// As many whole rows as its edges have reached.
    cells: Vec<Vec<Cell>>,
    cell_count: usize,
}

impl DirectSketch {
    /// The edges of `whole` among the vertices that it sketches or that list more than `most_listed`.
    /// `listed` is given each of its other edges with its copies, which may come in several parts.
    ///
    /// # Panics
    /// When `whole` is a double cover.
    pub fn split_from(
        whole: &IncidenceSketch,
        most_listed: usize,
        mut listed: impl FnMut(Edge, i32),
    ) -> Self {
        let (layers, config) = (whole.layers(), whole.shape.config);
        assert!(layers != Layers::DoubleCover, "a double cover has no undirected edges");
        let shape = Shape::new(Layers::Copies(1), whole.columns(), config);
        let mut direct = Self {
            shape: shape.expect("a sketch has these columns"),
            places: VertexMap::with_spread(32),
            held: Vec::new(),
            cells: Vec::new(),
            cell_count: 0,
        };
        let (snapshot, mut sum) = (whole.snapshot(), CutSum::default());
        let states = || checked(snapshot.index().vertices()).map(|&vertex| snapshot.state(vertex));
        for state in states() {
            if !state.is_light() || state.listed(0).iter().nth(most_listed).is_some() {
                sum.clear();
                sum.add_vertex(&direct.shape, (state, 0), &[]);
                direct.hold(state.vertex);
                direct.cells[direct.held.len() - 1] = sum.cells.clone();
                direct.cell_count += sum.cells.len();
            }
        }
        for state in states() {
            if direct.holds(state.vertex) {
                continue;
            }
            for half in state.listed(0).iter() {
                let edge = Edge::new(state.vertex, half.neighbour);
                let is_held = direct.holds(half.neighbour);
                if is_held {
                    direct.add_at(&[half.neighbour], edge, half.delta.wrapping_neg());
                }
                if is_held || state.vertex < half.neighbour {
                    listed(edge, half.delta);
                }
            }
        }
        direct
    }

    /// A sketch of these edges, which merges with the one that they were split from.
    pub fn to_incidence(&self) -> IncidenceSketch {
        let sketch =
            IncidenceSketch::with_columns(Layers::Copies(1), self.shape.columns(), *self.config());
        let mut sketch = sketch.expect("a sketch has these columns");
        let (store, _, shape) = sketch.parts_mut();
        let mut restorer = Restorer::new(shape, store);
        for (&vertex, cells) in self.held.iter().zip(&self.cells) {
            if cells.iter().any(|&cell| cell != Cell::ZERO) {
                restorer.add_cells(vertex, cells.clone());
            }
        }
        restorer.finish();
        let named = Vec::from_iter(self.held.iter().map(|&vertex| Update::insert(vertex, vertex)));
        sketch.absorb(Block::new(&named));
        sketch
    }

    /// The settings that the sketch was made with.
    pub fn config(&self) -> &Config {
        &self.shape.config
    }

    /// Lets edges end at `vertex`. It takes no cells until one does.
    pub fn hold(&mut self, vertex: Vertex) {
        if !self.holds(vertex) {
            self.held.push(vertex);
            self.cells.push(Vec::new());
            *self.places.get_mut(vertex) = self.held.len() as u32;
        }
    }

    /// Whether edges may end at `vertex`.
    #[inline]
    pub fn holds(&self, vertex: Vertex) -> bool {
        !self.held.is_empty() && self.places.get(vertex) != 0
    }

    /// Whether no edge has ever been added.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.cell_count == 0
    }

    /// Whether an edge has ever ended at `vertex`.
    #[inline]
    pub fn has_cells(&self, vertex: Vertex) -> bool {
        !self.is_empty() && !self.cells_of(vertex).is_empty()
    }

    /// Adds `copies` of `edge`, which is no self-loop. A negative number deletes.
    ///
    /// # Panics
    /// Unless both ends are held.
    pub fn add(&mut self, edge: Edge, copies: i32) {
        self.add_at(&[edge.low(), edge.high()], edge, copies);
    }

    /// Starts fetching the cells that adding `edge` would change.
    #[inline]
    pub fn prefetch(&self, edge: Edge) {
        if !self.is_empty() {
            for cells in [self.cells_of(edge.low()), self.cells_of(edge.high())] {
                for place in self.code().places([edge.low(), edge.high()]).chain([0]) {
                    graph_stream::hint::prefetch(cells.as_ptr().wrapping_add(place));
                }
            }
        }
    }

    /// What `copies` of the edge to `far` add to the fingerprint of `vertex`.
    pub fn fingerprint(&self, vertex: Vertex, far: Vertex, copies: i32) -> Fingerprint {
        let of_lesser = Fingerprint(self.code().cell_of(entry(Edge::new(vertex, far), copies)));
        if vertex < far { of_lesser } else { -of_lesser }
    }

    /// The fingerprint of the edges that this sketch has at `vertex`.
    pub fn fingerprint_of(&self, vertex: Vertex) -> Fingerprint {
        let mut sum = Fingerprint::default();
        // Every edge is in one bucket of the first column, after the moment.
        let column = self.cells_of(vertex).iter().step_by(self.shape.columns()).skip(1);
        column.for_each(|&cell| sum += Fingerprint(cell));
        sum
    }

    /// A few edges at `vertex`, if any is quick to read.
    pub fn some_edges_at(&self, vertex: Vertex) -> Crossings {
        let crossing = self.crossing(move |end| end == vertex);
        super::sum::lone_edges(self.cells_of(vertex), self.code(), &crossing)
    }

    /// Takes out the edges one at a time, for as long as any can be read. Returns whether none is left.
    pub(super) fn drain(&mut self, mut take: impl FnMut(Edge, i32)) -> bool {
        let mut open = self.held.clone();
        while let Some(vertex) = open.pop() {
            checkpoint();
            if let Some(&found) = self.some_edges_at(vertex).first() {
                self.add(found.edge(), found.copies().wrapping_neg());
                take(found.edge(), found.copies());
                open.extend([found.edge().low(), found.edge().high()]);
            }
        }
        self.cells.iter().flatten().all(|&cell| cell == Cell::ZERO)
    }

    /// Edges that leave the set of vertices for which `is_inside` holds, and whether those are all.
    /// It stops at about `most`. `members` are the set's vertices, or at least those with cells.
    ///
    /// If there are no edges and those are not all, the cut could not be decoded.
    pub fn leaving(
        &self,
        members: &[Vertex],
        is_inside: impl Fn(Vertex) -> bool + Sync,
        most: usize,
    ) -> (Vec<Crossing>, bool) {
        let (mut sum, mut found) = (CutSum::default(), Vec::new());
        members.iter().for_each(|&member| sum.add_cells(self.shape.kernel, self.cells_of(member)));
        let crossing = self.crossing(&is_inside);
        loop {
            let sample = match sum.decode(self.code(), &crossing) {
                Sample::Failed if found.is_empty() => self.search(&sum, members, &crossing),
                sample => sample,
            };
            let edges = match sample {
                Sample::Found(edges) if found.len() < most => edges,
                other => return (found, other == Sample::Empty),
            };
            for &gone in &edges {
                let sign = if is_inside(gone.edge().low()) { 1 } else { -1 };
                let taken = entry(gone.edge(), gone.copies().wrapping_mul(sign));
                if self.code().subtract(&mut sum.cells, taken).is_err() {
                    return (found, false);
                }
                found.push(gone);
            }
        }
    }

    fn search(
        &self,
        sum: &CutSum,
        members: &[Vertex],
        crossing: &(impl Fn(Key, i32) -> Option<Crossing> + Sync),
    ) -> Sample<Crossings> {
        let member = |&vertex: &Vertex| Member::new(&self.shape, (vertex, 0), None, &self.held);
        let (code, kernel, vertices) = (self.code(), self.shape.kernel, self.held.len());
        let (size, members) = (members.len(), members.iter().map(member).collect());
        Search { code, kernel, sum, members, size, vertices, crossing }.run(Parts::ALONE)
    }

    /// Reads a key and its count in the sum of a set.
    fn crossing(
        &self,
        is_inside: impl Fn(Vertex) -> bool,
    ) -> impl Fn(Key, i32) -> Option<Crossing> {
        move |[low, high], count| {
            let is_edge = low < high && self.holds(low) && self.holds(high);
            let leaves_from_low = is_edge.then(|| is_inside(low))?;
            let copies = if leaves_from_low { count } else { count.wrapping_neg() };
            (leaves_from_low != is_inside(high))
                .then(|| Crossing::new(Edge::new(low, high), copies))
        }
    }

    #[inline(always)]
    fn add_at(&mut self, ends: &[Vertex], edge: Edge, copies: i32) {
        let (code, (key, count)) = (self.shape.encoding(0, 0).0, entry(edge, copies));
        let (cell, moment, places) =
            (code.cell_of((key, count)), code.tag_of(key), code.places(key));
        let moment = cell.times(moment);
        for &end in ends {
            let place = self.places.get(end).checked_sub(1).expect("both ends are held");
            let cells = &mut self.cells[place as usize];
            let sign = if end == edge.low() { Sign::Plus } else { Sign::Minus };
            for place in places.clone() {
                if place >= cells.len() {
                    let rows = (place / code.columns() / ROW_BUCKETS + 1).max(FIRST_ROWS);
                    let more = rows * code.row_cells() - cells.len();
                    cells.reserve_exact(more);
                    cells.resize(cells.len() + more, Cell::ZERO);
                    self.cell_count += more;
                }
                cells[place] = cells[place].minus(cell.subtrahend(sign));
            }
            cells[0] = cells[0].minus(moment.subtrahend(sign));
        }
    }

    fn cells_of(&self, vertex: Vertex) -> &[Cell] {
        self.places.get(vertex).checked_sub(1).map_or(&[], |place| &self.cells[place as usize])
    }

    fn code(&self) -> &Code {
        self.shape.encoding(0, 0).0
    }
}

/// What `copies` of an edge add at its lesser end.
#[inline]
fn entry(edge: Edge, copies: i32) -> (Key, u32) {
    ([edge.low(), edge.high()], residue(copies))
}

impl Footprint for DirectSketch {
    fn sketch_bytes(&self) -> usize {
        let headers = size_of_val(&self.held[..]) + size_of_val(&self.cells[..]);
        self.places.bytes() + headers + size_of::<Cell>() * self.cell_count
    }
}
