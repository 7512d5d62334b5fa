//! A spanning forest within 1 + ε of the minimum, in one pass.
//!
//! Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, theorem 3.4.
//! Weights are rounded to powers of 1 + ε, and each such class has a forest sketch. Borůvka goes on
//! from each class's trees to the next.

mod answer;
mod classes;

use graph_solvers::connectivity::{Partition, total_weight};
use graph_stream::cancel::{checked, checkpoint};
use graph_stream::{Block, Edge, Stream, Update, VertexSet, Weight, WeightedEdge};
use gsketch_traits::{Config, Crossing, CutSnapshot, Error, GraphSketch, Guarantee, SketchOfCuts};
use rustc_hash::FxHashMap;
use sketch_core::Footprint;
use sketch_core::codec::DecodeError;

use self::classes::Classes;
use super::Boruvka;
use super::bank::{Bank, Routed};
use super::peel::{complete_canonically, in_vertices};
use crate::parts::made_of;
use crate::sizes::{Size, array, table_bytes};

pub use self::answer::LightForest;

/// Finds a spanning forest within 1 + ε of the minimum (Ahn, Guha and McGregor, theorem 3.4).
///
/// Weights within a factor 1 + ε form a class, whose edges are [stored](crate::StoredGraph) until a forest
/// sketch would be smaller. An update touches one class, and no range is declared: any finite weight will do, zero and
/// negative ones included.
///
/// ```
/// use algos_single_pass::{Config, connectivity::LightForestSketch, prelude::*};
///
/// let mut graph = LightForestSketch::new(0.1, Config::new())?;
/// for (u, v, weight) in [(1, 2, 10), (2, 3, 1), (1, 3, 5000), (3, 4, 30)] {
///     graph.insert_weighted(u, v, weight.into());
/// }
/// graph.delete_weighted(2, 3, 1.into());
/// assert!((5040.0..=5544.0).contains(&graph.forest()?.weight()));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LightForestSketchOn<S> {
    classes: Classes,
    pub(crate) declared: VertexSet,
    pub(crate) bank: Bank<S>,
}

impl<S: SketchOfCuts> LightForestSketchOn<S> {
    /// An empty graph.
    ///
    /// # Errors
    /// Unless `epsilon` is from 0.0001 to 1.
    pub fn new(epsilon: f64, config: Config) -> Result<Self, Error> {
        let classes = Classes::new(epsilon)?;
        Ok(Self { classes, declared: VertexSet::new(), bank: Bank::new(config) })
    }

    /// The accuracy.
    pub fn epsilon(&self) -> f64 {
        self.classes.epsilon()
    }

    /// The forest that Kruskal's algorithm finds when it takes a whole class at a time.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, as after a deletion with a weight of another class
    /// than its insertion's; [`Error::Undecodable`]; and when the weight overflows.
    pub fn forest(&self) -> Result<LightForest, Error> {
        if self.config().memory().is_some() {
            let joining = |nodes| Boruvka::bytes_for(nodes) + table_bytes::<(u32, u32)>(nodes);
            let (named, one_class) = self.bank.query_needs(joining);
            let Size { nodes, span, .. } = Size::on(&named, 0);
            let forest = Partition::bytes_for(nodes, span) + array::<(WeightedEdge, Weight)>(nodes);
            self.config().check_memory(self.sketch_bytes() + one_class + forest)?;
        }
        let mut classes: Vec<_> = self.bank.keys().map(|k| (self.classes.bounds(k), k)).collect();
        classes.sort_unstable();
        let (mut trees, mut guarantee) = (Partition::default(), Guarantee::Exact);
        let mut vertices = self.declared.clone();
        let (mut edges, mut rounded_down) = (Vec::new(), Vec::new());
        for ((least, greatest), key) in classes {
            checkpoint();
            let sketch = self.bank.sketch(key);
            let snapshot = sketch.snapshot();
            guarantee = guarantee.max(snapshot.guarantee());
            vertices.unite(&snapshot.vertices());
            for edge in joining_edges(&snapshot, &mut trees)? {
                trees.join(edge);
                edges.push(WeightedEdge::new(edge, greatest));
                rounded_down.push(least);
            }
        }
        edges.sort_unstable();
        let bounds = total_weight(rounded_down).zip(total_weight(edges.iter().map(|e| e.weight())));
        let overflow = || Error::Unsupported("the weight of the forest overflows".into());
        let (lower_bound, weight) = bounds.ok_or_else(overflow)?;
        Ok(LightForest { edges, weight, lower_bound, vertices: vertices.len(), guarantee })
    }

    pub(crate) fn check_classes(&self) -> Result<(), DecodeError> {
        DecodeError::unless(
            self.bank.keys().all(|key| self.classes.is_key(key)),
            "a class is unknown",
        )
    }
}

/// A largest set of one class's edges that closes no cycle with the `lighter` ones.
fn joining_edges(class: &impl CutSnapshot, lighter: &mut Partition) -> Result<Vec<Edge>, Error> {
    class.check_counts()?;
    let index = class.index();
    // Nodes that lighter edges connect are tied together by edges that stand for those paths.
    let mut forest = Boruvka::new(index.len());
    let mut first_in_tree = FxHashMap::default();
    for (node, &vertex) in checked((0..).zip(index.vertices())) {
        let first = *first_in_tree.entry(lighter.find(vertex)).or_insert(node);
        forest.join(Crossing::new(Edge::new(first, node), 1));
    }
    if forest.trees().count() == 1 {
        return Ok(Vec::new());
    }
    let ties = forest.edges().len();
    let forest = complete_canonically(forest, &class.cuts(0, &[]), class.guarantee())
        .map_err(|error| in_vertices(error, index))?;
    Ok(forest.edges()[ties..].iter().map(|crossing| index.to_vertices(crossing.edge())).collect())
}

fn route(classes: &Classes, block: Block<'_>) -> Routed {
    let mut routed = Routed::default();
    for (update, weight) in block.iter() {
        routed.entry(classes.key(weight)).or_default().push(update);
    }
    routed
}

impl<S: SketchOfCuts> GraphSketch for LightForestSketchOn<S> {
    fn config(&self) -> &Config {
        self.bank.config()
    }

    fn absorb(&mut self, block: Block<'_>) {
        self.bank.absorb(route(&self.classes, block));
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.declared.unite(vertices);
    }

    /// In a stream without weights, every edge weighs one.
    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        self.bank.ingest(stream, &|block| route(&self.classes, block))?;
        self.declare(&stream.declared_vertices());
        Ok(())
    }
}

made_of!(LightForestSketchOn<S: SketchOfCuts>, (Update, Weight), [epsilon: "epsilon"], [declared, bank]);
