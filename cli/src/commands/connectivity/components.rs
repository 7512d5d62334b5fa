//! `components` and `forest`.

use std::num::NonZeroU64;

use algos_adaptive::connectivity::{self as adaptive, Method};
use algos_single_pass::connectivity::{self, Census, ForestSketch, InsertOnlyForest};
use algos_single_pass::{Config, Error};
use clap::Args;
use graph_io::{Cell, Labels, Weights};
use graph_stream::Vertex;
use serde_json::{Value, json};

use super::storage::Storage;
use super::window::WindowOptions;
use crate::cluster::ClusterOptions;
use crate::commands::histogram;
use crate::job::{Found, Job, Problem};
use crate::options::Common;
use crate::report::Report;
use crate::saved::Watched;
use crate::stop::{Outcome, Stop};

/// Count the connected components
///
/// It picks the cheapest sound method, and the summary names it: union-find without deletions, an
/// exact log or a few passes over a file with them, and the one-pass sketch on a pipe.
///
/// -o writes `vertex,component`, where a component is named after its least vertex. With several
/// values of --min-weight it has a column for each, and with --two-sided each vertex's `side` and `id`.
#[derive(Args)]
#[command(mut_arg("insert_only", |arg| arg.conflicts_with_all(["processes", "hosts"])))]
#[command(mut_arg("window", |arg| arg.conflicts_with_all(["checkpoint", "save_sketch", "processes", "hosts", "insert_only"])))]
#[command(
    after_help = "Examples:\n  gsketch components updates.txt -o components.csv\n  gsketch components pairs.parquet --min-weight 0.5,0.9,0.99 -o clusters.parquet\n  tail -f links.log | gsketch components - --every 1000\n  gsketch components updates.bin --processes 4"
)]
pub(crate) struct Components {
    /// Report after every N updates and at the end, as JSON Lines
    #[arg(long, value_name = "N", conflicts_with_all = ["checkpoint", "save_sketch", "processes", "hosts", "insert_only"])]
    every: Option<NonZeroU64>,

    /// Draw how the sizes of the components are distributed
    #[arg(long)]
    sizes: bool,

    #[command(flatten)]
    window: WindowOptions,

    #[command(flatten)]
    shape: SketchChoice,

    #[command(flatten)]
    storage: Storage,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    cluster: ClusterOptions,
}

/// Find a spanning forest
///
/// -o writes `source,target`. The forest depends on the seed and the final graph alone, whatever
/// the method, except that --insert-only keeps the earliest edges.
#[derive(Args)]
#[command(mut_arg("insert_only", |arg| arg.conflicts_with_all(["processes", "hosts"])))]
#[command(after_help = "Example:\n  gsketch forest updates.txt -o forest.csv")]
pub(crate) struct Forest {
    #[command(flatten)]
    shape: SketchChoice,

    #[command(flatten)]
    storage: Storage,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    cluster: ClusterOptions,
}

#[derive(Args, Clone, Copy)]
struct SketchChoice {
    /// Columns in the sketch, of which one alone fails on up to 1 cut in 400 [default: 2]
    #[arg(long, value_name = "N", conflicts_with_all = ["failure_probability", "insert_only"])]
    columns: Option<usize>,

    /// Read the input once, into the sketch, even if it is a file
    #[arg(long, conflicts_with = "insert_only")]
    single_pass: bool,
}

impl SketchChoice {
    fn asks_for_sketch(self) -> bool {
        self.single_pass || self.columns.is_some()
    }

    fn problem(self, wants_forest: bool) -> Problem {
        Problem { wants_forest, wants_sketch: self.asks_for_sketch(), columns: self.columns }
    }

    fn sketch(self, config: Config) -> Result<ForestSketch, Error> {
        match self.columns {
            Some(columns) => ForestSketch::with_columns(columns, config),
            None => Ok(ForestSketch::new(config)),
        }
    }
}

impl Components {
    pub(super) fn run(self) -> Outcome {
        let is_live = self.every.is_some() || self.window.window.is_some();
        let is_plain = !self.cluster.is_wanted() && !is_live && self.shape.columns.is_none();
        if self.common.input.min_weight.len() > 1 && is_plain {
            return self.at_thresholds();
        }
        let summary = |components: &connectivity::Components, method| {
            with_sizes(summary(components, method), self.sizes.then(|| components.sizes()))
        };
        if self.cluster.is_wanted() {
            return on_cluster(&self.cluster, self.common, self.shape.problem(false), self.sizes);
        }
        let reading = self.storage.reading().with_live(self.every.is_some());
        let mut job =
            Job::open(self.common, if is_live { self.window.reading(reading) } else { reading })?;
        let make = |config| self.shape.sketch(config);
        if is_live || job.saved::<Watched>().is_some() {
            job.refuse_saving()?;
            let start = job.watched(make, self.window.window)?;
            let graph =
                job.every(start, self.every, |census| periodic_summary(census, self.sizes))?;
            if self.every.is_some() && !job.has_output() {
                return Ok(());
            }
            let components = graph.components().map_err(|error| job.explain(error))?;
            write_components(&mut job, &components)?;
            let (vertices, guarantee) = (components.vertex_count(), components.guarantee());
            return match self.every {
                Some(_) => Ok(()),
                None => job.finish(summary(&components, Method::Sketch), vertices, guarantee),
            };
        }
        if self.storage.insert_only {
            job.refuse_sketch_files("takes insertions only")?;
        }
        let (components, method) = if self.shape.asks_for_sketch()
            || job.method(Method::for_components) == Method::Sketch
        {
            (job.one_pass(make, ForestSketch::components)?, Method::Sketch)
        } else {
            job.solve(adaptive::components)?
        };
        write_components(&mut job, &components)?;
        job.finish(summary(&components, method), components.vertex_count(), components.guarantee())
    }

    /// The summary's own figures are those of the first threshold.
    fn at_thresholds(mut self) -> Outcome {
        let thresholds = self.common.input.min_weight.clone();
        if (1..thresholds.len()).any(|at| thresholds[..at].contains(&thresholds[at])) {
            return Err(Stop::usage("--min-weight has a value twice"));
        }
        self.common.input.min_weight =
            thresholds.iter().copied().reduce(f64::min).into_iter().collect();
        let mut job =
            Job::open(self.common, self.storage.reading().with_weights(Weights::Required))?;
        job.refuse_sketch_files("has several thresholds")?;
        let (found, method) =
            job.solve(|stream, config| adaptive::components_at(stream, &thresholds, config))?;
        let names = Vec::from_iter(thresholds.iter().map(|least| format!("component_{least}")));
        write_assignments(&mut job, &names, &found.iter().collect::<Vec<_>>())?;
        let (mut report, mut each) = (summary(&found[0], method), Vec::new());
        for (least, components) in thresholds.iter().zip(&found) {
            let (count, largest) = (components.count(), components.largest());
            report = report.with_line(
                &format!("from {least}"),
                format!("{count} components, the largest of {largest}"),
            );
            let mut figures =
                json!({ "min_weight": least, "components": count, "largest_component": largest });
            if self.sizes {
                let (sizes, drawing) = sizes(&components.sizes(), &format!("size from {least}"));
                (figures["sizes"], report) = (sizes, report.with_appendix(drawing));
            }
            each.push(figures);
        }
        job.finish(
            report.with_json("thresholds", each),
            found[0].vertex_count(),
            found[0].guarantee(),
        )
    }
}

impl Forest {
    pub(super) fn run(self) -> Outcome {
        if self.cluster.is_wanted() {
            return on_cluster(&self.cluster, self.common, self.shape.problem(true), false);
        }
        let mut job = Job::open(self.common, self.storage.reading())?;
        let (forest, method) = if self.storage.insert_only {
            let make = |config| Ok(InsertOnlyForest::new(config));
            (job.insert_only(make, InsertOnlyForest::forest)?, Method::UnionFind)
        } else if self.shape.asks_for_sketch() || job.method(Method::for_forest) == Method::Sketch {
            (
                job.one_pass(|config| self.shape.sketch(config), ForestSketch::forest)?,
                Method::Sketch,
            )
        } else {
            job.solve(adaptive::spanning_forest)?
        };
        job.write_edges(forest.edges())?;
        let report = summary(forest.components(), method).with("edges", forest.edges().len());
        job.finish(report, forest.vertex_count(), forest.guarantee())
    }
}

fn on_cluster(
    joining: &ClusterOptions,
    common: Common,
    problem: Problem,
    has_sizes: bool,
) -> Outcome {
    let (job, Found { census, method, guarantee, traffic }) =
        Job::on_cluster(joining, common, problem)?;
    let (count, vertices, sizes) = (census.count(), census.vertex_count(), census.sizes().to_vec());
    let report = Report::new()
        .with("components", count)
        .with("largest_component", census.largest())
        .with("method", method.to_string());
    let report = if problem.wants_forest { report.with("edges", vertices - count) } else { report };
    job.finish(traffic.add_to(with_sizes(report, has_sizes.then_some(sizes))), vertices, guarantee)
}

fn summary(components: &connectivity::Components, method: Method) -> Report {
    Report::new()
        .with("components", components.count())
        .with("largest_component", components.largest())
        .with("method", method.to_string())
}

fn periodic_summary(census: &Census, has_sizes: bool) -> Report {
    let report = Report::new()
        .with("components", census.count())
        .with("largest_component", census.largest())
        .with("method", if census.is_repaired() { "repair" } else { "sketch" });
    with_sizes(report, has_sizes.then(|| census.sizes()))
        .with("guarantee", census.guarantee().to_string())
        .with("vertices", census.vertex_count())
}

/// The distribution of the sizes, as JSON and as a drawing under this `heading`.
fn sizes(sizes: &[(u64, u64)], heading: &str) -> (Value, Vec<String>) {
    let pairs = sizes.iter().map(|(size, count)| json!({ "size": size, "components": count }));
    (pairs.collect(), histogram::lines([heading, "components"], sizes))
}

fn with_sizes(report: Report, counts: Option<Vec<(u64, u64)>>) -> Report {
    match counts.map(|counts| sizes(&counts, "size")) {
        Some((sizes, drawing)) => report.with_json("sizes", sizes).with_appendix(drawing),
        None => report,
    }
}

/// The `side` and the `id` of a vertex of a two-sided graph.
pub(super) fn side_cells(labels: &Labels, vertex: Vertex) -> [Cell<'_>; 2] {
    let (is_right, id) = labels.label(vertex).without_side();
    [if is_right { "target" } else { "source" }.into(), Cell::Label(id)]
}

pub(super) fn write_components(job: &mut Job, components: &connectivity::Components) -> Outcome {
    if job.can_give_labels(components.vertex_count()) {
        let name = job.labels().least_members(components.iter());
        let assigned = |vertex| components.component_of(vertex).map_or(vertex, &name);
        return job.give_labels(["vertex", "component"], assigned);
    }
    write_assignments(job, &["component".to_owned()], &[components])
}

/// Writes `vertex` and its component in each of `found`, which is named after its least label.
fn write_assignments(
    job: &mut Job,
    names: &[String],
    found: &[&connectivity::Components],
) -> Outcome {
    let sides: &[&str] = if job.is_two_sided() { &["side", "id"] } else { &[] };
    let columns = Vec::from_iter(
        ["vertex"].into_iter().chain(names.iter().map(String::as_str)).chain(sides.iter().copied()),
    );
    job.write_per_vertex(found[0].vertex_count(), &columns, |rows| {
        let labels = rows.labels();
        let names =
            Vec::from_iter(found.iter().map(|components| labels.least_members(components.iter())));
        if columns.len() == 2 {
            return rows.write_all(found[0].iter().map(|(vertex, id)| [vertex, names[0](id)]));
        }
        let mut row = Vec::new();
        found[0].vertices().iter().try_for_each(|vertex| {
            row.clear();
            row.push(vertex);
            row.extend(
                found.iter().zip(&names).filter_map(|(at, name)| at.component_of(vertex).map(name)),
            );
            if sides.is_empty() {
                return rows.write(&row, &[]);
            }
            rows.write(&row, &side_cells(labels, vertex))
        })
    })
}
