//! A stream that is made up as it is read, and that keeps its own true answer.

use std::collections::VecDeque;
use std::fmt;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use sketch_core::mix::finalise;

use crate::{BLOCK_UPDATES, Block, Stream, StreamError, Update, Vertex, VertexSet, Visit};

/// What a generator does with an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// Inserts it for good.
    Keep,
    /// Inserts it, to be deleted later.
    Lend,
    Delete,
}

impl Action {
    pub(super) fn insertion(survives: bool) -> Self {
        if survives { Self::Keep } else { Self::Lend }
    }
}

pub(super) type Step = (Action, (Vertex, Vertex));

/// The memory that [`with_deletions`] takes.
pub(super) fn lag_bytes(lag: usize) -> usize {
    size_of::<(Vertex, Vertex)>() * (lag + 1).next_power_of_two()
}

/// The memory that a hash table of `entries` eight-byte entries takes as it last grows.
pub(super) fn table_bytes(entries: usize) -> usize {
    entries.saturating_mul(32)
}

/// Deletes each lent edge once `lag` more have been lent, or else at the end.
pub(super) fn with_deletions(
    insertions: impl Iterator<Item = Step>,
    lag: usize,
) -> impl Iterator<Item = Step> {
    let mut insertions = insertions.fuse();
    let mut lent = VecDeque::new();
    std::iter::from_fn(move || {
        if lent.len() <= lag
            && let Some((action, ends)) = insertions.next()
        {
            if action == Action::Lend {
                lent.push_back(ends);
            }
            return Some((action, ends));
        }
        lent.pop_front().map(|ends| (Action::Delete, ends))
    })
}

/// The true figures of a generated stream and of the graph that it leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Truth {
    vertices: u32,
    updates: u64,
    edges: u64,
    components: u64,
}

impl Truth {
    /// The number of vertices, isolated ones included.
    pub fn vertices(&self) -> u64 {
        self.vertices.into()
    }

    /// The number of insertions and deletions.
    pub fn updates(&self) -> u64 {
        self.updates
    }

    /// The number of edges present at the end.
    pub fn edges(&self) -> u64 {
        self.edges
    }

    /// The number of connected components at the end.
    pub fn components(&self) -> u64 {
        self.components
    }
}

/// Generated updates on the vertices `0..vertices`, to be read as an [`Iterator`] or a [`Stream`].
pub struct Generator {
    steps: Box<dyn Iterator<Item = Step> + Send>,
    survivors: Forest,
    so_far: Truth,
    bytes_needed: usize,
}

impl Generator {
    /// `steps` keep at most `kept` edges, and hold at most `held_bytes` meanwhile.
    pub(super) fn new(
        vertices: u32,
        kept: u64,
        held_bytes: usize,
        steps: impl Iterator<Item = Step> + Send + 'static,
    ) -> Self {
        Self {
            steps: Box::new(steps),
            survivors: Forest::new(vertices),
            so_far: Truth { vertices, updates: 0, edges: 0, components: vertices.into() },
            bytes_needed: Forest::bytes_needed(vertices, kept).saturating_add(held_bytes),
        }
    }

    /// About the most memory that generating takes, the true answer included.
    pub fn bytes_needed(&self) -> usize {
        self.bytes_needed
    }

    /// The number of vertices.
    pub fn vertices(&self) -> u32 {
        self.so_far.vertices
    }

    /// Runs through any updates not yet read, and gives the figures of the whole stream.
    pub fn finish(mut self) -> Truth {
        self.by_ref().for_each(drop);
        self.so_far
    }
}

impl Iterator for Generator {
    type Item = Update;

    #[inline]
    fn next(&mut self) -> Option<Update> {
        let (action, (u, v)) = self.steps.next()?;
        if action == Action::Keep {
            self.so_far.edges += 1;
            self.so_far.components -= u64::from(self.survivors.join(u, v));
        }
        // A deletion need not name the ends in its insertion's order.
        let (u, v) = if finalise(self.so_far.updates) & 1 == 0 { (u, v) } else { (v, u) };
        self.so_far.updates += 1;
        Some(if action == Action::Delete { Update::delete(u, v) } else { Update::insert(u, v) })
    }
}

impl Stream for Generator {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        let round: Vec<Update> = self.take(max_blocks.saturating_mul(BLOCK_UPDATES)).collect();
        let blocks = round.par_chunks(BLOCK_UPDATES).enumerate();
        blocks.for_each(|(place, updates)| visit(place, Block::new(updates)));
        Ok(round.len().div_ceil(BLOCK_UPDATES))
    }

    fn declared_vertices(&self) -> VertexSet {
        (0..self.vertices()).into()
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("so_far", &self.so_far).finish_non_exhaustive()
    }
}

/// The components of the kept edges. High ids go in a map, so that a few edges among billions of
/// vertices take little memory.
struct Forest {
    low_parents: Vec<Vertex>,
    high_parents: FxHashMap<Vertex, Vertex>,
}

impl Forest {
    const LOW_IDS: u32 = 1 << 22;

    fn new(vertices: u32) -> Self {
        let low_parents = (0..vertices.min(Self::LOW_IDS)).collect();
        Self { low_parents, high_parents: FxHashMap::default() }
    }

    fn bytes_needed(vertices: u32, edges: u64) -> usize {
        let high = edges.saturating_mul(2).min(vertices.saturating_sub(Self::LOW_IDS).into());
        table_bytes(high as usize).saturating_add(4 * vertices.min(Self::LOW_IDS) as usize)
    }

    #[inline]
    fn parent(&mut self, vertex: Vertex) -> &mut Vertex {
        match self.low_parents.get_mut(vertex as usize) {
            Some(parent) => parent,
            None => self.high_parents.entry(vertex).or_insert(vertex),
        }
    }

    #[inline]
    fn root(&mut self, mut vertex: Vertex) -> Vertex {
        loop {
            let parent = *self.parent(vertex);
            let grandparent = *self.parent(parent);
            if parent == grandparent {
                return parent;
            }
            *self.parent(vertex) = grandparent;
            vertex = grandparent;
        }
    }

    /// Tells whether `u` and `v` were apart.
    fn join(&mut self, u: Vertex, v: Vertex) -> bool {
        let (u, v) = (self.root(u), self.root(v));
        *self.parent(u.max(v)) = u.min(v);
        u != v
    }
}
