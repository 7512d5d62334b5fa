//! `components` and `forest`.

use std::num::NonZeroU64;

use algos_adaptive::connectivity::{self as adaptive, Method};
use algos_single_pass::connectivity::{self, ForestSketch, InsertOnlyForest};
use algos_single_pass::{Config, Error};
use clap::Args;

use super::storage::Storage;
use crate::cluster::ClusterOptions;
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Count the connected components
///
/// It picks the cheapest sound method, and the summary names it: union-find without deletions, an
/// exact log or a few passes over a file with them, and the one-pass sketch on a pipe.
///
/// -o writes `vertex,component`, where a component is named after its least vertex.
#[derive(Args)]
#[command(mut_arg("insert_only", |arg| arg.conflicts_with_all(["processes", "hosts"])))]
#[command(
    after_help = "Examples:\n  gsketch components updates.txt -o components.csv\n  tail -f links.log | gsketch components - --every 1000\n  gsketch components updates.bin --processes 4"
)]
pub(crate) struct Components {
    /// Report after every N updates and at the end, as JSON Lines
    #[arg(long, value_name = "N", conflicts_with_all = ["checkpoint", "save_sketch", "processes", "hosts", "insert_only"])]
    every: Option<NonZeroU64>,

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

    fn sketch(self, config: Config) -> Result<ForestSketch, Error> {
        match self.columns {
            Some(columns) => ForestSketch::with_columns(columns, config),
            None => Ok(ForestSketch::new(config)),
        }
    }
}

impl Components {
    pub(super) fn run(self) -> Outcome {
        if self.cluster.is_wanted() {
            let (mut job, forest, traffic) =
                Job::on_cluster(&self.cluster, self.common, self.shape.columns)?;
            let components = forest.components();
            write_components(&mut job, components)?;
            let report = traffic.add_to(summary(components, Method::Sketch));
            return job.finish(report, components.vertex_count(), components.guarantee());
        }
        let mut job =
            Job::open(self.common, self.storage.reading().with_live(self.every.is_some()))?;
        let make = |config| self.shape.sketch(config);
        if let Some(step) = self.every {
            let sketch = job.every(step, make, |sketch| {
                let components = sketch.components()?;
                let report = summary(&components, Method::Sketch)
                    .with("guarantee", components.guarantee().to_string());
                Ok(report.with("vertices", components.vertex_count()))
            })?;
            return match job.has_output() {
                true => write_components(&mut job, &sketch.components()?),
                false => Ok(()),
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
}

impl Forest {
    pub(super) fn run(self) -> Outcome {
        let (mut job, (forest, method), traffic) = if self.cluster.is_wanted() {
            let (job, forest, traffic) =
                Job::on_cluster(&self.cluster, self.common, self.shape.columns)?;
            (job, (forest, Method::Sketch), Some(traffic))
        } else {
            let mut job = Job::open(self.common, self.storage.reading())?;
            let found = if self.storage.insert_only {
                let make = |config| Ok(InsertOnlyForest::new(config));
                (job.insert_only(make, InsertOnlyForest::forest)?, Method::UnionFind)
            } else if self.shape.asks_for_sketch()
                || job.method(Method::for_forest) == Method::Sketch
            {
                (
                    job.one_pass(|config| self.shape.sketch(config), ForestSketch::forest)?,
                    Method::Sketch,
                )
            } else {
                job.solve(adaptive::spanning_forest)?
            };
            (job, found, None)
        };
        job.write_edges(forest.edges())?;
        let report = summary(forest.components(), method).with("edges", forest.edges().len());
        let report = traffic.iter().fold(report, |report, traffic| traffic.add_to(report));
        job.finish(report, forest.vertex_count(), forest.guarantee())
    }
}

fn summary(components: &connectivity::Components, method: Method) -> Report {
    Report::new()
        .with("components", components.count())
        .with("largest_component", components.largest())
        .with("method", method.to_string())
}

/// Writes `vertex,component`, naming each component after its least label.
pub(super) fn write_components(job: &mut Job, components: &connectivity::Components) -> Outcome {
    job.write_per_vertex(components.vertex_count(), &["vertex", "component"], |rows| {
        let name_of = rows.labels().least_members(components.iter());
        rows.write_all(components.iter().map(|(vertex, id)| [vertex, name_of(id)]))
    })
}
