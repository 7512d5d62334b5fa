//! Borůvka's algorithm in sketch space.

use graph_solvers::connectivity::UnionFind;
use graph_stream::Edge;
use gsketch_traits::{Crossing, Cuts, Error, Groups};
use sketch_core::Sample;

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
        let mut closed = vec![false; cuts.nodes()];
        for round in 0.. {
            let groups = self.open_groups(&closed);
            let (mut grew, mut failed) = (false, false);
            for (group, sample) in cuts.leaving_at_any_cost(round, &groups).into_iter().enumerate()
            {
                match sample {
                    Sample::Found(crossings) => {
                        for crossing in crossings {
                            if crossing.copies() < 0 {
                                return Err(Error::NegativeEdge(crossing.edge()));
                            }
                            grew |= self.join(crossing);
                        }
                    }
                    Sample::Empty => {
                        groups.members(group).iter().for_each(|&node| closed[node as usize] = true);
                    }
                    Sample::Failed => failed = true,
                }
            }
            match (grew, failed) {
                (false, false) => break,
                (false, true) if round + 1 >= cuts.fresh_rounds() => {
                    return Err(Error::Undecodable);
                }
                _ => {}
            }
        }
        Ok(())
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

    /// The trees to ask about, ordered by least node. The largest open one is left out: all cuts
    /// together sum to zero, so its own is zero once the others are, and it is the dearest to sum.
    fn open_groups(&mut self, closed: &[bool]) -> Groups {
        let nodes = 0..self.trees.len() as u32;
        let roots: Vec<u32> = nodes.clone().map(|node| self.trees.find(node)).collect();
        let is_open = |node: &u32| !closed[*node as usize];
        let open_roots = nodes.clone().filter(is_open).map(|node| roots[node as usize]);
        let largest = open_roots.max_by_key(|&root| self.trees.size_of(root));
        let mut numbers = vec![None; roots.len()];
        let mut unused = 0..;
        Groups::new(nodes.zip(roots).map(|(node, root)| {
            let number = &mut numbers[root as usize];
            if number.is_none() && is_open(&node) && Some(root) != largest {
                *number = unused.next();
            }
            *number
        }))
    }
}
