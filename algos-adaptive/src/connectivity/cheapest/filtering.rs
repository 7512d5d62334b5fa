//! Bipartiteness and sparse certificates, by keeping the edges that those kept so far do not imply.
//!
//! Without deletions that is one pass. With them, each pass samples the edges that would still be
//! kept, which the sampling lemma makes few.

use algos_single_pass::StoredGraph;
use algos_single_pass::connectivity::{
    BipartiteSketch, Bipartiteness, Certificate, CertificateSketch,
};
use graph_solvers::connectivity::{Partition, UnionFind};
use graph_stream::{Edge, Replay, Stream, Update, Vertex, VertexMap, VertexMarks, VertexSet};
use gsketch_traits::{Config, Error, Guarantee};
use rustc_hash::FxHashSet;

use super::sampling::Sampling;
use super::{Method, Solved, in_pool, read_insertions};

/// A few edges that stand for all those offered.
trait Keeper: Send + Sync {
    /// What it and its answer take at most, after so many `edges` were offered.
    fn needs(&self, vertices: usize, edges: usize) -> usize;

    fn bytes(&self) -> usize;

    /// The number of edges kept.
    fn kept(&self) -> usize;

    /// Takes present edges, of which some may be known.
    fn offer(&mut self, edges: &[Edge]);

    /// Readies [`retain_wanted`](Self::retain_wanted), and tells whether any edge could still matter.
    fn is_open(&mut self) -> bool;

    /// Drops the updates to edges that would not be kept.
    fn retain_wanted(&self, updates: &mut Vec<Update>);
}

/// Offers `keeper` enough of the graph, and returns its vertices.
fn keep(
    keeper: &mut dyn Keeper,
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Solved<(VertexSet, Guarantee)>, Error> {
    if !stream.may_delete() {
        let (mut named, mut lone, mut seen) = (VertexMarks::default(), VertexMarks::default(), 0);
        stream.rewind()?;
        let peak_bytes = read_insertions(stream, &config, &mut lone, &mut |edges| {
            edges
                .iter()
                .flat_map(|edge| [edge.low(), edge.high()])
                .for_each(|end| named.insert(end));
            seen += edges.len();
            // Past the budget the vertices are only counted, so that the error can say what is needed.
            if config.check_memory(keeper.needs(named.len(), seen)).is_ok() {
                keeper.offer(edges);
            }
            named.bytes()
        })?;
        config.check_memory(keeper.needs(named.len(), seen) + peak_bytes + stream.held_bytes())?;
        let mut vertices = stream.declared_vertices();
        [named, lone].iter().for_each(|marks| vertices.unite(&marks.into()));
        let (method, peak_bytes) = (Method::UnionFind, peak_bytes + keeper.bytes());
        return Ok(Solved { answer: (vertices, Guarantee::Exact), method, passes: 1, peak_bytes });
    }
    in_pool(|| {
        let mut sampling =
            Sampling::new(stream, Method::ExactLog, keeper.needs(1, usize::MAX), config);
        let mut sample = sampling.sample(0, &|_| ())?;
        loop {
            // The parts of a log are random, so the last show how many edges are still wanted.
            let mut kept = Vec::new();
            sample.edges.for_each(|edges| {
                kept.push(keeper.kept());
                keeper.offer(edges);
            });
            sampling.foresee(keeper.kept() - kept[kept.len() / 4 * 3], sample.chance / 4.0);
            sampling.note_bytes(keeper.bytes() + sample.edges.bytes())?;
            drop(sample.edges);
            if sample.is_complete || !keeper.is_open() {
                let answer = (sampling.vertices(), sampling.guarantee());
                return Ok(sampling.finish(answer));
            }
            sample = sampling.sample(keeper.bytes(), &|updates| keeper.retain_wanted(updates))?;
        }
    })
}

fn needs_sketch(stream: &dyn Replay, config: &Config) -> bool {
    Method::for_components(stream, config) == Method::Sketch
}

pub(super) fn nothing_read(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<(StoredGraph, &mut dyn Stream), Error> {
    stream.rewind()?;
    Ok((StoredGraph::new(false, config), stream))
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
        let sketch = BipartiteSketch::new(config);
        return Solved::from_sketch(
            sketch,
            nothing_read(stream, config)?,
            BipartiteSketch::bipartiteness,
        );
    }
    let mut cover = Cover {
        nodes: VertexMap::with_spread(16),
        sets: UnionFind::default(),
        kept: Vec::new(),
        is_odd: false,
    };
    let solved = keep(&mut cover, stream, config)?;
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
    fn needs(&self, vertices: usize, _: usize) -> usize {
        72 * vertices
    }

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

    fn is_open(&mut self) -> bool {
        (0..self.sets.len() as u32).for_each(|node| _ = self.sets.find(node));
        !self.is_odd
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
/// the sketch, and otherwise each edge comes back as one copy.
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
        let sketch = CertificateSketch::new(k, config)?;
        return Solved::from_sketch(
            sketch,
            nothing_read(stream, config)?,
            CertificateSketch::certificate,
        );
    }
    let mut forests = Forests { k, ..Forests::default() };
    let solved = keep(&mut forests, stream, config)?;
    drop((forests.trees, forests.crossing));
    let edges = forests.kept.into_iter();
    Ok(solved
        .map(|(vertices, guarantee)| Certificate::of_simple_graph(k, vertices, edges, guarantee)))
}

/// The [`certificate`] of a graph that is held whole.
pub(crate) fn certificate_of_whole(graph: &StoredGraph, k: usize) -> Result<Certificate, Error> {
    graph.check(|_| Ok(()))?;
    let (mut forests, mut batch) = (Forests { k, ..Forests::default() }, Vec::new());
    graph.for_each(|entry| {
        batch.push(entry.edge());
        if batch.len() == 1024 {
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
    fn needs(&self, vertices: usize, edges: usize) -> usize {
        Certificate::query_bytes(vertices, edges.min(self.k * vertices))
    }

    fn bytes(&self) -> usize {
        self.trees.iter().map(Partition::bytes).sum::<usize>()
            + 11 * (self.kept.capacity() + self.crossing.as_ref().map_or(0, FxHashSet::capacity))
    }

    fn kept(&self) -> usize {
        self.kept.len()
    }

    fn offer(&mut self, edges: &[Edge]) {
        // A whole block would pass through `kept`, and leave it far too large.
        edges.chunks(1024).for_each(|edges| self.offer_few(edges));
    }

    fn is_open(&mut self) -> bool {
        self.crossing = self.trees.get_mut(self.k - 1).and_then(|last| {
            last.flatten();
            let crossing =
                self.kept.iter().filter(|edge| last.parent(edge.low()) != last.parent(edge.high()));
            (8 * crossing.clone().count() < self.kept.len()).then(|| crossing.copied().collect())
        });
        true
    }

    fn retain_wanted(&self, updates: &mut Vec<Update>) {
        self.trees.get(self.k - 1).inspect(|last| last.retain_crossing(updates, Update::ends));
        let kept = self.crossing.as_ref().unwrap_or(&self.kept);
        updates.retain(|update| !kept.contains(&update.edge()));
    }
}
