//! A sliding window of random edges.

use super::generator::Action;
use super::pairs::ShuffledPairs;
use super::{Generator, TooManyEdges};

/// A stream of exactly `updates` updates that inserts random edges until `peak_edges` are present,
/// and from then on deletes the oldest before each insertion.
///
/// ```
/// let truth = graph_stream::generate::churn(1_000, 5_000, 100_000, 1)?.finish();
/// assert_eq!((truth.updates(), truth.edges()), (100_000, 5_000));
/// # Ok::<(), graph_stream::generate::TooManyEdges>(())
/// ```
///
/// # Errors
/// When the vertices have fewer than `peak_edges` pairs. A peak of zero is taken as one.
pub fn churn(
    vertices: u32,
    peak_edges: u64,
    updates: u64,
    seed: u64,
) -> Result<Generator, TooManyEdges> {
    let peak = peak_edges.max(1);
    TooManyEdges::check(vertices, peak)?;
    let pairs = ShuffledPairs::new(vertices, seed);
    let deletions = updates.saturating_sub(peak).div_ceil(2);
    let insert = move |place| (Action::insertion(place >= deletions), pairs.get(place));
    let step = move |update: u64| match update.checked_sub(peak) {
        None => insert(update),
        Some(since) if since % 2 == 0 => (Action::Delete, pairs.get(since / 2)),
        Some(since) => insert(peak + since / 2),
    };
    Ok(Generator::new(vertices, peak, 0, (0..updates).map(step)))
}
