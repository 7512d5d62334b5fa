//! The whole graph, for as long as that is smaller than a sketch of it.

use graph_solvers::connectivity::Partition;
use graph_stream::cancel::{checked, checkpoint};
use graph_stream::{BLOCK_UPDATES, Block, BlockBuf, Edge, Update, Weight, WeightedEdge};
use graph_stream::{Vertex, VertexIndex, VertexMarks, VertexSet};
use gsketch_traits::persist::{decode_vertices, encode_vertices};
use gsketch_traits::sparsifier::weigh;
use gsketch_traits::{Config, EdgeSample, Error, GraphSketch, Guarantee, SampledEdge};
use rayon::prelude::*;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Sign, mix};

use crate::StoredQuery;
use crate::blocks::PackedEdges;
use crate::sizes::Size;

/// Edges are shared out by their lesser end, so that a part is settled within the cache.
const PARTS: usize = 256;

/// Updates wait until they take this much, or half as much as the packed edges.
const WAITING_BYTES: usize = 8 << 20;

/// Every edge with its net count, sorted and packed: one to five bytes each, and up to nine more
/// for a weight. It is no sketch, and answers exactly where a graph has few edges for its vertices.
///
/// ```
/// use algos_single_pass::{Config, StoredGraph, prelude::*};
///
/// let mut graph = StoredGraph::new(false, Config::new());
/// (0..5).for_each(|v| (0..v).for_each(|u| graph.insert(u, v)));
/// graph.delete(0, 1);
/// assert_eq!((graph.triangles()?.estimate(), graph.degrees()?.max()), (7.0, 4));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct StoredGraph {
    config: Config,
    weighted: bool,
    guarantee: Guarantee,
    named: Named,
    declared: VertexSet,
    parts: Vec<PackedEdges>,
    /// Updates since the parts' sizes were last looked at.
    unchecked: usize,
    is_one_of_many: bool,
}

impl StoredGraph {
    /// What the parts and their allocations take beside their contents.
    pub(crate) const FIXED_BYTES: usize = 2 * PARTS * size_of::<PackedEdges>();

    /// An empty graph. Unless `weighted`, every weight is taken to be one.
    pub fn new(weighted: bool, config: Config) -> Self {
        let (named, declared) = Default::default();
        Self {
            config,
            weighted,
            guarantee: Guarantee::Exact,
            named,
            declared,
            parts: vec![PackedEdges::default(); PARTS],
            unchecked: 0,
            is_one_of_many: false,
        }
    }

    /// Has the queries report `guarantee` in place of [`Guarantee::Exact`], for a graph whose edges
    /// were recovered from a sketch.
    #[must_use]
    pub fn with_guarantee(self, guarantee: Guarantee) -> Self {
        Self { guarantee, ..self }
    }

    /// What stands behind the edges.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// For one of many graphs, whose buffers must be small.
    pub(crate) fn one_of_many(config: Config) -> Self {
        Self { is_one_of_many: true, ..Self::new(false, config) }
    }

    /// At least the number of edges, and that number after [`settle`](Self::settle). Parallel
    /// edges of different weights count apart.
    pub fn edge_bound(&self) -> usize {
        self.parts.iter().map(PackedEdges::edge_bound).sum()
    }

    pub(crate) fn packed_bytes(&self) -> usize {
        self.parts.iter().map(|part| part.packed().len()).sum()
    }

    /// The number of vertices that updates have named.
    pub fn named_count(&self) -> usize {
        self.named.marks.len() + self.named.unmarked
    }

    /// The named and the declared vertices.
    pub fn vertices(&self) -> VertexSet {
        let mut vertices = VertexSet::from(&self.named.marks);
        vertices.unite(&self.named.saved);
        vertices.unite(&self.declared);
        vertices
    }

    /// The named vertices, numbered.
    pub fn index(&self) -> VertexIndex {
        self.named.iter().collect()
    }

    /// Lets the updates that are waiting cancel, and packs them.
    pub fn settle(&mut self) {
        self.parts.par_iter_mut().for_each(PackedEdges::settle);
    }

    /// The edges that pass `filter`.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one has a negative count.
    pub fn edges(&self, filter: impl Fn(Edge, Weight) -> bool) -> Result<EdgeSample, Error> {
        let mut entries = Vec::with_capacity(self.edge_bound());
        self.for_each(|it| entries.extend(filter(it.edge(), it.weight()).then_some(it)));
        EdgeSample::complete(entries, true)
    }

    /// Gives `sketch` the edges and vertices, as if it had seen the same updates.
    pub fn replay_into(&self, sketch: &mut dyn GraphSketch) {
        self.replay(Sign::Plus, |block| sketch.absorb(block));
        sketch.declare(&self.declared);
    }

    /// Stores `block`, and returns the empty rest of it if the graph then `is_full`, as a stage asks.
    pub(crate) fn store_until<'a>(
        &mut self,
        block: Block<'a>,
        is_full: impl FnOnce(&Self) -> bool,
    ) -> Option<Block<'a>> {
        self.absorb(block);
        is_full(self).then_some(Block::new(&[]))
    }

    /// Gives `take` each edge with its net count, and a self-loop at each named vertex.
    pub(crate) fn replay(&self, sign: Sign, mut take: impl FnMut(Block<'_>)) {
        let mut block = BlockBuf::new();
        let mut push = |update, weight| {
            if self.weighted {
                block.push_weighted(update, weight)
            } else {
                block.push(update)
            }
            if block.as_block().len() == BLOCK_UPDATES {
                take(block.as_block());
                block.clear();
            }
        };
        self.for_each(|entry| {
            let ((u, v), copies) = (entry.edge().ends(), entry.copies() as i32);
            push(Update::new(u, v, copies.wrapping_mul(sign.apply(1))), entry.weight());
        });
        checked(self.named.iter())
            .for_each(|vertex| push(Update::insert(vertex, vertex), Weight::ONE));
        take(block.as_block());
    }

    /// Visits the entries in an order that depends on them alone. Parallel ones are neighbours.
    pub fn for_each(&self, mut visit: impl FnMut(SampledEdge)) {
        for part in &self.parts {
            checkpoint();
            part.for_each(wrapping(&mut visit));
        }
    }

    /// What `visit` makes of each part's entries, on all threads.
    pub(crate) fn fold_parts<T: Default + Send>(
        &self,
        visit: impl Fn(&mut T, SampledEdge) + Sync,
    ) -> Vec<T> {
        let fold = |part: &PackedEdges| {
            checkpoint();
            let mut made = T::default();
            part.for_each(wrapping(|entry| visit(&mut made, entry)));
            made
        };
        self.parts.par_iter().map(fold).collect()
    }

    /// Puts every entry to `check`, on all threads.
    ///
    /// # Errors
    /// That of the least entry that `check` refuses or that has a negative count.
    pub fn check(
        &self,
        check: impl Fn(SampledEdge) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let check = |entry: SampledEdge| match entry.copies() {
            ..0 => Err(Error::NegativeEdge(entry.edge())),
            _ => check(entry),
        };
        let faults = self.fold_parts(|first: &mut Option<SampledEdge>, entry| {
            if first.is_none() && check(entry).is_err() {
                *first = Some(entry);
            }
        });
        faults.into_iter().flatten().min().map_or(Ok(()), check)
    }

    /// Checks that the budget has room for a query of so many bytes, and that no count is negative.
    pub(crate) fn admit_bytes(&self, query_bytes: usize) -> Result<(), Error> {
        self.config.check_memory(self.sketch_bytes() + query_bytes)?;
        self.check(|_| Ok(()))
    }

    pub(crate) fn admit(&self, query: StoredQuery) -> Result<(), Error> {
        self.admit_bytes(self.query_bytes(query))
    }

    /// The bytes that `query` needs in the budget beside [`sketch_bytes`](Footprint::sketch_bytes).
    pub fn query_bytes(&self, query: StoredQuery) -> usize {
        query.bytes_at(self.size())
    }

    pub(crate) fn size(&self) -> Size {
        let span = self.named.marks.span().max(self.named.saved.span());
        Size { nodes: self.named_count(), edges: self.edge_bound(), span }
    }

    /// The numbered vertices, and the distinct edges between their nodes.
    pub(crate) fn on_nodes(&self) -> (VertexIndex, Vec<Edge>) {
        let (index, mut edges) = (self.index(), Vec::with_capacity(self.edge_bound()));
        self.for_each(|entry| edges.extend(index.to_nodes(entry.edge())));
        edges.dedup();
        (index, edges)
    }

    /// The numbered vertices, and the entries between their nodes. Each has the weight that `of`
    /// makes of its own, times its copies in a multigraph.
    pub(crate) fn weighed(&self, of: fn(Weight) -> f64) -> (VertexIndex, Vec<WeightedEdge>) {
        let (index, mut edges) = (self.index(), Vec::with_capacity(self.edge_bound()));
        self.for_each(|entry| {
            let copies = if self.config.multigraph() { entry.copies() as f64 } else { 1.0 };
            let weight = of(entry.weight()) * copies;
            edges.extend(index.to_nodes(entry.edge()).map(|edge| weigh(edge, weight)));
        });
        (index, edges)
    }

    /// The components, as far as they have edges.
    pub(crate) fn trees(&self) -> Partition {
        let (mut trees, mut edges) = (Partition::default(), Vec::new());
        self.for_each(|entry| {
            edges.push(entry.edge());
            if edges.len() == BLOCK_UPDATES {
                trees.join_all(&edges, |_| ());
                edges.clear();
            }
        });
        trees.join_all(&edges, |_| ());
        trees
    }

    /// Writes the contents, and not the settings. All the vertices come back as named ones.
    pub(crate) fn encode(&self, out: &mut Encoder<'_>) {
        encode_vertices(&self.vertices(), out);
        out.list(&self.parts, |out, part| {
            let mut part = part.clone();
            part.settle();
            out.bytes(part.packed());
        });
    }

    /// Fills this empty graph with what [`encode`](Self::encode) wrote.
    pub(crate) fn decode_into(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        self.named.saved = decode_vertices(input)?;
        self.named.unmarked = self.named.saved.len() as usize;
        for _ in 0..input.usize()? {
            let entries = PackedEdges::unpack(&input.bytes()?);
            let entries = entries.ok_or(DecodeError::Damaged("an edge is malformed"))?;
            let update = |entry: SampledEdge| {
                let (u, v) = entry.edge().ends();
                (Update::new(u, v, entry.copies() as i32), entry.weight())
            };
            self.absorb(BlockBuf::from_iter(entries.into_iter().map(update)).as_block());
        }
        self.settle();
        Ok(())
    }
}

/// The vertices that updates have named.
#[derive(Clone, Debug, Default)]
struct Named {
    marks: VertexMarks,
    /// Those named before the graph was saved. A few bytes can name billions, which take no room here.
    saved: VertexSet,
    /// How many of the saved ones have no mark.
    unmarked: usize,
}

impl Named {
    fn note(&mut self, block: Block<'_>) {
        for vertex in self.marks.missing_from(block) {
            if self.unmarked > 0 && !self.marks.contains(vertex) && self.saved.contains(vertex) {
                self.unmarked -= 1;
            }
            self.marks.insert(vertex);
        }
    }

    fn iter(&self) -> impl Iterator<Item = Vertex> + '_ {
        let unmarked = self.saved.iter().filter(|&vertex| !self.marks.contains(vertex));
        self.marks.iter().chain(unmarked.take(self.unmarked))
    }
}

/// `visit`, with counts that wrap at 32 bits as those of an incidence sketch do.
#[inline]
fn wrapping(mut visit: impl FnMut(SampledEdge)) -> impl FnMut(SampledEdge) {
    move |entry| match entry.copies() as i32 {
        0 => {}
        copies => visit(SampledEdge::new(entry.edge(), entry.weight(), copies.into())),
    }
}

impl Footprint for StoredGraph {
    fn sketch_bytes(&self) -> usize {
        let parts = self.parts.iter().map(|part| part.sketch_bytes());
        parts.sum::<usize>()
            + self.named.marks.bytes()
            + self.named.saved.bytes()
            + self.declared.bytes()
    }
}

impl GraphSketch for StoredGraph {
    fn config(&self) -> &Config {
        &self.config
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.named.note(block);
        for (update, weight) in block.iter().filter(|(update, _)| !update.edge().is_loop()) {
            let weight = if self.weighted { weight } else { Weight::ONE };
            self.parts[mix::place(update.edge().low(), PARTS.ilog2())].push(
                update.edge(),
                weight,
                update.delta().into(),
            );
        }
        self.unchecked += block.len();
        if self.unchecked >= 1024 {
            self.unchecked = 0;
            let wanted = match self.is_one_of_many {
                true => (WAITING_BYTES / 64).max(self.packed_bytes() / 3),
                false => WAITING_BYTES.max(self.packed_bytes() / 2),
            };
            if self.parts.iter().map(PackedEdges::waiting_bytes).sum::<usize>()
                >= self.config.memory().map_or(wanted, |all| wanted.min(all / 8))
            {
                self.settle();
            }
        }
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.declared.unite(vertices);
    }
}
