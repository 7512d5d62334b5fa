//! Degrees, from a counter per vertex and a sample of the distinct edges.

mod answer;
mod estimate;

use std::sync::Mutex;

use graph_sketch::sampling::EdgeSampler;
use graph_stream::{Block, Stream, Tap, Update, Vertex, VertexSet};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

use self::answer::Degree;
pub use self::answer::Degrees;
use self::estimate::Tally;
use crate::sampled::{Sampled, count_error};
use crate::{StoredGraph, StoredQuery};

const QUERY_BYTES_PER_EDGE: usize = 40;
const QUERY_BYTES_PER_VERTEX: usize = 80;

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
pub struct DegreeSketch {
    /// The net copies of the edges at each vertex.
    copies: FxHashMap<Vertex, i64>,
    sampled: Sampled,
}

impl DegreeSketch {
    /// A sample size that suits most graphs.
    pub const DEFAULT_SAMPLE_SIZE: usize = 1 << 18;

    /// An empty sketch that samples up to `edges` edges.
    ///
    /// # Errors
    /// When `edges` is under 32.
    pub fn new(edges: usize, config: Config) -> Result<Self, Error> {
        Error::require(edges >= EdgeSampler::MIN_TARGET, "the sample size", "at least 32")?;
        let sampled = Sampled::new(EdgeSampler::new(edges, false, config));
        Ok(Self { copies: FxHashMap::default(), sampled })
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
        let sample = self.sampled.sampler.sample()?;
        let for_query =
            QUERY_BYTES_PER_EDGE * sample.len() + QUERY_BYTES_PER_VERTEX * self.copies.len();
        self.config().check_memory(self.sketch_bytes() + for_query)?;
        let mut tallies: Vec<Tally> = self
            .touched()
            .into_iter()
            .map(|(vertex, copies)| Tally { vertex, copies, sampled_edges: 0, sampled_copies: 0 })
            .collect();
        for entry in sample.entries() {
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

        let (multigraph, vertices) = (self.config().multigraph(), self.sampled.vertices.clone());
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
        let nonzero = estimate::degrees(&tallies, &sample, self.config().failure_probability());
        let summed = Degrees::exactly(nonzero, vertices, Guarantee::Calibrated);
        let (sampled, error) =
            (2.0 * sample.estimated_total(), 2.0 * count_error(sample.len(), sample.rate()));
        let uneven_share = estimate::repeats(&sample).0;
        // The counters' sum is given if it can be right, with an error that allows for its being wrong.
        let total = match (summed.total.0 - sampled).abs() {
            gap if uneven_share == 0.0 && gap < 5.0 * error => (summed.total.0, error + gap / 3.0),
            _ => (sampled, error),
        };
        Ok(Degrees { uneven_share, total, ..summed })
    }

    /// The nonzero counters, in ascending order of vertex.
    fn touched(&self) -> Vec<(Vertex, i64)> {
        let nonzero = self.copies.iter().filter(|entry| *entry.1 != 0);
        let mut touched: Vec<_> = nonzero.map(|(&vertex, &copies)| (vertex, copies)).collect();
        touched.sort_unstable();
        touched
    }
}

fn overdrawn(vertex: Vertex) -> Error {
    Error::Unsupported(format!(
        "an edge at vertex id {vertex} is deleted more often than it is inserted"
    ))
}

fn count(copies: &mut FxHashMap<Vertex, i64>, block: Block<'_>) {
    for update in block.updates().iter().filter(|update| !update.edge().is_loop()) {
        for end in <[Vertex; 2]>::from(update.ends()) {
            let counter = copies.entry(end).or_default();
            *counter = counter.wrapping_add(update.delta().into());
        }
    }
}

impl StoredGraph {
    /// What [`degrees`](Self::degrees) takes for each vertex and each edge.
    pub const DEGREES_BYTES: (usize, usize) = (48, 0);

    /// The degree of every vertex.
    ///
    /// # Errors
    /// When a count is negative, or the budget is too small.
    pub fn degrees(&self) -> Result<Degrees, Error> {
        self.admit(StoredQuery::Degrees)?;
        let (mut counts, mut last) = (graph_stream::VertexMap::<u64>::with_spread(8), None);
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
        Ok(Degrees::exactly(nonzero, self.vertices(), Guarantee::Exact))
    }
}

impl GraphSketch for DegreeSketch {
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

impl Footprint for DegreeSketch {
    fn sketch_bytes(&self) -> usize {
        self.sampled.sketch_bytes()
            + self.copies.capacity() * 8 / 7 * (size_of::<(Vertex, i64)>() + 1)
    }
}

impl LinearSketch for DegreeSketch {
    type Update = Update;

    fn update(&mut self, update: Update) {
        self.absorb(Block::new(&[update]));
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.sampled.combine(&other.sampled, sign)?;
        for (&vertex, theirs) in &other.copies {
            let ours = self.copies.entry(vertex).or_default();
            *ours = ours.wrapping_add(theirs.wrapping_mul(sign.apply(1)));
        }
        Ok(())
    }
}

impl Persist for DegreeSketch {
    const KIND: &'static str = "degrees";

    fn encode(&self, out: &mut Encoder<'_>) {
        self.sampled.encode(out);
        out.list(self.touched(), |out, (vertex, copies)| {
            out.u32(vertex);
            out.i64(copies);
        });
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let sampled = Sampled::decode(input)?;
        let counters = input.list(|input| Ok((input.u32()?, input.i64()?)))?;
        let known = counters.iter().all(|&(vertex, _)| sampled.vertices.contains(vertex));
        DecodeError::unless(known, "it counts a vertex that it does not have")?;
        Ok(Self { copies: counters.into_iter().collect(), sampled })
    }
}
