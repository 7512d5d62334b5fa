//! Files as a labelled stream.

use std::path::PathBuf;

use graph_io::{FileSummary, GraphReader, Input, Labels, Position, ReadOptions, SetReader};
use graph_stream::{Edge, Replay, StreamError};
use gsketch_traits::Error as Fault;
use gsketch_traits::sparsifier::Sparsifier;
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::ids::Ids;
use crate::message::{Message, named, say};
use crate::saved::Counts;
use crate::settings::Settings;
use crate::source::labelled::{Edges, Labelled, Needs, Set, Sets, VisitSet, Weights};

pub(crate) enum File {
    Named(PathBuf),
    Open(Input),
}

impl File {
    pub(crate) fn path(&self) -> PathBuf {
        match self {
            Self::Named(path) => path.clone(),
            Self::Open(input) => input.name().into(),
        }
    }

    /// A folder has several inputs.
    pub(crate) fn open(self) -> Result<Vec<Input>> {
        match self {
            Self::Named(path) => Ok(Input::open_all([path])?),
            Self::Open(input) => Ok(vec![input]),
        }
    }
}

/// `input` as a table, if it is Parquet or Arrow.
pub(crate) fn recognise(input: Input) -> Result<Input, graph_io::Error> {
    #[cfg(feature = "arrow")]
    let input = graph_arrow::recognise(input)?;
    Ok(input)
}

impl Settings {
    /// `options` for a reader, with these settings added.
    ///
    /// # Errors
    /// When they do not go together, or the vertex list cannot be read.
    pub fn read_options(&self, options: ReadOptions) -> Result<ReadOptions> {
        let given = self.all_given().into_iter().filter(|setting| setting.name != "time");
        crate::parameter::check_together(&Vec::from_iter(given))?;
        let options = self.budget().into_iter().fold(options, ReadOptions::with_memory);
        self.files
            .apply(self.least_weight()?.into_iter().fold(options, ReadOptions::with_min_weight))
    }

    pub(crate) fn reading(&self, needs: Needs) -> Result<ReadOptions> {
        if needs.times && self.files.time.is_none() {
            return Err(Error::usage(say![named("window"), " needs ", named("time")]));
        }
        let options = ReadOptions::new()
            .with_insertions_only(needs.insertions_only)
            .with_idle_updates(needs.every_row)
            .with_live(needs.is_live);
        self.read_options(match needs.weights {
            Weights::Unused => options,
            Weights::Required => options.with_weights(graph_io::Weights::Required),
            Weights::Capacities => options
                .with_weights(graph_io::Weights::Wanted)
                .with_weight_range(Sparsifier::WEIGHTS),
        })
    }

    /// What `reader` has warned of, in the observer's wording.
    pub fn warnings_of(&self, reader: &GraphReader) -> Vec<String> {
        Labelled::warnings(reader).iter().map(|warning| warning.worded(self.front())).collect()
    }
}

/// The type in which the labels that `reader` has read go into a column.
pub fn id_type_of(reader: &GraphReader) -> graph_io::IdType {
    reader.ids().fitting(reader.labels())
}

impl Labelled for GraphReader {
    fn labels(&self) -> &Labels {
        self.labels()
    }

    fn take_labels(&mut self) -> Labels {
        self.take_labels()
    }

    fn ids(&self) -> Ids {
        let mut types = self.summary().files().iter().map(FileSummary::id_type);
        match types.next() {
            None => Ids::None,
            Some(_) if self.labels().is_two_sided() => Ids::Mixed,
            Some(first) if types.all(|other| other == first) => first.map_or(Ids::Mixed, Ids::Of),
            Some(_) => Ids::Mixed,
        }
    }

    fn counts(&self) -> Counts {
        let read = self.summary();
        Counts {
            updates: read.updates(),
            deletions: read.deletions(),
            self_loops: read.self_loops(),
        }
    }

    fn passes(&self) -> u64 {
        self.progress().pass()
    }

    fn is_replayable(&self) -> bool {
        self.is_replayable()
    }

    fn has_ended(&self) -> bool {
        self.has_ended()
    }

    fn restart(&mut self) -> Result {
        Ok(self.rewind()?)
    }

    fn warnings(&self) -> Vec<Message> {
        self.warnings().iter().map(Message::of_warning).collect()
    }

    fn inputs(&self) -> Vec<(String, String, Value)> {
        let input = |file: &FileSummary| (file.name().to_owned(), file.to_string(), describe(file));
        self.summary().files().iter().map(input).collect()
    }

    fn locate_negative(&mut self, edge: Edge) -> Option<(String, Option<Position>)> {
        let location = self.locate_negative(edge).ok()??;
        Some((location.file().to_owned(), location.position()))
    }
}

impl Edges for GraphReader {
    fn check_replayable(&self) -> Result {
        Ok(self.check_replayable()?)
    }
}

fn describe(file: &FileSummary) -> Value {
    let columns = file.columns().map(|columns| {
        let mut roles = json!({ "source": columns.source(), "target": columns.target(), "weight": columns.weight(), "op": columns.op() });
        columns.time().into_iter().for_each(|time| roles["time"] = time.into());
        roles
    });
    json!({
        "file": file.name(),
        "format": file.format().to_string(),
        "compression": file.compression().map(|name| name.to_string()),
        "encoding": file.encoding().map(|name| name.to_string()),
        "columns": columns,
    })
}

/// Files with a set on each line.
pub(crate) struct SetFiles {
    pub(crate) reader: SetReader,
    names: Vec<String>,
    counts: Counts,
    passes: u64,
    has_ended: bool,
}

impl SetFiles {
    pub(crate) fn new(inputs: Vec<Input>, options: &ReadOptions) -> Self {
        let names = inputs.iter().map(|input| input.name().to_owned()).collect();
        let reader = SetReader::from_inputs(inputs, options);
        Self { reader, names, counts: Counts::default(), passes: 0, has_ended: false }
    }
}

impl Labelled for SetFiles {
    fn labels(&self) -> &Labels {
        self.reader.labels()
    }

    fn take_labels(&mut self) -> Labels {
        self.reader.take_labels()
    }

    fn ids(&self) -> Ids {
        Ids::Mixed
    }

    fn counts(&self) -> Counts {
        self.counts
    }

    fn passes(&self) -> u64 {
        self.passes
    }

    fn is_replayable(&self) -> bool {
        self.reader.progress().bytes_total().is_some()
    }

    fn has_ended(&self) -> bool {
        self.has_ended
    }

    fn restart(&mut self) -> Result {
        Ok(if self.passes > 0 { self.reader.rewind() } else { Ok(()) }?)
    }

    fn warnings(&self) -> Vec<Message> {
        self.reader.warnings().iter().map(Message::of_warning).collect()
    }

    fn inputs(&self) -> Vec<(String, String, Value)> {
        let input = |name: &String| {
            (name.clone(), "sets".into(), json!({ "file": name, "format": "sets" }))
        };
        self.names.iter().map(input).collect()
    }
}

impl Sets for SetFiles {
    fn read_sets(&mut self, visit: &mut VisitSet<'_>) -> Result<(), Fault> {
        (self.counts, self.passes) = (Counts::default(), self.passes + 1);
        while let Some(set) = self.reader.next_set().map_err(StreamError::from)? {
            self.counts.updates += 1;
            self.counts.deletions += u64::from(set.delta() < 0);
            let visited =
                visit(Set { members: set.members(), delta: set.delta(), line: set.line() });
            visited.map_err(|fault| match fault {
                Fault::Unsupported(cause) => {
                    Fault::Unsupported(format!("{}: {cause}", set.location()))
                }
                other => other,
            })?;
        }
        self.has_ended = true;
        Ok(())
    }
}
