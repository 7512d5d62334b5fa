//! The densest subgraph, by Goldberg's reduction to minimum cut.

use graph_stream::cancel::{checked, retain};
use graph_stream::{Edge, VertexIndex};

use super::degrees;
use crate::bytes::array;
use crate::cuts::FlowNetwork;

/// A set of nodes and the number of edges between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DenseSet {
    nodes: Vec<u32>,
    edges: usize,
}

impl DenseSet {
    /// The nodes, ascending.
    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    /// The number of edges with both ends in the set.
    pub fn edges(&self) -> usize {
        self.edges
    }

    /// Edges per node; zero for the empty set.
    pub fn density(&self) -> f64 {
        self.edges as f64 / self.nodes.len().max(1) as f64
    }

    /// Keeps the nodes whose places are marked, and the edges between those places, renumbered.
    fn retain(&mut self, edges: &mut Vec<Edge>, kept: &[bool]) {
        let places: VertexIndex = (0..).zip(kept).filter(|at| *at.1).map(|at| at.0).collect();
        retain(edges, |edge| places.to_nodes(*edge).map(|inside| *edge = inside).is_some());
        self.nodes = places.vertices().iter().map(|&place| self.nodes[place as usize]).collect();
        self.edges = edges.len();
    }
}

/// A set of nodes than which none has over 1 + `tolerance` times as many edges per node. It is
/// empty when there are no edges.
///
/// With no tolerance it is the largest of the densest sets, which can take time quadratic in the
/// length of the graph's paths. Even a tolerance of a thousandth avoids that.
///
/// ```
/// let kite = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4)].map(Into::into);
/// let densest = graph_solvers::counting::densest_subgraph(5, &kite, 0.0);
/// assert_eq!((densest.nodes(), densest.density()), (&[0, 1, 2, 3][..], 1.5));
/// ```
pub fn densest_subgraph(nodes: usize, edges: &[Edge], tolerance: f64) -> DenseSet {
    let nodes = if edges.is_empty() { Vec::new() } else { (0..=(nodes - 1) as u32).collect() };
    let mut set = DenseSet { nodes, edges: edges.len() };
    let mut edges = edges.to_vec();
    // Each step leaves a denser set that still holds every densest one.
    while let Some(kept) = without_light_nodes(set.nodes.len(), &edges)
        .or_else(|| denser_part(set.nodes.len(), &edges, tolerance))
    {
        set.retain(&mut edges, &kept);
    }
    set
}

/// The peak bytes of [`densest_subgraph`]. It takes fewer if it can first drop nodes of low degree.
pub const fn densest_subgraph_bytes(nodes: usize, edges: usize) -> usize {
    array::<u32>(nodes) + array::<Edge>(edges) + FlowNetwork::bytes_for(nodes + 2, nodes + edges)
}

/// The nodes whose degree reaches the density, if that drops enough to be worth a step.
fn without_light_nodes(nodes: usize, edges: &[Edge]) -> Option<Vec<bool>> {
    let heavy = |degree: u32| u64::from(degree) * nodes as u64 >= edges.len() as u64;
    let kept: Vec<bool> = degrees(nodes, edges).into_iter().map(heavy).collect();
    (kept.iter().filter(|&&kept| !kept).count() > nodes / 64).then_some(kept)
}

/// The least set with the greatest surplus of edges over the density sought, if any has a surplus.
fn denser_part(nodes: usize, edges: &[Edge], tolerance: f64) -> Option<Vec<bool>> {
    // The density sought is `goal / scale`. Twice a set's scaled surplus is the sum over it of
    // `scale · degree − 2 · goal`, less `scale` for each edge that leaves it.
    let scale = nodes as u64;
    let goal = edges.len() as u64 + (edges.len() as f64 * tolerance.clamp(0.0, 1e6)) as u64;
    let (source, sink) = (nodes as u32, nodes as u32 + 1);
    let mut network = FlowNetwork::with_capacity(nodes + 2, nodes + edges.len());
    for (node, degree) in (0..).zip(degrees(nodes, edges)) {
        let supply = scale * u64::from(degree);
        let (tail, head) = if supply > 2 * goal { (source, node) } else { (node, sink) };
        network.add_arc(tail, head, supply.abs_diff(2 * goal));
    }
    checked(edges).for_each(|edge| network.add_edge(edge.low(), edge.high(), scale));
    let flow = network.max_flow(source, sink, None);
    let (_source, part) = flow.source_side()?.split_last()?;
    let mut kept = vec![false; nodes];
    part.iter().for_each(|&node| kept[node as usize] = true);
    (!part.is_empty()).then_some(kept)
}
