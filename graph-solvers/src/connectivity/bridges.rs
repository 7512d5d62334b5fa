//! Edges that lie on no cycle.

use graph_stream::Edge;
use graph_stream::cancel::{checked, sort};

use super::root_in;
use super::search_forest::SearchForest;

/// The edges whose removal splits a component, in ascending order. One that is given twice is not
/// among them.
///
/// ```
/// let edges = [(0, 1), (1, 2), (0, 2), (2, 3)].map(Into::into);
/// assert_eq!(graph_solvers::connectivity::bridges(4, &edges), [(2, 3).into()]);
/// ```
pub fn bridges(nodes: usize, edges: &[Edge]) -> Vec<Edge> {
    let SearchForest { parent, depth, uses } = SearchForest::new(nodes, edges);
    // Each other edge closes a cycle, whose tree edges are contracted towards the root.
    let mut above: Vec<u32> = (0..nodes as u32).collect();
    for (edge, _) in checked(edges).zip(uses).filter(|&(_, used)| !used) {
        let (mut u, mut v) = (root_in(&mut above, edge.low()), root_in(&mut above, edge.high()));
        while u != v {
            if depth[u as usize] < depth[v as usize] {
                (u, v) = (v, u);
            }
            above[u as usize] = parent[u as usize];
            u = root_in(&mut above, u);
        }
    }
    let uncontracted = (0..nodes).filter(|&node| depth[node] > 0 && above[node] == node as u32);
    let mut bridges: Vec<_> = uncontracted.map(|v| Edge::new(v as u32, parent[v])).collect();
    sort(&mut bridges);
    bridges
}

/// The peak bytes of [`bridges`].
pub const fn bridges_bytes(nodes: usize, edges: usize) -> usize {
    SearchForest::bytes_for(nodes, edges)
}
