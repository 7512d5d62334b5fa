//! Disjoint sets of vertices with any ids, in four bytes a vertex.

use graph_stream::{Edge, Vertex, VertexMap, VertexMarks};

/// How many edges ahead the ends are fetched. Their parents are fetched halfway there.
const AHEAD: usize = 16;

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
/// assert_eq!(sets.flatten().largest(), Some((5, 3)));
/// ```
#[derive(Clone, Debug)]
pub struct Partition {
    /// How far each vertex's parent is below it, so that a root is the default.
    gaps: VertexMap<u32>,
    joins: u64,
}

/// What [`Partition::flatten`] finds out about the sets of two or more vertices.
#[derive(Clone, Debug)]
pub struct Census {
    joined: VertexMarks,
    largest: Option<(Vertex, u64)>,
}

impl Census {
    /// The vertices that are not alone.
    pub fn joined(&self) -> &VertexMarks {
        &self.joined
    }

    /// The name and the size of the largest set, or of the first such, unless all are alone.
    pub fn largest(&self) -> Option<(Vertex, u64)> {
        self.largest
    }
}

impl Default for Partition {
    fn default() -> Self {
        // Shuffled ids then move to an array while the table that held them is still small.
        Self { gaps: VertexMap::with_spread(32), joins: 0 }
    }
}

/// Partitions are equal when every vertex has the same parent, as in flat ones of the same sets.
impl PartialEq for Partition {
    fn eq(&self, other: &Self) -> bool {
        self.gaps.iter().eq(other.gaps.iter())
    }
}

impl Partition {
    /// The next vertex on the way to the least of its set, and right after
    /// [`flatten`](Self::flatten) that vertex itself.
    #[inline(always)]
    pub fn parent(&self, vertex: Vertex) -> Vertex {
        vertex - self.gaps.get(vertex)
    }

    /// Starts fetching the parent of `vertex` into the cache.
    #[inline]
    pub fn prefetch(&self, vertex: Vertex) {
        self.gaps.prefetch(vertex);
    }

    /// Joins the sets of the ends of `edge`, and tells whether they were two.
    #[inline]
    pub fn join(&mut self, edge: Edge) -> bool {
        let (low, high) = Edge::new(self.find(edge.low()), self.find(edge.high())).ends();
        if low != high {
            *self.gaps.get_mut(high) = high - low;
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

    /// Keeps the `items` whose edges lie between two sets. The partition must be
    /// [flat](Self::flatten).
    pub fn retain_crossing<T: Copy>(&self, items: &mut Vec<T>, edge_of: impl Fn(T) -> Edge) {
        let mut kept = 0;
        for nth in 0..items.len() {
            if let Some(&later) = items.get(nth + AHEAD) {
                self.prefetch(edge_of(later).low());
                self.prefetch(edge_of(later).high());
            }
            let (low, high) = edge_of(items[nth]).ends();
            items[kept] = items[nth];
            kept += usize::from(self.parent(low) != self.parent(high));
        }
        items.truncate(kept);
    }

    /// How many times two sets have become one.
    pub fn joins(&self) -> u64 {
        self.joins
    }

    /// Makes the least vertex of each set the parent of all the others, and measures the sets.
    pub fn flatten(&mut self) -> Census {
        let mut joined = VertexMarks::default();
        self.gaps.iter().for_each(|(vertex, _)| joined.insert(vertex));
        // Parents come first, so each is flat by the time of its children. A root has no gap, and
        // counts its children in that place for now.
        let mut roots = VertexMarks::default();
        let mut adopt_all = |gaps: &mut VertexMap<u32>, batch: &mut Vec<Vertex>| {
            batch.iter().for_each(|&child| gaps.prefetch(child));
            for parent in batch.iter().map(|&child| child - gaps.get(child)) {
                gaps.prefetch(parent);
                joined.prefetch(parent);
            }
            for &child in &*batch {
                let parent = child - gaps.get(child);
                let root = parent - gaps.get(parent) * u32::from(joined.contains(parent));
                *gaps.get_mut(child) = child - root;
                gaps.prefetch(root);
            }
            for child in batch.drain(..) {
                let root = child - gaps.get(child);
                *gaps.get_mut(root) += 1;
                roots.insert(root);
            }
        };
        let mut batch = Vec::new();
        joined.iter().for_each(|child| {
            batch.push(child);
            if batch.len() == 4 * AHEAD {
                adopt_all(&mut self.gaps, &mut batch);
            }
        });
        adopt_all(&mut self.gaps, &mut batch);
        let mut largest = None;
        roots.iter().for_each(|root| {
            let size = u64::from(std::mem::take(self.gaps.get_mut(root))) + 1;
            if largest.is_none_or(|(_, most)| size > most) {
                largest = Some((root, size));
            }
            joined.insert(root);
        });
        Census { joined, largest }
    }

    /// About how many bytes the partition takes.
    pub fn bytes(&self) -> usize {
        self.gaps.bytes()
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
            *self.gaps.get_mut(vertex) = vertex - grandparent;
            vertex = grandparent;
        }
    }
}
