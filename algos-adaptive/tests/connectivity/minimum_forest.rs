//! Both exact minimum spanning forests against petgraph.

use algos_adaptive::connectivity::{
    MinimumForest, minimum_spanning_forest, minimum_spanning_forest_by_boruvka,
};
use algos_adaptive::{Config, Edge, Error, Guarantee, MemoryStream, Replay};
use algos_adaptive::{Update, Weight, WeightedEdge};
use testkit::{Random, Script, Seed, families};

type Algorithm = fn(&mut dyn Replay, Config) -> Result<MinimumForest, Error>;

const BOTH: [Algorithm; 2] = [minimum_spanning_forest, minimum_spanning_forest_by_boruvka];

/// Samples of four edges a vertex, the least allowed.
fn tight(seed: u64, sketch_only: bool) -> Config {
    Config::new().with_seed(seed).with_sketch_only(sketch_only).with_p(1000.0).unwrap()
}

fn weighted(edges: &[Edge], mut weight: impl FnMut(Edge) -> i32) -> Script {
    let edges: Vec<_> = edges.iter().map(|&e| WeightedEdge::new(e, weight(e).into())).collect();
    Script::leaving(&edges, edges.len() / 4, Seed::default())
}

#[test]
fn random_streams_with_ties_zeros_and_negative_weights() {
    fn property(mut script: Script, seed: u64) {
        script
            .steps
            .iter_mut()
            .for_each(|(_, weight)| *weight = (weight.value() as i32 - 3).into());
        let oracle = script.oracle();
        for sketch_only in [false, true] {
            let [first, second] = BOTH
                .map(|run| run(&mut script.weighted_stream(), tight(seed, sketch_only)).unwrap());
            assert!(oracle.is_minimum_forest(first.edges()));
            assert_eq!(first.edges(), second.edges());
            assert_eq!(
                first.weight(),
                first.edges().iter().map(|e| e.weight().value()).sum::<f64>()
            );
            assert_eq!(first.component_count(), oracle.component_count() as u64);
        }
    }
    testkit::check(150, 50, property as fn(_, _));
}

#[test]
fn clusters_within_clusters_take_several_phases() {
    let mut rng = Seed::default().rng();
    let nested =
        |edge: Edge| 100 * (edge.low() ^ edge.high()).ilog2() as i32 + rng.below(100) as i32;
    let script = weighted(&[families::clique(0..128), families::clique(200..230)].concat(), nested);
    let oracle = script.oracle();
    for (run, seed) in BOTH.into_iter().flat_map(|run| (0..4).map(move |seed| (run, seed))) {
        let forest = run(&mut script.weighted_stream(), tight(seed, seed % 2 == 0)).unwrap();
        assert!(oracle.is_minimum_forest(forest.edges()) && forest.passes() > 2);
        assert_eq!(forest.guarantee(), Guarantee::Certified);
    }
}

#[test]
fn the_lightest_of_many_parallel_edges_is_found() {
    let mut falling = (0..).map(|step| -step);
    let script = weighted(&families::path(4).repeat(3000), |_| falling.next().unwrap());
    for run in BOTH {
        let forest = run(&mut script.weighted_stream(), tight(0, true)).unwrap();
        assert!(script.oracle().is_minimum_forest(forest.edges()) && forest.passes() < 20);
    }
}

#[test]
fn a_graph_far_beyond_the_budget_takes_few_passes() {
    let mut rng = Seed::default().rng();
    let script = weighted(&families::clique(0..700), |_| rng.below(1_000_000) as i32);
    let budget = 16 * 700 * 699 / 2 / 3;
    let config = Config::new().with_memory(budget);
    let [filtered, contracted] = BOTH.map(|run| {
        let mut stream = script.weighted_stream();
        let forest = run(&mut stream, config).unwrap();
        assert!(forest.sketch_bytes() <= budget && forest.passes() == stream.passes());
        forest
    });
    assert!(script.oracle().is_minimum_forest(filtered.edges()));
    assert_eq!(filtered.edges(), contracted.edges());
    assert!((2..=6).contains(&filtered.passes()) && filtered.passes() <= contracted.passes());
}

#[test]
fn what_cannot_be_answered_is_an_error() {
    let script = weighted(&families::clique(0..60), |edge| edge.high() as i32);
    for run in BOTH {
        assert!(matches!(run(&mut script.stream(), Config::new()), Err(Error::Unweighted)));
        let within = |bytes| run(&mut script.weighted_stream(), Config::new().with_memory(bytes));
        let Err(Error::OverBudget { needed, .. }) = within(1000) else { panic!("it fitted") };
        assert!(within(needed).is_ok());

        let outcome = |steps: [(Update, f64); 2]| {
            let steps = steps.map(|(update, weight)| (update, Weight::new(weight).unwrap()));
            run(&mut MemoryStream::from_iter(steps), Config::new())
        };
        let (first, second) = (Update::insert(1, 2), Update::insert(2, 3));
        assert!(matches!(
            outcome([(first, 1.0), (first.inverse(), 2.0)]),
            Err(Error::NegativeEdge(_))
        ));
        assert!(matches!(outcome([(first, 1e308), (second, 1e308)]), Err(Error::Unsupported(_))));
    }
}
