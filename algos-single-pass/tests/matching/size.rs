use algos_single_pass::matching::MatchingSizeSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error, Guarantee, Update};
use testkit::{Script, Seed, families};

use crate::{assert_brackets, assert_laws, config, fed, hubs_and_lone_edges};

fn sketch(vertices: u64, arboricity: usize, config: Config) -> MatchingSizeSketch {
    MatchingSizeSketch::new(vertices, arboricity, 0.5, config).unwrap()
}

fn copies_of(edges: &[Edge], copies: i32) -> Script {
    edges.iter().map(|edge| Update::new(edge.low(), edge.high(), copies)).collect()
}

#[test]
fn brackets_planar_graphs_within_about_the_factor() {
    let stars: Vec<_> =
        (0..6000).filter(|v| v % 10 > 0).map(|v| Edge::new(v / 10 * 10, v)).collect();
    let graphs =
        [(families::grid(60, 100), 2, 3000), (families::path(6000), 1, 3000), (stars, 1, 600)];
    for (seed, (edges, arboricity, truth)) in (0..6).zip(graphs.iter().cycle()) {
        let script = Script::leaving(edges, 2000, Seed::new(seed));
        let size =
            fed(sketch(6000, *arboricity, config(seed, true)), &script).matching_size().unwrap();
        assert_brackets(size, *truth);
        assert!(size.upper_bound() < 2 * (*arboricity as u64 + 2) * size.lower_bound(), "{size:?}");
        assert_eq!((size.guarantee(), size.has_uneven_repeats()), (Guarantee::Calibrated, true));
    }
}

#[test]
fn even_repeats_give_the_simple_graphs_answer() {
    let [once, twice] = [1, 2].map(|copies| {
        let script = copies_of(&families::tree(3000, Seed::new(1)), copies);
        fed(sketch(3000, 1, config(1, true)), &script).matching_size().unwrap()
    });
    assert!(once == twice && !twice.has_uneven_repeats());
}

#[test]
fn a_small_matching_is_exact_and_so_is_a_graph_that_fits() {
    let script = copies_of(&hubs_and_lone_edges(2, 3000, 5), 1);
    let size = fed(sketch(3012, 2, config(1, true)), &script).matching_size().unwrap();
    assert_eq!((size.lower_bound(), size.upper_bound()), (7, 7));

    let script = copies_of(&families::grid(20, 20), 1);
    let size = fed(sketch(400, 2, Config::new()), &script).matching_size().unwrap();
    assert_eq!((size.estimate(), size.guarantee()), (200.0, Guarantee::Exact));
}

#[test]
fn edges_that_come_and_go_do_not_outgrow_the_bound() {
    let (n, mut sketch) = (700, sketch(700, 1, Config::new()));
    let passing: Vec<_> =
        families::clique(0..n).into_iter().filter(|e| e.high() > e.low() + 1).collect();
    sketch.ingest(&mut copies_of(&families::clique(0..n), 1).stream()).unwrap();
    // Thirteen layers of 528 samplers, each of some ten cells and a slot in a map.
    assert!(sketch.sketch_bytes() < 13 * 528 * 450, "{}", sketch.sketch_bytes());
    assert!(matches!(sketch.matching_size(), Err(Error::Unsupported(_))), "a clique is no forest");
    sketch.ingest(&mut copies_of(&passing, -1).stream()).unwrap();
    assert_brackets(sketch.matching_size().unwrap(), 350);
}

#[test]
fn obeys_the_laws() {
    assert_laws(|c| sketch(7, 3, c), |c| sketch(7, 2, c), |sketch| sketch.matching_size().ok());
}
