//! `vertex-cover`.

use algos_adaptive::connectivity::Method;
use algos_adaptive::covering::{self as adaptive, small_vertex_cover, vertex_cover};
use algos_single_pass::covering::VertexCoverSketch;
use algos_single_pass::matching::InsertOnlyMatching;
use clap::Args;
use graph_io::ReadOptions;
use graph_stream::Vertex;

use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Find few vertices that touch every edge
///
/// By default the cover is at most twice the least, in as many passes as the memory calls for.
/// -o writes `vertex`, and nothing if there is no cover within -k.
#[derive(Args)]
#[command(after_help = "\
Examples:
  gsketch vertex-cover updates.txt -o cover.csv
  cat updates.txt | gsketch vertex-cover - -k 20")]
pub(crate) struct VertexCover {
    /// In one pass: a least cover, if it has at most K vertices. The sketch takes about K² space
    #[arg(short, value_name = "K", group = "one_pass")]
    k: Option<usize>,

    /// In one pass over a stream with no deletions: at most twice the least
    #[arg(long, group = "one_pass")]
    insert_only: bool,

    /// Read the stream once, which takes -k or --insert-only
    #[arg(long, requires = "one_pass")]
    single_pass: bool,

    #[command(flatten)]
    common: Common,
}

impl VertexCover {
    pub(super) fn run(self) -> Outcome {
        let reading = ReadOptions::new().with_insertions_only(self.insert_only);
        let mut job = Job::open(self.common, reading)?;
        job.note_vertices();
        let is_greedy = self.insert_only || self.k.is_none() && job.is_insert_only();
        let ((cover, vertices), method) = if is_greedy {
            let make = |config| Ok(InsertOnlyMatching::new(config));
            let cover = job.insert_only(make, InsertOnlyMatching::vertex_cover)?;
            ((cover, job.noted_vertices()), Method::Greedy)
        } else if let Some(limit) = self.k.or(job.saved().map(VertexCoverSketch::k)) {
            let make = |config| VertexCoverSketch::new(limit, config);
            job.solve_or_sketch(
                self.single_pass,
                |stream, config| small_vertex_cover(stream, limit, config),
                |job| {
                    Ok((job.one_pass(make, VertexCoverSketch::vertex_cover)?, job.noted_vertices()))
                },
            )?
        } else {
            let cover = job.multi_pass(vertex_cover, adaptive::VertexCover::sketch_bytes)?;
            let report = write(&mut job, Some(cover.members()), cover.lower_bound())?;
            let report = report.with("method", job.sampling_method().to_string());
            return job.finish(report, cover.vertex_count(), cover.guarantee());
        };
        let mut report = write(&mut job, cover.members(), cover.lower_bound())?;
        if !is_greedy {
            report = report.with("within_k", cover.members().is_some());
        }
        let report = report.with("method", method.to_string());
        job.finish(report, vertices, cover.guarantee())
    }
}

fn write(job: &mut Job, members: Option<&[Vertex]>, lower_bound: usize) -> Outcome<Report> {
    match members {
        Some(members) => job.write_vertices(members)?,
        None => job.leave_unwritten("no cover is within -k"),
    }
    let report =
        Report::new().with("size", members.map(<[Vertex]>::len)).with("lower_bound", lower_bound);
    Ok(members
        .iter()
        .fold(report, |report, it| report.with_gap(it.len() as f64, lower_bound as f64)))
}
