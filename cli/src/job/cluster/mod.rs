//! A job whose sketch is spread over several processes.

mod share;

use std::path::Path;

use algos_single_pass::connectivity::Forest;
use graph_cluster::{Cluster, ClusterSketch, Error as ClusterError};
use graph_io::ReadOptions;
use graph_sketch::Error;
use graph_stream::Stream;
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

impl Traffic {
    pub(crate) fn add_to(&self, report: Report) -> Report {
        report
            .with("processes", self.processes)
            .with_bytes("ingest_bytes_sent", self.ingest_bytes)
            .with_bytes("query_bytes_sent", self.query_bytes)
    }
}

impl Job {
    /// Finds a spanning forest with the other processes, and returns it with a job whose counts are
    /// those of the whole input. For a process that `--processes` started, the command ends here.
    pub(crate) fn on_cluster(
        joining: &ClusterOptions,
        mut options: Common,
        columns: Option<usize>,
    ) -> Outcome<(Self, Forest, Traffic)> {
        if !joining.own_files {
            share::refuse_pipes(&options.files)?;
        }
        if joining.is_child() {
            options.output.path = None;
        }
        // Joining comes first, so that the others hear of a file that cannot be opened.
        let member = joining.join()?;
        let worked = Self::open(options, ReadOptions::new()).and_then(|mut job| {
            let (forest, traffic) = job.work(&member, joining.own_files, columns)?;
            Ok((job, forest, traffic))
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
        own_files: bool,
        columns: Option<usize>,
    ) -> Outcome<(Forest, Traffic)> {
        let cluster = &member.cluster;
        if let Some(name) = self.saved_names.first() {
            return Err(
                Stop::usage("a cluster reads graph files, not saved sketches").in_file(name)
            );
        }
        let share = self.take_share(cluster, own_files)?;
        let all_replay = cluster.total((!self.reader.is_replayable()).into())? == 0;
        let answer = self.retrying(|job| match job.attempt(cluster, share, columns) {
            Ok(answer) => Ok(Ok(answer)),
            Err(ClusterError::Sketch(Error::Undecodable)) if all_replay => {
                Ok(Err(Error::Undecodable))
            }
            Err(ClusterError::Sketch(error @ Error::NegativeEdge(_))) => {
                member.leave(&error);
                job.look_at_whole(own_files)?;
                Ok(Err(error))
            }
            Err(error) => Err(error.into()),
        })?;
        self.gather_summary(cluster)?;
        Ok(answer)
    }

    fn attempt(
        &mut self,
        cluster: &Cluster,
        share: Share,
        columns: Option<usize>,
    ) -> Result<(Forest, Traffic), ClusterError> {
        let mut sketch = match columns {
            Some(columns) => ClusterSketch::with_columns(cluster, columns, self.config)?,
            None => ClusterSketch::new(cluster, self.config)?,
        };
        let at_start = cluster.bytes_sent();
        let options = &self.options.sketching;
        let mut input = share.of(&mut self.reader, self.options.input.vertex_list.is_some());
        match &options.checkpoint {
            Some(path) => {
                let step = options.checkpoint_every.get().div_ceil(cluster.processes() as u64);
                fill_with_checkpoints(cluster, &mut sketch, &mut input, path, step)?;
            }
            None => sketch.ingest(&mut input)?,
        }
        let after_ingest = cluster.bytes_sent();
        let forest = sketch.forest()?;
        let traffic = Traffic {
            processes: cluster.processes(),
            query_bytes: cluster.total(cluster.bytes_sent() - after_ingest)?,
            ingest_bytes: cluster.total(after_ingest - at_start)?,
        };
        self.sketch_bytes = cluster.total(sketch.sketch_bytes() as u64)? as usize;
        Ok((forest, traffic))
    }

    /// Adds the others' counts to this process's, and has process 0 repeat their warnings.
    fn gather_summary(&mut self, cluster: &Cluster) -> Outcome {
        let own = self.counts();
        let all = Counts {
            updates: cluster.total(own.updates)?,
            deletions: cluster.total(own.deletions)?,
            self_loops: cluster.total(own.self_loops)?,
        };
        self.notes.counts = all.combine(own, Sign::Minus);
        self.reader.check_parts(|own| cluster.total(own))?;
        let mut known = crate::input::explained(self.reader.warnings());
        let all = cluster.share(known.join("\0").as_bytes())?.join(&0);
        for warning in String::from_utf8_lossy(&all).split('\0').map(String::from) {
            if cluster.process() == 0 && !warning.is_empty() && !known.contains(&warning) {
                warn(&warning);
                known.push(warning);
            }
        }
        Ok(())
    }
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
