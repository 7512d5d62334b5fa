//! `colour`.

use std::cell::Cell;

use algos_adaptive::colouring::proper_colouring;
use algos_adaptive::connectivity::Method;
use algos_adaptive::counting::degrees;
use algos_single_pass::Error;
use algos_single_pass::colouring::{Colouring, ColouringSketch};
use clap::Args;
use graph_io::ReadOptions;

use crate::commands::with_max_degree;
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::{Outcome, Stop};

/// Colour the vertices with Δ+1 colours, or (1+ε)Δ, where Δ is the greatest degree
///
/// No edge joins two vertices of one colour. -o writes `vertex,colour`, with colours from 0.
/// A sparse graph is coloured greedily. The sketch takes one pass with --max-degree, and else two
/// more that bound Δ. Sketches merge only if made with the same --max-degree and --vertices. `color` also works.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  gsketch colour conflicts.txt -o slots.csv\n  zcat conflicts.gz | gsketch colour - --epsilon 0.5 --max-degree 9000 --vertices 50000"
)]
pub(crate) struct Colour {
    /// Allow (1+E)Δ colours, for faster updates and, from about 0.2 up, a smaller sketch
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,

    /// The most distinct neighbours that a vertex has at the end [default: from a counting pass]
    #[arg(long, value_name = "D")]
    max_degree: Option<u64>,

    /// The most vertices that have edges [default: as declared, or from a counting pass]
    #[arg(long, value_name = "N")]
    vertices: Option<u64>,

    #[command(flatten)]
    common: Common,
}

impl Colour {
    pub(super) fn run(self) -> Outcome {
        self.epsilon.map_or(Ok(()), |epsilon| Error::require_fraction("epsilon", epsilon))?;
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let saved = job.saved::<ColouringSketch>();
        let epsilon = self.epsilon.or(saved.and_then(ColouringSketch::epsilon));
        let vertices = self.vertices.or(saved.map(ColouringSketch::vertex_bound));
        let (colouring, method, report) =
            match self.max_degree.or(saved.map(ColouringSketch::max_degree)) {
                Some(degree) => {
                    let report = Report::new()
                        .with_line("max_degree", format!("{degree} (as given)"))
                        .with_json("max_degree", degree)
                        .with_json("max_degree_source", "given");
                    (by_sketch(&mut job, vertices, degree, epsilon)?, Method::Sketch, report)
                }
                None => {
                    let solve = |stream: &mut dyn graph_stream::Replay, config| {
                        proper_colouring(stream, epsilon, config)
                    };
                    let ((colouring, bounds), method) = match job.uses_sketch_files() {
                        true => {
                            let counted = job.survey("--max-degree", |stream, config| {
                                degrees(stream, config.with_multigraph(false))
                            })?;
                            let bounds = counted.answer().max_bounds();
                            (
                                (by_sketch(&mut job, vertices, *bounds.end(), epsilon)?, bounds),
                                Method::Sketch,
                            )
                        }
                        false => job.solve(solve)?,
                    };
                    let source = if bounds.start() == bounds.end() { "exact" } else { "estimated" };
                    (
                        colouring,
                        method,
                        with_max_degree(Report::new(), *bounds.start(), bounds)
                            .with_json("max_degree_source", source),
                    )
                }
            };
        job.write_per_vertex(colouring.vertex_count(), &["vertex", "colour"], |rows| {
            let mut colours = colouring.iter();
            colours
                .try_for_each(|(vertex, colour)| rows.write(&[vertex], &[u64::from(colour).into()]))
        })?;
        let report = Report::new()
            .with("colours", colouring.colour_count())
            .with("colour_limit", colouring.colour_limit())
            .followed_by(report)
            .with("kept_edges", colouring.kept_edges())
            .with("method", method.to_string())
            .with_factor(
                (colouring.colour_count() <= 2 && colouring.kept_edges() > 0).then_some(1.0),
            );
        job.finish(report, colouring.vertex_count(), colouring.guarantee())
    }
}

fn by_sketch(
    job: &mut Job,
    vertices: Option<u64>,
    max_degree: u64,
    epsilon: Option<f64>,
) -> Outcome<Colouring> {
    let vertices = vertices.map_or_else(|| job.count_vertices("--vertices"), Ok)?;
    let make = |config| match epsilon {
        Some(slack) => ColouringSketch::approximate(vertices, max_degree, slack, config),
        None => ColouringSketch::new(vertices, max_degree, config),
    };
    let stuck = Cell::new(false);
    let query = |sketch: &ColouringSketch| {
        let found = sketch.colouring();
        stuck.set(matches!(found, Err(Error::Undecodable | Error::Unsupported(_))));
        found
    };
    job.one_pass(make, query).map_err(|stop| match stop {
        Stop::Failed(status, message) if stuck.get() => {
            let hint = format!("--max-degree {max_degree} or --vertices {vertices}");
            Stop::Failed(status, format!("{message}; {hint} may be too low"))
        }
        other => other,
    })
}
