//! `densest`.

use algos_single_pass::counting::DensestSketch;
use clap::Args;
use graph_io::ReadOptions;

use super::with_sample;
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

const DEFAULT_EPSILON: f64 = 0.25;

/// Find the vertices with the most edges per vertex among them
///
/// The set's density is within 1 + E of the best. -o writes `vertex`.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch densest friends.txt --epsilon 0.1 -o members.csv")]
pub(crate) struct Densest {
    /// Accuracy; the sample holds up to n ln n / E² edges [default: 0.25]
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,

    /// The most vertices that have edges; shards must agree on it [default: declared, or counted
    /// in another pass]
    #[arg(long, value_name = "N")]
    vertices: Option<u64>,

    #[command(flatten)]
    common: Common,
}

impl Densest {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let epsilon = self.epsilon.or(job.saved().map(DensestSketch::epsilon));
        let vertices = match self.vertices.or(job.saved().map(DensestSketch::vertex_bound)) {
            Some(vertices) => vertices,
            None => job.count_vertices("--vertices")?,
        };
        let make =
            |config| DensestSketch::new(vertices, epsilon.unwrap_or(DEFAULT_EPSILON), config);
        let found = job.one_pass(make, DensestSketch::densest)?;
        job.write_vertices(found.members())?;
        let densities = [
            ("density", found.density()),
            ("lower_bound", found.lower_bound()),
            ("upper_bound", found.upper_bound()),
        ];
        let mut report = Report::new().with("size", found.members().len());
        for (key, density) in densities {
            report = report.with_line(key, format!("{density:.3}")).with_json(key, density);
        }
        let report = with_sample(report, found.sampled_edges(), found.sampling_rate());
        job.finish(report, found.vertex_count(), found.guarantee())
    }
}
