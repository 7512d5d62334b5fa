//! Vertex connectivity by finding the separators of a sample, and fetching the edges that cross them.

use algos_single_pass::connectivity::{VertexConnectivity, VertexConnectivitySketch};
use graph_solvers::connectivity::{UnionFind, separator_below, thinned};
use graph_stream::{Edge, Replay, Update, VertexIndex, VertexMap};
use gsketch_traits::{Config, Error};

use super::contracting::components;
use crate::passes::{Needs, Passes, Size, by_sketch, in_pool};
use crate::solved::{Method, Solved};

/// The vertex connectivity capped at `k`, with a smallest separator if that is below `k`.
///
/// A sample is no better connected than the graph. So if it has no separator, neither has the
/// graph, and each of its separators is the graph's unless the next pass finds an edge across it. A
/// stream that cannot be read again takes the sketch.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, connectivity::vertex_connectivity};
///
/// let bow_tie = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)].map(|(u, v)| Update::insert(u, v));
/// let found = vertex_connectivity(&mut MemoryStream::from_iter(bow_tie), 3, Config::new())?;
/// assert_eq!(found.answer().separator(), Some(&[2][..]));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`components`], and unless `k` is from 1 to 32.
pub fn vertex_connectivity(
    stream: &mut dyn Replay,
    k: usize,
    config: Config,
) -> Result<Solved<VertexConnectivity>, Error> {
    let make = |config| VertexConnectivitySketch::new(k, config);
    make(config)?;
    if config.sketch_only() || !stream.can_rewind() {
        return by_sketch(stream, config, make, VertexConnectivitySketch::vertex_connectivity);
    }
    // Most graphs are not even connected, which is far cheaper to see.
    let pieces = components(stream, config).map_err(Error::midway)?;
    if pieces.answer.count() != 1 {
        return Ok(
            pieces.map(|it| VertexConnectivity::new(it.vertices(), Vec::new(), k, it.guarantee()))
        );
    }
    let pieces = pieces.map(|pieces| VertexIndex::from_iter(pieces.vertices().iter()));
    Ok(in_pool(|| by_checking(stream, &pieces.answer, k, config))?.after(&pieces))
}

fn by_checking(
    stream: &mut dyn Replay,
    index: &VertexIndex,
    k: usize,
    config: Config,
) -> Result<Solved<VertexConnectivity>, Error> {
    let (nodes, mut kept) = (index.len(), Vec::new());
    // The kept edges are thinned to k for each vertex whenever they pass twice that.
    let bytes =
        |size: Size| VertexConnectivity::query_bytes(nodes, size.updates.min(3 * k * nodes), k);
    let mut passes = Passes::new(stream, Needs::reading(&bytes), config);
    let mut sample = passes.sample_all()?;
    let is_whole = sample.is_complete();
    // The smallest separator of a sample that no edge of the graph was found to cross.
    let mut proven: Option<Vec<u32>> = None;
    loop {
        passes.note(sample.bytes() + size_of_val(&kept[..]))?;
        sample.for_batches(&mut |edges| {
            kept.extend(edges.iter().filter_map(|&edge| index.to_nodes(edge)));
            if kept.len() > 2 * k * nodes {
                kept = thinned(nodes, &kept, k);
            }
        });
        drop(sample);
        let below = proven.as_ref().map_or(k, Vec::len);
        let Some(doubts) = (!is_whole).then(|| Doubts::of(&kept, index, below)).flatten() else {
            let (vertices, guarantee) = (passes.vertices(), passes.guarantee);
            let answer = if let Some(nodes) = proven {
                let separator = nodes.into_iter().map(|node| index.vertex(node)).collect();
                VertexConnectivity::with_separator(&vertices, separator, guarantee)
            } else {
                let edges = kept.into_iter().map(|edge| index.to_vertices(edge)).collect();
                VertexConnectivity::new(&vertices, edges, k, guarantee)
            };
            return Ok(Solved { method: Method::SampleAndCheck, ..passes.finish(answer) });
        };
        let filter =
            |updates: &mut Vec<Update>| updates.retain(|it| doubts.crossed_by(it.edge()) != 0);
        passes.keep(size_of_val(&kept[..]) + doubts.sides.bytes());
        sample = passes.sample_updates(&filter)?;
        if sample.is_complete() {
            let mut crossed = 0;
            sample.for_batches(&mut |edges| {
                edges.iter().for_each(|&edge| crossed |= doubts.crossed_by(edge));
            });
            let held = (0..).zip(doubts.separators).filter(|(bit, _)| crossed >> bit & 1 == 0);
            proven = held.map(|(_, nodes)| nodes).min_by_key(Vec::len).or(proven);
        }
    }
}

/// Some separators of a sample, a bit for each. The lowest is a smallest one.
struct Doubts {
    separators: Vec<Vec<u32>>,
    /// The separators that each vertex is in, and a number for its side of them, a bit for each.
    sides: VertexMap<(u64, u64)>,
    /// With no separator at all, the sample's components, whose every pair may be joined.
    pieces: Option<VertexMap<u32>>,
}

impl Doubts {
    /// `None` if `edges` have no separator below `k`.
    fn of(edges: &[Edge], index: &VertexIndex, k: usize) -> Option<Self> {
        let (nodes, mut edges) = (index.len(), edges.to_vec());
        let mut doubts = Self { separators: Vec::new(), sides: VertexMap::default(), pieces: None };
        for bit in 0..u64::BITS {
            let Some(separator) = separator_below(nodes, &edges, k) else {
                return (bit > 0).then_some(doubts);
            };
            let (mut pieces, is_outside) =
                (UnionFind::new(nodes), |node| separator.binary_search(&node).is_err());
            for edge in
                edges.iter().filter(|edge| is_outside(edge.low()) && is_outside(edge.high()))
            {
                pieces.union(edge.low(), edge.high());
            }
            let roots = Vec::from_iter(
                (0..nodes as u32).filter(|&it| is_outside(it) && pieces.root(it) == it),
            );
            let smallest = *roots.iter().min_by_key(|&&root| pieces.size_of(root))?;
            let first = doubts.pieces.get_or_insert_default();
            for (node, &vertex) in (0..).zip(index.vertices()) {
                let (within, side) = doubts.sides.get_mut(vertex);
                *within |= u64::from(!is_outside(node)) << bit;
                *side |= u64::from(pieces.root(node) == smallest) << bit;
                if bit == 0 {
                    *first.get_mut(vertex) = pieces.root(node);
                }
            }
            doubts.separators.push(separator);
            // A sample in many pieces gains enough from the edges between those.
            if roots.len() > 2 {
                break;
            }
            edges.push(Edge::new(roots[0], roots[1]));
        }
        Some(doubts)
    }

    #[inline]
    fn crossed_by(&self, edge: Edge) -> u64 {
        let (low, high) = (self.sides.get(edge.low()), self.sides.get(edge.high()));
        let apart =
            self.pieces.as_ref().is_some_and(|it| it.get(edge.low()) != it.get(edge.high()));
        (low.1 ^ high.1 | u64::from(apart)) & !(low.0 | high.0)
    }
}
