//! The time and peak memory of a child process.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use wait4::Wait4;

use crate::results::{MIB, number};

/// What a process cost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cost {
    pub(crate) seconds: f64,
    /// User and system time, which varies less than the clock on a shared machine.
    pub(crate) processor_seconds: f64,
    pub(crate) peak_bytes: f64,
}

impl Cost {
    pub(crate) fn from_json(json: &Value) -> Result<Self> {
        Ok(Self {
            seconds: number(json, "seconds")?,
            processor_seconds: number(json, "processor_seconds").unwrap_or_default(),
            peak_bytes: number(json, "peak_bytes")?,
        })
    }

    pub(crate) fn to_json(self) -> Value {
        let Self { seconds, processor_seconds, peak_bytes } = self;
        json!({ "seconds": seconds, "processor_seconds": processor_seconds, "peak_bytes": peak_bytes })
    }

    pub(crate) fn peak_mib(self) -> f64 {
        self.peak_bytes / MIB
    }
}

/// A process that ended well.
#[derive(Clone, Debug)]
pub(crate) struct Finished {
    pub(crate) cost: Cost,
    pub(crate) stdout: String,
}

impl Finished {
    /// The output as JSON, or the last value if it holds several.
    pub(crate) fn json(&self) -> Result<Value> {
        let last = serde_json::Deserializer::from_str(&self.stdout).into_iter().last();
        last.context("nothing was printed")?.context("the output is not JSON")
    }
}

/// A program with its arguments.
#[derive(Clone, Debug)]
pub(crate) struct Invocation {
    command: Vec<OsString>,
    piped: Option<PathBuf>,
}

impl Invocation {
    pub(crate) fn new(program: &Path) -> Self {
        Self { command: vec![program.into()], piped: None }
    }

    pub(crate) fn of_this_program() -> Result<Self> {
        Ok(Self::new(&std::env::current_exe()?))
    }

    pub(crate) fn of_python(script: &str) -> Self {
        Self::new(Path::new("python3")).arg("-c").arg(script)
    }

    pub(crate) fn arg(mut self, argument: impl AsRef<OsStr>) -> Self {
        self.command.push(argument.as_ref().into());
        self
    }

    pub(crate) fn words(self, words: &str) -> Self {
        words.split_whitespace().fold(self, Self::arg)
    }

    /// The same arguments for `other`, if this runs `program`.
    pub(crate) fn replacing(&self, program: &Path, other: &Path) -> Option<Self> {
        let command = [&[other.into()], &self.command[1..]].concat();
        (self.command[0] == program).then(|| Self { command, ..self.clone() })
    }

    /// Feeds it `file` through a pipe.
    pub(crate) fn piped_from(self, file: &Path) -> Self {
        Self { piped: Some(file.into()), ..self }
    }

    /// Runs it once. A child's peak memory starts from its parent's, so it is started by a fresh,
    /// small copy of this program: see [`supervise`].
    pub(crate) fn measure(&self) -> Result<Finished> {
        let mut supervisor = Command::new(std::env::current_exe()?);
        supervisor.env("RUST_LIB_BACKTRACE", "0").arg("measure");
        supervisor.args(self.piped.iter().flat_map(|file| [Path::new("--pipe"), file]));
        supervisor.arg("--").args(&self.command);
        let output = supervisor.output()?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(
            output.status.success(),
            "{}",
            Vec::from_iter(complaint.split_whitespace()).join(" ")
        );
        let report: Value = serde_json::from_slice(&output.stdout)?;
        let stdout = report["stdout"].as_str().unwrap_or_default().to_owned();
        Ok(Finished { cost: Cost::from_json(&report)?, stdout })
    }
}

/// Runs `command`, with any `piped` file on its standard input, and gives its time, peak resident memory and output.
pub fn supervise(command: &[OsString], piped: Option<&Path>) -> Result<Value> {
    let (program, arguments) = command.split_first().context("no program was named")?;
    let start = Instant::now();
    let file = piped.map(File::open).transpose()?;
    let stdin = if file.is_some() { Stdio::piped() } else { Stdio::inherit() };
    let child = Command::new(program).args(arguments).stdin(stdin).stdout(Stdio::piped()).spawn();
    let mut child = child.with_context(|| format!("cannot start {}", program.display()))?;
    if let Some((mut file, mut pipe)) = file.zip(child.stdin.take()) {
        // If this fails, so does the check of the answer.
        std::thread::spawn(move || io::copy(&mut file, &mut pipe));
    }
    let stdout = io::read_to_string(child.stdout.take().context("the output is not piped")?)?;
    let ended = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(ended.status.success(), "{} ended with {}", program.display(), ended.status);
    Ok(json!({
        "seconds": seconds,
        "processor_seconds": (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
        "peak_bytes": ended.rusage.maxrss,
        "stdout": stdout,
    }))
}
