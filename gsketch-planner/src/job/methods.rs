//! The ways to an answer on a stream of edges, and the choice between them.

use algos_adaptive::connectivity::{Method, Solved};
use graph_stream::{Replay, StreamExt, VertexSet, naming_vertices};
use gsketch_traits::{Config, Error as Fault, Guarantee, InsertOnly};

use super::{Job, Outcome};
use crate::error::{Error, Result};
use crate::message::{named, say, set_to};

impl Job<'_> {
    /// Has the engine solve it: exactly if the graph fits, and else in the passes that the budget calls for.
    pub(crate) fn solve<A>(
        &mut self,
        solve: impl Fn(&mut dyn Replay, Config) -> Result<Solved<A>, Fault>,
    ) -> Outcome<A> {
        let solved = self.retrying(|job| Ok(solve(&mut *job.source, job.config)))?;
        Ok(self.take(solved))
    }

    /// As [`solve`](Self::solve), for an algorithm that has no sketch. It takes a pipe only by holding
    /// it, so one that is not to be held is refused before it is read.
    pub(crate) fn in_passes<A: Into<Solved<A>>>(
        &mut self,
        solve: impl Fn(&mut dyn Replay, Config) -> Result<A, Fault>,
    ) -> Outcome<A> {
        self.refuse_sketch_files("may read the graph several times")?;
        if self.config.sketch_only() || self.config.p().is_some() {
            self.check_replayable()?;
        }
        self.solve(|stream, config| solve(stream, config).map(Into::into))
    }

    /// As [`solve`](Self::solve), unless the user `insists` on the sketch, exact storage is off, or a
    /// sketch is to be read, saved or checkpointed. Then `sketch` gives the answer.
    pub(crate) fn solve_or_sketch<A>(
        &mut self,
        insists: bool,
        solve: impl Fn(&mut dyn Replay, Config) -> Result<Solved<A>, Fault>,
        sketch: impl FnOnce(&mut Self) -> Outcome<A>,
    ) -> Outcome<A> {
        if insists || self.config.sketch_only() || self.uses_sketch_files() {
            return sketch(self);
        }
        self.solve(solve)
    }

    /// Runs an algorithm that takes no deletions, and is of this `method`.
    pub(crate) fn insert_only<S: InsertOnly, A>(
        &mut self,
        method: Method,
        make: impl FnOnce(Config) -> Result<S, Fault>,
        query: impl FnOnce(&S) -> Result<A, Fault>,
    ) -> Result<A> {
        self.refuse_sketch_files("takes insertions only")?;
        let mut summary = make(self.config)?;
        let named = match self.notes_vertices {
            true => naming_vertices(&mut *self.source, |stream| summary.ingest(stream)),
            false => summary.ingest(&mut *self.source).map(|()| VertexSet::new()),
        };
        self.notes.vertices = named.map_err(|fault| self.explain(fault))?;
        self.notes.vertices.unite(&self.source.declared_vertices());
        (self.method, self.sketch_bytes) = (method, summary.sketch_bytes());
        let answer = self.check_memory(self.sketch_bytes).and_then(|()| query(&summary));
        answer.map_err(|fault| self.explain(fault))
    }

    /// Whether an algorithm for insertions alone may stand in for a problem's own.
    pub(crate) fn only_inserts(&self) -> bool {
        !(self.source.may_delete() || self.config.sketch_only() || self.uses_sketch_files())
    }

    /// Refuses a pipe before it is read.
    pub(crate) fn check_replayable(&self) -> Result {
        self.source.check_replayable()
    }

    pub(crate) fn method(&self) -> Method {
        self.method
    }

    /// The number of vertices, before any sketch exists: as `given`, as declared, or else by a pass.
    pub(crate) fn count_vertices(&mut self, given: Option<u64>) -> Result<u64> {
        if let Some(vertices) = given {
            return Ok(vertices);
        }
        let mut vertices = self.source.declared_vertices();
        if vertices.is_empty() {
            self.survey("vertices", |stream, _| {
                stream.map_fold(VertexSet::named_by, |named| {
                    vertices.unite(&named);
                    Ok(())
                })
            })?;
        }
        vertices.unite(&self.source.declared_vertices());
        vertices.unite(&self.notes.vertices);
        Ok(vertices.len())
    }

    /// Spends a pass on learning what the `parameter` would have given.
    pub(crate) fn survey<T>(
        &mut self,
        parameter: &str,
        pass: impl FnOnce(&mut dyn Replay, Config) -> Result<T, Fault>,
    ) -> Result<T> {
        if !self.source.is_replayable() {
            let cause = say!["a pipe can be read only once, so ", named(parameter), " is needed"];
            return Err(Error::usage(cause));
        }
        self.source.rewind()?;
        let learnt = pass(&mut *self.source, self.config).map_err(|fault| self.explain(fault))?;
        self.source.rewind()?;
        Ok(learnt)
    }

    /// Has the vertices noted during the pass, for a one-pass algorithm that keeps none.
    pub(crate) fn note_vertices(&mut self) {
        self.notes_vertices = true;
    }

    /// Refuses an answer from a sample that was sized for fewer vertices than were noted.
    pub(crate) fn check_sized_for(&self, vertices: u64, guarantee: Guarantee) -> Result {
        let noted = self.noted_vertices();
        if guarantee > Guarantee::Certified && noted > vertices {
            let cause =
                format!("the sketch was sized for {vertices} vertices, and the graph has {noted}");
            return Err(Error::input(say![cause, "; pass ", set_to("vertices", noted)]));
        }
        Ok(())
    }
}
