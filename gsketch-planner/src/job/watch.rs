//! Telling each merge and split as its update arrives.

use std::path::Path;

use algos_adaptive::connectivity::Method;
use algos_single_pass::connectivity::ForestSketch;
use graph_stream::{BlockBuf, StreamExt, VertexSet, Window};
use gsketch_traits::GraphSketch;
use sketch_core::Footprint;

use super::feed::Feed;
use super::live::resumed;
use super::{Job, Outcome};
use crate::error::{Error, Result};
use crate::ids::Ids;
use crate::observer::Event;
use crate::saved::{self, Notes, Watched};
use crate::step::Step;

impl Job<'_> {
    /// Applies each update until the end or an interrupt, and then writes the state to `save`.
    /// Returns it with the splits and the merges, and whether the input had ended.
    pub(crate) fn watch(
        &mut self,
        mut watched: Watched,
        save: Option<&Path>,
    ) -> Outcome<(Watched, [u64; 2], bool)> {
        let save = save.map(|path| self.create_beside(path)).transpose()?;
        let files = self.output.iter().map(|output| &output.file).chain(&save);
        if !self.wants_sketch {
            if files.into_iter().any(|file| file.is_standard_output()) {
                return Err(Error::usage(
                    "standard output holds the changes alone, so name a file",
                )
                .into());
            }
            self.mention(Event::StandardOutputTaken);
        }
        let (checkpoint, mut feed) = (self.settings.files.checkpoint.clone(), Feed::with_digest());
        if let Some(path) = &checkpoint
            && let Some(mut last) = self.last_checkpoint(path)?
        {
            let (name, notes) = (last.name.clone(), std::mem::take(&mut last.notes));
            let length = watched.window.as_ref().map(Window::length);
            watched = resumed(last, ForestSketch::new(self.config), Some(length))?;
            self.skip_to(&name, notes, &mut feed)?;
        }
        self.mention(Event::Idle);
        self.settings.front().notice(Event::Watching)?;
        let mut counts = [0; 2];
        let is_whole = self.follow(&mut watched, &mut feed, &mut counts)?;
        watched.live.declare(&self.source.declared_vertices());
        (self.method, self.sketch_bytes) = (Method::Repair, watched.sketch_bytes());
        // The reader may be ahead of an interrupt.
        self.taken = (!is_whole).then(|| feed.counts());
        self.notes.vertices = watched.live.vertices().map_err(|fault| self.explain(fault))?;
        if let Some(path) = &checkpoint {
            self.write_checkpoint(&watched, self.notes.vertices.clone(), path, &feed)?;
        }
        if let Some(file) = save {
            let (labels, vertices) = (self.labels().clone(), self.notes.vertices.clone());
            saved::write(
                file,
                &watched,
                &Notes { labels, vertices, counts: self.counts(), digest: None },
            )?;
        }
        Ok((self.unless_wanted(watched)?, counts, is_whole))
    }

    /// Tells the changes whenever the input pauses, and returns whether it has ended.
    fn follow(
        &mut self,
        watched: &mut Watched,
        feed: &mut Feed,
        counts: &mut [u64; 2],
    ) -> Result<bool> {
        let checkpoint = self.settings.files.checkpoint.clone();
        let step = checkpoint.as_ref().map_or(u64::MAX, |_| self.settings.files.checkpoint_step());
        let mut steps = Vec::new();
        watched.live.declare(&self.source.declared_vertices());
        loop {
            let before = feed.taken();
            let round = feed
                .next(&mut *self.source, step - before % step)
                .map_round(1, |it| BlockBuf::from(it));
            let block = match round.map(|mut round| round.pop()) {
                Err(_) if self.settings.front().is_interrupted() => return Ok(false),
                Ok(None) => return Ok(true),
                block => block?.unwrap_or_default(),
            };
            steps.clear();
            let applied = (self.notes.counts.updates + before + 1..)
                .zip(block.as_block().iter())
                .try_for_each(|(update, row)| watched.apply(update, row, &mut steps));
            steps.iter().for_each(|step| counts[usize::from(step.is_merge)] += 1);
            if !self.wants_sketch {
                let mut rows = steps.iter().map(|step| step.cells(self.labels()));
                self.settings.front().notice(Event::Changes(&Step::COLUMNS, &mut rows))?;
            }
            applied
                .and_then(|()| self.check_memory(watched.sketch_bytes()))
                .map_err(|fault| self.explain(fault.midway()))?;
            if self.settings.front().is_interrupted() {
                return Ok(false);
            }
            if let Some(path) = checkpoint.as_ref().filter(|_| feed.taken().is_multiple_of(step)) {
                self.write_checkpoint(watched, watched.live.vertices()?, path, feed)?;
            }
        }
    }

    /// Whether the inputs that are no sketches have an end.
    pub(crate) fn reads_files(&self) -> bool {
        self.source.is_replayable()
    }

    /// Reads all the rows, for a graph that takes them only if none is malformed.
    pub(crate) fn into_batch(mut self) -> Result<Batch> {
        let mut blocks = Vec::new();
        let keep = |block| {
            blocks.push(block);
            Ok::<_, Error>(())
        };
        self.source.map_fold(|block| BlockBuf::from(block), keep)?;
        self.end_reading();
        let name = Vec::from_iter(self.source.inputs().into_iter().map(|input| input.0)).join(", ");
        let (declared, warnings) =
            (self.source.declared_vertices(), std::mem::take(&mut self.warnings));
        Ok(Batch { name, blocks, declared, ids: self.ids(), warnings })
    }
}

pub(crate) struct Batch {
    pub(crate) name: String,
    pub(crate) blocks: Vec<BlockBuf>,
    pub(crate) declared: VertexSet,
    pub(crate) ids: Ids,
    pub(crate) warnings: Vec<String>,
}
