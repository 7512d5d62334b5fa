//! Simple graphs, hidden among edges that come and go.

use super::generator::{Action, lag_bytes, with_deletions};
use super::pairs::{ShuffledPairs, pair_count};
use super::{Generator, TooManyEdges};
use crate::Vertex;

type Pairs = Box<dyn Iterator<Item = (Vertex, Vertex)> + Send>;

/// The graph that a generated stream leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Each vertex joined to the next.
    Path,
    /// A path with its ends joined.
    Cycle,
    /// Vertex 0 joined to all others.
    Star,
    /// A square grid, filled row by row.
    Grid,
    /// Every pair joined.
    Clique,
    /// Two cliques joined by one edge.
    Barbell,
    /// Distinct random pairs.
    Random {
        /// How many.
        edges: u64,
    },
}

impl Shape {
    /// A stream that builds this shape on `vertices` vertices, and along the way inserts and
    /// deletes `decoys` other edges.
    ///
    /// # Errors
    /// When the vertices have too few pairs for the shape and the decoys.
    pub fn generate(
        self,
        vertices: u32,
        decoys: u64,
        seed: u64,
    ) -> Result<Generator, TooManyEdges> {
        let edges = self.edge_count(vertices);
        TooManyEdges::check(vertices, edges.saturating_add(decoys))?;
        let (mut kept, mut others) = self.edges_and_others(vertices, seed);
        let (mut edges_left, mut decoys_left) = (edges, decoys);
        let insertions = std::iter::from_fn(move || {
            // Whichever kind has the greater share left goes next, which spreads both evenly.
            let share = |left: u64, of_other: u64| u128::from(left) * u128::from(of_other);
            if decoys_left > 0 && share(decoys_left, edges) >= share(edges_left, decoys) {
                decoys_left -= 1;
                return Some((Action::Lend, others.next()?));
            }
            edges_left = edges_left.checked_sub(1)?;
            Some((Action::Keep, kept.next()?))
        });
        let lag = (decoys / 4).min(1 << 22) as usize;
        Ok(Generator::new(vertices, edges, lag_bytes(lag), with_deletions(insertions, lag)))
    }

    fn edge_count(self, vertices: u32) -> u64 {
        let tree = u64::from(vertices.saturating_sub(1));
        match self {
            Self::Path | Self::Star => tree,
            Self::Cycle => tree + u64::from(vertices > 2),
            Self::Grid => {
                let width = grid_width(vertices);
                let across = vertices - vertices.div_ceil(width);
                u64::from(across) + u64::from(vertices.saturating_sub(width))
            }
            Self::Clique => pair_count(vertices),
            Self::Barbell => {
                pair_count(vertices / 2) + pair_count(vertices.div_ceil(2)) + tree.min(1)
            }
            Self::Random { edges } => edges,
        }
    }

    /// The shape's edges, and the other pairs in random order.
    fn edges_and_others(self, vertices: u32, seed: u64) -> (Pairs, Pairs) {
        let pairs = ShuffledPairs::new(vertices, seed);
        let (width, half) = (grid_width(vertices), vertices / 2);
        let joins = move |&(u, v): &(Vertex, Vertex)| match self {
            Self::Path => v - u == 1,
            Self::Cycle => v - u == 1 || v - u == vertices - 1,
            Self::Star => u == 0,
            Self::Grid => v - u == width || (v - u == 1 && v % width != 0),
            Self::Barbell => (u < half) == (v < half) || v - u == 1,
            Self::Clique | Self::Random { .. } => true,
        };
        let path = (1..vertices).map(|v| (v - 1, v));
        let candidates: Pairs = match self {
            Self::Path => Box::new(path),
            Self::Cycle => Box::new(path.chain((vertices > 2).then(|| (0, vertices - 1)))),
            Self::Star => Box::new((1..vertices).map(|v| (0, v))),
            Self::Grid => Box::new(path.chain((width..vertices).map(move |v| (v - width, v)))),
            Self::Clique | Self::Barbell => Box::new(pairs.iter()),
            Self::Random { edges } => {
                let others = (edges..).map(move |place| pairs.get(place));
                return (Box::new(pairs.iter()), Box::new(others));
            }
        };
        let others = pairs.iter().filter(move |pair| !joins(pair));
        (Box::new(candidates.filter(joins)), Box::new(others))
    }
}

fn grid_width(vertices: u32) -> u32 {
    vertices.isqrt().max(2)
}
