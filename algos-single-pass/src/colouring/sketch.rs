//! The table of the edges whose ends could clash, and the colouring read from it.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use graph_solvers::colouring::greedy_colouring_bytes;
use graph_solvers::counting::degrees;
use graph_stream::cancel::checked;
use graph_stream::{Block, Edge, Stream, Tap, Update, VertexIndex, VertexSet, naming_vertices};
use gsketch_traits::persist::{decode_vertices, encode_vertices};
use gsketch_traits::{Config, Error, GraphSketch, SampledEdge};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Persist};

use super::Colouring;
use super::classes::Classes;
use super::palettes::Palettes;
use crate::blocks::EdgeTable;
use crate::parts::made_of;
use crate::sampled::name_ends;
use crate::sizes::{Size, array};

#[derive(Clone, Copy, Debug)]
enum Method {
    Palettes(Palettes),
    Classes(Classes),
}

impl Method {
    fn rate(&self) -> f64 {
        match self {
            Self::Palettes(palettes) => palettes.rate(),
            Self::Classes(classes) => classes.rate(),
        }
    }

    #[inline]
    fn may_clash(&self, edge: Edge) -> bool {
        match self {
            Self::Palettes(palettes) => palettes.may_clash(edge),
            Self::Classes(classes) => classes.may_clash(edge),
        }
    }
}

/// Colours a graph whose degrees are at most Δ with Δ + 1 colours, or with (1 + ε)Δ.
///
/// Degrees are those of the simple graph that the stream leaves; on the way they may be anything.
/// A colouring that is returned is proper and within its limit even if the graph breaks the
/// promises that the sketch was sized by. Only edges that are kept can show a negative count.
///
/// ```
/// use algos_single_pass::{Config, colouring::ColouringSketch, prelude::*};
///
/// let mut sketch = ColouringSketch::new(600, 599, Config::new())?;
/// (0..600).for_each(|v| (0..v).for_each(|u| sketch.insert(u, v)));
/// let colouring = sketch.colouring()?;
/// assert_eq!(colouring.colour_count(), 600);
/// assert!(colouring.kept_edges() < 600 * 599 / 2 * 2 / 5);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ColouringSketch {
    vertex_bound: u64,
    max_degree: u64,
    epsilon: Option<f64>,
    method: Method,
    table: EdgeTable,
    /// Insertions less deletions, which tell a broken promise from bad luck.
    copies: i64,
    named: VertexSet,
    declared: VertexSet,
}

impl ColouringSketch {
    /// An empty sketch for `max_degree` + 1 colours, on a graph in which at most `vertices` have
    /// edges.
    ///
    /// Each vertex draws a list of L = ln(n / failure probability) colours, and the sketch keeps
    /// the edges whose ends' lists meet: about L²/2 a vertex at most.
    ///
    /// # Errors
    /// When a size is over 2^32, or exact storage is off and the table would be over 16 GiB.
    pub fn new(vertices: u64, max_degree: u64, config: Config) -> Result<Self, Error> {
        Self::sized(vertices, max_degree, None, config)
    }

    /// As [`new`](Self::new), for (1 + `epsilon`) · `max_degree` colours.
    ///
    /// Vertices are hashed to classes with palettes of their own, and the sketch keeps the edges
    /// within classes: about ln(8n/Δ) / ε² a vertex. Updates take less hashing than with lists.
    ///
    /// ```
    /// use algos_single_pass::{Config, colouring::ColouringSketch, prelude::*};
    ///
    /// let mut sketch = ColouringSketch::approximate(400, 200, 0.5, Config::new())?;
    /// (0..200).for_each(|u| (200..400).for_each(|v| sketch.insert(u, v)));
    /// let colouring = sketch.colouring()?;
    /// assert_ne!(colouring.colour_of(0), colouring.colour_of(200));
    /// assert!(colouring.colour_count() <= 300 && colouring.kept_edges() < 10_000);
    /// # Ok::<(), algos_single_pass::Error>(())
    /// ```
    ///
    /// # Errors
    /// Also unless `epsilon` is strictly between zero and one.
    pub fn approximate(
        vertices: u64,
        max_degree: u64,
        epsilon: f64,
        config: Config,
    ) -> Result<Self, Error> {
        Self::sized(vertices, max_degree, Some(epsilon), config)
    }

    fn sized(
        vertices: u64,
        max_degree: u64,
        epsilon: Option<f64>,
        config: Config,
    ) -> Result<Self, Error> {
        Error::require(vertices <= 1 << 32, "the number of vertices", "at most 2^32")?;
        Error::require(max_degree <= 1 << 32, "the greatest degree", "at most 2^32")?;
        epsilon.map_or(Ok(()), |epsilon| Error::require_fraction("epsilon", epsilon))?;
        let degree = max_degree.min(vertices.saturating_sub(1));
        let method = match epsilon {
            Some(epsilon) => Method::Classes(Classes::new(vertices, degree, epsilon, config)),
            None => Palettes::new(vertices, degree, config)
                .map_or(Method::Classes(Classes::single(config)), Method::Palettes),
        };
        let capacity = most_kept(vertices * degree / 2, method.rate());
        let table = EdgeTable::new(capacity.try_into().unwrap_or(usize::MAX), false, config);
        table.check_size()?;
        Ok(Self {
            vertex_bound: vertices,
            max_degree,
            epsilon,
            method,
            table,
            copies: 0,
            named: VertexSet::new(),
            declared: VertexSet::new(),
        })
    }

    /// The number of vertices that the sketch was sized for.
    pub fn vertex_bound(&self) -> u64 {
        self.vertex_bound
    }

    /// The degree that the sketch was sized for.
    pub fn max_degree(&self) -> u64 {
        self.max_degree
    }

    /// The slack of an [`approximate`](Self::approximate) sketch.
    pub fn epsilon(&self) -> Option<f64> {
        self.epsilon
    }

    /// A proper colouring within the limit.
    ///
    /// # Errors
    /// When a count is negative or the sketch is over its budget. When no colouring is found, the
    /// error is [`Error::Unsupported`] if the graph is visibly larger than promised, and otherwise
    /// [`Error::Undecodable`]. That can also mean a degree only a little over the promise.
    pub fn colouring(&self) -> Result<Colouring, Error> {
        let check = |bytes| self.config().check_memory(self.sketch_bytes() + bytes);
        // Stored edges are not unpacked beyond the budget.
        let stored = self.table.stored_edges();
        if stored > 0 && check(array::<SampledEdge>(stored)).is_err() {
            check(self.query_bytes(stored))?;
        }
        let kept = self.table.recover()?.ok_or_else(|| self.overflow())?;
        check(self.query_bytes(kept.len()))?;
        let named: VertexIndex = self.named.iter().collect();
        let edges: Option<Vec<Edge>> =
            checked(kept.edges()).map(|edge| named.to_nodes(edge)).collect();
        let (edges, guarantee) = (edges.ok_or(Error::Undecodable)?, kept.guarantee());
        drop(kept);

        let found = match self.method {
            Method::Palettes(palettes) => palettes.colour(&named, &edges),
            Method::Classes(classes) => Some(classes.colour(&named, &edges)),
        };
        let with_slack = (1.0 + self.slack()) * self.max_degree as f64;
        let colour_limit = (self.max_degree + 1).max(with_slack as u64);
        let (by_node, used) = (found.map(renumber).filter(|&(_, used)| used <= colour_limit))
            .ok_or_else(|| self.stuck(named.len(), &edges))?;
        let mut vertices = self.declared.clone();
        vertices.unite(&self.named);
        let colours = used.max(vertices.len().min(1));
        let kept_edges = edges.len();
        Ok(Colouring { vertices, named, by_node, colours, colour_limit, kept_edges, guarantee })
    }

    fn slack(&self) -> f64 {
        self.epsilon.unwrap_or(0.0)
    }

    /// The kept `edges` between nodes, beside their entries at first and then beside the search.
    fn query_bytes(&self, edges: usize) -> usize {
        let size = Size::on(&self.named, edges);
        let search = match self.method {
            Method::Palettes(palettes) => palettes.query_bytes(size.nodes, edges),
            Method::Classes(_) => greedy_colouring_bytes(size.nodes, edges),
        };
        size.numbered::<Edge>() + search.max(array::<SampledEdge>(edges))
    }

    /// Why the table did not decode.
    fn overflow(&self) -> Error {
        let degree = self.max_degree.min(self.vertex_bound.saturating_sub(1));
        if self.copies <= (self.vertex_bound * degree / 2) as i64 {
            return Error::Undecodable;
        }
        self.too_small(format!("{} edges, counting repeats", self.copies))
    }

    /// Why the kept edges could not be coloured.
    fn stuck(&self, nodes: usize, edges: &[Edge]) -> Error {
        let degrees = degrees(nodes, edges);
        let with_edges = degrees.iter().filter(|&&degree| degree > 0).count() as u64;
        let greatest = degrees.into_iter().max().map_or(0, u64::from);
        if with_edges > self.vertex_bound {
            self.too_small(format!("at least {with_edges} vertices"))
        } else if greatest > most_kept(self.max_degree, self.method.rate()) {
            self.too_small("a vertex of greater degree".to_owned())
        } else {
            Error::Undecodable
        }
    }

    fn too_small(&self, found: String) -> Error {
        Error::Unsupported(format!(
            "the sketch was sized for {} vertices of degree at most {}, and the graph has {found}",
            self.vertex_bound, self.max_degree
        ))
    }
}

/// The most of `edges` that luck would keep at `rate`. They are independent only in pairs, so the
/// margin is wider than for coin flips.
fn most_kept(edges: u64, rate: f64) -> u64 {
    let mean = edges as f64 * rate;
    edges.min((1.01 * mean + 10.0 * mean.sqrt()) as u64 + 32)
}

/// The colours numbered from zero with no gap, and how many there are.
fn renumber(colours: Vec<u64>) -> (Vec<u32>, u64) {
    let mut used = colours.clone();
    used.sort_unstable();
    used.dedup();
    let number = |colour: &u64| used.partition_point(|other| other < colour) as u32;
    (colours.iter().map(number).collect(), used.len() as u64)
}

fn net_copies(block: Block<'_>) -> i64 {
    let edges = block.updates().iter().filter(|update| !update.edge().is_loop());
    edges.map(|update| i64::from(update.delta())).sum()
}

impl GraphSketch for ColouringSketch {
    fn config(&self) -> &Config {
        self.table.config()
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.table.absorb(block, |edge, _| self.method.may_clash(edge));
        self.copies = self.copies.wrapping_add(net_copies(block));
        name_ends(&mut self.named, block);
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.declared.unite(vertices);
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        let copies = AtomicI64::new(self.copies);
        let count = |block: Block<'_>| _ = copies.fetch_add(net_copies(block), Relaxed);
        let named = naming_vertices(&mut Tap::new(stream, &count), |stream| {
            self.table.ingest(stream, |edge, _| self.method.may_clash(edge))
        })?;
        self.copies = copies.into_inner();
        self.named.unite(&named);
        self.declare(&stream.declared_vertices());
        self.config().check_reading(self, stream)
    }
}

made_of!(
    ColouringSketch,
    Update,
    [vertex_bound: "vertices", max_degree: "greatest degree", slack: "epsilon"],
    [table, copies, named, declared]
);

impl Persist for ColouringSketch {
    const KIND: &'static str = "colouring";

    /// Opens with the settings, as the table does.
    fn encode(&self, out: &mut Encoder<'_>) {
        self.table.encode(out);
        out.u64(self.vertex_bound);
        out.u64(self.max_degree);
        out.f64(self.slack());
        out.i64(self.copies);
        encode_vertices(&self.named, out);
        encode_vertices(&self.declared, out);
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let mut table = EdgeTable::decode(input)?;
        let (vertices, max_degree, epsilon) = (input.u64()?, input.u64()?, input.f64()?);
        let epsilon = (epsilon != 0.0).then_some(epsilon);
        let empty = Self::sized(vertices, max_degree, epsilon, *table.config())
            .map_err(|_| DecodeError::Damaged("its parameters are out of range"))?;
        DecodeError::unless(table.add(&empty.table).is_ok(), "its table is misshapen")?;
        let (copies, named) = (input.i64()?, decode_vertices(input)?);
        Ok(Self { table, copies, named, declared: decode_vertices(input)?, ..empty })
    }
}
