//! A job that is spread over several processes.

mod first_version;
mod member;
mod result;
mod share;

use std::path::Path;

use algos_adaptive::connectivity::Method;
use graph_cluster::{Cluster, ClusterComponents, ClusterSketch, Error as ClusterError};
use graph_io::{GraphReader, Position, Warning};
use gsketch_traits::Error as Fault;
use serde_json::json;
use sketch_core::Sign;

pub(crate) use self::member::Goal;
pub use self::member::Member;
use super::{Job, Outcome};
use crate::answer::Found;
use crate::error::{Error, Result};
use crate::message::Message;
use crate::rows::Rows;
use crate::saved::Counts;
use crate::summary::Summary;

impl Job<'_, GraphReader> {
    /// Finds the `goal` with the other processes. The counts are then those of the whole input.
    pub(crate) fn work(mut self, member: &Member<'_>, goal: Goal) -> Outcome<Found> {
        let cluster = member.cluster;
        if let Some(name) = self.saved_names.first() {
            let cause = "a cluster reads graph files, not saved sketches";
            return Err(Error::usage(cause).in_file(name).into());
        }
        cluster.agree(&self.input_settings(member.own_files)?)?;
        cluster.agree(&[
            ("the command", if goal.wants_forest { "forest" } else { "components" }.to_owned()),
            ("--split-output", member.splits_output.to_string()),
        ])?;
        let mut graph = self.solve_together(member, goal)?;
        let census = graph.census()?;
        let first = self.source.summary().files().first().map_or("", |file| file.name());
        // A reader that has the whole list finds its twins by itself.
        let twins = (!self.settings.files.exact_labels && !self.labels().is_closed())
            .then(|| graph.near_twins(first, self.labels().is_two_sided()));
        self.gather_summary(cluster, twins.flatten())?;
        if cluster.total(self.output.is_some().into())? > 0 {
            self.write_rows(member, &mut graph, (goal, &census))?;
        }
        self.sketch_bytes = cluster.total(graph.peak_bytes() as u64)? as usize;
        self.passes = (!graph.has_sketched()).then(|| graph.passes());
        self.method = match graph.passes() {
            _ if graph.has_sketched() => Method::Sketch,
            _ if !graph.has_logged() => Method::UnionFind,
            1 => Method::ExactLog,
            _ => Method::SampleAndContract,
        };
        let (count, vertices, reading) =
            (census.count(), census.vertex_count(), graph.sent_while_reading());
        let mut summary = Summary::of_components(
            count,
            census.largest(),
            goal.wants_sizes.then(|| census.sizes().to_vec()),
        );
        if goal.wants_forest {
            summary = summary.with("edges", vertices - count);
        }
        let query_bytes = cluster.total(cluster.bytes_sent() - reading.end)?;
        let summary = summary
            .with("processes", cluster.processes())
            .with_bytes("ingest_bytes_sent", cluster.total(reading.end - reading.start)?)
            .with_bytes("query_bytes_sent", query_bytes);
        // Every process must have finished before any gives the answer.
        self.has_reported = true;
        self.finish(
            (vertices, graph.guarantee()),
            summary,
            Rows::missing("a cluster keeps no rows"),
        )
    }

    fn solve_together<'a>(
        &mut self,
        member: &Member<'a>,
        goal: Goal,
    ) -> Outcome<ClusterComponents<'a>> {
        let (cluster, checkpoint) = (member.cluster, self.settings.files.checkpoint.clone());
        let all_replay = cluster.total((!self.source.is_replayable()).into())? == 0;
        let older = match &checkpoint {
            Some(path) if ClusterSketch::has_checkpoint(cluster, path)? => Some(path),
            _ => None,
        };
        let reads = match older {
            _ if member.own_files => true,
            Some(_) => self.take_part(cluster)?,
            None => self.take_share(cluster).map(|()| true)?,
        };
        self.retrying(|job| {
            let mut graph = ClusterComponents::new(cluster, job.config);
            if goal.wants_forest {
                graph = graph.with_forest();
            }
            if goal.wants_sketch {
                graph = graph.with_sketch(goal.columns);
            }
            if let Some(path) = checkpoint.clone() {
                graph = graph.with_checkpoints(path, job.settings.files.checkpoint_step());
            }
            let read = match older {
                Some(path) => job
                    .resume_sketch(cluster, path, goal.columns, reads)
                    .and_then(|sketch| graph.decode(sketch, job.labels())),
                None => graph.ingest(&mut job.source),
            };
            if let Some((path, updates)) = checkpoint.as_ref().zip(graph.resumed_after()) {
                job.warn_of_resuming(cluster, path, updates);
            }
            match read {
                Ok(()) => Ok(Ok(graph)),
                Err(ClusterError::Sketch(Fault::Undecodable)) if all_replay => {
                    Ok(Err(Fault::Undecodable))
                }
                Err(ClusterError::NegativeEdge(ends)) => {
                    Err(job.blame_together(member, &ends)?.into())
                }
                Err(error) => Err(error.into()),
            }
        })
    }

    /// Adds the others' counts to this process's, and gives the warnings of all, each at its first place.
    /// Of their `twins`, one is enough.
    fn gather_summary(&mut self, cluster: &Cluster, twins: Option<Warning>) -> Result {
        let own = self.counts();
        let all = Counts {
            updates: cluster.total(own.updates)?,
            deletions: cluster.total(own.deletions)?,
            self_loops: cluster.total(own.self_loops)?,
        };
        self.notes.counts = all.combine(own, Sign::Minus);
        self.source.check_parts(|own| cluster.total(own))?;
        let describe = |warning: &Warning| {
            let place = match warning.location().position() {
                Some(Position::Line(place) | Position::Record(place)) => place,
                _ => 0,
            };
            let text = Message::of_warning(warning).worded(self.settings.front());
            let cause = text.strip_prefix(&warning.location().to_string()).unwrap_or(&text);
            json!([format!("{}{cause}", warning.location().file()), place, text])
        };
        let own = json!([
            Vec::from_iter(self.source.warnings().iter().map(describe)),
            twins.as_ref().map(describe)
        ]);
        let (mut firsts, mut twins) = (Vec::<(String, u64, String)>::new(), None);
        for theirs in cluster.share(own.to_string().as_bytes())? {
            let (warnings, its_twins): (Vec<(String, u64, String)>, Option<_>) =
                serde_json::from_slice(&theirs).map_err(|error| Error::input(error.to_string()))?;
            twins = twins.or(its_twins);
            for warning in warnings {
                match firsts.iter_mut().find(|first| first.0 == warning.0) {
                    Some(first) => *first = warning.min(first.clone()),
                    None => firsts.push(warning),
                }
            }
        }
        self.has_warned = true;
        self.end_reading();
        firsts.into_iter().chain(twins).for_each(|(.., text)| self.warn(text));
        Ok(())
    }

    fn warn_of_resuming(&mut self, cluster: &Cluster, path: &Path, updates: u64) {
        let name = format!("{}.{}", path.display(), cluster.process());
        self.warn(format!("resuming from {name}, after {updates} updates in all"));
    }
}
