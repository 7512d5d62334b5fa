//! Trials of the cuts group.

use algos_adaptive::cuts::{Sparsifier, cut_sparsifier, spectral_sparsifier};
use algos_single_pass::cuts::{
    CutSketch, InsertOnlySparsifier, MaxCutSketch, SpectralSketch, WeakEdgesSketch,
};
use algos_single_pass::prelude::*;
use graph_sketch::Error;
use graph_solvers::cuts::{min_cut, strong_components};
use graph_stream::{Edge, MemoryStream, Update, WeightedEdge};
use sketch_core::{Random, Seed};
use testkit::cuts::{cut_error, parallel_weights, spectral_error, spread, unit};
use testkit::{Script, families};

use super::inputs::{fed, sketched};
use super::{Family, Trial, Verdict};

const EPSILON: f64 = 0.5;

type Sparsify = fn(&[WeightedEdge], Seed) -> Result<Sparsifier, Error>;

pub(super) fn families() -> Vec<Family> {
    let cuts = |name, sparsify: Sparsify| {
        Family::new(name, 200, move |seed| {
            let graph = hard_graph(seed);
            let planted: Vec<u32> = (1..24).chain((1..12).map(|nth| 30 * nth)).collect();
            let error = cut_error(&graph, sparsify(&graph, seed)?.edges(), &planted);
            Ok(Verdict::within(error, 0.0..=EPSILON))
        })
    };
    let spectra = |name, sparsify: Sparsify| {
        Family::new(name, 100, move |seed| {
            let graph = hard_graph(seed);
            Ok(Verdict::within(
                spectral_error(&graph, sparsify(&graph, seed)?.edges()),
                0.0..=EPSILON,
            ))
        })
    };
    let several_passes: [Sparsify; 2] = [
        |graph, seed| cut_sparsifier(&mut stream(graph, seed), EPSILON, sketched(seed)),
        |graph, seed| spectral_sparsifier(&mut stream(graph, seed), EPSILON, sketched(seed)),
    ];
    let sparsifiers = [
        cuts("cut-sparsifier", several_passes[0]),
        cuts("cut-sparsifier-one-pass", |graph, seed| cut_sketch(graph, seed)?.sparsifier()),
        spectra("spectral", several_passes[1]),
        spectra("merge-and-reduce", merge_and_reduce),
        Family::new("spectral-one-pass", 20, spectral_in_one_pass),
        Family::new("min-cut", 100, minimum_cut),
        Family::new("max-cut", 100, maximum_cut),
    ];
    let lenient = sparsifiers.into_iter().map(|family| family.tolerate_outside_bound(1));
    lenient.chain([Family::new("weak-edges", 1000, weak_edges)]).collect()
}

fn stream(graph: &[WeightedEdge], seed: Seed) -> MemoryStream {
    Script::leaving(graph, graph.len() / 8, seed).weighted_stream()
}

/// Graphs that must be sampled, in which many cuts or eigenvalues are near the threshold.
fn hard_graph(seed: Seed) -> Vec<WeightedEdge> {
    let thick = |edges: Vec<Edge>| spread(edges.repeat(1000), 0.1, seed);
    let band = || (0..360).flat_map(|v| (v + 1..360.min(v + 150)).map(move |u| Edge::new(u, v)));
    match seed.value() % 5 {
        0 => parallel_weights(10_000, seed),
        // Each bundle is a cut of its own, and no other edge can make up for it.
        1 => thick(families::path(24)),
        2 => unit(band().collect()),
        3 => spread(families::barbell(180, 1), 4.0, seed),
        _ => {
            let mut graph = unit(families::joined_cliques(2, 180, 0));
            graph.extend(spread((0..500).map(|at| Edge::new(at % 180, 180 + at / 3)), 1.0, seed));
            graph
        }
    }
}

fn cut_sketch(graph: &[WeightedEdge], seed: Seed) -> Result<CutSketch, Error> {
    fed(CutSketch::new(EPSILON, sketched(seed)), stream(graph, seed))
}

fn merge_and_reduce(graph: &[WeightedEdge], seed: Seed) -> Result<Sparsifier, Error> {
    // Parallel edges add up without sampling, so a part of each weight arrives in each of several
    // sweeps, for depth.
    let mut summary = InsertOnlySparsifier::new(EPSILON, sketched(seed))?;
    for edge in graph.iter().cycle().take(4 * graph.len()) {
        let quarter = gsketch_traits::sparsifier::weigh(edge.edge(), edge.weight().value() / 4.0);
        summary.insert_weighted(edge.edge().low(), edge.edge().high(), quarter.weight());
    }
    summary.sparsifier()
}

fn spectral_in_one_pass(seed: Seed) -> Trial {
    let tail = (149..160).map(|v| Edge::new(v, v + 1));
    let edges: Vec<Edge> = families::random(150, 0.9, seed).into_iter().chain(tail).collect();
    let all = families::clique(0..161);
    let gone = all.iter().filter(|edge| !edges.contains(edge));
    let mut sketch = SpectralSketch::new(161, 0.8, sketched(seed))?;
    let updates = all.iter().map(|edge| Update::insert(edge.low(), edge.high()));
    let updates = updates.chain(gone.map(|edge| Update::delete(edge.low(), edge.high())));
    sketch.ingest(&mut updates.collect::<MemoryStream>())?;
    let sparsifier = sketch.sparsifier()?;
    if let Some(false_edge) = sparsifier.edges().iter().find(|edge| !edges.contains(&edge.edge())) {
        return Ok(Verdict::OutsideBound(format!("{} is no edge", false_edge.edge())));
    }
    Ok(Verdict::within(spectral_error(&unit(edges), sparsifier.edges()), 0.0..=0.8))
}

fn minimum_cut(seed: Seed) -> Trial {
    let graph = hard_graph(seed);
    let nodes = graph.iter().map(|edge| edge.edge().high() as usize + 1).max().unwrap_or(0);
    let lightest = min_cut(nodes, &graph).expect("two nodes").weight();
    let cut = cut_sketch(&graph, seed)?.min_cut()?.expect("two vertices");
    let rounding = 1e-9 * lightest;
    Ok(
        match Verdict::within(lightest, cut.lower_bound() - rounding..=cut.upper_bound() + rounding)
        {
            Verdict::OutsideBound(miss) if cut.lower_bound() == cut.upper_bound() => {
                Verdict::Wrong(miss)
            }
            verdict => verdict,
        },
    )
}

fn maximum_cut(seed: Seed) -> Trial {
    let mut rng = seed.rng();
    let mut edges = families::clique(0..300);
    edges.retain(|edge| rng.unit() < if (edge.low() ^ edge.high()) & 1 == 1 { 0.9 } else { 0.3 });
    let crossing = |inside: &dyn Fn(u32) -> bool| {
        edges.iter().filter(|edge| inside(edge.low()) != inside(edge.high())).count() as f64
    };
    let sketch = fed(
        MaxCutSketch::new(300, 0.2, sketched(seed)),
        Script::leaving(&edges, 5000, seed).stream(),
    )?;
    let cut = sketch.max_cut()?;
    let size = crossing(&|vertex| cut.side().binary_search(&vertex).is_ok());
    let planted = crossing(&|vertex| vertex % 2 == 0);
    if cut.upper_bound() < planted.max(size) || size < planted - 0.2 * edges.len() as f64 {
        return Ok(Verdict::OutsideBound(format!(
            "{size} of {planted}, under {}",
            cut.upper_bound()
        )));
    }
    Ok(Verdict::within((cut.size() - size) / cut.standard_error(), -4.0..=4.0))
}

fn weak_edges(seed: Seed) -> Trial {
    let mut rng = seed.rng();
    let k = 1 + rng.below(12) as u32;
    let mut edges = families::joined_cliques(4, 60, rng.below(14) as u32);
    let density = 0.05 + 0.95 * rng.unit();
    edges.retain(|edge| edge.low() / 60 != edge.high() / 60 || rng.unit() < density);
    let least = strong_components(240, &unit(edges.clone()), k.into());
    let sketch = fed(
        WeakEdgesSketch::new(k as usize, sketched(seed)),
        Script::leaving(&edges, 1000, seed).stream(),
    )?;
    edges.retain(|edge| least[edge.low() as usize] != least[edge.high() as usize]);
    edges.sort_unstable();
    Ok(Verdict::equal(sketch.weak_edges()?.edges(), &edges))
}
