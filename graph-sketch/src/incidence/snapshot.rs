//! Reading an incidence sketch.

use std::sync::{OnceLock, RwLockReadGuard};

use graph_stream::cancel::{checked, checkpoint};
use graph_stream::{Edge, Vertex, VertexIndex, VertexMarks, VertexSet};
use rayon::prelude::*;
use sketch_core::Sample;

use super::Opening;
use super::chunk::shard_of;
use super::search::{Member, Parts, Search};
use super::shape::Shape;
use super::shard::Shard;
use super::store::Store;
use super::sum::CutSum;
use super::vertex::Stored;
use crate::kernel::{HalfEdge, Key};
use crate::{Crossing, Crossings, CutSnapshot, Cuts, Error, Groups, Guarantee, Layers};

/// The lists of a smaller sketch are read on the calling thread.
const PARALLEL_BYTES: usize = 4 << 20;

/// What a vertex with a dozen neighbours takes.
const LONG_LIST_BYTES: usize = 48;

/// The shards whose lists are read while those before are visited. It divides their number.
const SHARDS_AHEAD: usize = 4;

/// An [`IncidenceSketch`](crate::IncidenceSketch) with every update applied.
pub struct Snapshot<'a> {
    pub(super) shape: &'a Shape,
    declared: &'a VertexSet,
    store: RwLockReadGuard<'a, Store>,
    index: OnceLock<VertexIndex>,
}

impl<'a> Snapshot<'a> {
    pub(super) fn new(
        shape: &'a Shape,
        declared: &'a VertexSet,
        store: RwLockReadGuard<'a, Store>,
    ) -> Self {
        Self { shape, declared, store, index: OnceLock::new() }
    }

    /// The vertices that updates have named, which are the only ones with edges.
    pub fn index(&self) -> &VertexIndex {
        self.index.get_or_init(|| self.named().iter().collect())
    }

    /// All vertices, named or declared.
    pub fn vertices(&self) -> VertexSet {
        let mut vertices = VertexSet::from(&self.named());
        vertices.unite(self.declared);
        vertices
    }

    /// As [`CutSnapshot::for_some_listed`], or only from their lesser ends if `upward`.
    fn listed_edges(
        &self,
        upward: bool,
        most: impl Fn(Vertex) -> usize + Sync,
        mut visit: impl FnMut(&[Edge]),
    ) {
        let (shards, columns) = (&self.store.shards, self.shape.columns());
        let edges_in = |number: usize| {
            checkpoint();
            listed_edges(shards[number].iter(number, columns), upward, &most)
        };
        if self.store.bytes() < PARALLEL_BYTES {
            return (0..shards.len()).for_each(|number| visit(&edges_in(number)));
        }
        // Reading the lists mostly waits for memory, so other threads do it a few shards ahead.
        let mut ready: Vec<Vec<Edge>> = Vec::new();
        for first in (0..=shards.len()).step_by(SHARDS_AHEAD) {
            let (numbers, mut next) = (first..shards.len().min(first + SHARDS_AHEAD), Vec::new());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = numbers.into_par_iter().map(edges_in).collect());
                ready.iter().for_each(|edges| visit(edges));
            });
            ready = next;
        }
    }

    /// [`Exact`](Guarantee::Exact) when every edge is listed and none was read back from cells, and
    /// otherwise [`Certified`](Guarantee::Certified).
    pub fn guarantee(&self) -> Guarantee {
        match self.is_all_light() && !self.has_recovered() {
            true => Guarantee::Exact,
            false => Guarantee::Certified,
        }
    }

    /// Looks through the listed edges for a negative count. One that is in cells at both ends
    /// shows only if it is decoded.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] with the first one.
    pub fn check_counts(&self) -> Result<(), Error> {
        let negative = checked(self.unusual()).flat_map(|state| {
            let light = state.is_light().then(|| state.listed(0));
            let lists = light.into_iter().chain(state.layers().map(|layer| layer.deep));
            lists.filter_map(move |list| Some(Edge::new(state.vertex, list.first_negative()?)))
        });
        negative.min().map_or(Ok(()), |edge| Err(Error::NegativeEdge(edge)))
    }

    /// The cuts of one copy, whose nodes are those of [`index`](Self::index).
    ///
    /// A double cover has only copy zero. Its nodes 2i and 2i + 1 are the two sides of node i.
    ///
    /// # Panics
    /// When there is no such copy.
    pub fn view(&self, copy: usize) -> CutView<'_> {
        assert!(copy < self.shape.layers.copies(), "there is no copy {copy}");
        CutView { snapshot: self, copy, sides: self.shape.layers.sides(), removed: Vec::new() }
    }

    pub(super) fn get(&self, vertex: Vertex) -> Option<Stored<'_>> {
        self.store.shards[shard_of(vertex)].get(vertex, self.shape.columns())
    }

    pub(super) fn state(&self, vertex: Vertex) -> Stored<'_> {
        self.get(vertex).expect("a vertex of the index")
    }

    /// Whether both ends of every edge list it.
    pub(super) fn is_all_light(&self) -> bool {
        self.store.shards.iter().all(|shard| shard.census().sketched_bytes == 0)
    }

    pub(super) fn has_recovered(&self) -> bool {
        self.store.shards.iter().any(|shard| shard.census().has_recovered)
    }

    fn named(&self) -> VertexMarks {
        let mut named = VertexMarks::default();
        for (number, shard) in self.store.shards.iter().enumerate() {
            checkpoint();
            shard.vertices(number).for_each(|vertex| named.insert(vertex));
        }
        named
    }

    /// The vertices that have cells or a table of counts.
    fn unusual(&self) -> impl Iterator<Item = Stored<'_>> {
        let shards = self.store.shards.iter().enumerate();
        shards.flat_map(|(number, shard)| shard.unusual(number, self.shape.columns()))
    }
}

impl CutSnapshot for Snapshot<'_> {
    fn index(&self) -> &VertexIndex {
        self.index()
    }

    fn vertices(&self) -> VertexSet {
        self.vertices()
    }

    fn cuts(&self, copy: usize, removed: &[Crossing]) -> impl Cuts + '_ {
        let mut view = self.view(copy);
        checked(removed).for_each(|gone| view.remove(gone.edge(), gone.copies()));
        view
    }

    fn guarantee(&self) -> Guarantee {
        self.guarantee()
    }

    fn check_counts(&self) -> Result<(), Error> {
        self.check_counts()
    }

    fn sketched(&self) -> impl Iterator<Item = Vertex> + '_ {
        self.unusual().filter(|state| !state.is_light()).map(|state| state.vertex)
    }

    fn for_each_listed(&self, visit: impl FnMut(&[Edge])) {
        self.listed_edges(self.is_all_light(), |_| usize::MAX, visit);
    }

    fn for_some_listed(&self, most: impl Fn(Vertex) -> usize + Sync, visit: impl FnMut(&[Edge])) {
        self.listed_edges(false, most, visit);
    }

    fn has_long_lists(&self) -> bool {
        let named: usize = self.store.shards.iter().map(Shard::vertex_count).sum();
        self.store.bytes() >= LONG_LIST_BYTES * named
    }

    /// Those of an [`Opening`].
    fn for_each_offer(&self, mut offer: impl FnMut(Edge)) {
        assert_ne!(self.shape.layers, Layers::DoubleCover, "this is no sketch of the graph");
        let mut opening = Opening::with_shape(self.shape);
        self.for_each_listed(|edges| opening.offer(edges));
        opening.read_all(self.shape, self.sketched().collect(), |vertex| self.get(vertex));
        opening.drain(|vertex, far| offer(Edge::new(vertex, far)));
    }
}

/// Up to the `most` first edges that each of `states` lists with a positive count.
fn listed_edges<'a>(
    states: impl Iterator<Item = Stored<'a>>,
    upward: bool,
    most: impl Fn(Vertex) -> usize,
) -> Vec<Edge> {
    let (mut edges, mut count) = (Vec::new(), 0);
    states.for_each(|state| {
        let (vertex, most @ 1..) = (state.vertex, most(state.vertex)) else { return };
        state.listed(0).iter().take(most).for_each(|half| {
            if count == edges.len() {
                edges.resize((2 * count).max(16), Edge::new(0, 0));
            }
            // Half of them may be skipped, which no branch could foresee.
            edges[count] = Edge::new(vertex, half.neighbour);
            count += usize::from((half.delta > 0) & (!upward | (half.neighbour > vertex)));
        });
    });
    edges.truncate(count);
    edges
}

/// The cuts of one graph in a [`Snapshot`], less any edges that the caller has removed.
///
/// An edge is accepted only if its 96-bit codeword, its bucket and its ends all fit, so a round
/// over n vertices accepts a false one with probability below n² · columns / 2^95.
pub struct CutView<'a> {
    snapshot: &'a Snapshot<'a>,
    copy: usize,
    /// Nodes per vertex.
    sides: u32,
    /// For each node, updates that undo the removed edges; or nothing at all.
    removed: Vec<Vec<HalfEdge>>,
}

impl CutView<'_> {
    /// Takes `copies` of an edge between nodes out of this view. The sketch is unchanged.
    ///
    /// # Panics
    /// When an end is not a node.
    pub fn remove(&mut self, edge: Edge, copies: i32) {
        self.removed.resize(self.nodes(), Vec::new());
        for (node, other) in [edge.ends(), (edge.high(), edge.low())] {
            let neighbour = self.locate(other).0;
            self.removed[node as usize].push(HalfEdge { neighbour, delta: copies.wrapping_neg() });
        }
    }

    /// The nodes that `node` lists with a positive count, some perhaps repeated or removed: all
    /// of a light vertex's neighbours, and a random few of a heavy one's.
    pub fn listed(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        let (vertex, layer) = self.locate(node);
        let far_side = self.sides - 1 - node % self.sides;
        let positive =
            self.snapshot.state(vertex).listed(layer).iter().filter(|half| half.delta > 0);
        positive.filter_map(move |half| self.node(half.neighbour, far_side))
    }

    /// The copies of the edge from `node` to `other` that `node` lists, less those removed.
    pub fn listed_copies(&self, node: u32, other: u32) -> i32 {
        let ((vertex, layer), (neighbour, _)) = (self.locate(node), self.locate(other));
        let listed = self.snapshot.state(vertex).listed(layer).copies(neighbour);
        let removed = self.removed_at(node).iter().filter(|half| half.neighbour == neighbour);
        removed.fold(listed, |copies, half| copies.wrapping_add(half.delta))
    }

    /// The vertex and the layer that hold `node`.
    fn locate(&self, node: u32) -> (Vertex, usize) {
        (self.snapshot.index().vertex(node / self.sides), self.copy + (node % self.sides) as usize)
    }

    fn node(&self, vertex: Vertex, side: u32) -> Option<u32> {
        self.snapshot.index().node(vertex).map(|node| node * self.sides + side)
    }

    fn removed_at(&self, node: u32) -> &[HalfEdge] {
        self.removed.get(node as usize).map_or(&[], Vec::as_slice)
    }

    fn sample(&self, groups: &Groups, group: usize, sum: &mut CutSum) -> Sample<Crossings> {
        let shape = self.snapshot.shape;
        sum.clear();
        for &node in checked(groups.members(group)) {
            let (vertex, layer) = self.locate(node);
            sum.add_vertex(shape, (self.snapshot.state(vertex), layer), self.removed_at(node));
        }
        sum.decode(shape.encoding(0, self.copy).0, &self.crossing(groups, group))
    }

    /// Reads a key and its count in the sum of `group`.
    fn crossing(&self, groups: &Groups, group: usize) -> impl Fn(Key, i32) -> Option<Crossing> {
        move |[first, second], count| {
            let ordered = if self.sides == 1 { first < second } else { first != second };
            let ends = (self.node(first, 0)?, self.node(second, self.sides - 1)?);
            groups.crossing(group, ends, count).filter(|_| ordered)
        }
    }
}

impl Cuts for CutView<'_> {
    fn nodes(&self) -> usize {
        self.snapshot.index().len() * self.sides as usize
    }

    fn leaving(&self, _round: usize, groups: &Groups) -> Vec<Sample<Crossings>> {
        let all = (0..groups.len()).into_par_iter();
        all.map_init(CutSum::default, |sum, group| self.sample(groups, group, sum)).collect()
    }

    fn for_each_listed_at(&self, node: u32, visit: &mut dyn FnMut(u32)) {
        self.listed(node).for_each(visit);
    }

    fn listed_copies(&self, node: u32, other: u32) -> i32 {
        self.listed_copies(node, other)
    }

    fn search(&self, groups: &Groups, group: usize) -> Sample<Crossings> {
        let (Snapshot { shape, .. }, sum) = (self.snapshot, &mut CutSum::default());
        let (sample, all) = (self.sample(groups, group, sum), self.snapshot.index());
        if sample != Sample::Failed {
            return sample;
        }
        let member = |&node: &u32| {
            let place = self.locate(node);
            Member::new(shape, place, self.snapshot.get(place.0), all.vertices())
        };
        let search = Search {
            code: shape.encoding(0, self.copy).0,
            kernel: shape.kernel,
            sum,
            members: checked(groups.members(group)).map(member).collect(),
            size: groups.members(group).len(),
            vertices: all.len(),
            crossing: self.crossing(groups, group),
        };
        search.run(Parts::ALONE)
    }
}
