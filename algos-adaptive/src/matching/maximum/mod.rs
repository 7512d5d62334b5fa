//! Matching within 1 − ε of the best: solve a sample, and sample next where its dual falls short.
//!
//! Assadi, *A Simple (1 − ε)-Approximation Semi-Streaming Algorithm for Maximum (Weighted)
//! Matching*.
//!
//! By default an edge's importance is what the last dual leaves unpaid of it. The paper's
//! constants select Assadi's rule, in which importance is multiplied for each dual so far that the
//! edge violates. Either way the passes end only on a proven upper bound.

mod bounds;
mod dual;
mod pool;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use graph_sketch::sampling::{EdgeSample, EdgeSampler};
use graph_solvers::matching::{Barrier, WeightedDual};
use graph_stream::{Replay, VertexIndex, WeightedEdge};
use gsketch_traits::{Config, Error, SamplerOfEdges};

use self::dual::Dual;
use self::pool::Pool;
use super::Matching;
use super::answer::total_weight;
use crate::passes::{Needs, Passes, most_behind};

/// The pool holds this many full samples. An edge costs far less there than in a sampler.
const POOL_SAMPLES: usize = 4;
/// After this many passes that move neither bound the pool doubles, which ensures an end.
const PATIENCE: usize = 16;

/// A matching with at least 1 − `epsilon` times the edges of its certified upper bound, in a
/// bipartite or any other graph.
///
/// A graph that fits the budget is solved exactly in one pass.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, matching::maximum_matching};
///
/// let mut path: MemoryStream = (1..100).map(|v| Update::insert(v - 1, v)).collect();
/// let matching = maximum_matching(&mut path, 0.05, Config::new())?;
/// assert_eq!((matching.size(), matching.upper_bound()), (50, 50));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`maximal_matching`](super::maximal_matching), and unless `epsilon` is strictly between
/// zero and one.
pub fn maximum_matching(
    stream: &mut dyn Replay,
    epsilon: f64,
    config: Config,
) -> Result<Matching, Error> {
    if config.sketch_only() || config.p().is_some() || config.paper_constants() {
        return maximum_matching_on::<EdgeSampler>(stream, epsilon, config);
    }
    Error::require_fraction("epsilon", epsilon)?;
    let start = Passes::start_quickly(stream, needs::<Barrier>(epsilon, &config), config)?;
    improve::<Barrier, EdgeSampler>(start, 1.0, epsilon, config)
}

/// As [`maximum_matching`], on any sampler.
///
/// # Errors
/// As that.
pub fn maximum_matching_on<S: SamplerOfEdges>(
    stream: &mut dyn Replay,
    epsilon: f64,
    config: Config,
) -> Result<Matching, Error> {
    approximate::<Barrier, S>(stream, epsilon, config)
}

/// A matching with at least 1 − `epsilon` times the weight of its certified upper bound, in a
/// bipartite or any other graph.
///
/// Of parallel edges the heaviest counts, and an edge of no positive weight is never matched.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, Weight, matching::maximum_weight_matching};
///
/// let path = [(0, 1, 2), (1, 2, 5), (2, 3, 2)];
/// let mut stream: MemoryStream =
///     path.iter().map(|&(u, v, weight)| (Update::insert(u, v), Weight::from(weight))).collect();
/// let matching = maximum_weight_matching(&mut stream, 0.05, Config::new())?;
/// assert_eq!((matching.weight(), matching.upper_bound()), (5.0, 5.0));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`maximum_matching`], and when the stream has updates but no weights, or the matching's
/// weight is beyond an `f64`.
pub fn maximum_weight_matching(
    stream: &mut dyn Replay,
    epsilon: f64,
    config: Config,
) -> Result<Matching<WeightedEdge>, Error> {
    maximum_weight_matching_on::<EdgeSampler>(stream, epsilon, config)
}

/// As [`maximum_weight_matching`], on any sampler.
///
/// # Errors
/// As that.
pub fn maximum_weight_matching_on<S: SamplerOfEdges>(
    stream: &mut dyn Replay,
    epsilon: f64,
    config: Config,
) -> Result<Matching<WeightedEdge>, Error> {
    if !stream.is_weighted() {
        stream.rewind()?;
        if stream.read(1, &|_, _| ())? > 0 && !stream.is_weighted() {
            return Err(Error::Unweighted);
        }
    }
    approximate::<WeightedDual, S>(stream, epsilon, config)
}

fn needs<D: Dual>(epsilon: f64, config: &Config) -> Needs {
    let needs = Needs::new(D::SOLVER_BYTES_PER_NODE, POOL_SAMPLES * D::SOLVER_BYTES_PER_EDGE);
    let least_edges_per_vertex =
        if config.paper_constants() { 4.0 / epsilon } else { needs.least_edges_per_vertex };
    Needs { weighted: D::WEIGHTED, least_edges_per_vertex, ..needs }
}

fn approximate<D: Dual, S: SamplerOfEdges>(
    stream: &mut dyn Replay,
    epsilon: f64,
    config: Config,
) -> Result<Matching<D::Item>, Error> {
    Error::require_fraction("epsilon", epsilon)?;
    // The bits of positive numbers are ordered as the numbers are.
    let heaviest = AtomicU64::new(0);
    let start =
        Passes::start_by::<S>(stream, needs::<D>(epsilon, &config), config, |_, weight| {
            let worth = D::worth(weight).max(0.0);
            if worth.to_bits() > heaviest.load(Relaxed) {
                heaviest.fetch_max(worth.to_bits(), Relaxed);
            }
            worth
        })?;
    improve::<D, S>(start, f64::from_bits(heaviest.into_inner()), epsilon, config)
}

/// Goes on from the first pass, in which no edge was worth more than `heaviest`.
fn improve<D: Dual, S: SamplerOfEdges>(
    (mut passes, mut sample): (Passes<'_>, EdgeSample),
    heaviest: f64,
    epsilon: f64,
    config: Config,
) -> Result<Matching<D::Item>, Error> {
    let index = passes.index();
    let mut upper = (heaviest * (index.len() / 2) as f64).next_up();
    // Whether the sample holds every edge that could improve on the pool.
    let mut conclusive = sample.is_complete();
    let is_probed = !conclusive && !D::WEIGHTED && !config.paper_constants();
    let mut most_unpaid = is_probed.then(|| most_unpaid::<D>(&sample, &index));
    let (mut pool, mut duals) = (Pool::<D>::new(), Vec::new());
    let (mut spare, mut stalled, mut last_gap) = (0, 0, f64::INFINITY);

    let lower = loop {
        let dual = pool.absorb(sample, &index, POOL_SAMPLES * passes.edge_budget() + spare);
        let lower = total_weight(pool.matched());
        if !dual.value().is_finite() {
            return Err(Error::Unsupported("the weights add up to more than 1.8e308".into()));
        }
        if conclusive {
            upper = upper.min(dual.value());
        }
        if !D::WEIGHTED {
            upper = upper.floor();
        }
        if conclusive || lower >= (1.0 - epsilon) * upper {
            break lower;
        }

        stalled = if upper - lower < last_gap { 0 } else { stalled + 1 };
        last_gap = upper - lower;
        if stalled == PATIENCE {
            (spare, stalled) = (2 * spare + POOL_SAMPLES * passes.edge_budget(), 0);
        }
        let dual_bytes = duals.len() * index.len() * D::BYTES_PER_NODE;
        passes.hold(spare * D::SOLVER_BYTES_PER_EDGE + dual_bytes)?;

        let bound;
        (sample, bound, conclusive) = if config.paper_constants() {
            duals.push(dual);
            sample_by_violations::<D, S>(&mut passes, &duals, epsilon)?
        } else {
            sample_by_shortfall::<D, S>(&mut passes, &dual, most_unpaid.take())?
        };
        upper = upper.min(bound);
    };

    let in_ids = pool.matched().iter().map(|&item| {
        let matched: WeightedEdge = item.into();
        D::item(index.to_vertices(matched.edge()), matched.weight())
    });
    Ok(Matching::new(in_ids.collect(), upper.max(lower), &passes))
}

/// One pass: the sample, the bound that it proves, and whether it is conclusive.
type Round = Result<(EdgeSample, f64, bool), Error>;

/// About the most edges that the dual of a uniform `sample` leaves unpaid: what that of one half
/// leaves of the other.
fn most_unpaid<D: Dual>(sample: &EdgeSample, index: &VertexIndex) -> f64 {
    let half = |first: usize| {
        let entries = sample.entries().iter().skip(first).step_by(2);
        entries.filter_map(|entry| Some((index.to_nodes(entry.edge())?, entry.weight())))
    };
    let solved = Vec::from_iter(half(0).map(|(edge, weight)| D::item(edge, weight)));
    let (_, dual) = D::solve(index.len(), &solved, &[]);
    let unpaid = half(1).filter(|&(edge, weight)| dual.shortfall(edge, weight) > 0.0);
    most_behind(unpaid.count(), sample.probability(1.0) / 2.0)
}

fn sample_by_shortfall<D: Dual, S: SamplerOfEdges>(
    passes: &mut Passes<'_>,
    dual: &D,
    most_unpaid: Option<f64>,
) -> Round {
    let index = passes.index();
    let shortfall =
        |edge, weight| index.to_nodes(edge).map_or(0.0, |edge| dual.shortfall(edge, weight));
    let few = passes.recover_few(most_unpaid, |edge, weight| shortfall(edge, weight) > 0.0)?;
    let sample = few.map_or_else(|| passes.sample_by::<S>(shortfall), Ok)?;
    let conclusive = sample.is_complete() && sample.is_empty();
    let bound = if conclusive { dual.value() } else { bounds::by_repair(dual, &sample, &index) };
    Ok((sample, bound, conclusive))
}

fn sample_by_violations<D: Dual, S: SamplerOfEdges>(
    passes: &mut Passes<'_>,
    duals: &[D],
    epsilon: f64,
) -> Round {
    let index = passes.index();
    let growth = (epsilon * passes.edge_budget() as f64 / (2 * index.len()) as f64).max(2.0);
    let factors = std::iter::successors(Some(1.0), |factor| Some((factor * growth).min(1e150)));
    let factors: Vec<f64> = factors.take(duals.len() + 1).collect();
    let sample = passes.sample_by::<S>(|edge, weight| {
        let factor = |edge| factors[bounds::violations(duals, edge, weight)];
        D::worth(weight) * index.to_nodes(edge).map_or(0.0, factor)
    })?;
    let bound = bounds::by_averaging(duals, &factors, &sample, &index);
    let conclusive = sample.is_complete();
    Ok((sample, bound, conclusive))
}
