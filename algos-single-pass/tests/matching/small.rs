use algos_single_pass::matching::SmallMatchingSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error, Guarantee};
use testkit::{Script, Seed, check};

use crate::{assert_laws, assert_matching, config, fed, hubs_and_lone_edges, optimum};

fn sketch(limit: usize, config: Config) -> SmallMatchingSketch {
    SmallMatchingSketch::new(limit, config).unwrap()
}

#[test]
fn is_maximum_up_to_the_limit_and_exceeds_it_beyond() {
    fn property(script: Script, seed: u64, sketch_only: bool) {
        let (oracle, limit) = (script.oracle(), 1 + seed as usize % 12);
        let settings = config(seed, sketch_only).with_paper_constants(seed.is_multiple_of(7));
        let matching = fed(sketch(limit, settings), &script).matching().unwrap();
        assert_matching(&oracle, matching.edges());
        match matching.upper_bound() {
            Some(bound) => assert_eq!([matching.size(), bound], [optimum(&oracle); 2]),
            None => assert!(matching.size() > limit),
        }
    }
    check(200, 30, property as fn(Script, u64, bool));
}

#[test]
fn finds_lone_edges_beside_hubs_in_space_that_barely_grows() {
    let bytes = [60_000, 240_000].map(|leaves| {
        let script = Script::leaving(&hubs_and_lone_edges(3, leaves, 3), 2000, Seed::new(1));
        let sketch = fed(sketch(6, Config::new()), &script);
        let matching = sketch.matching().unwrap();
        assert_matching(&script.oracle(), matching.edges());
        assert_eq!((matching.size(), matching.upper_bound()), (6, Some(6)));
        assert_eq!(matching.guarantee(), Guarantee::Calibrated);
        sketch.sketch_bytes()
    });
    assert!(bytes[1] < bytes[0] * 3 / 2 && bytes[1] < 8 * 96_000, "{bytes:?}");
}

#[test]
fn an_exact_shard_merges_with_a_sketched_one_either_way() {
    let edges = hubs_and_lone_edges(1, 40_000, 1);
    let shard =
        |edges: &[Edge]| fed(sketch(2, Config::new()), &Script::leaving(edges, 0, Seed::new(1)));
    let (large, small) = (shard(&edges[..40_000]), shard(&edges[40_000..]));
    assert_eq!(small.matching().unwrap().guarantee(), Guarantee::Exact);
    assert_eq!(large.matching().unwrap().guarantee(), Guarantee::Calibrated);
    let [mut one, mut other] = [large.clone(), small.clone()];
    one.add(&small).unwrap();
    other.add(&large).unwrap();
    assert!(one.to_bytes() == other.to_bytes());
    assert_eq!(one.matching().unwrap().size(), 2);
}

#[test]
fn refuses_a_negative_edge_a_zero_limit_and_a_small_budget() {
    for sketch_only in [false, true] {
        let mut sketch = sketch(3, config(0, sketch_only));
        sketch.delete(5, 4);
        assert!(matches!(sketch.matching(), Err(Error::NegativeEdge(e)) if e == Edge::new(4, 5)));
    }
    assert!(matches!(SmallMatchingSketch::new(0, Config::new()), Err(Error::Parameter { .. })));
    let script = Script::leaving(&hubs_and_lone_edges(3, 1000, 0), 0, Seed::new(1));
    let refused = sketch(3, Config::new().with_memory(2000)).ingest(&mut script.stream());
    assert!(matches!(refused, Err(Error::OverBudget { .. })));
}

#[test]
fn obeys_the_laws() {
    assert_laws(|config| sketch(3, config), |config| sketch(4, config), |s| s.matching().ok());
}
