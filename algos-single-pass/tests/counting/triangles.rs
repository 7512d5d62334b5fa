use std::collections::{BTreeMap, BTreeSet};

use algos_single_pass::counting::{TriangleSketch, Triangles};
use algos_single_pass::prelude::*;
use algos_single_pass::{Edge, Guarantee};
use testkit::{Script, Seed, families};

use crate::{adding, config, fed};

/// Triangles and transitivity, by looking at every path of two edges.
fn enumerate(edges: &BTreeSet<Edge>) -> (f64, f64) {
    let mut around = BTreeMap::<u32, Vec<u32>>::new();
    for edge in edges {
        around.entry(edge.low()).or_default().push(edge.high());
        around.entry(edge.high()).or_default().push(edge.low());
    }
    let (mut wedges, mut closed) = (0.0, 0.0);
    for ends in around.values() {
        for (at, &u) in ends.iter().enumerate() {
            wedges += at as f64;
            closed +=
                ends[..at].iter().filter(|&&v| edges.contains(&Edge::new(u, v))).count() as f64;
        }
    }
    (closed / 3.0, closed / f64::max(wedges, 1.0))
}

#[test]
fn a_graph_that_fits_is_counted_exactly() {
    fn property(script: Script, seed: u64, sketch_only: bool) {
        let sketch = fed(TriangleSketch::new(2000, config(seed, sketch_only)), script.stream());
        let found = sketch.triangles().unwrap();
        assert_eq!((found.estimate(), found.transitivity()), enumerate(&script.oracle().edges()));
        assert!(found.standard_error() == 0.0 && found.guarantee() <= Guarantee::Certified);
    }
    testkit::check(150, 40, property as fn(Script, u64, bool));
}

#[test]
fn any_hubs_leave_an_exact_count_as_it_is() {
    fn property(script: Script, choice: u64) {
        let all = script.oracle().edges();
        let ends = BTreeSet::from_iter(all.iter().flat_map(|edge| [edge.low(), edge.high()]));
        let chosen = ends.into_iter().zip(0..64).filter(|&(_, nth)| choice >> nth & 1 == 0);
        let hubs = Vec::from_iter(chosen.map(|(vertex, _)| vertex));
        let touches = |edge: &Edge| hubs.contains(&edge.low()) || hubs.contains(&edge.high());
        let sketch = fed(TriangleSketch::new(2000, config(0, false)), script.stream());
        let at_hubs = Vec::from_iter(all.iter().copied().filter(touches));
        let found = sketch.triangles_given(&hubs, &at_hubs).unwrap();
        assert_eq!((found.estimate(), found.transitivity()), enumerate(&all));
    }
    testkit::check(151, 40, property as fn(Script, u64));
}

/// Asserts that the estimates centre on `truth` and spread as their standard errors say.
fn assert_calibrated(runs: &[Triangles], truth: f64, read: fn(&Triangles) -> (f64, f64)) {
    let mean = |of: &dyn Fn((f64, f64)) -> f64| {
        runs.iter().map(read).map(of).sum::<f64>() / runs.len() as f64
    };
    let (bias, spread) = (mean(&|run| run.0 - truth), mean(&|run| (run.0 - truth).powi(2)).sqrt());
    let stated = mean(&|run| run.1 * run.1).sqrt();
    assert!(bias.abs() < 4.0 * spread / (runs.len() as f64).sqrt(), "{bias} from {truth}");
    assert!((0.75..1.3).contains(&(spread / stated)), "{spread} against {stated}");
}

#[test]
fn estimates_are_unbiased_and_their_errors_true() {
    let lattice = (0..800).flat_map(|v| (1..6).map(move |step| Edge::new(v, (v + step) % 800)));
    let cliques = [families::joined_cliques(20, 20, 5), families::random(400, 0.005, Seed::new(2))];
    for edges in [families::random(200, 0.2, Seed::new(1)), lattice.collect(), cliques.concat()] {
        let script = Script::leaving(&edges, 500, Seed::new(3));
        let (triangles, transitivity) = enumerate(&script.oracle().edges());
        let run = |seed| {
            let sketch =
                fed(TriangleSketch::new(1500, config(seed, seed % 2 == 0)), script.stream());
            sketch.triangles().unwrap()
        };
        let runs: Vec<Triangles> = (0..120).map(run).collect();
        assert!(runs.iter().all(|run| run.sampling_rate() == 0.25));
        assert!(runs.iter().all(|run| run.guarantee() == Guarantee::Calibrated));
        assert_calibrated(&runs, triangles, |run| (run.estimate(), run.standard_error()));
        assert_calibrated(&runs, transitivity, |r| (r.transitivity(), r.transitivity_error()));
    }
}

#[test]
fn takes_far_fewer_bytes_than_the_graph_and_admits_what_it_may_miss() {
    let edges = families::grid(300, 300);
    let sketch = fed(TriangleSketch::new(1000, config(0, false)), adding(&edges, 2));
    assert!(sketch.sketch_bytes() < size_of_val(&edges[..]) / 6);
    let found = sketch.triangles().unwrap();
    assert!(found.estimate() == 0.0 && found.standard_error() > 1000.0);
}
