//! `colour`.

use std::cell::Cell;

use algos_single_pass::colouring::{Colouring, ColouringSketch};
use algos_single_pass::counting::DegreeSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Error, Guarantee};
use clap::Args;
use graph_io::ReadOptions;

use crate::job::Job;
use crate::options::Common;
use crate::report::{Report, warn};
use crate::stop::{Outcome, Stop};

/// Bytes of the budget for each edge that the counting pass samples.
const BYTES_PER_SAMPLED_EDGE: usize = 512;

/// Colour the vertices with Δ+1 colours, or (1+ε)Δ, where Δ is the greatest degree
///
/// No edge joins two vertices of one colour. -o writes `vertex,colour`, with colours from 0.
/// It takes one pass when Δ and the number of vertices are known, and a counting pass first when
/// not. Sketches merge only if made with the same --max-degree and --vertices. `color` also works.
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

/// What a sketch is sized by.
struct Size {
    vertices: u64,
    max_degree: u64,
    /// Where `max_degree` came from: a word for JSON, and a phrase for people.
    source: (&'static str, &'static str),
}

impl Size {
    /// Spends a pass on a colouring, and tells whether a failure may be due to this size.
    fn colour(&self, job: &mut Job, epsilon: Option<f64>) -> (Outcome<Colouring>, bool) {
        let Self { vertices, max_degree, .. } = *self;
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
        let outcome = job.one_pass(make, query).map_err(|stop| match stop {
            Stop::Failed(status, message) if stuck.get() => {
                let hint = format!("--max-degree {max_degree} or --vertices {vertices}");
                Stop::Failed(status, format!("{message}; {hint} may be too low"))
            }
            other => other,
        });
        (outcome, stuck.get())
    }
}

impl Colour {
    pub(super) fn run(self) -> Outcome {
        self.epsilon.map_or(Ok(()), |epsilon| Error::require_fraction("epsilon", epsilon))?;
        let settings = self.common.sketching.config(Config::new())?;
        let mut job = Job::open(self.common, ReadOptions::new())?;
        let saved = job.saved::<ColouringSketch>();
        let epsilon = self.epsilon.or(saved.and_then(ColouringSketch::epsilon));
        let vertices = self.vertices.or(saved.map(ColouringSketch::vertex_bound));
        let mut size = match self.max_degree.or(saved.map(ColouringSketch::max_degree)) {
            Some(max_degree) => Size {
                vertices: vertices.map_or_else(|| job.count_vertices("--vertices"), Ok)?,
                max_degree,
                source: ("given", "as given"),
            },
            None => {
                let counted = count_degrees(&mut job, settings.with_multigraph(false))?;
                Size { vertices: vertices.unwrap_or(counted.vertices), ..counted }
            }
        };

        let (mut outcome, stuck) = size.colour(&mut job, epsilon);
        if stuck && matches!(size.source.0, "counted" | "estimated") {
            warn(
                "the estimate of the greatest degree was too low; bounding it by counting repeats",
            );
            let bound = count_degrees(&mut job, settings.with_multigraph(true))?;
            size = Size { vertices: size.vertices, ..bound };
            outcome = size.colour(&mut job, epsilon).0;
        }
        let colouring = outcome?;

        job.write_per_vertex(colouring.vertex_count(), &["vertex", "colour"], |rows| {
            let mut colours = colouring.iter();
            colours
                .try_for_each(|(vertex, colour)| rows.write(&[vertex], &[u64::from(colour).into()]))
        })?;
        let report = Report::new()
            .with("colours", colouring.colour_count())
            .with("colour_limit", colouring.colour_limit())
            .with_line("max_degree", format!("{} ({})", size.max_degree, size.source.1))
            .with_json("max_degree", size.max_degree)
            .with_json("max_degree_source", size.source.0)
            .with("kept_edges", colouring.kept_edges());
        job.finish(report, colouring.vertex_count(), colouring.guarantee())
    }
}

/// Spends a pass on the degrees.
fn count_degrees(job: &mut Job, settings: Config) -> Outcome<Size> {
    let affordable = settings.memory().unwrap_or(usize::MAX) / BYTES_PER_SAMPLED_EDGE;
    let config = settings.derive("degrees", 0);
    let degrees = job.survey("--max-degree", |stream| {
        let mut sketch =
            DegreeSketch::new(affordable.clamp(32, DegreeSketch::DEFAULT_SAMPLE_SIZE), config)?;
        sketch.ingest(stream)?;
        sketch.degrees()
    })?;
    let source = if config.multigraph() {
        ("bounded", "an upper bound, which counts repeated edges")
    } else if degrees.guarantee() <= Guarantee::Certified {
        ("exact", "exact")
    } else if degrees.uneven_share() == 0.0 {
        ("counted", "counted, taking all edges to repeat equally, as those in a sample do")
    } else {
        warn("edges repeat unevenly, so the greatest degree is an estimate; --max-degree sets it");
        ("estimated", "estimated, as edges repeat unevenly; the simple graph's may differ")
    };
    let with_edges = degrees.distribution().into_iter().filter(|&(degree, _)| degree > 0);
    let vertices: u64 = with_edges.map(|(_, count)| count).sum();
    Ok(Size { vertices, max_degree: degrees.max().min(vertices.saturating_sub(1)), source })
}
