//! Every algorithm on edges, with a check of its answer against petgraph or its definition.

use std::collections::{BTreeMap, BTreeSet};

use algos_adaptive::colouring::{self, PivotOrder};
use algos_adaptive::connectivity::{self, MinimumForest};
use algos_adaptive::{Answer, Config, Edge, Error, Guarantee, Method, Replay, Solved, Vertex};
use algos_adaptive::{counting, covering, cuts, matching};
use testkit::cuts::{cut_error, unit};
use testkit::{Oracle, Script};

/// What is true of a graph.
pub(crate) struct Truth {
    oracle: Oracle,
    edges: BTreeSet<Edge>,
    components: Vec<(Vertex, Vertex)>,
    matching: usize,
    triangles: usize,
    max_degree: u64,
    /// Known from the way that it was built.
    least_cut: usize,
}

impl Truth {
    pub(crate) fn new(script: &Script, least_cut: usize) -> Self {
        let (oracle, mut later) = (script.oracle(), BTreeMap::<Vertex, BTreeSet<Vertex>>::new());
        let edges = oracle.edges();
        edges.iter().for_each(|edge| _ = later.entry(edge.low()).or_default().insert(edge.high()));
        let closed = |edge: &Edge| {
            later.get(&edge.high()).map_or(0, |it| it.intersection(&later[&edge.low()]).count())
        };
        Self {
            components: oracle.components(),
            matching: petgraph::algo::maximum_matching(&oracle.graph()).len(),
            triangles: edges.iter().map(closed).sum(),
            max_degree: testkit::colouring::max_degree(edges.iter().copied()),
            oracle,
            edges,
            least_cut,
        }
    }

    fn is_matching(&self, edges: &[Edge]) -> bool {
        let ends = BTreeSet::from_iter(edges.iter().flat_map(|edge| [edge.low(), edge.high()]));
        ends.len() == 2 * edges.len() && edges.iter().all(|edge| self.edges.contains(edge))
    }

    fn is_cover(&self, members: &[Vertex]) -> bool {
        let has = |vertex| members.binary_search(&vertex).is_ok();
        self.edges.iter().all(|edge| has(edge.low()) || has(edge.high()))
    }

    fn is_pivoting(&self, config: Config, found: impl Iterator<Item = (Vertex, Vertex)>) -> bool {
        let (order, vertices) = (PivotOrder::new(config.seed()), self.oracle.vertices().to_vec());
        found.eq(testkit::colouring::pivots(vertices, self.edges.clone(), |it| order.rank(it)))
    }
}

/// What a run with a right answer reported.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) method: Method,
    pub(crate) passes: usize,
    pub(crate) bytes: usize,
}

/// Checks the answer. `is_right` is also told whether the whole graph was held.
fn judge<A>(solved: Solved<A>, is_right: impl FnOnce(&A, bool) -> bool) -> Result<Run, Error> {
    let (method, passes, bytes) = (solved.method(), solved.passes(), solved.sketch_bytes());
    assert!(is_right(solved.answer(), method == Method::ExactLog), "a wrong answer by {method}");
    Ok(Run { method, passes, bytes })
}

/// Whether an answer claims certainty if it was held.
fn is_sure(answer: &impl Answer, is_held: bool) -> bool {
    !is_held || answer.guarantee() <= Guarantee::Certified
}

fn forest(truth: &Truth, solved: Solved<MinimumForest>) -> Result<Run, Error> {
    judge(solved, |it, _| truth.oracle.is_minimum_forest(it.edges()))
}

/// How an algorithm does without the whole graph.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Samples give the same answer.
    Samples,
    /// Samples give a worse one.
    Approximates,
    /// A sketch gives a worse one.
    Estimates,
}

pub(crate) struct Algorithm {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) is_weighted: bool,
    pub(crate) run: fn(&Truth, &mut dyn Replay, Config) -> Result<Run, Error>,
}

pub(crate) fn all() -> Vec<Algorithm> {
    use Kind::{Approximates, Estimates, Samples};
    let plain = |name, kind, run| Algorithm { name, kind, is_weighted: false, run };
    let weighted = |name, kind, run| Algorithm { name, kind, is_weighted: true, run };
    vec![
        plain("components", Samples, |truth, stream, config| {
            let solved = connectivity::components(stream, config)?;
            judge(solved, |it, _| it.iter().eq(truth.components.iter().copied()))
        }),
        plain("forest", Samples, |truth, stream, config| {
            let solved = connectivity::spanning_forest(stream, config)?;
            judge(solved, |it, _| truth.oracle.is_spanning_forest(it.edges()))
        }),
        plain("bipartite", Samples, |truth, stream, config| {
            judge(connectivity::bipartiteness(stream, config)?, |it, _| match it.odd_cycle() {
                Some(cycle) => truth.oracle.is_odd_cycle(cycle),
                None => truth.oracle.is_split_by(|vertex| it.side_of(vertex)),
            })
        }),
        plain("certificate", Samples, |truth, stream, config| {
            let solved = connectivity::certificate(stream, 3, config)?;
            judge(solved, |it, _| it.edge_connectivity().value() == truth.least_cut.min(3))
        }),
        plain("vertex connectivity", Samples, |truth, stream, config| {
            // Each shape's least cut has no two edges at one vertex, unless it is all of them.
            let solved = connectivity::vertex_connectivity(stream, 3, config)?;
            judge(solved, |it, _| it.value() == truth.least_cut.min(3))
        }),
        weighted("mst", Samples, |truth, stream, config| {
            forest(truth, connectivity::minimum_forest(stream, config)?)
        }),
        weighted("boruvka", Samples, |truth, stream, config| {
            forest(truth, connectivity::minimum_spanning_forest_by_boruvka(stream, config)?.into())
        }),
        plain("maximal matching", Samples, |truth, stream, config| {
            judge(
                matching::maximal_matching(stream, config)?.into(),
                |it: &matching::Matching, _| {
                    let ends = it.edges().iter().flat_map(|edge| [edge.low(), edge.high()]);
                    truth.is_matching(it.edges())
                        && truth.is_cover(&Vec::from_iter(BTreeSet::from_iter(ends)))
                },
            )
        }),
        plain("vertex cover", Samples, |truth, stream, config| {
            let solved = Solved::from(covering::vertex_cover(stream, config)?);
            judge(solved, |it, _| truth.is_cover(it.members()) && it.size() <= 2 * truth.matching)
        }),
        plain("independent set", Samples, |truth, stream, config| {
            judge(Solved::from(colouring::maximal_independent_set(stream, config)?), |it, _| {
                let outside =
                    truth.oracle.vertices().iter().filter(|&&vertex| !it.contains(vertex));
                truth.is_cover(&Vec::from_iter(outside.copied())) && it.size() > 0
            })
        }),
        plain("clustering", Samples, |truth, stream, config| {
            let solved = Solved::from(colouring::correlation_clustering(stream, config)?);
            judge(solved, |it, _| truth.is_pivoting(config, it.iter()))
        }),
        plain("cut sparsifier", Samples, |truth, stream, config| {
            let graph = unit(Vec::from_iter(truth.edges.iter().copied()));
            let solved = Solved::from(cuts::cut_sparsifier(stream, 0.8, config)?);
            judge(solved, |it, _| cut_error(&graph, it.edges(), &[]) <= 0.8)
        }),
        plain("spectral sparsifier", Samples, |truth, stream, config| {
            let graph = unit(Vec::from_iter(truth.edges.iter().copied()));
            let solved = Solved::from(cuts::spectral_sparsifier(stream, 0.8, config)?);
            judge(solved, |it, _| cut_error(&graph, it.edges(), &[]) <= 0.8)
        }),
        plain("maximum matching", Approximates, |truth, stream, config| {
            judge(Solved::from(matching::maximum_matching(stream, 0.1, config)?), |it, is_held| {
                let least = if is_held { 10 } else { 9 } * truth.matching;
                truth.is_matching(it.edges())
                    && 10 * it.size() >= least
                    && it.upper_bound() >= truth.matching
            })
        }),
        weighted("weighted matching", Approximates, |truth, stream, config| {
            let solved = Solved::from(matching::maximum_weight_matching(stream, 0.1, config)?);
            judge(solved, |it, is_held| {
                let share = if is_held { 1.0 - 1e-9 } else { 0.9 };
                truth.is_matching(&Vec::from_iter(it.edges().iter().map(|edge| edge.edge())))
                    && it.weight() >= share * it.upper_bound()
            })
        }),
        plain("small matching", Estimates, |truth, stream, config| {
            judge(matching::small_matching(stream, 3, config)?, |(it, vertices), is_held| {
                truth.is_matching(it.edges())
                    && it.size().min(4) == truth.matching.min(4)
                    && *vertices == truth.components.len() as u64
                    && is_sure(it, is_held)
            })
        }),
        plain("small cover", Estimates, |truth, stream, config| {
            judge(covering::small_vertex_cover(stream, 3, config)?, |(it, _), is_held| {
                it.members().map_or(truth.matching > 3, |it| truth.is_cover(it))
                    && is_sure(it, is_held)
            })
        }),
        plain("matching size", Estimates, |truth, stream, config| {
            judge(matching::matching_size(stream, 100, 0.25, config)?, |(it, _), is_held| {
                (it.lower_bound()..=it.upper_bound()).contains(&(truth.matching as u64))
                    && (!is_held || it.lower_bound() == it.upper_bound())
            })
        }),
        plain("colouring", Estimates, |truth, stream, config| {
            judge(colouring::proper_colouring(stream, None, config)?, |(it, degree), is_held| {
                let colours = BTreeMap::from_iter(it.iter());
                truth.edges.iter().all(|edge| colours[&edge.low()] != colours[&edge.high()])
                    && degree.contains(&truth.max_degree)
                    && is_sure(it, is_held)
            })
        }),
        plain("triangles", Estimates, |truth, stream, config| {
            judge(counting::triangles(stream, config)?, |it, is_held| {
                (it.lower_bound()..=it.upper_bound()).contains(&(truth.triangles as f64))
                    && (!is_held || it.lower_bound() == it.upper_bound())
            })
        }),
        plain("degrees", Estimates, |truth, stream, config| {
            judge(counting::degrees(stream, config)?, |it, is_held| {
                it.max_bounds().contains(&truth.max_degree)
                    && (!is_held || it.max() == truth.max_degree)
            })
        }),
        plain("densest", Estimates, |truth, stream, config| {
            judge(counting::densest_subgraph(stream, 0.5, None, config)?, |it, is_held| {
                let has = |vertex| it.members().binary_search(&vertex).is_ok();
                let inside = truth.edges.iter().filter(|edge| has(edge.low()) && has(edge.high()));
                let density = inside.count() as f64 / it.members().len() as f64;
                let mean = truth.edges.len() as f64 / truth.components.len() as f64;
                it.density() == density && 1.5 * density >= mean && is_sure(it, is_held)
            })
        }),
        plain("max cut", Estimates, |truth, stream, config| {
            judge(cuts::max_cut(stream, 0.5, None, config)?, |it, is_held| {
                let has = |vertex| it.side().binary_search(&vertex).is_ok();
                let cut =
                    truth.edges.iter().filter(|edge| has(edge.low()) != has(edge.high())).count();
                5 * cut >= 2 * truth.edges.len() && (!is_held || it.size() == cut as f64)
            })
        }),
        plain("min cut", Estimates, |truth, stream, config| {
            judge(cuts::min_cut(stream, 0.5, config)?, |it, is_held| {
                let (cut, least) = (it.as_ref().unwrap(), truth.least_cut as f64);
                (cut.lower_bound()..=cut.upper_bound()).contains(&least)
                    && (!is_held || cut.weight() == least)
            })
        }),
    ]
}
