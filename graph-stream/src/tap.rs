//! Watching a stream while something else consumes it.

use std::sync::RwLock;

use crate::{Block, Stream, StreamError, VertexMarks, VertexSet, Visit};

/// A stream that shows each block to a watcher on its way to the reader, in any order and perhaps
/// on several threads at once.
pub struct Tap<'a> {
    stream: &'a mut dyn Stream,
    watch: &'a (dyn Fn(Block<'_>) + Sync),
}

impl<'a> Tap<'a> {
    /// `stream`, watched by `watch`.
    pub fn new(stream: &'a mut dyn Stream, watch: &'a (dyn Fn(Block<'_>) + Sync)) -> Self {
        Self { stream, watch }
    }
}

impl Stream for Tap<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        let watch = self.watch;
        self.stream.read(max_blocks, &|place, block| {
            watch(block);
            visit(place, block);
        })
    }

    fn declared_vertices(&self) -> VertexSet {
        self.stream.declared_vertices()
    }

    fn is_weighted(&self) -> bool {
        self.stream.is_weighted()
    }

    fn may_delete(&self) -> bool {
        self.stream.may_delete()
    }

    fn held_bytes(&self) -> usize {
        self.stream.held_bytes()
    }
}

/// Lets `consume` read `stream`, and returns the vertices that the updates named. The declared
/// vertices are not among them.
///
/// # Errors
/// Whatever `consume` fails with.
pub fn naming_vertices<E>(
    stream: &mut dyn Stream,
    consume: impl FnOnce(&mut dyn Stream) -> Result<(), E>,
) -> Result<VertexSet, E> {
    const NO_PANIC: &str = "nothing panics under this lock";
    let named = RwLock::new(VertexMarks::default());
    consume(&mut Tap::new(stream, &|block| {
        let missing = named.read().expect(NO_PANIC).missing_from(block);
        if !missing.is_empty() {
            let mut named = named.write().expect(NO_PANIC);
            missing.into_iter().for_each(|vertex| named.insert(vertex));
        }
    }))?;
    Ok(VertexSet::from(&named.into_inner().expect(NO_PANIC)))
}
