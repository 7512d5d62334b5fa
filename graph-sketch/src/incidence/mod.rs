//! Signed incidence-vector sketches, and the one ingestion path that fills them.

mod backlog;
mod chunk;
mod direct;
mod draft;
mod edit;
mod group;
mod listed;
mod opening;
mod pages;
mod part;
mod renumber;
mod rows;
mod saved;
mod search;
mod shape;
mod shard;
mod snapshot;
mod store;
mod sum;
mod vertex;

use std::sync::{Mutex, RwLock, RwLockReadGuard};

use backlog::Backlog;
pub use direct::{DirectSketch, Fingerprint};
use graph_stream::{Block, Stream, Update, VertexSet};
pub use opening::Opening;
pub use part::{Guess, IncidencePart, PartSum, PartView};
use rayon::prelude::*;
use shape::Shape;
use shard::Shard;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};
pub use snapshot::{CutView, Snapshot};
use store::Store;

use crate::{Config, CutSnapshot, Error, GraphSketch, Layers, SketchOfCuts};
use gsketch_traits::persist::{decode_vertices, encode_vertices};

const POISONED: &str = "an earlier update panicked";

/// A linear sketch of every vertex's signed incidence vector.
///
/// An edge counts +1 at one end and −1 at the other, so the vectors of a set of vertices sum to
/// the edges that leave it. A [`Snapshot`] turns such sums back into edges. A vertex is an exact
/// list or bitmap of its neighbours for as long as that is smaller than its sketch.
///
/// ```
/// use graph_sketch::{Config, Cuts, GraphSketch, Groups, IncidenceSketch, Layers};
/// use sketch_core::Sample;
///
/// let mut sketch = IncidenceSketch::new(Layers::Copies(1), Config::new())?;
/// sketch.insert(0, 1);
/// sketch.insert(1, 2);
/// sketch.insert(0, 2);
/// sketch.delete(0, 2);
///
/// // Nodes 0 and 1 are group 0, and node 2 is left out.
/// let groups = Groups::new([Some(0), Some(0), None]);
/// let Sample::Found(edges) = &sketch.snapshot().view(0).leaving(0, &groups)[0] else { panic!() };
/// assert_eq!(edges[0].edge().ends(), (1, 2));
/// # Ok::<(), graph_sketch::Error>(())
/// ```
#[derive(Debug)]
pub struct IncidenceSketch {
    shape: Shape,
    declared: VertexSet,
    // Updates go through `get_mut`. The locks only let a query, which has `&self`, apply the backlog.
    backlog: Mutex<Backlog>,
    store: RwLock<Store>,
}

impl IncidenceSketch {
    /// An empty sketch with as many columns as `config`'s failure probability needs.
    ///
    /// # Errors
    /// Unless there are from 1 to 4096 copies.
    pub fn new(layers: Layers, config: Config) -> Result<Self, Error> {
        Self::with_columns(layers, Shape::columns_for(&config), config)
    }

    /// An empty sketch with a chosen number of columns. A cut fails to decode with a chance of
    /// about 37,000^−columns, or 400^−columns around more than 32,768 sketched vertices.
    ///
    /// Sketches that both have at least the columns of [`new`](Self::new) can be combined, and the
    /// result has the fewer.
    ///
    /// # Errors
    /// Unless there are from 1 to 4096 copies and from 1 to 512 columns.
    pub fn with_columns(layers: Layers, columns: usize, config: Config) -> Result<Self, Error> {
        Ok(Self {
            shape: Shape::new(layers, columns, config)?,
            declared: VertexSet::new(),
            backlog: Mutex::default(),
            store: RwLock::new(Store::new()),
        })
    }

    /// Which vectors the sketch keeps.
    pub fn layers(&self) -> Layers {
        self.shape.layers
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.shape.columns()
    }

    /// About the most bytes that this sketch will take, buffers included, for `vertices` that
    /// never have more than `degree` neighbours each. Nothing is allocated to find out.
    pub fn bytes_needed(&self, vertices: u64, degree: u64) -> u64 {
        let each = self.shape.vertex_bytes(degree) + Shard::VERTEX_BYTES;
        // Few pages are quite full.
        let stored = vertices.saturating_mul(each + each / 32);
        let backlog = Store::backlog_for(&self.shape, 0, stored.try_into().unwrap_or(usize::MAX));
        stored.saturating_add(backlog as u64)
    }

    /// Applies the updates that are waiting, on all threads, and frees their buffers. A query
    /// would do the same on one thread.
    pub fn flush(&mut self) {
        let (store, backlog, shape) = self.parts_mut();
        store.flush(backlog, shape);
    }

    /// A read-only view for queries.
    pub fn snapshot(&self) -> Snapshot<'_> {
        Snapshot::new(&self.shape, &self.declared, self.settled())
    }

    /// Gives up all but the first `columns`.
    fn narrow(&mut self, columns: usize) {
        if columns == self.columns() {
            return;
        }
        self.flush();
        let narrow = Shape::new(self.layers(), columns, self.shape.config);
        let wide = std::mem::replace(&mut self.shape, narrow.expect("there were more columns"));
        let (store, _, shape) = self.parts_mut();
        store.shards.par_iter_mut().enumerate().for_each(|(number, shard)| {
            let old = std::mem::take(shard);
            shard.combine(number, (&old, wide.columns()), shape, Sign::Plus);
        });
    }

    fn parts_mut(&mut self) -> (&mut Store, &mut Backlog, &Shape) {
        (
            self.store.get_mut().expect(POISONED),
            self.backlog.get_mut().expect(POISONED),
            &self.shape,
        )
    }

    /// The store with no backlog. Only the first query after an update writes, and it does so
    /// before any other can read.
    fn settled(&self) -> RwLockReadGuard<'_, Store> {
        let mut backlog = self.backlog.lock().expect(POISONED);
        if !backlog.is_empty() {
            self.store.write().expect(POISONED).flush_here(&mut backlog, &self.shape);
        }
        self.store.read().expect(POISONED)
    }
}

impl SketchOfCuts for IncidenceSketch {
    fn empty(layers: Layers, config: Config) -> Result<Self, Error> {
        Self::new(layers, config)
    }

    fn layers(&self) -> Layers {
        self.layers()
    }

    fn snapshot(&self) -> impl CutSnapshot + '_ {
        self.snapshot()
    }

    fn flush(&mut self) {
        self.flush();
    }
}

impl Extend<Update> for IncidenceSketch {
    fn extend<I: IntoIterator<Item = Update>>(&mut self, updates: I) {
        (self as &mut dyn GraphSketch).extend(updates);
    }
}

impl Clone for IncidenceSketch {
    fn clone(&self) -> Self {
        Self {
            shape: self.shape.clone(),
            declared: self.declared.clone(),
            backlog: Mutex::default(),
            store: RwLock::new(self.settled().clone()),
        }
    }
}

impl Footprint for IncidenceSketch {
    fn sketch_bytes(&self) -> usize {
        let backlog = self.backlog.lock().expect(POISONED);
        backlog.bytes() + self.store.read().expect(POISONED).bytes() + self.declared.bytes()
    }
}

impl GraphSketch for IncidenceSketch {
    fn config(&self) -> &Config {
        &self.shape.config
    }

    fn absorb(&mut self, block: Block<'_>) {
        let (store, backlog, shape) = self.parts_mut();
        store.absorb(backlog, shape, block.updates());
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.declared.unite(vertices);
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        let (store, backlog, shape) = self.parts_mut();
        store.ingest(backlog, shape, stream)?;
        self.declare(&stream.declared_vertices());
        Ok(())
    }
}

impl LinearSketch for IncidenceSketch {
    type Update = Update;

    fn update(&mut self, update: Update) {
        self.absorb(Block::new(&[update]));
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.narrow(self.shape.common_columns(&other.shape)?);
        self.declare(&other.declared);
        let (ours, _, shape) = self.parts_mut();
        let theirs = other.settled();
        let pairs = ours.shards.par_iter_mut().zip(&theirs.shards).enumerate();
        pairs.for_each(|(number, (ours, theirs))| {
            ours.combine(number, (theirs, other.columns()), shape, sign)
        });
        Ok(())
    }
}

impl Persist for IncidenceSketch {
    const KIND: &'static str = "incidence";

    fn encode(&self, out: &mut Encoder<'_>) {
        self.shape.config.encode(out);
        out.usize(match self.shape.layers {
            Layers::DoubleCover => 0,
            copies => copies.copies(),
        });
        out.usize(self.columns());
        encode_vertices(&self.declared, out);
        saved::encode(&self.snapshot(), out);
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let config = Config::decode(input)?;
        let layers = match input.usize()? {
            0 => Layers::DoubleCover,
            copies => Layers::Copies(copies),
        };
        let mut sketch = Self::with_columns(layers, input.usize()?, config)
            .map_err(|_| DecodeError::Damaged("its shape is out of range"))?;
        sketch.declared = decode_vertices(input)?;
        let (store, _, shape) = sketch.parts_mut();
        saved::decode(input, shape, store)?;
        Ok(sketch)
    }
}
