//! Components of users' tables, beside a program written for them and beside Polars with SciPy.

pub mod baseline;
pub(crate) mod python;
mod table;

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde_json::Value;
use sketch_core::Seed;
use tempfile::TempDir;

pub use self::table::Ids;
pub(crate) use self::table::{Shape, Table};
use crate::floors::Floors;
use crate::harness::{Harness, has_python};
use crate::input::{Prepared, write_file};
use crate::process::Invocation;
use crate::results::{MIB, Results, number};
use crate::sections::name_of;

const SECTION: &str = "tables";

/// The contenders.
const BASELINE: &str = "baseline";
const PLAIN: &str = "gsketch";
const WRITING: &str = "with -o";
const FOREST: &str = "forest";
const CHURN: &str = "churn";
const PIPED: &str = "churn, piped";
const SCRIPT: &str = "Polars and SciPy";

/// Which tables to run. All together would take tens of gigabytes, so each file is written into
/// `folder` and removed again.
pub(crate) struct Selection<'a> {
    pub(crate) folder: &'a Path,
    /// What their names must contain.
    pub(crate) only: &'a str,
    pub(crate) scales: &'a [f64],
    pub(crate) seed: Seed,
}

impl Selection<'_> {
    /// Those of each scale whose shape and ids are `wanted`.
    pub(crate) fn tables(&self, wanted: impl Fn(Shape, Ids) -> bool) -> Vec<Table> {
        let mut tables = Vec::new();
        for &scale in self.scales {
            for &shape in Shape::value_variants() {
                let ids = Ids::value_variants().iter().filter(|&&ids| wanted(shape, ids));
                tables.extend(ids.map(|&ids| Table { shape, ids, scale, seed: self.seed }));
            }
        }
        tables.retain(|table| table.to_string().contains(self.only));
        tables
    }
}

pub(crate) fn run(harness: &mut Harness, selection: &Selection<'_>) -> Result<()> {
    let has_script = has_python("polars, scipy", SCRIPT);
    let mut tables = selection.tables(|_, _| true).into_iter();
    tables.try_for_each(|table| race_on(harness, table, selection.folder, has_script))
}

/// Writes `table` into a folder of its own within `folder`, which goes when it is dropped.
pub(crate) fn prepare(table: Table, churn: bool, folder: &Path) -> Result<(TempDir, Prepared)> {
    fs::create_dir_all(folder)?;
    let folder = tempfile::tempdir_in(folder)?;
    let path = folder.path().join("table.csv");
    let truth = write_file(&path, |out| Ok(table.write(churn, out)?))?;
    Ok((folder, Prepared { path, truth }))
}

pub(crate) fn check_counts(answer: &Value, input: &Prepared) -> Result<()> {
    for key in ["vertices", "components"] {
        let (found, expected) = (number(answer, key)?, number(&input.truth, key)?);
        ensure!(found == expected, "found {found} {key}, not {expected}");
    }
    Ok(())
}

fn race_on(harness: &mut Harness, table: Table, folder: &Path, has_script: bool) -> Result<()> {
    let name = table.to_string();
    for churn in [false, true] {
        let (folder, input) = prepare(table, churn, folder)?;
        let components = harness.gsketch("components", &input);
        let mut contenders = Vec::new();
        if churn {
            let piped = Invocation::new(&harness.gsketch).words("components - --json");
            contenders.extend([(CHURN, components), (PIPED, piped.piped_from(&input.path))]);
        } else {
            let baseline = Invocation::of_this_program()?.arg("table-baseline");
            let script = Invocation::of_python(include_str!("polars_scipy.py"));
            contenders.extend([
                (BASELINE, baseline.arg(name_of(&table.ids)).arg(&input.path)),
                (PLAIN, components.clone()),
                (WRITING, components.arg("-o").arg(folder.path().join("components.csv"))),
                (FOREST, harness.gsketch("forest", &input)),
            ]);
            contenders.extend(has_script.then(|| (SCRIPT, script.arg(&input.path))));
        }
        for (contender, invocation) in contenders {
            harness.race([SECTION, &name, contender], &input, &invocation, |run, record| {
                let answer = run.json()?;
                check_counts(&answer, &input)?;
                ["vertices", "edges"]
                    .iter()
                    .for_each(|&key| record.note(key, input.truth[key].clone()));
                answer.get("method").inspect(|&method| record.note("method", method.clone()));
                Ok(())
            })?;
        }
    }
    Ok(())
}

pub(crate) fn floors(results: &Results, floors: &mut Floors) {
    floors.section = SECTION;
    for input in results.inputs(SECTION, PLAIN) {
        let sample_bytes = if input.starts_with("social") { 64.0 } else { 24.0 };
        // A contender may take so many times another's time, and so many times its memory plus so
        // many MiB, bytes a vertex and bytes an edge.
        for (contender, other, time, memory, [mib, per_vertex, per_edge]) in [
            (PLAIN, BASELINE, 1.25, 1.25, [16.0, 0.0, 0.0]),
            (WRITING, PLAIN, 1.5, 1.0, [0.0, 8.0, 0.0]),
            (FOREST, PLAIN, 4.0, 1.0, [0.0, 24.0, 0.0]),
            (CHURN, BASELINE, 4.0, 1.0, [32.0, sample_bytes, 0.0]),
            (PIPED, BASELINE, 6.0, 1.0, [32.0, 24.0, 10.0]),
        ] {
            let runs = [contender, other].map(|name| results.sound([SECTION, input, name]));
            let [Some(ours), Some(theirs)] = runs else { continue };
            let ratio = ours.cost.seconds / theirs.cost.seconds;
            floors.at_most(input, format!("time, {contender} over {other}"), time, Some(ratio));
            let count = |key| ours.detail(key).unwrap_or(0.0);
            let bytes = per_vertex * count("vertices") + per_edge * count("edges");
            let most = (memory * theirs.cost.peak_mib() + mib + bytes / MIB).floor();
            floors.at_most(
                input,
                format!("peak MiB, {contender}"),
                most,
                Some(ours.cost.peak_mib()),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_baseline_finds_the_generators_answer_and_every_false_edge_goes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table.csv");
        for (&shape, scale) in Shape::value_variants().iter().zip([0.007, 0.002, 0.0002]) {
            for &ids in Ids::value_variants() {
                let table = Table { shape, ids, scale, seed: Seed::default() };
                let truth = write_file(&path, |out| Ok(table.write(false, out)?)).unwrap();
                let found = baseline::run(ids, &path).unwrap();
                assert!(
                    ["vertices", "components"].iter().all(|key| found[key] == truth[key]),
                    "{table}"
                );
                let mut text = Vec::new();
                table.write(true, &mut text).unwrap();
                let rows = |op| {
                    text.split(|&byte| byte == b'\n').filter(|row| row.first() == Some(&op)).count()
                };
                assert_eq!(truth["updates"], rows(b'+') - rows(b'-'), "{table}");
            }
        }
    }
}
