//! Bipartiteness, certificates, separators and the lightest forest, by whichever method is chosen.

use algos_adaptive::connectivity::{
    Method, bipartiteness, certificate, minimum_forest, vertex_connectivity,
};
use algos_adaptive::{Config, Edge, Error, MemoryStream, Update};
use algos_single_pass::connectivity::{CertificateSketch, VertexConnectivitySketch};
use algos_single_pass::prelude::*;
use petgraph::data::Element;
use petgraph::visit::EdgeRef;
use testkit::{Script, Seed, families};

/// The script and its insertions, each with ample room, the least, and none for exact storage.
fn cases(script: &Script, seed: u64) -> impl Iterator<Item = (Script, Config)> {
    let inserted =
        Script { steps: script.steps.iter().copied().filter(|it| it.0.delta() > 0).collect() };
    let config = Config::new().with_seed(seed);
    let configs = [config, config.with_p(32.0).unwrap(), config.with_sketch_only(true)];
    [script.clone(), inserted]
        .into_iter()
        .flat_map(move |script| configs.map(|it| (script.clone(), it)))
}

#[test]
fn the_witness_of_bipartiteness_holds() {
    fn property(script: Script, is_two_sided: bool, seed: u64) {
        let crosses = |update: &Update| {
            !is_two_sided || (update.ends().0 ^ update.ends().1).count_ones() % 2 == 1
        };
        for (script, config) in cases(&script.updates().into_iter().filter(crosses).collect(), seed)
        {
            let found = bipartiteness(&mut script.stream(), config).unwrap().into_answer();
            let oracle = script.oracle();
            assert_eq!(Vec::from_iter(found.vertices().iter()), oracle.vertices());
            match found.odd_cycle() {
                Some(cycle) => {
                    let mut steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
                    assert!(
                        cycle.len() % 2 == 1
                            && steps.all(|(&u, &v)| oracle.copies(Edge::new(u, v)) > 0)
                    );
                }
                None => assert!(
                    oracle
                        .edges()
                        .iter()
                        .all(|it| found.side_of(it.low()) != found.side_of(it.high()))
                ),
            }
        }
    }
    testkit::check(60, 50, property as fn(_, _, _));
}

#[test]
fn cuts_and_separators_are_those_of_the_whole_graph() {
    fn property(script: Script, seed: u64) {
        for (script, config) in cases(&script, seed) {
            let (k, graph) = (2 + seed as usize % 3, script.oracle().graph());
            let found = certificate(&mut script.stream(), k, config).unwrap().into_answer();
            let bridges = petgraph::algo::bridges(&graph)
                .map(|it| Edge::new(graph[it.source()], graph[it.target()]));
            let bridges = std::collections::BTreeSet::from_iter(bridges);
            assert_eq!(found.bridges().unwrap().edges(), Vec::from_iter(bridges));
            // These two have their own tests against brute force.
            let mut cuts = CertificateSketch::new(k, Config::new()).unwrap();
            let mut separators = VertexConnectivitySketch::new(k, Config::new()).unwrap();
            cuts.ingest(&mut script.stream()).and(separators.ingest(&mut script.stream())).unwrap();
            assert_eq!(
                found.edge_connectivity().value(),
                cuts.edge_connectivity().unwrap().value()
            );
            let found =
                vertex_connectivity(&mut script.stream(), k, config.with_sketch_only(false))
                    .unwrap();
            assert_eq!(found.answer().value(), separators.vertex_connectivity().unwrap().value());
        }
    }
    testkit::check(60, 36, property as fn(_, _));
}

#[test]
fn the_separator_that_is_given_is_the_one_that_was_checked() {
    // A thin sample has many small separators, of which only those at the joints are real.
    fn property(joints: bool, seed: u64) {
        let edges = families::joined_cliques(3, 120, 1 + u32::from(joints));
        let config = Config::new().with_seed(seed).with_p(32.0).unwrap();
        let script = Script::leaving(&edges, 10, Seed::new(seed));
        let found = vertex_connectivity(&mut script.stream(), 4, config).unwrap().into_answer();
        let (separator, mut graph) = (found.separator().unwrap(), script.oracle().graph());
        graph.retain_nodes(|graph, node| !separator.contains(&graph[node]));
        assert_eq!(separator.len(), 1 + usize::from(joints));
        assert!(petgraph::algo::connected_components(&graph) > 1, "{separator:?}");
    }
    testkit::check(20, 10, property as fn(_, _));
}

#[test]
fn the_lightest_forest_weighs_what_kruskals_does() {
    fn property(script: Script, seed: u64) {
        let budgeted = (script.clone(), Config::new().with_seed(seed).with_memory(1 << 20));
        for (script, config) in cases(&script, seed).chain([budgeted]) {
            let found =
                minimum_forest(&mut script.weighted_stream(), config).unwrap().into_answer();
            let graph = script.oracle().graph();
            let weight =
                |element| if let Element::Edge { weight, .. } = element { weight } else { 0.0 };
            let expected: f64 = petgraph::algo::min_spanning_tree(&graph).map(weight).sum();
            assert_eq!(
                (found.weight(), found.vertex_count()),
                (expected, graph.node_count() as u64)
            );
        }
    }
    testkit::check(60, 40, property as fn(_, _));
}

#[test]
fn the_lightest_edges_start_the_forest_however_the_weights_lie() {
    let edges = families::joined_cliques(3, 200, 2);
    let scattered = |edge: Edge| (edge.key().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as i32;
    let weighings: [(&dyn Fn(Edge) -> i32, usize); 3] =
        [(&scattered, 2), (&|_| 7, 5), (&|edge| -(edge.low() as i32), 6)];
    for (weigh, most_passes) in weighings {
        let mut script = Script::leaving(&edges, 20_000, Seed::new(2));
        script.steps.iter_mut().for_each(|step| step.1 = weigh(step.0.edge()).into());
        let budget = 800_000;
        let found =
            minimum_forest(&mut script.weighted_stream(), Config::new().with_memory(budget))
                .unwrap();
        assert!(script.oracle().is_minimum_forest(found.answer().edges()));
        assert!((2..=most_passes).contains(&found.passes()), "{} passes", found.passes());
        assert!(found.sketch_bytes() <= budget && budget < 16 * edges.len());
    }
}

#[test]
fn a_dense_graph_takes_a_few_passes_in_the_budget_that_is_advised() {
    let edges = families::joined_cliques(4, 300, 2);
    let deleting = Script::leaving(&edges, 20_000, Seed::new(1));
    for (script, most_passes) in
        [(deleting.clone(), 6), (Script::leaving(&edges, 0, Seed::new(1)), 1)]
    {
        let run = |bytes| certificate(&mut script.stream(), 3, Config::new().with_memory(bytes));
        let Err(Error::OverBudget { needed, .. }) = run(20_000) else { panic!("that was enough") };
        let found = run(needed).unwrap();
        assert!(found.passes() <= most_passes, "{} passes", found.passes());
        assert!(found.sketch_bytes() <= needed, "{} of {needed} bytes", found.sketch_bytes());
        assert!(needed < 4 * edges.len(), "{needed} bytes for {} edges", edges.len());
        assert_eq!(found.answer().edge_connectivity().value(), 2);
    }
    let found =
        vertex_connectivity(&mut deleting.stream(), 3, Config::new().with_p(4.0).unwrap()).unwrap();
    assert_eq!((found.answer().value(), found.method()), (2, Method::SampleAndCheck));
    let (passes, bytes) = (found.passes(), found.sketch_bytes());
    assert!(passes <= 3 * 4 && bytes < 2 * edges.len(), "{passes} passes, {bytes} bytes");

    let weighted =
        edges.iter().map(|it| (Update::insert(it.low(), it.high()), (it.high() as i32).into()));
    let found = minimum_forest(&mut MemoryStream::from_iter(weighted), Config::new()).unwrap();
    assert_eq!((found.passes(), found.answer().weight()), (1, 1199.0 * 600.0));
    assert!(found.sketch_bytes() < 2 * edges.len());
}
