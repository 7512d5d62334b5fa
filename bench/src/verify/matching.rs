//! Trials of the matching group, with the vertex covers that are built on it.

use algos_adaptive::matching::{maximal_matching, maximum_matching, maximum_weight_matching};
use algos_single_pass::covering::VertexCoverSketch;
use algos_single_pass::matching::{
    ApproximateMatchingSketch, InsertOnlyMatching, InsertOnlyMatchingSize,
    InsertOnlyRandomOrderMatchingSize, MatchingSize, MatchingSizeSketch, SmallMatchingSketch,
};
use algos_single_pass::prelude::*;
use graph_sketch::Config;
use graph_solvers::matching as solvers;
use graph_stream::{Edge, MemoryStream, Weight, WeightedEdge};
use petgraph::graph::UnGraph;
use rustc_hash::FxHashSet;
use sketch_core::{Random, Seed};
use testkit::families::nodes_of;
use testkit::{Script, families};

use super::inputs::{fed, inserted, shuffled, sketched};
use super::{Family, Trial, Verdict};

pub(super) fn families() -> Vec<Family> {
    vec![
        Family::new("maximal", 200, maximal),
        Family::new("maximum", 200, maximum).tolerate_outside_bound(2),
        Family::new("weighted", 100, weighted).tolerate_outside_bound(2),
        Family::new("at-most-k", 1000, at_most_k).tolerate_outside_bound(1),
        Family::new("factor", 100, factor).tolerate_outside_bound(1),
        Family::new("greedy", 200, greedy),
        Family::new("size", 200, size).tolerate_outside_bound(1),
        Family::new("size-insert-only", 200, size_insert_only).tolerate_outside_bound(1),
        Family::new("size-random-order", 200, size_random_order).tolerate_outside_bound(2),
        Family::new("cover-at-most-k", 1000, cover_at_most_k).tolerate_outside_bound(1),
    ]
}

/// Samples of two edges a vertex, the least allowed.
fn tight(seed: Seed) -> Config {
    sketched(seed).with_p(1000.0).expect("a valid p")
}

fn churned(edges: &[Edge], seed: Seed) -> MemoryStream {
    Script::leaving(edges, edges.len() / 4, seed).stream()
}

/// By petgraph where that is quick, and else by the solver that is tested against it.
fn optimum(edges: &[Edge]) -> usize {
    if nodes_of(edges) > 1000 {
        return solvers::maximum_matching(nodes_of(edges), edges).0.size();
    }
    let graph = UnGraph::<(), ()>::from_edges(edges.iter().map(|edge| edge.ends()));
    petgraph::algo::maximum_matching(&graph).len()
}

/// Asserts that `matched` are disjoint and among `edges`, and returns their ends.
fn ends_of(matched: &[Edge], edges: &[Edge]) -> FxHashSet<u32> {
    let present: FxHashSet<_> = edges.iter().collect();
    let ends: FxHashSet<u32> = matched.iter().flat_map(|edge| [edge.low(), edge.high()]).collect();
    assert!(matched.iter().all(|edge| present.contains(edge)) && ends.len() == 2 * matched.len());
    ends
}

fn uncovered(edges: &[Edge], cover: &FxHashSet<u32>) -> usize {
    edges
        .iter()
        .filter(|edge| !cover.contains(&edge.low()) && !cover.contains(&edge.high()))
        .count()
}

/// Hubs that share their leaves, and lone edges that a uniform sample would miss.
fn hubs(hubs: u32, leaves: u32, lone: u32) -> Vec<Edge> {
    let spokes = (0..hubs).flat_map(|hub| (hubs..hubs + leaves).map(move |v| Edge::new(hub, v)));
    let far = hubs + leaves;
    spokes.chain((0..lone).map(|at| Edge::new(far + 2 * at, far + 2 * at + 1))).collect()
}

/// By turns: a half graph beside a star, odd cliques in a row, hubs, and a random graph.
fn dense(side: u32, seed: Seed) -> Vec<Edge> {
    let half = (0..side).flat_map(|i| (i..side).map(move |j| Edge::new(i, side + j)));
    match seed.value() % 4 {
        0 => half.chain((1..side).map(|leaf| Edge::new(2 * side, 2 * side + leaf))).collect(),
        1 => families::joined_cliques(5, (2 * side / 5) | 1, 1),
        2 => hubs(side / 4, side, side / 4),
        _ => families::random(2 * side + 1, 0.2, seed),
    }
}

/// By turns, with its arboricity: a grid, a tree, stars, lone edges, and hubs with lone edges.
fn thin(side: u32, seed: Seed) -> (Vec<Edge>, usize) {
    let n = side * side;
    match seed.value() % 5 {
        0 => (families::grid(side, side), 2),
        1 => (families::tree(n, seed), 1),
        2 => ((0..n).filter(|v| v % 30 > 0).map(|v| Edge::new(v / 30 * 30, v)).collect(), 1),
        3 => (hubs(0, 0, n / 2), 1),
        _ => (hubs(2, n, side), 2),
    }
}

fn maximal(seed: Seed) -> Trial {
    let edges = dense(200, seed);
    let matching = maximal_matching(&mut churned(&edges, seed), tight(seed))?;
    Ok(Verdict::equal(uncovered(&edges, &ends_of(matching.edges(), &edges)), 0))
}

fn maximum(seed: Seed) -> Trial {
    let edges = dense(200, seed);
    let matching = maximum_matching(&mut churned(&edges, seed), 0.05, tight(seed))?;
    ends_of(matching.edges(), &edges);
    assert!(matching.upper_bound() >= optimum(&edges));
    assert!(matching.size() as f64 >= 0.95 * matching.upper_bound() as f64);
    Ok(Verdict::within(matching.passes() as f64, 1.0..=12.0))
}

fn weighted(seed: Seed) -> Trial {
    let (edges, mut rng) = (dense(150, seed), seed.derive("weights", 0).rng());
    let decades = 9.0 * rng.unit().powi(2);
    let mut weight = || Weight::new(10_f64.powf(decades * rng.unit() - 3.0)).expect("finite");
    let weighed: Vec<_> = edges.iter().map(|&edge| WeightedEdge::new(edge, weight())).collect();
    let mut stream = Script::leaving(&weighed, edges.len() / 4, seed).weighted_stream();
    let matching = maximum_weight_matching(&mut stream, 0.05, tight(seed))?;
    ends_of(&matching.edges().iter().map(|edge| edge.edge()).collect::<Vec<_>>(), &edges);
    let (best, _) = solvers::maximum_weight_matching(nodes_of(&edges), &weighed);
    let best: f64 = best.iter().map(|edge| edge.weight().value()).sum();
    assert!(matching.upper_bound() >= best * (1.0 - 1e-13));
    assert!(matching.weight() >= 0.95 * matching.upper_bound());
    Ok(Verdict::within(matching.passes() as f64, 1.0..=12.0))
}

/// Hubs and lone edges that number `limit`, which is both the matching and the least cover. Half
/// of the graphs have hubs with barely more leaves than that.
fn at_the_limit(seed: Seed) -> (Vec<Edge>, usize) {
    let mut rng = seed.derive("graph", 0).rng();
    let limit = 2 + rng.below(15) as u32;
    let hub_count = 1 + rng.below(u64::from(limit) - 1) as u32;
    let leaves = if seed.value().is_multiple_of(2) { 20 * limit } else { limit + 1 };
    (hubs(hub_count, leaves, limit - hub_count), limit as usize)
}

fn at_most_k(seed: Seed) -> Trial {
    let (edges, limit) = at_the_limit(seed);
    let sketch = fed(SmallMatchingSketch::new(limit, sketched(seed)), churned(&edges, seed))?;
    let matching = sketch.matching()?;
    ends_of(matching.edges(), &edges);
    Ok(Verdict::within(matching.size() as f64, limit as f64..=limit as f64))
}

fn cover_at_most_k(seed: Seed) -> Trial {
    let (edges, limit) = at_the_limit(seed);
    let sketch = fed(VertexCoverSketch::new(limit, sketched(seed)), churned(&edges, seed))?;
    let cover = sketch.vertex_cover()?;
    let members = cover.members().expect("a sample needs no more than the graph");
    Ok(Verdict::within(uncovered(&edges, &members.iter().copied().collect()) as f64, 0.0..=0.0))
}

fn factor(seed: Seed) -> Trial {
    // A block with a small matching hides the lone edges, which are up to half of the vertices.
    let factor = 4 << (seed.value() % 4);
    let edges = hubs(16, 2000, [100, 1000][seed.value() as usize / 4 % 2]);
    let sketch = fed(
        ApproximateMatchingSketch::new(nodes_of(&edges) as u64, factor, sketched(seed)),
        churned(&edges, seed),
    )?;
    let matching = sketch.matching()?;
    ends_of(matching.edges(), &edges);
    Ok(Verdict::within(optimum(&edges) as f64 / matching.size() as f64, 1.0..=factor as f64))
}

fn greedy(seed: Seed) -> Trial {
    let (edges, mut greedy) = (dense(100, seed), InsertOnlyMatching::new(sketched(seed)));
    greedy.ingest(&mut shuffled(&edges, seed).stream())?;
    Ok(Verdict::equal(uncovered(&edges, &ends_of(greedy.matching()?.edges(), &edges)), 0))
}

fn brackets(size: MatchingSize, edges: &[Edge]) -> Trial {
    let bounds = size.lower_bound() as f64..=size.upper_bound() as f64;
    Ok(Verdict::within(optimum(edges) as f64, bounds))
}

fn size(seed: Seed) -> Trial {
    let (edges, arboricity) = thin(100, seed);
    let sketch = fed(
        MatchingSizeSketch::new(nodes_of(&edges) as u64, arboricity, 0.5, sketched(seed)),
        churned(&edges, seed),
    )?;
    brackets(sketch.matching_size()?, &edges)
}

fn size_insert_only(seed: Seed) -> Trial {
    let (edges, arboricity) = thin(200, seed);
    let summary = inserted(
        InsertOnlyMatchingSize::new(arboricity, 0.25, sketched(seed)),
        &shuffled(&edges, seed),
    )?;
    brackets(summary.matching_size()?, &edges)
}

fn size_random_order(seed: Seed) -> Trial {
    let edges = if seed.value() % 9 < 4 { dense(400, seed) } else { thin(250, seed).0 };
    let mut summary = InsertOnlyRandomOrderMatchingSize::new(edges.len() as u64, sketched(seed));
    summary.ingest(&mut shuffled(&edges, seed).stream())?;
    brackets(summary.matching_size()?, &edges)
}
