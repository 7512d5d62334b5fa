//! One run of a problem: its source, its method, its passes, its retries and its summary.
//!
//! A plan opens a [`Job`], says which ways lead to an answer, and [`finish`](Job::finish)es with its
//! rows and its own figures.

#[cfg(feature = "files")]
mod checkpoint;
#[cfg(feature = "cluster")]
pub(crate) mod cluster;
mod feed;
mod finish;
mod live;
mod methods;
mod one_pass;
mod open;
pub(crate) mod sets;
#[cfg(feature = "files")]
mod watch;

use algos_adaptive::connectivity::Method;
use graph_labels::Labels;
use graph_stream::Edge;
use gsketch_traits::{Config, Error as Fault};

use crate::error::{Error, Result};
use crate::ids::Ids;
use crate::message::Message;
use crate::observer::Event;
use crate::saved::{Counts, Notes, Saved, Stored};
use crate::settings::Settings;
use crate::source::graph::Parts;
use crate::source::labelled::{Edges, Labelled};

/// Seeds tried on a file before giving up. A second is needed about once in ten thousand runs.
const ATTEMPTS: u64 = 4;

/// What a plan is given.
pub(crate) struct Task<'a> {
    pub(crate) parts: Parts<'a>,
    pub(crate) settings: Settings,
    /// Whether the problem's sketch is wanted, and not its answer.
    pub(crate) wants_sketch: bool,
    /// The settings and labels of a sketch that these rows will be added to. The labels are
    /// handed back however the job ends.
    pub(crate) held: Option<(Config, &'a mut Labels)>,
}

/// Why a plan ends without an answer.
pub(crate) enum Stop {
    /// It has made the sketch that was wanted, with these warnings.
    Sketched(Box<Saved>, Vec<String>),
    Failed(Error),
}

pub(crate) type Outcome<T> = Result<T, Stop>;

impl Stop {
    pub(crate) fn into_error(self) -> Error {
        match self {
            Self::Failed(error) => error,
            Self::Sketched(..) => unreachable!("a plan ends with a sketch only if one is wanted"),
        }
    }
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

pub(crate) struct Job<'a, S: Labelled + ?Sized = dyn Edges + 'a> {
    settings: Settings,
    config: Config,
    /// The inputs that are not saved sketches, of which there may be none.
    source: Box<S>,
    /// The inputs as they were named.
    names: Vec<std::path::PathBuf>,
    lender: Option<&'a mut Labels>,
    wants_sketch: bool,
    /// The sum of the saved sketches among the inputs, until an algorithm takes it.
    saved: Option<Saved>,
    /// What came with the saved sketches, and the vertices if those are noted.
    notes: Notes,
    saved_ids: Ids,
    saved_names: Vec<String>,
    #[cfg(feature = "files")]
    output: Option<crate::files::output::Output>,
    /// What gave the answer, once something has.
    method: Method,
    sketch_bytes: usize,
    /// Whether a one-pass algorithm's vertices are added to the notes.
    notes_vertices: bool,
    /// What was taken from the source, if that is not all that it has read.
    taken: Option<Counts>,
    /// The passes, if some were made before this run.
    passes: Option<u64>,
    warnings: Vec<String>,
    /// Whether the source's warnings were given with those of other processes.
    has_warned: bool,
    /// Whether its summaries were given as it went, so that none follows.
    has_reported: bool,
    /// What an update is, where that needs saying.
    unit: &'static str,
}

impl<S: Labelled + ?Sized> Job<'_, S> {
    pub(crate) fn labels(&self) -> &Labels {
        self.source.labels()
    }

    pub(crate) fn config(&self) -> Config {
        self.config
    }

    /// The saved sketch among the inputs, if there is one and it is a `T`: for reading back
    /// parameters that were worked out from the graph.
    pub(crate) fn saved<T: Stored>(&self) -> Option<&T> {
        (&*self.saved.as_ref()?.sketch as &dyn std::any::Any).downcast_ref()
    }

    /// Whether all the stream can be read again, as no pipe and no saved sketch can.
    pub(crate) fn is_replayable(&self) -> bool {
        self.source.is_replayable() && self.saved_names.is_empty()
    }

    /// Whether a sketch is to be read, saved or checkpointed.
    pub(crate) fn uses_sketch_files(&self) -> bool {
        !self.saved_names.is_empty() || self.wants_sketch || self.has_checkpoint()
    }

    fn has_checkpoint(&self) -> bool {
        #[cfg(feature = "files")]
        return self.settings.files.checkpoint.is_some();
        #[cfg(not(feature = "files"))]
        false
    }

    pub(crate) fn refuse_sketch_files(&self, because: &str) -> Result {
        if self.uses_sketch_files() {
            let message = "so it has no linear sketch to save, checkpoint or answer from";
            return Err(Error::usage(format!("this algorithm {because}, {message}")));
        }
        Ok(())
    }

    /// Checks that a sketch of this size fits beside the labels.
    pub(crate) fn check_memory(&self, sketch_bytes: usize) -> Result<(), Fault> {
        self.config.check_memory(sketch_bytes + self.labels().bytes())
    }

    /// Runs `attempt`, and again with fresh seeds for as long as decoding fails and the input
    /// allows it.
    pub(crate) fn retrying<A>(
        &mut self,
        mut attempt: impl FnMut(&mut Self) -> Outcome<Result<A, Fault>>,
    ) -> Outcome<A> {
        let (first, can_retry) = (self.config, self.is_replayable() && !self.has_checkpoint());
        let mut attempts = 1;
        loop {
            match attempt(self)? {
                Err(Fault::Undecodable) if can_retry && attempts < ATTEMPTS => {
                    let failed = self.config.seed();
                    self.config = first.derive("retry", attempts);
                    let next = self.config.seed();
                    self.warn(format!(
                        "seed {failed} could not be decoded; retrying with seed {next}"
                    ));
                    self.source.restart()?;
                    attempts += 1;
                }
                answer => return Ok(answer.map_err(|fault| self.explain(fault))?),
            }
        }
    }

    /// Restates a fault in the user's labels, with its place in the input where that is known.
    pub(crate) fn explain(&mut self, fault: Fault) -> Error {
        self.end_reading();
        match fault {
            Fault::NegativeEdge(edge) => {
                self.blame(edge, "is deleted more often than it is inserted")
            }
            Fault::Deletion(edge) => {
                self.blame(edge, "is deleted, but this algorithm takes insertions only")
            }
            other if self.source.has_ended() => other.into(),
            other => other.midway().into(),
        }
    }

    fn blame(&mut self, edge: Edge, fault: &str) -> Error {
        let found =
            self.saved_names.is_empty().then(|| self.source.locate_negative(edge)).flatten();
        let names = Vec::from_iter(self.names.iter().map(|path| path.display().to_string()));
        let (input, position) = found.unwrap_or((names.join(", "), None));
        let ends = [edge.low(), edge.high()].map(|end| self.labels().label(end).to_string());
        Error::of_edge(ends, |u, v| format!("the edge between {u} and {v} {fault}"))
            .at(input, position)
    }

    /// Gives a warning, unless it has been given, and keeps it for the summary.
    pub(crate) fn warn(&mut self, message: impl Into<Message>) {
        let warning = message.into().worded(self.settings.front());
        if !self.warnings.contains(&warning) {
            self.mention(Event::Warning(&warning));
            self.warnings.push(warning);
        }
    }

    /// Tells of something whose loss, as to a closed standard error, is no reason to lose the answer.
    fn mention(&self, event: Event<'_>) {
        let _ = self.settings.front().notice(event);
    }

    fn end_reading(&mut self) {
        self.mention(Event::Idle);
        if !self.has_warned {
            self.source.warnings().into_iter().for_each(|warning| self.warn(warning));
        }
    }

    /// The updates of the saved sketches and of one pass over the source.
    fn counts(&self) -> Counts {
        let read = self.taken.unwrap_or(self.source.counts());
        self.notes.counts.combine(read, sketch_core::Sign::Plus)
    }

    /// The type of the labels. Rows that are not there say nothing of it to a sketch.
    fn ids(&self) -> Ids {
        #[cfg(feature = "files")]
        if self.settings.files.vertex_list.is_some() && !self.wants_sketch {
            return Ids::Mixed;
        }
        match self.source.counts().updates {
            0 if self.uses_sketch_files() => self.saved_ids,
            _ => self.saved_ids.and(self.source.ids()),
        }
    }
}

impl<S: Labelled + ?Sized> Drop for Job<'_, S> {
    fn drop(&mut self) {
        self.mention(Event::Idle);
        if let Some(lender) = self.lender.take() {
            *lender = self.source.take_labels();
        }
    }
}
