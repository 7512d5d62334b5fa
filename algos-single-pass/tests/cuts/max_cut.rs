use algos_single_pass::cuts::MaxCutSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Edge, Guarantee, Vertex};
use testkit::{Random, Script, Seed, families, laws};

use crate::{config, filled, fixture_path};

fn crossing<'a>(edges: impl IntoIterator<Item = &'a Edge>, inside: impl Fn(Vertex) -> bool) -> f64 {
    edges.into_iter().filter(|edge| inside(edge.low()) != inside(edge.high())).count() as f64
}

#[test]
fn small_graphs_get_the_heaviest_cut() {
    fn property(script: Script, sketch_only: bool) {
        let oracle = script.oracle();
        let (edges, sets) = (oracle.edges(), 0..1u32 << oracle.vertices().len());
        let sizes = sets.map(|set| crossing(&edges, |v| set >> oracle.node(v) & 1 == 1));
        let heaviest = sizes.fold(0.0, f64::max);
        let sketch = filled(MaxCutSketch::new(9, 0.5, config(0, sketch_only)), script.stream());
        let cut = sketch.max_cut().unwrap();
        assert_eq!((cut.size(), cut.upper_bound()), (heaviest, heaviest));
        assert_eq!(crossing(&edges, |v| cut.side().contains(&v)), heaviest);
    }
    testkit::check(100, 9, property as fn(Script, bool));
}

#[test]
fn a_planted_cut_is_found_from_a_small_sample() {
    for seed in 0..4 {
        let mut rng = Seed::new(seed).rng();
        let mut edges = families::clique(0..600);
        edges.retain(|edge| {
            rng.unit() < if (edge.low() ^ edge.high()) & 1 == 1 { 0.9 } else { 0.2 }
        });
        let planted = crossing(&edges, |v| v % 2 == 0);
        let stream = Script::leaving(&edges, 5000, Seed::new(seed)).stream();
        let sketch = filled(MaxCutSketch::new(600, 0.25, config(seed, seed % 2 == 0)), stream);
        let cut = sketch.max_cut().unwrap();
        let size = crossing(&edges, |v| cut.side().binary_search(&v).is_ok());
        assert!(size >= 0.9 * planted && cut.upper_bound() >= planted);
        assert!((cut.size() - size).abs() <= 4.0 * cut.standard_error());
        assert_eq!(cut.guarantee(), Guarantee::Probable);
        assert!(cut.standard_error() < 0.06 * size);
        // Seven tables, each for half of the (600 + 64) / ε² edges aimed at.
        assert!(sketch.sketch_bytes() < 7 * 5312 * 32, "{}", sketch.sketch_bytes());
    }
}

#[test]
fn it_is_linear_and_persistent() {
    let script = Script::leaving(&families::clique(0..20), 30, Seed::new(1));
    let view = |sketch: &MaxCutSketch| sketch.max_cut().unwrap().side().to_vec();
    let make = |seed: Seed| MaxCutSketch::new(20, 0.9, config(seed.value(), true)).unwrap();
    let other = MaxCutSketch::new(20, 0.5, config(0, true)).ok();
    laws::linear(make, other, &script.updates(), |update| update.inverse(), view);
    let sketch = filled(Ok(make(Seed::new(1))), script.stream());
    laws::persistent(&sketch, view);
    laws::fixture(fixture_path::<MaxCutSketch>(), &sketch, view);
}

#[test]
fn the_size_is_unbiased_where_most_vertices_have_one_sampled_edge_or_none() {
    let (hubs, leaves) = (4, 20_000);
    let edges = Vec::from_iter((0..hubs * leaves).map(|it| Edge::new(it % hubs, hubs + it / hubs)));
    let mut deviations = 0.0;
    for seed in 0..16 {
        let config = algos_single_pass::Config::new().with_seed(seed);
        let mut sketch = MaxCutSketch::new(1000, 0.7, config).unwrap();
        edges.iter().for_each(|edge| sketch.insert(edge.low(), edge.high()));
        let found = sketch.max_cut().unwrap();
        let truth = crossing(&edges, |vertex| found.side().binary_search(&vertex).is_ok());
        deviations += (found.size() - truth) / found.standard_error();
    }
    assert!(deviations.abs() < 3.0 * 16f64.sqrt(), "{deviations}");
}
