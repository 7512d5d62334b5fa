//! Two-colouring.

use graph_stream::Edge;
use graph_stream::cancel::checked;

use super::search_forest::SearchForest;

/// The proof that a graph is bipartite, or that it is not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sides {
    /// The side of each node. The least node of each component is on side `false`.
    Two(Vec<bool>),
    /// An odd number of distinct nodes, each joined to the next and the last to the first.
    OddCycle(Vec<u32>),
}

/// Two sides that every edge runs between, or an odd cycle. Self-loops are ignored.
///
/// ```
/// use graph_solvers::connectivity::{Sides, sides};
///
/// let path = [(0, 1).into(), (1, 2).into()];
/// assert_eq!(sides(3, &path), Sides::Two(vec![false, true, false]));
/// ```
pub fn sides(nodes: usize, edges: &[Edge]) -> Sides {
    let SearchForest { parent, depth, .. } = SearchForest::new(nodes, edges);
    // The ends of an edge are at most one level apart.
    let is_level = |(u, v): &(u32, u32)| u != v && depth[*u as usize] == depth[*v as usize];
    let level_edges = checked(edges).map(|edge| edge.ends()).filter(is_level);
    let Some((mut u, mut v)) = level_edges.min_by_key(|&(u, _)| depth[u as usize]) else {
        return Sides::Two(depth.iter().map(|depth| depth % 2 == 1).collect());
    };
    let (mut up, mut down) = (Vec::new(), Vec::new());
    while u != v {
        up.push(u);
        down.push(v);
        (u, v) = (parent[u as usize], parent[v as usize]);
    }
    Sides::OddCycle(up.into_iter().chain([u]).chain(down.into_iter().rev()).collect())
}

/// The peak bytes of [`sides`].
pub const fn sides_bytes(nodes: usize, edges: usize) -> usize {
    SearchForest::bytes_for(nodes, edges)
}
