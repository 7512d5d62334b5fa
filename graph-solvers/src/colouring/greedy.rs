//! Welsh and Powell's greedy colouring.

use graph_stream::Edge;
use graph_stream::cancel::checked;

use super::{NONE, by_degree};
use crate::bytes::array;
use crate::lists::Lists;

/// A colour for each node, at most its degree, such that no edge joins two of one colour.
///
/// Nodes take the least free colour in descending order of degree, so each component uses the
/// colours from zero up with no gap.
///
/// ```
/// let path = [(0, 1).into(), (1, 2).into()];
/// assert_eq!(graph_solvers::colouring::greedy_colouring(3, &path), [1, 0, 1]);
/// ```
///
/// # Panics
/// When an edge names a node out of range.
pub fn greedy_colouring(nodes: usize, edges: &[Edge]) -> Vec<u32> {
    let (neighbours, order) = by_degree(nodes, edges);
    let mut colours = vec![NONE; nodes];
    let mut last_denied_to = vec![NONE; nodes];
    for node in checked(order) {
        for &neighbour in neighbours.of(node) {
            if let Some(denied) = last_denied_to.get_mut(colours[neighbour as usize] as usize) {
                *denied = node;
            }
        }
        colours[node as usize] =
            last_denied_to.iter().take_while(|&&denied| denied == node).count() as u32;
    }
    colours
}

/// The peak bytes of [`greedy_colouring`].
pub const fn greedy_colouring_bytes(nodes: usize, edges: usize) -> usize {
    // The order, the colours, and whom each was last denied to.
    Lists::<u32>::bytes_for(nodes, 2 * edges) + 3 * array::<u32>(nodes)
}
