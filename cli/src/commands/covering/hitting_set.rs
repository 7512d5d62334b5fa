//! `hitting-set`.

use algos_adaptive::connectivity::Method;
use algos_adaptive::covering::{VisitSets, hitting_set};
use algos_single_pass::covering::{self, HittingSetSketch, SmallSet};
use algos_single_pass::prelude::*;
use algos_single_pass::{Error, Guarantee};
use clap::Args;
use graph_io::ReadOptions;
use sketch_core::{FastHash, Sign};

use super::set_job::SetJob;
use crate::job::ATTEMPTS;
use crate::options::{Common, contradicts_saved};
use crate::report::{Report, warn};
use crate::saved::{Saved, Stored, StoredSets};
use crate::stop::Outcome;

const BATCH_SETS: usize = 1 << 15;

/// Find the fewest vertices that meet every set, if K suffice
///
/// FILE holds a set a line, after an optional `+` or `-`. A file is sampled and checked in a few
/// passes, and a pipe takes the sketch, which is several times slower. -o writes `vertex`.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch hitting-set conflicts.txt -k 5 -d 3 -o culprits.csv")]
pub(crate) struct HittingSet {
    /// The most vertices in the answer
    #[arg(short)]
    k: usize,

    /// The most members in a set, up to 6
    #[arg(short = 'd', long, value_name = "D", default_value_t = 3)]
    max_set_size: usize,

    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long)]
    single_pass: bool,

    #[command(flatten)]
    common: Common,
}

impl HittingSet {
    pub(super) fn run(self) -> Outcome {
        let (mut job, mut saved) = SetJob::open(self.common, ReadOptions::new())?;
        let first = job.config;
        if job.is_replayable && !(self.single_pass || job.saves_sketch() || first.sketch_only()) {
            let mut pass =
                |visit: &mut VisitSets<'_>| job.read(|set| visit(set.members(), set.delta()));
            let solved = hitting_set(&mut pass, self.k, self.max_set_size, first)?;
            job.check_memory(solved.sketch_bytes())?;
            let report = write(&mut job, solved.answer(), solved.method())?;
            return job.finish(report, solved.answer().guarantee(), solved.sketch_bytes());
        }
        for attempt in 1..=ATTEMPTS {
            let mut sketch =
                StoredSets(HittingSetSketch::new(self.k, self.max_set_size, job.config)?);
            if let Some(Saved { name, sketch: stored, .. }) = saved.take() {
                let merged = sketch.merge(&*stored, Sign::Plus);
                merged.map_err(|mismatch| contradicts_saved(mismatch).in_file(name))?;
            }
            let mut batch = Vec::new();
            job.read(|set| {
                batch.push((
                    SmallSet::at_most(self.max_set_size, set.members())?,
                    set.delta().into(),
                ));
                match batch.len() {
                    ..BATCH_SETS => Ok(()),
                    _ => sketch.0.update_all(&batch).map(|()| batch.clear()),
                }
            })?;
            sketch.0.update_all(&batch)?;
            job.check_memory(sketch.sketch_bytes())?;
            if job.saves_sketch() {
                return job.save(&sketch);
            }
            let answer = sketch.0.hitting_set()?;
            let confirms = answer.guarantee() == Guarantee::Calibrated
                && job.is_replayable
                && !self.single_pass;
            if confirms && misses_a_set(&answer, &mut job)? {
                job.config = first.derive("retry", attempt);
                warn(format!("the answer with seed {} misses a set", sketch.settings().seed()));
                continue;
            }
            let report = write(&mut job, &answer, Method::Sketch)?;
            let guarantee = if confirms { Guarantee::Certified } else { answer.guarantee() };
            return job.finish(report, guarantee, sketch.sketch_bytes());
        }
        Err(Error::Undecodable.into())
    }
}

fn write(job: &mut SetJob, answer: &covering::HittingSet, method: Method) -> Outcome<Report> {
    job.write_vertices(answer.members())?;
    let report = Report::new()
        .with("within_k", answer.members().is_some())
        .with("size", answer.members().map(<[_]>::len))
        .with("method", method.to_string());
    Ok(answer.members().iter().fold(report, |report, _| report.with_factor(Some(1.0))))
}

/// Whether the updates to the sets that `answer` does not hit fail to cancel.
fn misses_a_set(answer: &covering::HittingSet, job: &mut SetJob) -> Outcome<bool> {
    let hash = FastHash::new(job.config.seed().derive("confirmation", 0));
    let mut missed = 0u64;
    job.read(|set| {
        if !answer.hits(set.members()) {
            let members = set.members().iter();
            let digest = members.fold(0, |digest, &member| hash.hash_pair(digest, member.into()));
            missed = missed.wrapping_add(digest.wrapping_mul(set.delta() as u64));
        }
        Ok(())
    })?;
    Ok(missed != 0)
}
