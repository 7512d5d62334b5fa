//! Files as one stream of updates.

mod ending;
mod file;
mod pass;
mod share;
mod shared;

use std::path::Path;

use graph_detect::plan::WeightSource;
use graph_labels::reading::Message;
use graph_stream::{Edge, Replay, Stream, StreamError, VertexSet, Visit};

use self::file::{GraphFile, Share};
use self::pass::Pass;
use self::shared::Shared;
use crate::input::not_replayable;
use crate::summary::Counts;
use crate::{
    Error, Input, Labels, Location, Position, Progress, ReadOptions, Summary, Warning, Weights,
};

/// Reads graph files of any [`Format`](crate::Format), one after another, as one stream.
///
/// Its [`StreamError`]s hold an [`Error`]. Blocks are parsed on the current [`rayon`] pool, and
/// neither they nor the vertex ids depend on its size.
pub struct GraphReader {
    files: Vec<GraphFile>,
    shared: Shared,
    /// The file being read, and the pass over it once that has begun.
    current: usize,
    pass: Option<Pass>,
    summary: Summary,
    weighted: bool,
}

impl GraphReader {
    /// Opens the files at `paths`, where `-` is standard input and a [folder](Input::open_all) is its
    /// parts, and detects their formats.
    ///
    /// # Errors
    /// When a file cannot be read, is ambiguous or does not fit the options.
    pub fn open<P: AsRef<Path>>(
        paths: impl IntoIterator<Item = P>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Self::from_inputs(Input::open_all(paths)?, options)
    }

    /// Detects the formats of `inputs`.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn from_inputs(inputs: Vec<Input>, options: &ReadOptions) -> Result<Self, Error> {
        Self::start(inputs, options, None)
    }

    /// As [`from_inputs`](Self::from_inputs), going on from `labels`, which it takes unless it fails.
    /// It never looks through them all, so a short input is quick however many they are.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn continuing(
        inputs: Vec<Input>,
        options: &ReadOptions,
        labels: &mut Labels,
    ) -> Result<Self, Error> {
        Self::start(inputs, options, Some(labels))
    }

    fn start(
        inputs: Vec<Input>,
        options: &ReadOptions,
        lent: Option<&mut Labels>,
    ) -> Result<Self, Error> {
        let mut options = options.clone();
        let progress = Progress::new(inputs.iter().map(|input| Some(input.file()?.length)).sum());
        let files = GraphFile::all(inputs, &options, &progress)?;
        let two_sided =
            options.content.two_sided || files.iter().any(|file| file.plan.is_two_sided());
        let fresh = || if two_sided { Labels::two_sided() } else { Labels::default() };
        let (mut own, is_lent) = (options.labels.take().unwrap_or_else(fresh), lent.is_some());
        let labels = lent.unwrap_or(&mut own);
        if options.content.two_sided && !labels.is_two_sided() {
            return Err(Error::options(
                "two sides cannot be combined with a one-sided graph or a vertex list",
            ));
        }
        let (mut declared, mut warnings) = (labels.listed(), Vec::new());
        for file in &files {
            file.declare(labels).map_err(|error| error.in_file(file.name()))?;
            declared.unite(&file.plan.declared);
            let warn = |(line, message): &(Option<u64>, Message)| {
                Warning::new(file.name(), line.map(Position::Line), message.clone())
            };
            warnings.extend(file.plan.warnings.iter().map(warn));
        }
        let weighted = is_weighted(&files, &options)?;
        let summaries = files.iter().map(|file| file.summary.clone()).collect();
        let summary = Summary { files: summaries, counts: Counts::default() };
        let shared = Shared {
            is_shared: options.part.is_some(),
            seeks_twins: !options.content.exact_labels && (!is_lent || labels.is_ordered_by_id()),
            options,
            labels: std::mem::take(labels),
            declared,
            warnings,
            progress,
            ..Shared::default()
        };
        Ok(Self { files, shared, current: 0, pass: None, summary, weighted })
    }

    /// Whether [`rewind`](Replay::rewind) can work: no input is a pipe.
    pub fn is_replayable(&self) -> bool {
        self.files.iter().all(GraphFile::is_replayable)
    }

    /// Asks before reading anything whether a second pass is possible.
    ///
    /// # Errors
    /// Names the input that is a pipe, and says what to do.
    pub fn check_replayable(&self) -> Result<(), Error> {
        let pipe = self.files.iter().find(|file| !file.is_replayable());
        pipe.map_or(Ok(()), |pipe| Err(not_replayable(pipe.name())))
    }

    /// Whether some pass has come to the end of the last file.
    pub fn has_ended(&self) -> bool {
        self.shared.has_ended
    }

    /// The formats, and the counts of the pass that has come furthest.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// What the input's owner should know, each thing once. The list grows as reading goes on.
    pub fn warnings(&self) -> &[Warning] {
        &self.shared.warnings
    }

    /// A handle that shows how far reading has come.
    pub fn progress(&self) -> Progress {
        self.shared.progress.clone()
    }

    /// The labels of the vertices read so far.
    pub fn labels(&self) -> &Labels {
        &self.shared.labels
    }

    /// The labels, with the reader's buffers freed.
    pub fn into_labels(self) -> Labels {
        self.shared.labels
    }

    /// Takes the labels out. What is read after that has other ids.
    pub fn take_labels(&mut self) -> Labels {
        std::mem::take(&mut self.shared.labels)
    }

    /// Reads again from the start to find the deletion that first took the count of `edge` below
    /// zero. There is none to find in a pipe, or in a part.
    ///
    /// # Errors
    /// As reading does.
    pub fn locate_negative(&mut self, edge: Edge) -> Result<Option<Location>, Error> {
        if !self.is_replayable() || self.shared.is_shared {
            return Ok(None);
        }
        self.restart()?;
        self.shared.watch(edge);
        let mut read = Ok(1);
        while matches!(read, Ok(1..)) && !self.shared.has_found() {
            read = self.read_round(32, &|_, _| {});
        }
        let found = self.shared.stop_watching();
        read.map(|_| found)
    }

    fn read_round(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, Error> {
        graph_stream::cancel::checkpoint();
        let max_blocks = max_blocks.min(self.shared.options.most_blocks());
        while let Some(file) = self.files.get_mut(self.current).filter(|_| max_blocks > 0) {
            let mut advance = || {
                self.shared.progress.check()?;
                self.shared.options.part = match file.share {
                    Share::Nothing => return Ok(0),
                    Share::Part(part) => Some(part),
                    Share::Whole(_) => None,
                };
                let pass = match &mut self.pass {
                    Some(pass) => pass,
                    None => self.pass.insert(Pass::begin(file, &self.shared)?),
                };
                pass.read(file, &mut self.shared, max_blocks, visit)
            };
            let blocks = advance().map_err(|error| error.in_file(file.name()))?;
            if self.shared.counts.updates > self.summary.counts.updates {
                self.summary.counts = self.shared.counts;
            }
            if blocks > 0 {
                return Ok(blocks);
            }
            (self.current, self.pass) = (self.current + 1, None);
        }
        if self.current == self.files.len() {
            self.shared.end_stream(self.files.first().map_or("", GraphFile::name));
        }
        Ok(0)
    }

    fn restart(&mut self) -> Result<(), Error> {
        if self.current == 0 && self.pass.is_none() {
            return Ok(());
        }
        self.check_replayable()?;
        for file in &self.files {
            file.check_unchanged().map_err(|error| error.in_file(file.name()))?;
        }
        (self.current, self.pass, self.shared.counts) = (0, None, Counts::default());
        self.shared.tallies = Default::default();
        self.shared.progress.rewind();
        Ok(())
    }
}

/// Whether the files have weights that are to be read. They must agree.
fn is_weighted(files: &[GraphFile], options: &ReadOptions) -> Result<bool, Error> {
    let wish = options.content.weights;
    let any = files.iter().any(|file| file.plan.weights == WeightSource::Read);
    for file in files {
        if let WeightSource::Absent(advice) = &file.plan.weights
            && (any || wish == Weights::Required || options.content.min_weight.is_some())
        {
            let others = if any { ", though other files have" } else { "" };
            let cause =
                Message::new(format!("the file has no weights{others}")).then(advice.clone());
            return Err(Error::options(cause).in_file(file.name()));
        }
    }
    Ok(any && options.content.passes_on_weights()
        || wish == Weights::Required
        || options.content.time.is_some())
}

impl Stream for GraphReader {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        Ok(self.read_round(max_blocks, visit)?)
    }

    fn declared_vertices(&self) -> VertexSet {
        self.shared.declared.clone()
    }

    fn is_weighted(&self) -> bool {
        self.weighted
    }

    fn may_delete(&self) -> bool {
        !self.shared.options.insertions_only && self.files.iter().any(|file| file.plan.may_delete())
    }

    fn held_bytes(&self) -> usize {
        self.labels().bytes()
    }
}

impl Replay for GraphReader {
    /// A pipe can be rewound only before it has been read.
    fn rewind(&mut self) -> Result<(), StreamError> {
        Ok(self.restart()?)
    }

    fn can_rewind(&self) -> bool {
        self.is_replayable()
    }

    fn detects_changes(&self) -> bool {
        !self.files.iter().any(GraphFile::is_produced)
    }
}

impl std::fmt::Debug for GraphReader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GraphReader").field("summary", &self.summary).finish_non_exhaustive()
    }
}
