//! Maximum flow by Dinic's algorithm.

use graph_stream::cancel::{checked, checkpoint, checkpoint_at, sort};

use crate::bytes::{array, grown};
use crate::lists::Lists;

const UNREACHED: u32 = u32::MAX;

/// An arc of a [`FlowNetwork`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArcId(u32);

/// A network with integer capacities, on which any number of flows can be computed. Each starts
/// afresh, at a cost that depends only on the part of the network that it explores.
///
/// ```
/// let mut network = graph_solvers::cuts::FlowNetwork::new(3);
/// network.add_arc(0, 1, 5);
/// network.add_edge(1, 2, 3);
/// let flow = network.max_flow(0, 2, None);
/// assert_eq!((flow.value(), flow.source_side()), (3, Some(&[0, 1][..])));
/// assert_eq!(network.max_flow(0, 2, Some(2)).value(), 2);
/// ```
#[derive(Clone, Debug)]
pub struct FlowNetwork {
    /// The arcs out of each node, listed by the first flow after any was added.
    leaving: Option<Lists<u32>>,
    /// Arcs `2i` and `2i + 1` are each other's reverse.
    arcs: Vec<Arc>,
    /// One of each pair of arcs that the last flow changed.
    used: Vec<u32>,
    level: Vec<u32>,
    /// How many of each node's arcs this phase has found useless.
    spent: Vec<u32>,
    reached: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Arc {
    head: u32,
    /// Whether the last flow changed it.
    is_used: bool,
    capacity: u64,
    left: u64,
}

/// The outcome of [`FlowNetwork::max_flow`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flow {
    value: u64,
    source_side: Option<Vec<u32>>,
}

impl Flow {
    /// The maximum flow, or the limit if that is less.
    pub fn value(&self) -> u64 {
        self.value
    }

    /// The smallest source side of a minimum cut, ascending, unless the flow reached its limit.
    pub fn source_side(&self) -> Option<&[u32]> {
        self.source_side.as_deref()
    }
}

impl FlowNetwork {
    /// `nodes` nodes and no arcs.
    pub fn new(nodes: usize) -> Self {
        Self::with_capacity(nodes, 0)
    }

    /// With room to add so many arcs or edges, each of which is a pair of arcs.
    pub(crate) fn with_capacity(nodes: usize, pairs: usize) -> Self {
        Self {
            leaving: None,
            arcs: Vec::with_capacity(2 * pairs),
            used: Vec::with_capacity(pairs),
            level: vec![UNREACHED; nodes],
            spent: vec![0; nodes],
            reached: Vec::with_capacity(nodes),
        }
    }

    /// The peak bytes of a network made [`with_capacity`](Self::with_capacity), during a flow.
    pub(crate) const fn bytes_for(nodes: usize, pairs: usize) -> usize {
        let arcs = Lists::<u32>::bytes_for(nodes, 2 * pairs) + array::<Arc>(2 * pairs);
        arcs + array::<u32>(pairs) + 3 * array::<u32>(nodes) + grown::<u32>(nodes)
    }

    /// Lets `capacity` flow from `tail` to `head`. `u64::MAX` serves as no bound.
    pub fn add_arc(&mut self, tail: u32, head: u32, capacity: u64) -> ArcId {
        self.add_pair([(head, capacity), (tail, 0)])
    }

    /// Lets `capacity` flow either way between `u` and `v`.
    pub fn add_edge(&mut self, u: u32, v: u32, capacity: u64) {
        self.add_pair([(v, capacity), (u, capacity)]);
    }

    /// Changes a capacity for the flows to come.
    pub fn set_capacity(&mut self, arc: ArcId, capacity: u64) {
        let arc = &mut self.arcs[arc.0 as usize];
        (arc.capacity, arc.left) = (capacity, capacity);
    }

    /// Sends as much as possible from `source` to `sink`, stopping early at `limit`.
    ///
    /// # Panics
    /// When `source` is `sink`.
    pub fn max_flow(&mut self, source: u32, sink: u32, limit: Option<u64>) -> Flow {
        assert_ne!(source, sink, "the source is the sink");
        for arc in checked(self.used.drain(..)).flat_map(|arc| [arc, arc ^ 1]) {
            let arc = &mut self.arcs[arc as usize];
            (arc.left, arc.is_used) = (arc.capacity, false);
        }
        let leaving = self.leaving.take().unwrap_or_else(|| {
            let by_tail = |arc: u32| (self.arcs[arc as usize ^ 1].head, arc);
            Lists::new(self.level.len(), (0..self.arcs.len() as u32).map(by_tail))
        });
        let limit = limit.unwrap_or(u64::MAX);
        let mut value = 0;
        while value < limit && self.assign_levels(&leaving, source, sink) {
            value += self.blocking_flow(&leaving, source, sink, limit - value);
        }
        self.leaving = Some(leaving);
        let mut source_side = (value < limit).then(|| self.reached.clone());
        source_side.iter_mut().for_each(|side| sort(side));
        Flow { value, source_side }
    }

    fn add_pair(&mut self, pair: [(u32, u64); 2]) -> ArcId {
        let first = u32::try_from(self.arcs.len()).expect("fewer than 2^31 arcs");
        for (head, capacity) in pair {
            assert!((head as usize) < self.level.len(), "a node is out of range");
            self.arcs.push(Arc { head, is_used: false, capacity, left: capacity });
        }
        self.leaving = None;
        ArcId(first)
    }

    /// Searches breadth-first until the sink is met, and tells whether it was.
    fn assign_levels(&mut self, leaving: &Lists<u32>, source: u32, sink: u32) -> bool {
        for node in self.reached.drain(..) {
            (self.level[node as usize], self.spent[node as usize]) = (UNREACHED, 0);
        }
        self.level[source as usize] = 0;
        self.reached.push(source);
        let mut done = 0;
        while let Some(&node) = self.reached.get(done) {
            checkpoint_at(done);
            for &arc in leaving.of(node) {
                let Arc { head, left, .. } = self.arcs[arc as usize];
                if left > 0 && self.level[head as usize] == UNREACHED {
                    self.level[head as usize] = self.level[node as usize] + 1;
                    self.reached.push(head);
                    if head == sink {
                        return true;
                    }
                }
            }
            done += 1;
        }
        false
    }

    fn blocking_flow(&mut self, leaving: &Lists<u32>, source: u32, sink: u32, wanted: u64) -> u64 {
        let mut path: Vec<u32> = Vec::new();
        let mut pushed = 0;
        while pushed < wanted {
            let node = path.last().map_or(source, |&arc| self.arcs[arc as usize].head);
            checkpoint_at(node as usize);
            if node == sink {
                pushed += self.augment(&mut path, wanted - pushed);
            } else if let Some(arc) = self.next_arc(leaving.of(node), node as usize) {
                path.push(arc);
            } else if path.pop().is_some() {
                self.level[node as usize] = UNREACHED;
            } else {
                break;
            }
        }
        pushed
    }

    fn next_arc(&mut self, leaving: &[u32], node: usize) -> Option<u32> {
        loop {
            let arc = *leaving.get(self.spent[node] as usize)?;
            let Arc { head, left, .. } = self.arcs[arc as usize];
            if left > 0 && self.level[head as usize] == self.level[node] + 1 {
                return Some(arc);
            }
            self.spent[node] += 1;
        }
    }

    /// Pushes up to `most` along `path`, and cuts the path back to before its first full arc.
    fn augment(&mut self, path: &mut Vec<u32>, most: u64) -> u64 {
        checkpoint();
        let amount = path.iter().fold(most, |most, &arc| most.min(self.arcs[arc as usize].left));
        for &arc in path.iter() {
            let forward = &mut self.arcs[arc as usize];
            if !std::mem::replace(&mut forward.is_used, true) {
                self.used.push(arc);
            }
            forward.left -= amount;
            let backward = &mut self.arcs[arc as usize ^ 1];
            (backward.left, backward.is_used) = (backward.left.saturating_add(amount), true);
        }
        path.truncate(path.iter().take_while(|&&arc| self.arcs[arc as usize].left > 0).count());
        amount
    }
}
