//! The figures that `components` and `forest` are held to on users' tables.

use crate::results::{MIB, Record, Results};
use crate::tables::{BASELINE, CHURN, FOREST, PIPED, PLAIN, SECTION, WRITING};

/// A contender may take so many times another's time, and its memory times `memory` plus so many
/// MiB, bytes a vertex and bytes an edge.
struct Allowance {
    contender: &'static str,
    beside: &'static str,
    time: f64,
    memory: f64,
    extra: [f64; 3],
}

/// For each figure measured: its input, its name, the most allowed, and its value.
pub(super) fn figures(results: &Results) -> Vec<(&str, String, f64, f64)> {
    let mut figures = Vec::new();
    for Record { input, .. } in
        results.section(SECTION).into_iter().filter(|run| run.contender == PLAIN)
    {
        let sample_bytes = if input.starts_with("social") { 64.0 } else { 24.0 };
        let allow = |contender, beside, time, memory, extra| Allowance {
            contender,
            beside,
            time,
            memory,
            extra,
        };
        for Allowance { contender, beside, time, memory, extra } in [
            allow(PLAIN, BASELINE, 1.25, 1.25, [16.0, 0.0, 0.0]),
            allow(WRITING, PLAIN, 1.5, 1.0, [0.0, 8.0, 0.0]),
            allow(FOREST, PLAIN, 4.0, 1.0, [0.0, 24.0, 0.0]),
            allow(CHURN, BASELINE, 4.0, 1.0, [32.0, sample_bytes, 0.0]),
            allow(PIPED, BASELINE, 6.0, 1.0, [32.0, 24.0, 10.0]),
        ] {
            let [ours, theirs] =
                [contender, beside].map(|name| results.sound([SECTION, input, name]));
            let Some((ours, theirs)) = ours.zip(theirs) else { continue };
            let [vertices, edges] =
                ["vertices", "edges"].map(|key| ours.detail(key).unwrap_or(0.0));
            let bytes = memory * theirs.cost.peak_bytes
                + extra[0] * MIB
                + extra[1] * vertices
                + extra[2] * edges;
            figures.extend([
                (
                    &**input,
                    format!("time, {contender} over {beside}"),
                    time,
                    ours.cost.seconds / theirs.cost.seconds,
                ),
                (
                    input,
                    format!("peak MiB, {contender}"),
                    (bytes / MIB).floor(),
                    ours.cost.peak_bytes / MIB,
                ),
            ]);
        }
    }
    figures
}
