//! The commands on counting.

mod degrees;
mod densest;
mod sample;
mod triangles;

use clap::Subcommand;

use crate::report::Report;
use crate::stop::Outcome;

#[derive(Subcommand)]
pub(crate) enum Command {
    Sample(sample::Sample),
    Triangles(triangles::Triangles),
    Degrees(degrees::Degrees),
    Densest(densest::Densest),
}

impl Command {
    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Sample(command) => command.run(),
            Self::Triangles(command) => command.run(),
            Self::Degrees(command) => command.run(),
            Self::Densest(command) => command.run(),
        }
    }
}

/// Adds an estimate under `key` and its standard error under `key_error`. People see both on one
/// line, to `decimals` places; with none, the estimate is a count.
fn with_estimate(report: Report, key: &str, (value, error): (f64, f64), decimals: usize) -> Report {
    let line = if error > 0.0 {
        format!("{value:.decimals$} ± {error:.decimals$} (standard error)")
    } else {
        format!("{value:.decimals$}")
    };
    let report = match decimals {
        0 => report.with_json(key, value.round() as u64),
        _ => report.with_json(key, value),
    };
    report.with_line(key, line).with_json(&format!("{key}_error"), error)
}

/// Adds how much of the graph an answer rests on.
fn with_sample(report: Report, edges: usize, rate: f64) -> Report {
    let share = if rate < 1.0 { format!("one in {}", rate.recip()) } else { "all".to_owned() };
    report
        .with_line("sampled_edges", format!("{edges} ({share})"))
        .with_json("sampled_edges", edges)
        .with_json("sampling_rate", rate)
}
