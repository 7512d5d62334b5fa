//! CountSketches of the rows of the sampled incidence matrix, one per sampling rate.
//!
//! Multiplied by potentials, they sketch the drop along every sampled edge. When a unit current
//! flows between the ends of an edge of high resistance, its own drop stands out from the others.

use std::collections::BTreeMap;

use graph_solvers::cuts::Laplacian;
use graph_stream::cancel::checkpoint;
use graph_stream::{Edge, Update, Vertex, VertexIndex, WeightedEdge};
use gsketch_traits::Error;
use gsketch_traits::sparsifier::{unsolvable, weigh};
use rayon::prelude::*;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Seed, Sign};

/// No drop exceeds the edge's own, so the mean of the rows serves, and beats their median.
const ROWS: usize = 16;
/// Buckets per row, for each unit of oversampling.
const WIDTH: f64 = 16.0;
/// By how much each step lowers the ridge. Its resistances are at most this much too low.
const RIDGE_STEP: f64 = 4.0;
/// Copies are estimated with a standard deviation of at most 0.09.
const SURELY_REPEATED: f64 = 1.65;

#[derive(Clone, Debug)]
pub(super) struct Rows {
    oversampling: f64,
    rates: usize,
    width: usize,
    luck: FastHash,
    placement: FastHash,
    /// For each vertex, its counter in every bucket of every row of every rate.
    columns: BTreeMap<Vertex, Vec<i16>>,
    /// The net copies of the edges whose weight is not one, which the counters cannot take.
    pub(super) weighted: i64,
}

impl Rows {
    pub(super) fn new(vertices: u64, oversampling: f64, seed: Seed) -> Self {
        // No resistance is under 1/n, so lower rates are never asked for.
        let rates = ((vertices as f64 / oversampling) as u64).max(1).ilog2() as usize + 1;
        let width = (WIDTH * oversampling.min(vertices as f64)) as usize + 1;
        let [luck, placement] = [0, 1].map(|nth| FastHash::new(seed.derive("spectral", nth)));
        Self { oversampling, rates, width, luck, placement, columns: BTreeMap::new(), weighted: 0 }
    }

    fn column_len(&self) -> usize {
        self.rates * ROWS * self.width
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes_for(self.columns.len())
    }

    pub(super) fn bytes_for(&self, vertices: usize) -> usize {
        vertices * (64 + self.column_len() * size_of::<i16>())
    }

    /// The bucket and the sign of `edge` in each row, at the rate 2^−`halvings`.
    fn places(&self, edge: Edge, halvings: usize) -> [(usize, i16); ROWS] {
        std::array::from_fn(|row| {
            let row = halvings * ROWS + row;
            let bits = self.placement.hash_pair(edge.key(), row as u64);
            let bucket = ((bits >> 32) * self.width as u64) >> 32;
            (row * self.width + bucket as usize, (bits & 2) as i16 - 1)
        })
    }

    /// The halvings of the lowest rate that exceeds `chance`.
    fn halvings(&self, chance: f64) -> usize {
        ((chance.recip() as u64).max(1).ilog2() as usize).min(self.rates - 1)
    }

    pub(super) fn update(&mut self, update: Update) {
        let (edge, len) = (update.edge(), self.column_len());
        for halvings in 0..=self.halvings(self.luck.unit(edge.key())) {
            let places = self.places(edge, halvings);
            for (end, copies) in
                [(edge.low(), update.delta()), (edge.high(), update.inverse().delta())]
            {
                let column = self.columns.entry(end).or_insert_with(|| vec![0; len]);
                for (bucket, sign) in places {
                    column[bucket] = column[bucket].wrapping_add(sign.wrapping_mul(copies as i16));
                }
            }
        }
    }

    pub(super) fn combine(&mut self, other: &Self, sign: Sign) {
        self.weighted = self.weighted.wrapping_add(other.weighted.wrapping_mul(sign.apply(1)));
        for (&vertex, theirs) in &other.columns {
            let ours = self.columns.entry(vertex).or_insert_with(|| vec![0; theirs.len()]);
            for (ours, theirs) in ours.iter_mut().zip(theirs) {
                *ours = ours.wrapping_add(theirs.wrapping_mul(sign.apply(1)));
            }
        }
    }

    /// Sparsifies L + γI for a falling γ, each time by the resistances of the last. It begins where
    /// the graph is nothing beside γ, and ends where γ is nothing beside any eigenvalue.
    pub(super) fn sparsify(&self) -> Result<Vec<WeightedEdge>, Error> {
        let index: VertexIndex = self.columns.keys().copied().collect();
        let nodes = index.len();
        let mut buckets = vec![Vec::new(); if nodes == 0 { 0 } else { self.column_len() }];
        for (node, column) in (0..).zip(self.columns.values()) {
            checkpoint();
            let filled = buckets.iter_mut().zip(column).filter(|(_, count)| **count != 0);
            filled.for_each(|(bucket, &count)| bucket.push((node, count)));
        }
        let mut found: Vec<(WeightedEdge, f64)> = Vec::new();
        let mut ridge = nodes as f64;
        while ridge * (nodes as f64).powi(2) > 0.1 {
            let edges: Vec<WeightedEdge> = found.iter().map(|&(edge, _)| edge).collect();
            let inverse = inverse(&Laplacian::new(nodes, &edges, ridge), nodes)?;
            let with_lesser = |v: u32| {
                checkpoint();
                let pairs =
                    (0..v).filter_map(|u| self.test(Edge::new(u, v), &index, &inverse, &buckets));
                pairs.collect::<Vec<_>>()
            };
            found = (0..nodes as u32).into_par_iter().flat_map_iter(with_lesser).collect();
            if found.iter().any(|&(_, copies)| copies.abs() > SURELY_REPEATED) {
                let fault =
                    "without exact storage, the one-pass spectral sketch takes no repeated edge";
                return Err(Error::Unsupported(fault.into()));
            }
            ridge /= RIDGE_STEP;
        }
        let in_vertices = |(edge, copies): (WeightedEdge, f64)| {
            let ends = index.to_vertices(edge.edge());
            if copies < 0.0 {
                Err(Error::NegativeEdge(ends))
            } else {
                Ok(WeightedEdge::new(ends, edge.weight()))
            }
        };
        found.into_iter().map(in_vertices).collect()
    }

    /// If `pair` is sampled and is an edge, its new weight and an estimate of its copies.
    fn test(
        &self,
        pair: Edge,
        index: &VertexIndex,
        inverse: &[Vec<f64>],
        buckets: &[Vec<(u32, i16)>],
    ) -> Option<(WeightedEdge, f64)> {
        let (from, to) = (&inverse[pair.low() as usize], &inverse[pair.high() as usize]);
        let potential = |node: u32| from[node as usize] - to[node as usize];
        let resistance = potential(pair.low()) - potential(pair.high());
        let (edge, chance) = (index.to_vertices(pair), (self.oversampling * resistance).min(1.0));
        if self.luck.unit(edge.key()) >= chance {
            return None;
        }
        let drop = |(bucket, sign): (usize, i16)| {
            let terms =
                buckets[bucket].iter().map(|&(node, count)| f64::from(count) * potential(node));
            f64::from(sign) * terms.sum::<f64>()
        };
        let drops: f64 = self.places(edge, self.halvings(chance)).map(drop).iter().sum();
        let copies = drops / ROWS as f64 / resistance;
        (copies.abs() > 0.5).then(|| (weigh(pair, chance.recip()), copies))
    }

    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        out.i64(self.weighted);
        out.list(&self.columns, |out, (&vertex, column)| {
            out.u32(vertex);
            column.iter().for_each(|count| out.raw(&count.to_le_bytes()));
        });
    }

    pub(super) fn decode(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        self.weighted = input.i64()?;
        for _ in 0..input.usize()? {
            let vertex = input.u32()?;
            let column = (0..self.column_len()).map(|_| input.raw().map(i16::from_le_bytes));
            self.columns.insert(vertex, column.collect::<Result<_, _>>()?);
        }
        Ok(())
    }
}

fn inverse(laplacian: &Laplacian, nodes: usize) -> Result<Vec<Vec<f64>>, Error> {
    let column = |node: usize| {
        let currents: Vec<f64> = (0..nodes).map(|at| f64::from(u8::from(at == node))).collect();
        laplacian.solve(&currents, 1e-5)
    };
    (0..nodes).into_par_iter().map(column).collect::<Option<_>>().ok_or_else(unsolvable)
}
