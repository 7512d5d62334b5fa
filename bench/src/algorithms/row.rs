//! What a row of the algorithms section consists of.

use anyhow::{Result, bail};

use super::{Quality, Run};
use crate::exact::InputFile;
use crate::input::Input;

/// A command, the input to run it on, and how to judge its answer.
#[derive(Clone, Debug)]
pub struct Row {
    pub(super) name: &'static str,
    pub(crate) input: Input,
    pub(super) arguments: &'static str,
    pub(super) exact_method: &'static str,
    pub(super) exact: fn(&InputFile) -> Result<f64>,
    pub(super) judge: fn(&Run) -> Result<Quality>,
    pub(super) writes_output: bool,
    pub(crate) floors: Vec<Floor>,
}

/// A target that the report shows as met or missed.
#[derive(Clone, Copy, Debug)]
pub enum Floor {
    /// At most this many passes.
    Passes(u32),
    /// At most this many bytes of peak resident memory.
    PeakBytes(u64),
    /// At most this many times the time of `gsketch components` on the same input.
    TimesComponents(f64),
    /// At most this many times the time of the exact solution.
    TimesExact(f64),
}

impl Row {
    /// Holds the row to what is asked on a dense file: half the exact solution's time, in 256 MiB.
    pub fn beating_exact(self) -> Self {
        self.floor(Floor::TimesExact(0.5)).floor(Floor::PeakBytes(256 << 20))
    }

    /// Runs `gsketch` with `arguments`: a command and its options, to which the file and `--json`
    /// are added. The row fails until it is given [`exact`](Self::exact) and
    /// [`judge`](Self::judge).
    pub fn new(name: &'static str, input: Input, arguments: &'static str) -> Self {
        Self {
            name,
            input,
            arguments,
            exact_method: "",
            exact: |_| bail!("the row has no exact solution"),
            judge: |_| bail!("the row has no judge"),
            writes_output: false,
            floors: Vec::new(),
        }
    }

    /// Sets the solution in memory, which runs as a process of its own and gives the value to
    /// compare with; a flag is 0 or 1. Rows with the same input and `method` share one run.
    #[must_use]
    pub fn exact(self, method: &'static str, solve: fn(&InputFile) -> Result<f64>) -> Self {
        Self { exact_method: method, exact: solve, ..self }
    }

    /// Sets the judgement of the answer, which is not timed.
    #[must_use]
    pub fn judge(self, judge: fn(&Run) -> Result<Quality>) -> Self {
        Self { judge, ..self }
    }

    /// Also passes `-o`, so that the judge can read [`Run::output_rows`].
    #[must_use]
    pub fn with_output(self) -> Self {
        Self { writes_output: true, ..self }
    }

    /// Adds a target.
    #[must_use]
    pub fn floor(mut self, floor: Floor) -> Self {
        self.floors.push(floor);
        self
    }
}
