//! What a reader keeps from file to file.

use std::mem;
use std::sync::Mutex;

use graph_detect::plan::Plan;
use graph_stream::{Edge, VertexSet};

use super::file::GraphFile;
use crate::parse::{Context, Parsed, Report, Tally};
use crate::summary::Counts;
use crate::{Labels, Location, Progress, ReadOptions, Warning};

/// What the files of a stream have in common.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) options: ReadOptions,
    pub(super) labels: Labels,
    pub(super) declared: VertexSet,
    pub(super) warnings: Vec<Warning>,
    pub(super) progress: Progress,
    /// Of this pass.
    pub(super) counts: Counts,
    /// For each [`Tally`] in this pass, its first place and its count.
    pub(super) tallies: [Option<(Location, u64)>; 2],
    /// Those of the first pass, which the readers of other parts add to.
    pub(super) ended_tallies: [Option<(Location, u64)>; 2],
    /// Whether other readers have parts of the input.
    pub(super) is_shared: bool,
    pub(super) has_marker: bool,
    pub(super) has_ended: bool,
    /// Whether the end looks for labels that are nearly alike.
    pub(super) seeks_twins: bool,
    pub(super) watch: Option<Watch>,
    /// One for each thread at work.
    pub(super) buffers: Vec<Buffers>,
    /// For a thread whose own is left waiting for its labels.
    pub(super) spare: Mutex<Vec<Parsed>>,
}

pub(super) struct Watch {
    edge: Edge,
    copies: i64,
    first_negative: Option<Location>,
}

#[derive(Default)]
pub(super) struct Buffers {
    pub(super) bytes: Vec<u8>,
    pub(super) parsed: Parsed,
}

impl Shared {
    pub(super) fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn watch(&mut self, edge: Edge) {
        self.watch = Some(Watch { edge, copies: 0, first_negative: None });
    }

    /// Follows the count of the watched edge through a chunk that has `before` lines before it.
    pub(super) fn follow(&mut self, report: &Report, before: u64, file: &GraphFile) {
        let Some(watch) = &mut self.watch else { return };
        for &(line, delta) in &report.watched {
            watch.copies += i64::from(delta);
            if watch.copies < 0 && watch.first_negative.is_none() {
                watch.first_negative =
                    Some(Location::new(file.name(), Some(file.plan.position(before + line))));
            }
        }
    }

    pub(super) fn has_found(&self) -> bool {
        self.watch.as_ref().is_some_and(|watch| watch.first_negative.is_some())
    }

    pub(super) fn stop_watching(&mut self) -> Option<Location> {
        self.watch.take()?.first_negative
    }

    /// Frees the buffers and, the first time, tells what only all files show. `name` is the first's.
    pub(super) fn end_stream(&mut self, name: &str) {
        (self.buffers, self.spare) = Default::default();
        if mem::replace(&mut self.has_ended, true) {
            return;
        }
        self.ended_tallies = mem::take(&mut self.tallies);
        self.tally_warnings().into_iter().for_each(|warning| self.warn(warning));
        let twins = self.seeks_twins.then(|| self.labels.near_twins()).flatten();
        self.warnings.extend(twins.map(|message| Warning::new(name, None, message)));
    }

    fn tally_warnings(&self) -> Vec<Warning> {
        let warning = |(tally, found): (Tally, &Option<(Location, u64)>)| {
            let (first, rows) = found.as_ref()?;
            // Whoever has given the markers needs no advice on them.
            let message =
                tally.message(*rows, self.has_marker && self.options.content.missing.is_none());
            Some(Warning::new(first.file(), first.position(), message))
        };
        [Tally::MissingEnd, Tally::MissingWeight]
            .into_iter()
            .zip(&self.ended_tallies)
            .filter_map(warning)
            .collect()
    }

    /// Restates the tallies as the `total` of all parts.
    pub(super) fn total_tallies<E>(
        &mut self,
        mut total: impl FnMut(u64) -> Result<u64, E>,
    ) -> Result<(), E> {
        let own = self.tally_warnings();
        self.warnings.retain(|warning| !own.contains(warning));
        self.has_marker = total(self.has_marker.into())? > 0;
        for tally in &mut self.ended_tallies {
            let rows = total(tally.as_ref().map_or(0, |found| found.1))?;
            tally.iter_mut().for_each(|found| found.1 = rows);
        }
        self.warnings.extend(self.tally_warnings());
        Ok(())
    }

    pub(super) fn context<'a>(&'a self, plan: &'a Plan) -> Context<'a> {
        let watched = self.watch.as_ref().map(|watch| watch.edge);
        Context { plan, options: &self.options, labels: &self.labels, watched }
    }
}
