use algos_single_pass::prelude::*;
use algos_single_pass::{Block, Config, StoredGraph, Update, Weight};
use testkit::{Script, Seed, families};

#[test]
fn the_edges_are_the_oracles_whenever_they_are_settled() {
    fn property(script: Script, step: u8, scale: i8) {
        let scaled = |weight: Weight| {
            Weight::new(1.0 + (weight.value() - 3.0) * f64::from(scale) / 4.0).unwrap()
        };
        let script = Script { steps: script.steps.iter().map(|it| (it.0, scaled(it.1))).collect() };
        let mut graph = StoredGraph::new(true, Config::new());
        for (done, &(update, weight)) in script.steps.iter().enumerate() {
            graph.absorb(Block::weighted(&[update], &[weight]));
            if done % (usize::from(step) + 1) == 0 {
                graph.settle();
            }
        }
        let (edges, oracle) = (graph.edges(|_, _| true).unwrap(), script.oracle());
        assert!(
            edges
                .entries()
                .iter()
                .map(|it| (it.weighted(), it.copies()))
                .eq(oracle.weighted_edges())
        );
        assert_eq!(Vec::from_iter(graph.vertices().iter()), oracle.vertices());
        let (degrees, exact) = (graph.degrees().unwrap(), oracle.graph());
        assert!(
            exact
                .node_indices()
                .all(|it| degrees.degree_of(exact[it]) == Some(exact.neighbors(it).count() as u64))
        );
    }
    testkit::check(200, 40, property as fn(_, _, _));
}

#[test]
fn an_edge_takes_a_few_bytes_whatever_the_ids() {
    for (stride, most) in [(1, 2), (1021, 4), (4_000_000, 6)] {
        let edges = families::random(1000, 0.2, Seed::new(1));
        let mut graph = StoredGraph::new(false, Config::new());
        edges.iter().for_each(|it| {
            graph.absorb(Block::new(&[Update::insert(stride * it.low(), stride * it.high())]))
        });
        graph.settle();
        assert!(graph.edge_bound() == edges.len() && graph.sketch_bytes() < most * edges.len());
    }
}
