//! Lists of edges and of nodes, and adjacency lists in one allocation.

use graph_stream::Edge;
use graph_stream::cancel::{checked, checkpoint_at, sort};

use crate::bytes::array;

/// A list of items for each node.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Groups `entries` by their node, keeping their order.
    pub(crate) fn new(nodes: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; nodes + 2];
        checked(entries.clone()).for_each(|(node, _)| starts[node as usize + 2] += 1);
        for node in 2..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut items = vec![T::default(); starts[nodes + 1]];
        checked(entries).for_each(|(node, item)| {
            let next = &mut starts[node as usize + 1];
            items[*next] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    /// Cuts `items` into lists at `starts`, which run from zero to their number.
    pub(crate) fn from_runs(starts: Vec<usize>, items: Vec<T>) -> Self {
        Self { starts, items }
    }

    pub(crate) const fn bytes_for(nodes: usize, items: usize) -> usize {
        array::<usize>(nodes + 2) + array::<T>(items)
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        self.starts.windows(2).map(|run| &self.items[run[0]..run[1]])
    }

    #[inline]
    pub(crate) fn of(&self, node: u32) -> &[T] {
        &self.items[self.starts[node as usize]..self.starts[node as usize + 1]]
    }
}

impl Lists<u32> {
    /// The neighbours of each node, in the order of `edges`.
    pub(crate) fn neighbours(nodes: usize, edges: impl Iterator<Item = Edge> + Clone) -> Self {
        Self::new(nodes, edges.flat_map(|edge| [edge.ends(), (edge.high(), edge.low())]))
    }
}

/// The distinct `edges` that are no loops, in ascending order.
pub(crate) fn simple(edges: &[Edge]) -> Vec<Edge> {
    let mut simple = edges.to_vec();
    simple.retain(|edge| !edge.is_loop());
    sort(&mut simple);
    simple.dedup();
    simple
}

/// All `nodes` in ascending order of their `key`, and then of their numbers.
pub(crate) fn ordered_by<K: Ord>(nodes: usize, key: impl Fn(u32) -> K) -> Vec<u32> {
    let mut order: Vec<u32> = (0..nodes as u32).collect();
    order.sort_by_key(|&node| {
        checkpoint_at(node as usize);
        key(node)
    });
    order
}
