//! `sample`.

use algos_single_pass::counting::EdgeSampleSketch;
use clap::Args;
use graph_io::ReadOptions;

use super::with_estimate;
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

const DEFAULT_COUNT: usize = 1000;

/// Draw edges uniformly at random, and estimate their number
///
/// Every present edge is as likely, however many copies it has, and none is drawn twice.
/// -o writes `source,target`. For another draw, give another --seed.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch sample updates.txt -k 100 -o sample.csv")]
pub(crate) struct Sample {
    /// Edges to draw [default: 1000]
    #[arg(short = 'k', value_name = "K")]
    count: Option<usize>,

    #[command(flatten)]
    common: Common,
}

impl Sample {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let count = self.count.or(job.saved().map(EdgeSampleSketch::k)).unwrap_or(DEFAULT_COUNT);
        let sample =
            job.one_pass(|config| EdgeSampleSketch::new(count, config), EdgeSampleSketch::sample)?;
        job.write_edges(sample.edges())?;
        let report = Report::new().with("edges", sample.edges().len());
        let total = (sample.estimated_edges(), sample.standard_error());
        let report = with_estimate(report, "total_edges", total, 0);
        job.finish(report, sample.vertex_count(), sample.guarantee())
    }
}
