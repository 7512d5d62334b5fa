//! Running the built `gsketch` in a scratch folder.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use testkit::Script;

/// A scratch folder that is the working directory of every run.
pub(crate) struct Sandbox(tempfile::TempDir);

pub(crate) struct Run {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The rows of a CSV file of plain fields, without its header or quotes.
    pub(crate) fn rows(&self, name: &str) -> Vec<Vec<String>> {
        let table = self.read(name).replace('"', "");
        table.lines().skip(1).map(|row| row.split(',').map(String::from).collect()).collect()
    }

    /// `gsketch` with `arguments`, which are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gsketch"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, b"")
    }

    /// Runs with `input` on standard input.
    pub(crate) fn pipe(&self, arguments: &str, input: &[u8]) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // A command may rightly stop before it has read everything.
            scope.spawn(move || drop(stdin.write_all(input)));
            child.wait_with_output().unwrap()
        });
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// The summary of a run that must succeed.
    #[track_caller]
    pub(crate) fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --json")).json()
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// Each line of a run that must succeed.
    #[track_caller]
    pub(crate) fn lines(&self) -> Vec<Value> {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Asserts an exit status, a message that holds `cause`, and no answer.
    #[track_caller]
    pub(crate) fn assert_fails(&self, status: i32, cause: &str) {
        assert_eq!((self.status, &*self.stdout), (Some(status), ""), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "{cause:?} is not in {:?}", self.stderr);
    }
}

/// A script as a text update list.
pub(crate) fn update_list(script: &Script) -> String {
    let line = |update: graph_stream::Update| {
        let (u, v) = update.ends();
        format!("{} {u} {v}\n", if update.delta() > 0 { '+' } else { '-' })
    };
    script.updates().into_iter().map(line).collect()
}

/// Leaves behind cuts of four edges, in so many copies that one column fails on 1 cut in 400.
pub(crate) fn hard_cuts(leaves: u32) -> String {
    let edges = testkit::families::hubs_and_leaves(4, leaves);
    let rows = edges.iter().map(|edge| format!("{},{},{}\n", 1 << 30, edge.low(), edge.high()));
    format!("op,source,target\n{}", String::from_iter(rows))
}
