//! Independent sets and clusterings against pivoting in memory, and against brute force.

use algos_adaptive::colouring::{
    Clustering, PivotOrder, correlation_clustering, maximal_independent_set,
    two_pass_correlation_clustering,
};
use algos_adaptive::{Config, Edge, Error, Guarantee, MemoryStream, Update, Vertex};
use testkit::colouring::pivots;
use testkit::{Script, check, families};

/// Room for two edges a vertex, the least allowed.
fn tight(seed: u64, sketch_only: bool) -> Config {
    Config::new().with_seed(seed).with_sketch_only(sketch_only).with_p(1000.0).unwrap()
}

fn inserting(edges: &[Edge]) -> MemoryStream {
    edges.iter().map(|edge| Update::insert(edge.low(), edge.high())).collect()
}

fn offline(n: u32, edges: &[Edge], config: Config) -> Vec<(Vertex, Vertex)> {
    let order = PivotOrder::new(config.seed());
    pivots(0..n, edges.iter().copied(), |vertex| order.rank(vertex))
}

fn own_pivots(clusters: &[(Vertex, Vertex)]) -> impl Iterator<Item = Vertex> + '_ {
    clusters.iter().filter(|(vertex, pivot)| vertex == pivot).map(|&(vertex, _)| vertex)
}

/// Dense at every scale, so that each window leaves much to do.
fn cliques_of_all_sizes() -> (u32, Vec<Edge>) {
    let sizes = [4, 16, 64, 256].into_iter().flat_map(|size| vec![size; 512 / size as usize]);
    let mut n = 0;
    let next = |size| {
        n += size;
        families::clique(n - size..n)
    };
    let edges = sizes.flat_map(next).collect();
    (n, edges)
}

#[test]
fn every_form_equals_pivoting_in_memory() {
    fn property(script: Script, seed: u64, sketch_only: bool) {
        let (oracle, config) = (script.oracle(), tight(seed, sketch_only));
        let (order, n) = (PivotOrder::new(config.seed()), oracle.vertices().len() as u64);
        let expected = pivots(oracle.vertices().to_vec(), oracle.edges(), |v| order.rank(v));

        let set = maximal_independent_set(&mut script.stream(), config).unwrap();
        assert!(set.members().eq(own_pivots(&expected)));
        assert!(oracle.edges().iter().all(|e| !set.contains(e.low()) || !set.contains(e.high())));

        let many = correlation_clustering(&mut script.stream(), config).unwrap();
        let two = two_pass_correlation_clustering(&mut script.stream(), n, config).unwrap();
        assert_eq!(two.passes(), 2);
        let size_of = |pivot| expected.iter().filter(|pair| pair.1 == pivot).count() as u64;
        for clusters in [many, two] {
            assert_eq!(Vec::from_iter(clusters.iter()), expected);
            assert_eq!((clusters.count(), clusters.vertex_count()), (set.size(), n));
            assert_eq!(clusters.largest(), set.members().map(size_of).max().unwrap_or(0));
        }
    }
    check(300, 80, property as fn(Script, u64, bool));
}

#[test]
fn the_least_room_takes_few_passes() {
    let bipartite = (0..300).flat_map(|u| (300..600).map(move |v| Edge::new(u, v))).collect();
    let random = families::random(900, 0.2, 1.into());
    for (n, edges) in [cliques_of_all_sizes(), (600, bipartite), (900, random)] {
        for seed in 0..4 {
            let (config, mut stream) = (tight(seed, seed % 2 == 0), inserting(&edges));
            let clusters = correlation_clustering(&mut stream, config).unwrap();
            assert_eq!(Vec::from_iter(clusters.iter()), offline(n, &edges, config));
            assert_eq!(clusters.passes(), stream.passes());
            assert!((4..=10).contains(&clusters.passes()), "{} passes", clusters.passes());
            assert!(clusters.sketch_bytes() < 700 * n as usize, "{}", clusters.sketch_bytes());
        }
    }
}

#[test]
fn the_least_budget_that_is_named_works_on_a_graph_far_beyond_it() {
    type Form = fn(&mut MemoryStream, Config) -> Result<Clustering, Error>;
    let edges = families::random(1500, 0.7, 2.into());
    let (mut stream, within) = (inserting(&edges), |bytes| Config::new().with_memory(bytes));
    let expected = offline(1500, &edges, Config::new());
    let forms: [(Form, usize, usize); 2] = [
        (|stream, config| correlation_clustering(stream, config), 6, 2 * edges.len()),
        (
            |stream, config| two_pass_correlation_clustering(stream, 1500, config),
            2,
            5 * edges.len(),
        ),
    ];
    for (form, most_passes, most_bytes) in forms {
        let Err(Error::OverBudget { needed, .. }) = form(&mut stream, within(999)) else {
            panic!("a kilobyte is too little")
        };
        assert!(form(&mut stream, within(needed - 1)).is_err());
        let clusters = form(&mut stream, within(needed)).unwrap();
        assert_eq!(Vec::from_iter(clusters.iter()), expected);
        assert!(clusters.sketch_bytes() <= needed.min(most_bytes), "{}", clusters.sketch_bytes());
        assert!(clusters.passes() <= most_passes);
    }
    let set = maximal_independent_set(&mut stream, within(edges.len())).unwrap();
    assert!(set.members().eq(own_pivots(&expected)));
    assert!(set.sketch_bytes() <= edges.len() && set.passes() <= 4);
    assert_eq!(set.guarantee(), Guarantee::Exact);
}

#[test]
fn on_average_the_cost_is_within_three_times_the_least() {
    let cost = |edges: &[Edge], cluster: &dyn Fn(Vertex) -> u32| {
        let together = |pair: &Edge| cluster(pair.low()) == cluster(pair.high());
        families::clique(0..6).iter().filter(|pair| together(pair) != edges.contains(pair)).count()
    };
    for graph in 0..6 {
        let edges = families::random(6, 0.5, graph.into());
        // Vertex v needs only the labels up to v, so 6! labellings give every partition.
        let label = |code: u32, v: Vertex| code / (1..=v).product::<u32>() % (v + 1);
        let least = (0..720).map(|code| cost(&edges, &|v| label(code, v))).min().unwrap();
        let cost_with = |seed| {
            let mut stream = inserting(&edges).with_vertices(0..6);
            let clusters = correlation_clustering(&mut stream, tight(seed, false)).unwrap();
            cost(&edges, &|v| clusters.pivot_of(v).unwrap())
        };
        assert!((50 * least..=150 * least).contains(&(0..50).map(cost_with).sum()));
    }
}

#[test]
fn declared_vertices_are_clusters_of_their_own_and_cost_nothing() {
    let mut stream = inserting(&families::clique(0..5)).with_vertices(0..=u32::MAX);
    let set = maximal_independent_set(&mut stream, Config::new()).unwrap();
    assert_eq!((set.size(), set.passes(), set.guarantee()), ((1 << 32) - 4, 1, Guarantee::Exact));
    let clusters = two_pass_correlation_clustering(&mut stream, 1 << 32, Config::new()).unwrap();
    assert_eq!((clusters.count(), clusters.pivot_of(77)), (set.size(), Some(77)));
    let sketch_only = Config::new().with_sketch_only(true);
    assert!(two_pass_correlation_clustering(&mut stream, 1 << 32, sketch_only).is_err());
}

#[test]
fn an_absent_edge_that_is_deleted_at_a_pivot_is_named() {
    let config = tight(0, false);
    let order = PivotOrder::new(config.seed());
    let mut by_rank = Vec::from_iter(0..200);
    by_rank.sort_by_key(|&vertex| order.rank(vertex));
    let absent = Edge::new(by_rank[0], by_rank[199]);
    let update = |e: Edge| Update::new(e.low(), e.high(), if e == absent { -1 } else { 1 });
    let mut stream: MemoryStream = families::clique(0..200).into_iter().map(update).collect();
    for error in [
        maximal_independent_set(&mut stream, config).unwrap_err(),
        correlation_clustering(&mut stream, config).unwrap_err(),
        two_pass_correlation_clustering(&mut stream, 200, config).unwrap_err(),
    ] {
        assert!(matches!(error, Error::NegativeEdge(edge) if edge == absent), "{error}");
    }
}

#[test]
fn too_few_promised_vertices_are_named() {
    let mut stream = inserting(&families::clique(0..50));
    let error = two_pass_correlation_clustering(&mut stream, 5, Config::new()).unwrap_err();
    assert!(matches!(&error, Error::Unsupported(text) if text.contains("has 50")), "{error}");
}
