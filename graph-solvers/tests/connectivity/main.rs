//! The connectivity solvers against petgraph and brute force.

use graph_solvers::connectivity::{
    HopGraph, HopSearch, Partition, PathMaxima, Sides, bridges, minimum_spanning_forest,
    separator_below, sides, total_weight,
};
use graph_stream::{Edge, Update, Weight, WeightedEdge};
use petgraph::graph::NodeIndex;
use testkit::{Oracle, Script, families};

/// The graph that `script` leaves, renumbered so that its vertices are nodes.
fn on_nodes(script: &Script) -> (Oracle, usize, Vec<Edge>) {
    let first = script.oracle();
    let renumber = |&(update, weight): &(Update, Weight)| {
        let [u, v] = <[u32; 2]>::from(update.ends()).map(|end| first.node(end) as u32);
        (Update::new(u, v, update.delta()), weight)
    };
    let oracle: Oracle = script.steps.iter().map(renumber).collect();
    let edges = oracle.edges().into_iter().collect();
    (oracle, first.vertices().len(), edges)
}

#[test]
fn sides_and_odd_cycles_are_genuine() {
    fn property(script: Script) -> bool {
        let (oracle, nodes, edges) = on_nodes(&script);
        match sides(nodes, &edges) {
            Sides::Two(sides) => oracle.is_split_by(|node| Some(sides[node as usize].into())),
            Sides::OddCycle(cycle) => oracle.is_odd_cycle(&cycle),
        }
    }
    testkit::check(300, 30, property as fn(_) -> _);
}

#[test]
fn bridges_are_the_edges_whose_removal_splits_a_component() {
    fn property(script: Script) {
        let (oracle, nodes, mut edges) = on_nodes(&script);
        let splits =
            |edge: &Edge| oracle.components_without(&[], &[*edge]) > oracle.component_count();
        let expected: Vec<Edge> = edges.iter().copied().filter(splits).collect();
        assert_eq!(bridges(nodes, &edges), expected);
        edges.extend(expected);
        assert_eq!(bridges(nodes, &edges), []);
    }
    testkit::check(200, 24, property as fn(_));
}

#[test]
fn separators_are_smallest() {
    fn property(seed: u64) {
        let (n, cap) = (2 + seed as u32 % 8, (seed >> 8) as usize % 8);
        let edges = families::random(n, 0.4 + (seed >> 16 & 7) as f64 / 12.0, seed.into());
        let (oracle, nodes, edges) = on_nodes(&Script::leaving(&edges, 0, seed.into()));
        let least = oracle.vertex_connectivity();
        match separator_below(nodes, &edges, cap) {
            Some(set) => {
                assert!(set.len() == least && least < cap);
                assert!(oracle.components_without(&set, &[]) > 1);
            }
            None => assert!(least >= cap.min(nodes.saturating_sub(1))),
        }
    }
    testkit::check(400, 100, property as fn(_));
}

#[test]
fn separators_are_found_in_large_graphs() {
    assert_eq!(separator_below(30_000, &families::cycle(30_000), 2), None);
    assert_eq!(separator_below(30_000, &families::star(30_000), 3), Some(vec![0]));
    let cliques = families::joined_cliques(20, 30, 3);
    assert_eq!(separator_below(600, &cliques, 5).map(|set| set.len()), Some(3));
}

#[test]
fn minimum_forests_and_their_path_maxima_are_right() {
    fn property(script: Script) {
        let (oracle, nodes, _) = on_nodes(&script);
        let forest = minimum_spanning_forest(nodes, oracle.weighted_edges().map(|e| e.0).collect());
        assert!(oracle.is_minimum_forest(&forest));
        // The heaviest edge between two nodes is the one that first connects them.
        let mut expected = vec![vec![None::<WeightedEdge>; nodes]; nodes];
        let mut trees = petgraph::unionfind::UnionFind::new(nodes);
        let pairs = || (0..nodes).flat_map(|u| (0..nodes).map(move |v| (u, v)));
        for &edge in &forest {
            trees.union(edge.edge().low() as usize, edge.edge().high() as usize);
            for (u, v) in pairs().filter(|&(u, v)| u != v && trees.equiv(u, v)) {
                expected[u][v].get_or_insert(edge);
            }
        }
        let maxima = PathMaxima::new(nodes, &forest);
        assert!(pairs().all(|(u, v)| maxima.between(u as u32, v as u32) == expected[u][v]));
    }
    testkit::check(200, 34, property as fn(_));
}

#[test]
fn sums_lose_nothing_to_rounding_and_report_overflow() {
    let sum = |values: &[f64]| total_weight(values.iter().filter_map(|&value| Weight::new(value)));
    assert_eq!(sum(&[0.1; 10]), Some(1.0));
    assert_eq!(sum(&[-1e100, 1.0, 1e100]), Some(1.0));
    assert_eq!(sum(&[f64::MAX; 2]), None);
}

#[test]
fn distances_are_petgraphs_up_to_the_limit() {
    fn property(script: Script, limit: u8) {
        let (oracle, nodes, edges) = on_nodes(&script);
        let (mut graph, mut search) = (HopGraph::default(), HopSearch::default());
        edges.iter().for_each(|&edge| graph.add(edge));
        let (reference, limit) = (oracle.graph(), u32::from(limit % 8));
        for u in 0..nodes as u32 {
            let hops = petgraph::algo::dijkstra(&reference, u.into(), None, |_| 1);
            for v in 0..nodes as u32 {
                let expected = hops.get(&NodeIndex::from(v)).copied().filter(|&hops| hops <= limit);
                assert_eq!(search.distance(&graph, u, v, limit), expected);
            }
        }
    }
    testkit::check(150, 30, property as fn(_, _));
}

#[test]
fn a_partition_agrees_with_petgraph_and_goes_on_after_flattening() {
    fn property(script: Script) {
        let (oracle, mut sets, mut forest) = (script.oracle(), Partition::default(), Vec::new());
        let edges = Vec::from_iter(oracle.edges().into_iter().rev());
        for half in edges.chunks(edges.len() / 2 + 1) {
            sets.join_all(half, |edge| forest.push(edge));
            sets.flatten();
        }
        assert!(oracle.is_spanning_forest(&forest) && sets.joins() == forest.len() as u64);
        let expected = oracle.components();
        assert!(expected.iter().all(|&(vertex, least)| sets.parent(vertex) == least));
        let size = |name| expected.iter().filter(|&&(_, least)| least == name).count() as u64;
        let joined = expected.iter().filter(|&&(_, least)| size(least) > 1);
        assert!(sets.joined().iter().eq(joined.clone().map(|&(vertex, _)| vertex)));
        let largest = joined
            .map(|&(_, least)| (least, size(least)))
            .min_by_key(|&(name, size)| (!size, name));
        assert_eq!(sets.largest(), largest);
    }
    testkit::check(200, 400, property as fn(_));
}
