//! Pivoting in two passes and O(n^1.5) space.
//!
//! Ahn, Cormode, Guha, McGregor and Wirth, *Correlation Clustering in Data Streams*. The first pass
//! recovers the edges at the first √n vertices of a random order. The vertices that their pivots
//! leave have degrees of O(√n log n), so the second recovers the rest.

use graph_stream::{Edge, Replay, StreamExt, Weight};
use gsketch_traits::{Config, Error};

use super::pivoting::Pivoting;
use super::{Clustering, PivotOrder};
use crate::passes::{Holder, Needs, Passes, Sample};

/// The clusters of [`correlation_clustering`](super::correlation_clustering) in two passes, for a
/// graph in which at most `vertices` have edges.
///
/// The first pass keeps every edge at the earliest √n vertices, and the second every edge between
/// the vertices that their pivots leave. Either takes room for about n^1.5 edges at most. No pass
/// can be traded for memory, so a budget must cover that many, or all the updates if they are fewer.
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
    let needs = Needs::solving(Holder::Table, &Pivoting::bytes_for, &Pivoting::bytes_for);
    let mut passes = Passes::new(stream, needs, config);
    let order = PivotOrder::new(config.seed());
    let last_early = u64::MAX / vertices.isqrt().max(1);
    let early = recover(&mut passes, vertices, &|edge, _| {
        order.rank(edge.low()).min(order.rank(edge.high())) <= last_early
    })?;
    let mut pivoting = Pivoting::new(passes.index(), order);
    pivoting.pivot_on(early);
    let rest = recover(&mut passes, vertices, &|edge, _| {
        pivoting.places(edge).is_some_and(|places| pivoting.both_free(places))
    })?;
    pivoting.pivot_on(rest);
    Ok(Clustering::new(&pivoting, &passes))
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

fn recover(
    passes: &mut Passes<'_>,
    promised: u64,
    filter: &(dyn Fn(Edge, Weight) -> bool + Sync),
) -> Result<Sample, Error> {
    let capacity = capacity(promised, passes.config);
    let recovered = passes.recover(capacity, filter);
    if let Ok(_) | Err(Error::OverBudget { .. }) = recovered {
        // Only room for a full table is sure to do for both passes.
        passes.map_fold(|_| (), |()| Ok::<_, Error>(()))?;
        passes.check(passes.pass_bytes(Holder::Table, capacity.min(passes.size(0).updates)))?;
    }
    let touched = passes.size(0).vertices as u64;
    recovered?.ok_or_else(|| match touched > promised {
        true => Error::Unsupported(format!(
            "the tables were sized for {promised} vertices, and the graph has {touched}"
        )),
        false => Error::Undecodable,
    })
}
