//! Degrees, from a counter per vertex and a sample that shows how edges repeat.
//!
//! No theorem is needed: a counter is a linear sketch of a degree with its repeats.

mod answer;

use std::sync::Mutex;

use graph_sketch::sampling::{EdgeSample, EdgeSampler};
use graph_stream::{Block, Stream, Tap, Update, Vertex, VertexSet};
use graph_traits::{Config, Error, GraphSketch, Guarantee};
use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

pub use self::answer::Degrees;
use crate::sampled::Sampled;

const QUERY_BYTES_PER_EDGE: usize = 24;
const QUERY_BYTES_PER_VERTEX: usize = 32;

/// Gives every vertex's degree, in a word or two per vertex and a sample of the edges.
///
/// A counter per vertex gives its degree in the multigraph exactly. Counters cannot tell a
/// repeated edge from a new one, so for the simple graph each is divided by the mean copies of the
/// vertex's sampled edges. That is exact when the graph fits the sample, and when all edges have
/// as many copies, as in a file that lists each once or in both directions. Otherwise the degrees
/// of vertices with few sampled edges are rough, which [`Degrees::uneven_share`] shows.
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
        let sample = self.sampled.sample(QUERY_BYTES_PER_EDGE)?;
        let for_query =
            QUERY_BYTES_PER_EDGE * sample.len() + QUERY_BYTES_PER_VERTEX * self.copies.len();
        self.config().check_memory(self.sketch_bytes() + for_query)?;
        let mut tallies: Vec<Tally> = self.touched().into_iter().map(Tally::new).collect();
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

        let (multigraph, repeats) = (self.config().multigraph(), Repeats::of(&sample));
        let degree = |tally: &Tally| match multigraph {
            true => tally.copies as u64,
            false => tally.distinct_edges(repeats.mean),
        };
        let estimated = !multigraph && !sample.is_complete();
        Ok(Degrees {
            nonzero: tallies.iter().map(|tally| (tally.vertex, degree(tally))).collect(),
            vertices: self.sampled.vertices.clone(),
            uneven_share: if estimated { repeats.uneven_share } else { 0.0 },
            relative_error: if estimated { repeats.relative_error } else { 0.0 },
            guarantee: match (estimated, multigraph) {
                (true, _) => Guarantee::Calibrated,
                (false, true) => Guarantee::Exact,
                (false, false) => sample.guarantee(),
            },
        })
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

/// What is known of one vertex.
struct Tally {
    vertex: Vertex,
    copies: i64,
    sampled_edges: u32,
    sampled_copies: i64,
}

impl Tally {
    fn new((vertex, copies): (Vertex, i64)) -> Self {
        Self { vertex, copies, sampled_edges: 0, sampled_copies: 0 }
    }

    /// The sampled edges, and an estimate of the rest. The graph's mean counts as one more sampled
    /// edge, which settles vertices that have none.
    fn distinct_edges(&self, mean_copies: f64) -> u64 {
        let unsampled = (self.copies - self.sampled_copies) as u64;
        let each = (self.sampled_copies as f64 + mean_copies) / f64::from(self.sampled_edges + 1);
        let rest = (unsampled as f64 / each).round() as u64;
        u64::from(self.sampled_edges) + rest.clamp(unsampled.min(1), unsampled)
    }
}

/// How many copies the sampled edges have.
struct Repeats {
    mean: f64,
    /// The standard error of the mean, over the mean.
    relative_error: f64,
    uneven_share: f64,
}

impl Repeats {
    fn of(sample: &EdgeSample) -> Self {
        let mut edges_with = std::collections::BTreeMap::<i64, f64>::new();
        sample.entries().iter().for_each(|e| *edges_with.entry(e.copies()).or_default() += 1.0);
        let size = sample.len().max(1) as f64;
        let average = |value: &dyn Fn(f64) -> f64| {
            edges_with.iter().map(|(&copies, edges)| value(copies as f64) * edges).sum::<f64>()
                / size
        };
        let mean = average(&|copies| copies).max(1.0);
        let variance = average(&|copies| (copies - mean).powi(2)) * (1.0 - sample.rate());
        let commonest = edges_with.values().copied().fold(0.0, f64::max);
        Self {
            mean,
            relative_error: (variance / size).sqrt() / mean,
            uneven_share: 1.0 - commonest / size,
        }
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
        self.config().check_memory(self.sketch_bytes())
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
