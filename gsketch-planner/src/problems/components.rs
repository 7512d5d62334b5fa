//! Components and spanning forests.

use std::num::NonZeroU64;
use std::time::Duration;

use algos_adaptive::{Method, connectivity as engine};
use algos_single_pass::connectivity::{self as found, ForestSketch, InsertOnlyForest};
use gsketch_traits::{Config, Error as Fault};
use serde_json::json;

use crate::answer::{Answer, Found};
use crate::error::Error;
#[cfg(feature = "cluster")]
use crate::job::cluster::Goal;
use crate::job::{Job, Outcome, Task};
use crate::message::{named, say};
use crate::problem::{Plan, problem};
use crate::rows::{Rows, Shape};
use crate::saved::Watched;
use crate::source::id::Id;
use crate::source::labelled::{Needs, Weights};
use crate::summary::Summary;

problem! {
    /// Count the connected components
    ///
    /// It picks the cheapest sound method, and the summary names it: union-find without deletions, an
    /// exact log or a few passes over a file with them, and the one-pass sketch on a pipe.
    ///
    /// The rows are `vertex,component`, where a component is named after its least vertex. With several
    /// values of `min_weight` there is a column for each, and with `two_sided` each vertex's `side,id`.
    Components() {
        /// Give a summary after every N updates and at the end
        every: NonZeroU64 = "N", excludes "checkpoint insert_only";
        /// Show how the sizes of the components are distributed
        sizes;
        /// Count a row while it is less than this older than the latest: 90s, 15m, 12h, 30d, 2w or 1d12h
        window: Duration = "LENGTH", excludes "checkpoint insert_only";
        /// Columns in the sketch, of which one alone fails on up to 1 cut in 400 (default: 2)
        columns: usize = "N", excludes "failure_probability insert_only";
        /// Read the input once, into the sketch, even if it is a file
        single_pass, excludes "insert_only";
        /// Refuse deletions, and keep a few exact edges per vertex instead of a sketch
        insert_only, excludes "sketch_only";
    }
    heeds "time space_exponent kernel";
    examples
        "gsketch components updates.txt -o components.csv",
        "gsketch components pairs.parquet --min-weight 0.5,0.9,0.99 -o clusters.parquet",
        "tail -f links.log | gsketch components - --every 1000",
        "gsketch components updates.bin --processes 4";
    /// ```
    /// let found = gsketch_planner::components([("b", "a"), ("b", "c"), ("x", "y")]).unwrap();
    /// assert_eq!((found.count(), found.largest()), (2, 3));
    /// assert_eq!(found.component_of("c").unwrap(), "a");
    /// ```
    fn components;
    figures {
        /// The number of components, at the first threshold if there are several.
        count: u64 = "components";
        /// The number of vertices in the largest.
        largest: u64 = "largest_component";
    }
    rows {
        /// Each vertex, with the least label of its component.
        iter = pair_rows;
    }
}

impl<L: Id<Owned = L>> Answer<Components, L> {
    /// The least label in the component of `label`, if that is a vertex.
    pub fn component_of(&self, label: impl Id<Owned = L>) -> Option<L> {
        let Shape::Components(found) = &self.found.rows.shape else { return None };
        let component = found[0].component_of(label.find_in(&self.found.labels)?)?;
        Some(self.label(self.name_of(component)))
    }
}

impl Plan for Components {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let is_live = self.every.is_some() || self.window.is_some();
        let has_thresholds = task.settings.min_weight.as_ref().is_some_and(|all| all.len() > 1);
        if has_thresholds && !is_live && self.columns.is_none() {
            return self.at_thresholds(task);
        }
        let needs = match is_live {
            true => Needs { is_live: self.every.is_some(), ..Needs::in_order(self.window) },
            false => Needs::insertions(self.insert_only),
        };
        let mut job = Job::open(task, needs)?;
        if self.insert_only {
            job.refuse_sketch_files("takes insertions only")?;
        }
        let make = |config| sketch(self.columns, config);
        let components = if is_live || job.saved::<Watched>().is_some() {
            let start = job.watched(make(job.config())?, self.window)?;
            let graph = job.every(start, self.every, |census| {
                let sizes = self.sizes.then(|| census.sizes());
                Summary::of_components(census.count(), census.largest(), sizes)
            })?;
            graph.components().map_err(|fault| job.explain(fault))?
        } else {
            let insists = self.single_pass || self.columns.is_some();
            job.solve_or_sketch(insists, engine::components, |job| {
                job.one_pass(make, ForestSketch::components)
            })?
        };
        let summary = summary(&components, self.sizes);
        let graph = (components.vertex_count(), components.guarantee());
        job.finish(graph, summary, Rows::components("component", vec![components]))
    }

    #[cfg(feature = "cluster")]
    fn shared(&self) -> Option<Goal> {
        let (columns, wants_sketch) = (self.columns, self.single_pass || self.columns.is_some());
        let is_plain = self.every.is_none() && self.window.is_none() && !self.insert_only;
        is_plain.then_some(Goal {
            wants_forest: false,
            wants_sizes: self.sizes,
            wants_sketch,
            columns,
        })
    }
}

impl Components {
    /// The summary's own figures are those of the first threshold.
    fn at_thresholds(&self, mut task: Task<'_>) -> Outcome<Found> {
        let thresholds = task.settings.min_weight.take().unwrap_or_default();
        if (1..thresholds.len()).any(|at| thresholds[..at].contains(&thresholds[at])) {
            return Err(Error::usage(say![named("min_weight"), " has a value twice"]).into());
        }
        task.settings.min_weight =
            thresholds.iter().copied().reduce(f64::min).map(|least| vec![least]);
        let needs = Needs::insertions(self.insert_only).with_weights(Weights::Required);
        let mut job = Job::open(task, needs)?;
        job.refuse_sketch_files("has several thresholds")?;
        let found =
            job.solve(|stream, config| engine::components_at(stream, &thresholds, config))?;
        let (mut whole, mut each) = (summary(&found[0], false), Vec::new());
        for (least, components) in thresholds.iter().zip(&found) {
            let (count, largest) = (components.count(), components.largest());
            let line = format!("{count} components, the largest of {largest}");
            whole = whole.with_line(&format!("from {least}"), line);
            let mut figures =
                json!({ "min_weight": least, "components": count, "largest_component": largest });
            if self.sizes {
                let (sizes, heading) = (components.sizes(), format!("size from {least}"));
                figures["sizes"] = summary(components, true).get("sizes").cloned().into();
                whole =
                    whole.with_appendix(crate::histogram::lines([&heading, "components"], &sizes));
            }
            each.push(figures);
        }
        let columns = Vec::from_iter(thresholds.iter().map(|least| format!("component_{least}")));
        let graph = (found[0].vertex_count(), found[0].guarantee());
        job.finish(
            graph,
            whole.with_json("thresholds", each),
            Rows::components(&columns.join(","), found),
        )
    }
}

problem! {
    /// Find a spanning forest
    ///
    /// The rows are `source,target`. The forest depends on the seed and the final graph alone, whatever
    /// the method, except that `insert_only` keeps the earliest edges.
    Forest() {
        /// Columns in the sketch, of which one alone fails on up to 1 cut in 400 (default: 2)
        columns: usize = "N", excludes "failure_probability insert_only";
        /// Read the input once, into the sketch, even if it is a file
        single_pass, excludes "insert_only";
        /// Refuse deletions, and keep a few exact edges per vertex instead of a sketch
        insert_only, excludes "sketch_only";
    }
    heeds "space_exponent kernel";
    examples "gsketch forest updates.txt -o forest.csv";
    /// ```
    /// assert_eq!(gsketch_planner::forest([(1, 2), (2, 3), (3, 1)]).unwrap().edges().count(), 2);
    /// ```
    fn forest;
    figures {
        /// The number of trees.
        count: u64 = "components";
    }
    rows {
        /// The edges of the forest.
        edges = pair_rows;
    }
}

impl Plan for Forest {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::insertions(self.insert_only))?;
        let forest = if self.insert_only {
            let make = |config| Ok(InsertOnlyForest::new(config));
            job.insert_only(Method::UnionFind, make, InsertOnlyForest::forest)?
        } else {
            let insists = self.single_pass || self.columns.is_some();
            job.solve_or_sketch(insists, engine::spanning_forest, |job| {
                job.one_pass(|config| sketch(self.columns, config), ForestSketch::forest)
            })?
        };
        let summary = summary(forest.components(), false).with("edges", forest.edges().len());
        let graph = (forest.vertex_count(), forest.guarantee());
        job.finish(graph, summary, Rows::edges(forest, found::Forest::edges))
    }

    #[cfg(feature = "cluster")]
    fn shared(&self) -> Option<Goal> {
        let (columns, wants_sketch) = (self.columns, self.single_pass || self.columns.is_some());
        (!self.insert_only).then_some(Goal {
            wants_forest: true,
            wants_sizes: false,
            wants_sketch,
            columns,
        })
    }
}

fn sketch(columns: Option<usize>, config: Config) -> Result<ForestSketch, Fault> {
    match columns {
        Some(columns) => ForestSketch::with_columns(columns, config),
        None => Ok(ForestSketch::new(config)),
    }
}

fn summary(components: &found::Components, has_sizes: bool) -> Summary {
    let sizes = has_sizes.then(|| components.sizes());
    Summary::of_components(components.count(), components.largest(), sizes)
}
