//! Trials of the connectivity group.

use algos_adaptive::connectivity::{minimum_spanning_forest, minimum_spanning_forest_by_boruvka};
use algos_single_pass::connectivity::{
    BipartiteSketch, Bipartiteness, CertificateSketch, InsertOnlyBipartite, InsertOnlyCertificate,
    InsertOnlyForest, InsertOnlySpanner, LightForestSketch, VertexConnectivitySketch,
};
use algos_single_pass::prelude::*;
use graph_sketch::Config;
use graph_stream::{Edge, Weight, WeightedEdge};
use sketch_core::{Random, Seed};
use testkit::{Oracle, Script, families};

use super::inputs::{fed, inserted, shuffled, sketched};
use super::{Family, Trial, Verdict};

pub(super) fn families() -> Vec<Family> {
    vec![
        Family::new("bipartite", 1_000, bipartite),
        Family::new("edge-connectivity", 1_000, edge_connectivity),
        Family::new("vertex-connectivity", 300, vertex_connectivity).tolerate_outside_bound(1),
        Family::new("mst-one-pass", 300, light_forest),
        Family::new("mst", 300, minimum_forest),
        Family::new("insert-only", 500, insert_only),
        Family::new("spanner", 200, spanner),
    ]
}

fn is_proved(answer: &Bipartiteness, oracle: &Oracle) -> bool {
    let has_sides = || oracle.is_split_by(|vertex| answer.side_of(vertex));
    answer.odd_cycle().map_or_else(has_sides, |cycle| oracle.is_odd_cycle(cycle))
}

/// A long cycle of either parity, whose cuts of two edges are a sketch's hardest.
fn bipartite(seed: Seed) -> Trial {
    let script = Script::leaving(&families::cycle(500 + seed.value() as u32 % 2), 3_000, seed);
    let mut sketch = BipartiteSketch::new(sketched(seed));
    sketch.ingest(&mut script.stream())?;
    Ok(Verdict::right_if(is_proved(&sketch.bipartiteness()?, &script.oracle()), "a false witness"))
}

fn edge_connectivity(seed: Seed) -> Trial {
    let links = 1 + seed.value() as usize % 5;
    let script = Script::leaving(&families::joined_cliques(6, 25, links as u32), 2_000, seed);
    let sketch = fed(CertificateSketch::new(4, sketched(seed)), script.stream())?;
    assert!(sketch.sketch_bytes() <= 150 * 4 * 6_000);
    let certificate = sketch.certificate()?;
    let answer = certificate.edge_connectivity();
    assert!(answer.cut().is_none_or(|cut| script.oracle().components_without(&[], cut) == 2));
    assert_eq!(certificate.bridges()?.edges().len(), if links == 1 { 5 } else { 0 });
    Ok(Verdict::equal(answer.value(), links.min(4)))
}

/// Cliques in a row, each joined to the next by a matching. Every edge of those matters.
fn vertex_connectivity(seed: Seed) -> Trial {
    let (k, short) = (2 + seed.value() as usize % 3, (seed.value() / 3).is_multiple_of(4));
    let links = k - usize::from(short);
    let script = Script::leaving(&families::joined_cliques(8, 12, links as u32), 200, seed);
    let sketch = fed(VertexConnectivitySketch::new(k, sketched(seed)), script.stream())?;
    assert!(sketch.sketch_bytes() <= 96 * k * 250_000);
    let answer = sketch.vertex_connectivity()?;
    assert!(answer.value() <= links);
    Ok(match answer.separator() {
        Some(set) if script.oracle().components_without(set, &[]) == 1 => {
            Verdict::OutsideBound(format!("{set:?} is no separator"))
        }
        _ => Verdict::equal(answer.value(), links),
    })
}

/// A random graph with weights over a dozen orders of magnitude, or with ties of both signs.
fn weighted(seed: Seed, ties: bool) -> Script {
    let mut rng = seed.derive("weights", 0).rng();
    let weigh = |edge| {
        let value = if ties { rng.below(9) as f64 - 4.0 } else { 1e12f64.powf(rng.unit() - 0.5) };
        WeightedEdge::new(edge, Weight::new(value).expect("finite"))
    };
    let edges: Vec<_> = families::random(150, 0.5, seed).into_iter().map(weigh).collect();
    Script::leaving(&edges, 2_000, seed)
}

fn light_forest(seed: Seed) -> Trial {
    let (script, epsilon) = (weighted(seed, false), [0.1, 0.5][seed.value() as usize % 2]);
    let sketch = fed(LightForestSketch::new(epsilon, sketched(seed)), script.weighted_stream())?;
    let (forest, oracle) = (sketch.forest()?, script.oracle());
    assert!(oracle.is_spanning_forest(&Vec::from_iter(forest.edges().iter().map(|e| e.edge()))));
    let optimum: f64 = oracle.minimum_forest_weights().iter().map(|weight| weight.value()).sum();
    let ratio = forest.weight() / optimum;
    let holds = forest.lower_bound() <= optimum && (1.0..=1.0 + epsilon).contains(&ratio);
    Ok(Verdict::right_if(holds, format!("{ratio} times the optimum")))
}

fn minimum_forest(seed: Seed) -> Trial {
    const BUDGET: usize = 300_000;
    let script = weighted(seed, seed.value().is_multiple_of(2));
    let config = sketched(seed).with_memory(BUDGET);
    let filtered = minimum_spanning_forest(&mut script.weighted_stream(), config)?;
    let contracted = minimum_spanning_forest_by_boruvka(&mut script.weighted_stream(), config)?;
    assert!(
        filtered.passes() > 1 && filtered.sketch_bytes().max(contracted.sketch_bytes()) <= BUDGET
    );
    assert_eq!(filtered.edges(), contracted.edges());
    Ok(Verdict::right_if(script.oracle().is_minimum_forest(filtered.edges()), "not minimum"))
}

fn insert_only(seed: Seed) -> Trial {
    let links = 1 + seed.value() as usize % 5;
    let script = shuffled(&families::joined_cliques(3, 80, links as u32), seed);
    let (mut forest, mut sides) = (InsertOnlyForest::default(), InsertOnlyBipartite::default());
    let mut cuts = InsertOnlyCertificate::new(4, Config::new())?;
    for summary in [&mut forest as &mut dyn InsertOnly, &mut sides, &mut cuts] {
        summary.ingest(&mut script.stream())?;
        assert!(summary.sketch_bytes() <= 240 * 220);
    }
    let oracle = script.oracle();
    assert!(oracle.is_spanning_forest(forest.forest()?.edges()));
    assert!(is_proved(&sides.bipartiteness()?, &oracle));
    Ok(Verdict::equal(cuts.edge_connectivity()?.value(), links.min(4)))
}

fn spanner(seed: Seed) -> Trial {
    let (edges, t) = (families::random(200, 0.5, seed), 2 + seed.value() as usize % 3);
    let summary = inserted(InsertOnlySpanner::new(t, Config::new()), &shuffled(&edges, seed))?;
    let (spanner, most) = (summary.spanner()?, 200 + 200f64.powf(1.0 + 1.0 / t as f64) as usize);
    assert!(spanner.edges().len() <= most && summary.sketch_bytes() <= 16 * most + 200 * 80);
    let kept =
        petgraph::graph::UnGraph::<(), ()>::from_edges(spanner.edges().iter().map(|e| e.ends()));
    let from = |node: u32| petgraph::algo::dijkstra(&kept, node.into(), None, |_| 1);
    let hops: Vec<_> = (0..200).map(from).collect();
    let end = |edge: &Edge| petgraph::graph::NodeIndex::from(edge.high());
    let stretch = edges.iter().map(|edge| hops[edge.low() as usize][&end(edge)]).max();
    Ok(Verdict::right_if(stretch < Some(2 * t), format!("a stretch of {stretch:?}")))
}
