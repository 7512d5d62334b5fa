//! One call of a command.

use std::ffi::OsString;
use std::fmt;
use std::io::Cursor;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use clap::FromArgMatches;
use clap::builder::Resettable;
use graph_arrow::RecordBatch;
use graph_io::{Input, Progress};
use serde_json::Value;

use super::host::{HOST, Host};
use super::ids::Ids;
use crate::commands::{self, Command};
use crate::report::{Report, warnings};
use crate::stop::{Outcome, Status, Stop};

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
pub struct Control(Arc<Mutex<(Option<Progress>, bool)>>);

impl Control {
    fn state(&self) -> MutexGuard<'_, (Option<Progress>, bool)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How far the input is read, once that has begun.
    pub fn progress(&self) -> Option<Progress> {
        self.state().0.clone()
    }

    /// Has the call fail when it next reads, or before it changes anything.
    pub fn cancel(&self) {
        let mut state = self.state();
        state.1 = true;
        state.0.iter().for_each(Progress::cancel);
    }

    pub(crate) fn watch(&self, progress: Progress) {
        let mut state = self.state();
        if state.1 {
            progress.cancel();
        }
        state.0 = Some(progress);
    }

    pub(crate) fn check(&self) -> Outcome {
        if self.state().1 {
            Err(Stop::Failed(Status::Interrupted, "cancelled".into()))
        } else {
            Ok(())
        }
    }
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
    pub status: Status,
    /// What the command would have printed.
    pub message: String,
    /// The changes that [`Live::update`](super::Live::update) made before it.
    pub changes: Option<Vec<RecordBatch>>,
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        let (status, message) = match stop {
            Stop::Failed(status, message) => (status, message),
            Stop::Finished => (Status::Io, "the pipe was closed".into()),
        };
        Self { status, message, changes: None }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

/// Options and inputs, for a command, a [`Sketch`](super::Sketch) or a [`Live`](super::Live).
pub struct Call {
    pub(super) flags: Vec<OsString>,
    pub(super) files: Vec<PathBuf>,
    pub(super) host: Host,
}

impl Call {
    /// `flags` are as on the command line.
    pub fn new(flags: impl IntoIterator<Item = impl Into<OsString>>, sources: Vec<Source>) -> Self {
        let (mut host, mut files) = (Host::default(), Vec::new());
        for source in sources {
            let input = match source {
                Source::Path(path) => {
                    files.push(path);
                    continue;
                }
                Source::Input(input) => input,
                Source::State(state) => {
                    host.ids =
                        host.ids.and(state.first().copied().map_or(Ids::Mixed, Ids::from_byte));
                    input_of(state)
                }
            };
            files.push(input.name().into());
            host.inputs.push(input);
        }
        Self { flags: flags.into_iter().map(Into::into).collect(), files, host }
    }

    /// Puts it under `control`.
    #[must_use]
    pub fn with_control(mut self, control: Control) -> Self {
        self.host.control = control;
        self
    }

    /// Runs the `command` that answers a problem.
    ///
    /// # Errors
    /// Whenever the command would fail.
    pub fn run(self, command: &str) -> Result<Answer, Failure> {
        let (outcome, host, warnings) = self.run_command(command);
        outcome?;
        let text = host.reports.last().map(Report::to_text).unwrap_or_default();
        let reports = host.reports.iter().map(Report::to_json).collect();
        Ok(Answer { reports, text, warnings, table: host.table })
    }

    pub(super) fn run_command(self, command: &str) -> (Outcome, Host, Vec<String>) {
        self.hosted(|flags, files| {
            let words = ["gsketch", command].into_iter().map(OsString::from).chain(flags);
            let words = words.chain(["--".into()]).chain(files.into_iter().map(Into::into));
            let free = |arg: clap::Arg| {
                if arg.get_id() == "save_sketch" { arg.requires(Resettable::Reset) } else { arg }
            };
            let definition = commands::definition().mut_subcommands(|it| it.mut_args(free));
            let matches = definition.try_get_matches_from(words).map_err(misused)?;
            let is_set = |id| {
                matches.subcommand().is_some_and(|(_, it)| it.try_contains_id(id).unwrap_or(false))
            };
            if command == "watch" || is_set("processes") || is_set("hosts") {
                return Err(Stop::usage(
                    "that needs a process of its own: run the `gsketch` command",
                ));
            }
            match Command::from_arg_matches(&matches).map_err(misused)?.run() {
                Err(Stop::Finished) => Ok(()),
                other => other,
            }
        })
    }

    /// Runs `work` on the flags and files, in threads of its own. Those also make it safe to fork.
    pub(super) fn hosted<T: Send>(
        self,
        work: impl FnOnce(Vec<OsString>, Vec<PathBuf>) -> Outcome<T> + Send,
    ) -> (Outcome<T>, Host, Vec<String>) {
        let Self { flags, files, host } = self;
        let threads =
            flags.iter().find_map(|flag| flag.to_str()?.strip_prefix("--threads=")?.parse().ok());
        let pool = match crate::options::pool(threads).build() {
            Ok(pool) => pool,
            Err(error) => return (Err(Stop::input(error)), host, Vec::new()),
        };
        pool.install(|| {
            HOST.set(Some(host));
            let outcome = work(flags, files);
            (outcome, HOST.take().unwrap_or_default(), warnings())
        })
    }
}

impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("flags", &self.flags).finish_non_exhaustive()
    }
}

/// The saved sketch within a state, which starts with a byte for the type of its ids.
pub(super) fn input_of(state: Vec<u8>) -> Input {
    let mut bytes = Cursor::new(state);
    bytes.set_position(1);
    Input::from_reader("<sketch>", bytes)
}

pub(super) fn misused(error: clap::Error) -> Stop {
    let text = error.render().to_string();
    let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    Stop::usage(cause.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// The names of the options in the help of each command, without their dashes.
pub fn options_of() -> Vec<(String, Vec<String>)> {
    let name =
        |arg: &clap::Arg| arg.get_long().map(String::from).or(arg.get_short().map(String::from));
    let options = |command: &clap::Command| {
        let shown = command.get_arguments().filter(|arg| !arg.is_hide_set());
        (command.get_name().to_owned(), shown.filter_map(name).collect())
    };
    commands::definition().get_subcommands().map(options).collect()
}
