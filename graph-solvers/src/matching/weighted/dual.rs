//! The dual of a weighted matching, laid out to test edges quickly.

use graph_stream::WeightedEdge;
use graph_stream::cancel::checkpoint_at;

use super::blossoms::Blossoms;

/// Turns weights into multiples of four units, which keeps every dual whole. The factor is a power
/// of two, so that only the rounding errs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale(f64);

impl Scale {
    /// Makes `heaviest` under 2^58 units, which leaves room for sums of a few duals.
    pub(super) fn fitting(heaviest: f64) -> Self {
        let exponent = (heaviest.to_bits() >> 52) as i64 - 1023;
        Self(f64::from_bits(((55 - exponent).min(1000) + 1023).cast_unsigned() << 52))
    }

    /// A positive weight, rounded up. One far beyond the heaviest saturates.
    #[inline]
    pub(super) fn units(self, weight: f64) -> i64 {
        let scaled = weight * self.0;
        let whole = scaled as i64;
        whole.saturating_add(i64::from((whole as f64) < scaled)).max(1).saturating_mul(4)
    }

    /// Units as a weight, rounded up.
    fn weight(self, units: i128) -> f64 {
        let nearest = units as f64;
        let above = if (nearest as i128) < units { nearest.next_up() } else { nearest };
        above / (4.0 * self.0)
    }
}

/// A potential for each node and a value for each of some nested odd sets of nodes.
///
/// An edge is covered when the potentials of its ends and the values of the sets that hold both
/// add up to its weight.
#[derive(Clone, Debug)]
pub struct WeightedDual {
    scale: Scale,
    potentials: Vec<i64>,
    /// Each node's place in an order that keeps every set together.
    places: Vec<u32>,
    /// A tree of minima over the total value of the sets that hold both of two adjacent places.
    /// What any two nodes share is the least such total between them.
    shared: Vec<i64>,
    value: i128,
}

impl WeightedDual {
    /// The bytes held for each node.
    pub const BYTES_PER_NODE: usize = 28;

    pub(super) fn new(blossoms: &Blossoms, scale: Scale) -> Self {
        let nodes = blossoms.node_count();
        let potentials: Vec<i64> = (0..nodes as u32).map(|node| blossoms.potential(node)).collect();
        let mut value: i128 = potentials.iter().copied().map(i128::from).sum();
        let (mut places, mut shared) = (vec![0; nodes], vec![0; 2 * nodes]);

        // Each blossom waits with the total of the sets around it, and with the total that its
        // first node shares with the node placed before.
        let tops = (0..nodes as u32).map(|node| (node, blossoms.outermost(node)));
        let tops = tops.filter(|&(node, top)| blossoms.first(top) == node);
        let mut pending: Vec<(u32, i64, i64)> = tops.map(|(_, top)| (top, 0, 0)).collect();
        let mut place = 0;
        while let Some((blossom, around, with_previous)) = pending.pop() {
            checkpoint_at(blossom as usize);
            if blossoms.is_single(blossom) {
                places[blossom as usize] = place as u32;
                shared[nodes + place] = with_previous;
                place += 1;
                continue;
            }
            let dual = blossoms.dual(blossom);
            value += i128::from(dual) * i128::from(blossoms.size(blossom) / 2);
            let total = around + dual;
            pending.extend(blossoms.children(blossom).map(|child| (child, total, total)));
            pending.last_mut().expect("a blossom has children").2 = with_previous;
        }
        for parent in (1..nodes).rev() {
            shared[parent] = shared[2 * parent].min(shared[2 * parent + 1]);
        }
        Self { scale, potentials, places, shared, value }
    }

    /// The most that a matching of covered edges can weigh.
    pub fn value(&self) -> f64 {
        self.scale.weight(self.value)
    }

    /// Whether the dual pays for `edge`, which need not be one that it was solved on.
    #[inline]
    pub fn covers(&self, edge: WeightedEdge) -> bool {
        self.unpaid_units(edge) <= 0
    }

    /// No less than the weight of `edge` that the dual leaves unpaid; zero if it is covered.
    #[inline]
    pub fn shortfall(&self, edge: WeightedEdge) -> f64 {
        match self.unpaid_units(edge) {
            ..=0 => 0.0,
            // So large that the weight may have saturated.
            units if units > 1 << 62 => edge.weight().value(),
            units => self.scale.weight(units.into()).min(edge.weight().value()),
        }
    }

    #[inline]
    fn unpaid_units(&self, edge: WeightedEdge) -> i64 {
        let (u, v) = (edge.edge().low() as usize, edge.edge().high() as usize);
        if edge.weight().value() <= 0.0 || u == v {
            return 0;
        }
        let unpaid =
            self.scale.units(edge.weight().value()) - self.potentials[u] - self.potentials[v];
        if unpaid <= 0 { 0 } else { unpaid - self.shared_between(self.places[u], self.places[v]) }
    }

    fn shared_between(&self, a: u32, b: u32) -> i64 {
        let leaf_after = |place: u32| self.places.len() + place as usize + 1;
        let (mut start, mut end) = (leaf_after(a.min(b)), leaf_after(a.max(b)));
        let mut least = i64::MAX;
        while start < end && least > 0 {
            least = least.min(self.shared[start]).min(self.shared[end - 1]);
            (start, end) = (start.div_ceil(2), end / 2);
        }
        least
    }
}
