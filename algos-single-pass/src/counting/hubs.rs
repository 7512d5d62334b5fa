//! What the edges between a few hubs add to a graph's triangles and paths of two edges.

use graph_stream::{Edge, Vertex, VertexMap};

pub(super) const MOST_HUBS: usize = u64::BITS as usize;

pub(super) struct Hubs<'a> {
    hubs: &'a [Vertex],
    /// Each hub's own bit.
    bits: VertexMap<u64>,
    /// The bits of the hubs that each vertex is joined to.
    joined: VertexMap<u64>,
}

fn places(bits: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(bits), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

impl<'a> Hubs<'a> {
    /// From all the `edges` at the `hubs`.
    pub(super) fn new(hubs: &'a [Vertex], edges: &[Edge]) -> Self {
        let (mut bits, mut joined) = (VertexMap::<u64>::default(), VertexMap::<u64>::default());
        hubs.iter().enumerate().for_each(|(place, &hub)| *bits.get_mut(hub) = 1 << place);
        for edge in edges.iter().filter(|edge| !edge.is_loop()) {
            *joined.get_mut(edge.low()) |= bits.get(edge.high());
            *joined.get_mut(edge.high()) |= bits.get(edge.low());
        }
        Self { hubs, bits, joined }
    }

    pub(super) fn has_both_ends(&self, edge: Edge) -> bool {
        self.bits.get(edge.low()) != 0 && self.bits.get(edge.high()) != 0
    }

    /// Those that have an edge between two hubs.
    pub(super) fn triangles_and_wedges(&self) -> (f64, f64) {
        let among = Vec::from_iter(self.hubs.iter().map(|&hub| self.joined.get(hub)));
        let (mut sixths, mut degrees) = (0, vec![0.0; among.len()]);
        for (vertex, joined) in self.joined.iter() {
            // Each edge is seen from both its ends, and a triangle of hubs from all three.
            let worth = if self.bits.get(vertex) == 0 { 3 } else { 1 };
            for hub in places(joined) {
                sixths += worth * u64::from((among[hub] & joined).count_ones());
                degrees[hub] += 1.0;
            }
        }
        let pairs = |degree: f64| degree * (degree - 1.0) / 2.0;
        let added =
            |(all, among): (f64, u64)| pairs(all) - pairs(all - f64::from(among.count_ones()));
        (
            (sixths / 6) as f64,
            degrees.into_iter().zip(among).map(added).fold(0.0, |sum, it| sum + it),
        )
    }
}
