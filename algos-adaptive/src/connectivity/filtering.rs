//! Bipartiteness and sparse certificates, by keeping the edges that those kept so far do not imply.
//!
//! Without deletions that is one pass. With them, each pass samples the edges that would still be
//! kept, which the sampling lemma makes few.

use algos_single_pass::StoredGraph;
use algos_single_pass::connectivity::{
    BipartiteSketch, Bipartiteness, Certificate, CertificateSketch,
};
use graph_solvers::connectivity::{Partition, UnionFind, bridges_bytes, sides_bytes};
use graph_stream::cancel::checkpoint;
use graph_stream::{
    Edge, Replay, Update, Vertex, VertexIndex, VertexMap, VertexMarks, VertexSet, WeightedEdge,
};
use gsketch_traits::{Config, Error, Guarantee};
use rustc_hash::FxHashSet;

use crate::passes::{Needs, Passes, Size, by_sketch, in_pool};
use crate::solved::{Method, Solved};

/// An edge in a hash set, with its control byte and the eighth of the places that stay free.
const SET_ENTRY_BYTES: usize = (size_of::<Edge>() + 1) * 8 / 7 + 1;

/// Edges that are offered together. A whole block would pass through the set, and leave it far too large.
const FEW_EDGES: usize = 1024;

/// A few edges that stand for all those offered.
trait Keeper: Send + Sync {
    fn bytes(&self) -> usize;

    /// The number of edges kept.
    fn kept(&self) -> usize;

    /// Takes present edges, of which some may be known.
    fn offer(&mut self, edges: &[Edge]);

    /// Whether no edge could matter any more.
    fn is_done(&self) -> bool {
        false
    }

    /// Readies [`retain_wanted`](Self::retain_wanted).
    fn prepare(&mut self);

    /// Drops the updates to edges that would not be kept.
    fn retain_wanted(&self, updates: &mut Vec<Update>);
}

/// Offers `keeper` enough of the graph, and returns its vertices. It and its answer take so many `bytes`.
fn keep(
    keeper: &mut dyn Keeper,
    bytes: &(dyn Fn(Size) -> usize + Sync),
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Solved<(VertexSet, Guarantee)>, Error> {
    if !stream.may_delete() {
        let (mut passes, mut named) = (Passes::once(stream, config), VertexMarks::default());
        let (mut updates, mut needed) = (0, 0);
        let read = passes.read_insertions(&mut |edges| {
            edges
                .iter()
                .flat_map(|edge| [edge.low(), edge.high()])
                .for_each(|end| named.insert(end));
            updates += edges.len();
            if !keeper.is_done() {
                needed =
                    bytes(Size { vertices: named.len(), span: named.span(), edges: 0, updates });
            }
            // Past the budget the vertices are only counted, so that the error can say what is needed.
            if config.check_memory(needed + named.bytes()).is_ok() {
                keeper.offer(edges);
            }
            named.bytes()
        });
        read.map_err(Error::midway)?;
        passes.check(needed + named.bytes())?;
        passes.note_peak(named.bytes() + keeper.bytes());
        let mut vertices = passes.vertices();
        vertices.unite(&(&named).into());
        return Ok(passes.finish((vertices, Guarantee::Exact)));
    }
    in_pool(|| {
        let mut passes = Passes::new(stream, Needs::reading(bytes), config);
        let mut sample = passes.sample_all()?;
        loop {
            // The order of a log is random, so its last quarter shows how many edges are still wanted.
            let mut kept = Vec::new();
            sample.for_batches(&mut |edges| {
                kept.push(keeper.kept());
                keeper.offer(edges);
            });
            passes.note(keeper.bytes() + sample.bytes())?;
            if sample.is_complete() || keeper.is_done() {
                return Ok(passes.finish((passes.vertices(), passes.guarantee)));
            }
            keeper.prepare();
            passes.keep(keeper.bytes());
            passes.foresee(keeper.kept() - kept[kept.len() / 4 * 3], sample.chance() / 4.0);
            drop(sample);
            sample = passes.sample_updates(&|updates| keeper.retain_wanted(updates))?;
        }
    })
}

fn needs_sketch(stream: &dyn Replay, config: &Config) -> bool {
    Method::for_components(stream, config) == Method::Sketch
}

/// Two sides or an odd cycle, by the [`Method`] that [`components`](super::components) would take.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, connectivity::bipartiteness};
///
/// let mut ring: MemoryStream = (0..9).map(|v| Update::insert(v, (v + 1) % 9)).collect();
/// assert_eq!(bipartiteness(&mut ring, Config::new())?.answer().odd_cycle().unwrap().len(), 9);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`components`](super::components).
pub fn bipartiteness(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Solved<Bipartiteness>, Error> {
    if needs_sketch(stream, &config) {
        let make = |config| Ok(BipartiteSketch::new(config));
        return by_sketch(stream, config, make, BipartiteSketch::bipartiteness);
    }
    let mut cover = Cover {
        nodes: VertexMap::with_spread(Cover::SPREAD),
        sets: UnionFind::default(),
        kept: Vec::new(),
        is_odd: false,
    };
    let solved = keep(&mut cover, &Cover::bytes_for, stream, config)?;
    drop((cover.nodes, cover.sets));
    Ok(solved.map(|(vertices, guarantee)| Bipartiteness::new(vertices, cover.kept, guarantee)))
}

/// A forest, with the components of the double cover, until an edge closes an odd cycle.
struct Cover {
    /// Two more than the first of each vertex's two nodes.
    nodes: VertexMap<u32>,
    sets: UnionFind,
    kept: Vec<Edge>,
    is_odd: bool,
}

impl Cover {
    /// Shuffled ids move to an array once one in so many has come.
    const SPREAD: u32 = 16;

    /// The kept edges, with the double cover or with the search for the sides that follows it.
    fn bytes_for(Size { vertices, span, updates, .. }: Size) -> usize {
        let (nodes, kept) = (
            VertexMap::<u32>::bytes_with_spread(Self::SPREAD, vertices, span),
            vertices.min(updates),
        );
        let search = VertexIndex::bytes_for(vertices, span) + sides_bytes(vertices, kept);
        size_of::<Edge>() * kept + search.max(nodes + UnionFind::bytes_for(2 * vertices))
    }

    #[inline]
    fn node(&mut self, vertex: Vertex) -> u32 {
        let node = self.nodes.get_mut(vertex);
        if *node == 0 {
            self.sets.push();
            *node = self.sets.push() + 1;
        }
        *node - 2
    }
}

impl Keeper for Cover {
    fn bytes(&self) -> usize {
        self.nodes.bytes() + self.sets.bytes() + size_of_val(&self.kept[..])
    }

    fn kept(&self) -> usize {
        self.kept.len()
    }

    fn offer(&mut self, edges: &[Edge]) {
        for &edge in edges {
            if self.is_odd {
                return;
            }
            let (a, b) = (self.node(edge.low()), self.node(edge.high()));
            if self.sets.union(a, b + 1) {
                self.is_odd = !self.sets.union(a + 1, b);
                self.kept.push(edge);
            }
        }
    }

    fn prepare(&mut self) {
        (0..self.sets.len() as u32).for_each(|node| _ = self.sets.find(node));
    }

    fn is_done(&self) -> bool {
        self.is_odd
    }

    fn retain_wanted(&self, updates: &mut Vec<Update>) {
        updates.retain(|update| {
            match (self.nodes.get(update.ends().0), self.nodes.get(update.ends().1)) {
                (0, _) | (_, 0) => true,
                (a, b) => self.sets.root(a - 2) != self.sets.root(b - 1),
            }
        });
    }
}

/// A subgraph that keeps every cut up to `k` edges, which gives the edge connectivity and the
/// bridges, by the [`Method`] that [`components`](super::components) would take. A multigraph takes
/// the sketch, and otherwise each edge comes back as one copy. The budget covers the bridges, but
/// the least cut of a connected graph may take up to [`Certificate::query_bytes`].
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, connectivity::certificate};
///
/// let kite = [(0, 1), (1, 2), (0, 2), (2, 3)].map(|(u, v)| Update::insert(u, v));
/// let found = certificate(&mut MemoryStream::from_iter(kite), 2, Config::new())?;
/// assert_eq!(found.answer().bridges()?.edges(), [(2, 3).into()]);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`components`](super::components), and unless `k` is from 1 to 4096.
pub fn certificate(
    stream: &mut dyn Replay,
    k: usize,
    config: Config,
) -> Result<Solved<Certificate>, Error> {
    Error::require((1..=4096).contains(&k), "k", "from 1 to 4096")?;
    if needs_sketch(stream, &config) || config.multigraph() {
        let make = |config| CertificateSketch::new(k, config);
        return by_sketch(stream, config, make, CertificateSketch::certificate);
    }
    let mut forests = Forests { k, ..Forests::default() };
    let solved = keep(&mut forests, &|size| certificate_bytes(size, k), stream, config)?;
    drop((forests.trees, forests.crossing));
    let edges = forests.kept.into_iter();
    Ok(solved
        .map(|(vertices, guarantee)| Certificate::of_simple_graph(k, vertices, edges, guarantee)))
}

/// What building a [`certificate`] takes, or else its answer with a copy of it and a search through that.
pub(crate) fn certificate_bytes(size: Size, k: usize) -> usize {
    let (nodes, edges) = (size.vertices, size.updates.min(k * size.vertices));
    let forest = Partition::bytes_for(nodes, size.span);
    // An edge of a late forest has two scattered ends.
    let forests = (k * forest).min(forest + Partition::bytes_for(2 * edges, u32::MAX.into()));
    // The set's places double when seven eighths are taken, and its former ones live until then.
    let places = ((edges + FEW_EDGES) * 8 / 7).next_power_of_two();
    let (kept, listed) = ((size_of::<Edge>() + 1) * places, size_of::<(Edge, u32)>() * edges);
    let query =
        size.index_bytes() + size_of::<WeightedEdge>() * edges + bridges_bytes(nodes, edges);
    (forests + kept + kept / 2).max(listed + query.max(kept))
}

/// The [`certificate`] of a graph that is held whole.
pub(crate) fn certificate_of_whole(graph: &StoredGraph, k: usize) -> Result<Certificate, Error> {
    graph.check(|_| Ok(()))?;
    let (mut forests, mut batch) = (Forests { k, ..Forests::default() }, Vec::new());
    graph.for_each(|entry| {
        batch.push(entry.edge());
        if batch.len() == FEW_EDGES {
            forests.offer_few(&std::mem::take(&mut batch));
        }
    });
    forests.offer_few(&batch);
    Ok(Certificate::of_simple_graph(k, graph.vertices(), forests.kept, Guarantee::Exact))
}

/// Each edge is in the first of k forests in which it closes no cycle.
#[derive(Default)]
struct Forests {
    k: usize,
    /// Each joins only what the one before it does, and is made when first needed.
    trees: Vec<Partition>,
    kept: FxHashSet<Edge>,
    /// Those of them that join trees of the last forest, if they are few enough to be quicker to ask.
    crossing: Option<FxHashSet<Edge>>,
}

impl Forests {
    fn offer_few(&mut self, edges: &[Edge]) {
        checkpoint();
        let mut left = edges.to_vec();
        if let Some(last) = self.trees.get_mut(self.k - 1) {
            left.retain(|edge| last.find(edge.low()) != last.find(edge.high()));
        }
        left.retain(|&edge| self.kept.insert(edge));
        for nth in 0..self.k {
            if left.is_empty() {
                return;
            }
            self.trees.resize_with(self.trees.len().max(nth + 1), Partition::default);
            let mut joined = Vec::new();
            self.trees[nth].join_all(&left, |edge| joined.push(edge));
            let mut joined = joined.iter().peekable();
            left.retain(|edge| joined.next_if_eq(&edge).is_none());
        }
        left.iter().for_each(|edge| _ = self.kept.remove(edge));
    }
}

impl Keeper for Forests {
    fn bytes(&self) -> usize {
        self.trees.iter().map(Partition::bytes).sum::<usize>()
            + SET_ENTRY_BYTES
                * (self.kept.capacity() + self.crossing.as_ref().map_or(0, FxHashSet::capacity))
    }

    fn kept(&self) -> usize {
        self.kept.len()
    }

    fn offer(&mut self, edges: &[Edge]) {
        edges.chunks(FEW_EDGES).for_each(|edges| self.offer_few(edges));
    }

    fn prepare(&mut self) {
        self.crossing = self.trees.get_mut(self.k - 1).and_then(|last| {
            last.flatten();
            let crossing =
                self.kept.iter().filter(|edge| last.parent(edge.low()) != last.parent(edge.high()));
            (8 * crossing.clone().count() < self.kept.len()).then(|| crossing.copied().collect())
        });
    }

    fn retain_wanted(&self, updates: &mut Vec<Update>) {
        self.trees.get(self.k - 1).inspect(|last| last.retain_crossing(updates, Update::ends));
        let kept = self.crossing.as_ref().unwrap_or(&self.kept);
        updates.retain(|update| !kept.contains(&update.edge()));
    }
}
