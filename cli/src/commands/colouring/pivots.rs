//! `independent-set` and `correlation-clustering`.

use algos_adaptive::colouring::{
    self, Clustering, correlation_clustering, maximal_independent_set,
    two_pass_correlation_clustering,
};
use clap::Args;
use graph_io::ReadOptions;

use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Find a maximal independent set, in a few passes
///
/// No two members are adjacent, and every other vertex is next to one. The set need not be the
/// largest. -o writes `vertex`.
#[derive(Args)]
#[command(
    after_help = "Example:\n  gsketch independent-set conflicts.txt --memory 64MB -o set.csv"
)]
pub(crate) struct IndependentSet {
    #[command(flatten)]
    common: Common,
}

/// Cluster vertices, taking an edge for "alike" and no edge for "unlike"
///
/// On average over seeds, the clusters disagree with at most three times as many pairs as the best
/// would. Weights are ignored. -o writes `vertex,cluster`, where a cluster is named after its
/// pivot, a member that is adjacent to all the others.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  gsketch correlation-clustering matches.txt -o clusters.csv\n  gsketch correlation-clustering matches.txt --two-passes --vertices 50000"
)]
pub(crate) struct CorrelationClustering {
    /// Find the same clusters in two passes, with room for n^1.5 edges
    #[arg(long, conflicts_with = "p")]
    two_passes: bool,

    /// The most vertices that have edges [default: as declared, or from a counting pass]
    #[arg(long, value_name = "N", requires = "two_passes")]
    vertices: Option<u64>,

    #[command(flatten)]
    common: Common,
}

impl IndependentSet {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let set =
            job.multi_pass(maximal_independent_set, colouring::IndependentSet::sketch_bytes)?;
        job.write_per_vertex(set.vertex_count(), &["vertex"], |rows| {
            set.members().try_for_each(|vertex| rows.write(&[vertex], &[]))
        })?;
        job.finish(
            Report::new().with("size", set.size()).with_factor(None),
            set.vertex_count(),
            set.guarantee(),
        )
    }
}

impl CorrelationClustering {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let clusters = if self.two_passes {
            let vertices = self.vertices.map_or_else(|| job.count_vertices("a file"), Ok)?;
            job.multi_pass(
                |stream, config| two_pass_correlation_clustering(stream, vertices, config),
                Clustering::sketch_bytes,
            )?
        } else {
            job.multi_pass(correlation_clustering, Clustering::sketch_bytes)?
        };
        job.write_per_vertex(clusters.vertex_count(), &["vertex", "cluster"], |rows| {
            clusters.iter().try_for_each(|(vertex, pivot)| rows.write(&[vertex, pivot], &[]))
        })?;
        let report = Report::new()
            .with("clusters", clusters.count())
            .with("largest_cluster", clusters.largest())
            .with_factor(None);
        job.finish(report, clusters.vertex_count(), clusters.guarantee())
    }
}
