//! A job that is spread over several processes.

mod labelled;
mod share;

use std::path::{Path, PathBuf};

use algos_adaptive::connectivity::Method;
use algos_single_pass::connectivity::Forest;
use graph_cluster::{Census, Cluster, ClusterSketch, Error as ClusterError};
use graph_io::{Position, ReadOptions, Warning};
use graph_sketch::Error;
use graph_stream::{BlockBuf, Stream, StreamExt};
use serde_json::json;
use share::Share;
use sketch_core::{Footprint, Sign};

use super::Job;
use super::feed::Feed;
use crate::cluster::{ClusterOptions, Member};
use crate::options::Common;
use crate::report::{Report, warn};
use crate::saved::Counts;
use crate::stop::{Outcome, Stop};

/// What all the processes sent each other, in the attempt that gave the answer.
pub(crate) struct Traffic {
    processes: usize,
    ingest_bytes: u64,
    query_bytes: u64,
}

/// What is asked of a cluster.
#[derive(Clone, Copy)]
pub(crate) struct Problem {
    pub(crate) wants_forest: bool,
    pub(crate) wants_sketch: bool,
    pub(crate) columns: Option<usize>,
}

#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
pub(crate) enum Found {
    /// By the sketch, and known to every process.
    Forest(Forest),
    /// Its rows are written already.
    Census(Census, Method),
}

impl Traffic {
    fn of(cluster: &Cluster, at_start: u64, after_ingest: u64) -> Result<Self, ClusterError> {
        Ok(Self {
            processes: cluster.processes(),
            query_bytes: cluster.total(cluster.bytes_sent() - after_ingest)?,
            ingest_bytes: cluster.total(after_ingest - at_start)?,
        })
    }

    pub(crate) fn add_to(&self, report: Report) -> Report {
        report
            .with("processes", self.processes)
            .with_bytes("ingest_bytes_sent", self.ingest_bytes)
            .with_bytes("query_bytes_sent", self.query_bytes)
    }
}

impl Job {
    /// Solves `problem` with the other processes, and returns a job whose counts are those of the
    /// whole input. For a process that `--processes` started, the command ends here.
    pub(crate) fn on_cluster(
        joining: &ClusterOptions,
        mut options: Common,
        problem: Problem,
    ) -> Outcome<(Self, Found, Traffic)> {
        if !joining.own_files {
            share::refuse_pipes(&options.files)?;
        }
        options.output.path = match options.output.path {
            Some(path) if joining.split_output => Some(numbered(&path, joining.process())?),
            path => path.filter(|_| !joining.is_child()),
        };
        // Joining comes first, so that the others hear of a file that cannot be opened.
        let member = joining.join()?;
        let worked = Self::open(options, ReadOptions::new()).and_then(|mut job| {
            let (found, traffic) = job.work(&member, joining, problem)?;
            Ok((job, found, traffic))
        });
        match &worked {
            Ok(_) => member.finish()?,
            Err(Stop::Failed(_, message)) => member.leave(message),
            Err(Stop::Finished) => {}
        }
        if joining.is_child() { worked.and(Err(Stop::Finished)) } else { worked }
    }

    fn work(
        &mut self,
        member: &Member,
        joining: &ClusterOptions,
        problem: Problem,
    ) -> Outcome<(Found, Traffic)> {
        let cluster = &member.cluster;
        if let Some(name) = self.saved_names.first() {
            return Err(
                Stop::usage("a cluster reads graph files, not saved sketches").in_file(name)
            );
        }
        let (own_files, listed) = (joining.own_files, self.options.input.vertex_list.is_some());
        let wants_sketch = problem.wants_sketch || self.config.sketch_only() || listed;
        cluster.agree(&self.input_settings(own_files)?)?;
        cluster.agree(&[
            ("the command", if problem.wants_forest { "forest" } else { "components" }.to_owned()),
            ("--split-output", joining.split_output.to_string()),
        ])?;
        let all_replay = cluster.total((!self.reader.is_replayable()).into())? == 0;
        let deletes_in_pipe = !all_replay && cluster.total(self.reader.may_delete().into())? > 0;
        // For integers the sketch gives the one forest, bounds a pipe, and resumes its checkpoints.
        let suits_sketch =
            problem.wants_forest || deletes_in_pipe || self.options.sketching.checkpoint.is_some();
        let mut taken = Vec::new();
        if suits_sketch && !wants_sketch && !joining.split_output {
            taken = self.reader.map_round(1, |block| BlockBuf::from(block))?;
        }
        let is_numbered = cluster.total((!self.labels().is_ordered_by_id()).into())? == 0;
        let sketches = wants_sketch || suits_sketch && is_numbered && !joining.split_output;
        if cluster.total(sketches.into())? == 0 {
            if !own_files {
                taken.clear();
                self.take_labelled_share(cluster)?;
            }
            let (census, method, traffic) = self.with_labels(member, joining, problem, taken)?;
            return Ok((Found::Census(census, method), traffic));
        }
        cluster.agree(&[("whether the sketch is wanted", sketches.to_string())])?;
        if joining.split_output {
            return Err(Stop::usage(
                "the sketch gives every process the whole result, so leave out --split-output",
            ));
        }
        let share = self.take_share(cluster, own_files, &mut taken)?;
        let (forest, traffic) = self.retrying(|job| {
            match job.attempt(cluster, (share, std::mem::take(&mut taken)), problem.columns) {
                Ok(answer) => Ok(Ok(answer)),
                Err(ClusterError::Sketch(Error::Undecodable)) if all_replay => {
                    Ok(Err(Error::Undecodable))
                }
                Err(ClusterError::Sketch(error @ Error::NegativeEdge(_))) => {
                    member.leave(&error);
                    job.look_at_whole(own_files, job.labels().clone())?;
                    Ok(Err(error))
                }
                Err(error) => Err(error.into()),
            }
        })?;
        self.gather_summary(cluster, None)?;
        Ok((Found::Forest(forest), traffic))
    }

    fn attempt(
        &mut self,
        cluster: &Cluster,
        (share, taken): (Share, Vec<BlockBuf>),
        columns: Option<usize>,
    ) -> Result<(Forest, Traffic), ClusterError> {
        let mut sketch = match columns {
            Some(columns) => ClusterSketch::with_columns(cluster, columns, self.config)?,
            None => ClusterSketch::new(cluster, self.config)?,
        };
        let at_start = cluster.bytes_sent();
        let options = &self.options.sketching;
        let mut input = share.of(&mut self.reader, self.options.input.vertex_list.is_some(), taken);
        match &options.checkpoint {
            Some(path) => {
                let step = options.checkpoint_every.get().div_ceil(cluster.processes() as u64);
                fill_with_checkpoints(cluster, &mut sketch, &mut input, path, step)?;
            }
            None => sketch.ingest(&mut input)?,
        }
        let after_ingest = cluster.bytes_sent();
        let forest = sketch.forest()?;
        let traffic = Traffic::of(cluster, at_start, after_ingest)?;
        self.sketch_bytes = cluster.total(sketch.sketch_bytes() as u64)? as usize;
        Ok((forest, traffic))
    }

    /// Adds the others' counts to this process's, and gives the warnings of all, each at its first place.
    /// Of their `twins`, one is enough.
    fn gather_summary(&mut self, cluster: &Cluster, twins: Option<Warning>) -> Outcome {
        let own = self.counts();
        let all = Counts {
            updates: cluster.total(own.updates)?,
            deletions: cluster.total(own.deletions)?,
            self_loops: cluster.total(own.self_loops)?,
        };
        self.notes.counts = all.combine(own, Sign::Minus);
        self.reader.check_parts(|own| cluster.total(own))?;
        let describe = |warning: &Warning| {
            let place = match warning.location().position() {
                Some(Position::Line(place) | Position::Record(place)) => place,
                _ => 0,
            };
            let text = crate::input::with_flags(warning, warning.remedies());
            let cause = text.strip_prefix(&warning.location().to_string()).unwrap_or(&text);
            json!([format!("{}{cause}", warning.location().file()), place, text])
        };
        let own = json!([
            Vec::from_iter(self.reader.warnings().iter().map(describe)),
            twins.as_ref().map(describe)
        ]);
        let (mut firsts, mut twins) = (Vec::<(String, u64, String)>::new(), None);
        for theirs in cluster.share(own.to_string().as_bytes())? {
            let (warnings, its_twins): (Vec<(String, u64, String)>, Option<_>) =
                serde_json::from_slice(&theirs).map_err(Stop::input)?;
            twins = twins.or(its_twins);
            for warning in warnings {
                match firsts.iter_mut().find(|first| first.0 == warning.0) {
                    Some(first) => *first = warning.min(first.clone()),
                    None => firsts.push(warning),
                }
            }
        }
        (self.bar, self.has_warned) = (None, true);
        firsts.into_iter().chain(twins).for_each(|(.., text)| warn(text));
        Ok(())
    }
}

/// `path` with a process's number before its extensions.
fn numbered(path: &Path, process: usize) -> Outcome<PathBuf> {
    let stem = path.file_prefix().filter(|_| path != Path::new("-"));
    let stem = stem
        .ok_or_else(|| Stop::usage("--split-output needs -o to name a file"))?
        .to_string_lossy();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(path.with_file_name(format!("{stem}-{process}{}", &name[stem.len()..])))
}

/// Resumes if there is a checkpoint, and takes another whenever each process has read `step` more
/// updates or all that it has.
fn fill_with_checkpoints(
    cluster: &Cluster,
    sketch: &mut ClusterSketch<'_>,
    input: &mut dyn Stream,
    path: &Path,
    step: u64,
) -> Result<(), ClusterError> {
    let position = |feed: &Feed| [feed.taken(), feed.digest().unwrap_or(0)].map(u64::to_le_bytes);
    let mut feed = Feed::with_digest();
    if let Some(saved) = sketch.resume(path)? {
        let taken = saved.first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
        let mut done = feed.next(input, taken);
        while done.read(usize::MAX, &|_, _| {})? > 0 {}
        drop(done);
        let name = format!("{}.{}", path.display(), cluster.process());
        if position(&feed).as_flattened() != saved {
            let cause = "is a checkpoint of other input; delete every process's to start afresh";
            return Err(ClusterError::Checkpoint(format!("{name}: {cause}")));
        }
        warn(format!("resuming from {name}, after {} updates in all", cluster.total(taken)?));
    }
    loop {
        let before = feed.taken();
        sketch.ingest(&mut feed.next(input, step))?;
        if cluster.total((feed.taken() - before == step).into())? == 0 {
            return Ok(());
        }
        sketch.checkpoint(path, position(&feed).as_flattened())?;
    }
}
