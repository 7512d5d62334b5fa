//! The `algorithms` section: each command beside an exact solution in memory.
//!
//! Each problem group lists its rows in a file of its own:
//!
//! ```ignore
//! Row::new("mst", Input::workload(Workload::Dense).weighted(), "mst --memory 256MB")
//!     .exact("Kruskal", |input| {
//!         let graph = input.weighted_graph()?;
//!         Ok(forest_weight(graph.nodes, &graph.edges))
//!     })
//!     .judge(|run| run.equals("weight"))
//!     .floor(Floor::Passes(6))
//! ```
//!
//! To try a row without waiting for a release build, run `cargo build -p gsketch` and then
//! `cargo run -p bench -- bench --only GROUP/NAME --on small --runs 1`.

mod colouring;
mod connectivity;
mod counting;
mod covering;
mod cuts;
mod matching;
mod row;
mod run;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use graph_stream::generate::Workload;
use serde_json::{Value, json};

pub use row::{Floor, Row};
pub use run::{Quality, Run};

use crate::exact::InputFile;
use crate::floors::Floors;
use crate::harness::Harness;
use crate::input::Input;
use crate::process::{Finished, Invocation};
use crate::results::{MIB, Record, Results, number};

pub(crate) const SECTION: &str = "algorithms";

/// Every row, under its `group/name`.
pub(crate) fn rows() -> Vec<(String, Row)> {
    let groups = [
        ("connectivity", connectivity::rows()),
        ("cuts", cuts::rows()),
        ("matching", matching::rows()),
        ("colouring", colouring::rows()),
        ("counting", counting::rows()),
        ("covering", covering::rows()),
    ];
    let named = |(group, rows): (&'static str, Vec<Row>)| {
        rows.into_iter().map(move |row| (format!("{group}/{}", row.name), row))
    };
    groups.into_iter().flat_map(named).collect()
}

/// Runs the exact solution of the row named `group/name`, as a child process does.
pub fn solve_exactly(name: &str, file: PathBuf) -> Result<Value> {
    let (_, row) = rows().into_iter().find(|(other, _)| other == name).context("no such row")?;
    Ok(json!({ "value": (row.exact)(&InputFile::new(file))? }))
}

/// Runs the rows whose names contain `filter`, on `workload` if one is given.
pub(crate) fn run(harness: &mut Harness, filter: &str, workload: Option<Workload>) -> Result<()> {
    let chosen: Vec<_> = rows().into_iter().filter(|(name, _)| name.contains(filter)).collect();
    ensure!(!chosen.is_empty(), "no row's name contains {filter:?}");
    let mut exact_runs = BTreeMap::new();
    for (name, row) in chosen {
        let input = workload.map_or(row.input, |workload| row.input.on(workload));
        let mut record = Record::new(SECTION, &input.name(), &name);
        let outcome = measure(harness, &row, input, &mut exact_runs, &mut record);
        harness.keep(record, outcome)?;
    }
    Ok(())
}

fn measure(
    harness: &mut Harness,
    row: &Row,
    input: Input,
    exact_runs: &mut BTreeMap<(String, &'static str), Finished>,
    record: &mut Record,
) -> Result<()> {
    let prepared = harness.cache.prepare(input)?;
    let scratch = tempfile::tempdir()?;
    let output = scratch.path().join("output.csv");
    let mut invocation = harness.gsketch(row.arguments, &prepared);
    if row.writes_output {
        invocation = invocation.arg("-o").arg(&output);
    }
    let [ours, theirs] = harness.repeat(&invocation)?;
    let answer = record.take_medians(&ours, &theirs).json()?;
    record.updates = prepared.updates();
    record.note("arguments", row.arguments);
    for key in ["passes", "sketch_bytes", "guarantee"] {
        record.note(key, answer[key].clone());
    }
    if row.floors.iter().any(|floor| matches!(floor, Floor::TimesComponents(_))) {
        let [runs, _] = harness.repeat(&harness.gsketch("components --single-pass", &prepared))?;
        record.note("components_seconds", runs[runs.len() / 2].cost.seconds);
    }

    let key = (input.name(), row.exact_method);
    if !exact_runs.contains_key(&key) {
        let solver = Invocation::of_this_program()?.arg("exact").arg(&record.contender);
        let solved = solver.arg(&prepared.path).measure().context("the exact solution failed")?;
        exact_runs.insert(key.clone(), solved);
    }
    let solved = &exact_runs[&key];
    let exact = number(&solved.json()?, "value")?;
    record.note("exact_method", row.exact_method);
    record.note("exact_value", exact);
    record.note("exact_seconds", solved.cost.seconds);
    record.note("exact_peak_bytes", solved.cost.peak_bytes);

    let run = Run { answer, exact, input: InputFile::new(prepared.path), output };
    let quality = (row.judge)(&run)?;
    record.note("quality", quality.summary.as_str());
    ensure!(quality.acceptable, "the answer is not good enough: {}", quality.summary);
    Ok(())
}

pub(crate) fn floors(results: &Results, floors: &mut Floors) {
    floors.section = SECTION;
    for (name, row) in rows() {
        let Some(run) = results.sound([SECTION, &row.input.name(), &name]) else { continue };
        let time_over = |key| Some(run.cost.seconds / run.detail(key)?);
        for floor in row.floors {
            let (what, most, measured) = match floor {
                Floor::Passes(most) => ("passes", most.into(), run.detail("passes")),
                Floor::PeakBytes(most) => {
                    ("peak MiB", most as f64 / MIB, Some(run.cost.peak_mib()))
                }
                Floor::TimesExact(most) => ("time over exact", most, time_over("exact_seconds")),
                Floor::TimesComponents(most) => {
                    ("time over components", most, time_over("components_seconds"))
                }
            };
            floors.at_most(&run.input, format!("{what}, {name}"), most, measured);
        }
    }
}
