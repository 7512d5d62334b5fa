//! Components that are current after every update, in memory between calls.

use std::any::Any;
use std::path::Path;
use std::time::Duration;

use algos_single_pass::connectivity::{Component, ForestSketch, LiveConnectivity};
use graph_io::{AtomicFile, GraphReader, IdType, Input, Position};
use graph_stream::{Block, Stream, Update, Vertex, Weight, Window};
use gsketch_traits::{Config, Error as Fault, GraphSketch};

use crate::error::{Error, Result};
use crate::ids::Ids;
use crate::job::{Job, Task};
use crate::message::{named, say};
use crate::problems::all::Watch;
use crate::request::Request;
use crate::saved::{self, Notes, Saved, Watched};
use crate::source::graph::Source;
use crate::source::labelled::Needs;
use crate::step::Step;

/// Rows between looks at whether an update is cancelled.
const PATIENT_ROWS: u64 = 1024;

/// Components that are current after every update, by the labels of their vertices.
///
/// ```
/// use gsketch_planner::{Live, Request, Settings, Watch};
///
/// let mut live = Live::new(&Request::new(Watch::new(), Settings::new()))?;
/// live.apply(["ann", "bo"], true, false)?;
/// assert!(!live.apply(["ann", "bo"], true, true)?.unwrap().is_merge);
/// assert_eq!(live.count()?, 2);
/// # Ok::<(), gsketch_planner::Error>(())
/// ```
pub struct Live {
    watched: Watched,
    notes: Notes,
    ids: Ids,
}

impl Live {
    /// An empty graph, with the window and the settings of a `request` to [`Watch`].
    ///
    /// # Errors
    /// When the request is for another problem, or makes no sense.
    pub fn new(request: &Request) -> Result<Self> {
        let (window, settings) = (window_of(request)?, &request.settings);
        let reader =
            GraphReader::from_inputs(Vec::new(), &settings.reading(Needs::in_order(window))?)?;
        let mut live = LiveConnectivity::new(settings.config(Config::new())?);
        live.declare(&reader.declared_vertices());
        let notes = Notes { labels: reader.into_labels(), ..Notes::default() };
        Self::started(Watched { live, window: window.map(Window::new) }, notes, Ids::None)
    }

    /// Continues a sketch for components, or what `watch` or [`save`](Self::save) wrote.
    ///
    /// # Errors
    /// When the file is missing, damaged or of another kind.
    pub fn load(path: &Path) -> Result<Self> {
        Self::of(Saved::read(Input::open(path)?)?)
    }

    /// Restores a [`state`](Self::state).
    ///
    /// # Errors
    /// When it is damaged.
    pub fn from_state(state: &[u8]) -> Result<Self> {
        Self::of(Saved::from_state(state)?)
    }

    fn of(Saved { name, sketch, notes, ids, .. }: Saved) -> Result<Self> {
        let watched = (sketch as Box<dyn Any>).downcast().map(|it| *it).or_else(|other| {
            other.downcast::<ForestSketch>().map(|it| Watched { live: (*it).into(), window: None })
        });
        let watched =
            watched.map_err(|_| Error::input("is no sketch for components").in_file(name))?;
        Self::started(watched, Notes { digest: None, ..notes }, ids)
    }

    /// Decodes now, so that the first update need not.
    fn started(watched: Watched, notes: Notes, ids: Ids) -> Result<Self> {
        watched.live.component_count()?;
        Ok(Self { watched, notes, ids })
    }

    /// Inserts an edge between the `ends` that are so written, or `deletes` one. `are_text` says that
    /// they did not come as integers.
    ///
    /// # Errors
    /// When there is no such edge to delete, and then nothing has changed; or if rows need times.
    pub fn apply(
        &mut self,
        ends: [&str; 2],
        are_text: bool,
        deletes: bool,
    ) -> Result<Option<Step>> {
        let [u, v] = ends.map(|end| self.notes.labels.insert(end));
        let (u, v) = (u?, v?);
        if self.watched.window.is_some() {
            return Err(Error::usage(
                "with a window each row needs a time, so update with a table",
            ));
        }
        let mut steps = Vec::new();
        self.apply_row((Update::new(u, v, if deletes { -1 } else { 1 }), Weight::ONE), &mut steps)?;
        self.ids = self.ids.and(Ids::Of(if are_text { IdType::Text } else { IdType::Signed(64) }));
        Ok(steps.pop())
    }

    fn apply_row(&mut self, (row, time): (Update, Weight), steps: &mut Vec<Step>) -> Result {
        let ((u, v), is_loop, labels) = (row.ends(), row.edge().is_loop(), &self.notes.labels);
        let absent = || {
            let ends = [u, v].map(|end| labels.label(end).to_string());
            Error::of_edge(ends, |u, v| format!("there is no edge between {u} and {v} to delete"))
        };
        let is_deletion = row.delta() < 0 && !is_loop && self.watched.window.is_none();
        if is_deletion && !self.watched.live.connected(u, v)? {
            return Err(absent());
        }
        match self.watched.apply(self.notes.counts.updates + 1, (row, time), steps) {
            Err(Fault::NegativeEdge(edge)) if is_deletion && edge == row.edge() => {
                self.watched.live.absorb(Block::new(&[Update::new(
                    u,
                    v,
                    row.delta().wrapping_neg(),
                )]));
                Err(absent())
            }
            applied => {
                let counts = &mut self.notes.counts;
                counts.updates += 1;
                counts.deletions += u64::from(row.delta() < 0);
                counts.self_loops += u64::from(is_loop);
                Ok(applied?)
            }
        }
    }

    /// Applies the rows of `source`, adds what they change to `steps`, and returns the warnings. The
    /// window of the `request` must be what it was at the start.
    ///
    /// # Errors
    /// When a row is malformed, none is applied. When one cannot be applied, those before it are.
    pub fn update<'a>(
        &mut self,
        request: &Request,
        source: impl Source<'a>,
        steps: &mut Vec<Step>,
    ) -> Result<Vec<String>> {
        let (window, settings) = (window_of(request)?, &request.settings);
        if window != self.watched.window.as_ref().map(Window::length) {
            return Err(Error::usage(say![named("window"), " must be what it was at the start"]));
        }
        let (parts, mut reading) = (source.into_graph().parts, settings.clone());
        reading.forget_output();
        let held = Some((*self.watched.live.config(), &mut self.notes.labels));
        let task = Task { parts, settings: reading, wants_sketch: true, held };
        let batch = settings.run(|| Job::open(task, Needs::in_order(window))?.into_batch())?;
        self.ids = self.ids.and(batch.ids);
        self.watched.live.declare(&batch.declared);
        settings.run_whole(|| {
            let rows = batch.blocks.iter().flat_map(|block| block.as_block().iter());
            (1u64..).zip(rows).try_for_each(|(record, row)| {
                if record % PATIENT_ROWS == 1 {
                    settings.check_cancel()?;
                }
                let applied = self.apply_row(row, steps);
                applied.map_err(|error| error.at(&batch.name, Some(Position::Record(record))))
            })
        })?;
        Ok(batch.warnings)
    }

    fn component(&self, label: &str) -> Result<Option<(Vertex, Component)>> {
        let Some(vertex) = self.notes.labels.vertex(label) else { return Ok(None) };
        Ok(self.watched.live.component_of(vertex)?.map(|component| (vertex, component)))
    }

    /// The id and the size of the component of `label`, if that is a vertex.
    ///
    /// # Errors
    /// When the sketch cannot be decoded, as for every query.
    pub fn component_of(&self, label: &str) -> Result<Option<(u64, u64)>> {
        Ok(self.component(label)?.map(|(_, it)| (it.id(), it.size())))
    }

    /// The number of components.
    ///
    /// # Errors
    /// As [`component_of`](Self::component_of).
    pub fn count(&self) -> Result<u64> {
        Ok(self.watched.live.component_count()?)
    }

    /// Replaces the file at `path` by what `watch` would save.
    ///
    /// # Errors
    /// When it cannot be written.
    pub fn save(&mut self, path: &Path) -> Result {
        self.notes.vertices = self.watched.live.vertices()?;
        saved::write(AtomicFile::create(path, &[])?, &self.watched, &self.notes)
    }

    /// Its saved form and the type of its labels.
    ///
    /// # Errors
    /// As [`component_of`](Self::component_of).
    pub fn state(&mut self) -> Result<Vec<u8>> {
        self.notes.vertices = self.watched.live.vertices()?;
        Ok(saved::state(&self.watched, &self.notes, self.ids))
    }
}

fn window_of(request: &Request) -> Result<Option<Duration>> {
    request.plan.check(&request.settings)?;
    let watch = (&*request.plan as &dyn Any).downcast_ref::<Watch>();
    Ok(watch.ok_or_else(|| Error::usage("a live graph takes a request to watch"))?.window)
}

#[cfg(feature = "arrow")]
const _: () = {
    use graph_arrow::{Cell, RecordBatch, Writer};

    impl Live {
        /// A row for each of `steps`, with the keys of a line of `watch`.
        ///
        /// # Errors
        /// When the labels are too long for a column.
        pub fn changes(&self, steps: &[Step]) -> Result<Vec<RecordBatch>> {
            self.table(&Step::COLUMNS, || steps.iter().map(|step| step.cells(&self.notes.labels)))
        }

        /// The column `vertex` of the members of the component of `label`.
        ///
        /// # Errors
        /// As [`component_of`](Self::component_of).
        pub fn members(&self, label: &str) -> Result<Vec<RecordBatch>> {
            let members =
                self.component(label)?.map(|(vertex, _)| self.watched.live.members(vertex));
            let members = members.transpose()?.unwrap_or_default();
            self.table(&["vertex"], || members.iter().map(|&it| [self.notes.labels.cell(it)]))
        }

        /// The columns `vertex` and `component`, with the components' ids.
        ///
        /// # Errors
        /// As [`component_of`](Self::component_of).
        pub fn assignment(&self) -> Result<Vec<RecordBatch>> {
            let (live, labels) = (&self.watched.live, &self.notes.labels);
            let vertices = live.vertices()?;
            let row =
                |vertex| Some([labels.cell(vertex), live.component_of(vertex).ok()??.id().into()]);
            self.table(&["vertex", "component"], || vertices.iter().filter_map(row))
        }

        fn table<'a, const N: usize, I: Iterator<Item = [Cell<'a>; N]>>(
            &self,
            columns: &[&str; N],
            rows: impl Fn() -> I,
        ) -> Result<Vec<RecordBatch>> {
            let write = |id_type| {
                let mut writer = Writer::in_memory(columns, id_type)?;
                rows().try_for_each(|row| writer.write_row(&row))?;
                writer.finish()
            };
            // Finding a type that holds every label takes a look at each.
            let common = if let Ids::Of(common) = self.ids { write(common).ok() } else { None };
            Ok(common.map_or_else(|| write(Ids::Mixed.fitting(&self.notes.labels)), Ok)?)
        }
    }
};

impl std::fmt::Debug for Live {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Live").field("updates", &self.notes.counts.updates).finish_non_exhaustive()
    }
}
