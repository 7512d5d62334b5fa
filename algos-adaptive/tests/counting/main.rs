//! What a second pass adds to a sample.

use algos_adaptive::connectivity::Method;
use algos_adaptive::counting::{degrees, triangles};
use algos_adaptive::{Config, Edge, MemoryStream, Update};
use testkit::{Script, Seed, families};

const BUDGET: usize = 12 << 20;

fn beyond_storage(seed: u64) -> Config {
    Config::new().with_seed(seed).with_sketch_only(true).with_memory(BUDGET)
}

#[test]
fn triangles_between_hubs_are_counted_whether_or_not_their_edges_are_sampled() {
    // Three hubs on a path share their leaves, beside cliques that are only estimated.
    let (leaves, cliques) = (30_000, families::joined_cliques(300, 20, 0));
    let aside = cliques.iter().map(|edge| Edge::new(edge.low() + 50_000, edge.high() + 50_000));
    let mut edges = families::hubs_and_leaves(3, leaves);
    edges.extend(aside.chain([Edge::new(0, 1), Edge::new(1, 2)]));
    let truth = f64::from(2 * leaves + 300 * 1140);
    let script = Script::leaving(&edges, 20_000, Seed::from(1));
    for seed in 0..8 {
        let solved = triangles(&mut script.stream(), beyond_storage(seed)).unwrap();
        let found = solved.answer();
        assert_eq!((solved.method(), solved.passes()), (Method::SampleAndCheck, 2));
        assert!(found.sampling_rate() <= 0.125 && solved.sketch_bytes() < BUDGET);
        assert!((found.estimate() - truth).abs() < 4.0 * found.standard_error(), "{found:?}");
        // One edge between hubs, sampled or not, would move the estimate by more than this.
        assert!(found.standard_error() < f64::from(leaves), "{found:?}");
        assert!((found.lower_bound()..=found.upper_bound()).contains(&truth), "{found:?}");
    }
}

#[test]
fn a_graph_without_hubs_takes_one_pass() {
    let edges = families::clique(0..500).into_iter();
    let mut stream = MemoryStream::from_iter(edges.map(|it| Update::insert(it.low(), it.high())));
    let solved = triangles(&mut stream, beyond_storage(0)).unwrap();
    assert_eq!((solved.method(), solved.passes()), (Method::Sketch, 1));
    let found = degrees(&mut stream, beyond_storage(0)).unwrap().into_answer();
    assert!(found.min_bounds().contains(&499) && *found.min_bounds().start() > 0);
}
