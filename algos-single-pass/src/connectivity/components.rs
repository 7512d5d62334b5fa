//! Components and spanning forests, as answers.

use std::sync::{Mutex, OnceLock};

use graph_solvers::connectivity::Partition;
use graph_stream::{Edge, Vertex, VertexSet};
use gsketch_traits::Guarantee;

/// The connected components of a graph. Each is named after its least vertex.
#[derive(Debug)]
pub struct Components {
    vertices: VertexSet,
    count: u64,
    largest: u64,
    guarantee: Guarantee,
    /// Flattened when a name is first needed, which the counts can do without. A declared range can
    /// hold billions of vertices, and they take no room here.
    unflattened: Mutex<Partition>,
    flat: OnceLock<Partition>,
}

impl Clone for Components {
    fn clone(&self) -> Self {
        let (vertices, flat) = (self.vertices.clone(), self.trees().clone().into());
        Self { vertices, unflattened: Mutex::default(), flat, ..*self }
    }
}

impl PartialEq for Components {
    fn eq(&self, other: &Self) -> bool {
        (&self.vertices, self.trees(), self.guarantee)
            == (&other.vertices, other.trees(), other.guarantee)
    }
}

impl Eq for Components {}

impl Components {
    /// The components that are the sets of two or more in `trees`, with the rest of `vertices` alone.
    pub fn new(mut vertices: VertexSet, trees: Partition, guarantee: Guarantee) -> Self {
        vertices.unite(&(&trees.joined()).into());
        Self {
            count: vertices.len() - trees.joins(),
            largest: trees.largest().map_or(vertices.len().min(1), |(_, size)| size),
            vertices,
            guarantee,
            unflattened: trees.into(),
            flat: OnceLock::new(),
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
        let trees = self.trees();
        self.vertices.iter().map(|vertex| (vertex, trees.parent(vertex)))
    }

    /// Each size that some component has, ascending, with the number of such components.
    pub fn sizes(&self) -> Vec<(u64, u64)> {
        let (trees, mut others) = (self.trees(), graph_stream::VertexMap::<u32>::with_spread(32));
        // Declared vertices may be billions, so only those that have company are visited.
        for vertex in VertexSet::from(&trees.joined()).iter() {
            *others.get_mut(trees.parent(vertex)) += u32::from(trees.parent(vertex) != vertex);
        }
        let mut counts = std::collections::BTreeMap::new();
        for (_, others) in others.iter().filter(|&(_, others)| others > 0) {
            *counts.entry(1 + u64::from(others)).or_insert(0) += 1;
        }
        let lone = self.count - counts.values().sum::<u64>();
        (lone > 0).then_some((1, lone)).into_iter().chain(counts).collect()
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    fn name(&self, vertex: Vertex) -> Vertex {
        self.trees().parent(vertex)
    }

    fn trees(&self) -> &Partition {
        self.flat.get_or_init(|| {
            let mut trees =
                std::mem::take(&mut *self.unflattened.lock().expect("it is locked once"));
            trees.flatten();
            trees
        })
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
    /// closes a cycle is dropped. This makes an answer of what [`Boruvka`](super::Boruvka) found.
    pub fn new(vertices: VertexSet, edges: Vec<Edge>, guarantee: Guarantee) -> Self {
        let (mut trees, mut kept) = (Partition::default(), Vec::with_capacity(edges.len()));
        trees.join_all(&edges, |edge| kept.push(edge));
        Self::spanning(Components::new(vertices, trees, guarantee), kept)
    }

    /// The forest of `edges`, which span `components` and have no cycle.
    pub(super) fn spanning(components: Components, mut edges: Vec<Edge>) -> Self {
        let sorted = edges
            .windows(2)
            .position(|pair| pair[0] > pair[1])
            .map_or(edges.len(), |last| last + 1);
        let mut rest = edges.split_off(sorted);
        sort(&mut rest, rayon::current_num_threads());
        merge(&mut edges, &rest);
        Self { edges, components }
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

/// Sorts on some `threads`, each with the standard library's sort, which is far quicker than rayon's.
pub(super) fn sort(edges: &mut [Edge], threads: usize) {
    if threads < 2 || edges.len() < 1 << 16 {
        return edges.sort_unstable_by_key(|edge| edge.key());
    }
    let (lower, _, upper) = edges.select_nth_unstable_by_key(edges.len() / 2, |edge| edge.key());
    rayon::join(|| sort(lower, threads.div_ceil(2)), || sort(upper, threads.div_ceil(2)));
}

/// Merges sorted `more` into sorted `edges`, from the back.
fn merge(edges: &mut Vec<Edge>, more: &[Edge]) {
    let mut unmoved = edges.len();
    edges.extend_from_slice(more);
    for (before, &edge) in more.iter().enumerate().rev() {
        let greater = edges[..unmoved].iter().rev().take_while(|&&other| other > edge).count();
        edges.copy_within(unmoved - greater..unmoved, unmoved - greater + before + 1);
        unmoved -= greater;
        edges[unmoved + before] = edge;
    }
}
