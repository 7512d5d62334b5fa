//! Clusters of processes on loopback, each measured by itself.

use std::net::TcpListener;
use std::{fs, io, thread};

use anyhow::Result;

use crate::floors::Floors;
use crate::harness::{Harness, check_components};
use crate::input::Prepared;
use crate::process::Finished;
use crate::results::{Record, Results, number};
use crate::tables::{self, Ids, Selection, Shape};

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

/// Runs two kinds of table with churn.
pub(crate) fn on_tables(harness: &mut Harness, selection: &Selection<'_>) -> Result<()> {
    const KINDS: [(Shape, Ids); 2] = [(Shape::Linkage, Ids::Uuid), (Shape::Social, Ids::Wide)];
    for table in selection.tables(|shape, ids| KINDS.contains(&(shape, ids))) {
        let (_folder, input) = tables::prepare(table, true, selection.folder)?;
        let name = format!("{table} churn");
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
        runs.sort_by(|a, b| a.0.cost.processor_seconds.total_cmp(&b.0.cost.processor_seconds));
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
        record.cost.processor_seconds = runs.iter().map(|run| run.cost.processor_seconds).sum();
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

pub(crate) fn floors(results: &Results, floors: &mut Floors) {
    floors.section = SECTION;
    for input in results.inputs(SECTION, SINGLE).filter(|input| input.ends_with("churn")) {
        let cost = |name| Some(results.sound([SECTION, input, name])?.cost);
        let work =
            |name, other| Some(cost(name)?.processor_seconds / cost(other)?.processor_seconds);
        let peak = |name| cost(name).map(|cost| cost.peak_mib());
        for ((name, ..), share) in [(FOUR, 3.0), (EIGHT, 6.0)] {
            let most = (peak(SINGLE).unwrap_or_default() / share + 32.0).floor();
            floors.at_most(input, format!("peak MiB, {name}"), most, peak(name));
            floors.at_most(
                input,
                format!("processor time over one, {name}"),
                3.0,
                work(name, SINGLE),
            );
        }
        floors.at_most(input, "processor time over no key", 1.15, work(FOUR.0, OPEN.0));
    }
}
