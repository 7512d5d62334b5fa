//! `merge` and `info`.

use std::path::{Path, PathBuf};

use clap::Args;
use graph_io::Input;
use sketch_core::Sign;

use crate::job::Output;
use crate::options::{OutputOptions, Resources};
use crate::report::Report;
use crate::saved::{self, Saved};
use crate::stop::Outcome;

/// Add saved sketches up, or subtract one from another
///
/// The sketches need the same kind, seed and options. With labels other than integers below 2^32, those
/// of dense graphs, and of most commands but `components`, also need the same --vertex-list.
#[derive(Args)]
#[command(after_help = "\
Examples:
  gsketch merge north.sketch south.sketch -o all.sketch
  gsketch merge year.sketch --subtract january.sketch -o rest.sketch")]
#[command(mut_arg("output", |arg| arg.required(true).help("Where to save the sum")))]
pub(crate) struct Merge {
    /// The sketches to add
    #[arg(value_name = "SKETCH", required = true)]
    added: Vec<PathBuf>,

    /// A sketch whose updates are to be undone; may be repeated
    #[arg(long = "subtract", value_name = "SKETCH")]
    subtracted: Vec<PathBuf>,

    #[command(flatten)]
    resources: Resources,

    #[command(flatten)]
    output: OutputOptions,
}

impl Merge {
    pub(super) fn run(self) -> Outcome {
        self.resources.start_threads()?;
        let mut output =
            Output::open(&self.output, &[&self.added[..], &self.subtracted].concat(), true)?;
        let mut sum = read(&self.added[0], 0, &self.resources)?;
        for (paths, sign) in [(&self.added[1..], Sign::Plus), (&self.subtracted[..], Sign::Minus)] {
            for path in paths {
                sum.combine(read(path, sum.sketch.sketch_bytes(), &self.resources)?, sign)?;
            }
        }
        (sum.notes.digest, sum.format_version) = (None, sketch_core::codec::FORMAT_VERSION);
        output.write_with(|file| saved::write(file, &*sum.sketch, &sum.notes))?;
        output.summarise(&describe(&sum))
    }
}

/// Check a saved sketch and say what it holds
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch info all.sketch --json")]
pub(crate) struct Info {
    /// The saved sketch
    #[arg(value_name = "SKETCH")]
    file: PathBuf,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    resources: Resources,
}

impl Info {
    pub(super) fn run(self) -> Outcome {
        Ok(describe(&read(&self.file, 0, &self.resources)?).print(self.json)?)
    }
}

fn read(path: &Path, held: usize, resources: &Resources) -> Outcome<Saved> {
    resources.check_room_for(path, held)?;
    Saved::read(Input::open(path)?)
}

fn describe(saved: &Saved) -> Report {
    let (config, notes) = (saved.sketch.settings(), &saved.notes);
    saved::describe(&*saved.sketch)
        .with("format_version", saved.format_version)
        .with("checkpoint", notes.digest.is_some())
        .with("failure_probability", config.failure_probability())
        .with("sketch_only", config.sketch_only())
        .with("multigraph", config.multigraph())
        .with("paper_constants", config.paper_constants())
        .with("guarantee", None::<&str>)
        .with("vertices", notes.vertices.len())
        .with("updates", notes.counts.updates)
        .with("passes", 1)
        .with_bytes("sketch_bytes", saved.sketch.sketch_bytes() as u64)
        .with("seed", config.seed().value())
}
