//! A spectral sparsifier of a small graph, in one pass.
//!
//! Kapralov, Lee, Musco, Musco and Sidford, *Single Pass Spectral Sparsification in Dynamic
//! Streams*, the main theorem. The Laplacian plus a ridge is approximated as the ridge halves, and
//! each step's resistances say which edges to recover for the next.

mod rows;

use graph_solvers::cuts::sample_by_leverage_bytes;
use graph_stream::{Block, Stream, Update, VertexSet, Weight, WeightedEdge};
use gsketch_traits::sparsifier::{Sparsifier, check_weight, oversampling, unsolvable, weigh};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Mismatch, Sign};

use self::rows::Rows;
use super::leverage::sample_down;
use crate::blocks::EdgeTable;
use crate::parts::{Part, Saved, made_of, saved_as};
use crate::sizes::Size;

/// The one-pass spectral sparsifier of Kapralov, Lee, Musco, Musco and Sidford, for small graphs.
///
/// Its O(n log² n / ε²) words exceed the graph at every size whose quadratic decoding is bearable.
/// So **the edges are simply stored**, and sampled by resistance at the query, unless
/// [`Config::sketch_only`] asks for the sketch itself. That takes neither weights nor repeated
/// edges, and about once in a million tests it mistakes a pair of vertices for an edge or misses one.
///
/// ```
/// use algos_single_pass::{Config, cuts::SpectralSketch, prelude::*};
///
/// let mut graph = SpectralSketch::new(30, 0.5, Config::new().with_sketch_only(true))?;
/// (0..30).for_each(|v| (0..v).for_each(|u| graph.insert(u, v)));
/// (1..29).for_each(|u| graph.delete(u, 29));
/// assert_eq!(graph.sparsifier()?.cut_weight(|vertex| vertex == 29), 1.0);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SpectralSketch {
    vertices: u64,
    epsilon: f64,
    config: Config,
    named: VertexSet,
    declared: VertexSet,
    storage: Storage,
}

#[derive(Clone, Debug)]
enum Storage {
    Edges(EdgeTable),
    Rows(Rows),
}

impl SpectralSketch {
    /// The most vertices that a graph may have.
    pub const MAX_VERTICES: u64 = 4096;

    /// An empty graph whose updates will name at most `vertices` vertices, and whose Laplacian is
    /// kept within 1 ± `epsilon`.
    ///
    /// # Errors
    /// Unless `epsilon` is between zero and one and `vertices` at most [`Self::MAX_VERTICES`].
    pub fn new(vertices: u64, epsilon: f64, config: Config) -> Result<Self, Error> {
        Error::require_fraction("epsilon", epsilon)?;
        let expected = "at most 4096 for a spectral sparsifier in one pass; take several";
        Error::require(vertices <= Self::MAX_VERTICES, "the number of vertices", expected)?;
        let storage = if config.sketch_only() {
            let factor = oversampling(vertices, epsilon, &config);
            Storage::Rows(Rows::new(vertices, factor, config.seed()))
        } else {
            // Twice the pairs leaves room for some parallel edges of different weights.
            Storage::Edges(EdgeTable::new((vertices.pow(2) as usize).max(1 << 16), true, config))
        };
        let (named, declared) = Default::default();
        Ok(Self { vertices, epsilon, config, named, declared, storage })
    }

    /// The most vertices that updates may name.
    pub fn vertex_bound(&self) -> u64 {
        self.vertices
    }

    /// The relative error allowed in the Laplacian's quadratic form.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// A reweighted subgraph with O(n log n / ε²) edges and nearly the same Laplacian.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Unsupported`] for too many vertices
    /// or for weights or repeats that cannot be taken.
    pub fn sparsifier(&self) -> Result<Sparsifier, Error> {
        if self.named.len() > self.vertices {
            return Err(Error::Unsupported(format!(
                "the one-pass spectral sketch is for {} vertices, and the graph has {}",
                self.vertices,
                self.named.len()
            )));
        }
        let (edges, guarantee) = match &self.storage {
            Storage::Edges(table) => self.sample_stored(table)?,
            Storage::Rows(rows) if rows.weighted == 0 => {
                self.config.check_footprint(self)?;
                (rows.sparsify()?, Guarantee::Calibrated)
            }
            Storage::Rows(..) => {
                let fault = "without exact storage, the one-pass spectral sketch takes no weights";
                return Err(Error::Unsupported(fault.into()));
            }
        };
        let mut vertices = self.named.clone();
        vertices.unite(&self.declared);
        Ok(Sparsifier::new(vertices, edges, guarantee, 1, self.sketch_bytes()))
    }

    fn sample_stored(&self, table: &EdgeTable) -> Result<(Vec<WeightedEdge>, Guarantee), Error> {
        let size = Size::on(&self.named, table.stored_edges());
        let query =
            size.numbered::<WeightedEdge>() + sample_by_leverage_bytes(size.nodes, size.edges);
        self.config.check_memory(self.sketch_bytes() + query)?;
        let crowded =
            || Error::Unsupported("too many edges are parallel with other weights".into());
        let stored = table.recover()?.ok_or_else(crowded)?;
        let (guarantee, mut edges) = (stored.guarantee(), Vec::with_capacity(stored.len()));
        for entry in stored.into_entries() {
            check_weight(entry.weighted())?;
            let copies = if self.config.multigraph() { entry.copies() as f64 } else { 1.0 };
            edges.push(weigh(entry.edge(), entry.weight().value() * copies));
        }
        let factor = |ends| oversampling(ends, self.epsilon, &self.config);
        let sampled = sample_down(&mut edges, factor, self.config.seed().derive("projection", 0));
        Ok((edges, if sampled.ok_or_else(unsolvable)? { Guarantee::Calibrated } else { guarantee }))
    }
}

impl GraphSketch for SpectralSketch {
    fn config(&self) -> &Config {
        &self.config
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.named.unite(&VertexSet::named_by(block));
        // Vertices never go, so no query can succeed from here on.
        if self.named.len() > self.vertices {
            return;
        }
        match &mut self.storage {
            Storage::Edges(table) => table.absorb(block, |_, weight| weight.value() != 0.0),
            Storage::Rows(rows) => {
                for (update, weight) in block.iter().filter(|(update, _)| !update.edge().is_loop())
                {
                    match weight == Weight::ONE {
                        true => rows.update(update),
                        false => rows.weighted = rows.weighted.wrapping_add(update.delta().into()),
                    }
                }
            }
        }
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.declared.unite(vertices);
    }

    /// One block can name every vertex, at a megabyte each, so the budget is checked ahead.
    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        self.config.feed(self, stream, |sketch, block| {
            if let Storage::Rows(rows) = &sketch.storage {
                sketch.named.unite(&VertexSet::named_by(block));
                let named = sketch.named.len();
                let held = if named > sketch.vertices { 0 } else { named };
                sketch.config.check_memory(rows.bytes_for(held as usize))?;
            }
            sketch.absorb(block);
            Ok(())
        })?;
        self.declare(&stream.declared_vertices());
        Ok(())
    }
}

made_of!(SpectralSketch, (Update, Weight), [vertex_bound: "vertices", epsilon: "epsilon"], [storage, named, declared]);
saved_as!(SpectralSketch, "spectral", [vertex_bound, epsilon], [named, declared, storage]);

impl Part for Storage {
    fn bytes(&self) -> usize {
        match self {
            Self::Edges(table) => table.bytes(),
            Self::Rows(rows) => rows.bytes(),
        }
    }

    fn merge(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        match (self, other) {
            (Self::Edges(ours), Self::Edges(theirs)) => ours.merge(theirs, sign)?,
            (Self::Rows(ours), Self::Rows(theirs)) => ours.combine(theirs, sign),
            _ => unreachable!("the settings choose the storage"),
        }
        Ok(())
    }
}

impl Saved for Storage {
    fn write(&self, out: &mut Encoder<'_>) {
        match self {
            Self::Edges(table) => table.write(out),
            Self::Rows(rows) => rows.encode(out),
        }
    }

    fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        match self {
            Self::Edges(table) => table.read(input),
            Self::Rows(rows) => rows.decode(input),
        }
    }
}
