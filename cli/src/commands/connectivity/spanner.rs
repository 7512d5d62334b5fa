//! `spanner`.

use algos_single_pass::connectivity::InsertOnlySpanner;
use clap::Args;
use graph_io::ReadOptions;
use serde_json::json;

use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::{Outcome, Stop};

/// Keep a few edges that preserve distances (insertions only)
///
/// No distance grows by more than a factor 2T - 1, and about n^(1+1/T) edges are kept at most.
/// Distances count hops, whatever the weights. -o writes `source,target`.
#[derive(Args)]
#[command(
    after_help = "Example:\n  gsketch spanner edges.txt -t 2 --distance alice bob -o spanner.csv"
)]
pub(crate) struct Spanner {
    /// Allow a stretch of 2T - 1
    #[arg(short, value_name = "T", default_value_t = 2)]
    t: usize,

    /// Bound the distance between two vertices; may be repeated
    #[arg(long, num_args = 2, value_names = ["U", "V"])]
    distance: Vec<String>,

    #[command(flatten)]
    common: Common,
}

impl Spanner {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new().with_insertions_only(true))?;
        let make = |config| InsertOnlySpanner::new(self.t, config);
        let spanner = job.insert_only(make, InsertOnlySpanner::spanner)?;
        let vertex = |label: &str| {
            let known = job.labels().vertex(label).filter(|&v| spanner.vertices().contains(v));
            known.ok_or_else(|| Stop::input(format!("the graph has no vertex {label:?}")))
        };
        let mut report =
            Report::new().with("edges", spanner.edges().len()).with("stretch", spanner.stretch());
        let mut distances = Vec::new();
        for [u, v] in self.distance.as_chunks().0 {
            let most = spanner.distance(vertex(u)?, vertex(v)?);
            let least = most.map(|hops| hops.div_ceil(spanner.stretch()));
            let text =
                least.zip(most).map_or("no path".into(), |(a, b)| format!("{a} to {b} hops"));
            report = report.with_line("distance", format!("from {u} to {v}: {text}"));
            distances.push(
                json!({ "source": u, "target": v, "lower_bound": least, "upper_bound": most }),
            );
        }
        job.write_edges(spanner.edges())?;
        let report = report.with_json("distances", distances);
        job.finish(report, spanner.vertex_count(), spanner.guarantee())
    }
}
