//! The colouring sketch against the graphs that its streams leave.

mod laws;

use std::collections::BTreeSet;

use algos_single_pass::colouring::{Colouring, ColouringSketch};
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error, Guarantee, MemoryStream, Update};
use testkit::colouring::{entangled_cliques, max_degree, near_clique};
use testkit::{Script, check, families};

fn config(seed: u64, sketch_only: bool) -> Config {
    Config::new().with_seed(seed).with_sketch_only(sketch_only)
}

/// Lists so short that small graphs are sampled too, and often cannot be coloured.
fn reckless(seed: u64, sketch_only: bool) -> Config {
    config(seed, sketch_only).with_failure_probability(0.9).unwrap()
}

fn fed(sketch: Result<ColouringSketch, Error>, mut stream: MemoryStream) -> ColouringSketch {
    let mut sketch = sketch.unwrap();
    sketch.ingest(&mut stream).unwrap();
    sketch
}

fn adding(edges: &[Edge], copies: i32) -> MemoryStream {
    edges.iter().map(|edge| Update::new(edge.low(), edge.high(), copies)).collect()
}

#[track_caller]
fn assert_proper(colouring: &Colouring, edges: &[Edge], most: u64) {
    let colour = |vertex| colouring.colour_of(vertex).unwrap();
    assert!(edges.iter().all(|edge| colour(edge.low()) != colour(edge.high())));
    let used: BTreeSet<u64> = colouring.iter().map(|(_, colour)| colour.into()).collect();
    assert!(used.into_iter().eq(0..colouring.colour_count()));
    assert!(colouring.colour_count() <= most, "{} colours, not {most}", colouring.colour_count());
}

#[test]
fn any_stream_is_coloured_within_the_limit() {
    fn property(script: Script, seed: u64, sketch_only: bool) {
        let (oracle, config) = (script.oracle(), config(seed, sketch_only));
        let (n, degree) = (oracle.vertices().len() as u64, max_degree(oracle.edges()));
        for (sketch, most) in [
            (ColouringSketch::new(n, degree, config), degree + 1),
            (ColouringSketch::approximate(n, degree, 0.9, config), degree * 19 / 10 + 1),
        ] {
            let colouring = fed(sketch, script.stream()).colouring().unwrap();
            assert_proper(&colouring, &Vec::from_iter(oracle.edges()), most);
            assert!(colouring.iter().map(|(vertex, _)| vertex).eq(oracle.vertices().to_vec()));
        }
    }
    check(150, 80, property as fn(Script, u64, bool));
}

#[test]
fn cliques_and_near_cliques_take_one_colour_more_than_their_degree() {
    let graphs = [
        (700, families::clique(0..700)),
        (700, near_clique(700, 1)),
        (700, near_clique(700, 30)),
        (1200, entangled_cliques(600, 2000, 1.into())),
    ];
    for (seed, (n, edges)) in (0..).zip(graphs) {
        let (degree, sketch_only) = (max_degree(edges.iter().copied()), seed % 2 == 0);
        let sketch = ColouringSketch::new(n, degree, config(seed, sketch_only));
        let sketch = fed(sketch, adding(&edges, 2));
        let colouring = sketch.colouring().unwrap();
        assert_proper(&colouring, &edges, degree + 1);
        // Lists have at most 17 colours, and a table takes under 26 bytes an edge.
        assert!(colouring.kept_edges() < edges.len() * 2 / 5);
        assert!(sketch.sketch_bytes() < n as usize * 17 * 17 / 2 * 26);
        assert!(!sketch_only || colouring.guarantee() == Guarantee::Certified);
    }
}

#[test]
fn the_sketch_does_not_grow_with_the_degree() {
    let edges = families::random(2000, 0.9, 3.into());
    let degree = max_degree(edges.iter().copied());
    for (sketch, most_colours, most_bytes) in [
        (ColouringSketch::new(2000, degree, config(1, false)), degree + 1, 4 * edges.len()),
        (ColouringSketch::approximate(2000, degree, 0.5, config(1, false)), 2700, edges.len()),
    ] {
        let sketch = fed(sketch, adding(&edges, 1));
        assert_proper(&sketch.colouring().unwrap(), &edges, most_colours);
        assert!(sketch.sketch_bytes() < most_bytes, "{} bytes", sketch.sketch_bytes());
    }
}

#[test]
fn many_cliques_stay_within_the_slack() {
    let edges = families::joined_cliques(8, 161, 0);
    for seed in 0..10 {
        let config = config(seed, seed % 2 == 0);
        let sketch = ColouringSketch::approximate(8 * 161, 160, 0.6, config);
        let colouring = fed(sketch, adding(&edges, 1)).colouring().unwrap();
        assert_proper(&colouring, &edges, 256);
        assert!(colouring.colour_count() > 161 && colouring.kept_edges() < edges.len() * 3 / 10);
    }
}

#[test]
fn bad_luck_is_an_error_and_never_an_improper_colouring() {
    let (edges, mut failures) = (families::clique(0..52), 0);
    for seed in 0..300 {
        let sketch = ColouringSketch::new(52, 51, reckless(seed, false));
        match fed(sketch, adding(&edges, 1)).colouring() {
            Ok(colouring) => assert_proper(&colouring, &edges, 52),
            Err(Error::Undecodable) => failures += 1,
            Err(other) => panic!("{other}"),
        }
    }
    assert!((20..200).contains(&failures), "{failures} failures");
}

#[test]
fn a_broken_promise_is_named() {
    let (clique, config) = (families::clique(0..30), Config::new());
    for (sketch, cause) in [
        (ColouringSketch::new(30, 10, config), "435 edges"),
        (ColouringSketch::new(10, 29, config), "435 edges"),
        (ColouringSketch::new(1000, 28, config), "greater degree"),
        (ColouringSketch::approximate(1000, 15, 0.5, config), "greater degree"),
    ] {
        let error = fed(sketch, adding(&clique, 1)).colouring().unwrap_err();
        assert!(matches!(&error, Error::Unsupported(text) if text.contains(cause)), "{error}");
    }
}

#[test]
fn declared_vertices_cost_nothing() {
    let stream = adding(&families::cycle(5), 1).with_vertices(0..=u32::MAX);
    let colouring = fed(ColouringSketch::new(1 << 32, 2, Config::new()), stream).colouring();
    let colouring = colouring.unwrap();
    assert_eq!((colouring.vertex_count(), colouring.colour_count()), (1 << 32, 3));
    assert_eq!((colouring.colour_of(u32::MAX), colouring.guarantee()), (Some(0), Guarantee::Exact));

    let empty = ColouringSketch::new(0, 0, Config::new()).unwrap().colouring().unwrap();
    assert_eq!((empty.colour_count(), empty.colour_of(0)), (0, None));
}
