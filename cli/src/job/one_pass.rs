//! Feeding a linear sketch, which may be resumed, continued, saved or queried as it goes.

use std::any::Any;
use std::num::NonZeroU64;

use graph_sketch::{Config, Error, GraphSketch};
use graph_stream::{Stream, VertexSet, naming_vertices};
use sketch_core::Sign;

use super::Job;
use super::feed::Feed;
use crate::options::contradicts_saved;
use crate::report::Report;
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
            job.fill(&mut sketch)?;
            Ok(query(&sketch))
        })
    }

    /// Prints a line of JSON from `query` after every `step` updates and at the end, and returns
    /// the sketch. Open the job with [`graph_io::ReadOptions::with_live`].
    pub(crate) fn every<S: Linear>(
        &mut self,
        step: NonZeroU64,
        make: impl Fn(Config) -> Result<S, Error>,
        query: impl Fn(&S) -> Result<Report, Error>,
    ) -> Outcome<S> {
        self.bar = None;
        let mut sketch = self.start(make(self.config)?)?;
        let mut feed = Feed::default();
        for line in 0.. {
            let before = feed.taken();
            let fed = sketch.ingest(&mut feed.next(&mut self.reader, step.get()));
            if fed.is_ok() && feed.taken() == before && line > 0 {
                break;
            }
            let fits = fed.and_then(|()| self.check_memory(sketch.sketch_bytes()));
            let report = fits.and_then(|()| query(&sketch)).map_err(|error| self.explain(error))?;
            let report = report.with("updates", self.notes.counts.updates + feed.taken());
            self.with_costs(report, sketch.sketch_bytes()).print(true)?;
        }
        self.end_reading();
        Ok(sketch)
    }

    /// The saved sketch among the inputs, if it is what `empty` would grow into; or else `empty`.
    fn start<S: Linear>(&mut self, mut empty: S) -> Outcome<S> {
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

    fn fill(&mut self, sketch: &mut dyn Linear) -> Outcome {
        let mut vertices = self.notes.vertices.clone();
        if let Some(path) = self.options.sketching.checkpoint.clone() {
            vertices = self.fill_with_checkpoints(sketch, &path)?;
        } else if self.options.save_sketch || self.notes_vertices {
            self.feed(sketch, |sketch, stream| ingest_noting(sketch, stream, &mut vertices))?;
        } else {
            self.feed(sketch, |sketch, stream| sketch.ingest(stream))?;
        }
        self.sketch_bytes = sketch.sketch_bytes();
        if !self.options.save_sketch {
            self.notes.vertices = vertices;
            return Ok(());
        }
        let notes =
            Notes { labels: self.labels().clone(), vertices, counts: self.counts(), digest: None };
        self.output.write_with(|file| saved::write(file, sketch, &notes))?;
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
