//! `sparsify`.

use algos_adaptive::cuts::{Sparsifier, cut_sparsifier, spectral_sparsifier};
use algos_single_pass::cuts::{CutSketch, InsertOnlySparsifier, SpectralSketch};
use clap::Args;

use super::weighted_reading;
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Keep few edges, reweighted so that every cut stays within 1 ± ε
///
/// -o writes `source,target,weight`. With equal weights, edges are dropped only where degrees are
/// above about 30/ε². A dense graph takes a few passes, and fewer with more --memory.
/// Parallel edges of different weights add up.
///
/// The one-pass spectral sketch saves memory at no size that fits a machine, so its edges are stored.
#[derive(Args)]
#[command(after_help = "\
Examples:
  gsketch sparsify updates.txt --epsilon 0.3 -o sparse.csv
  zcat updates.txt.gz | gsketch sparsify - --epsilon 0.3 --single-pass -o sparse.csv")]
pub(crate) struct Sparsify {
    /// The relative error allowed, between 0 and 1
    #[arg(long, value_name = "E")]
    epsilon: f64,

    /// Keep the Laplacian's quadratic form too, and with it resistances and eigenvalues
    #[arg(long)]
    spectral: bool,

    /// Read the stream once, into a sketch that can be saved and merged; with --spectral, for up
    /// to 4096 vertices
    #[arg(long)]
    single_pass: bool,

    /// Read once, in little memory, a stream with no deletions. The result is spectral, and every
    /// copy of an edge counts
    #[arg(long, conflicts_with = "single_pass")]
    insert_only: bool,

    /// A bound on the vertices, which makes a --spectral --single-pass sketch smaller
    #[arg(long, value_name = "N", requires_all = ["spectral", "single_pass"])]
    vertices: Option<u64>,

    #[command(flatten)]
    common: Common,
}

impl Sparsify {
    pub(super) fn run(self) -> Outcome {
        let reading = weighted_reading().with_insertions_only(self.insert_only);
        let mut job = Job::open(self.common.clone(), reading)?;
        let sparsifier = self.sparsify(&mut job)?;
        job.write_weighted_edges(sparsifier.edges())?;
        let mut report =
            Report::new().with("edges", sparsifier.edges().len()).with("epsilon", self.epsilon);
        if self.insert_only {
            report = report.with("repeated_edges", "every copy counts");
        }
        job.finish(report, sparsifier.vertex_count(), sparsifier.guarantee())
    }

    fn sparsify(&self, job: &mut Job) -> Outcome<Sparsifier> {
        let epsilon = self.epsilon;
        if self.insert_only {
            let make = |config| InsertOnlySparsifier::new(epsilon, config);
            return job.insert_only(make, InsertOnlySparsifier::sparsifier);
        }
        let saved_bound = job.saved().map(SpectralSketch::vertex_bound);
        let has_sketch = saved_bound.is_some() || job.saved::<CutSketch>().is_some();
        if !(self.single_pass || has_sketch || self.common.save_sketch) {
            let sparsify = if self.spectral { spectral_sparsifier } else { cut_sparsifier };
            return job.multi_pass(
                |stream, config| sparsify(stream, epsilon, config),
                Sparsifier::sketch_bytes,
            );
        }
        if !self.spectral && saved_bound.is_none() {
            return job.one_pass(|config| CutSketch::new(epsilon, config), CutSketch::sparsifier);
        }
        // Counting the vertices would be a second pass.
        let vertices = self.vertices.or(saved_bound).unwrap_or(SpectralSketch::MAX_VERTICES);
        let make = |config| SpectralSketch::new(vertices, epsilon, config);
        job.one_pass(make, SpectralSketch::sparsifier)
    }
}
