//! List colouring: greedy, with augmenting paths for the nodes that greedy strands.

use graph_stream::Edge;
use graph_stream::cancel::checkpoint_at;

use super::{NONE, by_degree};
use crate::bytes::array;
use crate::lists::Lists;

/// A colour for each node from its own list, such that no edge joins two of one colour. `lists`
/// holds the nodes' lists one after another, each ascending and `list_len` long.
///
/// A node takes its least free colour. If it has none, it takes one that a single neighbour
/// holds, which moves on in the same way. On a clique this is bipartite matching, and finds a
/// colouring whenever there is one. In general the problem is NP-hard, and `None` proves nothing.
///
/// ```
/// use graph_solvers::colouring::list_colouring;
///
/// let triangle = [(0, 1).into(), (0, 2).into(), (1, 2).into()];
/// assert_eq!(list_colouring(3, &triangle, 2, &[5, 7, 5, 6, 5, 6]), Some(vec![7, 6, 5]));
/// assert_eq!(list_colouring(3, &triangle, 2, &[5, 6, 5, 6, 5, 6]), None);
/// ```
///
/// # Panics
/// When an edge names a node out of range, `lists` has another length, or a colour is `u32::MAX`.
pub fn list_colouring(
    nodes: usize,
    edges: &[Edge],
    list_len: usize,
    lists: &[u32],
) -> Option<Vec<u32>> {
    assert_eq!(lists.len(), nodes * list_len, "each node needs one list");
    assert!(!lists.contains(&NONE), "the greatest colour is reserved");
    let (neighbours, order) = by_degree(nodes, edges);
    let mut search = Search {
        neighbours,
        list_len,
        lists,
        colours: vec![NONE; nodes],
        reached_from: vec![NONE; nodes],
        queue: Vec::with_capacity(nodes),
        holders: Vec::new(),
    };
    order.into_iter().all(|node| search.colour(node)).then_some(search.colours)
}

/// The peak bytes of [`list_colouring`].
pub const fn list_colouring_bytes(nodes: usize, edges: usize, list_len: usize) -> usize {
    // The order, the colours, and where each node was reached from.
    Lists::<u32>::bytes_for(nodes, 2 * edges)
        + 3 * array::<u32>(nodes)
        + array::<Reached>(nodes)
        + array::<Holders>(list_len)
}

/// A node, with the place in the queue of the node that wants its colour.
type Reached = (u32, Option<u32>);

/// Which of a node's neighbours have one colour of its list.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holders {
    Nobody,
    One(u32),
    Several,
}

struct Search<'a> {
    neighbours: Lists<u32>,
    list_len: usize,
    lists: &'a [u32],
    colours: Vec<u32>,
    /// The root of the last search that reached each node.
    reached_from: Vec<u32>,
    queue: Vec<Reached>,
    holders: Vec<Holders>,
}

impl Search<'_> {
    /// Colours `root` along a shortest augmenting path, if one is found.
    fn colour(&mut self, root: u32) -> bool {
        self.queue.clear();
        self.queue.push((root, None));
        let mut place = 0;
        while let Some(&(node, _)) = self.queue.get(place) {
            checkpoint_at(node as usize);
            let list = &self.lists[node as usize * self.list_len..][..self.list_len];
            self.find_holders(place, list);
            if let Some(free) = self.holders.iter().position(|&held| held == Holders::Nobody) {
                path(&self.queue, place).fold(list[free], |colour, node| {
                    std::mem::replace(&mut self.colours[node as usize], colour)
                });
                return true;
            }
            for &held in &self.holders {
                if let Holders::One(holder) = held
                    && std::mem::replace(&mut self.reached_from[holder as usize], root) != root
                {
                    self.queue.push((holder, Some(place as u32)));
                }
            }
            place += 1;
        }
        false
    }

    /// Sets the holders of each colour in `list`, for the node at `place` in the queue.
    fn find_holders(&mut self, place: usize, list: &[u32]) {
        self.holders.clear();
        self.holders.resize(list.len(), Holders::Nobody);
        let slot_of = |node: u32| list.binary_search(&self.colours[node as usize]).ok();
        for &neighbour in self.neighbours.of(self.queue[place].0) {
            if let Some(slot) = slot_of(neighbour) {
                self.holders[slot] = match self.holders[slot] {
                    Holders::Nobody => Holders::One(neighbour),
                    _ => Holders::Several,
                };
            }
        }
        // If a colour changed hands twice on one path, its two new holders might be adjacent.
        for slot in path(&self.queue, place).filter_map(slot_of) {
            self.holders[slot] = Holders::Several;
        }
    }
}

/// The nodes from the one at `place` back to the root.
fn path(queue: &[Reached], place: usize) -> impl Iterator<Item = u32> + '_ {
    std::iter::successors(Some(place), |&place| Some(queue[place].1? as usize))
        .map(|place| queue[place].0)
}
