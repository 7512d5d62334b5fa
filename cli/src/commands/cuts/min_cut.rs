//! `min-cut` and `weak-edges`.

use algos_adaptive::cuts::min_cut;
use algos_single_pass::cuts::{CutSketch, WeakEdgesSketch};
use clap::Args;
use graph_io::ReadOptions;

use super::weighted_reading;
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::{Outcome, Stop};

const DEFAULT_EPSILON: f64 = 0.2;

/// Find the lightest cut: exactly if it has few edges, else within 1 ± ε
///
/// -o writes `vertex`, for each vertex of the smaller side. Parallel edges of different weights
/// add up.
///
/// The one-pass sketch saves memory only at degrees of 100,000 or more, and stores the edges below.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch min-cut network.csv --weight capacity -o side.csv")]
pub(crate) struct MinCut {
    /// The relative error allowed, between 0 and 1 [default: 0.2]
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,

    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long)]
    single_pass: bool,

    #[command(flatten)]
    common: Common,
}

/// Find the edges that lie in no K-edge-connected subgraph
///
/// -o writes `source,target`. Without these edges, every component is K-edge-connected.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch weak-edges updates.txt -k 3 -o weak.csv")]
pub(crate) struct WeakEdges {
    /// A cut of fewer edges than this is weak
    #[arg(short, value_name = "K")]
    k: usize,

    #[command(flatten)]
    common: Common,
}

impl MinCut {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, weighted_reading())?;
        let epsilon = self.epsilon.or(job.saved().map(CutSketch::epsilon));
        let epsilon = epsilon.unwrap_or(DEFAULT_EPSILON);
        let (cut, method) = job.solve_or_sketch(
            self.single_pass,
            |stream, config| min_cut(stream, epsilon, config),
            |job| job.one_pass(|config| CutSketch::new(epsilon, config), CutSketch::min_cut),
        )?;
        let cut = cut.ok_or_else(|| Stop::input("a graph of under two vertices has no cut"))?;
        job.write_vertices(cut.side())?;
        let report = Report::new()
            .with("weight", cut.weight())
            .with("lower_bound", cut.lower_bound())
            .with("upper_bound", cut.upper_bound())
            .with("smaller_side", cut.side().len())
            .with("method", method.to_string())
            .with_gap(cut.lower_bound(), cut.upper_bound());
        job.finish(report, cut.vertex_count(), cut.guarantee())
    }
}

impl WeakEdges {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let make = |config| WeakEdgesSketch::new(self.k, config);
        let weak = job.one_pass(make, WeakEdgesSketch::weak_edges)?;
        job.write_edges(weak.edges())?;
        let report = Report::new()
            .with("edges", weak.edges().len())
            .with("components", weak.component_count());
        job.finish(report, weak.vertex_count(), weak.guarantee())
    }
}
