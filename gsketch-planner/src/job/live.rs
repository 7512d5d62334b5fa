//! Following the components while the input arrives.

use std::any::Any;
use std::num::NonZeroU64;
use std::time::Duration;

use algos_adaptive::connectivity::Method;
use algos_single_pass::connectivity::{Census, ForestSketch, PeriodicComponents};
use graph_stream::Window;
use gsketch_traits::GraphSketch;
use sketch_core::{Footprint, LinearSketch, Sign};

use super::Job;
use super::feed::Feed;
use crate::error::{Error, Result};
use crate::message::{Part, named, say};
use crate::observer::Event;
use crate::saved::{Saved, Watched, contradicted};
use crate::summary::Summary;
use crate::value::Value;

/// Updates between looks at the budget, where no summary is due.
const STRETCH: u64 = 1 << 20;

impl Job<'_> {
    /// What the saved sketch among the inputs holds, or else the `empty` graph.
    pub(crate) fn watched(
        &mut self,
        empty: ForestSketch,
        window: Option<Duration>,
    ) -> Result<Watched> {
        if self.saved::<Watched>().is_some() {
            let (saved, reads_rows) = (self.saved.take(), !self.source.inputs().is_empty());
            return resumed(saved.expect("it was just seen"), empty, reads_rows.then_some(window));
        }
        if let Some(saved) = self.saved.as_ref().filter(|_| window.is_some()) {
            let cause = say!["has no times; save it with `watch` and ", named("window")];
            return Err(Error::input(cause).in_file(&saved.name));
        }
        Ok(Watched { live: self.continued(empty)?.into(), window: window.map(Window::new) })
    }

    /// Reads to the end. With a `step`, gives a summary after every so many rows and at the end.
    pub(crate) fn every(
        &mut self,
        Watched { live, mut window }: Watched,
        step: Option<NonZeroU64>,
        describe: impl Fn(&Census) -> Summary,
    ) -> Result<PeriodicComponents> {
        if self.wants_sketch || self.has_checkpoint() {
            let cause =
                "components that are followed as they change are saved by `watch` alone, with ";
            return Err(Error::usage(say![cause, named("save")]));
        }
        let (mut graph, mut feed) =
            (PeriodicComponents::from(ForestSketch::from(live)), Feed::default());
        self.has_reported = step.is_some();
        step.inspect(|_| self.mention(Event::Idle));
        for line in 0.. {
            let before = feed.taken();
            let mut rows = feed.next(&mut *self.source, step.map_or(STRETCH, NonZeroU64::get));
            let fed = match &mut window {
                Some(window) => graph.ingest(&mut window.over(&mut rows)),
                None => graph.ingest(&mut rows),
            };
            drop(rows);
            self.sketch_bytes = graph.sketch_bytes() + window.as_ref().map_or(0, Window::bytes);
            fed.and_then(|()| self.check_memory(self.sketch_bytes))
                .map_err(|fault| self.explain(fault.midway()))?;
            if feed.taken() == before && line > 0 {
                break;
            }
            if step.is_some() {
                let census = graph.census().map_err(|fault| self.explain(fault))?;
                self.method = if census.is_repaired() { Method::Repair } else { Method::Sketch };
                let summary = describe(census)
                    .with("method", self.method.to_string())
                    .with("guarantee", census.guarantee().to_string())
                    .with("vertices", census.vertex_count())
                    .with("updates", self.notes.counts.updates + feed.taken());
                self.settings.front().notice(Event::Interim(&self.with_costs(summary)))?;
            }
        }
        Ok(graph)
    }
}

/// What `saved` holds, if `empty` has its settings and the rows to come have its `window`.
pub(super) fn resumed(
    saved: Saved,
    mut empty: ForestSketch,
    window: Option<Option<Duration>>,
) -> Result<Watched> {
    let refuse = |error: Error| error.in_file(&saved.name);
    let watched = (saved.sketch as Box<dyn Any>).downcast::<Watched>();
    let mut watched = *watched.map_err(|_| refuse(Error::input("was not saved by `watch`")))?;
    let length = watched.window.as_ref().map(Window::length);
    if window.is_some_and(|window| window != length) {
        let its =
            Part::Parameter("window".into(), length.map(|it| Value::Number(it.as_secs_f64())));
        let cause = if length.is_some() { "was saved with " } else { "was saved with no " };
        return Err(refuse(Error::input(say![cause, its, ", and needs the same to go on"])));
    }
    // Only a sketch made here keeps to this run's budget.
    empty.combine(watched.live.sketch(), Sign::Plus).map_err(|it| refuse(contradicted(it)))?;
    watched.live.replace_sketch(empty);
    Ok(watched)
}
