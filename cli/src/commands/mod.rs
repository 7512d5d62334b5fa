//! The commands, grouped by problem.

mod colouring;
mod connectivity;
mod counting;
mod covering;
mod cuts;
mod files;
mod help;
mod histogram;
mod manual;
mod matching;
mod saved;

use std::ffi::OsString;
use std::fmt::Write;
use std::ops::RangeInclusive;
use std::path::Path;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

pub(crate) use self::connectivity::WindowOptions;
use crate::report::Report;
use crate::stop::Outcome;

const AFTER_HELP: &str = "\
Example:
  gsketch components updates.txt -o components.csv

`gsketch COMMAND --help` lists a command's options, and `gsketch FILE` runs `components`.
Exit status: 0 answered, 1 bad input or I/O, 2 bad usage, 3 could not decode or over budget.";

/// Declares the groups in the order of `--help`. Each module has a `Command` with a `run`.
macro_rules! groups {
    ($($variant:ident $module:ident $heading:literal,)+) => {
        /// Answers questions about a graph given as a stream of edge insertions and deletions
        #[derive(Parser)]
        #[command(name = "gsketch", version, after_help = AFTER_HELP)]
        #[allow(clippy::large_enum_variant, reason = "there is only ever one")]
        pub(crate) enum Command {
            $(#[command(flatten)] $variant($module::Command),)+
        }

        impl Command {
            pub(crate) fn run(self) -> Outcome {
                match self {
                    $(Self::$variant(command) => command.run(),)+
                }
            }
        }

        fn groups() -> Vec<(&'static str, clap::Command)> {
            vec![$(($heading, $module::Command::augment_subcommands(clap::Command::new("")))),+]
        }
    };
}

groups! {
    Connectivity connectivity "Connectivity",
    Cuts cuts "Cuts",
    Matching matching "Matching",
    Colouring colouring "Colouring",
    Counting counting "Counting",
    Covering covering "Covering",
    Saved saved "Saved sketches",
    Files files "Files",
    Manual manual "Manual",
}

/// The command that the process was started with. Exits on bad usage or after printing help.
pub(crate) fn parse(arguments: Vec<OsString>) -> Command {
    let words = ["gsketch".into()].into_iter().chain(arguments).collect();
    let (definition, mut arguments) = (definition(), saved::redirect(words));
    let is_input = |word: &&OsString| {
        (*word == "-" || Path::new(word).exists())
            && *word != "help"
            && definition.find_subcommand(word).is_none()
    };
    if arguments.get(1).filter(is_input).is_some() {
        arguments.insert(1, "components".into());
    }
    let matches = definition.get_matches_from(arguments);
    Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}

/// The arguments' definition, with the commands listed under their groups.
pub(crate) fn definition() -> clap::Command {
    let mut listing = String::new();
    for (heading, group) in groups() {
        let _ = writeln!(listing, "\n{heading}:");
        for command in group.get_subcommands() {
            let about = command.get_about().map(ToString::to_string).unwrap_or_default();
            let _ = writeln!(listing, "  {:23} {about}", command.get_name());
        }
    }
    let template = format!(
        "{{about}}\n\nUsage: gsketch COMMAND FILE... [OPTIONS]\n{listing}\nOptions:\n{{options}}{{after-help}}"
    );
    Command::command().help_template(template).mut_subcommands(help::fit)
}

/// Adds the greatest degree, with its `bounds`.
fn with_max_degree(report: Report, degree: u64, bounds: RangeInclusive<u64>) -> Report {
    let (report, (least, most)) =
        (with_bounded(report, "max_degree", degree, &bounds), bounds.into_inner());
    report.with_json("lower_bound", least).with_json("upper_bound", most)
}

/// A figure, whose line shows its `bounds` unless they meet.
fn with_bounded(
    report: Report,
    key: &'static str,
    figure: u64,
    bounds: &RangeInclusive<u64>,
) -> Report {
    let line = match (bounds.start(), bounds.end()) {
        (least, most) if least == most => figure.to_string(),
        (least, most) => format!("{figure} (from {least} to {most})"),
    };
    report.with_line(key, line).with_json(key, figure)
}
