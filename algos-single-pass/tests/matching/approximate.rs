use algos_single_pass::matching::ApproximateMatchingSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error, Guarantee};
use testkit::{Script, Seed, check, families};

use crate::{assert_laws, assert_matching, config, fed, optimum};

fn sketch(vertices: u64, factor: usize, config: Config) -> ApproximateMatchingSketch {
    ApproximateMatchingSketch::new(vertices, factor, config).unwrap()
}

#[test]
fn is_a_matching_within_the_factor() {
    fn property(script: Script, seed: u64, sketch_only: bool) {
        let (oracle, factor) = (script.oracle(), 2 + seed as usize % 5);
        let empty = sketch(oracle.vertices().len() as u64, factor, config(seed, sketch_only));
        let matching = fed(empty, &script).matching().unwrap();
        assert_matching(&oracle, matching.edges());
        assert!(factor * matching.size() >= optimum(&oracle));
        assert!(matching.upper_bound().is_none_or(|bound| bound == optimum(&oracle)));
    }
    check(200, 60, property as fn(Script, u64, bool));
}

#[test]
fn finds_its_share_of_a_matching_hidden_by_a_dense_block() {
    // The block has nearly all the edges and a matching of only 50.
    let n = 4000;
    let block = (0..50).flat_map(|hub| (50..n).map(move |v| Edge::new(hub, v)));
    let edges: Vec<_> = block.chain((0..n / 2).map(|at| Edge::new(2 * at, 2 * at + 1))).collect();
    let script = Script::leaving(&edges, 10_000, Seed::new(1));
    for factor in [16, 32] {
        let sketch = fed(sketch(n.into(), factor, config(factor as u64, false)), &script);
        let matching = sketch.matching().unwrap();
        assert!(factor * matching.size() >= 2000, "{} at {factor}", matching.size());
        assert_eq!(matching.guarantee(), Guarantee::Calibrated);
        let samplers = 4000 * 4000 / factor.pow(3) + 4000 / factor;
        assert!(sketch.sketch_bytes() < 400 * samplers, "{} at {factor}", sketch.sketch_bytes());
    }
}

#[test]
fn refuses_a_graph_with_visibly_more_vertices_than_stated() {
    let script = Script::leaving(&families::path(20_000), 0, Seed::new(1));
    let refused = fed(sketch(10, 1, Config::new()), &script).matching();
    assert!(matches!(refused, Err(Error::Unsupported(_))));
}

#[test]
fn obeys_the_laws() {
    assert_laws(|c| sketch(20, 2, c), |c| sketch(20, 3, c), |sketch| sketch.matching().ok());
}
