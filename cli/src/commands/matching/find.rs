//! `matching`.

use algos_adaptive::connectivity::Method;
use algos_adaptive::matching::{
    self as adaptive, maximal_matching, maximum_matching, small_matching,
};
use algos_single_pass::matching::{
    self as single_pass, ApproximateMatchingSketch, InsertOnlyMatching, SmallMatchingSketch,
};
use clap::{ArgGroup, Args};
use graph_io::{ReadOptions, Weights};

use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

const DEFAULT_EPSILON: f64 = 0.05;

/// Find many edges that share no vertex
///
/// By default the matching is within 1 − ε of a certified upper bound, in as many passes as the
/// memory calls for; a graph that fits is solved exactly in one. The graph need not be bipartite.
/// -o writes `source,target`, and `weight` with --weighted.
#[derive(Args)]
#[command(after_help = "\
Examples:
  gsketch matching updates.txt --epsilon 0.01 --memory 256MB -o pairs.csv
  gsketch matching bids.csv --weighted
  cat updates.txt | gsketch matching - -k 20")]
#[command(group(ArgGroup::new("method").args(["epsilon", "maximal", "k", "factor", "insert_only"])))]
pub(crate) struct Matching {
    /// Stop within this share of the upper bound [default: 0.05]
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,

    /// Seek the greatest total weight instead of the most edges
    #[arg(long, conflicts_with_all = ["maximal", "single_pass", "k", "factor", "insert_only"])]
    weighted: bool,

    /// Stop as soon as no edge can be added, which gives at least half the best size
    #[arg(long)]
    maximal: bool,

    /// Read the stream once: as --factor with the cube root of the vertices, unless -k is given
    #[arg(long, conflicts_with_all = ["epsilon", "maximal"])]
    single_pass: bool,

    /// In one pass: a maximum matching, or one of more than K edges. The sketch takes about K² space
    #[arg(short, value_name = "K")]
    k: Option<usize>,

    /// In one pass and about n²/T³ space: at least about 1/T of the best size
    #[arg(long, value_name = "T")]
    factor: Option<usize>,

    /// The n for --factor [default: as declared, or counted in a pass]
    #[arg(long, value_name = "N", conflicts_with_all = ["epsilon", "weighted", "maximal", "k", "insert_only"])]
    vertices: Option<u64>,

    /// In one pass over a stream with no deletions: a maximal matching
    #[arg(long)]
    insert_only: bool,

    #[command(flatten)]
    common: Common,
}

impl Matching {
    pub(super) fn run(self) -> Outcome {
        let mut reading = ReadOptions::new().with_insertions_only(self.insert_only);
        if self.weighted {
            reading = reading.with_weights(Weights::Required);
        }
        let mut job = Job::open(self.common.clone(), reading)?;
        // Without deletions the greedy matching is maximal too.
        let is_greedy = self.insert_only || self.maximal && job.is_insert_only();
        if self.weighted || self.maximal && !is_greedy || self.epsilon.is_some() {
            return self.in_several_passes(job);
        }
        let saved_limit = job.saved().map(SmallMatchingSketch::k);
        let by_factor = self.single_pass || self.factor.is_some() || self.vertices.is_some();
        job.note_vertices();
        let matching = if is_greedy {
            let make = |config| Ok(InsertOnlyMatching::new(config));
            job.insert_only(make, InsertOnlyMatching::matching)?
        } else if let Some(limit) = self.k.or(saved_limit.filter(|_| self.factor.is_none())) {
            let make = |config| SmallMatchingSketch::new(limit, config);
            let ((matching, vertices), method) = job.solve_or_sketch(
                self.single_pass,
                |stream, config| small_matching(stream, limit, config),
                |job| {
                    Ok((job.one_pass(make, SmallMatchingSketch::matching)?, job.noted_vertices()))
                },
            )?;
            let report = Report::new().with("within_k", matching.size() <= limit);
            return finish(job, (&matching, vertices), report, method);
        } else if by_factor || job.saved::<ApproximateMatchingSketch>().is_some() {
            return self.within_a_factor(job);
        } else {
            return self.in_several_passes(job);
        };
        let vertices = job.noted_vertices();
        finish(job, (&matching, vertices), Report::new(), Method::Greedy)
    }

    fn in_several_passes(&self, mut job: Job) -> Outcome {
        let epsilon = self.epsilon.unwrap_or(DEFAULT_EPSILON);
        if self.weighted {
            let matching = job.multi_pass(
                |stream, config| adaptive::maximum_weight_matching(stream, epsilon, config),
                adaptive::Matching::sketch_bytes,
            )?;
            job.write_weighted_edges(matching.edges())?;
            let report = Report::new()
                .with("size", matching.size())
                .with("weight", matching.weight())
                .with("upper_bound", matching.upper_bound())
                .with("method", job.sampling_method().to_string())
                .with_gap(matching.weight(), matching.upper_bound());
            return job.finish(report, matching.vertex_count(), matching.guarantee());
        }
        let matching = job.multi_pass(
            |stream, config| match self.maximal {
                true => maximal_matching(stream, config),
                false => maximum_matching(stream, epsilon, config),
            },
            adaptive::Matching::sketch_bytes,
        )?;
        job.write_edges(matching.edges())?;
        let report = sized(
            Report::new(),
            matching.size(),
            Some(matching.upper_bound()),
            job.sampling_method(),
        );
        job.finish(report, matching.vertex_count(), matching.guarantee())
    }

    fn within_a_factor(&self, mut job: Job) -> Outcome {
        let saved = job.saved::<ApproximateMatchingSketch>();
        let factor = self.factor.or(saved.map(ApproximateMatchingSketch::factor));
        let vertices = match self.vertices.or(saved.map(ApproximateMatchingSketch::vertex_bound)) {
            Some(vertices) => vertices,
            None => job.count_vertices("--vertices")?,
        };
        // The cube root makes the space about linear.
        let cube_root = (2..2048).find(|t| (*t as u64).pow(3) >= vertices).unwrap_or(2048);
        let factor = factor.unwrap_or(cube_root);
        let make = |config| ApproximateMatchingSketch::new(vertices, factor, config);
        let matching = job.one_pass(make, ApproximateMatchingSketch::matching)?;
        job.check_sized_for(vertices, matching.guarantee())?;
        let vertices = job.noted_vertices();
        finish(job, (&matching, vertices), Report::new().with("factor", factor), Method::Sketch)
    }
}

/// Without weights every edge weighs one.
fn sized(report: Report, size: usize, upper_bound: Option<usize>, method: Method) -> Report {
    let report = report
        .with("size", size)
        .with_json("weight", size)
        .with("upper_bound", upper_bound)
        .with("method", method.to_string());
    match upper_bound {
        Some(most) => report.with_gap(size as f64, most as f64),
        None => report.with_factor(None),
    }
}

fn finish(
    mut job: Job,
    (matching, vertices): (&single_pass::Matching, u64),
    report: Report,
    method: Method,
) -> Outcome {
    job.write_edges(matching.edges())?;
    let report = sized(report, matching.size(), matching.upper_bound(), method);
    job.finish(report, vertices, matching.guarantee())
}
