//! `set-cover` and `max-coverage`.

use algos_adaptive::covering::{SetReplay, set_cover};
use algos_single_pass::covering::{
    InsertOnlyMaxCoverage, InsertOnlySetCover, InsertOnlyThresholdCoverage,
};
use algos_single_pass::prelude::*;
use clap::Args;

use super::set_job::SetJob;
use crate::options::Common;
use crate::report::Report;
use crate::stop::{Outcome, Stop};

/// Choose few sets that together hold every vertex
///
/// FILE holds a set a line, and no deletions. No cover has fewer sets than the lower bound.
/// -o writes `set,line`, both counted from 1; lines start again in each file.
#[derive(Args)]
#[command(after_help = "\
Examples:
  gsketch set-cover tests.txt -o chosen.csv
  zcat tests.txt.gz | gsketch set-cover - -t 8")]
pub(crate) struct SetCover {
    /// Take one pass, keeping only the union of each T sets; the cover may be T times as large
    #[arg(short, conflicts_with = "passes")]
    t: Option<usize>,

    /// The most passes; more give a smaller cover in the same space
    #[arg(long, value_name = "N", default_value_t = 8)]
    passes: usize,

    #[command(flatten)]
    common: Common,
}

impl SetCover {
    pub(super) fn run(self) -> Outcome {
        let mut job = SetJob::insertions(self.common)?;
        let config = job.config;
        let (sets, lower_bound, guarantee, bytes) = if let Some(t) = self.t {
            let mut summary = InsertOnlySetCover::new(t, config)?;
            job.pass(&mut |set| summary.insert(set))?;
            let (cover, bytes) = (summary.set_cover()?, summary.sketch_bytes());
            (cover.sets().to_vec(), cover.lower_bound(), cover.guarantee(), bytes)
        } else if job.is_replayable || self.passes <= 1 {
            let cover = set_cover(&mut job, self.passes, config)?;
            let bytes = cover.sketch_bytes();
            (cover.sets().to_vec(), cover.lower_bound(), cover.guarantee(), bytes)
        } else {
            return Err(Stop::usage("a pipe can be read only once: save it to a file, or give -t"));
        };
        job.check_memory(bytes)?;
        job.write_sets(&sets)?;
        let report = Report::new()
            .with("size", sets.len())
            .with("lower_bound", lower_bound)
            .with_gap(sets.len() as f64, lower_bound as f64);
        job.finish(report, guarantee, bytes)
    }
}

/// Choose K sets that hold the most vertices
///
/// FILE holds a set a line, and no deletions. The sets cover a number of vertices between the
/// bounds, and at least the stated share of what the best K do. -o writes `set,line`, both counted
/// from 1; lines start again in each file.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch max-coverage audiences.txt -k 10 -o chosen.csv")]
pub(crate) struct MaxCoverage {
    /// The most sets to choose
    #[arg(short)]
    k: usize,

    /// The accuracy
    #[arg(long, value_name = "E", default_value_t = 0.1)]
    epsilon: f64,

    /// Settle for 1/2 − E of the best, in space that does not grow with the number of sets
    #[arg(long)]
    threshold: bool,

    /// The most sets in the input; a tight figure saves memory
    #[arg(long, value_name = "N", default_value_t = u32::MAX.into())]
    sets: u64,

    #[command(flatten)]
    common: Common,
}

impl MaxCoverage {
    pub(super) fn run(self) -> Outcome {
        let Self { k, epsilon, threshold, sets, common } = self;
        let mut job = SetJob::insertions(common)?;
        let mut peak = 0;
        let coverage = if threshold {
            let mut summary = InsertOnlyThresholdCoverage::new(k, epsilon, sets, job.config)?;
            job.pass(&mut |set| {
                summary.insert(set).map(|()| peak = summary.sketch_bytes().max(peak))
            })?;
            summary.max_coverage()?
        } else {
            let mut summary = InsertOnlyMaxCoverage::new(k, epsilon, sets, job.config)?;
            job.pass(&mut |set| {
                summary.insert(set).map(|()| peak = summary.sketch_bytes().max(peak))
            })?;
            summary.max_coverage()?
        };
        job.check_memory(peak)?;
        job.write_sets(coverage.sets())?;
        let possible = |covered: f64| job.vertex_count().min(covered as u64);
        let report = Report::new()
            .with("size", coverage.sets().len())
            .with("covered", possible(coverage.estimate().round()))
            .with("lower_bound", possible(coverage.lower_bound().floor()))
            .with("upper_bound", possible(coverage.upper_bound().ceil()))
            .with_line("share_of_optimum", format!("at least {:.3}", coverage.share_of_optimum()))
            .with_json("share_of_optimum", coverage.share_of_optimum())
            .with_gap(coverage.share_of_optimum(), 1.0);
        job.finish(report, coverage.guarantee(), peak)
    }
}
