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

use graph_solvers::matching::{Barrier, WeightedDual};
use graph_stream::{Replay, VertexIndex, WeightedEdge};
use gsketch_traits::{Config, Error, SamplerOfEdges};

use self::dual::Dual;
use self::pool::Pool;
use super::Matching;
use super::answer::total_weight;
use crate::defaults::EdgeSampler;
use crate::passes::{Holder, Needs, Passes, Sample, Size, require_weights};

/// The pool holds this many full samples. An edge costs far less there than in a sampler.
const POOL_SAMPLES: usize = 4;
/// After this many passes that move neither bound the pool doubles, which ensures an end.
const PATIENCE: usize = 16;

/// A matching with at least 1 − `epsilon` times the edges of its certified upper bound, in a
/// bipartite or any other graph.
///
/// A graph that fits the budget with its solver is solved exactly.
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
    // The paper's rule favours some edges, which takes a sampler.
    let holder = match config.paper_constants() {
        true => Holder::sampler::<EdgeSampler>(),
        false => Holder::usual(&config),
    };
    approximate::<Barrier>(stream, epsilon, holder, config)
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
    approximate::<Barrier>(stream, epsilon, Holder::sampler::<S>(), config)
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
    require_weights(stream)?;
    approximate::<WeightedDual>(stream, epsilon, Holder::sampler::<S>(), config)
}

fn approximate<D: Dual>(
    stream: &mut dyn Replay,
    epsilon: f64,
    holder: Holder,
    config: Config,
) -> Result<Matching<D::Item>, Error> {
    Error::require_fraction("epsilon", epsilon)?;
    let sampling = |size: Size| {
        let pooled = Size { edges: size.updates.min(POOL_SAMPLES * size.edges), ..size };
        // The last matching and its dual are kept meanwhile.
        let earlier = size_of::<D::Item>() * (size.vertices / 2) + D::BYTES(size.vertices);
        Pool::<D>::bytes_for(pooled) + earlier
    };
    let mut needs = Needs::solving(holder, &sampling, &Pool::<D>::bytes_for);
    (needs.weighted, needs.prefers_whole) = (D::WEIGHTED, true);
    needs.copy_bytes = Some(size_of::<D::Item>());
    if config.paper_constants() {
        needs.least_per_vertex = 4.0 / epsilon;
    }
    let mut passes = Passes::new(stream, needs, config);
    // The bits of positive numbers are ordered as the numbers are.
    let heaviest = AtomicU64::new(0);
    let mut sample = passes.start(&|_, weight| {
        let worth = D::worth(weight).max(0.0);
        if worth.to_bits() > heaviest.load(Relaxed) {
            heaviest.fetch_max(worth.to_bits(), Relaxed);
        }
        worth
    })?;
    let index = passes.index();
    // Whether the sample holds every edge that could improve on the pool.
    let mut conclusive = sample.is_complete();
    let mut upper = f64::INFINITY;
    if !conclusive {
        upper = (f64::from_bits(heaviest.into_inner()) * (index.len() / 2) as f64).next_up();
        if !D::WEIGHTED && !config.paper_constants() {
            passes.foresee(unpaid_in_half::<D>(&sample, &index), sample.chance() / 2.0);
        }
    }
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
        let spare_bytes =
            size_of::<D::Item>() * spare + D::SOLVER_BYTES(0, spare) - D::SOLVER_BYTES(0, 0);
        passes.keep(spare_bytes + duals.len() * D::BYTES(index.len()));

        let bound;
        (sample, bound, conclusive) = if config.paper_constants() {
            duals.push(dual);
            sample_by_violations(&mut passes, &index, &duals, epsilon)?
        } else {
            sample_by_shortfall(&mut passes, &index, &dual)?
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
type Round = Result<(Sample, f64, bool), Error>;

/// The edges in one half of a uniform `sample` that the dual of the other half leaves unpaid.
fn unpaid_in_half<D: Dual>(sample: &Sample, index: &VertexIndex) -> usize {
    let mut edges = Vec::new();
    sample.append_to(&mut edges, index, |edge, weight| Some(D::item(edge, weight)));
    let (_, dual) = D::solve(index.len(), &Vec::from_iter(edges.iter().copied().step_by(2)), &[]);
    let others = edges.into_iter().skip(1).step_by(2).map(Into::<WeightedEdge>::into);
    others.filter(|other| dual.shortfall(other.edge(), other.weight()) > 0.0).count()
}

fn sample_by_shortfall<D: Dual>(passes: &mut Passes<'_>, index: &VertexIndex, dual: &D) -> Round {
    let shortfall =
        |edge, weight| index.to_nodes(edge).map_or(0.0, |edge| dual.shortfall(edge, weight));
    let sample = match D::WEIGHTED {
        true => passes.sample_by(&shortfall, false)?,
        false => passes.sample(|edge, weight| shortfall(edge, weight) > 0.0)?,
    };
    let conclusive = sample.is_complete() && sample.len() == 0;
    let bound = if conclusive { dual.value() } else { bounds::by_repair(dual, &sample, index) };
    Ok((sample, bound, conclusive))
}

fn sample_by_violations<D: Dual>(
    passes: &mut Passes<'_>,
    index: &VertexIndex,
    duals: &[D],
    epsilon: f64,
) -> Round {
    let growth = (epsilon * passes.edge_budget() as f64 / (2 * index.len()) as f64).max(2.0);
    let factors = std::iter::successors(Some(1.0), |factor| Some((factor * growth).min(1e150)));
    let factors: Vec<f64> = factors.take(duals.len() + 1).collect();
    let importance = |edge, weight| {
        let factor = |edge| factors[bounds::violations(duals, edge, weight)];
        D::worth(weight) * index.to_nodes(edge).map_or(0.0, factor)
    };
    let sample = passes.sample_by(&importance, false)?;
    let bound = bounds::by_averaging(duals, &factors, &sample, index);
    let conclusive = sample.is_complete();
    Ok((sample, bound, conclusive))
}
