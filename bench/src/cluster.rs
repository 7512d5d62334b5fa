//! Clusters of processes on loopback, each measured by itself.

use std::net::TcpListener;
use std::path::Path;
use std::{fs, io, thread};

use anyhow::Result;
use sketch_core::Seed;

use crate::harness::{Harness, check_components};
use crate::input::Prepared;
use crate::process::Finished;
use crate::results::{MIB, Record, Results, number};
use crate::tables::{self, Ids, Shape, Table};

pub(crate) const SECTION: &str = "cluster";
pub(crate) const SINGLE: &str = "single process";

/// Each one's name, its processes and whether it has a key.
pub(crate) const FOUR: (&str, usize, bool) = ("4 processes", 4, true);
const OPEN: (&str, usize, bool) = ("4 processes, no key", 4, false);
const EIGHT: (&str, usize, bool) = ("8 processes", 8, true);

/// Runs the sketch of a dense `input`.
pub(crate) fn on_workload(harness: &mut Harness, name: &str, input: &Prepared) -> Result<()> {
    race(harness, name, (input, "--single-pass"), &[FOUR], |answer| {
        check_components(answer, &input.truth)
    })
}

/// Runs the tables with churn whose names contain `only`.
pub(crate) fn on_tables(
    harness: &mut Harness,
    folder: &Path,
    only: &str,
    (scales, seed): (&[f64], Seed),
) -> Result<()> {
    let of_scale = |&scale| {
        [(Shape::Linkage, Ids::Uuid), (Shape::Social, Ids::Wide)].map(|(shape, ids)| Table {
            shape,
            ids,
            scale,
            seed,
        })
    };
    for table in scales.iter().flat_map(of_scale).filter(|table| table.to_string().contains(only)) {
        let ((_folder, input), name) =
            (tables::prepare(table, true, folder)?, format!("{table} churn"));
        let single = harness.gsketch("components", &input);
        harness.race([SECTION, &name, SINGLE], &input, &single, |run, _| {
            tables::check_counts(&run.json()?, &input)
        })?;
        race(harness, &name, (&input, ""), &[FOUR, OPEN, EIGHT], |answer| {
            tables::check_counts(answer, &input)
        })?;
    }
    Ok(())
}

/// Runs `clusters` in turns, so that a slow minute costs all alike, and keeps each one's median by
/// processor time.
fn race(
    harness: &mut Harness,
    name: &str,
    input: (&Prepared, &str),
    clusters: &[(&str, usize, bool)],
    check: impl Fn(&serde_json::Value) -> Result<()>,
) -> Result<()> {
    let mut all = Vec::from_iter(clusters.iter().map(|_| Vec::new()));
    for _ in 0..harness.runs.max(1) {
        for (runs, &cluster) in all.iter_mut().zip(clusters) {
            runs.push(run_once(harness, name, input, cluster, &check)?);
        }
    }
    for mut runs in all {
        let work = |run: &(Record, _)| run.0.detail("processor_seconds").unwrap_or(0.0);
        runs.sort_by(|a, b| work(a).total_cmp(&work(b)));
        let shown = runs.iter().position(|run| run.1.is_err()).unwrap_or(runs.len() / 2);
        let (record, outcome) = runs.swap_remove(shown);
        harness.keep(record, outcome)?;
    }
    Ok(())
}

/// The record has the greatest time and memory of a process, and the processor time of all.
fn run_once(
    harness: &Harness,
    name: &str,
    (input, options): (&Prepared, &str),
    (contender, processes, has_key): (&str, usize, bool),
    check: impl Fn(&serde_json::Value) -> Result<()>,
) -> Result<(Record, Result<()>)> {
    let folder = tempfile::tempdir()?;
    let [hosts, key] = ["hosts", "key"].map(|name| folder.path().join(name));
    fs::write(&hosts, free_ports(processes)?)?;
    fs::write(&key, "a key for measuring, and no secret")?;
    let runs: Result<Vec<Finished>> = thread::scope(|scope| {
        let start = |process| {
            let invocation =
                harness.gsketch(&format!("components {options} --process {process}"), input);
            let invocation = invocation.arg("--hosts").arg(&hosts);
            let invocation =
                if has_key { invocation.arg("--key-file").arg(&key) } else { invocation };
            scope.spawn(move || invocation.measure())
        };
        let started: Vec<_> = (0..processes).map(start).collect();
        started.into_iter().map(|run| run.join().expect("measuring does not panic")).collect()
    });
    let mut record = Record::new(SECTION, name, contender);
    record.updates = input.updates();
    let outcome = runs.and_then(|runs| {
        record.cost.seconds = runs.iter().map(|run| run.cost.seconds).fold(0.0, f64::max);
        record.cost.peak_bytes = runs.iter().map(|run| run.cost.peak_bytes).fold(0.0, f64::max);
        record.note("processor_seconds", runs.iter().map(|run| run.processor_seconds).sum::<f64>());
        let answer = runs[0].json()?;
        record.note("passes", answer["passes"].clone());
        record.note(
            "cluster_bytes_per_update",
            number(&answer, "ingest_bytes_sent")? / number(&answer, "updates")?,
        );
        record.note("cluster_bytes_per_query", number(&answer, "query_bytes_sent")?);
        runs.iter().try_for_each(|run| check(&run.json()?))
    });
    Ok((record, outcome))
}

/// A list of hosts, on ports that were free just now.
fn free_ports(count: usize) -> io::Result<String> {
    let held: Vec<TcpListener> =
        (0..count).map(|_| TcpListener::bind("127.0.0.1:0")).collect::<io::Result<_>>()?;
    held.iter().map(|listener| Ok(format!("{}\n", listener.local_addr()?))).collect()
}

/// For each figure measured on a table: its input, its name, the most allowed, and its value.
pub(crate) fn figures(results: &Results) -> Vec<(&str, String, f64, f64)> {
    let mut figures = Vec::new();
    for single in results
        .section(SECTION)
        .into_iter()
        .filter(|run| run.contender == SINGLE && run.input.ends_with("churn"))
    {
        let run = |name| results.sound([SECTION, &single.input, name]);
        let work = |name| run(name)?.detail("processor_seconds");
        let mut add = |what: String, most, value: Option<f64>| {
            figures.extend(value.map(|value| (&*single.input, what, most, value)))
        };
        for ((name, ..), share) in [(FOUR, 3.0), (EIGHT, 6.0)] {
            let most = (single.cost.peak_bytes / MIB / share + 32.0).floor();
            add(format!("peak MiB, {name}"), most, run(name).map(|run| run.cost.peak_bytes / MIB));
            add(
                format!("processor time over one, {name}"),
                3.0,
                work(name).zip(work(SINGLE)).map(|(all, one)| all / one),
            );
        }
        add(
            "processor time over no key".into(),
            1.15,
            work(FOUR.0).zip(work(OPEN.0)).map(|(keyed, open)| keyed / open),
        );
    }
    figures
}
