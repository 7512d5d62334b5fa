//! Disjoint sets of vertices with any ids, in four bytes a vertex.

use std::cmp::Reverse;
use std::hint::select_unpredictable;

use graph_stream::hint::retain_fetched;
use graph_stream::{Edge, Vertex, VertexMap, VertexMarks};

/// How many edges ahead the ends are fetched. Their parents are fetched halfway there.
const AHEAD: usize = 48;

/// A partition up to this size stays in the cache unasked.
const CACHED_BYTES: usize = 1 << 20;

/// Shuffled ids then move to an array while the table that held them is still small.
const SPREAD: u32 = 32;

/// Vertices that are flattened together.
const BATCH: usize = 256;

/// A partition of all vertices, each alone at first, that can only get coarser. A set is named
/// after its least vertex.
///
/// Unlike a [`UnionFind`](super::UnionFind), it needs no numbering of the vertices.
///
/// ```
/// use graph_solvers::connectivity::Partition;
/// use graph_stream::Edge;
///
/// let mut sets = Partition::default();
/// sets.join_all(&[Edge::new(9, 4_000_000_000), Edge::new(9, 5), Edge::new(1, 2)], |_| ());
/// assert_eq!(sets.find(4_000_000_000), 5);
/// assert_eq!(sets.largest(), Some((5, 3)));
/// ```
#[derive(Clone, Debug)]
pub struct Partition {
    /// Zero for a vertex that is alone. For a child, how far its parent is below it. For a root,
    /// its id plus the others in its set, which is more than a child's could be.
    links: VertexMap<u32>,
    joins: u64,
    /// The others in the largest set, and its name.
    largest: (u32, Reverse<Vertex>),
}

impl Default for Partition {
    fn default() -> Self {
        Self { links: VertexMap::with_spread(SPREAD), joins: 0, largest: Default::default() }
    }
}

/// Partitions are equal when every vertex has the same parent, as in flat ones of the same sets.
impl PartialEq for Partition {
    fn eq(&self, other: &Self) -> bool {
        self.links.iter().eq(other.links.iter())
    }
}

impl Partition {
    /// The next vertex on the way to the least of its set, and right after
    /// [`flatten`](Self::flatten) that vertex itself.
    #[inline(always)]
    pub fn parent(&self, vertex: Vertex) -> Vertex {
        let (parent, is_root) = vertex.overflowing_sub(self.links.get(vertex));
        select_unpredictable(is_root, vertex, parent)
    }

    /// Starts fetching the parent of `vertex` into the cache.
    #[inline(always)]
    pub fn prefetch(&self, vertex: Vertex) {
        self.links.prefetch(vertex);
    }

    /// Joins the sets of the ends of `edge`, and tells whether they were two.
    #[inline(always)]
    pub fn join(&mut self, edge: Edge) -> bool {
        let (low, high) = Edge::new(self.find(edge.low()), self.find(edge.high())).ends();
        if low != high {
            let theirs =
                std::mem::replace(self.links.get_mut(high), high - low).saturating_sub(high);
            let ours = self.links.get_mut(low);
            *ours = (*ours).max(low) + theirs + 1;
            self.largest = self.largest.max((*ours - low, Reverse(low)));
            self.joins += 1;
        }
        low != high
    }

    /// Joins along each of `edges` in turn, with their cache misses overlapped. `joined` gets
    /// those that joined two sets.
    pub fn join_all(&mut self, edges: &[Edge], mut joined: impl FnMut(Edge)) {
        for (nth, &edge) in edges.iter().enumerate() {
            if let Some(far) = edges.get(nth + AHEAD) {
                let near = edges[nth + AHEAD / 2];
                self.prefetch(far.low());
                self.prefetch(far.high());
                self.prefetch(self.parent(near.low()));
                self.prefetch(self.parent(near.high()));
            }
            if self.join(edge) {
                joined(edge);
            }
        }
    }

    /// Keeps the `items` whose ends lie in two sets. The partition must be [flat](Self::flatten).
    pub fn retain_crossing<T: Copy>(
        &self,
        items: &mut Vec<T>,
        ends_of: impl Fn(T) -> (Vertex, Vertex),
    ) {
        let crosses = |_, item| self.parent(ends_of(item).0) != self.parent(ends_of(item).1);
        if self.bytes() <= CACHED_BYTES {
            return retain_fetched(items, |_| (), crosses);
        }
        let fetch =
            |item| <[_; 2]>::from(ends_of(item)).into_iter().for_each(|end| self.prefetch(end));
        retain_fetched(items, fetch, crosses);
    }

    /// How many times two sets have become one.
    pub fn joins(&self) -> u64 {
        self.joins
    }

    /// The name and the size of the largest set, or of the first such, unless all are alone.
    pub fn largest(&self) -> Option<(Vertex, u64)> {
        let (others, Reverse(name)) = self.largest;
        (others > 0).then_some((name, u64::from(others) + 1))
    }

    /// The vertices that are not alone.
    pub fn joined(&self) -> VertexMarks {
        VertexMarks::of_values(&self.links)
    }

    /// Makes the least vertex of each set the parent of all the others.
    pub fn flatten(&mut self) {
        let mut batch = Vec::with_capacity(BATCH);
        self.links.candidates().for_each(|vertex| {
            batch.push(vertex);
            if batch.len() == BATCH {
                self.adopt(&mut batch);
            }
        });
        self.adopt(&mut batch);
    }

    /// Empties `vertices`, which ascend and below which all is flat, hanging each from its root.
    fn adopt(&mut self, vertices: &mut Vec<Vertex>) {
        let fetch = |vertex| self.prefetch(self.parent(vertex));
        retain_fetched(vertices, fetch, |_, vertex| self.parent(vertex) != vertex);
        for vertex in vertices.drain(..) {
            *self.links.get_mut(vertex) = vertex - self.parent(self.parent(vertex));
        }
    }

    /// About how many bytes the partition takes.
    pub fn bytes(&self) -> usize {
        self.links.bytes()
    }

    /// The peak bytes of joining so many `vertices`, whose ids are spread evenly over `span` ids.
    pub const fn bytes_for(vertices: usize, span: u64) -> usize {
        VertexMap::<u32>::bytes_with_spread(SPREAD, vertices, span)
    }

    /// The least vertex in the set of `vertex`. The path to it is halved on the way.
    #[inline(always)]
    pub fn find(&mut self, mut vertex: Vertex) -> Vertex {
        loop {
            let parent = self.parent(vertex);
            let grandparent = self.parent(parent);
            if parent == grandparent {
                return parent;
            }
            *self.links.get_mut(vertex) = vertex - grandparent;
            vertex = grandparent;
        }
    }
}
