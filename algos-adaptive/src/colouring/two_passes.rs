//! Pivoting in two passes and O(n^1.5) space.
//!
//! Ahn, Cormode, Guha, McGregor and Wirth, *Correlation Clustering in Data Streams*. The first pass
//! recovers the edges at the first √n vertices of a random order. The vertices that their pivots
//! leave have degrees of O(√n log n), so the second recovers the rest.

use graph_sketch::sampling::{EdgeSample, EdgeTable, SampledEdge};
use graph_stream::Replay;
use gsketch_traits::{Config, Error};
use sketch_core::Footprint;

use super::pivoting::Pivoting;
use super::{Clustering, PivotOrder};
use crate::passes::{Needs, Passes};

const BYTES_PER_EDGE: usize = size_of::<SampledEdge>() + Pivoting::BYTES_PER_EDGE;
/// With the index of the vertices.
const BYTES_PER_VERTEX: usize = Pivoting::BYTES_PER_VERTEX + 32;

/// The clusters of [`correlation_clustering`](super::correlation_clustering) in two passes, for a
/// graph in which at most `vertices` have edges.
///
/// The first pass keeps every edge at the earliest √n vertices, and the second every edge between
/// the vertices that their pivots leave. Either takes room for about n^1.5 edges at most. No pass
/// can be traded for memory, so a budget must cover that much.
///
/// ```
/// use algos_adaptive::colouring::two_pass_correlation_clustering;
/// use algos_adaptive::{Config, MemoryStream, Update};
///
/// let mut pairs: MemoryStream = (0..50).map(|v| Update::insert(v, v + 50)).collect();
/// let clusters = two_pass_correlation_clustering(&mut pairs, 100, Config::new())?;
/// assert_eq!((clusters.count(), clusters.passes()), (50, 2));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`correlation_clustering`](super::correlation_clustering). Also when the graph has more
/// vertices than promised and does not fit, or exact storage is off and a table would be over
/// 16 GiB.
pub fn two_pass_correlation_clustering(
    stream: &mut dyn Replay,
    vertices: u64,
    config: Config,
) -> Result<Clustering, Error> {
    Error::require(vertices <= 1 << 32, "the number of vertices", "at most 2^32")?;
    let new_table =
        |pass| EdgeTable::new(capacity(vertices, config), false, config.derive("pass", pass));
    let mut table = new_table(0);
    table.check_size()?;
    let most = table.max_bytes()
        + table.capacity() * BYTES_PER_EDGE
        + vertices as usize * BYTES_PER_VERTEX;
    // An eighth of a budget is for reading the stream.
    config.check_memory(most + most / 7)?;

    let order = PivotOrder::new(config.seed());
    let last_early = u64::MAX / vertices.isqrt().max(1);
    let needs = Needs { least_edges_per_vertex: 0.0, ..Needs::new(Pivoting::BYTES_PER_VERTEX, 0) };
    let mut passes = Passes::start_with(stream, needs, config, |stream| {
        table.ingest(stream, |edge, _| {
            order.rank(edge.low()).min(order.rank(edge.high())) <= last_early
        })
    })?;
    let mut pivoting = Pivoting::new(passes.index(), order);
    let early = recover(table, vertices, &mut passes)?;
    let guarantee = early.guarantee();
    pivoting.pivot_on(early);

    let mut table = new_table(1);
    passes.read(|stream| {
        table.ingest(stream, |edge, _| pivoting.places(edge).is_some_and(|e| pivoting.both_free(e)))
    })?;
    let rest = recover(table, vertices, &mut passes)?;
    let guarantee = guarantee.max(rest.guarantee());
    pivoting.pivot_on(rest);
    config.check_memory(passes.peak_bytes())?;
    Ok(Clustering::new(&pivoting, &passes, guarantee))
}

/// Room for all the edges of the early vertices, whose number is about Poisson with mean √n. That
/// is over twice the edges expected in the second pass; the theorem bounds every degree there.
fn capacity(vertices: u64, config: Config) -> usize {
    let n = vertices.max(2) as f64;
    let early = n / vertices.isqrt().max(1) as f64;
    let confidence = -config.failure_probability().ln();
    let mut per_vertex = early + (2.0 * early * confidence).sqrt() + confidence;
    if config.paper_constants() {
        per_vertex = per_vertex.max(early * (n.ln() + confidence) / 2.0);
    }
    (n * per_vertex.min(n / 2.0)) as usize
}

fn recover(table: EdgeTable, promised: u64, passes: &mut Passes<'_>) -> Result<EdgeSample, Error> {
    let touched = passes.index().len() as u64;
    let edges = table.recover()?.ok_or_else(|| match touched > promised {
        true => Error::Unsupported(format!(
            "the tables were sized for {promised} vertices, and the graph has {touched}"
        )),
        false => Error::Undecodable,
    })?;
    passes.note_bytes(table.sketch_bytes() + edges.len() * BYTES_PER_EDGE);
    Ok(edges)
}
