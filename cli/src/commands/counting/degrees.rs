//! `degrees`.

use algos_adaptive::counting::degrees;
use algos_single_pass::Guarantee;
use algos_single_pass::counting::DegreeSketch;
use clap::Args;
use graph_io::ReadOptions;
use serde_json::{Value, json};

use super::with_estimate;
use crate::commands::{histogram, with_bounded, with_max_degree};
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Show the distribution of degrees
///
/// Degrees are exact on a sparse graph and with --multigraph. Otherwise they are estimates, which
/// are right if all edges are listed equally often, and the least and the greatest come with bounds.
/// -o writes `vertex,degree`.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch degrees friends.txt -o degrees.csv")]
pub(crate) struct Degrees {
    /// Take the sketch, and sample up to this many edges [default: 262144]
    #[arg(long, value_name = "EDGES")]
    sample_size: Option<usize>,

    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long)]
    single_pass: bool,

    #[command(flatten)]
    common: Common,
}

impl Degrees {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let size = self.sample_size.or(job.saved().map(DegreeSketch::sample_size));
        let (found, method) =
            job.solve_or_sketch(self.single_pass || size.is_some(), degrees, |job| {
                let size = size.unwrap_or(DegreeSketch::DEFAULT_SAMPLE_SIZE);
                job.one_pass(|config| DegreeSketch::new(size, config), DegreeSketch::degrees)
            })?;
        job.write_per_vertex(found.vertex_count(), &["vertex", "degree"], |rows| {
            found.iter().try_for_each(|(vertex, degree)| rows.write(&[vertex], &[degree.into()]))
        })?;

        let distribution = found.distribution();
        let entry = |&(degree, vertices)| json!({ "degree": degree, "vertices": vertices });
        let (least, bounds) = (distribution.first().map_or(0, |it| it.0), found.min_bounds());
        let report = with_bounded(Report::new(), "min_degree", least, &bounds)
            .with_json("min_degree_bounds", json!([bounds.start(), bounds.end()]));
        let report = with_max_degree(report, found.max(), found.max_bounds());
        let mut report =
            with_estimate(report, "mean_degree", (found.mean(), found.standard_error()), 2)
                .with("method", method.to_string())
                .with_json("uneven_share", found.uneven_share())
                .with_json("distribution", distribution.iter().map(entry).collect::<Value>())
                .with_appendix(histogram::lines(["degree", "vertices"], &distribution));
        if found.guarantee() == Guarantee::Calibrated {
            let note = match 100.0 * found.uneven_share() {
                0.0 => {
                    "degrees are estimates, and right if all edges repeat equally, as those in a sample do".into()
                }
                percent => format!(
                    "{:.2}% of edges repeat unlike the rest, so degrees are estimates; a larger \
                     --sample-size helps",
                    percent.max(0.01)
                ),
            };
            report = report.with_line("note", note);
        }
        job.finish(report, found.vertex_count(), found.guarantee())
    }
}
