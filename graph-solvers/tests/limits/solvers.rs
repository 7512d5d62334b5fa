//! Every solver, with the peak that it states.

use graph_solvers::colouring::*;
use graph_solvers::connectivity::*;
use graph_solvers::counting::*;
use graph_solvers::covering::*;
use graph_solvers::cuts::*;
use graph_solvers::matching::*;
use graph_stream::{Edge, Weight, WeightedEdge};
use testkit::{Random, Seed};

/// The colours in each list, and the bound on separators.
const K: usize = 3;

/// A graph in each form that a solver takes, so that none is made while one is measured.
#[derive(Clone)]
pub(crate) struct Graph {
    pub(crate) nodes: usize,
    pub(crate) edges: Vec<Edge>,
    /// With ids from all over the range.
    scattered: Vec<Edge>,
    unit: Vec<WeightedEdge>,
    weighted: Vec<WeightedEdge>,
    forest: Vec<WeightedEdge>,
    lists: Vec<u32>,
    currents: Vec<f64>,
}

impl Graph {
    pub(crate) fn new(edges: Vec<Edge>) -> Self {
        let nodes = edges.iter().map(|edge| edge.high() as usize + 1).max().unwrap();
        let mut rng = Seed::default().rng();
        let weigh = |&edge| WeightedEdge::new(edge, Weight::from(1 + rng.below(100) as i32));
        let weighted: Vec<_> = edges.iter().map(weigh).collect();
        Self {
            nodes,
            scattered: edges.iter().map(|it| Edge::new(it.low() << 20, it.high() << 20)).collect(),
            unit: edges.iter().map(|&edge| edge.into()).collect(),
            forest: minimum_spanning_forest(nodes, weighted.clone()),
            lists: (0..(K * nodes) as u32).map(|place| place % 30).collect(),
            currents: (0..nodes).map(|_| rng.unit()).collect(),
            weighted,
            edges,
        }
    }

    fn sets(&self) -> Vec<Vec<u32>> {
        self.edges.iter().map(|edge| vec![edge.low(), edge.high()]).collect()
    }

    /// A threshold that the graph only just reaches, if it is regular.
    fn mean_degree(&self) -> f64 {
        (2 * self.edges.len()).div_ceil(self.nodes) as f64
    }
}

type Solver = (&'static str, fn(usize, usize) -> usize, fn(&mut Graph));

pub(crate) const SOLVERS: &[Solver] = &[
    ("UnionFind", |n, _| UnionFind::bytes_for(n), |g| _ = UnionFind::new(g.nodes)),
    // With a copy of the edges for it to work within.
    (
        "minimum forest",
        |n, m| minimum_spanning_forest_bytes(n) + m * size_of::<WeightedEdge>(),
        |g| _ = minimum_spanning_forest(g.nodes, g.weighted.clone()),
    ),
    ("PathMaxima", |n, _| PathMaxima::bytes_for(n), |g| _ = PathMaxima::new(g.nodes, &g.forest)),
    ("bridges", bridges_bytes, |g| _ = bridges(g.nodes, &g.edges)),
    ("sides", sides_bytes, |g| _ = sides(g.nodes, &g.edges)),
    ("thinned", |n, m| thinned_bytes(n, m, K), |g| _ = thinned(g.nodes, &g.edges, K)),
    (
        "separator",
        |n, m| separator_below_bytes(n, m, K),
        |g| _ = separator_below(g.nodes, &g.edges, K),
    ),
    ("greedy colouring", greedy_colouring_bytes, |g| _ = greedy_colouring(g.nodes, &g.edges)),
    (
        "list colouring",
        |n, m| list_colouring_bytes(n, m, K),
        |g| _ = list_colouring(g.nodes, &g.edges, K, &g.lists),
    ),
    (
        "triangles",
        |n, m| count_triangles_bytes(n, m, 1),
        |g| _ = count_triangles(g.nodes, &g.edges),
    ),
    (
        "four-cycles",
        |n, m| count_triangles_bytes(n, m, 1),
        |g| _ = count_four_cycles(g.nodes, &g.edges),
    ),
    (
        "triangles per edge",
        |n, m| triangles_per_edge_bytes(n, m, 1),
        |g| _ = triangles_per_edge(g.nodes, &g.edges),
    ),
    ("densest", densest_subgraph_bytes, |g| _ = densest_subgraph(g.nodes, &g.edges, 0.001)),
    ("matching", maximum_matching_bytes, |g| _ = maximum_matching(g.nodes, &g.edges)),
    ("matching among", matching_among_bytes, |g| _ = matching_among(&g.scattered)),
    ("weighted matching", maximum_weight_matching_bytes, |g| {
        _ = maximum_weight_matching(g.nodes, &g.weighted)
    }),
    ("unit-weight matching", maximum_weight_matching_bytes, |g| {
        _ = maximum_weight_matching(g.nodes, &g.unit)
    }),
    // Each step of the search costs an effort of its edges and sixteen more.
    (
        "vertex cover",
        |n, m| minimum_vertex_cover_bytes(n, m, 1),
        |g| {
            minimum_vertex_cover(&g.scattered, g.nodes, 2 * g.edges.len() as u64 + 32);
        },
    ),
    ("minimum cut", min_cut_bytes, |g| _ = min_cut(g.nodes, &g.unit)),
    ("maximum cut", max_cut_bytes, |g| _ = max_cut(g.nodes, &g.weighted)),
    ("strong components", strong_components_bytes, |g| {
        _ = strong_components(g.nodes, &g.unit, g.mean_degree())
    }),
    ("StrengthSampler", StrengthSampler::bytes_for, |g| {
        StrengthSampler::new(g.nodes, g.mean_degree()).advance(&mut g.unit, 1.0, &|_| 0.99);
    }),
    ("Laplacian", Laplacian::bytes_for, |g| {
        _ = Laplacian::new(g.nodes, &g.weighted, 0.0).solve(&g.currents, 0.1)
    }),
    (
        "Resistances",
        |n, m| Resistances::bytes_for(n, m, 8),
        |g| {
            let mut rng = Seed::default().rng();
            Resistances::new(&Laplacian::new(g.nodes, &g.unit, 0.0), 8, &mut || {
                rng.below(256) as u8
            });
        },
    ),
    ("leverage", sample_by_leverage_bytes, |g| {
        let mut rng = Seed::default().rng();
        sample_by_leverage(g.nodes, &g.unit, 0.9, &mut || rng.unit());
    }),
];

/// The solvers that state no peak.
pub(crate) const UNSIZED: &[fn(&Graph)] = &[
    |g| {
        _ = bipartite_matching(
            g.nodes,
            g.nodes,
            &Vec::from_iter(g.edges.iter().map(|it| it.ends())),
        )
    },
    |g| _ = minimum_hitting_set(g.nodes, &g.sets(), g.nodes, 10_000),
    |g| _ = minimum_set_cover(g.nodes, &g.sets(), g.nodes, 10_000),
    |g| _ = maximum_coverage(g.nodes, &g.sets(), K, 10_000),
    |g| _ = FlowNetwork::new(g.nodes).max_flow(0, 1, None),
    |g| {
        let mut hops = HopGraph::default();
        g.edges.iter().for_each(|&edge| hops.add(edge));
        HopSearch::default().distance(&hops, 0, 100, 50);
    },
];
