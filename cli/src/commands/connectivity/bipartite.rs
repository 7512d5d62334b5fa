//! `bipartite`.

use algos_adaptive::connectivity::bipartiteness;
use algos_single_pass::connectivity::BipartiteSketch;
use clap::Args;

use super::storage::Storage;
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Split the vertices into two sides, or find an odd cycle
///
/// -o writes `vertex,side`, or else the edges of the cycle in order as `source,target`.
/// Self-loops are not edges.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch bipartite updates.txt -o witness.csv")]
pub(crate) struct Bipartite {
    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long, conflicts_with = "insert_only")]
    single_pass: bool,

    #[command(flatten)]
    storage: Storage,

    #[command(flatten)]
    common: Common,
}

impl Bipartite {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, self.storage.reading())?;
        let (answer, method) = if self.storage.insert_only {
            job.refuse_sketch_files("takes insertions only")?;
            job.solve(bipartiteness)?
        } else {
            job.solve_or_sketch(self.single_pass, bipartiteness, |job| {
                job.one_pass(
                    |config| Ok(BipartiteSketch::new(config)),
                    BipartiteSketch::bipartiteness,
                )
            })?
        };
        let vertices = answer.vertices();
        match answer.odd_cycle() {
            Some(cycle) => job.write_table(&["source", "target"], |rows| {
                let mut steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
                steps.try_for_each(|(&u, &v)| rows.write(&[u, v], &[]))
            })?,
            None => job.write_per_vertex(vertices.len(), &["vertex", "side"], |rows| {
                let mut sides = vertices.iter().filter_map(|v| Some((v, answer.side_of(v)?)));
                sides
                    .try_for_each(|(vertex, side)| rows.write(&[vertex], &[u64::from(side).into()]))
            })?,
        }
        let report = Report::new()
            .with("bipartite", answer.is_bipartite())
            .with("odd_cycle_length", answer.odd_cycle().map(<[_]>::len))
            .with("method", method.to_string());
        job.finish(report, vertices.len(), answer.guarantee())
    }
}
