//! One call of a command.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, io};

use clap::ArgMatches;
use graph_arrow::RecordBatch;
use graph_io::{Input, Progress};
use gsketch_planner::front::{self, Event, Observer, Registration, Wording};
use gsketch_planner::{Cancel, Error, ErrorKind, Graph, Request, Settings};
use serde_json::Value;

use crate::command::terminal::InFlags;
use crate::command::{self, problems};

/// What stands where the command line has a FILE.
#[derive(Debug)]
#[non_exhaustive]
pub enum Source {
    /// A file or a folder.
    Path(PathBuf),
    /// A table or a pipe.
    Input(Input),
    /// The state of a [`Sketch`](super::Sketch) or a [`Live`](super::Live).
    State(Vec<u8>),
}

/// Lets another thread watch a call, and end it.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Mutex<Option<Progress>>>, Cancel);

impl Control {
    /// How far the input is read, once that has begun.
    pub fn progress(&self) -> Option<Progress> {
        lock(&self.0).clone()
    }

    /// Has the call fail soon, or before it changes anything.
    pub fn cancel(&self) {
        self.1.cancel();
    }
}

fn lock<T>(held: &Mutex<T>) -> MutexGuard<'_, T> {
    held.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a command would have printed and written.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// The summary as JSON, or one for each line of `--every`.
    pub reports: Vec<Value>,
    /// The last summary, for people.
    pub text: String,
    /// What looked odd.
    pub warnings: Vec<String>,
    /// What `-o` would hold, if that was not given and there is a result. It has at least one batch.
    pub table: Option<Vec<RecordBatch>>,
}

/// Why a call gave no answer.
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure {
    /// Its kind.
    pub status: ErrorKind,
    /// What the command would have printed.
    pub message: String,
    /// The changes that [`Live::update`](super::Live::update) made before it.
    pub changes: Option<Vec<RecordBatch>>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { status: error.kind(), message: error.worded(&InFlags), changes: None }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

/// Options and inputs, for a command, a [`Sketch`](super::Sketch) or a [`Live`](super::Live).
#[derive(Debug)]
pub struct Call {
    flags: Vec<OsString>,
    sources: Vec<Source>,
    listener: Arc<Listener>,
}

#[derive(Debug, Default)]
struct Listener(Control, Mutex<Answer>);

impl Wording for Listener {
    fn parameter(&self, name: &str, value: Option<&front::Value>) -> String {
        InFlags.parameter(name, value)
    }
}

impl Observer for Listener {
    fn notice(&self, event: Event<'_>) -> io::Result<()> {
        let mut answer = lock(&self.1);
        match event {
            Event::Reading(progress) => *lock(&self.0.0) = Some(progress),
            Event::Warning(warning) => answer.warnings.push(warning.into()),
            Event::Interim(summary) | Event::Summary(summary) => {
                answer.reports.push(summary.to_json());
                answer.text = summary.to_string();
            }
            _ => {}
        }
        Ok(())
    }
}

impl Call {
    /// `flags` are as on the command line.
    pub fn new(flags: impl IntoIterator<Item = impl Into<OsString>>, sources: Vec<Source>) -> Self {
        Self {
            flags: flags.into_iter().map(Into::into).collect(),
            sources,
            listener: Arc::default(),
        }
    }

    /// Puts it under `control`.
    #[must_use]
    pub fn with_control(self, control: Control) -> Self {
        Self { listener: Listener(control, Mutex::default()).into(), ..self }
    }

    /// Runs the `command` that answers a problem.
    ///
    /// # Errors
    /// Whenever the command would fail.
    pub fn run(self, command: &str) -> Result<Answer, Failure> {
        let (listener, has_output) =
            (Arc::clone(&self.listener), self.matches(command)?.1.contains_id("output"));
        let (mut request, graph) = self.request(command)?;
        let answer = request.solve(graph)?;
        let table = request
            .settings_mut()
            .run(|| if has_output { Ok(None) } else { answer.into_batches() })?;
        Ok(Answer { table, ..std::mem::take(&mut lock(&listener.1)) })
    }

    pub(super) fn matches(
        &self,
        command: &str,
    ) -> Result<(&'static Registration, ArgMatches), Error> {
        let start = ["gsketch", command, "-"].map(OsString::from);
        let parsed = command::definition().try_get_matches_from(start.iter().chain(&self.flags));
        let (name, matches) = parsed.map_err(misused)?.remove_subcommand().unwrap_or_default();
        Ok((front::problem_named(&name).ok_or_else(needs_a_process)?, matches))
    }

    pub(super) fn request(self, command: &str) -> Result<(Request, Graph<'static>), Error> {
        let (problem, matches) = self.matches(command)?;
        let is_set = |id| matches.try_contains_id(id).unwrap_or(false);
        if problem.name() == "watch" || is_set("processes") || is_set("hosts") {
            return Err(needs_a_process());
        }
        let (settings, graph) = self.into_parts()?;
        Ok((problems::request(problem, &matches, settings)?, graph))
    }

    pub(super) fn into_parts(self) -> Result<(Settings, Graph<'static>), Error> {
        let graph =
            self.sources.into_iter().try_fold(Graph::empty(), |graph, source| match source {
                Source::Path(path) => Ok(graph.with_file(path)),
                Source::Input(input) => Ok(graph.with_input(input)),
                Source::State(state) => graph.with_state(&state),
            });
        Ok((Settings::new().cancel(self.listener.0.1.clone()).observer(self.listener), graph?))
    }
}

fn needs_a_process() -> Error {
    Error::new(ErrorKind::BadUsage, "that needs a process of its own: run the `gsketch` command")
}

fn misused(error: clap::Error) -> Error {
    let text = error.render().to_string();
    let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    Error::new(ErrorKind::BadUsage, cause.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// The names of the options in the help of each command, without their dashes.
pub fn options_of() -> Vec<(String, Vec<String>)> {
    let name =
        |arg: &clap::Arg| arg.get_long().map(String::from).or(arg.get_short().map(String::from));
    let options = |command: &clap::Command| {
        let shown = command.get_arguments().filter(|arg| !arg.is_hide_set());
        (command.get_name().to_owned(), shown.filter_map(name).collect())
    };
    command::definition().get_subcommands().map(options).collect()
}
