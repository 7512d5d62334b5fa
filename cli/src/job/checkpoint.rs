//! Saving a sketch as it grows, and resuming from the last save.

use std::path::Path;

use graph_io::{AtomicFile, Input};
use graph_stream::{Stream, VertexSet};
use sketch_core::Sign;

use super::Job;
use super::feed::Feed;
use super::inputs::all_inputs;
use super::one_pass::{Linear, ingest_noting};
use crate::options::contradicts_saved;
use crate::report::warn;
use crate::saved::{self, Notes, Saved, Stored};
use crate::stop::{Outcome, Stop};

impl Job {
    /// Fills an empty sketch, and returns its vertices. A checkpoint is one file that holds both
    /// the sketch and the number of updates in it, so no interruption can set the two apart.
    pub(super) fn fill_with_checkpoints(
        &mut self,
        sketch: &mut dyn Linear,
        path: &Path,
    ) -> Outcome<VertexSet> {
        if !self.saved_names.is_empty() {
            return Err(Stop::usage(
                "--checkpoint takes graph files only; merge saved sketches afterwards",
            ));
        }
        drop(self.create_beside(path)?);
        let mut feed = Feed::with_digest();
        let mut vertices = VertexSet::new();
        if path.exists() {
            vertices = self.resume(sketch, Saved::read(Input::open(path)?)?, &mut feed)?;
        }
        let step = self.options.sketching.checkpoint_every.get();
        loop {
            let before = feed.taken();
            let fed = ingest_noting(sketch, &mut feed.next(&mut self.reader, step), &mut vertices);
            let fits = fed.and_then(|()| self.check_memory(sketch.sketch_bytes()));
            fits.map_err(|error| self.explain(error.midway()))?;
            if feed.taken() - before < step {
                return Ok(vertices);
            }
            self.write_checkpoint(sketch, vertices.clone(), path, &feed)?;
        }
    }

    /// Starts a file that is neither an input nor `-o`.
    pub(crate) fn create_beside(&self, path: &Path) -> Outcome<AtomicFile> {
        if self.options.output.path.as_deref() == Some(path) {
            return Err(Stop::usage("is named for two outputs").in_file(path.display()));
        }
        Ok(AtomicFile::create(path, &all_inputs(&self.options))?)
    }

    pub(super) fn write_checkpoint(
        &self,
        sketch: &dyn Stored,
        vertices: VertexSet,
        path: &Path,
        feed: &Feed,
    ) -> Outcome {
        let notes = Notes {
            labels: self.labels().clone(),
            vertices,
            counts: feed.counts(),
            digest: feed.digest(),
        };
        let written = saved::write(self.create_beside(path)?, sketch, &notes);
        written.map_err(|error| Stop::from(error).in_file(path.display()))
    }

    fn resume(
        &mut self,
        sketch: &mut dyn Linear,
        checkpoint: Saved,
        feed: &mut Feed,
    ) -> Outcome<VertexSet> {
        let Saved { name, sketch: stored, notes, .. } = checkpoint;
        sketch
            .merge(&*stored, Sign::Plus)
            .map_err(|mismatch| contradicts_saved(mismatch).in_file(&name))?;
        drop(stored);
        self.skip_to(&name, notes, feed)
    }

    /// Reads past the updates that a checkpoint holds, and returns its vertices. That gives the labels
    /// their ids again, works on pipes and compressed files alike, and shows whether the input is the same.
    pub(super) fn skip_to(
        &mut self,
        name: &str,
        mut notes: Notes,
        feed: &mut Feed,
    ) -> Outcome<VertexSet> {
        if notes.digest.is_none() {
            return Err(Stop::input("is a saved sketch but not a checkpoint").in_file(name));
        }
        let mut done = feed.next(&mut self.reader, notes.counts.updates);
        while done.read(usize::MAX, &|_, _| {})? > 0 {}
        drop(done);
        let same = (feed.taken(), feed.digest()) == (notes.counts.updates, notes.digest);
        if !same || notes.labels.merge(self.labels()).is_err() {
            let message = "is a checkpoint of other input; delete it to start afresh";
            return Err(Stop::input(message).in_file(name));
        }
        warn(format!("resuming from {name}, after update {}", feed.taken()));
        Ok(notes.vertices)
    }
}
