//! The Python package on tables held as Arrow, beside pyarrow with SciPy.

use std::path::Path;
use std::process::Command;

use anyhow::Result;
use clap::ValueEnum;
use sketch_core::Seed;

use super::{Ids, Shape, Table, check_counts, prepare};
use crate::harness::Harness;
use crate::process::{Cost, Invocation};
use crate::results::Results;

pub(crate) const SECTION: &str = "python";
const CONTENDERS: [&str; 2] = ["gsketch", "pyarrow and SciPy"];

/// The time and the memory are those of the call alone.
pub(crate) fn run(
    harness: &mut Harness,
    folder: &Path,
    only: &str,
    (scales, seed): (&[f64], Seed),
) -> Result<()> {
    let imports = Command::new("python3").args(["-c", "import gsketch, pyarrow, scipy"]).output();
    if !imports.is_ok_and(|output| output.status.success()) {
        eprintln!("{SECTION}: left out, as python3 cannot import gsketch, pyarrow and scipy");
        return Ok(());
    }
    let of_scale = |&scale| {
        Ids::value_variants().iter().map(move |&ids| Table {
            shape: Shape::Linkage,
            ids,
            scale,
            seed,
        })
    };
    for table in scales.iter().flat_map(of_scale).filter(|table| table.to_string().contains(only)) {
        let (_folder, input) = prepare(table, false, folder)?;
        let script = |contender| {
            Invocation::new(Path::new("python3"))
                .arg("-c")
                .arg(include_str!("in_python.py"))
                .arg(contender)
                .arg(&input.path)
        };
        script("convert").measure()?;
        for contender in CONTENDERS {
            harness.race(
                [SECTION, &table.to_string(), contender],
                &input,
                &script(contender),
                |run, record| {
                    record.cost = Cost::from_json(&run.json()?)?;
                    check_counts(&run.json()?, &input)
                },
            )?;
        }
    }
    Ok(())
}

/// For each figure measured: its input, its name, the most allowed, and its value.
pub(crate) fn figures(results: &Results) -> Vec<(&str, &'static str, f64, f64)> {
    let mut figures = Vec::new();
    for ours in results.section(SECTION).into_iter().filter(|run| run.contender == CONTENDERS[0]) {
        if let [Some(ours), Some(theirs)] =
            CONTENDERS.map(|it| results.sound([SECTION, &ours.input, it]))
        {
            figures.push((
                &*ours.input,
                "time over SciPy",
                0.5,
                ours.cost.seconds / theirs.cost.seconds,
            ));
            figures.push((
                &ours.input,
                "extra memory over SciPy",
                0.5,
                ours.cost.peak_bytes / theirs.cost.peak_bytes,
            ));
        }
    }
    figures
}
