//! The multi-pass sparsifiers against the graphs that they stand for.

use algos_adaptive::cuts::{Sparsifier, cut_sparsifier, spectral_sparsifier};
use algos_adaptive::{
    Config, Edge, Error, Guarantee, MemoryStream, Replay, Update, Weight, WeightedEdge,
};
use testkit::cuts::{cut_error, parallel_weights, spectral_error, spread, unit, weighted_graph};
use testkit::{Script, Seed, families};

type Sparsify = fn(&mut dyn Replay, f64, Config) -> Result<Sparsifier, Error>;
const BOTH: [Sparsify; 2] = [cut_sparsifier, spectral_sparsifier];

fn least_budget(sparsify: Sparsify, stream: &mut MemoryStream, config: Config) -> usize {
    match sparsify(stream, 0.7, config.with_memory(1)) {
        Err(Error::OverBudget { needed, budget: 1 }) => needed,
        other => panic!("{other:?}"),
    }
}

#[test]
fn light_graphs_come_back_whole() {
    fn property(script: Script, sketch_only: bool, multigraph: bool) {
        let config = Config::new().with_sketch_only(sketch_only).with_multigraph(multigraph);
        let graph = weighted_graph(&script.oracle(), multigraph);
        for sparsify in BOTH {
            let sparsifier = sparsify(&mut script.weighted_stream(), 0.05, config).unwrap();
            assert_eq!(cut_error(&graph, sparsifier.edges(), &[]), 0.0);
            assert!(sparsifier.guarantee() <= Guarantee::Certified);
        }
    }
    testkit::check(100, 10, property as fn(Script, bool, bool));
}

#[test]
fn every_cut_of_a_small_graph_of_many_parallel_weights_is_kept() {
    fn property(seed: u64, sketch_only: bool) {
        let graph = parallel_weights(8000, Seed::new(seed));
        let script = Script::leaving(&graph, 2000, Seed::new(seed));
        let config = Config::new().with_seed(seed).with_sketch_only(sketch_only);
        let [cuts, spectral] =
            BOTH.map(|run| run(&mut script.weighted_stream(), 0.4, config).unwrap());
        assert!((1e-9..=0.4).contains(&cut_error(&graph, cuts.edges(), &[])));
        assert!(spectral_error(&graph, spectral.edges()) <= 0.4);
        assert!(if sketch_only { spectral.passes() >= 4 } else { spectral.passes() == 1 });
        assert_eq!(spectral.guarantee(), Guarantee::Calibrated);
    }
    testkit::check(30, 100, property as fn(u64, bool));
}

#[test]
fn cuts_of_dense_graphs_are_kept_in_several_passes() {
    let mixed =
        [families::clique(0..500), families::clique(499..650), families::path(900)].concat();
    let cases = [
        (unit(families::barbell(400, 5)), vec![400, 402]),
        (unit(families::joined_cliques(3, 300, 200)), vec![300, 600]),
        (unit(mixed), vec![500, 650, 800]),
        (spread(families::clique(0..450), 12.0, Seed::new(1)), vec![225]),
    ];
    for (seed, (mut graph, planted)) in (0..).zip(cases) {
        graph.sort_unstable();
        graph.dedup();
        let mut stream = Script::leaving(&graph, 20_000, Seed::new(seed)).weighted_stream();
        let config = Config::new().with_seed(seed).with_sketch_only(seed % 2 == 0);
        let sparsifier = cut_sparsifier(&mut stream, 0.7, config).unwrap();
        assert!(cut_error(&graph, sparsifier.edges(), &planted) <= 0.7, "case {seed}");
        assert!(3 * sparsifier.edges().len() < graph.len() + graph.len() / 5, "case {seed}");
        assert_eq!(sparsifier.passes(), stream.passes());
        let passes = if config.sketch_only() { 2..=5 } else { 1..=1 };
        assert!(passes.contains(&sparsifier.passes()), "case {seed}");
    }
}

#[test]
fn spectra_of_barbells_and_weighted_graphs_are_kept() {
    let cases =
        [unit(families::barbell(200, 3)), spread(families::clique(0..250), 6.0, Seed::new(1))];
    for (seed, graph) in (0..).zip(cases) {
        let mut stream = Script::leaving(&graph, 10_000, Seed::new(seed)).weighted_stream();
        let config = Config::new().with_seed(seed).with_sketch_only(seed == 0);
        let sparsifier = spectral_sparsifier(&mut stream, 0.8, config).unwrap();
        assert!(spectral_error(&graph, sparsifier.edges()) <= 0.8);
        assert!(3 * sparsifier.edges().len() < 2 * graph.len());
        assert!(if config.sketch_only() {
            sparsifier.passes() >= 4
        } else {
            sparsifier.passes() == 1
        });
    }
}

#[test]
fn the_least_budget_works_and_does_not_grow_with_the_edges() {
    for sparsify in BOTH {
        let [half, whole] = [0.5, 1.0].map(|density| {
            let graph = families::random(600, density, Seed::new(1));
            let mut stream = Script::leaving(&graph, 0, Seed::new(1)).stream();
            // Without p, the least budget would be that of holding so small a graph.
            let config = Config::new().with_p(1.0).unwrap();
            let least = least_budget(sparsify, &mut stream, config);
            assert!(sparsify(&mut stream, 0.7, config.with_memory(least - 1)).is_err());
            let sparsifier = sparsify(&mut stream, 0.7, config.with_memory(least)).unwrap();
            assert!(sparsifier.sketch_bytes() <= least);
            assert!(cut_error(&unit(graph), sparsifier.edges(), &[]) <= 0.7);
            least
        });
        // The marks of the vertices take a few bytes more in some orders.
        assert!(half.abs_diff(whole) < 100, "{half} and {whole} bytes");
    }
}

#[test]
fn more_memory_or_a_smaller_p_saves_passes() {
    let mut stream = Script::leaving(&families::barbell(300, 2), 0, Seed::new(1)).stream();
    let roomy = [Config::new().with_memory(1 << 30), Config::new().with_p(1.0).unwrap()];
    for sparsify in BOTH {
        let frugal = Config::new().with_p(16.0).unwrap();
        assert!(sparsify(&mut stream, 0.8, frugal).unwrap().passes() > 2);
        assert_eq!(
            roomy.map(|config| sparsify(&mut stream, 0.8, config).unwrap().passes()),
            [1, 2]
        );
    }
}

#[test]
fn huge_multiplicities_count_only_in_a_multigraph() {
    let clique = families::clique(0..250);
    let copies = |edge: &Edge| if edge.low() == 0 { 1 << 30 } else { 2 };
    let updates = clique.iter().map(|edge| Update::new(edge.low(), edge.high(), copies(edge)));
    let mut stream: MemoryStream = updates.collect();
    let counted: Vec<_> = clique.iter().map(|e| WeightedEdge::new(*e, copies(e).into())).collect();
    for (multigraph, graph) in [(false, unit(clique)), (true, counted)] {
        for sparsify in BOTH {
            let config = Config::new().with_multigraph(multigraph);
            let sparsifier = sparsify(&mut stream, 0.8, config).unwrap();
            assert!(cut_error(&graph, sparsifier.edges(), &[]) <= 0.8);
            assert!(2 * sparsifier.edges().len() < graph.len());
        }
    }
}

#[test]
fn the_papers_constants_keep_more_and_promise_more() {
    let mut stream = Script::leaving(&families::clique(0..400), 0, Seed::new(1)).stream();
    let [ours, papers] = [false, true].map(|paper| {
        cut_sparsifier(&mut stream, 0.8, Config::new().with_paper_constants(paper)).unwrap()
    });
    assert!(ours.edges().len() < papers.edges().len() && papers.edges().len() < 400 * 399 / 2);
    assert_eq!(
        (ours.guarantee(), papers.guarantee()),
        (Guarantee::Calibrated, Guarantee::Probable)
    );
}

#[test]
fn bad_input_is_refused() {
    for sparsify in BOTH {
        let run = |steps: &[(Update, i32)], epsilon| {
            let steps = steps.iter().map(|&(update, weight)| (update, Weight::from(weight)));
            sparsify(&mut steps.collect::<MemoryStream>(), epsilon, Config::new())
        };
        assert!(matches!(run(&[], 1.0), Err(Error::Parameter { .. })));
        assert!(run(&[], 0.5).unwrap().edges().is_empty());
        assert!(matches!(run(&[(Update::insert(1, 2), -1)], 0.5), Err(Error::Unsupported(_))));
        let unbalanced = [(Update::insert(1, 2), 1), (Update::delete(3, 4), 1)];
        assert!(
            matches!(run(&unbalanced, 0.5), Err(Error::NegativeEdge(e)) if e == Edge::new(3, 4))
        );
    }
}

#[test]
fn the_least_cut_of_a_held_graph_takes_one_pass_whether_or_not_forests_show_it() {
    for (links, sketch_only) in
        [0, 3, 7, 8, 20].into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let mut edges = families::joined_cliques(2, 40, 0);
        edges.extend((0..links).map(|end| Edge::new(end, 40 + end)));
        let mut stream = Script::leaving(&edges, 500, Seed::new(1)).stream();
        let config = Config::new().with_sketch_only(sketch_only);
        let solved = algos_adaptive::cuts::min_cut(&mut stream, 0.2, config).unwrap();
        assert_eq!((solved.passes(), stream.passes()), (1, 1));
        assert_eq!(solved.into_answer().unwrap().weight(), f64::from(links));
    }
}
