//! The floors of the sections that run `components` on the workloads.

use crate::cluster;
use crate::floors::Floors;
use crate::peer::NAME as PEER;
use crate::results::Results;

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

pub(super) fn floors(results: &Results, floors: &mut Floors) {
    let cost = |input, (section, name): Side| Some(results.sound([section, input, name])?.cost);
    for &(input, ours, ratio, theirs, limit) in RATIOS {
        let costs = cost(input, ours).zip(cost(input, theirs));
        let (quantity, measured) = match ratio {
            Speed => ("speed", costs.map(|(ours, theirs)| theirs.seconds / ours.seconds)),
            Time => ("time", costs.map(|(ours, theirs)| ours.seconds / theirs.seconds)),
            Memory => ("memory", costs.map(|(ours, theirs)| ours.peak_bytes / theirs.peak_bytes)),
        };
        let what = format!("{quantity}, {} over {}", ours.1, theirs.1);
        floors.section = ours.0;
        match limit {
            AtLeast(least) => floors.at_least(input, what, least, measured),
            AtMost(most) => floors.at_most(input, what, most, measured),
        }
    }
    floors.section = DEFAULT.0;
    for (input, most) in [("dense", 64.0), ("wide", 128.0)] {
        let peak = cost(input, DEFAULT).map(|cost| cost.peak_mib());
        floors.at_most(input, format!("peak MiB, {}", DEFAULT.1), most, peak);
    }
}
