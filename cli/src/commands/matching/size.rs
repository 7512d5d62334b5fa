//! `matching-size`.

use algos_adaptive::connectivity::Method;
use algos_adaptive::matching::matching_size;
use algos_single_pass::matching::{
    self, InsertOnlyMatchingSize, InsertOnlyRandomOrderMatchingSize, MatchingSizeSketch,
};
use clap::Args;
use graph_io::ReadOptions;
use graph_stream::{Block, Replay, StreamExt};

use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::{Outcome, Stop};

const DEFAULT_EPSILON: f64 = 0.25;
const PLANAR_ARBORICITY: usize = 3;

/// Bound the size of a maximum matching in one pass, without finding it
///
/// A sparse file is solved exactly, unless an option asks for a sketch. A sketch's bounds rest on a promise about the graph or the stream: one of --arboricity, --planar and
/// --random-order. At arboricity A they are about A + 2 times apart. -o writes
/// `lower_bound,estimate,upper_bound`.
///
/// With deletions, the sketch is smaller than a planar graph at no size that fits a machine.
#[derive(Args)]
#[command(after_help = "\
Examples:
  gsketch matching-size roads.gr --planar --insert-only
  shuf edges.txt | gsketch matching-size - --random-order --edges 1000000")]
pub(crate) struct MatchingSize {
    /// The final graph's edges can be split into this many forests
    #[arg(long, value_name = "A", group = "promise")]
    arboricity: Option<usize>,

    /// The final graph is planar: --arboricity 3
    #[arg(long, group = "promise")]
    planar: bool,

    /// The stream has no deletions and is shuffled; the bounds are coarse
    #[arg(long, group = "promise", conflicts_with_all = ["epsilon", "vertices"])]
    random_order: bool,

    /// About the relative error that sampling adds [default: 0.25]
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,

    /// The stream has no deletions, so space need not grow with the graph
    #[arg(long, conflicts_with = "vertices")]
    insert_only: bool,

    /// Take the sketch, whatever else would be cheaper
    #[arg(long)]
    single_pass: bool,

    /// Take the sketch, for this number of vertices [default: as declared, or counted in a pass]
    #[arg(long, value_name = "N")]
    vertices: Option<u64>,

    /// The number of insertions, for --random-order [default: counted in a pass]
    #[arg(long, value_name = "M", conflicts_with_all = ["arboricity", "planar"])]
    edges: Option<u64>,

    #[command(flatten)]
    common: Common,
}

impl MatchingSize {
    pub(super) fn run(self) -> Outcome {
        let reading =
            ReadOptions::new().with_insertions_only(self.insert_only || self.random_order);
        let mut job = Job::open(self.common.clone(), reading)?;
        job.note_vertices();
        let ((size, vertices), method) = match self.random_order {
            true => ((self.in_random_order(&mut job)?, job.noted_vertices()), Method::Sketch),
            false => self.by_arboricity(&mut job)?,
        };
        let size = size.among(vertices);
        let (lower, estimate, upper) =
            (size.lower_bound(), size.estimate().round() as u64, size.upper_bound());
        job.write_table(&["lower_bound", "estimate", "upper_bound"], |rows| {
            rows.write(&[], &[lower.into(), estimate.into(), upper.into()])
        })?;
        let mut report = Report::new()
            .with("estimate", estimate)
            .with("lower_bound", lower)
            .with("upper_bound", upper)
            .with("method", method.to_string())
            .with_json("uneven_repeats", size.has_uneven_repeats());
        if size.has_uneven_repeats() {
            let caution = "some edges have more copies than others, which widens the bounds";
            report = report.with_line("caution", caution);
        }
        job.finish(report, vertices, size.guarantee())
    }

    fn by_arboricity(&self, job: &mut Job) -> Outcome<((matching::MatchingSize, u64), Method)> {
        let saved = job.saved::<MatchingSizeSketch>();
        let arboricity = (self.arboricity.or(self.planar.then_some(PLANAR_ARBORICITY)))
            .or(saved.map(MatchingSizeSketch::arboricity))
            .ok_or_else(|| Stop::usage("give --arboricity, --planar or --random-order"))?;
        let epsilon = self.epsilon.or(saved.map(MatchingSizeSketch::epsilon));
        let epsilon = epsilon.unwrap_or(DEFAULT_EPSILON);
        if self.insert_only {
            let make = |config| InsertOnlyMatchingSize::new(arboricity, epsilon, config);
            let size = job.insert_only(make, InsertOnlyMatchingSize::matching_size)?;
            return Ok(((size, job.noted_vertices()), Method::Sketch));
        }
        let given = self.vertices.or(saved.map(MatchingSizeSketch::vertex_bound));
        let solve =
            |stream: &mut dyn Replay, config| matching_size(stream, arboricity, epsilon, config);
        job.solve_or_sketch(
            self.single_pass || given.is_some() || !job.is_replayable(),
            solve,
            |job| {
                let vertices = given.map_or_else(|| job.count_vertices("--vertices"), Ok)?;
                let make = |config| MatchingSizeSketch::new(vertices, arboricity, epsilon, config);
                let size = job.one_pass(make, MatchingSizeSketch::matching_size)?;
                job.check_sized_for(vertices, size.guarantee())
                    .map(|()| (size, job.noted_vertices()))
            },
        )
    }

    fn in_random_order(&self, job: &mut Job) -> Outcome<matching::MatchingSize> {
        let edges = match self.edges {
            Some(edges) => edges,
            None => job.survey("--edges", |stream, _| {
                let copies = |block: Block<'_>| -> u64 {
                    block
                        .updates()
                        .iter()
                        .map(|update| u64::from(update.delta().unsigned_abs()))
                        .sum()
                };
                let mut total = 0;
                let add = |copies| {
                    total += copies;
                    Ok(())
                };
                stream.map_fold(copies, add).map(|()| total)
            })?,
        };
        let make = |config| Ok(InsertOnlyRandomOrderMatchingSize::new(edges, config));
        job.insert_only(make, InsertOnlyRandomOrderMatchingSize::matching_size)
    }
}
