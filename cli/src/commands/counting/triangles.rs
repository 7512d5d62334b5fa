//! `triangles`.

use algos_adaptive::counting::triangles;
use algos_single_pass::counting::TriangleSketch;
use clap::Args;
use graph_io::{Cell, ReadOptions};

use super::{with_estimate, with_sample};
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Count the triangles, and give the transitivity
///
/// Both are exact on a sparse graph, and else estimates from a sample, with bounds on the count.
/// A file with hubs is read again, to count the triangles between those. Transitivity is the share
/// of the paths of two edges that a third closes. -o writes `quantity,estimate,standard_error`.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch triangles friends.txt --sample-size 25000")]
pub(crate) struct Triangles {
    /// Sample from half this many edges up to this many [default: 524288]
    #[arg(long, value_name = "EDGES")]
    sample_size: Option<usize>,

    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long)]
    single_pass: bool,

    #[command(flatten)]
    common: Common,
}

impl Triangles {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let size = self.sample_size.or(job.saved().map(TriangleSketch::sample_size));
        let (found, method) =
            job.solve_or_sketch(self.single_pass || size.is_some(), triangles, |job| {
                let size = size.unwrap_or(TriangleSketch::DEFAULT_SAMPLE_SIZE);
                job.one_pass(|config| TriangleSketch::new(size, config), TriangleSketch::triangles)
            })?;
        let estimates = [
            ("triangles", (found.estimate(), found.standard_error()), 0),
            ("transitivity", (found.transitivity(), found.transitivity_error()), 4),
        ];
        job.write_table(&["quantity", "estimate", "standard_error"], |rows| {
            estimates.iter().try_for_each(|&(name, (value, error), _)| {
                rows.write(&[], &[Cell::from(name), value.into(), error.into()])
            })
        })?;
        let report = estimates.into_iter().fold(Report::new(), |report, (key, value, decimals)| {
            with_estimate(report, key, value, decimals)
        });
        let report = report
            .with("lower_bound", found.lower_bound() as u64)
            .with("upper_bound", found.upper_bound().ceil() as u64);
        let report = with_sample(report, found.sampled_edges(), found.sampling_rate())
            .with("method", method.to_string());
        job.finish(report, found.vertex_count(), found.guarantee())
    }
}
