//! What `watch` keeps, in memory between calls.

use std::any::Any;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use algos_single_pass::connectivity::{Component, Event, ForestSketch, LiveConnectivity};
use clap::Parser;
use graph_arrow::{RecordBatch, Writer};
use graph_io::{Cell, GraphReader, IdType, Input, Labels, ReadOptions};
use graph_sketch::{Config, Error, GraphSketch};
use graph_stream::{Block, BlockBuf, Stream, StreamExt, Update, Vertex, Weight, Window};

use super::call::{input_of, misused};
use super::ids::Ids;
use super::sketch::{in_own_threads, save, state};
use super::{Answer, Call, Failure, host};
use crate::commands::WindowOptions;
use crate::input::{InputOptions, explained};
use crate::job::Told;
use crate::options::SketchOptions;
use crate::saved::{Notes, Saved, Watched};
use crate::stop::{Outcome, Stop};

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Options {
    #[command(flatten)]
    window: WindowOptions,

    #[command(flatten)]
    sketching: SketchOptions,

    #[command(flatten)]
    input: InputOptions,
}

/// Components that are current after every update, by the labels of their vertices.
pub struct Live {
    watched: Watched,
    notes: Notes,
    ids: Ids,
}

/// What one update changed: a line of `watch`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The update's number, from 1.
    pub update: u64,
    /// Whether it joined two components, rather than parting one.
    pub is_merge: bool,
    /// The id and size of the source's component and of the target's, while they are apart.
    pub parts: [(u64, u64); 2],
    /// The id that they have together.
    pub component: u64,
    /// The number of components after it.
    pub components: u64,
}

impl Live {
    /// An empty graph, with the `flags` of `watch`.
    ///
    /// # Errors
    /// When those make no sense.
    pub fn new(flags: Vec<OsString>) -> Result<Self, Failure> {
        let options = Options::try_parse_from(flags).map_err(misused)?;
        let config = options.sketching.config(Config::new())?;
        let reading = options.input.apply(ReadOptions::new())?;
        let reader = GraphReader::from_inputs(Vec::new(), &reading).map_err(Stop::from)?;
        let mut live = LiveConnectivity::new(config);
        live.declare(&reader.declared_vertices());
        let watched = Watched { live, window: options.window.window.map(Window::new) };
        Self::started(
            watched,
            Notes { labels: reader.into_labels(), ..Notes::default() },
            Ids::None,
        )
    }

    /// Continues a sketch for components, or what `watch` or [`save`](Self::save) wrote.
    ///
    /// # Errors
    /// When the file is missing, damaged or of another kind.
    pub fn load(path: &Path) -> Result<Self, Failure> {
        Self::read(Input::open(path).map_err(Stop::from)?, Ids::Mixed)
    }

    /// Restores a [`state`](Self::state).
    ///
    /// # Errors
    /// When it is damaged.
    pub fn from_state(state: Vec<u8>) -> Result<Self, Failure> {
        let ids = state.first().copied().map_or(Ids::Mixed, Ids::from_byte);
        Self::read(input_of(state), ids)
    }

    fn read(input: Input, ids: Ids) -> Result<Self, Failure> {
        let Saved { name, sketch, notes, .. } = Saved::read(input)?;
        let watched = (sketch as Box<dyn Any>).downcast().map(|it| *it).or_else(|other| {
            other.downcast::<ForestSketch>().map(|it| Watched { live: (*it).into(), window: None })
        });
        let watched =
            watched.map_err(|_| Stop::input("is no sketch for components").in_file(name))?;
        Self::started(watched, Notes { digest: None, ..notes }, ids)
    }

    /// Decodes now, in threads that will end, so that the first update need not.
    fn started(watched: Watched, notes: Notes, ids: Ids) -> Result<Self, Failure> {
        in_own_threads(|| Ok(watched.live.component_count()?))?;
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
    ) -> Result<Option<Step>, Failure> {
        if self.watched.window.is_some() {
            return Err(
                Stop::usage("with a window each row needs a time, so update with a table").into()
            );
        }
        let [u, v] = ends.map(|end| self.notes.labels.insert(end).map_err(Stop::from));
        let row = Update::new(u?, v?, if deletes { -1 } else { 1 });
        let mut told = Vec::new();
        self.apply_row(row, Weight::ONE, &mut told)?;
        self.ids = self.ids.and(Ids::Of(if are_text { IdType::Text } else { IdType::Signed(64) }));
        Ok(told.pop().map(|Told { update, change, components }| Step {
            update,
            is_merge: change.event() == Event::Merge,
            parts: change.parts().map(|part| (part.id(), part.size())),
            component: change.whole().id(),
            components,
        }))
    }

    fn apply_row(&mut self, row: Update, time: Weight, told: &mut Vec<Told>) -> Outcome {
        let ((u, v), is_loop) = (row.ends(), row.edge().is_loop());
        let absent = |labels: &Labels| {
            Stop::input(format!(
                "there is no edge between {} and {} to delete",
                labels.label(u),
                labels.label(v)
            ))
        };
        let is_deletion = row.delta() < 0 && !is_loop && self.watched.window.is_none();
        if is_deletion && !self.watched.live.connected(u, v)? {
            return Err(absent(&self.notes.labels));
        }
        match self.watched.apply(self.notes.counts.updates + 1, row, time, told) {
            Err(Error::NegativeEdge(edge)) if is_deletion && edge == row.edge() => {
                self.watched.live.absorb(Block::new(&[Update::new(
                    u,
                    v,
                    row.delta().wrapping_neg(),
                )]));
                Err(absent(&self.notes.labels))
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

    /// Applies the rows of `call`'s inputs, and answers with the table of their changes.
    ///
    /// # Errors
    /// When a row is malformed, none is applied. When one cannot be applied, those before it are,
    /// and the failure has their changes.
    pub fn update(&mut self, call: Call) -> Result<Answer, Failure> {
        let mut told = Vec::new();
        let (outcome, _, warnings) = call.hosted(|flags, files| {
            let (blocks, name) = self.read_rows(flags, &files)?;
            let control = host::with(|host| host.control.clone()).unwrap_or_default();
            let rows = blocks.iter().flat_map(|block| block.as_block().iter());
            (1u64..).zip(rows).try_for_each(|(record, (row, time))| {
                if record % 1024 == 1 {
                    control.check()?;
                }
                self.apply_row(row, time, &mut told)
                    .map_err(|stop| stop.in_file(format!("{name}, record {record}")))
            })
        });
        let labels = &self.notes.labels;
        let table = Some(self.table(&Told::KEYS, || told.iter().map(|it| it.cells(labels)))?);
        match outcome {
            Ok(()) => Ok(Answer { warnings, table, ..Answer::default() }),
            Err(stop) => Err(Failure { changes: table, ..stop.into() }),
        }
    }

    fn read_rows(
        &mut self,
        flags: Vec<OsString>,
        files: &[PathBuf],
    ) -> Outcome<(Vec<BlockBuf>, String)> {
        let Options { window, input, .. } = Options::try_parse_from(flags).map_err(misused)?;
        if window.window != self.watched.window.as_ref().map(Window::length) {
            return Err(Stop::usage("--window must be what it was at the start"));
        }
        let mut inputs = Vec::new();
        for path in files {
            for input in host::open(path)? {
                inputs.push(graph_arrow::recognise(input)?);
            }
        }
        let name = Vec::from_iter(inputs.iter().map(Input::name)).join(", ");
        let reading = input.apply(window.reading(ReadOptions::new()))?;
        let mut reader = GraphReader::continuing(inputs, &reading, &mut self.notes.labels)?;
        host::with(|host| host.control.watch(reader.progress()));
        let mut blocks = Vec::new();
        let read = reader.map_fold(
            |block| BlockBuf::from(block),
            |block| {
                blocks.push(block);
                Ok::<_, Error>(())
            },
        );
        explained(reader.warnings()).iter().for_each(crate::report::warn);
        let (ids, declared) = (Ids::of_reader(&reader), reader.declared_vertices());
        self.notes.labels = reader.into_labels();
        read?;
        self.ids = self.ids.and(ids);
        self.watched.live.declare(&declared);
        Ok((blocks, name))
    }

    fn table<'a, const N: usize, I: Iterator<Item = [Cell<'a>; N]>>(
        &self,
        columns: &[&str; N],
        rows: impl Fn() -> I,
    ) -> Outcome<Vec<RecordBatch>> {
        let write = |id_type| {
            let mut writer = Writer::in_memory(columns, id_type)?;
            rows().try_for_each(|row| writer.write_row(&row))?;
            writer.finish()
        };
        // Finding a type that holds every label takes a look at each.
        let fitting = || write(crate::table::id_type(None, &self.notes.labels));
        Ok(self.ids.common().and_then(|common| write(common).ok()).map_or_else(fitting, Ok)?)
    }

    fn component(&self, label: &str) -> Outcome<Option<(Vertex, Component)>> {
        let Some(vertex) = self.notes.labels.vertex(label) else { return Ok(None) };
        Ok(self.watched.live.component_of(vertex)?.map(|component| (vertex, component)))
    }

    /// The id and the size of the component of `label`, if that is a vertex.
    ///
    /// # Errors
    /// When the sketch cannot be decoded, as for every query.
    pub fn component_of(&self, label: &str) -> Result<Option<(u64, u64)>, Failure> {
        Ok(self.component(label)?.map(|(_, it)| (it.id(), it.size())))
    }

    /// The column `vertex` of the members of that component.
    ///
    /// # Errors
    /// As [`component_of`](Self::component_of).
    pub fn members(&self, label: &str) -> Result<Vec<RecordBatch>, Failure> {
        let members = self.component(label)?.map(|(vertex, _)| self.watched.live.members(vertex));
        let members = members.transpose().map_err(Stop::from)?.unwrap_or_default();
        Ok(self.table(&["vertex"], || members.iter().map(|&it| [self.notes.labels.cell(it)]))?)
    }

    /// The columns `vertex` and `component`, with the components' ids.
    ///
    /// # Errors
    /// As [`component_of`](Self::component_of).
    pub fn assignment(&self) -> Result<Vec<RecordBatch>, Failure> {
        let (live, labels) = (&self.watched.live, &self.notes.labels);
        let vertices = live.vertices().map_err(Stop::from)?;
        let row =
            |vertex| Some([labels.cell(vertex), live.component_of(vertex).ok()??.id().into()]);
        Ok(self.table(&["vertex", "component"], || vertices.iter().filter_map(row))?)
    }

    /// The number of components.
    ///
    /// # Errors
    /// As [`component_of`](Self::component_of).
    pub fn count(&self) -> Result<u64, Failure> {
        Ok(self.watched.live.component_count().map_err(Stop::from)?)
    }

    /// Replaces the file at `path` by what `watch --save` would write.
    ///
    /// # Errors
    /// When it cannot be written.
    pub fn save(&mut self, path: &Path) -> Result<(), Failure> {
        self.notes.vertices = self.watched.live.vertices().map_err(Stop::from)?;
        Ok(save(&self.watched, &self.notes, path)?)
    }

    /// Its saved form and the type of its ids.
    ///
    /// # Errors
    /// As [`component_of`](Self::component_of).
    pub fn state(&mut self) -> Result<Vec<u8>, Failure> {
        self.notes.vertices = self.watched.live.vertices().map_err(Stop::from)?;
        Ok(state(&self.watched, &self.notes, self.ids)?)
    }
}

impl std::fmt::Debug for Live {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Live").field("updates", &self.notes.counts.updates).finish_non_exhaustive()
    }
}
