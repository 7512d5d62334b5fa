//! Degrees from the counters and a sample.
//!
//! A vertex's sampled edges are a fair sample of its distinct neighbours, whatever their copies, and
//! they give the bounds. Its counter is far more precise, but counts copies. So it is believed only if
//! all sampled edges have equally many, and then only within the bounds.

use std::collections::BTreeMap;

use graph_stream::Vertex;
use gsketch_traits::EdgeSample;

use super::answer::Degree;
use crate::counting::confidence::{ln, means_for};

/// What is known of one vertex.
pub(super) struct Tally {
    pub(super) vertex: Vertex,
    pub(super) copies: i64,
    pub(super) sampled_edges: u32,
    pub(super) sampled_copies: i64,
}

/// The share of the sampled edges that have other than the commonest number of copies, and that number.
pub(super) fn repeats(sample: &EdgeSample) -> (f64, i64) {
    let mut edges_with = BTreeMap::<i64, usize>::new();
    sample.entries().iter().for_each(|entry| *edges_with.entry(entry.copies()).or_default() += 1);
    let commonest = edges_with.into_iter().max_by_key(|&(_, edges)| edges);
    commonest.map_or((0.0, 1), |(copies, edges)| (1.0 - edges as f64 / sample.len() as f64, copies))
}

/// The degrees of all the vertices that have edges. Their bounds all hold but with the `failure` probability.
pub(super) fn degrees(tallies: &[Tally], sample: &EdgeSample, failure: f64) -> Vec<Degree> {
    let (rate, (uneven_share, usual_copies)) = (sample.rate(), repeats(sample));
    let (nats, mut ranges) = (ln(2.0 * tallies.len() as f64 / failure), BTreeMap::new());
    let degree = |tally: &Tally| {
        let (seen, unseen) =
            (u64::from(tally.sampled_edges), (tally.copies - tally.sampled_copies) as u64);
        let (least, most) = *ranges.entry(seen).or_insert_with(|| means_for(seen as f64, nats));
        let sure_least = seen + unseen.min(1);
        let most =
            (seen + unseen).min(tallies.len() as u64 - 1).min((most / rate) as u64).max(sure_least);
        let least = sure_least.max((least / rate) as u64).min(most);
        let counted = (tally.copies / usual_copies) as u64;
        let is_credible = uneven_share == 0.0
            && tally.copies % usual_copies == 0
            && (least..=most).contains(&counted);
        let estimate =
            if is_credible { counted } else { ((seen as f64 / rate) as u64).clamp(least, most) };
        Degree { vertex: tally.vertex, estimate, least, most }
    };
    tallies.iter().map(degree).collect()
}
