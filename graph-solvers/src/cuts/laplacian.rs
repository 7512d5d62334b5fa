//! Laplacian systems, by preconditioned conjugate gradients.

use std::array::from_fn;

use graph_stream::WeightedEdge;
use graph_stream::cancel::{checked, checkpoint_at};

use super::adjacency::Adjacency;
use super::forest_system::ForestSystem;
use crate::bytes::{array, max};
use crate::lists::Lists;

/// The matrix L + γI of a weighted graph, ready to be solved. The ridge γ may be zero.
///
/// ```
/// use graph_stream::Edge;
///
/// let path = [(0, 1), (1, 2)].map(|ends| Edge::from(ends).into());
/// let laplacian = graph_solvers::cuts::Laplacian::new(3, &path, 0.0);
/// let potentials = laplacian.solve(&[1.0, 0.0, -1.0], 1e-9).unwrap();
/// assert!((potentials[0] - potentials[2] - 2.0).abs() < 1e-6);
/// ```
#[derive(Clone, Debug)]
pub struct Laplacian {
    pub(super) graph: Adjacency,
    pub(super) ridge: f64,
    pub(super) components: Lists<u32>,
    /// Exact on trees and nearly so on cycles, where the diagonal alone takes a step per node.
    preconditioner: ForestSystem,
    /// A subgraph, in which a residual's energy can only be greater. That bounds the error, which
    /// a small residual does not: it can hide the whole drop across a bridge.
    forest: ForestSystem,
}

impl Laplacian {
    /// The Laplacian of `edges`, plus `ridge` on the diagonal.
    ///
    /// # Panics
    /// When a weight or the ridge is negative.
    pub fn new(nodes: usize, edges: &[WeightedEdge], ridge: f64) -> Self {
        assert!(ridge >= 0.0, "the ridge is negative");
        let graph = Adjacency::new(nodes, edges);
        let (preconditioner, forest) = ForestSystem::pair(&graph, ridge);
        Self { components: graph.components(), graph, ridge, preconditioner, forest }
    }

    /// The peak bytes of [`new`](Self::new) and then [`solve`](Self::solve).
    pub const fn bytes_for(nodes: usize, edges: usize) -> usize {
        Self::bytes_beside(nodes, edges, Self::solving_bytes::<1>(nodes))
    }

    /// The peak bytes of making one and then keeping it beside so many `others`.
    pub(super) const fn bytes_beside(nodes: usize, edges: usize, others: usize) -> usize {
        let kept = Lists::<u32>::bytes_for(nodes, nodes) + 2 * ForestSystem::bytes_for(nodes);
        Adjacency::bytes_for(nodes, edges)
            + max(ForestSystem::pair_bytes(nodes, edges), kept + others)
    }

    /// The residual, the solution, the direction and the scratch space of `N` systems.
    pub(super) const fn solving_bytes<const N: usize>(nodes: usize) -> usize {
        4 * array::<[f64; N]>(nodes)
    }

    /// The potentials that `currents` set up, to a relative error of `tolerance` in the energy
    /// norm; or nothing, if rounding keeps that out of reach. With no ridge this applies the
    /// pseudoinverse: each component's mean is ignored in the currents, and zero in the potentials.
    ///
    /// # Panics
    /// Unless there is one current per node.
    pub fn solve(&self, currents: &[f64], tolerance: f64) -> Option<Vec<f64>> {
        assert_eq!(currents.len(), self.graph.nodes(), "each node needs one current");
        let columns = currents.iter().map(|&current| [current]).collect();
        let mut potentials = self.solve_centred(columns, tolerance)?.into_flattened();
        for members in self.components.iter().filter(|_| self.ridge > 0.0) {
            let total: f64 = members.iter().map(|&node| currents[node as usize]).sum();
            let lift = total / members.len() as f64 / self.ridge;
            members.iter().for_each(|&node| potentials[node as usize] += lift);
        }
        Some(potentials)
    }

    /// Solves `N` systems at once, leaving out each component's mean: under a small ridge that
    /// would dwarf the rest.
    pub(super) fn solve_centred<const N: usize>(
        &self,
        mut residual: Vec<[f64; N]>,
        tolerance: f64,
    ) -> Option<Vec<[f64; N]>> {
        let zeros = || vec![[0.0; N]; self.graph.nodes()];
        let (mut solution, mut direction, mut scratch) = (zeros(), zeros(), zeros());
        let mut previous = [0.0; N];
        let mut solved_energy = [0.0; N];
        for _ in 0..1000 + 10 * self.graph.nodes() {
            self.centre(&mut residual);
            let mut energy_in = |system: &ForestSystem| {
                scratch.copy_from_slice(&residual);
                system.apply(&mut scratch);
                self.centre(&mut scratch);
                dot(&residual, &scratch)
            };
            let (error, energy) = (energy_in(&self.forest), energy_in(&self.preconditioner));
            if error.iter().any(|error| !error.is_finite()) {
                return None;
            }
            let open: [bool; N] = from_fn(|at| error[at] > tolerance.powi(2) * solved_energy[at]);
            if !open.contains(&true) {
                return Some(solution);
            }
            let over = |by: [f64; N]| -> [f64; N] {
                from_fn(|at| if open[at] && by[at] > 0.0 { energy[at] / by[at] } else { 0.0 })
            };
            add_scaled(&mut scratch, over(previous), &direction);
            std::mem::swap(&mut direction, &mut scratch);
            self.multiply(&direction, &mut scratch);
            let step = over(dot(&direction, &scratch));
            add_scaled(&mut solution, step, &direction);
            add_scaled(&mut residual, step.map(|step| -step), &scratch);
            solved_energy = from_fn(|lane| solved_energy[lane] + step[lane] * energy[lane]);
            previous = energy;
        }
        None
    }

    fn multiply<const N: usize>(&self, values: &[[f64; N]], product: &mut [[f64; N]]) {
        for ((node, own), product) in (0..).zip(values).zip(product) {
            checkpoint_at(node as usize);
            let mut sum = own.map(|value| value * self.ridge);
            for (head, weight) in self.graph.neighbours(node) {
                let other = &values[head as usize];
                (0..N).for_each(|lane| sum[lane] += weight * (own[lane] - other[lane]));
            }
            *product = sum;
        }
    }

    fn centre<const N: usize>(&self, values: &mut [[f64; N]]) {
        for members in self.components.iter() {
            let add =
                |sum: [f64; N], &node: &u32| from_fn(|at| sum[at] + values[node as usize][at]);
            let mean = checked(members).fold([0.0; N], add).map(|sum| sum / members.len() as f64);
            for &node in checked(members) {
                (0..N).for_each(|lane| values[node as usize][lane] -= mean[lane]);
            }
        }
    }
}

fn dot<const N: usize>(a: &[[f64; N]], b: &[[f64; N]]) -> [f64; N] {
    a.iter().zip(b).fold([0.0; N], |sum, (a, b)| from_fn(|lane| sum[lane] + a[lane] * b[lane]))
}

fn add_scaled<const N: usize>(sum: &mut [[f64; N]], factor: [f64; N], term: &[[f64; N]]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        (0..N).for_each(|lane| sum[lane] += factor[lane] * term[lane]);
    }
}
