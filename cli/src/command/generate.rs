//! `generate`.

use clap::{ArgMatches, Args, ValueEnum};
use graph_io::{BinaryWriter, Labels};
use graph_stream::generate::{Generator, Shape, Workload};
use graph_stream::{BLOCK_UPDATES, Block, Stream, Update, VertexSet};
use gsketch_planner::{Error, Summary};

use super::arguments::{RESOURCES, setting_options, settings, usage};
use super::sink::{Destination, Form, TextSink};

/// The true answer is worked out in memory, at some bytes for each vertex that has an edge.
const MOST_JOINED_VERTICES: u64 = 1 << 24;

/// Write a test stream, and print its true answer
///
/// No edge is inserted while present or deleted while absent. The benchmark workloads, from
/// `small` on, have fixed sizes of 5 to 380 million updates.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  gsketch generate random --vertices 1000 --edges 900 --deletions 5000 -o test.txt\n  gsketch generate dense -o dense.bin"
)]
#[command(args = setting_options(|name| RESOURCES.contains(&name)))]
pub(crate) struct Generate {
    /// The graph that the stream leaves
    kind: Kind,

    /// The number of vertices [default: 1000]
    #[arg(short = 'n', long, value_name = "N")]
    vertices: Option<u32>,

    /// The number of edges of `random` [default: as many as vertices]
    #[arg(long, value_name = "M")]
    edges: Option<u64>,

    /// Other edges that are inserted and later deleted [default: 0]
    #[arg(long, value_name = "D")]
    deletions: Option<u64>,

    /// Seed of all randomness
    #[arg(long, value_name = "N", default_value_t = Workload::REFERENCE_SEED)]
    seed: u64,

    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    Random,
    Path,
    Cycle,
    Star,
    Grid,
    Clique,
    Barbell,
    Small,
    Chain,
    Sparse,
    Dense,
    Wide,
}

impl Generate {
    pub(super) fn run(self, matches: &ArgMatches) -> Result<(), Error> {
        let planned = self.generator()?;
        settings(matches, |name| RESOURCES.contains(&name))?.check_room(planned.bytes_needed())?;
        let ((file, terminal), form) = (self.destination.create(&[])?, self.destination.form());
        // A binary header comes first, and a pipe cannot be gone back to.
        let (updates, mut generator) = match form {
            Form::Binary => (Some(planned.finish().updates()), self.generator()?),
            _ => (None, planned),
        };
        if let Some(updates) = updates {
            let mut stream = BinaryWriter::new(file, generator.vertices(), updates)?;
            generator.try_for_each(|update| stream.write_update(update))?;
            stream.finish()?.commit()?;
        } else {
            let (declared, labels) = (generator.declared_vertices(), Labels::default());
            let ranges: Vec<_> = declared.ranges().collect();
            let mut sink =
                TextSink::new(file, form, &ranges, false, (graph_io::IdType::Signed(64), false))?;
            let mut written = if sink.declares() { declared.clone() } else { VertexSet::new() };
            let blocks = std::iter::repeat_with(|| {
                generator.by_ref().take(BLOCK_UPDATES).collect::<Vec<Update>>()
            });
            for updates in blocks.take_while(|updates| !updates.is_empty()) {
                if !sink.declares() {
                    written.unite(&VertexSet::named_by(Block::new(&updates)));
                }
                sink.write(Block::new(&updates), &labels)?;
            }
            sink.finish(&declared, &written, &labels)?;
        }
        let truth = generator.finish();
        let summary = Summary::new()
            .with("components", truth.components())
            .with("edges", truth.edges())
            .with("vertices", truth.vertices())
            .with("updates", truth.updates())
            .with("seed", self.seed);
        Ok(terminal.summarise(&summary)?)
    }

    fn generator(&self) -> Result<Generator, Error> {
        let vertices = self.vertices.unwrap_or(1000);
        let edges = self.edges.unwrap_or(vertices.into());
        if self.edges.is_some() && self.kind != Kind::Random {
            return Err(usage("--edges is only for `random`"));
        }
        let shape = match self.kind {
            Kind::Random => Shape::Random { edges },
            Kind::Path => Shape::Path,
            Kind::Cycle => Shape::Cycle,
            Kind::Star => Shape::Star,
            Kind::Grid => Shape::Grid,
            Kind::Clique => Shape::Clique,
            Kind::Barbell => Shape::Barbell,
            Kind::Small => return self.workload(Workload::Small),
            Kind::Chain => return self.workload(Workload::Chain),
            Kind::Sparse => return self.workload(Workload::Sparse),
            Kind::Dense => return self.workload(Workload::Dense),
            Kind::Wide => return self.workload(Workload::Wide),
        };
        if edges.saturating_mul(2).min(vertices.into()) > MOST_JOINED_VERTICES {
            return Err(usage(format!("at most {MOST_JOINED_VERTICES} vertices can have edges")));
        }
        shape.generate(vertices, self.deletions.unwrap_or(0), self.seed).map_err(usage)
    }

    fn workload(&self, workload: Workload) -> Result<Generator, Error> {
        if self.vertices.is_some() || self.deletions.is_some() {
            return Err(usage(format!("the size of `{workload}` is fixed")));
        }
        Ok(workload.generate(self.seed))
    }
}
