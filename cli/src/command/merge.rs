//! `merge` and `info`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{ArgMatches, Args};
use gsketch_planner::{Error, Sketch};

use super::arguments::{RESOURCES, setting_options, settings};
use super::terminal::Terminal;

/// Add saved sketches up, or subtract one from another
///
/// The sketches need the same kind, seed and options. With labels other than integers below 2^32, those
/// of dense graphs, and of most commands but `components`, also need the same --vertex-list.
#[derive(Args)]
#[command(after_help = "\
Examples:
  gsketch merge north.sketch south.sketch -o all.sketch
  gsketch merge year.sketch --subtract january.sketch -o rest.sketch")]
#[command(args = setting_options(is_of_merge))]
#[command(mut_arg("output", |arg| arg.required(true).help("Where to save the sum")))]
pub(crate) struct Merge {
    /// The sketches to add
    #[arg(value_name = "SKETCH", required = true)]
    added: Vec<PathBuf>,

    /// A sketch whose updates are to be undone; may be repeated
    #[arg(long = "subtract", value_name = "SKETCH")]
    subtracted: Vec<PathBuf>,

    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
}

fn is_of_merge(setting: &str) -> bool {
    setting == "output" || RESOURCES.contains(&setting)
}

impl Merge {
    pub(super) fn run(self, matches: &ArgMatches) -> Result<(), Error> {
        let terminal = Arc::new(Terminal::new(self.json));
        let settings = settings(matches, is_of_merge)?.observer(terminal.clone());
        let sum = Sketch::merge((&self.added[0], &self.added[1..]), &self.subtracted, &settings)?;
        Ok(terminal.summarise(&sum.summary())?)
    }
}

/// Check a saved sketch and say what it holds
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch info all.sketch --json")]
#[command(args = setting_options(|name| RESOURCES.contains(&name)))]
pub(crate) struct Info {
    /// The saved sketch
    #[arg(value_name = "SKETCH")]
    file: PathBuf,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Info {
    pub(super) fn run(self, matches: &ArgMatches) -> Result<(), Error> {
        let sketch =
            Sketch::load(&self.file, &settings(matches, |name| RESOURCES.contains(&name))?)?;
        Ok(Terminal::new(self.json).summarise(&sketch.summary())?)
    }
}
