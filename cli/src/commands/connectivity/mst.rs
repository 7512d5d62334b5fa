//! `mst`.

use algos_adaptive::connectivity::{
    Method, MinimumForest, minimum_forest, minimum_spanning_forest_by_boruvka,
};
use algos_single_pass::connectivity::LightForestSketch;
use clap::Args;
use graph_io::{ReadOptions, Weights};

use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Find a minimum spanning forest, exactly or in one pass
///
/// -o writes `source,target,weight`, lightest first. With --epsilon each weight is rounded up by
/// at most that share of itself, and so is the total if none is negative.
#[derive(Args)]
#[command(after_help = "\
Examples:
  gsketch mst roads.gr --memory 256MB -o forest.csv
  zcat roads.gr.gz | gsketch mst - --epsilon 0.1")]
pub(crate) struct Mst {
    /// Take one pass, and come within a factor 1 + E of the minimum
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,

    /// Read the input once, into the sketch, as --epsilon does [default E: 0.1]
    #[arg(long)]
    single_pass: bool,

    /// Use Borůvka steps on nearest neighbours, which take more passes than the default
    #[arg(long, conflicts_with_all = ["epsilon", "single_pass"])]
    boruvka: bool,

    #[command(flatten)]
    common: Common,
}

impl Mst {
    pub(super) fn run(self) -> Outcome {
        let job = Job::open(self.common, ReadOptions::new().with_weights(Weights::Required))?;
        match self.epsilon.or(self.single_pass.then_some(0.1)) {
            Some(epsilon) => approximate(job, epsilon),
            None => exact(job, self.boruvka),
        }
    }
}

fn approximate(mut job: Job, epsilon: f64) -> Outcome {
    let make = |config| LightForestSketch::new(epsilon, config);
    let forest = job.one_pass(make, LightForestSketch::forest)?;
    job.write_weighted_edges(forest.edges())?;
    let report = Report::new()
        .with("weight", forest.weight())
        .with("lower_bound", forest.lower_bound())
        .with("edges", forest.edges().len())
        .with("components", forest.component_count())
        .with("method", Method::Sketch.to_string())
        .with_gap(forest.weight(), forest.lower_bound());
    job.finish(report, forest.vertex_count(), forest.guarantee())
}

fn exact(mut job: Job, boruvka: bool) -> Outcome {
    let (forest, method) = if boruvka {
        (
            job.multi_pass(minimum_spanning_forest_by_boruvka, MinimumForest::sketch_bytes)?,
            job.sampling_method(),
        )
    } else {
        job.refuse_sketch_files("reads the graph several times")?;
        job.check_replayable_if_deleting()?;
        job.solve(minimum_forest)?
    };
    job.write_weighted_edges(forest.edges())?;
    let report = Report::new()
        .with("weight", forest.weight())
        .with("edges", forest.edges().len())
        .with("components", forest.component_count())
        .with("method", method.to_string())
        .with_factor(Some(1.0));
    job.finish(report, forest.vertex_count(), forest.guarantee())
}
