use algos_single_pass::cuts::CutSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error, Guarantee, StoredGraph, StoredQuery, Update, Weight};
use testkit::cuts::{cut_error, parallel_weights, spread, unit, weighted_graph};
use testkit::{Script, Seed, families, laws};

use crate::{config, filled, fixture_path};

#[test]
fn light_graphs_come_back_whole_with_their_minimum_cut() {
    fn property(script: Script, sketch_only: bool, multigraph: bool) {
        let config = config(0, sketch_only).with_multigraph(multigraph);
        let sketch = filled(CutSketch::new(0.05, config), script.weighted_stream());
        let oracle = script.oracle();
        let graph = weighted_graph(&oracle, multigraph);
        let sparsifier = sketch.sparsifier().unwrap();
        assert_eq!(cut_error(&graph, sparsifier.edges(), &[]), 0.0);
        assert!(sparsifier.guarantee() <= Guarantee::Certified);

        let sets = 1..(1u32 << oracle.vertices().len()) / 2;
        let weights = sets.map(|set| sparsifier.cut_weight(|v| set >> oracle.node(v) & 1 == 1));
        let cut = sketch.min_cut().unwrap();
        assert_eq!(cut.as_ref().map(|cut| cut.upper_bound()), weights.reduce(f64::min));
        assert!(cut.is_none_or(|cut| sparsifier.cut_weight(|v| cut.side().contains(&v)) == cut.weight()));
    }
    testkit::check(100, 10, property as fn(Script, bool, bool));
}

#[test]
fn every_cut_of_a_small_graph_of_many_parallel_weights_is_kept() {
    fn property(seed: u64, sketch_only: bool) {
        let graph = parallel_weights(8000, Seed::new(seed));
        let stream = Script::leaving(&graph, 2000, Seed::new(seed)).weighted_stream();
        let sketch = filled(CutSketch::new(0.4, config(seed, sketch_only)), stream);
        let error = cut_error(&graph, sketch.sparsifier().unwrap().edges(), &[]);
        assert!((1e-9..=0.4).contains(&error));
    }
    testkit::check(30, 100, property as fn(u64, bool));
}

#[test]
fn dense_graphs_keep_their_cuts_and_a_light_one_exactly() {
    for (seed, links) in [(0, 5), (1, 290)] {
        let graph = unit(families::joined_cliques(2, 300, links));
        let stream = Script::leaving(&graph, 10_000, Seed::new(seed)).stream();
        let sketch = filled(CutSketch::new(0.7, config(seed, true)), stream);
        let sparsifier = sketch.sparsifier().unwrap();
        assert!(cut_error(&graph, sparsifier.edges(), &[300]) <= 0.7);
        assert!(2 * sparsifier.edges().len() < graph.len());
        let cut = sketch.min_cut().unwrap().unwrap();
        assert!((cut.lower_bound()..=cut.upper_bound()).contains(&f64::from(links)));
        assert_eq!(cut.guarantee() == Guarantee::Certified, links == 5);
        assert_eq!(cut.lower_bound() == cut.upper_bound(), links == 5);
    }
}

#[test]
fn a_stored_graph_has_the_least_cut_of_brute_force() {
    fn property(script: Script, multigraph: bool) {
        let empty = StoredGraph::new(true, Config::new().with_multigraph(multigraph));
        let (cut, oracle) =
            (filled(Ok(empty), script.weighted_stream()).min_cut().unwrap(), script.oracle());
        let graph = weighted_graph(&oracle, multigraph);
        let weight_of = |inside: &dyn Fn(u32) -> bool| {
            let crossing =
                graph.iter().filter(|it| inside(it.edge().low()) != inside(it.edge().high()));
            crossing.map(|it| it.weight().value()).sum::<f64>()
        };
        let sets = 1..(1u32 << oracle.vertices().len()) / 2;
        let least = sets.map(|set| weight_of(&|v| set >> oracle.node(v) & 1 == 1)).reduce(f64::min);
        assert_eq!(cut.as_ref().map(|cut| cut.weight()), least);
        assert_eq!(cut.map(|cut| weight_of(&|v| cut.side().contains(&v))), least);
    }
    testkit::check(100, 10, property as fn(Script, bool));
}

#[test]
fn a_heavy_cut_of_stored_edges_is_estimated_only_if_the_budget_leaves_no_choice() {
    let graph = unit(families::joined_cliques(2, 500, 490));
    let stream = || Script::leaving(&graph, 0, Seed::new(1)).stream();
    let cut = |config| filled(CutSketch::new(0.9, config), stream()).min_cut().unwrap().unwrap();
    let exact = cut(Config::new());
    assert_eq!((exact.lower_bound(), exact.upper_bound()), (490.0, 490.0));
    assert_eq!(exact.guarantee(), Guarantee::Exact);
    let estimate = cut(Config::new().with_memory(StoredQuery::MinCut.bytes(1000, graph.len())));
    assert!((estimate.lower_bound()..=estimate.upper_bound()).contains(&490.0));
    assert_eq!(estimate.guarantee(), Guarantee::Calibrated);
}

#[test]
fn bytes_grow_with_the_logarithm_of_the_edges() {
    let [few, many] = [10_000, 160_000].map(|count| {
        let edges = families::clique(0..5).into_iter().cycle().take(count);
        let graph = spread(edges, 0.3, Seed::new(1));
        let stream = Script::leaving(&graph, 0, Seed::new(1)).weighted_stream();
        let sketch = filled(CutSketch::new(0.5, Config::new().with_sketch_only(true)), stream);
        assert!(cut_error(&graph, sketch.sparsifier().unwrap().edges(), &[]) <= 0.5);
        sketch.sketch_bytes()
    });
    assert!(many < 3 * few && many < 160_000 * 8, "{few} and {many} bytes");
}

#[test]
fn it_is_linear_and_persistent() {
    let script = Script::leaving(&parallel_weights(1500, Seed::new(1)), 200, Seed::new(1));
    let view = |sketch: &CutSketch| sketch.sparsifier().unwrap().edges().to_vec();
    for sketch_only in [false, true] {
        let make = |seed: Seed| CutSketch::new(0.9, config(seed.value(), sketch_only)).unwrap();
        let other = CutSketch::new(0.8, config(0, sketch_only)).ok();
        laws::linear(
            make,
            other,
            &script.steps,
            |&(update, weight)| (update.inverse(), weight),
            view,
        );
        laws::persistent(&filled(Ok(make(Seed::new(1))), script.weighted_stream()), view);
    }
    let small = Script::leaving(&families::cycle(6), 3, Seed::new(1)).stream();
    laws::fixture(
        fixture_path::<CutSketch>(),
        &filled(CutSketch::new(0.5, config(1, true)), small),
        view,
    );
}

#[test]
fn bad_edges_are_refused_until_they_are_undone() {
    for sketch_only in [false, true] {
        let mut sketch = CutSketch::new(0.5, config(0, sketch_only)).unwrap();
        sketch.insert_weighted(1, 2, Weight::from(-3));
        assert!(matches!(sketch.sparsifier(), Err(Error::Unsupported(_))));
        sketch.delete_weighted(1, 2, Weight::from(-3));
        sketch.update((Update::delete(2, 3), Weight::ONE));
        assert!(matches!(sketch.min_cut(), Err(Error::NegativeEdge(e)) if e == Edge::new(2, 3)));
        sketch.insert(2, 3);
        sketch.declare(&(0..u32::MAX).into());
        assert_eq!(sketch.min_cut().unwrap().unwrap().side(), [0]);
    }
}
