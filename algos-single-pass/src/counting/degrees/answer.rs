//! The degrees of a graph, and their distribution.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use graph_stream::{Vertex, VertexSet};
use gsketch_traits::Guarantee;

/// An estimate, with bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Degree {
    pub(super) vertex: Vertex,
    pub(super) estimate: u64,
    pub(super) least: u64,
    pub(super) most: u64,
}

impl Degree {
    pub(super) fn exactly(vertex: Vertex, degree: u64) -> Self {
        Self { vertex, estimate: degree, least: degree, most: degree }
    }
}

/// The answer of a [`DegreeSketch`](crate::counting::DegreeSketch).
#[derive(Clone, Debug, PartialEq)]
pub struct Degrees {
    /// In ascending order of vertex.
    pub(super) nonzero: Vec<Degree>,
    pub(super) vertices: VertexSet,
    pub(super) uneven_share: f64,
    /// The sum of the degrees, and its standard error.
    pub(super) total: (f64, f64),
    pub(super) guarantee: Guarantee,
}

impl Degrees {
    pub(super) fn exactly(nonzero: Vec<Degree>, vertices: VertexSet, guarantee: Guarantee) -> Self {
        let total = (nonzero.iter().map(|it| u128::from(it.estimate)).sum::<u128>() as f64, 0.0);
        Self { nonzero, vertices, uneven_share: 0.0, total, guarantee }
    }

    /// The number of vertices of the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    fn known(&self, vertex: Vertex) -> Option<Degree> {
        let place = self.nonzero.binary_search_by_key(&vertex, |entry| entry.vertex);
        let zero = Degree::exactly(vertex, 0);
        self.vertices.contains(vertex).then(|| place.map_or(zero, |place| self.nonzero[place]))
    }

    /// The degree of `vertex`, if the graph has it.
    pub fn degree_of(&self, vertex: Vertex) -> Option<u64> {
        self.known(vertex).map(|degree| degree.estimate)
    }

    /// Bounds on the degree of `vertex`. Those of all vertices hold together, but with the
    /// failure probability.
    pub fn bounds_of(&self, vertex: Vertex) -> Option<RangeInclusive<u64>> {
        self.known(vertex).map(|degree| degree.least..=degree.most)
    }

    /// Every vertex with its degree, in ascending order of vertex.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, u64)> + '_ {
        let mut nonzero = self.nonzero.iter().peekable();
        self.vertices.iter().map(move |vertex| {
            (vertex, nonzero.next_if(|entry| entry.vertex == vertex).map_or(0, |it| it.estimate))
        })
    }

    /// Each degree that occurs, ascending, with the number of vertices that have it.
    pub fn distribution(&self) -> Vec<(u64, u64)> {
        let mut vertices_with =
            BTreeMap::from([(0, self.vertex_count() - self.nonzero.len() as u64)]);
        self.nonzero
            .iter()
            .for_each(|entry| *vertices_with.entry(entry.estimate).or_default() += 1);
        vertices_with.into_iter().filter(|&(_, vertices)| vertices > 0).collect()
    }

    /// The greatest degree; zero if there is no vertex. As the greatest of many estimates it tends to be high.
    pub fn max(&self) -> u64 {
        self.greatest(|degree| degree.estimate)
    }

    /// Bounds on the greatest degree.
    pub fn max_bounds(&self) -> RangeInclusive<u64> {
        self.greatest(|degree| degree.least)..=self.greatest(|degree| degree.most)
    }

    /// Bounds on the least degree.
    pub fn min_bounds(&self) -> RangeInclusive<u64> {
        let has_all = self.nonzero.len() as u64 == self.vertex_count();
        let least = |figure: fn(&Degree) -> u64| {
            self.nonzero.iter().map(figure).min().filter(|_| has_all).unwrap_or(0)
        };
        least(|degree| degree.least)..=least(|degree| degree.most)
    }

    fn greatest(&self, figure: fn(&Degree) -> u64) -> u64 {
        self.nonzero.iter().map(figure).max().unwrap_or(0)
    }

    /// The vertices most worth measuring to learn the greatest degree, with at most so many `edges`.
    pub fn greatest_candidates(&self, mut edges: u64) -> Vec<Vertex> {
        let least = *self.max_bounds().start();
        let mut open = Vec::from_iter(self.nonzero.iter().filter(|degree| degree.most > least));
        open.sort_by_key(|degree| std::cmp::Reverse((degree.most, degree.estimate)));
        let fits =
            |degree: &&Degree| edges.checked_sub(degree.most).map(|left| edges = left).is_some();
        open.into_iter().take_while(fits).map(|degree| degree.vertex).collect()
    }

    /// These degrees, with the true ones of the [`greatest_candidates`](Self::greatest_candidates).
    /// No other estimate then exceeds what some vertex is known to have.
    #[must_use]
    pub fn with_measured(mut self, measured: &[(Vertex, u64)]) -> Self {
        for &(vertex, degree) in measured {
            if let Ok(place) = self.nonzero.binary_search_by_key(&vertex, |entry| entry.vertex) {
                self.nonzero[place] = Degree::exactly(vertex, degree);
            }
        }
        let known = *self.max_bounds().start();
        self.nonzero.iter_mut().for_each(|degree| degree.estimate = degree.estimate.min(known));
        self
    }

    /// The mean degree; zero if there is no vertex.
    pub fn mean(&self) -> f64 {
        self.total.0 / self.vertex_count().max(1) as f64
    }

    /// The standard error of the [`mean`](Self::mean).
    pub fn standard_error(&self) -> f64 {
        self.total.1 / self.vertex_count().max(1) as f64
    }

    /// The share of the sampled edges that have other than the commonest number of copies, or zero
    /// when the degrees are exact. Unless it is zero, each degree rests on its sampled edges alone.
    pub fn uneven_share(&self) -> f64 {
        self.uneven_share
    }

    /// Exact for a multigraph. Otherwise exact or certified when the whole graph was recovered,
    /// and else calibrated.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
