//! The one question that connectivity algorithms ask of a sketch.

use graph_stream::Edge;
use sketch_core::Sample;
use smallvec::SmallVec;

/// Something that can name an edge leaving a set of nodes.
pub trait Cuts {
    /// The number of nodes, which are numbered from zero.
    fn nodes(&self) -> usize;

    /// How many rounds have randomness of their own. Later rounds reuse the last one's, so asking
    /// again about the same set is no use.
    fn fresh_rounds(&self) -> usize {
        1
    }

    /// For each group: some edges that leave it, or that its cut sums to zero, or a failure.
    fn leaving(&self, round: usize, groups: &Groups) -> Vec<Sample<Crossings>>;

    /// Visits the nodes to which `node` lists a present edge, some perhaps repeated or removed.
    fn for_each_listed_at(&self, node: u32, visit: &mut dyn FnMut(u32)) {
        let _ = (node, visit);
    }

    /// The copies of the edge from `node` to `other` that `node` lists, less those removed.
    fn listed_copies(&self, node: u32, other: u32) -> i32 {
        let _ = (node, other);
        0
    }

    /// As [`leaving`](Self::leaving) for one group, but sparing no effort. Ask only when no round can
    /// make progress. By default there is nothing more to try.
    fn search(&self, groups: &Groups, group: usize) -> Sample<Crossings> {
        let _ = (groups, group);
        Sample::Failed
    }

    /// As [`leaving`](Self::leaving), but if that gives no edge and no later round could, the groups
    /// that failed are [searched](Self::search), until one fails again.
    fn leaving_at_any_cost(&self, round: usize, groups: &Groups) -> Vec<Sample<Crossings>> {
        let mut samples = self.leaving(round, groups);
        let has_edges = samples.iter().any(|sample| matches!(sample, Sample::Found(_)));
        if !has_edges && round + 1 >= self.fresh_rounds() {
            let failed = samples.iter_mut().enumerate().filter(|(_, it)| **it == Sample::Failed);
            for (group, sample) in failed {
                *sample = self.search(groups, group);
                if *sample == Sample::Failed {
                    break;
                }
            }
        }
        samples
    }
}

/// An edge between nodes that crosses a cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Crossing {
    edge: Edge,
    copies: i32,
}

/// The few edges that one cut gave up.
pub type Crossings = SmallVec<[Crossing; 4]>;

impl Crossing {
    /// `copies` of `edge`.
    pub fn new(edge: Edge, copies: i32) -> Self {
        Self { edge, copies }
    }

    /// The edge, between nodes.
    pub fn edge(self) -> Edge {
        self.edge
    }

    /// Its net count, which an invalid stream can make negative.
    pub fn copies(self) -> i32 {
        self.copies
    }
}

/// Disjoint sets of nodes, numbered from zero.
#[derive(Clone, Debug)]
pub struct Groups {
    group_of: Vec<u32>,
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Groups {
    const NONE: u32 = u32::MAX;

    /// The groups in which each node in turn has the given place, if any.
    pub fn new(group_of: impl IntoIterator<Item = Option<u32>>) -> Self {
        let group_of: Vec<u32> =
            group_of.into_iter().map(|group| group.unwrap_or(Self::NONE)).collect();
        let placed = || (0..).zip(&group_of).filter(|&(_, &group)| group != Self::NONE);
        let count = placed().map(|(_, &group)| group as usize + 1).max().unwrap_or(0);
        let mut starts = vec![0; count + 1];
        placed().for_each(|(_, &group)| starts[group as usize + 1] += 1);
        (0..count).for_each(|group| starts[group + 1] += starts[group]);
        let mut members = vec![0; starts[count] as usize];
        let mut next = starts.clone();
        for (node, &group) in placed() {
            members[next[group as usize] as usize] = node;
            next[group as usize] += 1;
        }
        Self { group_of, starts, members }
    }

    /// The number of groups.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there are no groups.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The nodes of `group`, in ascending order.
    ///
    /// # Panics
    /// When there is no such group.
    pub fn members(&self, group: usize) -> &[u32] {
        &self.members[self.starts[group] as usize..self.starts[group + 1] as usize]
    }

    /// Reads an entry of `group`'s summed incidence vectors, which count an edge positively at its
    /// first end. The entry is genuine only if exactly one end is in the group.
    pub fn crossing(
        &self,
        group: usize,
        (first, second): (u32, u32),
        count: i32,
    ) -> Option<Crossing> {
        let inside = |node: u32| self.group_of.get(node as usize) == Some(&(group as u32));
        let copies = if inside(first) { count } else { count.wrapping_neg() };
        (inside(first) != inside(second)).then(|| Crossing::new(Edge::new(first, second), copies))
    }
}
