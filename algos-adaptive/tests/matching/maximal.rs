use algos_adaptive::covering::vertex_cover;
use algos_adaptive::matching::maximal_matching;
use algos_adaptive::{Config, Edge, Error, Guarantee, MemoryStream, Update};
use testkit::{Script, Seed, check};

use crate::{half_graph, matched_vertices, optimum, tight};

#[test]
fn no_edge_can_be_added_and_the_ends_cover_the_graph() {
    fn property(script: Script, seed: u64, sketch_only: bool) {
        let (oracle, config) = (script.oracle(), tight(seed, sketch_only));
        let matching = maximal_matching(&mut script.stream(), config).unwrap();
        let ends = matched_vertices(&oracle, matching.edges());
        assert!(oracle.edges().iter().all(|e| ends.contains(&e.low()) || ends.contains(&e.high())));
        assert!((optimum(&oracle)..=2 * matching.size()).contains(&matching.upper_bound()));
        assert_eq!(matching.vertex_count(), oracle.vertices().len() as u64);

        let cover = vertex_cover(&mut script.stream(), config).unwrap();
        assert!(cover.members().iter().eq(&ends));
        assert_eq!(cover.lower_bound(), matching.size());
    }
    check(200, 60, property as fn(Script, u64, bool));
}

#[test]
fn the_least_budget_that_is_named_works_on_a_graph_far_beyond_it() {
    let script = Script::leaving(&half_graph(400), 20_000, Seed::new(1));
    let within = |bytes| Config::new().with_memory(bytes);
    let Err(Error::OverBudget { needed, .. }) = maximal_matching(&mut script.stream(), within(999))
    else {
        panic!("a kilobyte is too little")
    };
    assert!(maximal_matching(&mut script.stream(), within(needed - 1)).is_err());

    let mut stream = script.stream();
    let matching = maximal_matching(&mut stream, within(needed)).unwrap();
    assert!(matching.sketch_bytes() <= needed && needed < 8 * 80_000);
    assert!((2..=4).contains(&matching.passes()));
    assert_eq!((matching.passes(), matching.guarantee()), (stream.passes(), Guarantee::Exact));
    assert!(matching.size() >= 200);
}

#[test]
fn a_deletion_of_an_absent_edge_is_named() {
    let mut stream = MemoryStream::from_iter([Update::insert(1, 2), Update::delete(3, 4)]);
    let error = maximal_matching(&mut stream, Config::new()).unwrap_err();
    assert!(matches!(error, Error::NegativeEdge(edge) if edge == Edge::new(3, 4)));
}
