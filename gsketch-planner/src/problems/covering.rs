//! Hitting sets, set covers, maximum coverage and vertex covers.

use algos_adaptive::{Method, covering as engine};
use algos_single_pass::covering::{
    self as found, HittingSetSketch, InsertOnlyMaxCoverage, InsertOnlySetCover,
    InsertOnlyThresholdCoverage, SmallSet, VertexCoverSketch,
};
use algos_single_pass::matching::InsertOnlyMatching;
use graph_stream::Vertex;
use gsketch_traits::{Error as Fault, Guarantee, SetReplay};
use sketch_core::{FastHash, Footprint};

use crate::answer::Found;
use crate::error::Error;
use crate::job::sets::{Lines, SetJob};
use crate::job::{Job, Outcome, Task};
use crate::message::{named, say};
use crate::problem::{Plan, problem};
use crate::rows::Rows;
use crate::saved::StoredSets;
use crate::source::labelled::Needs;
use crate::summary::Summary;

const MAX_SET_SIZE: usize = 3;
const COVER_PASSES: usize = 8;
const COVERAGE_EPSILON: f64 = 0.1;

/// Sets that go into the sketch together, as the updates of a block do.
const BATCH_SETS: usize = graph_stream::BLOCK_UPDATES;

problem! {
    /// Find the fewest vertices that meet every set, if K suffice
    ///
    /// A file holds a set a line, after an optional `+` or `-`. It is sampled and checked in a few
    /// passes, and a pipe takes the sketch, which is several times slower. The rows are `vertex`.
    HittingSet(
        /// The most vertices in the answer
        k: usize = "K"
    ) {
        /// The most members in a set, up to 6 (default: 3)
        max_set_size: usize = "D";
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass;
    }
    heeds "sets";
    examples "gsketch hitting-set conflicts.txt -k 5 -d 3 -o culprits.csv";
    /// ```
    /// let found = gsketch_planner::hitting_set([vec![1, 2], vec![2, 3, 4]], 2).unwrap();
    /// assert_eq!((found.size(), Vec::from_iter(found.members())), (Some(1), vec![2]));
    /// ```
    fn hitting_set;
    figures {
        /// The number of its vertices, unless more than `k` are needed.
        size: Option<u64> = "size";
    }
    rows {
        /// Those vertices.
        members = vertex_rows;
    }
}

impl Plan for HittingSet {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let (mut job, width) =
            (SetJob::open_sets(task, false)?, self.max_set_size.unwrap_or(MAX_SET_SIZE));
        let (config, may_replay) = (job.config(), job.is_replayable() && !self.single_pass);
        let (found, guarantee) = if may_replay && !(job.uses_sketch_files() || config.sketch_only())
        {
            let mut pass = |visit: &mut engine::VisitSets<'_>| {
                job.read(&mut |set| visit(set.members, set.delta))
            };
            let solved = engine::hitting_set(&mut pass, self.k, width, config)?;
            job.check_memory(solved.sketch_bytes())?;
            let found = job.take(solved);
            let guarantee = found.guarantee();
            (found, guarantee)
        } else {
            job.retrying(|job| {
                let found = self.sketch(job, width)?.0.hitting_set();
                Ok(found.and_then(|found| match found.guarantee() {
                    Guarantee::Calibrated if may_replay => confirm(found, job),
                    guarantee => Ok((found, guarantee)),
                }))
            })?
        };
        let size = found.members().map(<[_]>::len);
        let summary = Summary::new().with("within_k", size.is_some()).with("size", size);
        let summary = size.iter().fold(summary, |summary, _| summary.with_factor(Some(1.0)));
        let graph = (job.noted_vertices(), guarantee);
        job.finish(graph, summary, members(found.members(), "no answer is within k"))
    }
}

impl HittingSet {
    fn sketch(&self, job: &mut SetJob<'_>, width: usize) -> Outcome<StoredSets> {
        let mut sketch =
            job.continued(StoredSets(HittingSetSketch::new(self.k, width, job.config())?))?;
        let mut batch = Vec::new();
        job.read(&mut |set| {
            batch.push((SmallSet::at_most(width, set.members)?, set.delta.into()));
            match batch.len() {
                ..BATCH_SETS => Ok(()),
                _ => sketch.0.update_all(&batch).map(|()| batch.clear()),
            }
        })?;
        sketch.0.update_all(&batch)?;
        job.account(Method::Sketch, sketch.sketch_bytes())?;
        job.unless_wanted(sketch)
    }
}

/// Checks in another pass that the updates to the sets that `found` does not hit all cancel.
fn confirm(
    found: found::HittingSet,
    job: &mut SetJob<'_>,
) -> Result<(found::HittingSet, Guarantee), Fault> {
    let (hash, mut missed) = (FastHash::new(job.config().seed().derive("confirmation", 0)), 0u64);
    job.read(&mut |set| {
        if !found.hits(set.members) {
            let members = set.members.iter();
            let digest = members.fold(0, |digest, &member| hash.hash_pair(digest, member.into()));
            missed = missed.wrapping_add(digest.wrapping_mul(set.delta as u64));
        }
        Ok(())
    })?;
    if missed != 0 {
        job.warn(format!("the answer with seed {} misses a set", job.config().seed()));
        return Err(Fault::Undecodable);
    }
    Ok((found, Guarantee::Certified))
}

fn members(members: Option<&[Vertex]>, otherwise: &'static str) -> Rows {
    members.map_or(Rows::missing(otherwise), |members| Rows::vertices(members.to_vec(), |all| all))
}

problem! {
    /// Choose few sets that together hold every vertex
    ///
    /// A file holds a set a line, and no deletions. No cover has fewer sets than the lower bound.
    /// The rows are `set,line`, both counted from 1; lines start again in each file.
    SetCover() {
        /// Take one pass, keeping only the union of each T sets; the cover may be T times as large
        t: usize = "T", excludes "passes";
        /// The most passes; more give a smaller cover in the same space (default: 8)
        passes: usize = "N";
    }
    heeds "sets -sketch_only -failure_probability -seed";
    examples "gsketch set-cover tests.txt -o chosen.csv", "zcat tests.txt.gz | gsketch set-cover - -t 8";
    /// ```
    /// let found = gsketch_planner::set_cover([vec![1, 2, 3], vec![1, 2], vec![4]]).unwrap();
    /// assert_eq!((Vec::from_iter(found.sets()), found.lower_bound()), (vec![0, 2], 2));
    /// ```
    fn set_cover;
    figures {
        /// No cover has fewer sets.
        lower_bound: u64 = "lower_bound";
    }
    rows {
        /// The places of the chosen sets in the stream, counted from 0.
        sets = places;
    }
}

impl Plan for SetCover {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let (mut job, passes) =
            (SetJob::open_sets(task, true)?, self.passes.unwrap_or(COVER_PASSES));
        if self.t.is_none() && passes > 1 && !job.is_replayable() {
            let cause =
                say!["a pipe can be read only once: save it to a file, or give ", named("t")];
            return Err(Error::usage(cause).into());
        }
        let (config, mut lines) = (job.config(), Lines::of(&mut job));
        let (sets, lower_bound, guarantee, bytes) = if let Some(t) = self.t {
            let mut summary = InsertOnlySetCover::new(t, config)?;
            lines.pass(&mut |set| summary.insert(set))?;
            let (cover, bytes) = (summary.set_cover()?, summary.sketch_bytes());
            (cover.sets().to_vec(), cover.lower_bound(), cover.guarantee(), bytes)
        } else {
            let cover = engine::set_cover(&mut lines, passes, config)?;
            (cover.sets().to_vec(), cover.lower_bound(), cover.guarantee(), cover.sketch_bytes())
        };
        let rows = lines.rows(&sets);
        job.account(Method::Greedy, bytes)?;
        let summary = Summary::new()
            .with("size", sets.len())
            .with("lower_bound", lower_bound)
            .with_gap(sets.len() as f64, lower_bound as f64);
        let graph = (job.noted_vertices(), guarantee);
        job.finish(graph, summary, rows)
    }
}

problem! {
    /// Choose K sets that hold the most vertices
    ///
    /// A file holds a set a line, and no deletions. The sets cover a number of vertices between the
    /// bounds, and at least the stated share of what the best K do. The rows are `set,line`, both counted
    /// from 1; lines start again in each file.
    MaxCoverage(
        /// The most sets to choose
        k: usize = "K"
    ) {
        /// The accuracy (default: 0.1)
        epsilon: f64 = "E";
        /// Settle for 1/2 − E of the best, in space that does not grow with the number of sets
        threshold;
        /// The most sets in the input; a tight figure saves memory (default: 4294967295)
        sets: u64 = "N";
    }
    heeds "sets paper_constants -sketch_only -failure_probability";
    examples "gsketch max-coverage audiences.txt -k 10 -o chosen.csv";
    /// ```
    /// let found = gsketch_planner::max_coverage([vec!["a"], vec!["b", "c"]], 1).unwrap();
    /// assert_eq!((Vec::from_iter(found.sets()), found.covered()), (vec![1], 2));
    /// ```
    fn max_coverage;
    figures {
        /// About how many vertices the chosen sets hold.
        covered: u64 = "covered";
    }
    rows {
        /// The places of the chosen sets in the stream, counted from 0.
        sets = places;
    }
}

impl Plan for MaxCoverage {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let (epsilon, sets) =
            (self.epsilon.unwrap_or(COVERAGE_EPSILON), self.sets.unwrap_or(u32::MAX.into()));
        let mut job = SetJob::open_sets(task, true)?;
        let (config, mut lines, mut peak) = (job.config(), Lines::of(&mut job), 0);
        let coverage = if self.threshold {
            let mut summary = InsertOnlyThresholdCoverage::new(self.k, epsilon, sets, config)?;
            lines.pass(&mut |set| {
                summary.insert(set).map(|()| peak = summary.sketch_bytes().max(peak))
            })?;
            summary.max_coverage()?
        } else {
            let mut summary = InsertOnlyMaxCoverage::new(self.k, epsilon, sets, config)?;
            lines.pass(&mut |set| {
                summary.insert(set).map(|()| peak = summary.sketch_bytes().max(peak))
            })?;
            summary.max_coverage()?
        };
        let rows = lines.rows(coverage.sets());
        job.account(Method::Sketch, peak)?;
        let (vertices, share) = (job.noted_vertices(), coverage.share_of_optimum());
        let possible = |covered: f64| vertices.min(covered as u64);
        let summary = Summary::new()
            .with("size", coverage.sets().len())
            .with("covered", possible(coverage.estimate().round()))
            .with("lower_bound", possible(coverage.lower_bound().floor()))
            .with("upper_bound", possible(coverage.upper_bound().ceil()))
            .with_line("share_of_optimum", format!("at least {share:.3}"))
            .with_json("share_of_optimum", share)
            .with_gap(share, 1.0);
        job.finish((vertices, coverage.guarantee()), summary, rows)
    }
}

problem! {
    /// Find few vertices that touch every edge
    ///
    /// By default the cover is at most twice the least, in as many passes as the memory calls for.
    /// The rows are `vertex`, and there is no result if no cover is within `k`.
    VertexCover() {
        /// In one pass: a least cover, if it has at most K vertices. The sketch takes about K² space
        k: usize = "K", excludes "insert_only";
        /// In one pass over a stream with no deletions: at most twice the least
        insert_only;
        /// Read the stream once, which takes `k` or `insert_only`
        single_pass, needs "k|insert_only";
    }
    heeds "paper_constants space_exponent";
    examples "gsketch vertex-cover updates.txt -o cover.csv", "cat updates.txt | gsketch vertex-cover - -k 20";
    /// ```
    /// let found = gsketch_planner::vertex_cover([(1, 2), (1, 3), (1, 4)]).unwrap();
    /// assert!(found.members().any(|member| member == 1) && found.size() <= Some(2));
    /// assert_eq!(found.lower_bound(), 1);
    /// ```
    fn vertex_cover;
    figures {
        /// The number of vertices in the cover, unless more than `k` are needed.
        size: Option<u64> = "size";
        /// No cover has fewer.
        lower_bound: u64 = "lower_bound";
    }
    rows {
        /// The vertices of the cover.
        members = vertex_rows;
    }
}

impl Plan for VertexCover {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::insertions(self.insert_only))?;
        job.note_vertices();
        let limit = self.k.or(job.saved().map(VertexCoverSketch::k));
        let (cover, vertices) = if self.insert_only || limit.is_none() && job.only_inserts() {
            let make = |config| Ok(InsertOnlyMatching::new(config));
            (
                job.insert_only(Method::Greedy, make, InsertOnlyMatching::vertex_cover)?,
                job.noted_vertices(),
            )
        } else if let Some(limit) = limit {
            let make = |config| VertexCoverSketch::new(limit, config);
            job.solve_or_sketch(
                self.single_pass,
                |stream, config| engine::small_vertex_cover(stream, limit, config),
                |job| {
                    Ok((job.one_pass(make, VertexCoverSketch::vertex_cover)?, job.noted_vertices()))
                },
            )?
        } else {
            let cover = job.in_passes(engine::vertex_cover)?;
            let (summary, rows) = covered(Some(cover.members()), cover.lower_bound());
            return job.finish((cover.vertex_count(), cover.guarantee()), summary, rows);
        };
        let (mut summary, rows) = covered(cover.members(), cover.lower_bound());
        if limit.is_some() {
            summary = summary.with("within_k", cover.members().is_some());
        }
        job.finish((vertices, cover.guarantee()), summary, rows)
    }
}

fn covered(cover: Option<&[Vertex]>, lower_bound: usize) -> (Summary, Rows) {
    let size = cover.map(<[_]>::len);
    let summary = Summary::new().with("size", size).with("lower_bound", lower_bound);
    let summary = size
        .iter()
        .fold(summary, |summary, &size| summary.with_gap(size as f64, lower_bound as f64));
    (summary, members(cover, "no cover is within k"))
}
