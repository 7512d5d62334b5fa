//! `triangles`.

use algos_single_pass::counting::TriangleSketch;
use clap::Args;
use graph_io::{Cell, ReadOptions};

use super::{with_estimate, with_sample};
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Estimate the number of triangles and the transitivity
///
/// Both are exact when the graph fits the sample. Transitivity is the share of the paths of two
/// edges that a third closes. -o writes `quantity,estimate,standard_error`.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch triangles friends.txt --sample-size 25000")]
pub(crate) struct Triangles {
    /// Sample from half this many edges up to this many [default: 524288]
    #[arg(long, value_name = "EDGES")]
    sample_size: Option<usize>,

    #[command(flatten)]
    common: Common,
}

impl Triangles {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let size = self.sample_size.or(job.saved().map(TriangleSketch::sample_size));
        let size = size.unwrap_or(TriangleSketch::DEFAULT_SAMPLE_SIZE);
        let found =
            job.one_pass(|config| TriangleSketch::new(size, config), TriangleSketch::triangles)?;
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
        let report = with_sample(report, found.sampled_edges(), found.sampling_rate());
        job.finish(report, found.vertex_count(), found.guarantee())
    }
}
