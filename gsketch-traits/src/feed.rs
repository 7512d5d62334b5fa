//! How one-pass algorithms are fed.

use graph_stream::{BLOCK_UPDATES, Block, Stream, Update, Vertex, VertexSet, Weight};
use sketch_core::Footprint;

use crate::{Config, Error};

/// A summary of a graph that is given as insertions and deletions.
///
/// Queries are methods of each type. They take `&self`, and more updates may follow them.
pub trait GraphSketch: Footprint {
    /// The settings that the sketch was made with.
    fn config(&self) -> &Config;

    /// Applies a run of updates.
    fn absorb(&mut self, block: Block<'_>);

    /// Adds vertices, which exist from now on even if no update names them.
    fn declare(&mut self, vertices: &VertexSet);

    /// Adds one copy of the edge between `u` and `v`.
    fn insert(&mut self, u: Vertex, v: Vertex) {
        self.absorb(Block::new(&[Update::insert(u, v)]));
    }

    /// Deletes one copy of the edge between `u` and `v`.
    fn delete(&mut self, u: Vertex, v: Vertex) {
        self.absorb(Block::new(&[Update::delete(u, v)]));
    }

    /// Adds one copy of an edge with a weight, which unweighted problems ignore.
    fn insert_weighted(&mut self, u: Vertex, v: Vertex, weight: Weight) {
        self.absorb(Block::weighted(&[Update::insert(u, v)], &[weight]));
    }

    /// Deletes one copy of an edge that was inserted with this weight.
    fn delete_weighted(&mut self, u: Vertex, v: Vertex, weight: Weight) {
        self.absorb(Block::weighted(&[Update::delete(u, v)], &[weight]));
    }

    /// Applies all that is left of `stream`, and declares its vertices. This is the fast way in.
    ///
    /// # Errors
    /// When the stream fails or the sketch and the stream's labels together outgrow the memory
    /// budget. The sketch then holds an unknown part of the stream.
    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        self.config().feed(self, stream, |sketch, block| {
            sketch.absorb(block);
            Ok(())
        })?;
        self.declare(&stream.declared_vertices());
        Ok(())
    }
}

impl<S: GraphSketch + ?Sized> GraphSketch for Box<S> {
    fn config(&self) -> &Config {
        S::config(self)
    }

    fn absorb(&mut self, block: Block<'_>) {
        S::absorb(self, block);
    }

    fn declare(&mut self, vertices: &VertexSet) {
        S::declare(self, vertices);
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        S::ingest(self, stream)
    }
}

/// Applies updates a block at a time. Each sketch's own `Extend` comes here.
impl Extend<Update> for dyn GraphSketch + '_ {
    fn extend<I: IntoIterator<Item = Update>>(&mut self, updates: I) {
        let mut updates = updates.into_iter();
        loop {
            let block = Vec::from_iter(updates.by_ref().take(BLOCK_UPDATES));
            self.absorb(Block::new(&block));
            if block.len() < BLOCK_UPDATES {
                return;
            }
        }
    }
}

/// A summary of a graph that only ever gains edges. It has no way to take a deletion.
pub trait InsertOnly: Footprint {
    /// The settings that the summary was made with.
    fn config(&self) -> &Config;

    /// Adds one copy of an edge with a weight, which unweighted problems ignore.
    fn insert_weighted(&mut self, u: Vertex, v: Vertex, weight: Weight);

    /// Adds vertices, which exist from now on even if no edge names them.
    fn declare(&mut self, vertices: &VertexSet);

    /// Adds one copy of the edge between `u` and `v`.
    fn insert(&mut self, u: Vertex, v: Vertex) {
        self.insert_weighted(u, v, Weight::ONE);
    }

    /// Inserts all that is left of `stream`, in order, and declares its vertices.
    ///
    /// # Errors
    /// When the stream fails or holds a deletion, or the summary and the stream's labels together
    /// outgrow the memory budget.
    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        self.config().feed(self, stream, |summary, block| {
            for (update, weight) in block.iter() {
                if update.delta() < 0 {
                    return Err(Error::Deletion(update.edge()));
                }
                let (u, v) = update.ends();
                (0..update.delta()).for_each(|_| summary.insert_weighted(u, v, weight));
            }
            Ok(())
        })?;
        self.declare(&stream.declared_vertices());
        Ok(())
    }
}

/// A stream of sets that can be read again from the start. A `Vec` of sets is one.
pub trait SetReplay {
    /// Calls `visit` with the members of each set, from the first, in the same order every time.
    ///
    /// # Errors
    /// When the source cannot be read, or the first error from `visit`.
    fn pass(&mut self, visit: &mut dyn FnMut(&[Vertex]) -> Result<(), Error>) -> Result<(), Error>;
}

impl<S: AsRef<[Vertex]>> SetReplay for Vec<S> {
    fn pass(&mut self, visit: &mut dyn FnMut(&[Vertex]) -> Result<(), Error>) -> Result<(), Error> {
        self.iter().try_for_each(|set| visit(set.as_ref()))
    }
}
