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
use crate::saved::{self, Counts, Notes, Saved};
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
        let inputs = all_inputs(&self.options);
        drop(AtomicFile::create(path, &inputs)?);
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
            fits.map_err(|error| self.explain(error))?;
            if feed.taken() - before < step {
                return Ok(vertices);
            }
            let counts = Counts { updates: feed.taken(), ..Counts::default() };
            let notes = Notes {
                labels: self.labels().clone(),
                vertices: vertices.clone(),
                counts,
                digest: feed.digest(),
            };
            let written = saved::write(AtomicFile::create(path, &inputs)?, sketch, &notes);
            written.map_err(|error| Stop::from(error).in_file(path.display()))?;
        }
    }

    /// Reads past the updates that `checkpoint` holds. That gives the labels their ids again,
    /// works on pipes and compressed files alike, and shows whether the input is the same.
    fn resume(
        &mut self,
        sketch: &mut dyn Linear,
        checkpoint: Saved,
        feed: &mut Feed,
    ) -> Outcome<VertexSet> {
        let Saved { name, sketch: stored, mut notes, .. } = checkpoint;
        if notes.digest.is_none() {
            return Err(Stop::input("is a saved sketch but not a checkpoint").in_file(name));
        }
        sketch
            .merge(&*stored, Sign::Plus)
            .map_err(|mismatch| contradicts_saved(mismatch).in_file(&name))?;
        drop(stored);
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
