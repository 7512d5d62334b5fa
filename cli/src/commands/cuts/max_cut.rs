//! `max-cut`.

use algos_single_pass::cuts::MaxCutSketch;
use clap::Args;
use graph_io::ReadOptions;

use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

const DEFAULT_EPSILON: f64 = 0.1;

/// Find a cut with many edges, by local search on a sample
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

    #[command(flatten)]
    common: Common,
}

impl MaxCut {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let epsilon = self.epsilon.or(job.saved().map(MaxCutSketch::epsilon));
        let vertices = match self.vertices.or(job.saved().map(MaxCutSketch::vertex_bound)) {
            Some(vertices) => vertices,
            None => job.count_vertices("--vertices")?,
        };
        let make = |config| MaxCutSketch::new(vertices, epsilon.unwrap_or(DEFAULT_EPSILON), config);
        let cut = job.one_pass(make, MaxCutSketch::max_cut)?;
        job.write_per_vertex(cut.vertex_count(), &["vertex", "side"], |rows| {
            cut.vertices().iter().try_for_each(|vertex| {
                let side = u64::from(cut.side().binary_search(&vertex).is_ok());
                rows.write(&[vertex], &[side.into()])
            })
        })?;
        let report = Report::new()
            .with("size", cut.size().round() as u64)
            .with("size_error", cut.standard_error().ceil() as u64)
            .with("upper_bound", cut.upper_bound().ceil() as u64);
        job.finish(report, cut.vertex_count(), cut.guarantee())
    }
}
