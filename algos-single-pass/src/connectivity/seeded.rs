//! The spanning forest that a seed and a graph determine, however the graph was summarised.

use graph_solvers::connectivity::Partition;
use graph_stream::cancel::checkpoint;
use graph_stream::hint::try_reserve_huge;
use graph_stream::{Edge, Update, Vertex, VertexIndex, VertexMarks, VertexSet};
use gsketch_traits::{Crossing, CutSnapshot, Cuts, Error, Guarantee};
use sketch_core::Footprint;

use super::boruvka::{Growing, run_rounds};
use super::components::sort;
use super::peel::in_vertices;
use super::{Components, Forest};
use crate::blocks::Opening;

/// Edges that are joined together, so that their cache misses overlap.
const BATCH: usize = 4096;

/// The forest of [`ForestSketch::forest`](super::ForestSketch::forest), while it grows.
///
/// It starts from an [`Opening`]. Borůvka's rounds then decode the cut of every tree but the one
/// that was largest at first. A cut's sum holds only edges between trees, so a sketch of just those
/// gives the same forest as one of the whole graph:
///
/// ```
/// use algos_single_pass::connectivity::{ForestSketch, SeededForest};
/// use algos_single_pass::{Block, Config, Guarantee, Update, VertexSet, prelude::*};
/// use algos_single_pass::Opening;
///
/// let mut updates: Vec<Update> = (0..500).map(|v| Update::insert(v, (v * v + 1) % 500)).collect();
/// let mut whole = ForestSketch::default();
/// whole.absorb(Block::new(&updates));
///
/// let mut opening = Opening::new(Config::new());
/// opening.offer(&Vec::from_iter(updates.iter().map(|update| update.edge())));
/// let start = SeededForest::from(opening);
/// start.retain_crossing(&mut updates);
/// let mut rest = ForestSketch::default();
/// rest.absorb(Block::new(&updates));
/// let forest = rest.forest_from(start, VertexSet::new(), Guarantee::Exact)?;
/// assert_eq!(forest.edges(), whole.forest()?.edges());
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SeededForest {
    /// Flat until it grows.
    trees: Partition,
    edges: Vec<Edge>,
    /// A vertex of the tree that is never summed.
    largest: Option<Vertex>,
}

impl From<Opening> for SeededForest {
    fn from(opening: Opening) -> Self {
        Self::open(|offer| opening.drain(|vertex, far| offer(Edge::new(vertex, far))))
    }
}

/// From the edges of an [`Opening`], in its order.
impl FromIterator<Edge> for SeededForest {
    fn from_iter<I: IntoIterator<Item = Edge>>(offers: I) -> Self {
        Self::open(|offer| offers.into_iter().for_each(offer))
    }
}

impl SeededForest {
    pub(super) fn open(offer_all: impl FnOnce(&mut dyn FnMut(Edge))) -> Self {
        let (mut trees, mut edges, mut batch) = (Partition::default(), Vec::new(), Vec::new());
        offer_all(&mut |edge| {
            batch.push(edge);
            if batch.len() == BATCH {
                checkpoint();
                // If this fails, pushing asks again for less.
                _ = try_reserve_huge(&mut edges, BATCH);
                trees.join_all(&batch, |edge| edges.push(edge));
                batch.clear();
            }
        });
        trees.join_all(&batch, |edge| edges.push(edge));
        // Flattening takes one thread, and nearly all the edges are there to be sorted by the others.
        rayon::join(|| trees.flatten(), || sort(&mut edges, 2 * rayon::current_num_threads()));
        let largest = trees.largest().map(|(name, _)| name);
        Self { trees, edges, largest }
    }

    /// Keeps the updates whose edges lie between two trees.
    pub fn retain_crossing(&self, updates: &mut Vec<Update>) {
        self.trees.retain_crossing(updates, Update::ends);
    }

    /// Adds edges until every cut sums to zero, given the `cuts` of the vertices of `index`.
    ///
    /// # Errors
    /// [`Error::Undecodable`] when some cut is not zero and gives up no edge, and
    /// [`Error::NegativeEdge`] when one gives up an edge with a negative count.
    pub fn grow(&mut self, index: &VertexIndex, cuts: &dyn Cuts) -> Result<(), Error> {
        let joined = &mut |edge| self.edges.push(edge);
        let mut trees = Trees { trees: &mut self.trees, largest: self.largest, index, joined };
        let grown = run_rounds(&mut trees, cuts, vec![true; index.len()]);
        self.trees.flatten();
        grown
    }

    /// The edges so far.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The whole forest, given a sketch of at least the edges between the trees.
    pub(super) fn complete(
        self,
        snapshot: &impl CutSnapshot,
        mut vertices: VertexSet,
        so_far: Guarantee,
    ) -> Result<Forest, Error> {
        let Self { mut trees, mut edges, largest } = self;
        let (mut crossing, mut batch) = (Vec::new(), Vec::new());
        snapshot.for_each_listed(|listed| {
            checkpoint();
            batch.extend_from_slice(listed);
            trees.retain_crossing(&mut batch, Edge::ends);
            crossing.append(&mut batch);
        });
        let ends = crossing.iter().flat_map(|edge| [edge.low(), edge.high()]);
        let (opened, guarantee) = (edges.len(), snapshot.guarantee());
        let joined = &mut |edge| edges.push(edge);
        let grown = grow_from_sketch(
            &mut trees,
            largest,
            snapshot,
            ends.chain(snapshot.sketched()),
            joined,
        );
        if guarantee == Guarantee::Exact {
            // Every edge is listed, so the lists confirm and complete the forest, leaving nothing to luck.
            crossing.sort_unstable_by_key(|edge| edge.key());
            let decoded = edges.split_off(opened);
            edges.extend(decoded.iter().filter(|edge| crossing.binary_search(edge).is_ok()));
            if edges.len() < opened + decoded.len() {
                trees = Partition::default();
                trees.join_all(&edges, |_| ());
            }
            trees.join_all(&crossing, |edge| edges.push(edge));
        } else {
            grown?;
        }
        vertices.unite(&snapshot.vertices());
        Ok(Forest::spanning(Components::new(vertices, trees, guarantee.max(so_far)), edges))
    }
}

impl Footprint for SeededForest {
    fn sketch_bytes(&self) -> usize {
        self.trees.bytes() + size_of_val(&self.edges[..])
    }
}

/// Grows the flat `trees` that have one of the `unsettled` vertices. No edge leaves the others.
pub(super) fn grow_from_sketch(
    trees: &mut Partition,
    largest: Option<Vertex>,
    snapshot: &impl CutSnapshot,
    unsettled: impl Iterator<Item = Vertex>,
    joined: &mut dyn FnMut(Edge),
) -> Result<(), Error> {
    let mut names = VertexMarks::default();
    let names_of_unsettled = unsettled.map(|vertex| trees.parent(vertex));
    names_of_unsettled.filter(|&name| Some(name) != largest).for_each(|name| names.insert(name));
    if names.is_empty() {
        return Ok(());
    }
    let index = snapshot.index();
    let is_open = index.vertices().iter().map(|&it| names.contains(trees.parent(it))).collect();
    run_rounds(&mut Trees { trees, largest, index, joined }, &snapshot.cuts(0, &[]), is_open)
}

/// Trees of vertices, of which `index` numbers those that the cuts know.
struct Trees<'a> {
    trees: &'a mut Partition,
    largest: Option<Vertex>,
    index: &'a VertexIndex,
    joined: &'a mut dyn FnMut(Edge),
}

impl Growing for Trees<'_> {
    fn tree_of(&mut self, node: u32) -> u32 {
        self.trees.find(self.index.vertex(node))
    }

    fn left_out(&mut self, _: &[bool]) -> Option<u32> {
        self.largest.map(|vertex| self.trees.find(vertex))
    }

    /// Joins in ascending order, so that it does not matter which nodes there are.
    fn join_all(&mut self, found: &mut dyn Iterator<Item = Crossing>) -> Result<bool, Error> {
        let mut found = Vec::from_iter(found);
        found.sort_unstable();
        if let Some(negative) = found.iter().find(|crossing| crossing.copies() < 0) {
            return Err(in_vertices(Error::NegativeEdge(negative.edge()), self.index));
        }
        let edges = Vec::from_iter(found.iter().map(|it| self.index.to_vertices(it.edge())));
        let before = self.trees.joins();
        self.trees.join_all(&edges, &mut *self.joined);
        Ok(self.trees.joins() > before)
    }
}
