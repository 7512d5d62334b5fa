//! Degrees, from a counter per vertex and a sample of the distinct edges.

pub(crate) mod answer;
mod estimate;

use std::sync::Mutex;

use graph_stream::cancel::checked;
use graph_stream::{Block, Stream, Tap, Update, Vertex, VertexMap, VertexSet};
use gsketch_traits::{
    Config, EdgeSample, Error, GraphSketch, Guarantee, SampledEdge, SamplerOfEdges,
};
use sketch_core::Footprint;

use self::answer::Degree;
use self::estimate::Tally;
use crate::counts::Counts;
use crate::parts::made_of;
use crate::query::DEGREES_SPREAD;
use crate::sampled::{Sampled, Source, count_error, require_sample_size};
use crate::sizes::array;
use crate::{StoredGraph, StoredQuery};

pub use self::answer::Degrees;

/// Gives every vertex's degree, in a word or two per vertex and a sample of the edges.
///
/// A counter per vertex gives its degree in the multigraph exactly. For the simple graph, its sampled
/// edges give [bounds](Degrees::bounds_of) that hold however edges repeat. The degrees are exact when
/// the graph fits the sample, and when all edges have as many copies, as in a file that lists each
/// once or in both directions. Otherwise those of vertices with few sampled edges are rough.
///
/// ```
/// use algos_single_pass::{Config, counting::DegreeSketch, prelude::*};
///
/// let mut sketch = DegreeSketch::new(100, Config::new())?;
/// for leaf in 1..=5000 {
///     sketch.insert(0, leaf);
///     sketch.insert(leaf, 0);
/// }
/// assert_eq!(sketch.degrees()?.distribution(), [(1, 5000), (5000, 1)]);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DegreeSketchOn<S> {
    /// The net copies of the edges at each vertex.
    pub(crate) copies: Counts<Vertex>,
    pub(crate) sampled: Sampled<S>,
}

impl<S: SamplerOfEdges> DegreeSketchOn<S> {
    /// A sample size that suits most graphs.
    pub const DEFAULT_SAMPLE_SIZE: usize = 1 << 18;

    /// An empty sketch that samples up to `edges` edges.
    ///
    /// # Errors
    /// When `edges` is under 32.
    pub fn new(edges: usize, config: Config) -> Result<Self, Error> {
        require_sample_size(edges)?;
        Ok(Self {
            copies: Counts::default(),
            sampled: Sampled::new(S::empty(edges, false, config)),
        })
    }

    /// The most edges that are sampled.
    pub fn sample_size(&self) -> usize {
        self.sampled.sampler.target()
    }

    /// The degree of every vertex.
    ///
    /// # Errors
    /// When the sketch cannot be decoded, shows a negative count, or is over its budget.
    pub fn degrees(&self) -> Result<Degrees, Error> {
        let counted = self.copies.len();
        let for_vertices =
            self.copies.sketch_bytes() + array::<Tally>(counted) + array::<Degree>(counted);
        let (sample, source) =
            self.sampled.sample(&|size| for_vertices + array::<SampledEdge>(size.edges))?;
        Degrees::of_sample(&sample, &source, &self.copies)
    }
}

impl Degrees {
    fn of_sample(
        sample: &EdgeSample,
        source: &Source<'_>,
        copies: &Counts<Vertex>,
    ) -> Result<Self, Error> {
        let unsampled =
            |(vertex, copies)| Tally { vertex, copies, sampled_edges: 0, sampled_copies: 0 };
        let mut tallies = Vec::from_iter(copies.sorted().into_iter().map(unsampled));
        for entry in checked(sample.entries()) {
            for end in [entry.edge().low(), entry.edge().high()] {
                let place = tallies.binary_search_by_key(&end, |tally| tally.vertex);
                let tally = &mut tallies[place.map_err(|_| overdrawn(end))?];
                tally.sampled_edges += 1;
                tally.sampled_copies = tally.sampled_copies.saturating_add(entry.copies());
            }
        }
        if let Some(tally) = tallies.iter().find(|tally| tally.copies < tally.sampled_copies) {
            return Err(overdrawn(tally.vertex));
        }

        let (multigraph, vertices) = (source.config.multigraph(), source.vertices.clone());
        if multigraph || sample.is_complete() {
            let degree = |it: &Tally| {
                Degree::exactly(
                    it.vertex,
                    if multigraph { it.copies as u64 } else { it.sampled_edges.into() },
                )
            };
            let guarantee = if multigraph { Guarantee::Exact } else { sample.guarantee() };
            return Ok(Degrees::exactly(tallies.iter().map(degree).collect(), vertices, guarantee));
        }
        let nonzero = estimate::degrees(&tallies, sample, source.config.failure_probability());
        let summed = Degrees::exactly(nonzero, vertices, Guarantee::Calibrated);
        let (sampled, error) =
            (2.0 * sample.estimated_total(), 2.0 * count_error(sample.len(), sample.rate()));
        let uneven_share = estimate::repeats(sample).0;
        // The counters' sum is given if it can be right, with an error that allows for its being wrong.
        let total = match (summed.total.0 - sampled).abs() {
            gap if uneven_share == 0.0 && gap < 5.0 * error => (summed.total.0, error + gap / 3.0),
            _ => (sampled, error),
        };
        Ok(Degrees { uneven_share, total, ..summed })
    }
}

fn overdrawn(vertex: Vertex) -> Error {
    Error::Unsupported(format!(
        "an edge at vertex id {vertex} is deleted more often than it is inserted"
    ))
}

fn count(copies: &mut Counts<Vertex>, block: Block<'_>) {
    for update in block.updates().iter().filter(|update| !update.edge().is_loop()) {
        for end in <[Vertex; 2]>::from(update.ends()) {
            copies.add(end, update.delta().into());
        }
    }
}

impl StoredGraph {
    /// What [`degrees`](Self::degrees) takes for each vertex and each edge.
    #[deprecated = "use `StoredQuery::bytes`"]
    pub const DEGREES_BYTES: (usize, usize) = (48, 0);

    /// The degree of every vertex.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn degrees(&self) -> Result<Degrees, Error> {
        self.admit(StoredQuery::Degrees)?;
        let (mut counts, mut last) = (VertexMap::<u64>::with_spread(DEGREES_SPREAD), None);
        self.for_each(|entry| {
            let is_new = last.replace(entry.edge()) != Some(entry.edge());
            let more =
                if self.config().multigraph() { entry.copies() as u64 } else { is_new.into() };
            [entry.edge().low(), entry.edge().high()]
                .into_iter()
                .for_each(|end| *counts.get_mut(end) += more);
        });
        let mut nonzero = Vec::with_capacity(self.named_count());
        counts.drain(|vertex, degree| nonzero.push(Degree::exactly(vertex, degree)));
        Ok(Degrees::exactly(nonzero, self.vertices(), self.guarantee()))
    }
}

impl<S: SamplerOfEdges> GraphSketch for DegreeSketchOn<S> {
    fn config(&self) -> &Config {
        self.sampled.config()
    }

    fn absorb(&mut self, block: Block<'_>) {
        count(&mut self.copies, block);
        self.sampled.absorb(block);
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.sampled.vertices.unite(vertices);
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        let copies = Mutex::new(&mut self.copies);
        self.sampled.ingest(&mut Tap::new(stream, &|block| {
            count(&mut copies.lock().expect("nothing panics under this lock"), block);
        }))?;
        self.config().check_reading(self, stream)
    }
}

made_of!(DegreeSketchOn<S: SamplerOfEdges>, Update, [], [sampled, copies]);
