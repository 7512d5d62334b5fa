//! The figures that gsketch is held to, each shown as met or missed.

use super::{Table, figure};
use crate::algorithms::{self, Floor};
use crate::peer::NAME as PEER;
use crate::results::{MIB, Results};
use crate::{cluster, live, tables};

#[derive(Clone, Copy)]
enum Limit {
    AtLeast(f64),
    AtMost(f64),
}
use Limit::{AtLeast, AtMost};

#[derive(Clone, Copy)]
enum Ratio {
    Speed,
    Time,
    Memory,
}
use Ratio::{Memory, Speed, Time};

/// A section and a contender in it.
type Side = (&'static str, &'static str);

const GSKETCH: Side = ("components", "gsketch");
const SPREAD: Side = ("components", "spread ids");
const DEFAULT: Side = ("components", "default method");
const ZEPPELIN: Side = ("components", PEER);
const HASH_SET: Side = ("components", "hash set");
const SINGLE: Side = (cluster::SECTION, cluster::SINGLE);

/// On this input, the first side's figure over the second's is within the limit.
const RATIOS: &[(&str, Side, Ratio, Side, Limit)] = &[
    ("dense", GSKETCH, Speed, ZEPPELIN, AtLeast(25.0)),
    ("dense", GSKETCH, Memory, ZEPPELIN, AtMost(0.1)),
    ("dense", GSKETCH, Speed, ("components", "bit matrix"), AtLeast(1.0)),
    ("wide", GSKETCH, Speed, ZEPPELIN, AtLeast(16.0)),
    ("wide", GSKETCH, Memory, ZEPPELIN, AtMost(0.1)),
    ("chain", GSKETCH, Speed, ZEPPELIN, AtLeast(16.0)),
    ("chain", GSKETCH, Memory, ZEPPELIN, AtMost(0.1)),
    ("wide", SPREAD, Time, GSKETCH, AtMost(1.25)),
    ("wide", SPREAD, Memory, GSKETCH, AtMost(1.25)),
    ("dense", DEFAULT, Time, GSKETCH, AtMost(1.0)),
    ("wide", DEFAULT, Time, GSKETCH, AtMost(1.0)),
    ("sparse", GSKETCH, Speed, HASH_SET, AtLeast(3.0)),
    ("sparse", GSKETCH, Memory, HASH_SET, AtMost(0.25)),
    ("sparse", ("text", "text"), Speed, ("text", "binary"), AtLeast(0.5)),
    ("sparse", ("text", "text"), Memory, ("text", "binary"), AtMost(1.5)),
    ("wide", ("threads", "2 threads"), Speed, ("threads", "1 thread"), AtLeast(1.8)),
    ("dense", ("kernels", "avx2"), Speed, ZEPPELIN, AtLeast(6.0)),
    ("sparse", ("churn", "ten times"), Time, ("churn", "once"), AtMost(11.0)),
    ("sparse", ("churn", "ten times"), Memory, ("churn", "once"), AtMost(1.1)),
    ("dense", ("churn", "ten times"), Time, ("churn", "once"), AtMost(11.0)),
    ("dense", ("churn", "ten times"), Memory, ("churn", "once"), AtMost(1.1)),
    ("dense", ("queries", "gsketch"), Speed, ("queries", PEER), AtLeast(5.0)),
    ("wide", (cluster::SECTION, cluster::FOUR.0), Memory, SINGLE, AtMost(0.4)),
];

pub(super) fn table(results: &Results) -> Table {
    let mut table = Table::new("Section|Input|Figure|>Floor|>Measured|Verdict");
    let mut add = |section: &str, input: &str, what: String, limit, measured: Option<f64>| {
        let (floor, met) = match limit {
            AtLeast(least) => (format!("≥ {least}"), measured.map(|value| value >= least)),
            AtMost(most) => (format!("≤ {most}"), measured.map(|value| value <= most)),
        };
        let verdict = met.map_or("not measured", |met| if met { "met" } else { "MISSED" });
        let measured = measured.map_or("–".to_owned(), figure);
        table.push([section.into(), input.into(), what, floor, measured, verdict.into()]);
    };
    for &(input, ours, ratio, theirs, limit) in RATIOS {
        let cost = |(section, name): Side| Some(results.sound([section, input, name])?.cost);
        let costs = cost(ours).zip(cost(theirs));
        let (quantity, measured) = match ratio {
            Speed => ("speed", costs.map(|(ours, theirs)| theirs.seconds / ours.seconds)),
            Time => ("time", costs.map(|(ours, theirs)| ours.seconds / theirs.seconds)),
            Memory => ("memory", costs.map(|(ours, theirs)| ours.peak_bytes / theirs.peak_bytes)),
        };
        add(ours.0, input, format!("{quantity}, {} over {}", ours.1, theirs.1), limit, measured);
    }
    for (input, most) in [("dense", 64.0), ("wide", 128.0)] {
        let measured =
            results.sound([DEFAULT.0, input, DEFAULT.1]).map(|run| run.cost.peak_bytes / MIB);
        add(DEFAULT.0, input, format!("peak MiB, {}", DEFAULT.1), AtMost(most), measured);
    }
    for (input, what, most, measured) in super::table_floors::figures(results) {
        add(tables::SECTION, input, what, AtMost(most), Some(measured));
    }
    for (input, what, most, measured) in tables::python::figures(results) {
        add(tables::python::SECTION, input, what.into(), AtMost(most), Some(measured));
    }
    for (input, what, most, measured) in cluster::figures(results) {
        add(cluster::SECTION, input, what, AtMost(most), Some(measured));
    }
    for (input, what, most, measured) in live::figures(results) {
        add(live::SECTION, input, what.into(), AtMost(most), measured);
    }
    for (name, row) in algorithms::rows() {
        let input = row.input.name();
        let record = results.sound([algorithms::SECTION, &input, &name]);
        for floor in row.floors {
            let (what, most, measured) = match floor {
                Floor::Passes(most) => {
                    ("passes", most.into(), record.and_then(|run| run.detail("passes")))
                }
                Floor::PeakBytes(most) => {
                    ("peak MiB", most as f64 / MIB, record.map(|run| run.cost.peak_bytes / MIB))
                }
                Floor::TimesExact(most) => (
                    "time over exact",
                    most,
                    record.and_then(|run| Some(run.cost.seconds / run.detail("exact_seconds")?)),
                ),
                Floor::TimesComponents(most) => (
                    "time over components",
                    most,
                    record
                        .and_then(|run| Some(run.cost.seconds / run.detail("components_seconds")?)),
                ),
            };
            add(algorithms::SECTION, &input, format!("{what}, {name}"), AtMost(most), measured);
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::process::Cost;
    use crate::results::Record;

    #[test]
    fn a_floor_is_met_missed_or_not_measured() {
        let mut results = Results::default();
        for (contender, seconds, peak_bytes) in [("gsketch", 2.0, 30.0), (PEER, 60.0, 100.0)] {
            let cost = Cost { seconds, peak_bytes };
            results.put(Record { cost, ..Record::new("components", "dense", contender) });
        }
        let text = table(&results).to_string();
        let verdicts = text.lines().skip(2).filter_map(|line| line.rsplit('|').nth(1));
        assert!(verdicts.map(str::trim).take(3).eq(["met", "MISSED", "not measured"]));
    }
}
