//! Cut sparsification from ever denser samples, by contracting what each shows to be strong.

use std::f64::consts::SQRT_2;

use graph_stream::cancel::{checked, retain};
use graph_stream::{Edge, Weight, WeightedEdge};

use super::adjacency::Adjacency;
use super::strong_components::{strong_components_bytes, strong_components_of};
use crate::bytes::array;

/// Builds a cut sparsifier from samples at rising rates (Benczúr and Karger).
///
/// An edge's *priority* is a uniform number over its weight, and the sample at a rate is the edges
/// whose priority is lower. Once every cut of a subgraph has `threshold` sampled edges, those stand
/// for all its edges, and it is contracted to one *part*. So a denser sample is only ever needed
/// of the edges between parts.
///
/// ```
/// use graph_solvers::cuts::StrengthSampler;
/// use graph_stream::WeightedEdge;
/// use testkit::{Random, Seed, families};
///
/// let mut pool: Vec<_> = families::barbell(50, 1).into_iter().map(Into::into).collect();
/// let priority = |edge: WeightedEdge| Seed::new(edge.edge().key()).rng().unit();
/// let mut sampler = StrengthSampler::new(100, 8.0);
/// sampler.advance(&mut pool, 1.0, &priority);
/// assert_eq!((sampler.parts(), pool.len()), (2, 1));
/// assert!(sampler.into_edges().len() < 1000);
/// ```
#[derive(Clone, Debug)]
pub struct StrengthSampler {
    part_of: Vec<u32>,
    parts: usize,
    threshold: f64,
    rate: f64,
    output: Vec<WeightedEdge>,
    reweighted: bool,
    exact_below: f64,
}

impl StrengthSampler {
    /// Each node a part of its own, at a rate of zero. The `threshold` must be at least one.
    pub fn new(nodes: usize, threshold: f64) -> Self {
        Self {
            part_of: (0..nodes as u32).collect(),
            parts: nodes,
            threshold,
            rate: 0.0,
            output: Vec::new(),
            reweighted: false,
            exact_below: f64::INFINITY,
        }
    }

    /// The peak bytes of a sampler that [advances](Self::advance) on a pool of so many `edges`, not
    /// counting what it keeps from earlier pools. It takes fewer unless the whole pool is needed to
    /// show a strong part.
    pub const fn bytes_for(nodes: usize, edges: usize) -> usize {
        array::<u32>(nodes) + array::<bool>(nodes) + strong_components_bytes(nodes, edges)
    }

    /// The number of parts.
    pub fn parts(&self) -> usize {
        self.parts
    }

    /// The part that holds `node`.
    #[inline]
    pub fn part_of(&self, node: u32) -> u32 {
        self.part_of[node as usize]
    }

    /// Whether `edge` joins two parts.
    #[inline]
    pub fn separates(&self, edge: Edge) -> bool {
        self.part_of(edge.low()) != self.part_of(edge.high())
    }

    /// Whether any edge that was in a pool has been dropped or given another weight.
    pub fn has_reweighted(&self) -> bool {
        self.reweighted
    }

    /// A weight that every cut through a part has, in the graph and in the sparsifier. Lighter
    /// cuts are the same in both.
    pub fn exact_below(&self) -> f64 {
        self.exact_below
    }

    /// Raises the rate to `rate`, by small steps so that a part is taken from about the sparsest
    /// sample that shows it. `pool` must hold the sample of the edges between parts at that rate,
    /// and is left with those that are still between parts.
    ///
    /// # Panics
    /// When the rate or a weight is not positive and finite.
    pub fn advance(
        &mut self,
        pool: &mut Vec<WeightedEdge>,
        rate: f64,
        priority: &dyn Fn(WeightedEdge) -> f64,
    ) {
        let rate = rate.max(self.rate);
        let is_in_core = self.core(pool, rate);
        let is_inside = |edge: &WeightedEdge| self.parts_of(edge).iter().all(|&it| is_in_core[it]);
        if 2 * checked(&*pool).filter(|edge| is_inside(edge)).count() >= pool.len() {
            return self.raise(pool, rate, priority);
        }
        let mut core = Vec::from_iter(pool.extract_if(.., |edge| is_inside(edge)));
        self.raise(&mut core, rate, priority);
        pool.append(&mut core);
    }

    fn raise(
        &mut self,
        pool: &mut Vec<WeightedEdge>,
        rate: f64,
        priority: &dyn Fn(WeightedEdge) -> f64,
    ) {
        if self.rate == 0.0 {
            self.rate = checked(&*pool).map(|&edge| priority(edge)).fold(rate, f64::min);
        }
        let mut step = SQRT_2;
        loop {
            // The margin keeps rounding from adding a step of no length.
            self.rate = if self.rate * step * 1.001 < rate { self.rate * step } else { rate };
            let top_degree = self.contract_strong(pool, priority);
            step = SQRT_2.max(self.threshold / (2.0 * top_degree + 16.0));
            if self.rate == rate || pool.is_empty() {
                self.rate = rate;
                return;
            }
        }
    }

    /// The edges that stand for the insides of the parts.
    pub fn into_edges(self) -> Vec<WeightedEdge> {
        self.output
    }

    /// Which parts are left when those of too low a degree have been dropped a few times over. The
    /// others are strong in no sample up to `rate`, so their edges need not be searched.
    fn core(&self, pool: &[WeightedEdge], rate: f64) -> Vec<bool> {
        let (mut is_left, mut left) = (vec![true; self.parts], self.parts);
        loop {
            let mut degrees = vec![0.0; self.parts];
            for (edge, ends) in checked(pool).map(|edge| (*edge, self.parts_of(edge))) {
                if is_left[ends[0]] && is_left[ends[1]] {
                    ends.iter().for_each(|&end| degrees[end] += self.count(edge, rate));
                }
            }
            is_left = degrees.into_iter().map(|degree| degree >= self.threshold).collect();
            let before = std::mem::replace(&mut left, is_left.iter().filter(|&&it| it).count());
            if left == 0 || left > before / 2 {
                return is_left;
            }
        }
    }

    #[inline]
    fn parts_of(&self, edge: &WeightedEdge) -> [usize; 2] {
        <[_; 2]>::from(edge.edge().ends()).map(|end| self.part_of(end) as usize)
    }

    /// An edge too heavy to be left to chance counts for as many as it would have been.
    fn count(&self, edge: WeightedEdge, rate: f64) -> f64 {
        (rate * edge.weight().value()).clamp(1.0, self.threshold)
    }

    /// Returns the greatest degree in the sample at the present rate.
    fn contract_strong(
        &mut self,
        pool: &mut Vec<WeightedEdge>,
        priority: &dyn Fn(WeightedEdge) -> f64,
    ) -> f64 {
        let rate = self.rate;
        let weight = |value: f64| Weight::new(value).expect("rates and weights are finite");
        let mut degrees = vec![0.0; self.parts];
        let sample = checked(&*pool).filter(|&&edge| priority(edge) < rate).map(|edge| {
            let ends = [edge.edge().low(), edge.edge().high()].map(|end| self.part_of(end));
            let count = self.count(*edge, rate);
            ends.iter().for_each(|&end| degrees[end as usize] += count);
            WeightedEdge::new(Edge::new(ends[0], ends[1]), weight(count))
        });
        let sample: Vec<WeightedEdge> = sample.collect();
        let top_degree = degrees.into_iter().fold(0.0, f64::max);
        if top_degree < self.threshold {
            return top_degree;
        }
        let graph = Adjacency::new(self.parts, &sample);
        drop(sample);
        self.merge(strong_components_of(&graph, self.threshold));
        drop(graph);
        retain(pool, |&mut edge| {
            if self.separates(edge.edge()) {
                return true;
            }
            let own = edge.weight().value();
            self.reweighted |= own < rate.recip();
            if priority(edge) < rate {
                self.exact_below = self.exact_below.min(self.threshold * own.min(rate.recip()));
                self.output.push(WeightedEdge::new(edge.edge(), weight(own.max(rate.recip()))));
            }
            false
        });
        top_degree
    }

    /// Merges each part with the `least` one of its group, and numbers the groups from zero.
    fn merge(&mut self, mut least: Vec<u32>) {
        self.parts = 0;
        for part in 0..least.len() {
            let leads = least[part] as usize == part;
            least[part] = if leads { self.parts as u32 } else { least[least[part] as usize] };
            self.parts += usize::from(leads);
        }
        self.part_of.iter_mut().for_each(|part| *part = least[*part as usize]);
    }
}
