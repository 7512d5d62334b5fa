//! Minimum vertex cover, by reducing and branching.

use graph_stream::cancel::{checked, checkpoint_at, retain};
use graph_stream::{Edge, Vertex, VertexIndex};

use super::Search;
use crate::bytes::{array, grown, max, min};
use crate::connectivity::UnionFind;
use crate::lists::{Lists, simple};
use crate::matching::{BipartiteMatching, matching_among, matching_among_bytes};

/// The search gives up this many branches deep, which keeps it well within a thread's stack.
const MOST_DEPTH: usize = 1000;

/// The fewest vertices that touch every edge, if `at_most` suffice. Ids may be any, and loops are
/// ignored.
///
/// The problem is NP-hard, and the search gives up once it has looked at about `effort` edges. Its
/// reductions take it much further on a graph than [`minimum_hitting_set`] goes.
///
/// ```
/// use graph_solvers::covering::{Search, minimum_vertex_cover};
///
/// let path = [(0, 1), (1, 2), (2, 3), (3, 4)].map(Into::into);
/// assert_eq!(minimum_vertex_cover(&path, 2, u64::MAX), Search::Found(vec![1, 3]));
/// assert_eq!(minimum_vertex_cover(&path, 1, u64::MAX), Search::TooLarge);
/// ```
///
/// [`minimum_hitting_set`]: super::minimum_hitting_set
pub fn minimum_vertex_cover(edges: &[Edge], at_most: usize, effort: u64) -> Search {
    match (Branching { effort }).solve(simple(edges), Vec::new(), at_most, 0) {
        Ok(Some(mut cover)) => {
            cover.sort_unstable();
            Search::Found(cover)
        }
        Ok(None) => Search::TooLarge,
        Err(GaveUp) => Search::GaveUp { at_least: matching_among(edges).len() },
    }
}

/// The peak bytes of [`minimum_vertex_cover`] while it is at most `depth` branches deep. Each branch
/// chooses a vertex, so `at_most` is always deep enough.
pub const fn minimum_vertex_cover_bytes(vertices: usize, edges: usize, depth: usize) -> usize {
    let graph = VertexIndex::bytes_for(vertices, 1 << Vertex::BITS)
        + Lists::<u32>::bytes_for(vertices, 2 * edges);
    // Splitting it into components takes more than any reduction, and each branch keeps them.
    let splitting = UnionFind::bytes_for(vertices) + array::<Vec<Edge>>(vertices);
    let components = (min(depth, MOST_DEPTH) + 1) * grown::<Edge>(edges);
    max(
        array::<Edge>(edges) + graph + splitting + components,
        matching_among_bytes(vertices, edges),
    )
}

struct GaveUp;

struct Branching {
    /// What is left of it.
    effort: u64,
}

impl Branching {
    /// A least cover of the sorted `edges` that includes `chosen` and has at most `limit` nodes.
    fn solve(
        &mut self,
        mut edges: Vec<Edge>,
        mut chosen: Vec<u32>,
        limit: usize,
        depth: usize,
    ) -> Result<Option<Vec<u32>>, GaveUp> {
        let graph = loop {
            let Some(room) = limit.checked_sub(chosen.len()) else { return Ok(None) };
            chosen.sort_unstable();
            let is_chosen = |node| chosen.binary_search(&node).is_ok();
            retain(&mut edges, |edge| !is_chosen(edge.low()) && !is_chosen(edge.high()));
            let left = self.effort.checked_sub(edges.len() as u64 + 16);
            self.effort = left.filter(|_| depth <= MOST_DEPTH).ok_or(GaveUp)?;
            let graph = Graph::new(&edges);
            let mut forced = graph.forced_by_degree(room);
            if forced.is_empty() {
                forced = graph.forced_by_relaxation();
            }
            if forced.is_empty() {
                break graph;
            }
            chosen.extend(forced.into_iter().map(|node| graph.index.vertex(node)));
        };

        // The relaxation forced nothing, so a cover needs half the nodes of each component.
        let components = graph.components(&edges);
        let mut needed: usize = components.iter().map(|(nodes, _)| nodes.div_ceil(2)).sum();
        if chosen.len() + needed > limit {
            return Ok(None);
        }
        let busiest: Vec<_> = components.iter().map(|(_, edges)| graph.busiest(edges)).collect();
        drop((graph, edges));
        for ((nodes, edges), (hub, neighbours)) in components.into_iter().zip(busiest) {
            needed -= nodes.div_ceil(2);
            let room = limit - chosen.len() - needed;
            let with_hub = self.solve(edges.clone(), vec![hub], room, depth + 1)?;
            let room = with_hub.as_ref().map_or(room, |cover| cover.len() - 1);
            let Some(cover) = self.solve(edges, neighbours, room, depth + 1)?.or(with_hub) else {
                return Ok(None);
            };
            chosen.extend(cover);
        }
        Ok(Some(chosen))
    }
}

/// What is left to cover, renumbered, with sorted lists of neighbours.
struct Graph {
    index: VertexIndex,
    neighbours: Lists<u32>,
}

impl Graph {
    fn new(edges: &[Edge]) -> Self {
        let index = VertexIndex::of_edges(edges.iter().copied());
        let neighbours =
            Lists::neighbours(index.len(), edges.iter().filter_map(|&it| index.to_nodes(it)));
        Self { index, neighbours }
    }

    fn of(&self, node: u32) -> &[u32] {
        self.neighbours.of(node)
    }

    fn nodes(&self) -> std::ops::Range<u32> {
        0..self.index.len() as u32
    }

    /// Nodes with more neighbours than a cover has `room` for or, failing those, the neighbours of
    /// leaves and of nodes that lie in one triangle and nothing else.
    fn forced_by_degree(&self, room: usize) -> Vec<u32> {
        let mut forced: Vec<u32> =
            self.nodes().filter(|&node| self.of(node).len() > room).collect();
        if !forced.is_empty() {
            return forced;
        }
        let mut degrees: Vec<usize> = self.neighbours.iter().map(<[_]>::len).collect();
        let mut taken = vec![false; degrees.len()];
        let mut pending: Vec<u32> = self.nodes().collect();
        while let Some(node) = pending.pop() {
            checkpoint_at(node as usize);
            if taken[node as usize] || !(1..=2).contains(&degrees[node as usize]) {
                continue;
            }
            let left = self.of(node).iter().copied().filter(|&other| !taken[other as usize]);
            let left: Vec<u32> = left.collect();
            if matches!(left[..], [a, b] if self.of(a).binary_search(&b).is_err()) {
                continue;
            }
            for other in left {
                taken[other as usize] = true;
                forced.push(other);
                self.of(other).iter().for_each(|&next| degrees[next as usize] -= 1);
                pending.extend(self.of(other));
            }
        }
        forced
    }

    /// The nodes that the linear relaxation takes whole, as some least cover does too (Nemhauser
    /// and Trotter). The relaxation is a cover of the bipartite double.
    fn forced_by_relaxation(&self) -> Vec<u32> {
        let double = BipartiteMatching::of(&self.neighbours, self.index.len());
        self.nodes().filter(|&n| double.cover_has_left(n) && double.cover_has_right(n)).collect()
    }

    /// The number of nodes and the edges of each component, smallest first.
    fn components(&self, edges: &[Edge]) -> Vec<(usize, Vec<Edge>)> {
        let node = |vertex| self.index.node(vertex).expect("an end of an edge");
        let mut sets = UnionFind::new(self.index.len());
        checked(edges).for_each(|edge| _ = sets.union(node(edge.low()), node(edge.high())));
        let mut by_root = vec![Vec::new(); sets.len()];
        checked(edges).for_each(|&edge| by_root[sets.find(node(edge.low())) as usize].push(edge));
        let rooted = self.nodes().zip(by_root).filter(|(_, edges)| !edges.is_empty());
        let mut components: Vec<_> = rooted.map(|(root, all)| (sets.size_of(root), all)).collect();
        components.sort_by_key(|&(nodes, _)| nodes);
        components
    }

    /// The end of `edges` with the most neighbours, and those neighbours, as the edges name them.
    fn busiest(&self, edges: &[Edge]) -> (u32, Vec<u32>) {
        let ends = checked(edges).flat_map(|edge| [edge.low(), edge.high()]);
        let nodes = ends.filter_map(|end| self.index.node(end));
        let hub = nodes.max_by_key(|&node| self.of(node).len()).expect("a component has an edge");
        (self.index.vertex(hub), self.of(hub).iter().map(|&node| self.index.vertex(node)).collect())
    }
}
