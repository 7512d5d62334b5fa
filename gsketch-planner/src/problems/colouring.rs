//! Colourings, independent sets and correlation clustering.

use std::cell::Cell;

use algos_adaptive::colouring as engine;
use algos_adaptive::counting::degrees;
use algos_single_pass::colouring::{Colouring, ColouringSketch};
use gsketch_traits::Error as Fault;

use crate::answer::Found;
use crate::job::{Job, Outcome, Stop, Task};
use crate::message::{say, set_to};
use crate::problem::{Plan, problem};
use crate::rows::{Entry, Rows};
use crate::source::labelled::Needs;
use crate::summary::Summary;

problem! {
    /// Colour the vertices with Δ+1 colours, or (1+ε)Δ, where Δ is the greatest degree
    ///
    /// No edge joins two vertices of one colour. The rows are `vertex,colour`, with colours from 0.
    /// A graph that fits the budget is coloured greedily. The sketch takes one pass with `max_degree`, and
    /// else two more that bound Δ. Sketches merge only if made with the same `max_degree` and `vertices`.
    Colour() {
        /// Allow (1+E)Δ colours, for faster updates and, from about 0.2 up, a smaller sketch
        epsilon: f64 = "E";
        /// Take the sketch, for vertices that end with at most D distinct neighbours (default: from a counting pass)
        max_degree: u64 = "D";
        /// The most vertices that have edges (default: as declared, or from a counting pass)
        vertices: u64 = "N";
    }
    heeds "paper_constants";
    examples
        "gsketch colour conflicts.txt -o slots.csv",
        "zcat conflicts.gz | gsketch colour - --epsilon 0.5 --max-degree 9000 --vertices 50000";
    /// ```
    /// let found = gsketch_planner::colour([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]).unwrap();
    /// assert_eq!((found.count(), found.iter().count()), (3, 4));
    /// ```
    fn colour;
    figures {
        /// The number of colours that are used.
        count: u64 = "colours";
    }
    rows {
        /// Each vertex with its colour.
        iter = number_rows;
    }
}

impl Plan for Colour {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        self.epsilon.map_or(Ok(()), |epsilon| Fault::require_fraction("epsilon", epsilon))?;
        let mut job = Job::open(task, Needs::default())?;
        let saved = job.saved::<ColouringSketch>();
        let epsilon = self.epsilon.or(saved.and_then(ColouringSketch::epsilon));
        let vertices = self.vertices.or(saved.map(ColouringSketch::vertex_bound));
        let (colouring, degree) =
            if let Some(degree) = self.max_degree.or(saved.map(ColouringSketch::max_degree)) {
                let summary = Summary::new()
                    .with_line("max_degree", format!("{degree} (as given)"))
                    .with_json("max_degree", degree)
                    .with_json("max_degree_source", "given");
                (by_sketch(&mut job, vertices, degree, epsilon)?, summary)
            } else {
                let (colouring, bounds) = if job.uses_sketch_files() {
                    let counted = job.survey("max_degree", |stream, config| {
                        degrees(stream, config.with_multigraph(false))
                    })?;
                    let bounds = counted.answer().max_bounds();
                    (by_sketch(&mut job, vertices, *bounds.end(), epsilon)?, bounds)
                } else {
                    job.solve(|stream, config| engine::proper_colouring(stream, epsilon, config))?
                };
                let source = if bounds.start() == bounds.end() { "exact" } else { "estimated" };
                let summary = Summary::new().with_max_degree(*bounds.start(), bounds);
                (colouring, summary.with_json("max_degree_source", source))
            };
        let is_least = colouring.colour_count() <= 2 && colouring.kept_edges() > 0;
        let summary = Summary::new()
            .with("colours", colouring.colour_count())
            .with("colour_limit", colouring.colour_limit())
            .followed_by(degree)
            .with("kept_edges", colouring.kept_edges())
            .with_factor(is_least.then_some(1.0));
        let graph = (colouring.vertex_count(), colouring.guarantee());
        let rows = Rows::numbers("colour", colouring, |colouring| {
            Box::new(colouring.iter().map(|(vertex, colour)| (vertex, colour.into())))
        });
        job.finish(graph, summary, rows)
    }
}

fn by_sketch(
    job: &mut Job<'_>,
    vertices: Option<u64>,
    max_degree: u64,
    epsilon: Option<f64>,
) -> Outcome<Colouring> {
    let vertices = job.count_vertices(vertices)?;
    let make = |config| match epsilon {
        Some(slack) => ColouringSketch::approximate(vertices, max_degree, slack, config),
        None => ColouringSketch::new(vertices, max_degree, config),
    };
    let is_stuck = Cell::new(false);
    let query = |sketch: &ColouringSketch| {
        let found = sketch.colouring();
        is_stuck.set(matches!(found, Err(Fault::Undecodable | Fault::Unsupported(_))));
        found
    };
    job.one_pass(make, query).map_err(|stop| match stop {
        Stop::Failed(error) if is_stuck.get() => {
            let (degree, vertices) =
                (set_to("max_degree", max_degree), set_to("vertices", vertices));
            error.followed_by(say!["; ", degree, " or ", vertices, " may be too low"]).into()
        }
        other => other,
    })
}

problem! {
    /// Find a maximal independent set, in a few passes
    ///
    /// No two members are adjacent, and every other vertex is next to one. The set need not be the
    /// largest. The rows are `vertex`.
    IndependentSet() {}
    heeds "space_exponent -checkpoint";
    examples "gsketch independent-set conflicts.txt --memory 64MB -o set.csv";
    /// ```
    /// let found = gsketch_planner::independent_set([("a", "b"), ("c", "d")]).unwrap();
    /// assert_eq!((found.size(), found.members().count()), (2, 2));
    /// ```
    fn independent_set;
    figures {
        /// The number of members.
        size: u64 = "size";
    }
    rows {
        /// The members.
        members = vertex_rows;
    }
}

impl Plan for IndependentSet {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default())?;
        let set = job.in_passes(engine::maximal_independent_set)?;
        let summary = Summary::new().with("size", set.size()).with_factor(None);
        let graph = (set.vertex_count(), set.guarantee());
        let rows = Rows::listed(("vertex", 1), set, |set| {
            Box::new(set.members().map(|v| Entry::of(v, v, 0)))
        });
        job.finish(graph, summary, rows.per_vertex())
    }
}

problem! {
    /// Cluster vertices, taking an edge for "alike" and no edge for "unlike"
    ///
    /// On average over seeds, the clusters disagree with at most three times as many pairs as the best
    /// would. Weights are ignored. The rows are `vertex,cluster`, where a cluster is named after its
    /// pivot, a member that is adjacent to all the others.
    CorrelationClustering() {
        /// Find the same clusters in two passes, with room for n^1.5 edges
        two_passes, excludes "space_exponent";
        /// The most vertices that have edges (default: as declared, or from a counting pass)
        vertices: u64 = "N", needs "two_passes";
    }
    heeds "paper_constants space_exponent -checkpoint";
    examples
        "gsketch correlation-clustering matches.txt -o clusters.csv",
        "gsketch correlation-clustering matches.txt --two-passes --vertices 50000";
    /// ```
    /// let found = gsketch_planner::correlation_clustering([(1, 2), (2, 3), (1, 3), (8, 9)]).unwrap();
    /// assert_eq!((found.count(), found.iter().count()), (2, 5));
    /// ```
    fn correlation_clustering;
    figures {
        /// The number of clusters.
        count: u64 = "clusters";
    }
    rows {
        /// Each vertex with the pivot of its cluster.
        iter = pair_rows;
    }
}

impl Plan for CorrelationClustering {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default())?;
        let clusters = if self.two_passes {
            job.check_replayable()?;
            let vertices = job.count_vertices(self.vertices)?;
            job.in_passes(|stream, config| {
                engine::two_pass_correlation_clustering(stream, vertices, config)
            })?
        } else {
            job.in_passes(engine::correlation_clustering)?
        };
        let summary = Summary::new()
            .with("clusters", clusters.count())
            .with("largest_cluster", clusters.largest())
            .with_factor(None);
        let graph = (clusters.vertex_count(), clusters.guarantee());
        let rows = Rows::listed(("vertex,cluster", 2), clusters, |clusters| {
            Box::new(clusters.iter().map(|(vertex, pivot)| Entry::of(vertex, pivot, 0)))
        });
        job.finish(graph, summary, rows.per_vertex())
    }
}
