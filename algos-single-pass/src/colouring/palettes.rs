//! Δ + 1 colours by palette sampling.
//!
//! Assadi, Chen and Khanna, *Sublinear Algorithms for (Δ + 1) Vertex Coloring*, the palette
//! sparsification theorem. Random lists of O(log n) colours very likely allow a colouring, and only
//! edges whose lists meet can clash.
//!
//! The colours are cut into as many bands as a list is long, and a vertex draws one from each.
//! Two lists then meet only if they agree in some place, which needs no sorting and no storage.

use graph_solvers::colouring::{list_colouring, list_colouring_bytes};
use graph_stream::cancel::checked;
use graph_stream::{Edge, Vertex, VertexIndex};
use gsketch_traits::Config;
use sketch_core::FastHash;

use super::whole_ln;
use crate::sizes::array;

/// How many bits of a hash are spent on draws. The rest keep the last draw uniform.
const BITS_PER_HASH: u32 = 52;

#[derive(Clone, Copy, Debug)]
pub(super) struct Palettes {
    hash: FastHash,
    bands: u32,
    width: u32,
    /// The first so many bands have one colour more.
    wider: u32,
    draws_per_hash: u32,
}

impl Palettes {
    /// `None` when most pairs of lists would meet, so that every edge may as well be kept.
    pub(super) fn new(vertices: u64, max_degree: u64, config: Config) -> Option<Self> {
        // A clique on Δ + 1 vertices needs every colour, and each is in none of its lists with
        // probability e^−bands. The theorem names no constant, so asking for it doubles this one.
        let least = whole_ln(vertices as f64 / config.failure_probability().max(1e-30));
        let bands = if config.paper_constants() { 2 * least } else { least };
        let colours = u32::try_from(max_degree + 1).unwrap_or(u32::MAX);
        (bands * bands < colours).then(|| Self {
            hash: FastHash::new(config.seed().derive("palette", 0)),
            bands,
            width: colours / bands,
            wider: colours % bands,
            draws_per_hash: BITS_PER_HASH / ((colours / bands).ilog2() + 1),
        })
    }

    /// The chance that the ends of an edge could clash.
    pub(super) fn rate(&self) -> f64 {
        let apart = (0..self.bands).map(|band| 1.0 - 1.0 / f64::from(self.width_of(band)));
        1.0 - apart.product::<f64>()
    }

    /// What [`colour`](Self::colour) takes.
    pub(super) fn query_bytes(&self, nodes: usize, edges: usize) -> usize {
        let bands = self.bands as usize;
        array::<u32>(bands * nodes) + list_colouring_bytes(nodes, edges, bands)
    }

    #[inline]
    pub(super) fn may_clash(&self, edge: Edge) -> bool {
        let mut meet = false;
        self.draw([edge.low(), edge.high()], |_, [ours, theirs]| meet |= ours == theirs);
        meet
    }

    /// A colour for each node, given the edges that could clash, unless the search gets stuck.
    pub(super) fn colour(&self, index: &VertexIndex, edges: &[Edge]) -> Option<Vec<u64>> {
        let mut lists = Vec::with_capacity(index.len() * self.bands as usize);
        for &vertex in checked(index.vertices()) {
            self.draw([vertex], |band, [place]| {
                lists.push(band * self.width + band.min(self.wider) + place);
            });
        }
        let colours = list_colouring(index.len(), edges, self.bands as usize, &lists)?;
        Some(colours.into_iter().map(u64::from).collect())
    }

    /// Shows `visit` each band, with the place in it that each of `vertices` draws.
    #[inline]
    fn draw<const N: usize>(&self, vertices: [Vertex; N], mut visit: impl FnMut(u32, [u32; N])) {
        let mut first = 0;
        while first < self.bands {
            let end = (first + self.draws_per_hash).min(self.bands);
            let mut bits = [0; N];
            for (bits, vertex) in bits.iter_mut().zip(vertices) {
                *bits = self.hash.hash(u64::from(first) << 32 | u64::from(vertex));
            }
            for band in first..end {
                let mut places = [0; N];
                for (place, bits) in places.iter_mut().zip(&mut bits) {
                    // Read as a fraction and scaled, the whole part is a draw and the rest is left.
                    let scaled = u128::from(*bits) * u128::from(self.width_of(band));
                    (*place, *bits) = ((scaled >> 64) as u32, scaled as u64);
                }
                visit(band, places);
            }
            first = end;
        }
    }

    #[inline]
    fn width_of(&self, band: u32) -> u32 {
        self.width + u32::from(band < self.wider)
    }
}
