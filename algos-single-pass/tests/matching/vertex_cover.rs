use algos_single_pass::covering::VertexCoverSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Guarantee};
use testkit::{Oracle, Script, Seed, check};

use crate::{assert_laws, config, fed, hubs_and_lone_edges};

fn sketch(limit: usize, config: Config) -> VertexCoverSketch {
    VertexCoverSketch::new(limit, config).unwrap()
}

fn brute_force(oracle: &Oracle) -> usize {
    let ends = |edge: &Edge| 1 << oracle.node(edge.low()) | 1 << oracle.node(edge.high());
    let edges: Vec<u32> = oracle.edges().iter().map(ends).collect();
    let covers = (0..1 << oracle.vertices().len()).filter(|set| edges.iter().all(|e| set & e != 0));
    covers.map(u32::count_ones).min().unwrap() as usize
}

fn covers(oracle: &Oracle, members: &[u32]) -> bool {
    oracle.edges().iter().all(|e| members.contains(&e.low()) || members.contains(&e.high()))
}

#[test]
fn is_least_up_to_the_limit_and_refused_beyond() {
    fn property(script: Script, seed: u64, sketch_only: bool) {
        let (oracle, limit) = (script.oracle(), 1 + seed as usize % 8);
        let least = brute_force(&oracle);
        let cover = fed(sketch(limit, config(seed, sketch_only)), &script).vertex_cover().unwrap();
        assert_eq!(cover.members().map(<[u32]>::len), (least <= limit).then_some(least));
        assert!(cover.members().is_none_or(|members| covers(&oracle, members)));
        assert_eq!(cover.lower_bound(), least.min(limit + 1));
    }
    check(300, 13, property as fn(Script, u64, bool));
}

#[test]
fn covers_lone_edges_beside_hubs_without_holding_the_graph() {
    let script = Script::leaving(&hubs_and_lone_edges(3, 64_000, 2), 2000, Seed::new(1));
    let enough = fed(sketch(5, Config::new()), &script);
    let cover = enough.vertex_cover().unwrap();
    assert!(covers(&script.oracle(), cover.members().unwrap()));
    assert_eq!((cover.lower_bound(), cover.guarantee()), (5, Guarantee::Calibrated));
    assert!(enough.sketch_bytes() < 8 * 96_000, "{}", enough.sketch_bytes());

    let none = fed(sketch(4, Config::new()), &script).vertex_cover().unwrap();
    assert_eq!((none.members(), none.guarantee()), (None, Guarantee::Certified));
}

#[test]
fn obeys_the_laws() {
    assert_laws(|config| sketch(4, config), |config| sketch(5, config), |s| s.vertex_cover().ok());
}
