//! `hitting-set`.

use algos_single_pass::covering::{self, HittingSetSketch};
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

/// Find the fewest vertices that meet every set, if K suffice
///
/// FILE holds a set a line, after an optional `+` or `-`. An answer from sampled sets is confirmed
/// by a second pass, unless the input is a pipe or a saved sketch. -o writes `vertex`.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch hitting-set conflicts.txt -k 5 -d 3 -o culprits.csv")]
pub(crate) struct HittingSet {
    /// The most vertices in the answer
    #[arg(short)]
    k: usize,

    /// The most members in a set, up to 6
    #[arg(short = 'd', long, value_name = "D", default_value_t = 3)]
    max_set_size: usize,

    #[command(flatten)]
    common: Common,
}

impl HittingSet {
    pub(super) fn run(self) -> Outcome {
        let (mut job, mut saved) = SetJob::open(self.common, ReadOptions::new())?;
        let first = job.config;
        for attempt in 1..=ATTEMPTS {
            let mut sketch =
                StoredSets(HittingSetSketch::new(self.k, self.max_set_size, job.config)?);
            if let Some(Saved { name, sketch: stored, .. }) = saved.take() {
                let merged = sketch.merge(&*stored, Sign::Plus);
                merged.map_err(|mismatch| contradicts_saved(mismatch).in_file(name))?;
            }
            job.read(|set| match set.delta() {
                ..0 => sketch.0.delete(set.members()),
                _ => sketch.0.insert(set.members()),
            })?;
            job.check_memory(sketch.sketch_bytes())?;
            if job.saves_sketch() {
                return job.save(&sketch);
            }
            let answer = sketch.0.hitting_set()?;
            let confirms = answer.guarantee() == Guarantee::Calibrated && job.is_replayable;
            if confirms && misses_a_set(&answer, &mut job)? {
                job.config = first.derive("retry", attempt);
                warn(format!("the answer with seed {} misses a set", sketch.settings().seed()));
                continue;
            }
            job.write_vertices(answer.members())?;
            let report = Report::new()
                .with("within_k", answer.members().is_some())
                .with("size", answer.members().map(<[_]>::len));
            let guarantee = if confirms { Guarantee::Certified } else { answer.guarantee() };
            return job.finish(report, guarantee, sketch.sketch_bytes());
        }
        Err(Error::Undecodable.into())
    }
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
