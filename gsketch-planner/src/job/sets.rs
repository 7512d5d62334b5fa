//! A job on a stream of sets.

use algos_adaptive::connectivity::Method;
use graph_stream::{StreamError, Vertex, VertexMarks, VertexSet};
use gsketch_traits::{Error as Fault, SetReplay};

use super::{Job, Task};
use crate::error::{Error, Result};
use crate::message::{named, say};
use crate::rows::Rows;
use crate::source::labelled::{Needs, Sets, VisitSet};

pub(crate) type SetJob<'a> = Job<'a, dyn Sets + 'a>;

impl<'a> SetJob<'a> {
    pub(crate) fn open_sets(task: Task<'a>, insertions_only: bool) -> Result<Self> {
        let job = Self::start(task, Needs::insertions(insertions_only))?;
        if job.has_checkpoint() {
            let cause = " is for graphs, not for streams of sets";
            return Err(Error::usage(say![named("checkpoint"), cause]));
        }
        if insertions_only {
            job.refuse_sketch_files("takes insertions only")?;
        }
        Ok(job)
    }

    /// Reads every set, from the first, and notes the vertices.
    pub(crate) fn read(&mut self, visit: &mut VisitSet<'_>) -> Result<(), Fault> {
        self.source.restart().map_err(StreamError::new)?;
        let (is_first, mut named) = (!self.source.has_ended(), VertexMarks::default());
        let read = self.source.read_sets(&mut |set| {
            if is_first {
                set.members.iter().for_each(|&member| named.insert(member));
            }
            visit(set)
        });
        self.notes.vertices.unite(&VertexSet::from(&named));
        read.map_err(Fault::midway)
    }

    /// Notes the `method` of a summary that took so many `bytes`, if those fit the budget.
    pub(crate) fn account(&mut self, method: Method, bytes: usize) -> Result<(), Fault> {
        (self.method, self.sketch_bytes) = (method, bytes);
        self.check_memory(bytes)
    }
}

/// The sets of a job, with the lines that they are on.
pub(crate) struct Lines<'j, 'a> {
    job: &'j mut SetJob<'a>,
    /// The place and line of each set that is not on the line after the last.
    jumps: Vec<(u64, u64)>,
}

impl<'j, 'a> Lines<'j, 'a> {
    pub(crate) fn of(job: &'j mut SetJob<'a>) -> Self {
        Self { job, jumps: Vec::new() }
    }

    /// `set,line` for the sets at these `places`. Both count from one.
    pub(crate) fn rows(self, places: &[u64]) -> Rows {
        let row = |&place: &u64| {
            let (from, line) =
                self.jumps[self.jumps.partition_point(|&(from, _)| from <= place) - 1];
            vec![(place + 1).into(), (line + (place - from)).into()]
        };
        Rows::figures("set,line", places.iter().map(row).collect())
    }
}

impl SetReplay for Lines<'_, '_> {
    fn pass(&mut self, visit: &mut dyn FnMut(&[Vertex]) -> Result<(), Fault>) -> Result<(), Fault> {
        let (mut place, mut expected_line) = (0, 0);
        self.jumps.clear();
        self.job.read(&mut |set| {
            self.jumps.extend((set.line != expected_line).then_some((place, set.line)));
            (place, expected_line) = (place + 1, set.line + 1);
            visit(set.members)
        })
    }
}
