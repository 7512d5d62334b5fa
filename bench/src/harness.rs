//! What all sections share: inputs, the programs, and repeated, checked runs.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::input::{Cache, Prepared};
use crate::process::{Cost, Finished, Invocation};
use crate::results::{Record, Results, number};

const BESIDE: &str = "the gsketch of --beside failed";

pub(crate) struct Harness {
    pub(crate) cache: Cache,
    /// Those saved earlier, with those of this run.
    pub(crate) results: Results,
    pub(crate) this_run: Results,
    pub(crate) results_path: PathBuf,
    pub(crate) gsketch: PathBuf,
    /// A second gsketch, which takes turns with the first.
    pub(crate) beside: Option<PathBuf>,
    pub(crate) runs: usize,
    /// A contender is not run again once it has taken this long.
    pub(crate) enough_seconds: f64,
    pub(crate) faults: usize,
}

impl Harness {
    /// `gsketch COMMAND FILE --json`, where `arguments` is the command and any options.
    pub(crate) fn gsketch(&self, arguments: &str, input: &Prepared) -> Invocation {
        let (command, options) = arguments.split_once(' ').unwrap_or((arguments, ""));
        Invocation::new(&self.gsketch).arg(command).arg(&input.path).words(options).arg("--json")
    }

    /// Runs a contender, checks each run, and keeps the median one.
    pub(crate) fn race(
        &mut self,
        key: [&str; 3],
        input: &Prepared,
        invocation: &Invocation,
        check: impl Fn(&Finished, &mut Record) -> Result<()>,
    ) -> Result<()> {
        let [section, input_name, contender] = key;
        let mut record = Record::new(section, input_name, contender);
        record.updates = input.updates();
        let outcome = self.repeat(invocation).and_then(|[ours, theirs]| {
            theirs.iter().try_for_each(|run| check(run, &mut Record::default())).context(BESIDE)?;
            let median = record.take_medians(&ours, &theirs);
            record.note("runs", ours.len());
            ours.iter().chain([median]).try_for_each(|run| check(run, &mut record))
        });
        self.keep(record, outcome)
    }

    /// Runs until there are enough runs or they have taken long enough. Gives its runs and those of
    /// any second gsketch, each fastest first. Files that both write are left as ours wrote them.
    pub(crate) fn repeat(&self, invocation: &Invocation) -> Result<[Vec<Finished>; 2]> {
        let beside = self.beside.as_ref().and_then(|it| invocation.replacing(&self.gsketch, it));
        let (mut ours, mut theirs) = (Vec::<Finished>::new(), Vec::new());
        while ours.len() < self.runs.max(1)
            && ours.iter().map(|run| run.cost.seconds).sum::<f64>() < self.enough_seconds
        {
            theirs.extend(beside.as_ref().map(Invocation::measure).transpose().context(BESIDE)?);
            ours.push(invocation.measure()?);
        }
        Ok([ours, theirs].map(|mut runs| {
            runs.sort_by(|a, b| a.cost.seconds.total_cmp(&b.cost.seconds));
            runs
        }))
    }

    /// Saves a record at once, so that an interrupted run loses nothing.
    pub(crate) fn keep(&mut self, mut record: Record, outcome: Result<()>) -> Result<()> {
        record.fault = outcome.err().map(|error| format!("{error:#}"));
        let Record { input, contender, cost, beside, fault, .. } = &record;
        let shown = |cost: &Cost| format!("{:.2} s, {:.0} MiB", cost.seconds, cost.peak_mib());
        let figures = Vec::from_iter([cost].into_iter().chain(beside).map(shown)).join(" beside ");
        let fault = fault.as_ref().map(|fault| format!("FAILED: {fault}"));
        self.faults += usize::from(fault.is_some());
        eprintln!("{input}, {contender}: {}", fault.unwrap_or(figures));
        self.this_run.put(record.clone());
        self.results.put(record);
        self.results.save(&self.results_path)
    }
}

/// Compares an answer's components with the truth. A text list leaves out isolated vertices, each
/// of which is a component.
pub(crate) fn check_components(answer: &Value, truth: &Value) -> Result<()> {
    let unnamed = number(truth, "vertices")? - number(answer, "vertices").unwrap_or(f64::NAN);
    let found = number(answer, "components")? + unnamed.max(0.0);
    let expected = number(truth, "components")?;
    ensure!(found == expected, "found {found} components, not {expected}");
    Ok(())
}

/// Whether `python3` can import `modules`. If not, says that `contender` is left out.
pub(crate) fn has_python(modules: &str, contender: &str) -> bool {
    let imports = Command::new("python3").args(["-c", &format!("import {modules}")]).output();
    let has_them = imports.is_ok_and(|output| output.status.success());
    if !has_them {
        eprintln!("{contender}: left out, as python3 cannot import {modules}");
    }
    has_them
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::check_components;

    #[test]
    fn a_wrong_or_missing_count_fails_the_check() {
        let truth = json!({ "vertices": 10, "components": 4 });
        let accepts = |answer| check_components(&answer, &truth).is_ok();
        assert!(accepts(json!({ "components": 4 })));
        assert!(accepts(json!({ "vertices": 8, "components": 2 })));
        assert!(!accepts(json!({ "vertices": 10, "components": 5 })));
        assert!(!accepts(json!({ "vertices": 10 })));
    }
}
