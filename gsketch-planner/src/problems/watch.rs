//! Merges and splits, as they happen.

use std::path::PathBuf;
use std::time::Duration;

use algos_single_pass::connectivity::ForestSketch;

use crate::answer::Found;
use crate::error::{Error, ErrorKind};
use crate::job::{Job, Outcome, Task};
use crate::problem::{Plan, problem};
use crate::rows::Rows;
use crate::source::labelled::Needs;
use crate::summary::Summary;

problem! {
    /// Tell each merge and split of components as it happens
    ///
    /// Each change has the ids and sizes of the two components while they are apart, the id of the
    /// component that they are together, and the number of components after it. The larger side keeps
    /// its id. The command prints each as a line of JSON, and its summary to standard error.
    ///
    /// The rows are `vertex,component` with those ids, at the end or at an interrupt. A `checkpoint` is
    /// also saved then.
    Watch() {
        /// Save the components with their ids, to stand as the first file of a later run
        save: PathBuf = "FILE";
        /// Count a row while it is less than this older than the latest: 90s, 15m, 12h, 30d, 2w or 1d12h
        window: Duration = "LENGTH";
    }
    heeds "time";
    examples
        "tail -f links.log | gsketch watch -",
        "gsketch watch calls.csv --time started --window 30d",
        "gsketch watch monday.sketch tuesday.csv --save tuesday.sketch -o clusters.csv";
    /// ```
    /// use gsketch_planner::Change::{Delete, Insert};
    ///
    /// let found = gsketch_planner::watch([Insert(("a", "b")), Delete(("a", "b"))]).unwrap();
    /// assert_eq!((found.merges(), found.splits(), found.count()), (1, 1, 2));
    /// ```
    fn watch;
    figures {
        /// The number of components at the end.
        count: u64 = "components";
        /// How often two components became one.
        merges: u64 = "merges";
        /// How often one became two.
        splits: u64 = "splits";
    }
    rows {
        /// Each vertex, with the id of its component.
        iter = number_rows;
    }
}

impl Plan for Watch {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let needs = Needs { is_live: true, heeds_interrupts: true, ..Needs::in_order(self.window) };
        let mut job = Job::open(task, needs)?;
        let start = job.watched(ForestSketch::new(job.config()), self.window)?;
        let (watched, [splits, merges], is_whole) = job.watch(start, self.save.as_deref())?;
        let (live, is_unfinished) = (watched.live, !is_whole && job.reads_files());
        let summary = Summary::new()
            .with("components", live.component_count()?)
            .with("merges", merges)
            .with("splits", splits)
            .with("interrupted", !is_whole);
        let (vertices, guarantee) = (live.vertices()?, live.guarantee()?);
        let graph = (vertices.len(), guarantee);
        let rows = Rows::numbers("component", (live, vertices), |(live, vertices)| {
            Box::new(vertices.iter().filter_map(|it| Some((it, live.component_of(it).ok()??.id()))))
        });
        let found = job.finish(graph, summary, rows.with_sides())?;
        // An interrupt is how a pipe often must end, but files have an end of their own.
        if is_unfinished {
            return Err(Error::new(
                ErrorKind::Interrupted,
                "interrupted before the end of the input",
            )
            .into());
        }
        Ok(found)
    }
}
