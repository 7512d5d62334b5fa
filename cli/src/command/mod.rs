//! The `gsketch` program: arguments, progress and printing around the planner.

pub(crate) mod arguments;
mod cluster;
mod convert;
mod generate;
mod manual;
mod merge;
mod numbering;
mod plan;
pub(crate) mod problems;
mod sink;
pub(crate) mod terminal;

use std::ffi::OsString;
use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use clap::{ArgMatches, FromArgMatches, Subcommand};
use gsketch_planner::front::{PROBLEMS, problem_named};
use gsketch_planner::{Error, ErrorKind};

use self::cluster::Invocation;
use self::terminal::InFlags;

const ABOUT: &str =
    "Answers questions about a graph given as a stream of edge insertions and deletions";

const AFTER_HELP: &str = "\
Example:
  gsketch components updates.txt -o components.csv

`gsketch COMMAND --help` lists a command's options, and `gsketch FILE` runs `components`.
Exit status: 0 answered, 1 bad input or I/O, 2 bad usage, 3 could not decode or over budget.";

/// The commands that solve no problem.
#[derive(Subcommand)]
enum Tool {
    Sketch(problems::Sketch),
    Merge(merge::Merge),
    Info(merge::Info),
    Plan(plan::Plan),
    Convert(Box<convert::Convert>),
    Generate(generate::Generate),
    #[command(flatten)]
    Manual(manual::Command),
}

const TOOL_GROUPS: [(&str, &[&str]); 3] = [
    ("Saved sketches", &["sketch", "merge", "info", "plan"]),
    ("Files", &["convert", "generate"]),
    ("Manual", &["completions", "man"]),
];

/// Runs the program once in this process, and returns its exit status. `launcher` is the words
/// that would start it in another, and `arguments` are those that follow. Help and bad usage end
/// the process.
pub fn main(launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    // Unhandled, a write past the limit on file size would end the process without a word.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    match run(&parse(arguments.clone()), &Invocation { launcher, arguments }) {
        Err(error) if !error.is_broken_pipe() => {
            // There is nowhere left to report a failure to report.
            let _ = writeln!(std::io::stderr(), "error: {}", error.worded(&InFlags));
            terminal::exit_status(error.kind())
        }
        _ => 0,
    }
}

fn run(matches: &ArgMatches, invocation: &Invocation) -> Result<(), Error> {
    let (name, own) = matches.subcommand().expect("a command is required");
    if let Some(problem) = problem_named(name) {
        return problems::run(problem, own, invocation);
    }
    match Tool::from_arg_matches(matches).unwrap_or_else(|error| error.exit()) {
        Tool::Sketch(_) => Err(Error::new(
            ErrorKind::BadUsage,
            "`sketch` needs -o FILE, and --for needs a command",
        )),
        Tool::Merge(command) => command.run(own),
        Tool::Info(command) => command.run(own),
        Tool::Plan(command) => command.run(),
        Tool::Convert(command) => command.run(own),
        Tool::Generate(command) => command.run(own),
        Tool::Manual(command) => command.run(definition()),
    }
}

/// Exits on bad usage or after printing help.
fn parse(arguments: Vec<OsString>) -> ArgMatches {
    let words = ["gsketch".into()].into_iter().chain(arguments).collect();
    let (definition, mut arguments) = (outline(), problems::redirect(words));
    let is_input = |word: &&OsString| {
        (*word == "-" || Path::new(word).exists())
            && *word != "help"
            && definition.find_subcommand(word).is_none()
    };
    if arguments.get(1).filter(is_input).is_some() {
        arguments.insert(1, "components".into());
    }
    // Describing every problem's options would take longer than a small run.
    let named = arguments.iter().skip(1).find_map(|word| definition.find_subcommand(word));
    let name = named.map(|command| command.get_name().to_owned());
    let complete = |all: clap::Command, name| all.mut_subcommand(name, problems::completed);
    name.into_iter().fold(definition, complete).get_matches_from(arguments)
}

/// The arguments' definition.
pub(crate) fn definition() -> clap::Command {
    outline().mut_subcommands(problems::completed)
}

/// The commands, listed under their groups. Those for problems have no options yet.
fn outline() -> clap::Command {
    let all = PROBLEMS.iter().flat_map(|group| group.1).map(problems::definition);
    let program = Tool::augment_subcommands(clap::Command::new("gsketch").subcommands(all));
    let problems = PROBLEMS.iter().map(|(heading, group)| {
        (*heading, Vec::from_iter(group.iter().map(|problem| problem.name().replace('_', "-"))))
    });
    let tools =
        TOOL_GROUPS.map(|(heading, names)| (heading, names.iter().map(|&it| it.into()).collect()));
    let mut listing = String::new();
    for (heading, names) in problems.chain(tools) {
        let _ = writeln!(listing, "\n{heading}:");
        for name in names {
            let about = program.find_subcommand(&name).and_then(clap::Command::get_about);
            let _ = writeln!(listing, "  {name:23} {}", about.cloned().unwrap_or_default());
        }
    }
    program
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .long_about(None)
        .after_help(AFTER_HELP)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .help_template(format!(
            "{{about}}\n\nUsage: gsketch COMMAND FILE... [OPTIONS]\n{listing}\nOptions:\n{{options}}{{after-help}}"
        ))
}
