//! Edmonds' maximum matching, with the Gallai–Edmonds barrier.
//!
//! A phase grows alternating trees from all free nodes at once. Two trees that meet are augmented
//! and sit out the rest of the phase. The forest of a phase that finds nothing is the certificate.

use graph_stream::cancel::{checked, checkpoint_at, retain};
use graph_stream::{Edge, Vertex, VertexIndex};

use super::{Mates, NONE};
use crate::bytes::array;
use crate::connectivity::root_in;
use crate::lists::{Lists, ordered_by};

/// A maximum matching, and the barrier that proves it so. Loops and repeats are ignored.
///
/// ```
/// use graph_stream::Edge;
///
/// let star = [(0, 1), (0, 2), (0, 3)].map(Edge::from);
/// let (mates, barrier) = graph_solvers::matching::maximum_matching(4, &star);
/// assert_eq!((mates.size(), barrier.value()), (1, 1));
/// assert!(barrier.contains(0) && !barrier.covers(Edge::new(2, 3)));
/// ```
///
/// # Panics
/// When an edge names a node out of range.
pub fn maximum_matching(nodes: usize, edges: &[Edge]) -> (Mates, Barrier) {
    augment_matching(Mates::new(nodes), edges)
}

/// The peak bytes of [`maximum_matching`], and of [`augment_matching`] if `edges` counts those of
/// its start too.
pub const fn maximum_matching_bytes(nodes: usize, edges: usize) -> usize {
    // The mates, the roots, the bases and the queue are nodes.
    let forest = 4 * array::<u32>(nodes) + array::<Label>(nodes) + array::<u64>(nodes);
    Lists::<u32>::bytes_for(nodes, 2 * edges)
        + forest
        + Barrier::bytes_for(nodes)
        + array::<usize>(nodes)
}

/// The edges of a [`maximum_matching`] between any ids, in ascending order.
pub fn matching_among(edges: &[Edge]) -> Vec<Edge> {
    let index = VertexIndex::of_edges(edges.iter().copied());
    let mut on_nodes = edges.to_vec();
    retain(&mut on_nodes, |edge| index.to_nodes(*edge).map(|ends| *edge = ends).is_some());
    let (mates, _) = maximum_matching(index.len(), &on_nodes);
    mates.edges().map(|edge| index.to_vertices(edge)).collect()
}

/// The peak bytes of [`matching_among`] so many `edges`, whose `vertices` may have any ids.
pub const fn matching_among_bytes(vertices: usize, edges: usize) -> usize {
    VertexIndex::bytes_for(vertices, 1 << Vertex::BITS)
        + array::<Edge>(edges)
        + maximum_matching_bytes(vertices, edges)
}

/// As [`maximum_matching`] on `edges` together with those of `start`, and the faster the larger
/// `start` is. Nodes that `start` matches stay matched.
///
/// # Panics
/// When an edge names a node that `start` does not have.
pub fn augment_matching(mut start: Mates, edges: &[Edge]) -> (Mates, Barrier) {
    let nodes = start.0.len();
    let neighbours = Lists::neighbours(nodes, edges.iter().copied().chain(start.edges()));
    match_greedily(&mut start, &neighbours);
    let mut forest = Forest::new(start.0);
    while forest.run_phase(&neighbours) {}
    let barrier = forest.barrier();
    (Mates(forest.mate), barrier)
}

/// Serves nodes with few neighbours first, which leaves little to augment.
fn match_greedily(mates: &mut Mates, neighbours: &Lists<u32>) {
    let degree = |&node: &u32| neighbours.of(node).len();
    for node in checked(ordered_by(mates.0.len(), |node| degree(&node))) {
        if mates.mate(node).is_none() {
            let others = neighbours.of(node).iter().copied();
            let free = others.filter(|&other| mates.admits(Edge::new(node, other)));
            if let Some(other) = free.min_by_key(degree) {
                mates.add(Edge::new(node, other));
            }
        }
    }
}

/// A set of nodes, the barrier, and a partition of the rest into parts.
///
/// A matching of covered edges has at most one edge per barrier node and ⌊size/2⌋ per part. The
/// parts are the odd components that the barrier leaves, and the even components all join the
/// largest part, which covers more edges at the same value.
#[derive(Clone, Debug)]
pub struct Barrier {
    /// `NONE` in the barrier.
    part: Vec<u32>,
    value: usize,
}

impl Barrier {
    /// The bytes of a barrier on so many `nodes`.
    pub const fn bytes_for(nodes: usize) -> usize {
        array::<u32>(nodes)
    }

    /// Whether `node` is in the barrier.
    pub fn contains(&self, node: u32) -> bool {
        self.part[node as usize] == NONE
    }

    /// Whether `edge` touches the barrier or lies within a part.
    #[inline]
    pub fn covers(&self, edge: Edge) -> bool {
        let (low, high) = (self.part[edge.low() as usize], self.part[edge.high() as usize]);
        (low == high) | (low == NONE) | (high == NONE)
    }

    /// The most edges that a matching of covered edges can have.
    pub fn value(&self) -> usize {
        self.value
    }
}

/// How a node was reached, which for an even node spells its alternating path to the root.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    Unreached,
    Odd,
    Root,
    /// Even, and its mate was reached from this even node.
    Below(u32),
    /// Odd until the edge between these two even nodes closed a blossom.
    Bridged(u32, u32),
}

struct Forest {
    mate: Vec<u32>,
    label: Vec<Label>,
    root: Vec<u32>,
    /// Leads towards the base of a node's outermost blossom.
    towards_base: Vec<u32>,
    /// The last search for a common ancestor that passed each base.
    visited: Vec<u64>,
    searches: u64,
    queue: Vec<u32>,
}

impl Forest {
    fn new(mate: Vec<u32>) -> Self {
        let nodes = mate.len();
        Self {
            mate,
            label: vec![Label::Unreached; nodes],
            root: vec![NONE; nodes],
            towards_base: vec![NONE; nodes],
            visited: vec![0; nodes],
            searches: 0,
            queue: Vec::with_capacity(nodes),
        }
    }

    /// Tells whether the matching grew.
    fn run_phase(&mut self, neighbours: &Lists<u32>) -> bool {
        self.queue.clear();
        for node in 0..self.mate.len() {
            let free = self.mate[node] == NONE;
            self.label[node] = if free { Label::Root } else { Label::Unreached };
            self.root[node] = node as u32;
            self.towards_base[node] = node as u32;
            self.queue.extend(free.then_some(node as u32));
        }
        let (mut next, mut grew) = (0, false);
        while let Some(&node) = self.queue.get(next) {
            checkpoint_at(next);
            next += 1;
            grew |= !self.is_spent(node) && self.scan(node, neighbours.of(node));
        }
        grew
    }

    /// Whether the tree of a reached node has been augmented.
    fn is_spent(&self, node: u32) -> bool {
        self.mate[self.root[node as usize] as usize] != NONE
    }

    /// Follows the edges of an even node, and tells whether one augmented the matching.
    fn scan(&mut self, node: u32, neighbours: &[u32]) -> bool {
        let root = self.root[node as usize];
        for &other in neighbours {
            match self.label[other as usize] {
                Label::Odd => {}
                Label::Unreached => {
                    let mate = self.mate[other as usize];
                    self.label[other as usize] = Label::Odd;
                    self.label[mate as usize] = Label::Below(node);
                    self.root[other as usize] = root;
                    self.root[mate as usize] = root;
                    self.queue.push(mate);
                }
                _ if self.root[other as usize] == root => self.shrink(node, other),
                _ if self.is_spent(other) => {}
                _ => {
                    self.augment(node, other);
                    return true;
                }
            }
        }
        false
    }

    fn base(&mut self, node: u32) -> u32 {
        root_in(&mut self.towards_base, node)
    }

    /// The base of the next blossom towards the root.
    fn base_above(&mut self, base: u32) -> u32 {
        match self.label[base as usize] {
            Label::Below(parent) => self.base(parent),
            _ => NONE,
        }
    }

    /// Shrinks the cycle that an edge between even nodes of one tree closes.
    fn shrink(&mut self, u: u32, v: u32) {
        let sides = [self.base(u), self.base(v)];
        if sides[0] == sides[1] {
            return;
        }
        // Climbing in turns keeps the cost in proportion to the cycle.
        self.searches += 1;
        let [mut top, mut waiting] = sides;
        while top == NONE || self.visited[top as usize] != self.searches {
            if top != NONE {
                self.visited[top as usize] = self.searches;
                top = self.base_above(top);
            }
            (top, waiting) = (waiting, top);
        }
        for mut base in sides {
            while base != top {
                let odd = self.mate[base as usize];
                self.label[odd as usize] = Label::Bridged(u, v);
                self.queue.push(odd);
                self.towards_base[odd as usize] = top;
                self.towards_base[base as usize] = top;
                base = self.base_above(base);
            }
        }
    }

    /// Matches `u` with `v` and flips both paths to their roots, by Gabow's rematching.
    fn augment(&mut self, u: u32, v: u32) {
        let mut pending = vec![(u, v), (v, u)];
        while let Some((node, partner)) = pending.pop() {
            let former = std::mem::replace(&mut self.mate[node as usize], partner);
            if former == NONE || self.mate[former as usize] != node {
                continue;
            }
            match self.label[node as usize] {
                Label::Below(parent) => {
                    self.mate[former as usize] = parent;
                    pending.push((parent, former));
                }
                Label::Bridged(a, b) => pending.extend([(a, b), (b, a)]),
                _ => unreachable!("only matched even nodes are rematched"),
            }
        }
    }

    /// Reads the certificate off a forest that cannot grow.
    fn barrier(&mut self) -> Barrier {
        let nodes = self.mate.len();
        let mut part = vec![NONE; nodes];
        let mut sizes = vec![0_usize; nodes];
        for (node, part) in part.iter_mut().enumerate() {
            if !matches!(self.label[node], Label::Odd | Label::Unreached) {
                *part = self.base(node as u32);
                sizes[*part as usize] += 1;
            }
        }
        let largest = (0..nodes).max_by_key(|&base| sizes[base]).unwrap_or(0);
        for node in (0..nodes).filter(|&node| self.label[node] == Label::Unreached) {
            part[node] = largest as u32;
            sizes[largest] += 1;
        }
        let in_barrier = part.iter().filter(|&&part| part == NONE).count();
        Barrier { part, value: in_barrier + sizes.iter().map(|size| size / 2).sum::<usize>() }
    }
}
