//! The random order of the vertices, and pivoting through it as edges come to light.

use graph_stream::cancel::{checked, sort};
use graph_stream::{Edge, Vertex, VertexIndex};
use rayon::prelude::*;
use sketch_core::{FastHash, Seed};

use crate::passes::{Sample, Size};

/// The random order in which vertices are offered as pivots.
///
/// ```
/// use algos_adaptive::colouring::{PivotOrder, maximal_independent_set};
/// use algos_adaptive::{Config, MemoryStream, Update};
///
/// let config = Config::new().with_seed(7);
/// let set = maximal_independent_set(&mut MemoryStream::from_iter([Update::insert(1, 2)]), config)?;
/// let order = PivotOrder::new(config.seed());
/// assert_eq!(set.contains(1), order.rank(1) < order.rank(2));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PivotOrder(FastHash);

impl PivotOrder {
    /// The order that a run with this seed follows.
    pub fn new(seed: Seed) -> Self {
        Self(FastHash::new(seed.derive("pivot order", 0)))
    }

    /// The lower the rank, the earlier the vertex. No two have the same.
    #[inline]
    pub fn rank(self, vertex: Vertex) -> u64 {
        self.0.hash(vertex.into())
    }
}

/// What is known of a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// No pivot has taken it. It is a pivot itself once all earlier vertices are settled.
    Free,
    /// The pivot at this place took it.
    TakenBy(u32),
    /// Some pivot of this [`tier`] took it.
    TakenIn(u8),
}

/// Tiers are runs of places that double in length. However many pivots a vertex is next to, few
/// of them are in the first tier that has any.
#[inline]
pub(super) fn tier(place: u32) -> u8 {
    (u64::from(place) + 1).ilog2() as u8
}

/// The touched vertices, numbered by their *place* in the order, with their fates.
pub(super) struct Pivoting {
    index: VertexIndex,
    place_of_node: Vec<u32>,
    vertex_at: Vec<Vertex>,
    pub(super) fates: Vec<Fate>,
}

impl Pivoting {
    /// These arrays, the answer's two, and a sample's edges between places.
    pub(super) fn bytes_for(size: Size) -> usize {
        let per_vertex = size_of::<u32>() + size_of::<Fate>() + 3 * size_of::<Vertex>();
        size.index_bytes() + per_vertex * size.vertices + size_of::<Edge>() * size.edges
    }

    pub(super) fn new(index: VertexIndex, order: PivotOrder) -> Self {
        let mut vertex_at = index.vertices().to_vec();
        vertex_at.par_sort_unstable_by_key(|&vertex| order.rank(vertex));
        let mut place_of_node = vec![0; index.len()];
        for (place, node) in (0..).zip(vertex_at.iter().filter_map(|&vertex| index.node(vertex))) {
            place_of_node[node as usize] = place;
        }
        Self { fates: vec![Fate::Free; index.len()], index, place_of_node, vertex_at }
    }

    /// The places of the ends of `edge`, the earlier first.
    #[inline]
    pub(super) fn places(&self, edge: Edge) -> Option<(u32, u32)> {
        let place = |vertex| Some(self.place_of_node[self.index.node(vertex)? as usize]);
        Some(Edge::new(place(edge.low())?, place(edge.high())?).ends())
    }

    #[inline]
    pub(super) fn fate(&self, place: u32) -> Fate {
        self.fates[place as usize]
    }

    #[inline]
    pub(super) fn both_free(&self, (earlier, later): (u32, u32)) -> bool {
        self.fate(earlier) == Fate::Free && self.fate(later) == Fate::Free
    }

    /// The free places from `first` on.
    pub(super) fn free_from(&self, first: usize) -> Vec<u32> {
        let free = (0..).zip(&self.fates).skip(first).filter(|&(_, &fate)| fate == Fate::Free);
        free.map(|(place, _)| place).collect()
    }

    /// Lets each free vertex take its later neighbours in `sample` that no known pivot has. For
    /// each vertex that takes or is taken, `sample` must hold its edges to earlier free vertices
    /// that could have taken it.
    pub(super) fn pivot_on(&mut self, sample: Sample) {
        let mut edges = Vec::with_capacity(sample.len());
        sample.for_each(|entry| edges.extend(self.places(entry.edge()).map(Edge::from)));
        drop(sample);
        // In this order, a vertex has met all its earlier neighbours before it meets a later one.
        sort(&mut edges);
        for (earlier, later) in checked(edges).map(Edge::ends) {
            if self.fate(earlier) == Fate::Free && !matches!(self.fate(later), Fate::TakenBy(_)) {
                self.fates[later as usize] = Fate::TakenBy(earlier);
            }
        }
    }

    /// The vertices that are not free in ascending order, each with its pivot if that is known.
    pub(super) fn taken(&self) -> impl Iterator<Item = (Vertex, Option<Vertex>)> + '_ {
        let vertices = self.index.vertices().iter().zip(&self.place_of_node);
        vertices.filter_map(|(&vertex, &place)| match self.fate(place) {
            Fate::Free => None,
            Fate::TakenBy(pivot) => Some((vertex, Some(self.vertex_at[pivot as usize]))),
            Fate::TakenIn(_) => Some((vertex, None)),
        })
    }
}
