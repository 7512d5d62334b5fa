//! A spanning forest under insertions.

use graph_solvers::connectivity::Partition;
use graph_stream::{Block, Edge, Stream, StreamExt, Vertex, VertexSet, Weight};
use gsketch_traits::{Config, Error, Guarantee, InsertOnly};
use sketch_core::Footprint;

use crate::connectivity::{Components, Forest};

/// Keeps each edge that joins two components, in about twelve bytes per vertex.
///
/// ```
/// use algos_single_pass::{connectivity::InsertOnlyForest, prelude::*};
///
/// let mut graph = InsertOnlyForest::default();
/// [(1, 2), (2, 3), (3, 1), (7, 8)].into_iter().for_each(|(u, v)| graph.insert(u, v));
/// assert_eq!((graph.components()?.count(), graph.forest()?.edges().len()), (2, 3));
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct InsertOnlyForest {
    config: Config,
    trees: Partition,
    edges: Vec<Edge>,
    /// Those that were declared or had a self-loop.
    vertices: VertexSet,
}

impl InsertOnlyForest {
    /// An empty graph.
    pub fn new(config: Config) -> Self {
        Self { config, ..Self::default() }
    }

    /// The connected components.
    ///
    /// # Errors
    /// [`Error::OverBudget`], as every query may.
    pub fn components(&self) -> Result<Components, Error> {
        self.config().check_footprint(self)?;
        Ok(Components::new(self.vertices.clone(), self.trees.clone(), Guarantee::Exact))
    }

    /// The spanning forest of the earliest edges.
    ///
    /// # Errors
    /// [`Error::OverBudget`], as every query may.
    pub fn forest(&self) -> Result<Forest, Error> {
        self.config().check_footprint(self)?;
        Ok(Forest::spanning(self.components()?, self.edges.clone()))
    }

    fn insert_all(&mut self, edges: &[Edge]) {
        self.trees.join_all(edges, |edge| self.edges.push(edge));
        edges
            .iter()
            .filter(|edge| edge.is_loop())
            .for_each(|edge| _ = self.vertices.insert(edge.low()));
    }
}

/// The edges that `block` adds, unless it deletes one.
fn inserted(block: Block<'_>) -> Result<Vec<Edge>, Error> {
    if let Some(deletion) = block.updates().iter().find(|update| update.delta() < 0) {
        return Err(Error::Deletion(deletion.edge()));
    }
    let mut edges = Vec::with_capacity(block.len());
    edges.extend(block.updates().iter().filter(|it| it.delta() > 0).map(|it| it.edge()));
    Ok(edges)
}

impl InsertOnly for InsertOnlyForest {
    fn config(&self) -> &Config {
        &self.config
    }

    fn insert_weighted(&mut self, u: Vertex, v: Vertex, _: Weight) {
        self.insert_all(&[Edge::new(u, v)]);
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.vertices.unite(vertices);
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        if self.config.memory().is_some() {
            // A pipeline cannot ask the stream for its labels' bytes while that is being read.
            self.config.feed(self, stream, |forest, block| {
                inserted(block).map(|edges| forest.insert_all(&edges))
            })?;
        } else {
            stream.pipeline(inserted, |edges| edges.map(|edges| self.insert_all(&edges)))?;
        }
        self.declare(&stream.declared_vertices());
        Ok(())
    }
}

impl Footprint for InsertOnlyForest {
    fn sketch_bytes(&self) -> usize {
        let trees = self.trees.bytes() + self.vertices.bytes();
        size_of::<Self>() + trees + size_of::<Edge>() * self.edges.capacity()
    }
}
