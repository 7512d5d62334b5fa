//! Proper colourings of the nodes, from all colours or from a list for each node.
//!
//! The edges must be distinct, and none a self-loop.

mod from_lists;
mod greedy;

use std::cmp::Reverse;

pub use from_lists::{list_colouring, list_colouring_bytes};
use graph_stream::Edge;
pub use greedy::{greedy_colouring, greedy_colouring_bytes};

use crate::lists::{Lists, ordered_by};

/// Stands for no colour or no node.
const NONE: u32 = u32::MAX;

/// The neighbours of each node, and the nodes in descending order of degree.
fn by_degree(nodes: usize, edges: &[Edge]) -> (Lists<u32>, Vec<u32>) {
    let neighbours = Lists::neighbours(nodes, edges.iter().copied());
    let order = ordered_by(nodes, |node| Reverse(neighbours.of(node).len()));
    (neighbours, order)
}
