//! Components of users' tables, beside a program written for them and beside Polars with SciPy.

pub mod baseline;
pub(crate) mod python;
mod table;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde_json::Value;
use sketch_core::Seed;
use tempfile::TempDir;

pub use self::table::Ids;
pub(crate) use self::table::{Shape, Table};
use crate::harness::Harness;
use crate::input::{Prepared, write_file};
use crate::process::Invocation;
use crate::results::number;
use crate::sections::name_of;

pub(crate) const SECTION: &str = "tables";

/// The contenders.
pub(crate) const BASELINE: &str = "baseline";
pub(crate) const PLAIN: &str = "gsketch";
pub(crate) const WRITING: &str = "with -o";
pub(crate) const FOREST: &str = "forest";
pub(crate) const CHURN: &str = "churn";
pub(crate) const PIPED: &str = "churn, piped";
const SCRIPT: &str = "Polars and SciPy";

/// Runs every table at each of `scales` whose name contains `only`. All together would take tens of
/// gigabytes, so each file is written into `folder` and removed again.
pub(crate) fn run(
    harness: &mut Harness,
    folder: &Path,
    only: &str,
    (scales, seed): (&[f64], Seed),
) -> Result<()> {
    ensure!(
        scales.iter().all(|scale| (1e-4..=100.0).contains(scale)),
        "a scale is from 0.0001 to 100"
    );
    let imports = Command::new("python3").args(["-c", "import polars, scipy"]).output();
    let has_script = imports.is_ok_and(|output| output.status.success());
    if !has_script {
        eprintln!("{SCRIPT}: left out, as python3 cannot import them");
    }
    for &scale in scales {
        for &shape in Shape::value_variants() {
            let tables = Ids::value_variants().iter().map(|&ids| Table { shape, ids, scale, seed });
            for table in tables.filter(|table| table.to_string().contains(only)) {
                race_on(harness, table, folder, has_script)?;
            }
        }
    }
    Ok(())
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
            let script = Invocation::new(Path::new("python3"))
                .arg("-c")
                .arg(include_str!("polars_scipy.py"));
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
