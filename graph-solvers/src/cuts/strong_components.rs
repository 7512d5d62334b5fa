//! The maximal induced subgraphs whose every cut reaches a threshold.

use graph_stream::WeightedEdge;
use graph_stream::cancel::{checkpoint_at, sort};

use super::adjacency::{Adjacency, NONE};
use super::contraction::Contraction;
use super::sweep::Sweep;
use crate::bytes::array;

/// Partitions the nodes into the maximal induced subgraphs of minimum cut at least `threshold`,
/// and gives each node the least node of its part. A node in no such subgraph is alone.
///
/// ```
/// use graph_stream::Edge;
///
/// let edges = [(0, 1), (1, 2), (2, 3), (1, 3)].map(|ends| Edge::from(ends).into());
/// assert_eq!(graph_solvers::cuts::strong_components(4, &edges, 2.0), [0, 1, 1, 1]);
/// ```
///
/// # Panics
/// When a weight is negative or the threshold is not positive.
pub fn strong_components(nodes: usize, edges: &[WeightedEdge], threshold: f64) -> Vec<u32> {
    strong_components_of(&Adjacency::new(nodes, edges), threshold)
}

/// The peak bytes of [`strong_components`], which it reaches where contraction stalls.
pub const fn strong_components_bytes(nodes: usize, edges: usize) -> usize {
    // The answer and the scratch space; a part's members, their pieces and their sides.
    Adjacency::bytes_for(nodes, edges)
        + 5 * array::<u32>(nodes)
        + Contraction::bytes_for(nodes, edges)
}

/// The part of [`strong_components_bytes`] and of [`min_cut_bytes`](super::min_cut_bytes) that is taken
/// only if contraction stalls before the graph has shrunk.
pub const fn stall_bytes(nodes: usize, edges: usize) -> usize {
    Contraction::stall_bytes(nodes, edges)
}

pub(super) fn strong_components_of(graph: &Adjacency, threshold: f64) -> Vec<u32> {
    assert!(threshold > 0.0, "the threshold is not positive");
    let nodes = graph.nodes();
    let mut least: Vec<u32> = (0..nodes as u32).collect();
    let mut scratch = vec![NONE; nodes];
    let mut pending: Vec<_> =
        graph.components().iter().filter(|it| it.len() > 1).map(<[_]>::to_vec).collect();
    while let Some(members) = pending.pop() {
        let piece_of = split(graph.induced(&members, &mut scratch), threshold);
        if piece_of.iter().all(|&piece| piece == piece_of[0]) {
            let name = members.iter().fold(NONE, |name, &node| name.min(node));
            members.iter().for_each(|&node| least[node as usize] = name);
            continue;
        }
        // A piece may have owed its strength to paths through the others.
        let mut sorted: Vec<(u32, u32)> = piece_of.into_iter().zip(members).collect();
        sort(&mut sorted);
        let pieces = sorted.chunk_by(|a, b| a.0 == b.0).filter(|piece| piece.len() > 1);
        pending.extend(pieces.map(|piece| piece.iter().map(|&(_, node)| node).collect()));
    }
    least
}

/// Splits along as many light cuts as one series of contractions meets, and names each node's
/// piece. There is one piece only if there is no light cut.
fn split(graph: Adjacency, threshold: f64) -> Vec<u32> {
    let mut piece_of = vec![NONE; graph.nodes()];
    let mut pieces = 0;
    let mut contraction = Contraction::new(graph);
    let mut shrinking = true;
    while contraction.graph.nodes() > 0 {
        let cut_off = if shrinking { light_nodes } else { light_sides };
        let sides = cut_off(&contraction.graph, threshold);
        for (piece, &group) in piece_of.iter_mut().zip(&contraction.group_of) {
            if group != NONE && sides[group as usize] != NONE {
                *piece = pieces + sides[group as usize];
            }
        }
        if !shrinking {
            break;
        }
        let gone: Vec<bool> = sides.iter().map(|&side| side != NONE).collect();
        pieces += gone.iter().filter(|&&gone| gone).count() as u32;
        shrinking = contraction.phase(threshold, &gone);
    }
    piece_of
}

/// Numbers the nodes that go when those of degree below `threshold` are stripped, over and over.
fn light_nodes(graph: &Adjacency, threshold: f64) -> Vec<u32> {
    let nodes = 0..graph.nodes() as u32;
    let mut degrees: Vec<f64> = nodes.clone().map(|node| graph.degree(node)).collect();
    let mut light: Vec<u32> = nodes.filter(|&node| degrees[node as usize] < threshold).collect();
    let mut side_of = vec![NONE; graph.nodes()];
    let mut stripped = 0;
    while let Some(node) = light.pop() {
        checkpoint_at(stripped as usize);
        side_of[node as usize] = stripped;
        stripped += 1;
        for (head, weight) in graph.neighbours(node) {
            let degree = &mut degrees[head as usize];
            if *degree >= threshold && *degree - weight < threshold {
                light.push(head);
            }
            *degree -= weight;
        }
    }
    side_of
}

/// Numbers disjoint sides of light cuts. The nodes in none of them are [`NONE`].
fn light_sides(graph: &Adjacency, threshold: f64) -> Vec<u32> {
    let mut side_of = vec![NONE; graph.nodes()];
    let mut sweep = Sweep::new(graph);
    for source in sweep.sources() {
        if sweep.in_sink(source) {
            continue;
        }
        for node in sweep.cut_below(source, threshold).into_iter().flat_map(|(_, side)| side) {
            side_of[node as usize] = source;
            sweep.join_sink(node);
        }
        sweep.join_sink(source);
    }
    side_of
}
