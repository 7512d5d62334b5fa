//! The Python package on tables held as Arrow, beside pyarrow with SciPy.

use anyhow::Result;

use super::{Selection, Shape, check_counts, prepare};
use crate::floors::Floors;
use crate::harness::{Harness, has_python};
use crate::process::{Cost, Invocation};
use crate::results::Results;

const SECTION: &str = "python";
const CONTENDERS: [&str; 2] = ["gsketch", "pyarrow and SciPy"];

/// The time and the memory are those of the call alone, and the processor time is the whole process's.
pub(crate) fn run(harness: &mut Harness, selection: &Selection<'_>) -> Result<()> {
    if !has_python("gsketch, pyarrow, scipy", SECTION) {
        return Ok(());
    }
    for table in selection.tables(|shape, _| shape == Shape::Linkage) {
        let ((_folder, input), name) =
            (prepare(table, false, selection.folder)?, table.to_string());
        let script =
            |task| Invocation::of_python(include_str!("in_python.py")).arg(task).arg(&input.path);
        script("convert").measure()?;
        for contender in CONTENDERS {
            harness.race(
                [SECTION, &name, contender],
                &input,
                &script(contender),
                |run, record| {
                    let processor_seconds = run.cost.processor_seconds;
                    record.cost = Cost { processor_seconds, ..Cost::from_json(&run.json()?)? };
                    check_counts(&run.json()?, &input)
                },
            )?;
        }
    }
    Ok(())
}

pub(crate) fn floors(results: &Results, floors: &mut Floors) {
    floors.section = SECTION;
    for input in results.inputs(SECTION, CONTENDERS[0]) {
        let costs = CONTENDERS.map(|name| Some(results.sound([SECTION, input, name])?.cost));
        let [Some(ours), Some(theirs)] = costs else { continue };
        floors.at_most(input, "time over SciPy", 0.5, Some(ours.seconds / theirs.seconds));
        let memory = ours.peak_bytes / theirs.peak_bytes;
        floors.at_most(input, "extra memory over SciPy", 0.5, Some(memory));
    }
}
