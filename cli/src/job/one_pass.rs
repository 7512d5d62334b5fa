//! Feeding a linear sketch, which may be resumed, continued or saved.

use std::any::Any;

use graph_sketch::{Config, Error, GraphSketch};
use graph_stream::{Stream, VertexSet, naming_vertices};
use sketch_core::Sign;

use super::Job;
use crate::embed::host;
use crate::options::contradicts_saved;
use crate::saved::{self, Kind, Notes, Stored};
use crate::stop::{Outcome, Stop};

/// A sketch that can be both fed and stored.
pub(crate) trait Linear: GraphSketch + Stored {}

impl<S: GraphSketch + Stored> Linear for S {}

impl Job {
    /// Builds a linear sketch of the inputs and queries it. Under `gsketch sketch` it is saved
    /// instead, and the command ends here.
    pub(crate) fn one_pass<S: Linear, A>(
        &mut self,
        make: impl Fn(Config) -> Result<S, Error>,
        query: impl Fn(&S) -> Result<A, Error>,
    ) -> Outcome<A> {
        self.retrying(|job| {
            let mut sketch = job.start(make(job.config)?)?;
            let vertices = job.fill(&mut sketch)?;
            if host::keeps_sketch() {
                job.end_reading();
                let notes = Notes { vertices, counts: job.counts(), ..Notes::default() };
                host::with(|host| host.kept = Some((Box::new(sketch), notes)));
                return Err(Stop::Finished);
            }
            if job.options.save_sketch {
                return job.save(&sketch, &job.notes_with(vertices));
            }
            job.notes.vertices = vertices;
            Ok(query(&sketch))
        })
    }

    /// The saved sketch among the inputs, if it is what `empty` would grow into; or else `empty`.
    pub(super) fn start<S: Linear>(&mut self, mut empty: S) -> Outcome<S> {
        let Some((name, mut saved)) = self.saved.take() else { return Ok(empty) };
        if saved.kind() != empty.kind() {
            let command = Kind::named(saved.kind()).map_or("", |kind| kind.command);
            let message = format!("holds a sketch for `{command}`, which cannot answer this");
            return Err(Stop::input(message).in_file(name));
        }
        let refused = |mismatch| contradicts_saved(mismatch).in_file(&name);
        if self.config.memory().is_some() && !self.reader.summary().files().is_empty() {
            // Only a sketch made here keeps to the budget as it grows.
            self.config.check_memory(2 * saved.sketch_bytes())?;
            empty.merge(&*saved, Sign::Plus).map_err(refused)?;
            return Ok(empty);
        }
        saved.merge(&empty, Sign::Plus).map_err(refused)?;
        Ok(*(saved as Box<dyn Any>).downcast().expect("a kind has one type"))
    }

    /// Returns the vertices, if they are to be noted.
    fn fill(&mut self, sketch: &mut dyn Linear) -> Outcome<VertexSet> {
        let mut vertices = self.notes.vertices.clone();
        if let Some(path) = self.options.sketching.checkpoint.clone() {
            vertices = self.fill_with_checkpoints(sketch, &path)?;
        } else if self.options.save_sketch || self.notes_vertices {
            self.feed(sketch, |sketch, stream| ingest_noting(sketch, stream, &mut vertices))?;
        } else {
            self.feed(sketch, |sketch, stream| sketch.ingest(stream))?;
        }
        self.sketch_bytes = sketch.sketch_bytes();
        Ok(vertices)
    }

    pub(super) fn notes_with(&self, vertices: VertexSet) -> Notes {
        Notes { labels: self.labels().clone(), vertices, counts: self.counts(), digest: None }
    }

    /// Writes `sketch` to `-o`, and ends the command.
    pub(super) fn save<T>(&mut self, sketch: &dyn Stored, notes: &Notes) -> Outcome<T> {
        self.output.write_with(|file| saved::write(file, sketch, notes))?;
        self.conclude(saved::describe(sketch), notes.vertices.len(), None)?;
        Err(Stop::Finished)
    }
}

/// Ingests `stream`, and adds the vertices that it names or declares to `vertices`.
pub(super) fn ingest_noting(
    sketch: &mut dyn Linear,
    stream: &mut dyn Stream,
    vertices: &mut VertexSet,
) -> Result<(), Error> {
    vertices.unite(&naming_vertices(stream, |stream| sketch.ingest(stream))?);
    vertices.unite(&stream.declared_vertices());
    Ok(())
}
