//! Components and spanning forests, as answers.

use graph_sketch::Guarantee;
use graph_solvers::connectivity::UnionFind;
use graph_stream::{Edge, Vertex, VertexIndex, VertexSet};

/// The connected components of a graph. Each is named after its least vertex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Components {
    vertices: VertexSet,
    /// The vertices that may have edges. A declared range can hold billions that do not.
    index: VertexIndex,
    names: Vec<Vertex>,
    count: u64,
    largest: u64,
    guarantee: Guarantee,
}

impl Components {
    /// The components in which the nodes of `index` are joined as in `trees`, and the rest of
    /// `vertices` are alone.
    pub(crate) fn new(
        vertices: VertexSet,
        index: VertexIndex,
        trees: &UnionFind,
        guarantee: Guarantee,
    ) -> Self {
        let nodes = 0..index.len() as u32;
        let mut least = vec![None; index.len()];
        let name = |node| *least[trees.root(node) as usize].get_or_insert(index.vertex(node));
        let names = nodes.clone().map(name).collect();
        let largest = nodes.map(|node| trees.size_of(node) as u64).max();
        Self {
            count: vertices.len() - (index.len() - trees.count()) as u64,
            largest: largest.unwrap_or(vertices.len().min(1)),
            vertices,
            index,
            names,
            guarantee,
        }
    }

    /// The number of components, isolated vertices included.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The number of vertices in the largest component.
    pub fn largest(&self) -> u64 {
        self.largest
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    /// Every vertex of the graph.
    pub fn vertices(&self) -> &VertexSet {
        &self.vertices
    }

    /// The least vertex in the component of `vertex`, if the graph has that vertex.
    pub fn component_of(&self, vertex: Vertex) -> Option<Vertex> {
        self.vertices.contains(vertex).then(|| self.name(vertex))
    }

    /// Whether `u` and `v` are the same vertex or joined by a path.
    pub fn connected(&self, u: Vertex, v: Vertex) -> bool {
        self.name(u) == self.name(v)
    }

    /// Each vertex with the least vertex of its component, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        self.vertices.iter().map(|vertex| (vertex, self.name(vertex)))
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    fn name(&self, vertex: Vertex) -> Vertex {
        self.index.node(vertex).map_or(vertex, |node| self.names[node as usize])
    }
}

/// A spanning forest: present edges that connect each component without a cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Forest {
    edges: Vec<Edge>,
    components: Components,
}

impl Forest {
    /// The forest that `edges` form among `vertices`, to which their ends are added. An edge that
    /// closes a cycle is dropped.
    #[doc(hidden)]
    pub fn new(mut vertices: VertexSet, mut edges: Vec<Edge>, guarantee: Guarantee) -> Self {
        let index = VertexIndex::of_edges(edges.iter().copied());
        vertices.unite(&index.vertices().iter().copied().collect());
        let mut trees = UnionFind::new(index.len());
        edges.retain(|&edge| {
            index.to_nodes(edge).is_some_and(|edge| trees.union(edge.low(), edge.high()))
        });
        edges.sort_unstable();
        Self { edges, components: Components::new(vertices, index, &trees, guarantee) }
    }

    /// The edges, in ascending order.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The components that the forest spans.
    pub fn components(&self) -> &Components {
        &self.components
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.components.vertex_count()
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.components.guarantee
    }
}
