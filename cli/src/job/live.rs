//! Following the components while the input arrives.

use std::any::Any;
use std::io;
use std::num::NonZeroU64;
use std::time::Duration;

use algos_single_pass::connectivity::{Census, Change, Event, ForestSketch, PeriodicComponents};
use graph_io::{AtomicFile, Cell, Input, Labels};
use graph_sketch::{Config, Error, GraphSketch};
use graph_stream::{BlockBuf, Stream, StreamExt, Update, Weight, Window};
use sketch_core::{Footprint, LinearSketch, Sign};

use super::Job;
use super::feed::Feed;
use crate::interrupt;
use crate::options::contradicts_saved;
use crate::report::Report;
use crate::saved::{self, Saved, Stored, Watched};
use crate::stop::{Outcome, Stop};

/// A change, with the number of its update and the components after it.
pub(crate) struct Told {
    pub(crate) update: u64,
    pub(crate) change: Change,
    pub(crate) components: u64,
}

impl Told {
    pub(crate) const KEYS: [&str; 10] = [
        "update",
        "event",
        "source",
        "target",
        "source_component",
        "source_size",
        "target_component",
        "target_size",
        "component",
        "components",
    ];

    pub(crate) fn cells<'a>(&self, labels: &'a Labels) -> [Cell<'a>; 10] {
        let (ends, [source, target]) = (self.change.ends(), self.change.parts());
        [
            self.update.into(),
            if self.change.event() == Event::Merge { "merge" } else { "split" }.into(),
            labels.cell(ends.0),
            labels.cell(ends.1),
            source.id().into(),
            source.size().into(),
            target.id().into(),
            target.size().into(),
            self.change.whole().id().into(),
            self.components.into(),
        ]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Whole,
    /// An interrupt ended a pipe, as it often must.
    Interrupted,
    /// An interrupt came before the end of the files.
    Unfinished,
}

impl Job {
    /// What the saved sketch among the inputs holds, or else an empty graph.
    pub(crate) fn watched(
        &mut self,
        make: impl FnOnce(Config) -> Result<ForestSketch, Error>,
        window: Option<Duration>,
    ) -> Outcome<Watched> {
        let empty = make(self.config)?;
        if self.saved::<Watched>().is_some() {
            let (name, saved) = self.saved.take().expect("it was just seen");
            let reads_rows = !self.reader.summary().files().is_empty();
            return continued(saved, empty, reads_rows.then_some(window))
                .map_err(|it| it.in_file(name));
        }
        if let Some(((name, _), _)) = self.saved.as_ref().zip(window) {
            let cause = "has no times; save it with `watch --window`";
            return Err(Stop::input(cause).in_file(name));
        }
        Ok(Watched { live: self.start(empty)?.into(), window: window.map(Window::new) })
    }

    /// Refuses to save or checkpoint what only `watch` could.
    pub(crate) fn refuse_saving(&self) -> Outcome {
        if self.options.save_sketch || self.options.sketching.checkpoint.is_some() {
            return Err(Stop::usage("what `watch` has saved is continued by `watch --save`"));
        }
        Ok(())
    }

    /// Reads to the end. With a `step`, prints a line of JSON after every so many rows and at the end.
    pub(crate) fn every(
        &mut self,
        Watched { live, mut window }: Watched,
        step: Option<NonZeroU64>,
        describe: impl Fn(&Census) -> Report,
    ) -> Outcome<PeriodicComponents> {
        self.bar = self.bar.take().filter(|_| step.is_none());
        let (mut graph, mut feed) =
            (PeriodicComponents::from(ForestSketch::from(live)), Feed::default());
        // Without lines to print, the budget is still looked at.
        let stretch = step.map_or(1 << 20, NonZeroU64::get);
        for line in 0.. {
            let before = feed.taken();
            let mut rows = feed.next(&mut self.reader, stretch);
            let fed = match &mut window {
                Some(window) => graph.ingest(&mut window.over(&mut rows)),
                None => graph.ingest(&mut rows),
            };
            drop(rows);
            self.sketch_bytes = graph.sketch_bytes() + window.as_ref().map_or(0, Window::bytes);
            fed.and_then(|()| self.check_memory(self.sketch_bytes))
                .map_err(|it| self.explain(it.midway()))?;
            if feed.taken() == before && line > 0 {
                break;
            }
            if step.is_some() {
                let report = describe(graph.census().map_err(|error| self.explain(error))?);
                let report = report.with("updates", self.notes.counts.updates + feed.taken());
                self.with_costs(report, self.sketch_bytes).print(true)?;
            }
        }
        if step.is_some() {
            self.end_reading();
        }
        Ok(graph)
    }

    /// Applies each update until the end or an interrupt, and then writes the state to `save`.
    /// `tell` gets the changes whenever the input pauses, and has them out before it returns.
    pub(crate) fn watch(
        &mut self,
        mut watched: Watched,
        save: Option<AtomicFile>,
        mut tell: impl FnMut(&[Told], &Labels) -> io::Result<()>,
    ) -> Outcome<(Watched, Ending)> {
        self.bar = None;
        let (checkpoint, mut feed) =
            (self.options.sketching.checkpoint.clone(), Feed::with_digest());
        if let Some(path) = &checkpoint {
            drop(self.create_beside(path)?);
            if path.exists() {
                let Saved { name, sketch, notes, .. } = Saved::read(Input::open(path)?)?;
                let length = watched.window.as_ref().map(Window::length);
                let resumed = continued(sketch, ForestSketch::new(self.config), Some(length));
                watched = resumed.map_err(|error| error.in_file(&name))?;
                self.skip_to(&name, notes, &mut feed)?;
            }
        }
        interrupt::catch()?;
        let step =
            checkpoint.as_ref().map_or(u64::MAX, |_| self.options.sketching.checkpoint_every.get());
        let mut told = Vec::new();
        watched.live.declare(&self.reader.declared_vertices());
        let is_whole = loop {
            let before = feed.taken();
            let round = feed
                .next(&mut self.reader, step - before % step)
                .map_round(1, |it| BlockBuf::from(it));
            let block = match round.map(|mut round| round.pop()) {
                Err(_) if interrupt::has_come() => break false,
                Ok(None) => break true,
                block => block?.unwrap_or_default(),
            };
            told.clear();
            let applied = (self.notes.counts.updates + before + 1..)
                .zip(block.as_block().iter())
                .try_for_each(|(update, (row, time))| watched.apply(update, row, time, &mut told));
            tell(&told, self.labels())?;
            applied
                .and_then(|()| self.check_memory(watched.sketch_bytes()))
                .map_err(|it| self.explain(it.midway()))?;
            if interrupt::has_come() {
                break false;
            }
            if let Some(path) = checkpoint.as_ref().filter(|_| feed.taken() % step == 0) {
                self.write_checkpoint(&watched, watched.live.vertices()?, path, &feed)?;
            }
        };
        watched.live.declare(&self.reader.declared_vertices());
        self.sketch_bytes = watched.sketch_bytes();
        // The reader may be ahead of an interrupt.
        self.taken = (!is_whole).then(|| feed.counts());
        let vertices = watched.live.vertices().map_err(|error| self.explain(error))?;
        checkpoint
            .iter()
            .try_for_each(|it| self.write_checkpoint(&watched, vertices.clone(), it, &feed))?;
        if save.is_some() || self.options.save_sketch {
            let notes = self.notes_with(vertices);
            save.into_iter().try_for_each(|file| saved::write(file, &watched, &notes))?;
            if self.options.save_sketch {
                return self.save(&watched, &notes);
            }
        }
        let early =
            if self.reader.is_replayable() { Ending::Unfinished } else { Ending::Interrupted };
        Ok((watched, if is_whole { Ending::Whole } else { early }))
    }
}

/// What `saved` holds, if `empty` has its settings and the rows to come have its `window`.
fn continued(
    saved: Box<dyn Stored>,
    mut empty: ForestSketch,
    window: Option<Option<Duration>>,
) -> Outcome<Watched> {
    let watched = (saved as Box<dyn Any>).downcast::<Watched>();
    let mut watched = *watched.map_err(|_| Stop::input("was not saved by `watch`"))?;
    let length = watched.window.as_ref().map(Window::length);
    if window.is_some_and(|window| window != length) {
        let saved =
            length.map_or("no --window".into(), |it| format!("--window {}", it.as_secs_f64()));
        return Err(Stop::input(format!("was saved with {saved}, and needs the same to go on")));
    }
    // Only a sketch made here keeps to this run's budget.
    empty.combine(watched.live.sketch(), Sign::Plus).map_err(contradicts_saved)?;
    watched.live.replace_sketch(empty);
    Ok(watched)
}

impl Watched {
    /// Applies the `row` that has the number `update`, and adds its changes to `told`.
    pub(crate) fn apply(
        &mut self,
        update: u64,
        row: Update,
        time: Weight,
        told: &mut Vec<Told>,
    ) -> Result<(), Error> {
        let mut apply = |effect| {
            if let Some(change) = self.live.apply(effect)? {
                told.push(Told { update, change, components: self.live.component_count()? });
            }
            Ok(())
        };
        let Some(window) = &mut self.window else { return apply(row) };
        let mut effects = Vec::new();
        window.push(row, time, &mut effects);
        effects.into_iter().try_for_each(apply)
    }
}
