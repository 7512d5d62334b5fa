//! Trials of the counting group, and of the edge sketches under it.

use algos_single_pass::counting::{DegreeSketch, DensestSketch, EdgeSampleSketch, TriangleSketch};
use graph_sketch::Error;
use graph_sketch::sampling::EdgeTable;
use graph_solvers::counting::{count_triangles, degrees, densest_subgraph};
use graph_stream::{Edge, MemoryStream, Update, Weight};
use sketch_core::{LinearSketch, Random, Seed};
use testkit::families::nodes_of;
use testkit::{Script, families};

use super::inputs::{fed, sketched};
use super::{Family, Trial, Verdict};

pub(super) fn families() -> Vec<Family> {
    // One failure in ten thousand is promised; the tolerance is the most that this makes likely.
    let table = |capacity: u32, trials: u64, tolerated: u64| {
        Family::new(&format!("table-{capacity}"), trials, move |seed| full_table(capacity, seed))
            .tolerate_undecodable(tolerated)
    };
    vec![
        table(2, 100_000, 20),
        table(8, 100_000, 20),
        table(64, 50_000, 12),
        table(512, 10_000, 4),
        Family::new("sample", 1_000, sample).tolerate_outside_bound(10),
        Family::new("triangles-random", 200, |seed| {
            triangles(families::random(400, 0.2, seed), seed)
        })
        .tolerate_outside_bound(6),
        Family::new("triangles-skewed", 200, |seed| triangles(skewed(2_000, 20_000, seed), seed))
            .tolerate_outside_bound(6),
        Family::new("densest-skewed", 20, |seed| densest(&skewed(1_000, 200_000, seed), 0.3, seed)),
        Family::new("densest-decoy", 20, |seed| densest(&clique_and_decoy(), 0.5, seed)),
        Family::new("degrees", 200, even_degrees),
    ]
}

fn both_directions(edges: &[Edge]) -> MemoryStream {
    let arcs = edges.iter().flat_map(|edge| [edge.ends(), (edge.high(), edge.low())]);
    arcs.map(|(u, v)| Update::insert(u, v)).collect()
}

/// Up to `draws` distinct edges, ascending, whose ends favour the low vertices.
fn skewed(vertices: u32, draws: usize, seed: Seed) -> Vec<Edge> {
    let mut rng = seed.derive("skewed", 0).rng();
    let mut end = || (rng.unit().powi(2) * f64::from(vertices)) as u32;
    let mut edges: Vec<Edge> = (0..draws).map(|_| Edge::new(end(), end())).collect();
    edges.retain(|edge| !edge.is_loop());
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// A clique of density 150 beside a lopsided bipartite graph of density just under 100. The
/// luckiest leaves of the latter look far denser in a sample than they are.
fn clique_and_decoy() -> Vec<Edge> {
    let decoy = (301..401).flat_map(|hub| (401..8_401).map(move |leaf| Edge::new(hub, leaf)));
    families::clique(0..301).into_iter().chain(decoy).collect()
}

fn full_table(capacity: u32, seed: Seed) -> Trial {
    let mut table = EdgeTable::new(capacity as usize, false, sketched(seed));
    let edges = families::path(capacity + 1);
    edges.iter().for_each(|e| table.update((Update::new(e.low(), e.high(), 2), Weight::ONE)));
    let recovered = table.recover()?.ok_or(Error::Undecodable)?;
    Ok(Verdict::equal(recovered.edges().collect(), edges))
}

fn sample(seed: Seed) -> Trial {
    let edges = skewed(500, 4_000, seed);
    let stream = Script::leaving(&edges, 1_000, seed).stream();
    let sample = fed(EdgeSampleSketch::new(100, sketched(seed)), stream)?.sample()?;
    assert!(sample.edges().len() == 100 && sample.edges().is_sorted_by(|a, b| a < b));
    assert!(sample.edges().iter().all(|edge| edges.binary_search(edge).is_ok()));
    let error = sample.estimated_edges() - edges.len() as f64;
    Ok(Verdict::within(error / sample.standard_error(), -3.0..=3.0))
}

/// Both estimates lie within three of their standard errors.
fn triangles(edges: Vec<Edge>, seed: Seed) -> Trial {
    let stream = Script::leaving(&edges, 1_000, seed).stream();
    let found = fed(TriangleSketch::new(edges.len() / 3, sketched(seed)), stream)?.triangles()?;
    let triangles = count_triangles(nodes_of(&edges), &edges) as f64;
    let degrees = degrees(nodes_of(&edges), &edges).into_iter().map(f64::from);
    let transitivity = 6.0 * triangles / degrees.map(|d| d * (d - 1.0)).sum::<f64>();
    let of_count = (found.estimate() - triangles) / found.standard_error();
    let of_share = (found.transitivity() - transitivity) / found.transitivity_error();
    Ok(Verdict::within(of_count.abs().max(of_share.abs()), 0.0..=3.0))
}

/// The set is within 1 + ε of the best, and the bounds hold both.
fn densest(edges: &[Edge], epsilon: f64, seed: Seed) -> Trial {
    let sketch = DensestSketch::new(nodes_of(edges) as u64, epsilon, sketched(seed));
    let found = fed(sketch, both_directions(edges))?.densest()?;
    assert!(found.sampling_rate() < 1.0, "the trial does not sample");
    let holds = |vertex| found.members().binary_search(&vertex).is_ok();
    let inside = edges.iter().filter(|edge| holds(edge.low()) && holds(edge.high())).count();
    let density = inside as f64 / found.members().len() as f64;
    let best = densest_subgraph(nodes_of(edges), edges, 0.0).density();
    let shortfalls = [
        best / (1.0 + epsilon) / density,
        found.lower_bound() / density,
        best / found.upper_bound(),
    ];
    Ok(Verdict::within(shortfalls.into_iter().fold(0.0, f64::max), 0.0..=1.0))
}

fn even_degrees(seed: Seed) -> Trial {
    let edges = skewed(2_000, 10_000, seed);
    let found = fed(DegreeSketch::new(300, sketched(seed)), both_directions(&edges))?.degrees()?;
    let exact = (0..).zip(degrees(nodes_of(&edges), &edges)).filter(|entry| entry.1 > 0);
    let same = found.iter().eq(exact.map(|(vertex, degree)| (vertex, u64::from(degree))));
    Ok(Verdict::right_if(same, "a degree differs"))
}
