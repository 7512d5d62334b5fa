use algos_adaptive::matching::{Matching, maximum_matching};
use algos_adaptive::{Config, Edge, Error, Guarantee, MemoryStream, Update};
use testkit::{Script, Seed, check, families};

use crate::{half_graph, matched_vertices, optimum, tight};

fn solve(script: &Script, epsilon: f64, config: Config) -> Matching {
    let (oracle, mut stream) = (script.oracle(), script.stream());
    let matching = maximum_matching(&mut stream, epsilon, config).unwrap();
    matched_vertices(&oracle, matching.edges());
    assert!(matching.upper_bound() >= optimum(&oracle));
    assert!(matching.size() as f64 >= (1.0 - epsilon) * matching.upper_bound() as f64);
    assert!(script.steps.is_empty() || matching.passes() == stream.passes());
    matching
}

#[test]
fn is_within_epsilon_of_a_true_bound() {
    fn property(script: Script, seed: u64, sketch_only: bool) {
        solve(&script, [0.001, 0.1, 0.5][seed as usize % 3], tight(seed, sketch_only));
    }
    check(200, 60, property as fn(Script, u64, bool));
}

#[test]
fn odd_cliques_round_a_barrier_are_certified_by_their_parts() {
    // Twelve odd cliques, each joined to two hubs: all but two keep a vertex unmatched.
    let mut edges: Vec<_> =
        (0..12).flat_map(|at| families::clique(25 * at..25 * (at + 1))).collect();
    edges.extend((0..12).flat_map(|at| [300, 301].map(|hub| Edge::new(25 * at, hub))));
    for seed in 0..10 {
        let script = Script::leaving(&edges, 2000, Seed::new(seed));
        let matching = solve(&script, 0.001, tight(seed, seed % 2 == 0));
        assert_eq!((matching.size(), matching.upper_bound()), (146, 146));
        assert!(matching.passes() > 1);
    }
}

#[test]
fn a_half_graph_takes_few_passes_in_the_least_budget() {
    let script = Script::leaving(&half_graph(500), 20_000, Seed::new(1));
    let refused = maximum_matching(&mut script.stream(), 0.05, Config::new().with_memory(1));
    let Err(Error::OverBudget { needed, .. }) = refused else { panic!("a byte is too little") };
    let matching = solve(&script, 0.05, Config::new().with_memory(needed));
    assert!(matching.sketch_bytes() <= needed && needed < 8 * 125_000);
    assert!((3..=12).contains(&matching.passes()), "{} passes", matching.passes());
    assert_eq!(matching.guarantee(), Guarantee::Exact);
}

#[test]
fn the_papers_rule_certifies_by_averaging_duals() {
    for seed in 0..3 {
        let script = Script::leaving(&half_graph(150), 2000, Seed::new(seed));
        let matching = solve(&script, 0.3, tight(seed, true).with_paper_constants(true));
        assert!(matching.passes() > 1 && matching.upper_bound() < 224);
    }
}

#[test]
fn a_graph_that_fits_is_solved_exactly_in_one_pass() {
    let script = Script::leaving(&families::random(300, 0.01, Seed::new(1)), 100, Seed::new(2));
    let matching = solve(&script, 0.5, Config::new());
    assert_eq!(matching.size(), matching.upper_bound());
    assert_eq!((matching.passes(), matching.guarantee()), (1, Guarantee::Exact));
}

#[test]
fn epsilon_must_be_a_fraction() {
    for epsilon in [0.0, 1.0, -0.1, f64::NAN] {
        let mut stream = MemoryStream::from_iter([Update::insert(0, 1)]);
        let refused = maximum_matching(&mut stream, epsilon, Config::new());
        assert!(matches!(refused, Err(Error::Parameter { name: "epsilon", .. })));
    }
}
