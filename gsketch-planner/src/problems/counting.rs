//! Samples, triangles, degrees and the densest subgraph.

use algos_adaptive::counting as engine;
use algos_single_pass::counting::{
    DegreeSketch, DensestSketch, DensestSubgraph, EdgeSampleSketch, RandomEdges, TriangleSketch,
};
use gsketch_traits::Guarantee;
use serde_json::json;

use crate::answer::Found;
use crate::job::{Job, Outcome, Task};
use crate::problem::{Plan, problem};
use crate::rows::Rows;
use crate::source::labelled::Needs;
use crate::summary::Summary;

const SAMPLE_EDGES: usize = 1000;
const DENSEST_EPSILON: f64 = 0.25;

problem! {
    /// Draw edges uniformly at random, and estimate their number
    ///
    /// Every present edge is as likely, however many copies it has, and none is drawn twice.
    /// The rows are `source,target`. For another draw, give another `seed`.
    Sample() {
        /// Edges to draw (default: 1000)
        k: usize = "K";
    }
    heeds "";
    examples "gsketch sample updates.txt -k 100 -o sample.csv";
    /// ```
    /// let found = gsketch_planner::sample([(1, 2), (2, 3), (2, 1)]).unwrap();
    /// assert_eq!((found.edges().count(), found.total_edges()), (2, 2));
    /// ```
    fn sample;
    figures {
        /// About how many edges the graph has.
        total_edges: u64 = "total_edges";
    }
    rows {
        /// The edges that were drawn.
        edges = pair_rows;
    }
}

impl Plan for Sample {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default())?;
        let count = self.k.or(job.saved().map(EdgeSampleSketch::k)).unwrap_or(SAMPLE_EDGES);
        let sample =
            job.one_pass(|config| EdgeSampleSketch::new(count, config), EdgeSampleSketch::sample)?;
        let summary = Summary::new().with("edges", sample.edges().len());
        let total = (sample.estimated_edges(), sample.standard_error());
        let graph = (sample.vertex_count(), sample.guarantee());
        job.finish(
            graph,
            with_estimate(summary, "total_edges", total, 0),
            Rows::edges(sample, RandomEdges::edges),
        )
    }
}

problem! {
    /// Count the triangles, and give the transitivity
    ///
    /// Both are exact if the graph fits the budget, and else estimates from a sample, with bounds on the
    /// count. Transitivity is the share of the paths of two edges that a third closes. The rows are
    /// `quantity,estimate,standard_error`.
    Triangles() {
        /// Take the sketch, and sample from half this many edges up to this many (default: 524288)
        sample_size: usize = "EDGES";
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass;
    }
    heeds "";
    examples "gsketch triangles friends.txt --sample-size 25000";
    /// ```
    /// let found = gsketch_planner::triangles([(1, 2), (2, 3), (3, 1), (3, 4)]).unwrap();
    /// assert_eq!((found.count(), found.standard_error(), found.transitivity()), (1, 0.0, 0.6));
    /// ```
    fn triangles;
    figures {
        /// The number of triangles.
        count: u64 = "triangles";
        /// Its standard error, which is zero if they were counted exactly.
        standard_error: f64 = "triangles_error";
        /// The share of the paths of two edges that a third closes.
        transitivity: f64 = "transitivity";
    }
    rows {}
}

impl Plan for Triangles {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default())?;
        let size = self.sample_size.or(job.saved().map(TriangleSketch::sample_size));
        let found =
            job.solve_or_sketch(self.single_pass || size.is_some(), engine::triangles, |job| {
                let size = size.unwrap_or(TriangleSketch::DEFAULT_SAMPLE_SIZE);
                job.one_pass(|config| TriangleSketch::new(size, config), TriangleSketch::triangles)
            })?;
        let (mut summary, mut rows) = (Summary::new(), Vec::new());
        for (key, (value, error), decimals) in [
            ("triangles", (found.estimate(), found.standard_error()), 0),
            ("transitivity", (found.transitivity(), found.transitivity_error()), 4),
        ] {
            summary = with_estimate(summary, key, (value, error), decimals);
            rows.push(vec![key.into(), value.into(), error.into()]);
        }
        let summary = summary
            .with("lower_bound", found.lower_bound() as u64)
            .with("upper_bound", found.upper_bound().ceil() as u64);
        let summary = with_sample(summary, found.sampled_edges(), found.sampling_rate());
        let rows = Rows::figures("quantity,estimate,standard_error", rows);
        job.finish((found.vertex_count(), found.guarantee()), summary, rows)
    }
}

problem! {
    /// Show the distribution of degrees
    ///
    /// Degrees are exact if the graph fits the budget, and with `multigraph`. Otherwise they are estimates,
    /// which are right if all edges are listed equally often, and the least and the greatest come with
    /// bounds. The rows are `vertex,degree`.
    Degrees() {
        /// Take the sketch, and sample up to this many edges (default: 262144)
        sample_size: usize = "EDGES";
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass;
    }
    heeds "multigraph";
    examples "gsketch degrees friends.txt -o degrees.csv";
    /// ```
    /// let found = gsketch_planner::degrees([(1, 2), (2, 3)]).unwrap();
    /// assert_eq!((found.max(), Vec::from_iter(found.iter())), (2, vec![(1, 1), (2, 2), (3, 1)]));
    /// ```
    fn degrees;
    figures {
        /// The greatest degree.
        max: u64 = "max_degree";
    }
    rows {
        /// Each vertex with its degree.
        iter = number_rows;
    }
}

impl Plan for Degrees {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default())?;
        let size = self.sample_size.or(job.saved().map(DegreeSketch::sample_size));
        let found =
            job.solve_or_sketch(self.single_pass || size.is_some(), engine::degrees, |job| {
                let size = size.unwrap_or(DegreeSketch::DEFAULT_SAMPLE_SIZE);
                job.one_pass(|config| DegreeSketch::new(size, config), DegreeSketch::degrees)
            })?;
        let distribution = found.distribution();
        let (least, bounds) = (distribution.first().map_or(0, |it| it.0), found.min_bounds());
        let summary = Summary::new()
            .with_bounded("min_degree", least, &bounds)
            .with_json("min_degree_bounds", json!([bounds.start(), bounds.end()]))
            .with_max_degree(found.max(), found.max_bounds());
        let mut summary =
            with_estimate(summary, "mean_degree", (found.mean(), found.standard_error()), 2)
                .with_json("uneven_share", found.uneven_share())
                .with_histogram("distribution", ["degree", "vertices"], &distribution);
        if found.guarantee() == Guarantee::Calibrated {
            let note = match 100.0 * found.uneven_share() {
                0.0 => {
                    "degrees are estimates, and right if all edges repeat equally, as those in a sample do".into()
                }
                percent => format!(
                    "{:.2}% of edges repeat unlike the rest, so degrees are estimates; a larger sample helps",
                    percent.max(0.01)
                ),
            };
            summary = summary.with_line("note", note);
        }
        let graph = (found.vertex_count(), found.guarantee());
        job.finish(graph, summary, Rows::numbers("degree", found, |found| Box::new(found.iter())))
    }
}

problem! {
    /// Find the vertices with the most edges per vertex among them
    ///
    /// The set's density is at least `lower_bound`, and no set's is over `upper_bound`. The rows are `vertex`.
    Densest() {
        /// Accuracy; the sample holds up to n ln n / E² edges (default: 0.25)
        epsilon: f64 = "E";
        /// The most vertices that have edges; shards must agree on it (default: declared, or counted
        /// in another pass)
        vertices: u64 = "N";
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass;
    }
    heeds "paper_constants";
    examples "gsketch densest friends.txt --epsilon 0.1 -o members.csv";
    /// ```
    /// let found = gsketch_planner::densest([(1, 2), (2, 3), (3, 1), (8, 9)]).unwrap();
    /// assert_eq!((found.density(), Vec::from_iter(found.members())), (1.0, vec![1, 2, 3]));
    /// assert!(found.upper_bound() <= 1.25);
    /// ```
    fn densest;
    figures {
        /// The edges per vertex within the set.
        density: f64 = "density";
        /// No set is denser.
        upper_bound: f64 = "upper_bound";
    }
    rows {
        /// The vertices of the set.
        members = vertex_rows;
    }
}

impl Plan for Densest {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default())?;
        let epsilon =
            self.epsilon.or(job.saved().map(DensestSketch::epsilon)).unwrap_or(DENSEST_EPSILON);
        let vertices = self.vertices.or(job.saved().map(DensestSketch::vertex_bound));
        let found = job.solve_or_sketch(
            self.single_pass,
            |stream, config| engine::densest_subgraph(stream, epsilon, vertices, config),
            |job| {
                let vertices = job.count_vertices(vertices)?;
                job.one_pass(
                    |config| DensestSketch::new(vertices, epsilon, config),
                    DensestSketch::densest,
                )
            },
        )?;
        let mut summary = Summary::new().with("size", found.members().len());
        for (key, density) in [
            ("density", found.density()),
            ("lower_bound", found.lower_bound()),
            ("upper_bound", found.upper_bound()),
        ] {
            summary = summary.with_line(key, format!("{density:.3}")).with_json(key, density);
        }
        let summary = with_sample(summary, found.sampled_edges(), found.sampling_rate())
            .with_gap(found.lower_bound(), found.upper_bound());
        let graph = (found.vertex_count(), found.guarantee());
        job.finish(graph, summary, Rows::vertices(found, DensestSubgraph::members))
    }
}

/// Adds an estimate under `key` and its standard error under `key_error`. People see both on one
/// line, to `decimals` places; with none, the estimate is a count.
fn with_estimate(
    summary: Summary,
    key: &str,
    (value, error): (f64, f64),
    decimals: usize,
) -> Summary {
    let line = if error > 0.0 {
        format!("{value:.decimals$} ± {error:.decimals$} (standard error)")
    } else {
        format!("{value:.decimals$}")
    };
    let summary = match decimals {
        0 => summary.with_json(key, value.round() as u64),
        _ => summary.with_json(key, value),
    };
    summary.with_line(key, line).with_json(&format!("{key}_error"), error)
}

/// Adds how much of the graph an answer rests on.
fn with_sample(summary: Summary, edges: usize, rate: f64) -> Summary {
    let share = if rate < 1.0 { format!("one in {}", rate.recip()) } else { "all".to_owned() };
    summary
        .with_line("sampled_edges", format!("{edges} ({share})"))
        .with_json("sampled_edges", edges)
        .with_json("sampling_rate", rate)
}
