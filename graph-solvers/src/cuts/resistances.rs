//! Effective resistances by random projection (Spielman and Srivastava).

use std::array::from_fn;

use super::Laplacian;
use crate::bytes::{array, max};

/// How many systems are solved at once: one cache line of each node's values.
const LANES: usize = 8;

/// How far solving may move the square root of any one resistance, relatively.
const SOLVER_ERROR: f64 = 0.02;

/// A point per node, such that squared distances estimate effective resistances without bias and
/// with a relative standard deviation of at most √(2 / dimensions).
///
/// ```
/// use graph_solvers::cuts::{Laplacian, Resistances};
/// use graph_stream::Edge;
/// use testkit::{Random, Seed};
///
/// let triangle = [(0, 1), (1, 2), (0, 2)].map(|ends| Edge::from(ends).into());
/// let mut rng = Seed::default().rng();
/// let laplacian = Laplacian::new(4, &triangle, 0.0);
/// let resistances = Resistances::new(&laplacian, 512, &mut || rng.below(256) as u8).unwrap();
/// assert!((resistances.between(0, 1) - 2.0 / 3.0).abs() < 0.15);
/// assert_eq!(resistances.between(0, 3), f64::INFINITY);
/// ```
#[derive(Clone, Debug)]
pub struct Resistances {
    /// Each node's `batches` runs of coordinates.
    points: Vec<[f64; LANES]>,
    batches: usize,
    /// Each node's component, and that component's resistance to ground through the ridge.
    grounding: Vec<(u32, f64)>,
}

impl Resistances {
    /// Enough dimensions to sample by: estimates are then typically within a quarter.
    pub const DIMENSIONS: usize = 32;

    /// Projects on `dimensions` directions, rounded up to a multiple of eight, whose signs are
    /// the bits of `random_byte`. Gives nothing if [`Laplacian::solve`] would, or if one weight is
    /// over 10^24 times another: rounding would then lose the lighter edge's current.
    pub fn new(
        laplacian: &Laplacian,
        dimensions: usize,
        random_byte: &mut dyn FnMut() -> u8,
    ) -> Option<Self> {
        let weights =
            || laplacian.graph.edges().map(|(_, weight)| weight).filter(|&weight| weight > 0.0);
        if weights().fold(0.0, f64::max) > 1e24 * weights().fold(f64::INFINITY, f64::min) {
            return None;
        }
        let nodes = laplacian.graph.nodes();
        let batches = dimensions.div_ceil(LANES).max(1);
        let mut signed = |weight: f64| -> [f64; LANES] {
            let (bits, size) = (random_byte(), (weight / (batches * LANES) as f64).sqrt());
            from_fn(|lane| size * (f64::from(bits >> lane & 1) * 2.0 - 1.0))
        };
        let mut points = vec![[0.0; LANES]; nodes * batches];
        for batch in 0..batches {
            let mut currents: Vec<_> = (0..nodes).map(|_| signed(laplacian.ridge)).collect();
            for ((u, v), weight) in laplacian.graph.edges() {
                for (lane, current) in signed(weight).into_iter().enumerate() {
                    currents[u as usize][lane] += current;
                    currents[v as usize][lane] -= current;
                }
            }
            // A solution's energy is about the number of nodes.
            let tolerance = SOLVER_ERROR / (nodes.max(1) as f64).sqrt();
            let potentials = laplacian.solve_centred(currents, tolerance)?;
            points.chunks_mut(batches).zip(potentials).for_each(|(point, run)| point[batch] = run);
        }
        let mut grounding = vec![(0, 0.0); nodes];
        for members in laplacian.components.iter() {
            let to_ground = (members.len() as f64 * laplacian.ridge).recip();
            members.iter().for_each(|&node| grounding[node as usize] = (members[0], to_ground));
        }
        Some(Self { points, batches, grounding })
    }

    /// The estimate for any two nodes. With no ridge it is infinite between components.
    #[inline]
    pub fn between(&self, u: u32, v: u32) -> f64 {
        let point = |node: u32| &self.points[node as usize * self.batches..][..self.batches];
        let mut squares = [0.0; LANES];
        for (a, b) in point(u).iter().zip(point(v)) {
            (0..LANES).for_each(|at| squares[at] += (a[at] - b[at]) * (a[at] - b[at]));
        }
        let (ours, theirs) = (self.grounding[u as usize], self.grounding[v as usize]);
        squares.iter().sum::<f64>() + if ours.0 == theirs.0 { 0.0 } else { ours.1 + theirs.1 }
    }

    /// The bytes held.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.points[..]) + size_of_val(&self.grounding[..])
    }

    /// The peak bytes of making a [`Laplacian`] and then a [`new`](Self::new) one from it.
    pub const fn bytes_for(nodes: usize, edges: usize, dimensions: usize) -> usize {
        let points = array::<[f64; LANES]>(nodes) * max(dimensions.div_ceil(LANES), 1);
        Laplacian::bytes_beside(nodes, edges, points + Laplacian::solving_bytes::<LANES>(nodes))
    }
}
