//! Breadth-first spanning forests.

use graph_stream::Edge;
use graph_stream::cancel::checkpoint_at;

use crate::bytes::array;
use crate::lists::Lists;

/// A breadth-first forest in which each tree hangs from its least node.
pub(super) struct SearchForest {
    /// A root is its own parent.
    pub(super) parent: Vec<u32>,
    pub(super) depth: Vec<u32>,
    /// For each edge given, whether it is in the forest.
    pub(super) uses: Vec<bool>,
}

impl SearchForest {
    pub(super) fn new(nodes: usize, edges: &[Edge]) -> Self {
        let arcs = (0u32..)
            .zip(edges)
            .flat_map(|(place, edge)| [(edge.low(), place), (edge.high(), place)]);
        let incident = Lists::new(nodes, arcs);
        let mut forest = Self {
            parent: (0..nodes as u32).collect(),
            depth: vec![0; nodes],
            uses: vec![false; edges.len()],
        };
        let mut seen = vec![false; nodes];
        let mut queue = std::collections::VecDeque::with_capacity(nodes);
        for root in 0..nodes {
            queue.extend((!std::mem::replace(&mut seen[root], true)).then_some(root as u32));
            while let Some(node) = queue.pop_front().map(|node| node as usize) {
                checkpoint_at(node);
                for place in incident.of(node as u32).iter().map(|&place| place as usize) {
                    let other = (edges[place].low() ^ edges[place].high()) as usize ^ node;
                    if !std::mem::replace(&mut seen[other], true) {
                        forest.parent[other] = node as u32;
                        forest.depth[other] = forest.depth[node] + 1;
                        forest.uses[place] = true;
                        queue.push_back(other as u32);
                    }
                }
            }
        }
        forest
    }

    pub(super) const fn bytes_for(nodes: usize, edges: usize) -> usize {
        // The parents, the depths and the queue; the nodes seen and the edges used.
        Lists::<u32>::bytes_for(nodes, 2 * edges)
            + 3 * array::<u32>(nodes)
            + array::<bool>(nodes + edges)
    }
}
