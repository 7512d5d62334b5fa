//! `vertex-connectivity`.

use algos_adaptive::connectivity::vertex_connectivity;
use algos_single_pass::connectivity::VertexConnectivitySketch;
use clap::Args;
use graph_io::ReadOptions;

use super::edge_connectivity::capped;
use crate::job::Job;
use crate::options::Common;
use crate::stop::Outcome;

/// Count the vertices that must go to disconnect the graph, up to K
///
/// -o writes a smallest separator as `vertex`. It has no rows when the connectivity is 0 or K, or
/// the graph is complete. A file is sampled and checked in a few passes.
///
/// The one-pass sketch saves memory at no size that fits a machine, so a pipe's edges are stored.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch vertex-connectivity updates.txt -k 3 -o separator.csv")]
pub(crate) struct VertexConnectivity {
    /// The cap on the answer, at most 32
    #[arg(short, value_name = "K")]
    k: usize,

    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long)]
    single_pass: bool,

    #[command(flatten)]
    common: Common,
}

impl VertexConnectivity {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let make = |config| VertexConnectivitySketch::new(self.k, config);
        let (answer, method) = job.solve_or_sketch(
            self.single_pass,
            |stream, config| vertex_connectivity(stream, self.k, config),
            |job| job.one_pass(make, VertexConnectivitySketch::vertex_connectivity),
        )?;
        job.write_table(&["vertex"], |rows| {
            answer.separator().into_iter().flatten().try_for_each(|&v| rows.write(&[v], &[]))
        })?;
        let report = capped("vertex_connectivity", answer.value(), self.k)
            .with("method", method.to_string());
        job.finish(report, answer.vertex_count(), answer.guarantee())
    }
}
