//! Saving a sketch as it grows, and resuming from the last save.

use std::path::Path;

use graph_io::{AtomicFile, Input};
use graph_stream::{Stream, VertexSet};
use sketch_core::Sign;

use super::Job;
use super::feed::Feed;
use super::one_pass::{Linear, ingest_noting};
use super::open::all_read;
use crate::error::{Error, Result};
use crate::message::{named, say};
use crate::saved::{self, Notes, Saved, Stored, contradicted};

impl Job<'_> {
    /// Fills an empty sketch, and notes its vertices. A checkpoint is one file that holds both
    /// the sketch and the number of updates in it, so no interruption can set the two apart.
    pub(super) fn fill_with_checkpoints(&mut self, sketch: &mut dyn Linear, path: &Path) -> Result {
        if !self.saved_names.is_empty() {
            let cause = " takes graph files only; merge saved sketches afterwards";
            return Err(Error::usage(say![named("checkpoint"), cause]));
        }
        let mut feed = Feed::with_digest();
        if let Some(Saved { name, sketch: stored, notes, .. }) = self.last_checkpoint(path)? {
            sketch.merge(&*stored, Sign::Plus).map_err(|it| contradicted(it).in_file(&name))?;
            drop(stored);
            self.notes.vertices = self.skip_to(&name, notes, &mut feed)?;
        }
        let step = self.settings.files.checkpoint_step();
        loop {
            let (before, vertices) = (feed.taken(), &mut self.notes.vertices);
            let fed = ingest_noting(sketch, &mut feed.next(&mut *self.source, step), vertices);
            let fits = fed.and_then(|()| self.check_memory(sketch.sketch_bytes()));
            fits.map_err(|fault| self.explain(fault.midway()))?;
            if feed.taken() - before < step {
                return Ok(());
            }
            self.write_checkpoint(sketch, self.notes.vertices.clone(), path, &feed)?;
        }
    }

    /// What is at `path`, once it is known that the next checkpoint can be written there.
    pub(super) fn last_checkpoint(&self, path: &Path) -> Result<Option<Saved>> {
        drop(self.create_beside(path)?);
        path.exists().then(|| Saved::read(Input::open(path)?)).transpose()
    }

    /// Starts a file that is neither an input nor the output.
    pub(crate) fn create_beside(&self, path: &Path) -> Result<AtomicFile> {
        if self.settings.files.output.as_deref() == Some(path) {
            return Err(Error::usage("is named for two outputs").in_file(path.display()));
        }
        Ok(AtomicFile::create(path, &all_read(&self.names, &self.settings))?)
    }

    pub(super) fn write_checkpoint(
        &self,
        sketch: &dyn Stored,
        vertices: VertexSet,
        path: &Path,
        feed: &Feed,
    ) -> Result {
        let (labels, counts, digest) = (self.labels().clone(), feed.counts(), feed.digest());
        let notes = Notes { labels, vertices, counts, digest };
        saved::write(self.create_beside(path)?, sketch, &notes)
            .map_err(|it| it.in_file(path.display()))
    }

    /// Reads past the updates that a checkpoint holds, and returns its vertices. That gives the labels
    /// their ids again, works on pipes and compressed files alike, and shows whether the input is the same.
    pub(super) fn skip_to(
        &mut self,
        name: &str,
        mut notes: Notes,
        feed: &mut Feed,
    ) -> Result<VertexSet> {
        if notes.digest.is_none() {
            return Err(Error::input("is a saved sketch but not a checkpoint").in_file(name));
        }
        let mut done = feed.next(&mut *self.source, notes.counts.updates);
        while done.read(usize::MAX, &|_, _| {})? > 0 {}
        drop(done);
        let same = (feed.taken(), feed.digest()) == (notes.counts.updates, notes.digest);
        if !same || notes.labels.merge(self.labels()).is_err() {
            let message = "is a checkpoint of other input; delete it to start afresh";
            return Err(Error::input(message).in_file(name));
        }
        self.warn(format!("resuming from {name}, after update {}", feed.taken()));
        Ok(notes.vertices)
    }
}
