//! `max-cut`.

use algos_adaptive::cuts::max_cut;
use algos_single_pass::cuts::MaxCutSketch;
use clap::Args;
use graph_io::ReadOptions;

use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

const DEFAULT_EPSILON: f64 = 0.1;

/// Find a cut with many edges, by local search
///
/// -o writes `vertex,side`. The search is sure of half the edges, and `upper_bound` is what no cut
/// exceeds. Weights are ignored.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch max-cut updates.txt --epsilon 0.05 -o sides.csv")]
pub(crate) struct MaxCut {
    /// The error allowed in any cut, as a share of all edges [default: 0.1]
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,

    /// The number of vertices, which sizes the sample [default: declared, or counted in a pass]
    #[arg(long, value_name = "N")]
    vertices: Option<u64>,

    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long)]
    single_pass: bool,

    #[command(flatten)]
    common: Common,
}

impl MaxCut {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let epsilon = self.epsilon.or(job.saved().map(MaxCutSketch::epsilon));
        let (epsilon, vertices) = (
            epsilon.unwrap_or(DEFAULT_EPSILON),
            self.vertices.or(job.saved().map(MaxCutSketch::vertex_bound)),
        );
        let (cut, method) = job.solve_or_sketch(
            self.single_pass,
            |stream, config| max_cut(stream, epsilon, vertices, config),
            |job| {
                let vertices = vertices.map_or_else(|| job.count_vertices("--vertices"), Ok)?;
                job.one_pass(
                    |config| MaxCutSketch::new(vertices, epsilon, config),
                    MaxCutSketch::max_cut,
                )
            },
        )?;
        job.write_per_vertex(cut.vertex_count(), &["vertex", "side"], |rows| {
            cut.vertices().iter().try_for_each(|vertex| {
                let side = u64::from(cut.side().binary_search(&vertex).is_ok());
                rows.write(&[vertex], &[side.into()])
            })
        })?;
        let report = Report::new()
            .with("size", cut.size().round() as u64)
            .with("size_error", cut.standard_error().ceil() as u64)
            .with("upper_bound", cut.upper_bound().ceil() as u64)
            .with("method", method.to_string())
            .with_gap((cut.size() - 4.0 * cut.standard_error()).max(0.0), cut.upper_bound());
        job.finish(report, cut.vertex_count(), cut.guarantee())
    }
}
