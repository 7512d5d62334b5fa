//! A matching as the partner of each node.

use graph_stream::Edge;

use super::NONE;
use crate::bytes::array;

/// A matching on the nodes `0..nodes`.
///
/// ```
/// use graph_stream::Edge;
///
/// let mut mates = graph_solvers::matching::Mates::new(3);
/// assert!(mates.add(Edge::new(0, 1)));
/// assert!(!mates.add(Edge::new(1, 2)));
/// assert_eq!(mates.mate(1), Some(0));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mates(pub(super) Vec<u32>);

impl Mates {
    /// The empty matching.
    pub fn new(nodes: usize) -> Self {
        Self(vec![NONE; nodes])
    }

    /// The bytes of a matching on so many `nodes`.
    pub const fn bytes_for(nodes: usize) -> usize {
        array::<u32>(nodes)
    }

    /// The node matched to `node`.
    #[inline]
    pub fn mate(&self, node: u32) -> Option<u32> {
        Some(self.0[node as usize]).filter(|&mate| mate != NONE)
    }

    /// Whether `edge` joins two unmatched nodes.
    #[inline]
    pub fn admits(&self, edge: Edge) -> bool {
        !edge.is_loop() && self.mate(edge.low()).is_none() && self.mate(edge.high()).is_none()
    }

    /// Adds `edge` if it joins two unmatched nodes, and tells whether it did.
    #[inline]
    pub fn add(&mut self, edge: Edge) -> bool {
        let admitted = self.admits(edge);
        if admitted {
            self.0[edge.low() as usize] = edge.high();
            self.0[edge.high() as usize] = edge.low();
        }
        admitted
    }

    /// The matched edges, in ascending order.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + Clone + '_ {
        let pairs = (0..).zip(&self.0).filter(|&(node, &mate)| node < mate && mate != NONE);
        pairs.map(|(node, &mate)| Edge::new(node, mate))
    }

    /// Counts the matched edges.
    pub fn size(&self) -> usize {
        self.edges().count()
    }
}
