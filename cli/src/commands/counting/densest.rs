//! `densest`.

use algos_adaptive::counting::densest_subgraph;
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
/// The set's density is at least `lower_bound`, and no set's is over `upper_bound`. -o writes `vertex`.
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

    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long)]
    single_pass: bool,

    #[command(flatten)]
    common: Common,
}

impl Densest {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let epsilon = self.epsilon.or(job.saved().map(DensestSketch::epsilon));
        let (epsilon, vertices) = (
            epsilon.unwrap_or(DEFAULT_EPSILON),
            self.vertices.or(job.saved().map(DensestSketch::vertex_bound)),
        );
        let (found, method) = job.solve_or_sketch(
            self.single_pass,
            |stream, config| densest_subgraph(stream, epsilon, vertices, config),
            |job| {
                let vertices = vertices.map_or_else(|| job.count_vertices("--vertices"), Ok)?;
                job.one_pass(
                    |config| DensestSketch::new(vertices, epsilon, config),
                    DensestSketch::densest,
                )
            },
        )?;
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
        let report = with_sample(report, found.sampled_edges(), found.sampling_rate())
            .with("method", method.to_string())
            .with_gap(found.lower_bound(), found.upper_bound());
        job.finish(report, found.vertex_count(), found.guarantee())
    }
}
