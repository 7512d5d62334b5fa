//! Graphs of known shape on the vertices from zero up.

use std::ops::Range;

use graph_stream::{Edge, Update, Vertex};
use sketch_core::{Random, Seed};

/// A path through `n` vertices.
pub fn path(n: u32) -> Vec<Edge> {
    (1..n).map(|v| Edge::new(v - 1, v)).collect()
}

/// A cycle through `n` ≥ 3 vertices.
pub fn cycle(n: u32) -> Vec<Edge> {
    (0..n).map(|v| Edge::new(v, (v + 1) % n)).collect()
}

/// Vertex zero joined to `n` − 1 others.
pub fn star(n: u32) -> Vec<Edge> {
    (1..n).map(|v| Edge::new(0, v)).collect()
}

/// Each of `leaves` vertices joined to the same `hubs` others, and so behind a cut of that size.
pub fn hubs_and_leaves(hubs: u32, leaves: u32) -> Vec<Edge> {
    (hubs..hubs + leaves).flat_map(|leaf| (0..hubs).map(move |hub| Edge::new(hub, leaf))).collect()
}

/// Every edge among `vertices`.
pub fn clique(vertices: Range<Vertex>) -> Vec<Edge> {
    let first = vertices.start;
    vertices.flat_map(|v| (first..v).map(move |u| Edge::new(u, v))).collect()
}

/// A row of `count` cliques of `size` vertices, each joined to the next by `links` disjoint edges.
pub fn joined_cliques(count: u32, size: u32, links: u32) -> Vec<Edge> {
    let inside = (0..count).flat_map(|at| clique(at * size..(at + 1) * size));
    let link = move |at: u32, nth: u32| Edge::new((at - 1) * size + nth, at * size + nth);
    inside.chain((1..count).flat_map(|at| (0..links).map(move |nth| link(at, nth)))).collect()
}

/// Two cliques of `size` vertices joined by a path of `length` edges.
pub fn barbell(size: u32, length: u32) -> Vec<Edge> {
    let far = size + length - 1;
    let bar = (size..=far).map(|v| Edge::new(v - 1, v));
    [clique(0..size), clique(far..far + size), bar.collect()].concat()
}

/// A planar grid.
pub fn grid(rows: u32, columns: u32) -> Vec<Edge> {
    let across = (0..rows * columns).filter(|v| v % columns > 0).map(|v| Edge::new(v - 1, v));
    across.chain((columns..rows * columns).map(|v| Edge::new(v - columns, v))).collect()
}

/// A random tree, each vertex hanging from an earlier one.
pub fn tree(n: u32, seed: Seed) -> Vec<Edge> {
    let mut rng = seed.derive("tree", 0).rng();
    (1..n).map(|v| Edge::new(rng.below(v.into()) as u32, v)).collect()
}

/// Each edge among `n` vertices with probability `density`.
pub fn random(n: u32, density: f64, seed: Seed) -> Vec<Edge> {
    let mut rng = seed.derive("random graph", 0).rng();
    clique(0..n).into_iter().filter(|_| rng.unit() < density).collect()
}

/// One more than the greatest end of `edges`.
pub fn nodes_of(edges: &[Edge]) -> usize {
    edges.iter().map(|edge| edge.high() as usize + 1).max().unwrap_or(0)
}

/// An insertion of each of `edges`, in their order.
pub fn insertions(edges: &[Edge]) -> Vec<Update> {
    edges.iter().map(|edge| Update::insert(edge.low(), edge.high())).collect()
}
