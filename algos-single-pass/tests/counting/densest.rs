use algos_single_pass::counting::DensestSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Edge, Error, Guarantee};
use testkit::{Script, Seed, families};

use crate::{adding, config, fed};

fn density(members: &[u32], edges: &[Edge]) -> f64 {
    let holds = |vertex| members.binary_search(&vertex).is_ok();
    let inside = edges.iter().filter(|edge| holds(edge.low()) && holds(edge.high()));
    inside.count() as f64 / members.len().max(1) as f64
}

#[test]
fn a_graph_that_fits_is_solved_exactly() {
    fn property(script: Script, seed: u64, sketch_only: bool, paper: bool) {
        let oracle = script.oracle();
        let (vertices, edges) = (oracle.vertices(), Vec::from_iter(oracle.edges()));
        let subset = |bits: u32| -> Vec<u32> {
            (0..vertices.len()).filter(|at| bits >> at & 1 == 1).map(|at| vertices[at]).collect()
        };
        let densities = (0..1 << vertices.len()).map(|bits| density(&subset(bits), &edges));
        let best = densities.fold(0.0, f64::max);
        let config = config(seed, sketch_only).with_paper_constants(paper);
        let found = fed(DensestSketch::new(10, 0.5, config), script.stream()).densest().unwrap();
        assert_eq!(density(found.members(), &edges), best);
        assert_eq!([found.lower_bound(), found.density(), found.upper_bound()], [best; 3]);
    }
    testkit::check(200, 10, property as fn(Script, u64, bool, bool));
}

#[test]
fn a_planted_clique_is_found_from_a_sample() {
    let epsilon = 0.5;
    // The clique's density is 99.5, the whole graph's about 60, and no other set's as high.
    let mut edges = [families::clique(0..200), families::random(800, 0.1, Seed::new(1))].concat();
    edges.sort_unstable();
    edges.dedup();
    for seed in 0..6 {
        let config = config(seed, seed % 2 == 0);
        let sketch = fed(DensestSketch::new(800, epsilon, config), adding(&edges, 2));
        let found = sketch.densest().unwrap();
        assert!(found.sampling_rate() == 0.25 && found.guarantee() == Guarantee::Calibrated);
        assert!(density(found.members(), &edges) >= 99.5 / 1.05);
        assert!(found.lower_bound() <= 99.5 && 99.5 <= found.upper_bound());
    }
}

#[test]
fn takes_fewer_bytes_than_a_dense_graph() {
    let edges = families::clique(0..1200);
    let sketch = fed(DensestSketch::new(1200, 0.7, config(0, false)), adding(&edges, 1));
    assert!(sketch.sketch_bytes() < size_of_val(&edges[..]) / 2);
    assert!((sketch.densest().unwrap().density() / 599.5 - 1.0).abs() < 0.05);
}

#[test]
fn more_vertices_than_promised_are_refused() {
    let sketch =
        fed(DensestSketch::new(20, 0.5, config(0, false)), adding(&families::path(900), 1));
    assert!(matches!(sketch.densest(), Err(Error::Unsupported(_))));
}
