//! Feeding a linear sketch, which may be resumed, continued or kept.

use std::any::Any;

use algos_adaptive::connectivity::Method;
use graph_stream::{Stream, VertexSet, naming_vertices};
use gsketch_traits::{Config, Error as Fault, GraphSketch};
use sketch_core::Sign;

use super::{Job, Outcome};
use crate::error::{Error, Result};
use crate::saved::{Stored, contradicted};
use crate::source::labelled::Labelled;

/// A sketch that can be both fed and stored.
pub(crate) trait Linear: GraphSketch + Stored {}

impl<S: GraphSketch + Stored> Linear for S {}

impl<S: Labelled + ?Sized> Job<'_, S> {
    /// The saved sketch among the inputs, if it is what `empty` would grow into; or else `empty`.
    pub(crate) fn continued<T: Stored>(&mut self, mut empty: T) -> Result<T> {
        let Some(mut saved) = self.saved.take() else { return Ok(empty) };
        if saved.sketch.kind() != empty.kind() {
            let cause =
                format!("holds a sketch for `{}`, which cannot answer this", saved.command());
            return Err(Error::input(cause).in_file(saved.name));
        }
        let refused = |mismatch| contradicted(mismatch).in_file(&saved.name);
        if self.config.memory().is_some() && !self.source.inputs().is_empty() {
            // Only a sketch made here keeps to the budget as it grows.
            self.config.check_memory(2 * saved.sketch.sketch_bytes())?;
            empty.merge(&*saved.sketch, Sign::Plus).map_err(refused)?;
            return Ok(empty);
        }
        saved.sketch.merge(&empty, Sign::Plus).map_err(refused)?;
        Ok(*(saved.sketch as Box<dyn Any>).downcast().expect("a kind has one type"))
    }
}

impl Job<'_> {
    /// Builds a linear sketch of the inputs and queries it. If the sketch itself is wanted, the plan
    /// ends here.
    pub(crate) fn one_pass<T: Linear, A>(
        &mut self,
        make: impl Fn(Config) -> Result<T, Fault>,
        query: impl Fn(&T) -> Result<A, Fault>,
    ) -> Outcome<A> {
        self.retrying(|job| {
            let mut sketch = job.continued(make(job.config)?)?;
            job.fill(&mut sketch)?;
            Ok(query(&job.unless_wanted(sketch)?))
        })
    }

    fn fill(&mut self, sketch: &mut dyn Linear) -> Result {
        #[cfg(feature = "files")]
        if let Some(path) = self.settings.files.checkpoint.clone() {
            self.fill_with_checkpoints(sketch, &path)?;
        }
        let fed = match self.wants_sketch || self.notes_vertices {
            _ if self.has_checkpoint() => Ok(()),
            true => ingest_noting(sketch, &mut *self.source, &mut self.notes.vertices),
            false => sketch.ingest(&mut *self.source),
        };
        (self.method, self.sketch_bytes) = (Method::Sketch, sketch.sketch_bytes());
        fed.and_then(|()| self.check_memory(self.sketch_bytes)).map_err(|fault| self.explain(fault))
    }
}

/// Ingests `stream`, and adds the vertices that it names or declares to `vertices`.
pub(super) fn ingest_noting(
    sketch: &mut dyn Linear,
    stream: &mut dyn Stream,
    vertices: &mut VertexSet,
) -> Result<(), Fault> {
    vertices.unite(&naming_vertices(stream, |stream| sketch.ingest(stream))?);
    vertices.unite(&stream.declared_vertices());
    Ok(())
}
