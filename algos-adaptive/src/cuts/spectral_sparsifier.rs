//! A spectral sparsifier by sampling on effective resistances that earlier passes estimate.
//!
//! Spielman and Srivastava, *Graph Sparsification by Effective Resistances*, the main theorem. Any
//! overestimates of the resistances will do, and a subgraph's are such.

use graph_solvers::cuts::{Laplacian, Resistances, sample_by_leverage, sample_by_leverage_bytes};
use graph_stream::{Edge, Replay, Weight, WeightedEdge};
use gsketch_traits::sparsifier::{Sparsifier, oversampling, unsolvable, weigh};
use gsketch_traits::{Config, Error, Guarantee};
use sketch_core::Random;

use super::rounds::{Chosen, Rounds, sparsify};

/// The oversampling of the samples that only serve to estimate resistances.
const ROUGH: f64 = 8.0;
/// Leverages sum to n, and their estimates to less than this many times that.
const SLACK: f64 = 1.3;

/// A reweighted subgraph whose Laplacian's quadratic form is within 1 ± `epsilon` of the stream's,
/// with O(n log n / ε²) edges. Cuts, effective resistances and eigenvalues all carry over.
///
/// Resistances in a uniform sample of the edges can only exceed those in a larger one (Cohen, Lee,
/// Musco, Musco, Peng and Sidford). So after a counting pass, each pass roughly sparsifies a larger
/// sample, until that is the whole graph; a last pass then samples it finely. A larger
/// [`Config::memory`] or a smaller [`Config::p`] means fewer passes. A [`Config::multigraph`] is
/// recovered whole and then thinned. Without p, a sparse graph that fits the budget is held in one pass.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, cuts::spectral_sparsifier};
///
/// let clique = (0..300).flat_map(|v| (0..v).map(move |u| Update::insert(u, v)));
/// let mut stream: MemoryStream = clique.chain([Update::insert(0, 300)]).collect();
/// let sparsifier = spectral_sparsifier(&mut stream, 0.7, Config::new())?;
/// assert!(sparsifier.edges().len() < 25_000);
/// assert_eq!(sparsifier.cut_weight(|vertex| vertex == 300), 1.0);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`cut_sparsifier`](super::cut_sparsifier), and when weights differ so much that rounding
/// defeats the Laplacian solver.
pub fn spectral_sparsifier(
    stream: &mut dyn Replay,
    epsilon: f64,
    config: Config,
) -> Result<Sparsifier, Error> {
    Error::require_fraction("epsilon", epsilon)?;
    let fine = |nodes: usize| oversampling(nodes as u64, epsilon, &config);
    let least = |nodes| SLACK * fine(nodes).max(2.0 * ROUGH) * nodes as f64;
    sparsify(stream, config, &least, sample_by_leverage_bytes, &mut |rounds| {
        by_resistance(rounds, fine(rounds.index.len()), config)
    })
}

fn by_resistance(rounds: &mut Rounds<'_>, fine: f64, config: Config) -> Result<Chosen, Error> {
    let (nodes, target) = (rounds.index.len(), rounds.target);
    let mut rng = config.seed().derive("projection", 0).rng();

    if target.is_infinite() {
        let whole = rounds.recover(&|_, _| true)?;
        let kept = sample_by_leverage(nodes, &whole, fine, &mut || rng.unit());
        let kept = kept.ok_or_else(unsolvable)?;
        let sampled = (kept != whole).then_some(Guarantee::Calibrated);
        return Ok((kept, sampled));
    }

    // A share `growth` times larger takes `growth` times the rough sample. It is spread evenly.
    let rough_edges = SLACK * ROUGH * nodes as f64;
    let (excess, most_growth) = (rounds.census.edges() / rough_edges, target / rough_edges);
    let steps = (1..).find(|&steps| most_growth.powi(steps) >= excess).unwrap_or(1);
    let growth = root(excess, steps, most_growth);
    let shares = (0..steps).rev().map(|to_go| (growth.powi(-to_go), ROUGH));

    let rank = rounds.luck("share");
    let mut resistances: Option<Resistances> = None;
    let mut sample = Vec::new();
    for (step, (share, oversampling)) in shares.chain([(1.0, fine)]).enumerate() {
        if step > 0 {
            let laplacian = Laplacian::new(nodes, &std::mem::take(&mut sample), 0.0);
            let mut random_byte = || rng.below(256) as u8;
            let next = Resistances::new(&laplacian, Resistances::DIMENSIONS, &mut random_byte);
            resistances = Some(next.ok_or_else(unsolvable)?);
        }
        let chance = |edge: Edge, weight: Weight| {
            let resistance = |all: &Resistances| all.between(edge.low(), edge.high());
            let resistance = resistances.as_ref().map_or(f64::INFINITY, resistance);
            (oversampling * weight.value() * resistance).min(1.0)
        };
        let luck = rounds.luck("leverage");
        sample = rounds.recover(&|edge, weight| {
            rank.of(edge, weight) < share && luck.of(edge, weight) < chance(edge, weight)
        })?;
        let scaled =
            |edge: WeightedEdge| edge.weight().value() / chance(edge.edge(), edge.weight());
        sample.iter_mut().for_each(|edge| *edge = weigh(edge.edge(), scaled(*edge)));
    }
    Ok((sample, Some(Guarantee::Calibrated)))
}

/// The `degree`-th root of `value`, which is from one to `most`, rounded up. Bisection gives the
/// same bits on every platform, which `powf` does not.
fn root(value: f64, degree: i32, most: f64) -> f64 {
    let (mut low, mut high) = (1.0, most);
    for _ in 0..30 {
        let middle = f64::midpoint(low, high);
        *(if middle.powi(degree) < value { &mut low } else { &mut high }) = middle;
    }
    high
}
