//! The least cut of a certificate.

use graph_solvers::connectivity::Partition;
use graph_solvers::cuts::min_cut_below;
use graph_stream::{Edge, Vertex, VertexIndex, VertexMap, VertexSet, WeightedEdge};
use gsketch_traits::Guarantee;

use super::Certificate;

/// How many edges must go to disconnect a graph, up to a cap k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EdgeConnectivity {
    value: usize,
    cut: Option<(Vec<Edge>, Vec<Vertex>)>,
    vertices: u64,
    guarantee: Guarantee,
}

/// The first of the smallest components, if `trees` leave `vertices` in several.
pub(crate) fn smallest_piece(vertices: &VertexSet, mut trees: Partition) -> Option<Vec<Vertex>> {
    let joined = trees.joined();
    if trees.joins() + 1 >= vertices.len() {
        return None;
    }
    if let Some(alone) = vertices.iter().find(|&vertex| !joined.contains(vertex)) {
        return Some(vec![alone]);
    }
    trees.flatten();
    let mut sizes = VertexMap::<u32>::with_spread(32);
    joined.iter().for_each(|vertex| *sizes.get_mut(trees.parent(vertex)) += 1);
    let (name, _) = sizes.iter().min_by_key(|&(_, size)| size)?;
    Some(joined.iter().filter(|&vertex| trees.parent(vertex) == name).collect())
}

impl Certificate {
    /// The graph's edge connectivity capped at k, with a least cut if that is below k.
    pub fn edge_connectivity(&self) -> EdgeConnectivity {
        let (k, vertices) = (self.k(), self.vertices());
        let mut trees = Partition::default();
        trees.join_all(&Vec::from_iter(self.edges().iter().map(|&(edge, _)| edge)), |_| ());
        let (value, side) = match smallest_piece(vertices, trees) {
            _ if vertices.len() < 2 => (0, None),
            Some(piece) => (0, Some(piece)),
            None => {
                let index = VertexIndex::from_iter(vertices.iter());
                let weighted = self.capacities().filter_map(|(edge, capacity)| {
                    let capacity = capacity.min(k as u32) as i32;
                    Some(WeightedEdge::new(index.to_nodes(edge)?, capacity.into()))
                });
                let cut = min_cut_below(index.len(), &weighted.collect::<Vec<_>>(), k as f64);
                cut.map_or((k, None), |cut| {
                    let side = cut.side().iter().map(|&node| index.vertex(node));
                    (cut.weight() as usize, Some(side.collect()))
                })
            }
        };
        let cut = side.map(|side| {
            let inside = |vertex| side.binary_search(&vertex).is_ok();
            let edges = self.edges().iter().map(|&(edge, _)| edge);
            (edges.filter(|edge| inside(edge.low()) != inside(edge.high())).collect(), side)
        });
        EdgeConnectivity { value, cut, vertices: vertices.len(), guarantee: self.guarantee() }
    }
}

impl EdgeConnectivity {
    /// The size of a least cut, or k if that is less. It is zero with fewer than two vertices.
    pub fn value(&self) -> usize {
        self.value
    }

    /// The distinct edges of a least cut in ascending order, if there is one below k.
    pub fn cut(&self) -> Option<&[Edge]> {
        self.cut.as_ref().map(|(edges, _)| &edges[..])
    }

    /// The smaller side of that cut, in ascending order.
    pub fn side(&self) -> Option<&[Vertex]> {
        self.cut.as_ref().map(|(_, side)| &side[..])
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
