//! A cut sparsifier in a few passes.
//!
//! Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, theorem 5.1 and
//! figure 3. Each pass samples the edges that are left, and settles those inside the parts that the
//! sample shows to be strong.

use graph_solvers::cuts::StrengthSampler;
use graph_stream::{Edge, Replay, Weight, WeightedEdge};
use gsketch_traits::sparsifier::{Sparsifier, oversampling};
use gsketch_traits::{Config, Error, Guarantee};

use super::census::Census;
use super::rounds::{Chosen, Rounds, sparsify};

/// The paper's t at its least: a sample is this many times what a round can leave behind.
const LEAST_PROGRESS: f64 = 1.25;

/// A reweighted subgraph in which every cut is within 1 ± `epsilon` of the stream's, with
/// O(n log n / ε²) edges.
///
/// After a counting pass, each pass samples edges in proportion to their weight. Parts of the
/// sample whose every cut is heavy go to the output and are contracted, and the next pass samples
/// what is left between them at a higher rate. A larger [`Config::memory`] or a smaller
/// [`Config::p`] means fewer passes. A [`Config::multigraph`] is recovered whole and then thinned.
/// Without p, a sparse graph that fits the budget is held in one pass.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, cuts::cut_sparsifier};
///
/// let clique = (0..400).flat_map(|v| (0..v).map(move |u| Update::insert(u, v)));
/// let mut stream: MemoryStream = clique.chain([Update::insert(0, 400)]).collect();
/// let sparsifier = cut_sparsifier(&mut stream, 0.5, Config::new())?;
/// assert!(sparsifier.edges().len() < 40_000);
/// assert_eq!(sparsifier.cut_weight(|vertex| vertex == 400), 1.0);
/// assert!((sparsifier.cut_weight(|vertex| vertex < 200) / 40_001.0 - 1.0).abs() < 0.05);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// When `epsilon` is not between zero and one, a weight or a sampled count is negative, the budget
/// is too small, or the stream fails or changes.
pub fn cut_sparsifier(
    stream: &mut dyn Replay,
    epsilon: f64,
    config: Config,
) -> Result<Sparsifier, Error> {
    Error::require_fraction("epsilon", epsilon)?;
    let margin = if config.paper_constants() { 1.0 + epsilon } else { 1.0 };
    let threshold = |nodes: usize| margin * oversampling(nodes as u64, epsilon, &config);
    let least = |nodes| LEAST_PROGRESS * threshold(nodes) * nodes as f64;
    sparsify(stream, config, &least, StrengthSampler::bytes_for, &mut |rounds| {
        by_strength(rounds, threshold(rounds.index.len()), config)
    })
}

fn by_strength(rounds: &mut Rounds<'_>, threshold: f64, config: Config) -> Result<Chosen, Error> {
    let (nodes, target) = (rounds.index.len(), rounds.target);
    let full_rate = rounds.census.full_rate();

    let mut sampler = StrengthSampler::new(nodes, threshold);
    let (mut rate, mut left, mut unseen) = (0.0, Vec::new(), false);
    while rate < full_rate && sampler.parts() > 1 {
        rate = next_rate(&rounds.census, rate, &std::mem::take(&mut left), target);
        let luck = rounds.luck("cut sparsifier");
        let priority = |edge: Edge, weight: Weight| luck.of(edge, weight) / weight.value();
        left = rounds
            .recover(&|edge, weight| sampler.separates(edge) && priority(edge, weight) < rate)?;
        let parts = sampler.parts();
        sampler.advance(&mut left, rate, &|edge| priority(edge.edge(), edge.weight()));
        unseen |= sampler.parts() < parts && rate < full_rate;
    }
    let sampled =
        if config.paper_constants() { Guarantee::Probable } else { Guarantee::Calibrated };
    let sampled = (unseen || sampler.has_reweighted()).then_some(sampled);
    let mut edges = sampler.into_edges();
    if edges.len() < left.len() {
        std::mem::swap(&mut edges, &mut left);
    }
    edges.append(&mut left);
    Ok((edges, sampled))
}

/// The highest rate whose sample should fit `target`, given what the `earlier` rate `left`.
fn next_rate(census: &Census, earlier: f64, left: &[WeightedEdge], target: f64) -> f64 {
    let sure = left.iter().filter(|edge| earlier * edge.weight().value() >= 1.0).count() as f64;
    let lucky = left.len() as f64 - sure;
    let fits = |rate: f64| {
        let scaled = rate / earlier * (lucky + 4.0 * lucky.sqrt() + 16.0);
        sure + scaled.min(census.expected(earlier, rate)) <= target
    };
    // Positive floats sort as their bits do.
    let (mut low, mut high) = ((earlier * 1.1).to_bits(), census.full_rate().to_bits() + 1);
    while low + 1 < high {
        let middle = low.midpoint(high);
        *(if fits(f64::from_bits(middle)) { &mut low } else { &mut high }) = middle;
    }
    f64::from_bits(low).min(census.full_rate())
}
