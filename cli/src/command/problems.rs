//! A command for each of the planner's problems.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use gsketch_planner::front::{Registration, problem_named};
use gsketch_planner::{Error, Graph, Request, Settings};

use super::arguments::{in_flags, option, setting_options, values};
use super::cluster::{ClusterOptions, Invocation};
use super::terminal::Terminal;

const ALIASES: [(&str, &str); 3] =
    [("components", "cc"), ("components", "connected-components"), ("colour", "color")];

/// The problems that have options for a cluster.
const SHARED: [&str; 2] = ["components", "forest"];

fn inputs() -> [Arg; 2] {
    let files = "Graph files or folders of parts, read as one stream, or saved sketches; `-` is standard input";
    let json = Arg::new("json").long("json").action(ArgAction::SetTrue).help_heading("Output");
    [
        Arg::new("files")
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .num_args(1..)
            .action(ArgAction::Append)
            .required(true)
            .help(files),
        json.help("Print the summary as one JSON object"),
    ]
}

/// The command for `problem`, still without its options.
pub(super) fn definition(problem: &Registration) -> Command {
    let aliases = ALIASES.iter().filter(|it| it.0 == problem.name()).map(|it| it.1);
    Command::new(problem.name().replace('_', "-")).aliases(aliases).about(problem.headline())
}

/// Adds the options and the help, if `command` is for a problem. The help leaves out the settings that
/// do nothing for it, which stay accepted.
pub(super) fn completed(command: Command) -> Command {
    let Some(problem) = problem_named(command.get_name()) else { return command };
    let own = problem.parameters();
    let about = in_flags(&problem.about(), own).replace("The rows are", "The rows of -o are");
    let paragraphs = Vec::from_iter(about.split("\n\n").map(|lines| lines.replace('\n', " ")));
    let settings = setting_options(|_| true).zip(Settings::parameters());
    let plural = if problem.examples().len() > 1 { "s" } else { "" };
    let command = command
        .args(own.iter().map(|parameter| option(parameter, own)))
        .args(inputs())
        .args(settings.map(|(arg, setting)| arg.hide(!problem.heeds(setting))))
        // It stands for `gsketch sketch --for COMMAND`.
        .arg(
            Arg::new("save_sketch")
                .long("save-sketch")
                .action(ArgAction::SetTrue)
                .hide(true)
                .requires("output"),
        );
    let is_shared = SHARED.contains(&problem.name());
    let command = if is_shared { ClusterOptions::augment_args(command) } else { command };
    command
        .about(problem.headline())
        .long_about(paragraphs.join("\n\n"))
        .after_help(format!("Example{plural}:\n  {}", problem.examples().join("\n  ")))
}

/// What `matches` ask of `problem`, over `settings`.
pub(crate) fn request(
    problem: &Registration,
    matches: &ArgMatches,
    settings: Settings,
) -> Result<Request, Error> {
    let parameters = problem.parameters().iter().chain(Settings::parameters());
    Request::of(problem, values(matches, parameters)?, settings)
}

pub(super) fn run(
    problem: &Registration,
    matches: &ArgMatches,
    invocation: &Invocation,
) -> Result<(), Error> {
    let terminal = Arc::new(Terminal::new(matches.get_flag("json")));
    let mut request = request(problem, matches, Settings::new().observer(terminal.clone()))?;
    request.settings_mut().share_threads()?;
    let files = Vec::from_iter(matches.get_many::<PathBuf>("files").into_iter().flatten());
    let joining =
        SHARED.contains(&problem.name()).then(|| ClusterOptions::from_arg_matches(matches));
    if let Some(joining) = joining.and_then(Result::ok).filter(ClusterOptions::is_wanted) {
        let summary = joining.solve(request, (&files, matches.get_one("output")), invocation)?;
        return Ok(summary.map_or(Ok(()), |summary| terminal.summarise(&summary))?);
    }
    match matches.get_flag("save_sketch") {
        true => gsketch_planner::Sketch::new(&request, Graph::files(files)).map(drop),
        false => request.solve(Graph::files(files)).map(drop),
    }
}

/// Save the sketch of a stream, to merge, continue or query later
///
/// A saved sketch stands wherever FILE does. Files that follow it are further updates.
#[derive(Args)]
#[command(after_help = "\
Examples:
  gsketch sketch monday.txt -o monday.sketch
  gsketch sketch monday.sketch tuesday.txt -o both.sketch
  gsketch sketch monday.txt -o cuts.sketch --for edge-connectivity -k 4")]
#[command(args = inputs(), args = setting_options(|name| name != "time"))]
#[command(mut_arg("output", |arg| arg.required(true).help("Where to save the sketch")))]
pub(crate) struct Sketch {
    /// The one-pass command to sketch for, whose own options then apply too
    #[arg(long = "for", value_name = "COMMAND", default_value = "components")]
    command: String,
}

/// Turns `sketch --for COMMAND …` into `COMMAND --save-sketch …`, so that each command's options
/// are defined once.
pub(super) fn redirect(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let options = arguments.iter().position(|word| word == "--").unwrap_or(arguments.len());
    let find = |prefixes: &[&str]| {
        let matches = |word: &OsString| {
            prefixes.iter().any(|prefix| word.as_encoded_bytes().starts_with(prefix.as_bytes()))
        };
        arguments[..options].iter().position(matches)
    };
    let wants_sketch = arguments.get(1).is_some_and(|name| name == "sketch");
    if !wants_sketch || find(&["-o", "--output"]).is_none() || find(&["-h", "--help"]).is_some() {
        return arguments;
    }
    arguments[1] =
        match (arguments[..options].iter().position(|word| word == "--for"), find(&["--for="])) {
            (Some(place), _) if place + 1 == options => return arguments,
            (Some(place), _) => arguments.drain(place..place + 2).next_back().unwrap_or_default(),
            (None, Some(place)) => {
                arguments.remove(place).to_string_lossy()["--for=".len()..].into()
            }
            (None, None) => "components".into(),
        };
    arguments.insert(2, "--save-sketch".into());
    arguments
}
