use algos_single_pass::connectivity::{Boruvka, ForestSketch, ForestSketchOn};
use algos_single_pass::prelude::*;
use algos_single_pass::{
    Config, Edge, Error, Guarantee, IncidenceSketch, MemoryStream, SketchOfCuts, Update,
};
use graph_sketch::{Kernel, TextbookSketch};
use testkit::{Script, Seed, families};

use crate::{Textbook, both_storages, far, fed};

fn sketch_of(script: &Script, config: Config) -> ForestSketch {
    let mut sketch = ForestSketch::new(config);
    sketch.ingest(&mut script.stream()).unwrap();
    sketch
}

/// Checks both queries against petgraph, and returns the forest.
fn right_forest<S: SketchOfCuts>(script: &Script, config: Config) -> Vec<Edge> {
    let (oracle, sketch) = (script.oracle(), fed(ForestSketchOn::<S>::new(config), script));
    let (components, forest) = (sketch.components().unwrap(), sketch.forest().unwrap());
    assert_eq!(components.iter().collect::<Vec<_>>(), oracle.components());
    assert!(forest.components().iter().eq(components.iter()));
    assert_eq!(components.count(), oracle.component_count() as u64);
    assert!(oracle.is_spanning_forest(forest.edges()));
    if config.sketch_only() && !forest.edges().is_empty() {
        assert_eq!(forest.guarantee(), Guarantee::Certified);
    }
    forest.edges().to_vec()
}

/// With and without exact storage.
fn assert_right(script: &Script, seed: u64) {
    let forests = both_storages(seed).map(|config| right_forest::<IncidenceSketch>(script, config));
    assert_eq!(forests[0], forests[1], "the forest depends on how vertices are stored");
}

#[test]
fn random_streams_agree_with_petgraph() {
    testkit::check(300, 60, (|script, seed| assert_right(&script, seed)) as fn(Script, u64));
    fn in_the_textbook(script: Script, seed: u64) {
        right_forest::<Textbook>(&script, Config::new().with_seed(seed));
    }
    testkit::check(60, 40, in_the_textbook as fn(_, _));
}

#[test]
fn hard_shapes_agree_with_petgraph() {
    let shapes = [
        families::path(2000),
        families::cycle(2000),
        families::star(3000),
        families::barbell(40, 50),
        families::joined_cliques(20, 12, 1),
        families::joined_cliques(200, 4, 2),
    ];
    for (seed, edges) in (0..).zip(shapes) {
        assert_right(&Script::leaving(&edges, 3000, Seed::new(seed)), seed);
    }
}

#[test]
fn a_clique_deleted_down_to_a_tree_leaves_that_tree_in_bounded_space() {
    let n = 1500;
    let spread = |edge: Edge| Edge::new(far(edge.low()), far(edge.high()));
    let mut tree = Vec::from_iter(families::tree(n, Seed::default()).into_iter().map(spread));
    tree.sort_unstable();
    let clique = Vec::from_iter(families::clique(0..n).into_iter().map(spread));
    for config in both_storages(0) {
        let mut sketch = ForestSketch::new(config);
        let insertions = clique.iter().map(|edge| Update::insert(edge.low(), edge.high()));
        sketch.ingest(&mut insertions.collect::<MemoryStream>()).unwrap();
        let most = if config.sketch_only() { 2100 } else { 1450 };
        assert!(sketch.sketch_bytes() < n as usize * most, "{} bytes", sketch.sketch_bytes());
        assert!((sketch.sketch_bytes() as u64) < sketch.bytes_needed(n.into(), n.into()));
        for edge in clique.iter().filter(|edge| tree.binary_search(edge).is_err()) {
            sketch.delete(edge.high(), edge.low());
        }
        let forest = sketch.forest().unwrap();
        assert!((forest.edges(), forest.guarantee()) == (&tree[..], Guarantee::Certified));
        assert_eq!(sketch.components().unwrap().count(), 1);
    }
}

#[test]
fn a_hub_costs_kilobytes_and_its_leaves_stay_exact() {
    let hubs = 0..8u32;
    let spokes = hubs.flat_map(|hub| (100..20_100).map(move |leaf| Update::insert(hub, leaf)));
    let mut sketch = ForestSketch::default();
    sketch.ingest(&mut spokes.collect::<MemoryStream>()).unwrap();
    assert!(sketch.sketch_bytes() < 20_000 * 130, "{} bytes", sketch.sketch_bytes());
    assert_eq!(sketch.components().unwrap().count(), 1);
    assert_eq!(sketch.forest().unwrap().edges().len(), 20_007);
}

#[test]
fn repeats_and_churn_keep_light_vertices_small_and_exact() {
    let mut sketch = ForestSketch::default();
    for round in 0..20_000 {
        sketch.insert(0, 1 + round % 3);
        sketch.insert(0, 10 + round % 900);
        sketch.delete(0, 10 + round % 900);
    }
    let components = sketch.components().unwrap();
    assert_eq!((components.largest(), components.guarantee()), (4, Guarantee::Exact));
}

#[test]
fn extreme_ids_and_multiplicities_work() {
    let top = u32::MAX;
    let counts = [i32::MAX, 1 << 30, 2, 65_536, i32::MAX - 4, 3];
    let mut updates: Vec<Update> =
        (0..).zip(counts).map(|(at, count)| Update::new(top - at, top - at - 1, count)).collect();
    updates.extend([Update::new(0, top, i32::MAX), Update::new(top, 0, -i32::MAX)]);
    updates.extend([Update::new(5, 1 << 31, 1 << 30), Update::new(5, 1 << 31, 1 - (1 << 30))]);
    (0..20).for_each(|seed| assert_right(&updates.iter().copied().collect(), seed));
}

#[test]
fn billions_of_declared_vertices_cost_nothing() {
    let mut sketch = ForestSketch::default();
    sketch.declare(&(0..=u32::MAX).into());
    sketch.insert(7, 9);
    let components = sketch.components().unwrap();
    assert_eq!((components.count(), components.largest()), (u32::MAX.into(), 2));
    assert_eq!((components.component_of(9), components.component_of(8)), (Some(7), Some(8)));
    assert!(sketch.sketch_bytes() < 2 << 20);
}

#[test]
fn a_negative_count_is_an_error_that_names_the_edge() {
    for config in both_storages(0) {
        let mut sketch = ForestSketch::new(config);
        sketch.insert(10, 20);
        sketch.delete(40, 30);
        let named = |error| matches!(error, Error::NegativeEdge(edge) if edge == Edge::new(30, 40));
        assert!(named(sketch.components().unwrap_err()) && named(sketch.forest().unwrap_err()));
        sketch.insert(30, 40);
        assert_eq!(sketch.components().unwrap().count(), 3);
    }
}

/// How many of `seeds` fail on leaves behind cuts of `cut` edges, each in so many `copies`.
fn failures(columns: usize, (cut, leaves, copies): (u32, u32, i32), seeds: u64) -> usize {
    let edges = families::hubs_and_leaves(cut, leaves);
    let script: Script =
        edges.iter().map(|edge| Update::new(edge.low(), edge.high(), copies)).collect();
    let oracle = script.oracle();
    let fails = |&seed: &u64| {
        let mut sketch = ForestSketch::with_columns(columns, both_storages(seed)[1]).unwrap();
        sketch.ingest(&mut script.stream()).unwrap();
        match sketch.forest() {
            Ok(forest) => assert!(oracle.is_spanning_forest(forest.edges())),
            Err(Error::Undecodable) => return true,
            Err(error) => panic!("{error}"),
        }
        false
    };
    (0..seeds).filter(fails).count()
}

#[test]
fn too_few_columns_fail_and_never_lie() {
    // One column has too few check bits to solve for two such counts. So a hundred cuts of four
    // edges fail together at most 1 − (399/400)^100 of the time, or 22%.
    let failures = failures(1, (4, 100, 1 << 30), 200);
    assert!((10..=62).contains(&failures), "{failures} failures");
}

#[test]
fn a_search_solves_the_cuts_in_which_no_edge_stands_alone() {
    // Without it, about 33 and 86 trials would fail; with it, none and one are expected to.
    for cut in [3, 4] {
        let failures = failures(1, (cut, 100, 3), 400);
        assert!(failures <= 5, "{failures} failures on cuts of {cut}");
    }
}

#[test]
fn one_column_is_enough_for_cuts_of_two_edges() {
    // About thirty of these cuts have both edges in one bucket.
    let script = Script::leaving(&families::hubs_and_leaves(2, 1000), 0, Seed::default());
    let mut sketch = ForestSketch::with_columns(1, both_storages(0)[1]).unwrap();
    sketch.ingest(&mut script.stream()).unwrap();
    assert!(script.oracle().is_spanning_forest(sketch.forest().unwrap().edges()));
}

#[test]
fn a_smaller_failure_probability_buys_more_columns() {
    let careful = Config::new().with_failure_probability(1e-12).unwrap().with_sketch_only(true);
    assert_eq!((ForestSketch::default().columns(), ForestSketch::new(careful).columns()), (2, 6));
    let script = Script::leaving(&families::cycle(300), 300, Seed::default());
    assert!(
        script.oracle().is_spanning_forest(sketch_of(&script, careful).forest().unwrap().edges())
    );
    let least = Config::new().with_failure_probability(f64::from_bits(1)).unwrap();
    assert_eq!(ForestSketch::new(least).columns(), 208);
}

#[test]
fn every_kernel_and_thread_count_gives_the_same_bytes() {
    // Even vertices have only near neighbours, and so bitmaps.
    let spread = |edge: Edge| {
        Edge::new(edge.low(), edge.high() * (1 + edge.high() % 2 * (edge.low() % 2) * 99))
    };
    let edges =
        Vec::from_iter(families::random(1100, 0.7, Seed::default()).into_iter().map(spread));
    let script = Script::leaving(&edges, 400_000, Seed::default());
    let bytes = |kernel, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| sketch_of(&script, Config::new().with_kernel(kernel)).to_bytes())
    };
    let expected = bytes(Kernel::default(), 1);
    for (kernel, threads) in Kernel::available().zip([5, 2, 3]) {
        assert!(bytes(kernel, threads) == expected, "{kernel} on {threads} threads");
    }
}

#[test]
fn a_budget_stops_ingestion() {
    let script = Script::leaving(&families::path(20_000), 0, Seed::default());
    let mut sketch = ForestSketch::new(Config::new().with_sketch_only(true).with_memory(8 << 20));
    assert!(matches!(sketch.ingest(&mut script.stream()), Err(Error::OverBudget { .. })));
    assert!(sketch.sketch_bytes() < 12 << 20);
    assert_eq!(
        sketch_of(&script, Config::new().with_memory(8 << 20)).components().unwrap().count(),
        1
    );
}

#[test]
fn the_papers_construction_agrees_with_petgraph() {
    fn property(script: Script, seed: u64) -> bool {
        let oracle = script.oracle();
        let node = |vertex| oracle.node(vertex) as u32;
        let mut sketch = TextbookSketch::new(oracle.vertices().len(), Seed::new(seed));
        for update in script.updates() {
            let (u, v) = update.ends();
            sketch.update(Update::new(node(u), node(v), update.delta()));
        }
        let mut forest = Boruvka::new(oracle.vertices().len());
        forest.grow(&sketch).unwrap();
        let vertex = |node: u32| oracle.vertices()[node as usize];
        let edges = forest.edges().iter().map(|found| found.edge().ends());
        oracle.is_spanning_forest(
            &edges.map(|(u, v)| Edge::new(vertex(u), vertex(v))).collect::<Vec<_>>(),
        )
    }
    testkit::check(60, 40, property as fn(_, _) -> bool);
    assert!(property(Script::leaving(&families::cycle(256), 100, Seed::default()), 0));
}

#[test]
fn a_sparse_graph_takes_eight_bytes_an_edge_and_a_few_words_a_vertex() {
    let (n, edges) = (200_000, families::cycle(200_000));
    for (first, stride, most) in [(0, 1, 15), (0xF000_0000, 1, 15), (7, 1021, 32)] {
        let id = |vertex: u32| first + stride * vertex;
        let mut sketch = ForestSketch::default();
        let insertions = edges.iter().map(|edge| Update::insert(id(edge.low()), id(edge.high())));
        let deletions = [0, 9].map(|vertex| Update::delete(id(vertex), id(vertex + 1)));
        sketch.ingest(&mut insertions.chain(deletions).collect::<MemoryStream>()).unwrap();
        assert!(sketch.sketch_bytes() < (8 + most) * n, "{} bytes", sketch.sketch_bytes());
        let components = sketch.components().unwrap();
        assert_eq!((components.count(), components.largest()), (2, n as u64 - 9));
    }
}
