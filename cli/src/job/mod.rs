//! One run of a command: its input, the way an algorithm is fed, and its output.
//!
//! A command opens a [`Job`], calls one of [`one_pass`](Job::one_pass),
//! [`insert_only`](Job::insert_only), [`multi_pass`](Job::multi_pass) and [`solve`](Job::solve),
//! writes its rows, and [`finish`](Job::finish)es with its own part of the summary.

mod budget;
mod checkpoint;
mod cluster;
mod feed;
mod inputs;
mod live;
mod one_pass;
mod output;

use algos_adaptive::connectivity::{Method, Solved};
pub(crate) use cluster::{Found, Problem};
use graph_io::{GraphReader, Labels, ReadOptions};
use graph_sketch::{Config, Error, Guarantee, InsertOnly};
use graph_stream::{Replay, Stream, StreamExt, VertexSet, naming_vertices};
pub(crate) use inputs::Inputs;
pub(crate) use live::{Ending, Told};
pub(crate) use output::Output;
use sketch_core::Sign;

use crate::embed::host;
use crate::embed::ids::Ids;
use crate::input::explained;
use crate::options::Common;
use crate::progress::Bar;
use crate::report::warn;
use crate::saved::{Counts, Notes, Stored};
use crate::stop::{Outcome, Stop};

/// Seeds tried on a file before giving up. A second is needed about once in ten thousand runs.
pub(crate) const ATTEMPTS: u64 = 4;

pub(crate) struct Job {
    options: Common,
    config: Config,
    /// Over the inputs that are not saved sketches, of which there may be none.
    reader: GraphReader,
    /// The sum of the saved sketches among the inputs, until an algorithm takes it.
    saved: Option<(String, Box<dyn Stored>)>,
    /// What came with the saved sketches.
    notes: Notes,
    saved_names: Vec<String>,
    output: Output,
    bar: Option<Bar>,
    sketch_bytes: usize,
    /// Whether a one-pass algorithm's vertices are added to the notes.
    notes_vertices: bool,
    /// What was taken from the reader, if that is not all that it has read.
    taken: Option<Counts>,
    /// The passes, if some were made before this run.
    passes: Option<u64>,
    /// Whether the reader's warnings were given with those of other processes.
    has_warned: bool,
}

impl Job {
    /// Opens the inputs and the output. `reading` says what the command needs of a reader, such
    /// as weights or no deletions.
    pub(crate) fn open(options: Common, reading: ReadOptions) -> Outcome<Self> {
        let Inputs { files, reading, saved: sum, saved_names, config, output } =
            Inputs::open(&options, reading)?;
        let reader = match host::with(|host| host.labels.take()).flatten() {
            None => GraphReader::from_inputs(files, &reading)?,
            Some(mut labels) => {
                let reader = match sum {
                    None => {
                        GraphReader::continuing(files, &reading, &mut labels).map_err(Stop::from)
                    }
                    Some(_) => Err(Stop::usage("a sketch is added to another, and is no update")),
                };
                reader.inspect_err(|_| _ = host::with(|host| host.labels = Some(labels)))?
            }
        };
        let (saved, notes) = sum.map(|sum| ((sum.name, sum.sketch), sum.notes)).unzip();
        let bar = Bar::watch(reader.progress());
        let notes = notes.unwrap_or_default();
        Ok(Self {
            options,
            config,
            reader,
            saved,
            notes,
            saved_names,
            output,
            bar,
            sketch_bytes: 0,
            notes_vertices: false,
            taken: None,
            passes: None,
            has_warned: false,
        })
    }

    pub(crate) fn labels(&self) -> &Labels {
        self.reader.labels()
    }

    /// Whether `--two-sided` was given.
    pub(crate) fn is_two_sided(&self) -> bool {
        self.options.input.two_sided
    }

    /// The saved sketch among the inputs, if there is one and it is an `S`: for reading back
    /// parameters that were worked out from the graph.
    pub(crate) fn saved<S: Stored>(&self) -> Option<&S> {
        (&*self.saved.as_ref()?.1 as &dyn std::any::Any).downcast_ref()
    }

    /// The number of vertices, before any sketch exists: as declared, or else by a pass. `option`
    /// is how the user can say it instead, as they must for a pipe.
    pub(crate) fn count_vertices(&mut self, option: &str) -> Outcome<u64> {
        let mut vertices = self.reader.declared_vertices();
        if vertices.is_empty() {
            self.survey(option, |stream, _| {
                stream.map_fold(VertexSet::named_by, |named| {
                    vertices.unite(&named);
                    Ok(())
                })
            })?;
        }
        vertices.unite(&self.reader.declared_vertices());
        vertices.unite(&self.notes.vertices);
        Ok(vertices.len())
    }

    /// Has the vertices noted during the pass, for a one-pass algorithm that keeps none.
    pub(crate) fn note_vertices(&mut self) {
        self.notes_vertices = true;
    }

    /// The number of vertices, after [`note_vertices`](Self::note_vertices) and the pass.
    pub(crate) fn noted_vertices(&self) -> u64 {
        self.notes.vertices.len()
    }

    /// Refuses an answer from a sample that was sized for fewer vertices than were noted.
    pub(crate) fn check_sized_for(&self, vertices: u64, guarantee: Guarantee) -> Outcome {
        let noted = self.noted_vertices();
        if guarantee > Guarantee::Certified && noted > vertices {
            return Err(Stop::input(format!(
                "the sketch was sized for {vertices} vertices, and the graph has {noted}; pass --vertices {noted}"
            )));
        }
        Ok(())
    }

    /// Spends a pass on learning a parameter, which `option` would have given.
    pub(crate) fn survey<T>(
        &mut self,
        option: &str,
        pass: impl FnOnce(&mut dyn Replay, Config) -> Result<T, Error>,
    ) -> Outcome<T> {
        if !self.reader.is_replayable() {
            return Err(Stop::usage(format!(
                "a pipe can be read only once, so {option} is needed"
            )));
        }
        self.reader.rewind()?;
        let learnt = pass(&mut self.reader, self.config).map_err(|error| self.explain(error))?;
        self.reader.rewind()?;
        Ok(learnt)
    }

    /// Runs an algorithm that takes no deletions. Open the job with
    /// [`ReadOptions::with_insertions_only`], so that one is refused by line.
    pub(crate) fn insert_only<S: InsertOnly, A>(
        &mut self,
        make: impl FnOnce(Config) -> Result<S, Error>,
        query: impl FnOnce(&S) -> Result<A, Error>,
    ) -> Outcome<A> {
        self.refuse_sketch_files("takes insertions only")?;
        let mut summary = make(self.config)?;
        let (notes_vertices, mut named) = (self.notes_vertices, VertexSet::new());
        self.feed(&mut summary, |summary, stream| match notes_vertices {
            true => naming_vertices(stream, |stream| summary.ingest(stream))
                .map(|more| named.unite(&more)),
            false => summary.ingest(stream),
        })?;
        self.notes.vertices = named;
        self.notes.vertices.unite(&self.reader.declared_vertices());
        self.sketch_bytes = summary.sketch_bytes();
        query(&summary).map_err(|error| self.explain(error))
    }

    /// Runs an algorithm that replays the stream. `sketch_bytes` reads its peak from its answer.
    pub(crate) fn multi_pass<A>(
        &mut self,
        run: impl Fn(&mut dyn Replay, Config) -> Result<A, Error>,
        sketch_bytes: impl FnOnce(&A) -> usize,
    ) -> Outcome<A> {
        self.refuse_sketch_files("reads the graph several times")?;
        self.reader.check_replayable()?;
        let answer = self.retrying(|job| Ok(job.replay(&run)))?;
        self.sketch_bytes = sketch_bytes(&answer);
        Ok(answer)
    }

    /// Runs `attempt`, and again with fresh seeds for as long as decoding fails and the input
    /// allows it.
    fn retrying<A>(
        &mut self,
        mut attempt: impl FnMut(&mut Self) -> Outcome<Result<A, Error>>,
    ) -> Outcome<A> {
        let first = self.config;
        let can_retry = self.reader.is_replayable()
            && self.saved_names.is_empty()
            && self.options.sketching.checkpoint.is_none();
        let mut attempts = 1;
        loop {
            match attempt(self)? {
                Err(Error::Undecodable) if can_retry && attempts < ATTEMPTS => {
                    let failed = self.config.seed();
                    self.config = first.derive("retry", attempts);
                    warn(format!(
                        "seed {failed} could not be decoded; retrying with seed {}",
                        self.config.seed()
                    ));
                    self.reader.rewind()?;
                    attempts += 1;
                }
                answer => return answer.map_err(|error| self.explain(error)),
            }
        }
    }

    /// What `choose` makes of the input, unless a sketch is to be read, saved or checkpointed.
    pub(crate) fn method(&self, choose: fn(&dyn Replay, &Config) -> Method) -> Method {
        if self.uses_sketch_files() { Method::Sketch } else { choose(&self.reader, &self.config) }
    }

    /// As [`solve`](Self::solve), unless the user `insists` on the sketch, or it is to be read, saved or
    /// checkpointed. Then `sketch` gives the answer.
    pub(crate) fn solve_or_sketch<A>(
        &mut self,
        insists: bool,
        solve: impl Fn(&mut dyn Replay, Config) -> Result<Solved<A>, Error>,
        sketch: impl FnOnce(&mut Self) -> Outcome<A>,
    ) -> Outcome<(A, Method)> {
        if insists || self.config.sketch_only() || self.uses_sketch_files() {
            return Ok((sketch(self)?, Method::Sketch));
        }
        self.solve(solve)
    }

    pub(crate) fn is_replayable(&self) -> bool {
        self.reader.is_replayable()
    }

    /// Whether the library would take an algorithm for insertions alone.
    pub(crate) fn is_insert_only(&self) -> bool {
        self.method(Method::for_components) == Method::UnionFind
    }

    /// Refuses a pipe that may delete, for an algorithm that reads such input several times.
    pub(crate) fn check_replayable_if_deleting(&self) -> Outcome {
        Ok(if self.reader.may_delete() { self.reader.check_replayable() } else { Ok(()) }?)
    }

    /// How an algorithm that samples and checks has gone.
    pub(crate) fn sampling_method(&self) -> Method {
        if self.reader.progress().pass() == 1 { Method::ExactLog } else { Method::SampleAndCheck }
    }

    /// Runs a function that picks its own method, and shares the budget with the labels itself.
    pub(crate) fn solve<A>(
        &mut self,
        solve: impl Fn(&mut dyn Replay, Config) -> Result<Solved<A>, Error>,
    ) -> Outcome<(A, Method)> {
        let solved = self.retrying(|job| Ok(solve(&mut job.reader, job.config)))?;
        self.sketch_bytes = solved.sketch_bytes();
        let method = solved.method();
        Ok((solved.into_answer(), method))
    }

    pub(crate) fn uses_sketch_files(&self) -> bool {
        self.saved.is_some()
            || self.options.save_sketch
            || self.options.sketching.checkpoint.is_some()
    }

    pub(crate) fn refuse_sketch_files(&self, because: &str) -> Outcome {
        if self.uses_sketch_files() {
            let message = "so it has no linear sketch to save, checkpoint or answer from";
            return Err(Stop::usage(format!("this algorithm {because}, {message}")));
        }
        Ok(())
    }

    /// Restates an error in the user's labels, with its place in the input where that is known.
    pub(crate) fn explain(&mut self, error: Error) -> Stop {
        self.end_reading();
        let (edge, fault) = match error {
            Error::NegativeEdge(edge) => (edge, "is deleted more often than it is inserted"),
            Error::Deletion(edge) => (edge, "is deleted, but this algorithm takes insertions only"),
            other if self.reader.has_ended() => {
                return other.into();
            }
            other => return other.midway().into(),
        };
        let searchable = self.saved_names.is_empty();
        let location =
            searchable.then(|| self.reader.locate_negative(edge).ok().flatten()).flatten();
        let names = self.options.files.iter().map(|path| path.display().to_string());
        let place =
            location.map_or_else(|| names.collect::<Vec<_>>().join(", "), |at| at.to_string());
        let (u, v) = (self.labels().label(edge.low()), self.labels().label(edge.high()));
        Stop::input(format!("the edge between {u} and {v} {fault}")).in_file(place)
    }

    fn end_reading(&mut self) {
        self.bar = None;
        if !self.has_warned {
            explained(self.reader.warnings()).iter().for_each(warn);
        }
    }

    /// The updates of the saved sketches and of one pass over the files.
    fn counts(&self) -> Counts {
        let read = self.reader.summary();
        let read = Counts {
            updates: read.updates(),
            deletions: read.deletions(),
            self_loops: read.self_loops(),
        };
        self.notes.counts.combine(self.taken.unwrap_or(read), Sign::Plus)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if host::keeps_sketch() {
            let (ids, labels) = (Ids::of_reader(&self.reader), self.reader.take_labels());
            host::with(|host| (host.ids, host.labels) = (ids, Some(labels)));
        }
    }
}
