//! A job that is spread over several processes.

mod first_version;
mod result;
mod share;

use std::ops::Range;
use std::path::{Path, PathBuf};

use algos_adaptive::connectivity::Method;
use graph_cluster::{Census, Cluster, ClusterComponents, ClusterSketch, Error as ClusterError};
use graph_io::{Position, ReadOptions, Warning};
use graph_sketch::{Error, Guarantee};
use serde_json::json;
use sketch_core::Sign;

use super::Job;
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

/// What a cluster found. Its rows are written already.
pub(crate) struct Found {
    pub(crate) census: Census,
    pub(crate) method: Method,
    pub(crate) guarantee: Guarantee,
    pub(crate) traffic: Traffic,
}

impl Traffic {
    fn of(cluster: &Cluster, reading: Range<u64>) -> Result<Self, ClusterError> {
        Ok(Self {
            processes: cluster.processes(),
            query_bytes: cluster.total(cluster.bytes_sent() - reading.end)?,
            ingest_bytes: cluster.total(reading.end - reading.start)?,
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
    ) -> Outcome<(Self, Found)> {
        if !joining.own_files {
            share::refuse_pipes(&options.files)?;
        }
        options.output.path = match options.output.path {
            Some(path) if joining.split_output => Some(numbered(&path, joining.process())?),
            path => path.filter(|_| !joining.is_child()),
        };
        // Joining comes first, so that the others hear of a file that cannot be opened.
        let member = joining.join()?;
        let worked = Self::open(options, ReadOptions::new())
            .and_then(|mut job| job.work(&member, joining, problem).map(|found| (job, found)));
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
    ) -> Outcome<Found> {
        let cluster = &member.cluster;
        if let Some(name) = self.saved_names.first() {
            return Err(
                Stop::usage("a cluster reads graph files, not saved sketches").in_file(name)
            );
        }
        cluster.agree(&self.input_settings(joining.own_files)?)?;
        cluster.agree(&[
            ("the command", if problem.wants_forest { "forest" } else { "components" }.to_owned()),
            ("--split-output", joining.split_output.to_string()),
        ])?;
        let mut graph = self.solve_together(member, joining, problem)?;
        let census = graph.census()?;
        let first = self.reader.summary().files().first().map_or("", |file| file.name());
        // A reader that has the whole list finds its twins by itself.
        let twins = (!self.options.input.exact_labels && !self.labels().is_closed())
            .then(|| graph.near_twins(first, self.labels().is_two_sided()));
        self.gather_summary(cluster, twins.flatten())?;
        if cluster.total(self.has_output().into())? > 0 {
            self.write_rows(cluster, &mut graph, joining.split_output, (problem, &census))?;
        }
        self.sketch_bytes = cluster.total(graph.peak_bytes() as u64)? as usize;
        self.passes = (!graph.has_sketched()).then(|| graph.passes());
        let method = match graph.passes() {
            _ if graph.has_sketched() => Method::Sketch,
            _ if !graph.has_logged() => Method::UnionFind,
            1 => Method::ExactLog,
            _ => Method::SampleAndContract,
        };
        let traffic = Traffic::of(cluster, graph.sent_while_reading())?;
        Ok(Found { census, method, guarantee: graph.guarantee(), traffic })
    }

    fn solve_together<'a>(
        &mut self,
        member: &'a Member,
        joining: &ClusterOptions,
        problem: Problem,
    ) -> Outcome<ClusterComponents<'a>> {
        let (cluster, checkpoint) = (&member.cluster, self.options.sketching.checkpoint.clone());
        let all_replay = cluster.total((!self.reader.is_replayable()).into())? == 0;
        let older = match &checkpoint {
            Some(path) if ClusterSketch::has_checkpoint(cluster, path)? => Some(path),
            _ => None,
        };
        let reads = match older {
            _ if joining.own_files => true,
            Some(_) => self.take_part(cluster)?,
            None => self.take_share(cluster).map(|()| true)?,
        };
        self.retrying(|job| {
            let mut graph = ClusterComponents::new(cluster, job.config);
            if problem.wants_forest {
                graph = graph.with_forest();
            }
            if problem.wants_sketch {
                graph = graph.with_sketch(problem.columns);
            }
            if let Some(path) = checkpoint.clone() {
                graph = graph.with_checkpoints(path, job.options.sketching.checkpoint_every.get());
            }
            let read = match older {
                Some(path) => job
                    .resume_sketch(cluster, path, problem.columns, reads)
                    .and_then(|sketch| graph.decode(sketch, job.labels())),
                None => graph.ingest(&mut job.reader),
            };
            if let Some((path, updates)) = checkpoint.as_ref().zip(graph.resumed_after()) {
                warn_of_resuming(cluster, path, updates);
            }
            match read {
                Ok(()) => Ok(Ok(graph)),
                Err(ClusterError::Sketch(Error::Undecodable)) if all_replay => {
                    Ok(Err(Error::Undecodable))
                }
                Err(ClusterError::NegativeEdge(ends)) => Err(job.blame(member, joining, &ends)?),
                Err(error) => Err(error.into()),
            }
        })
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

fn warn_of_resuming(cluster: &Cluster, path: &Path, updates: u64) {
    let name = format!("{}.{}", path.display(), cluster.process());
    warn(format!("resuming from {name}, after {updates} updates in all"));
}
