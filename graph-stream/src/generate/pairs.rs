//! Pairs of vertices in a seeded order, without repeats and without memory.

use sketch_core::mix::finalise;

use crate::Vertex;

/// More distinct edges were asked for than the vertices allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{vertices} vertices have {} pairs, too few for {edges} edges", pair_count(*.vertices))]
pub struct TooManyEdges {
    vertices: u32,
    edges: u64,
}

impl TooManyEdges {
    pub(super) fn check(vertices: u32, edges: u64) -> Result<(), Self> {
        if edges <= pair_count(vertices) { Ok(()) } else { Err(Self { vertices, edges }) }
    }
}

/// The number of unordered pairs of distinct vertices.
pub(super) fn pair_count(vertices: u32) -> u64 {
    u64::from(vertices) * u64::from(vertices.saturating_sub(1)) / 2
}

/// A keyed permutation of the numbers of `2 * bits` bits, as the halves of the image.
#[inline]
pub(super) fn feistel(number: u64, bits: u32, key: u64) -> (u32, u32) {
    let mask = (1 << bits) - 1;
    let (high, low) = (0..4).fold((number >> bits, number & mask), |(high, low), round: u64| {
        (low, high ^ (finalise(low ^ key.wrapping_add(round << 40)) & mask))
    });
    (high as u32, low as u32)
}

/// All unordered pairs of distinct vertices, shuffled.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShuffledPairs {
    vertices: u64,
    len: u64,
    half_bits: u32,
    key: u64,
}

impl ShuffledPairs {
    pub(super) fn new(vertices: u32, seed: u64) -> Self {
        let len = pair_count(vertices);
        let half_bits = (u64::BITS - len.leading_zeros()).div_ceil(2);
        Self { vertices: vertices.into(), len, half_bits, key: finalise(seed) }
    }

    /// The pair at `place`, lesser end first. The order repeats after the last pair.
    pub(super) fn get(self, place: u64) -> (Vertex, Vertex) {
        // Following the permutation's cycle until it is back in range permutes the range.
        let mut rank = place % self.len;
        loop {
            let (high, low) = feistel(rank, self.half_bits, self.key);
            rank = u64::from(high) << self.half_bits | u64::from(low);
            if rank < self.len {
                break;
            }
        }
        // With the vertices on a ring, pairs are ranked by their distance and then by their start.
        let start = rank % self.vertices;
        let end = (start + 1 + rank / self.vertices) % self.vertices;
        (start.min(end) as Vertex, start.max(end) as Vertex)
    }

    pub(super) fn iter(self) -> impl Iterator<Item = (Vertex, Vertex)> {
        (0..self.len).map(move |place| self.get(place))
    }
}
