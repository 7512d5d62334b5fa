//! Borůvka's algorithm in sketch space.

use graph_solvers::connectivity::UnionFind;
use graph_stream::cancel::{checked, checkpoint};
use graph_stream::{Edge, VertexMap};
use gsketch_traits::{Crossing, Crossings, Cuts, Error, Groups};
use sketch_core::Sample;

use crate::sizes::array;

/// Trees over the nodes of some [`Cuts`], as Borůvka's rounds see them.
pub(super) trait Growing {
    /// What stands for the tree of `node` until the next join.
    fn tree_of(&mut self, node: u32) -> u32;

    /// A tree that is not asked about, as it is dear to sum. All cuts together sum to zero, so its own
    /// is zero once the others are.
    fn left_out(&mut self, is_open: &[bool]) -> Option<u32>;

    /// Joins along the edges of one round, and tells whether any joined two trees.
    fn join_all(&mut self, found: &mut dyn Iterator<Item = Crossing>) -> Result<bool, Error>;
}

/// Joins trees along the edges that leave them, until the cut of each that `is_open` sums to zero.
pub(super) fn run_rounds(
    trees: &mut impl Growing,
    cuts: &dyn Cuts,
    mut is_open: Vec<bool>,
) -> Result<(), Error> {
    for round in 0.. {
        // The groups are ordered by least node, and each tree's number is kept as one more.
        let (left_out, mut numbers, mut count) =
            (trees.left_out(&is_open), VertexMap::<u32>::default(), 0);
        let groups = Groups::new(checked((0..).zip(&is_open)).map(|(node, is_open)| {
            let tree =
                is_open.then(|| trees.tree_of(node)).filter(|&tree| Some(tree) != left_out)?;
            let number = numbers.get_mut(tree);
            if *number == 0 {
                count += 1;
                *number = count;
            }
            Some(*number - 1)
        }));
        if groups.is_empty() {
            break;
        }
        drop(numbers);
        let (samples, mut failed) = (cuts.leaving_at_any_cost(round, &groups), false);
        checkpoint();
        let mut found = checked(samples).enumerate().flat_map(|(group, sample)| match sample {
            Sample::Found(crossings) => crossings,
            Sample::Empty => {
                groups.members(group).iter().for_each(|&node| is_open[node as usize] = false);
                Crossings::new()
            }
            Sample::Failed => {
                failed = true;
                Crossings::new()
            }
        });
        let grew = trees.join_all(&mut found)?;
        drop(found);
        match (grew, failed) {
            (false, false) => break,
            (false, true) if round + 1 >= cuts.fresh_rounds() => return Err(Error::Undecodable),
            _ => {}
        }
    }
    Ok(())
}

/// A forest that grows by asking any [`Cuts`] for the edges that leave its trees.
///
/// This is figure 1 of Ahn, Guha and McGregor. It speaks of nodes throughout, errors included.
/// [`ForestSketch`](super::ForestSketch) is the usual way to run it; here it runs on the paper's
/// own construction:
///
/// ```
/// use algos_single_pass::connectivity::Boruvka;
/// use algos_single_pass::Update;
/// use graph_sketch::TextbookSketch;
/// use sketch_core::{LinearSketch, Seed};
///
/// let mut sketch = TextbookSketch::new(4, Seed::default());
/// for update in [Update::insert(0, 1), Update::insert(1, 2), Update::delete(0, 1)] {
///     sketch.update(update);
/// }
/// let mut forest = Boruvka::new(4);
/// forest.grow(&sketch)?;
/// assert_eq!(forest.edges()[0].edge().ends(), (1, 2));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Boruvka {
    trees: UnionFind,
    edges: Vec<Crossing>,
}

impl Boruvka {
    /// A forest of `nodes` lone nodes.
    pub fn new(nodes: usize) -> Self {
        Self { trees: UnionFind::new(nodes), edges: Vec::new() }
    }

    /// Adds an edge that is known to be present, unless it closes a cycle.
    pub fn join(&mut self, crossing: Crossing) -> bool {
        let joins = self.trees.union(crossing.edge().low(), crossing.edge().high());
        self.edges.extend(joins.then_some(crossing));
        joins
    }

    /// Adds edges until the cut of every tree sums to zero.
    ///
    /// # Errors
    /// [`Error::Undecodable`] when some cut is not zero and gives up no edge, and
    /// [`Error::NegativeEdge`] when one gives up an edge with a negative count.
    ///
    /// # Panics
    /// When `cuts` has another number of nodes.
    pub fn grow(&mut self, cuts: &dyn Cuts) -> Result<(), Error> {
        assert_eq!(cuts.nodes(), self.trees.len(), "the forest is over other nodes");
        run_rounds(self, cuts, vec![true; cuts.nodes()])
    }

    /// The edges, in the order in which they were added.
    pub fn edges(&self) -> &[Crossing] {
        &self.edges
    }

    /// The trees.
    pub fn trees(&self) -> &UnionFind {
        &self.trees
    }

    /// Whether `edge` would join two trees.
    pub(crate) fn separates(&mut self, edge: Edge) -> bool {
        self.trees.find(edge.low()) != self.trees.find(edge.high())
    }

    /// The peak bytes of growing a forest beside a copy of its start. In the first round every node is
    /// a group, with a place, a start and a member.
    pub(super) const fn bytes_for(nodes: usize) -> usize {
        let round =
            array::<bool>(nodes) + 3 * array::<u32>(nodes) + array::<Sample<Crossings>>(nodes);
        2 * UnionFind::bytes_for(nodes) + array::<Crossing>(nodes) + round
    }
}

impl Growing for Boruvka {
    fn tree_of(&mut self, node: u32) -> u32 {
        self.trees.find(node)
    }

    /// The largest open tree.
    fn left_out(&mut self, is_open: &[bool]) -> Option<u32> {
        let open = (0..).zip(is_open).filter(|(_, is_open)| **is_open);
        let sized = open.map(|(node, _)| {
            let root = self.trees.find(node);
            (root, self.trees.size_of(root))
        });
        sized.max_by_key(|&(_, size)| size).map(|(root, _)| root)
    }

    fn join_all(&mut self, found: &mut dyn Iterator<Item = Crossing>) -> Result<bool, Error> {
        let before = self.edges.len();
        for crossing in found {
            if crossing.copies() < 0 {
                return Err(Error::NegativeEdge(crossing.edge()));
            }
            self.join(crossing);
        }
        Ok(self.edges.len() > before)
    }
}
