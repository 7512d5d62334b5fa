//! Global minimum cut.

use graph_stream::WeightedEdge;

use super::Cut;
use super::adjacency::Adjacency;
use super::contraction::Contraction;
use super::sweep::Sweep;
use crate::bytes::array;

/// A lightest cut, unless there are fewer than two nodes. It is exact for integer weights whose
/// cuts stay below 10^12, and otherwise up to rounding.
///
/// ```
/// use graph_stream::Edge;
///
/// let edges = [(0, 1), (1, 2), (0, 2), (2, 3)].map(|ends| Edge::from(ends).into());
/// let cut = graph_solvers::cuts::min_cut(4, &edges).unwrap();
/// assert_eq!((cut.weight(), cut.side()), (1.0, &[3][..]));
/// ```
///
/// # Panics
/// When a weight is negative.
pub fn min_cut(nodes: usize, edges: &[WeightedEdge]) -> Option<Cut> {
    min_cut_below(nodes, edges, f64::INFINITY)
}

/// As [`min_cut`], if that weighs less than `cap`. The lower the cap, the less work.
///
/// # Panics
/// When a weight is negative.
pub fn min_cut_below(nodes: usize, edges: &[WeightedEdge], cap: f64) -> Option<Cut> {
    let graph = Adjacency::new(nodes, edges);
    let components = graph.components();
    let mut search = Search { contraction: Contraction::new(graph), bound: cap, marked: None };
    if components.iter().len() > 1 {
        search.offer(0.0, components.iter().min_by_key(|component| component.len())?);
    } else {
        drop(components);
        search.run();
    }
    search.marked.map(|marked| Cut::of(&marked, edges)).filter(|cut| cut.weight() < cap)
}

/// The peak bytes of [`min_cut`] and [`min_cut_below`], which they reach where contraction stalls.
pub const fn min_cut_bytes(nodes: usize, edges: usize) -> usize {
    // The best side so far, and a better one by groups and by nodes.
    Contraction::bytes_for(nodes, edges) + 3 * array::<bool>(nodes)
}

struct Search {
    contraction: Contraction,
    /// The weight to beat.
    bound: f64,
    /// One side of the lightest cut so far.
    marked: Option<Vec<bool>>,
}

impl Search {
    fn run(&mut self) {
        let mut shrinking = true;
        loop {
            let graph = &self.contraction.graph;
            let groups = graph.nodes();
            let degrees = (0..groups as u32).map(|group| (graph.degree(group), group));
            match degrees.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((degree, group)) if groups > 1 => self.offer(degree, &[group]),
                _ => return,
            }
            if !shrinking {
                return self.sweep();
            }
            shrinking = self.contraction.phase(self.bound, &vec![false; groups]);
        }
    }

    fn sweep(&mut self) {
        let mut sweep = Sweep::new(&self.contraction.graph);
        for source in sweep.sources() {
            if let Some((weight, side)) = sweep.cut_below(source, self.bound) {
                self.offer(weight, &side);
            }
            sweep.join_sink(source);
        }
    }

    fn offer(&mut self, weight: f64, groups: &[u32]) {
        if weight < self.bound {
            let mut inside = vec![false; self.contraction.graph.nodes()];
            groups.iter().for_each(|&group| inside[group as usize] = true);
            let marks = self.contraction.group_of.iter().map(|&group| inside[group as usize]);
            (self.bound, self.marked) = (weight, Some(marks.collect()));
        }
    }
}
