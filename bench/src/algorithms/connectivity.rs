//! Benchmark rows of the connectivity group.

use anyhow::Result;
use graph_solvers::connectivity::{self as solvers, Sides, UnionFind};
use graph_solvers::cuts::min_cut_below;
use graph_stream::generate::{Generator, Shape, Workload};
use graph_stream::{Edge, WeightedEdge};

use super::{Floor, Quality, Row, Run};
use crate::exact::{Graph, InputFile};
use crate::input::Input;

const DENSE: Input = Input::workload(Workload::Dense);
const SMALL: Input = Input::workload(Workload::Small);
/// Connected, unlike the workloads, so that there is a cut to search for.
const BARBELL: Input = Input::generated("barbell-4096", || shape(Shape::Barbell, 4096, 500_000));
const SMALL_BARBELL: Input =
    Input::generated("barbell-1024", || shape(Shape::Barbell, 1024, 50_000));
const INSERTIONS: Input =
    Input::generated("insertions-4096", || shape(Shape::Random { edges: 4_000_000 }, 4096, 0));

fn shape(shape: Shape, vertices: u32, decoys: u64) -> Generator {
    shape.generate(vertices, decoys, 1).expect("the vertices have enough pairs")
}

pub(super) fn rows() -> Vec<Row> {
    let bipartite = |name, input, arguments| {
        Row::new(name, input, arguments)
            .exact("breadth-first search", is_bipartite)
            .judge(|run| run.equals("bipartite"))
    };
    let edge_cut = |name, input, arguments| {
        Row::new(name, input, arguments)
            .exact("minimum cut", edge_connectivity)
            .judge(|run| run.equals("edge_connectivity"))
    };
    let vertex_cut = |name, arguments| {
        Row::new(name, SMALL_BARBELL, arguments)
            .exact("Even's flows", vertex_connectivity)
            .judge(|run| run.equals("vertex_connectivity"))
    };
    let mst = |name, input: Input, arguments| {
        Row::new(name, input.weighted(), arguments)
            .exact("Kruskal", forest_weight)
            .judge(|run| run.equals("weight"))
    };
    vec![
        bipartite("bipartite", DENSE, "bipartite").beating_exact(),
        bipartite("bipartite-one-pass", DENSE, "bipartite --single-pass")
            .floor(Floor::TimesComponents(2.5)),
        edge_cut("edge-connectivity", DENSE, "edge-connectivity -k 4").beating_exact(),
        edge_cut("edge-connectivity-one-pass", DENSE, "edge-connectivity -k 4 --single-pass")
            .floor(Floor::TimesComponents(5.0)),
        edge_cut("edge-connectivity-connected", BARBELL, "edge-connectivity -k 4"),
        Row::new("bridges", BARBELL, "bridges")
            .exact("cycle contraction", bridge_count)
            .judge(|run| run.equals("bridges")),
        Row::new("bridges-dense", DENSE, "bridges")
            .exact("cycle contraction", bridge_count)
            .judge(|run| run.equals("bridges"))
            .beating_exact(),
        Row::new("vertex-connectivity-dense", DENSE, "vertex-connectivity -k 2")
            .exact("Even's flows", vertex_connectivity)
            .judge(|run| run.equals("vertex_connectivity"))
            .beating_exact(),
        vertex_cut("vertex-connectivity", "vertex-connectivity -k 2"),
        vertex_cut("vertex-connectivity-sketched", "vertex-connectivity -k 2 --sketch-only"),
        mst("mst", DENSE, "mst --memory 256MB").floor(Floor::Passes(6)).beating_exact(),
        mst("mst-small", SMALL, "mst --memory 16MB"),
        mst("mst-boruvka", SMALL, "mst --memory 16MB --boruvka"),
        mst("mst-one-pass", SMALL, "mst --epsilon 0.1")
            .judge(|run| run.within("weight", 1.0..=1.1)),
        Row::new("insert-only-forest", INSERTIONS, "forest --insert-only")
            .exact("union-find", component_count)
            .judge(|run| run.equals("components")),
        bipartite("insert-only-bipartite", INSERTIONS, "bipartite --insert-only"),
        edge_cut(
            "insert-only-edge-connectivity",
            INSERTIONS,
            "edge-connectivity -k 4 --insert-only",
        ),
        Row::new("spanner", INSERTIONS, "spanner -t 2")
            .exact("every edge", |input| Ok(input.graph()?.edges.len() as f64))
            .with_output()
            .judge(|run| Ok(run.within("edges", 0.0..=0.07)?.and(stretch_of_three(run)?))),
    ]
}

fn is_bipartite(input: &InputFile) -> Result<f64> {
    let Graph { nodes, edges } = input.graph()?;
    Ok(matches!(solvers::sides(nodes, &edges), Sides::Two(_)).into())
}

fn components_of(graph: &Graph) -> usize {
    let mut sets = UnionFind::new(graph.nodes);
    graph.nodes - graph.edges.iter().filter(|edge| sets.union(edge.low(), edge.high())).count()
}

fn component_count(input: &InputFile) -> Result<f64> {
    Ok(components_of(&input.graph()?) as f64)
}

fn edge_connectivity(input: &InputFile) -> Result<f64> {
    let graph = input.graph()?;
    if components_of(&graph) > 1 {
        return Ok(0.0);
    }
    let edges: Vec<WeightedEdge> = graph.edges.into_iter().map(Edge::into).collect();
    Ok(min_cut_below(graph.nodes, &edges, 4.0).map_or(4.0, |cut| cut.weight()))
}

fn bridge_count(input: &InputFile) -> Result<f64> {
    let Graph { nodes, edges } = input.graph()?;
    Ok(solvers::bridges(nodes, &edges).len() as f64)
}

fn vertex_connectivity(input: &InputFile) -> Result<f64> {
    let Graph { nodes, edges } = input.graph()?;
    Ok(solvers::separator_below(nodes, &edges, 2).map_or(2, |set| set.len()) as f64)
}

fn forest_weight(input: &InputFile) -> Result<f64> {
    let Graph { nodes, edges } = input.weighted_graph()?;
    Ok(solvers::minimum_spanning_forest(nodes, edges).iter().map(|e| e.weight().value()).sum())
}

/// Whether the written edges join the ends of every edge in three hops, by rows of bits.
fn stretch_of_three(run: &Run) -> Result<Quality> {
    let (Graph { nodes, edges }, kept) = (run.input.graph()?, run.output_rows()?);
    let mut reach = vec![vec![0u64; nodes.div_ceil(64)]; nodes];
    (0..nodes).for_each(|node| reach[node][node / 64] = 1 << (node % 64));
    for _ in 0..3 {
        let before = reach.clone();
        for (u, v) in kept.iter().flat_map(|row| [(row[0], row[1]), (row[1], row[0])]) {
            reach[u as usize].iter_mut().zip(&before[v as usize]).for_each(|(a, b)| *a |= b);
        }
    }
    let is_near =
        |e: &Edge| reach[e.low() as usize][e.high() as usize / 64] >> (e.high() % 64) & 1 == 1;
    let far = edges.iter().filter(|edge| !is_near(edge)).count();
    Ok(Quality::new(far == 0, format!("{far} edges stretched beyond 3")))
}
