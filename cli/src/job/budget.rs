//! Sharing `--memory` between an algorithm and the table of labels, which it knows nothing of.

use graph_io::GraphReader;
use graph_sketch::{Config, Error};
use graph_stream::{Replay, Stream, StreamError, StreamExt, VertexSet, Visit};
use sketch_core::Footprint;

use super::Job;
use crate::stop::Outcome;

/// Labels within this part of the budget go unnoticed, as the reader's buffers do.
const UNNOTICED_PART: usize = 8;

/// Blocks between checks of the budget, once the labels are noticed.
const STRETCH_BLOCKS: usize = 8;

impl Job {
    /// Checks that a sketch of this size fits beside the labels.
    pub(super) fn check_memory(&self, sketch_bytes: usize) -> Result<(), Error> {
        self.config.check_memory(sketch_bytes + self.labels().bytes())
    }

    /// Has `ingest` feed `sketch` all the input, a stretch at a time if there are many labels.
    pub(super) fn feed<S: Footprint + ?Sized>(
        &mut self,
        sketch: &mut S,
        mut ingest: impl FnMut(&mut S, &mut dyn Stream) -> Result<(), Error>,
    ) -> Outcome {
        loop {
            let mut stretch = Watched::new(&mut self.reader, self.config, Crowded::Pauses);
            let fed = ingest(sketch, &mut stretch);
            let paused = stretch.stopped;
            let fits = fed.and_then(|()| self.check_memory(sketch.sketch_bytes()));
            fits.map_err(|error| self.explain(error.midway()))?;
            if !paused {
                return Ok(());
            }
        }
    }

    /// Runs a multi-pass algorithm. It plans with the whole budget, so if the labels prove to be
    /// many, they are read to the end and it starts again with what they leave.
    pub(super) fn replay<A>(
        &mut self,
        run: impl Fn(&mut dyn Replay, Config) -> Result<A, Error>,
    ) -> Result<A, Error> {
        let mut stream = Watched::new(&mut self.reader, self.config, Crowded::Fails);
        let answer = run(&mut stream, self.config);
        let Some(budget) = self.config.memory().filter(|_| stream.stopped) else { return answer };
        self.reader.map_fold(|_| (), |()| Ok::<_, Error>(()))?;
        let labels = self.labels().bytes();
        let left = self.config.with_memory(budget.saturating_sub(labels));
        run(&mut self.reader, left).map_err(|error| match error {
            Error::OverBudget { needed, .. } => {
                Error::OverBudget { needed: needed.saturating_add(labels), budget }
            }
            other => other,
        })
    }
}

/// What a stream does once its labels are noticed.
#[derive(Clone, Copy)]
enum Crowded {
    /// It seems to end, after a stretch.
    Pauses,
    Fails,
}

struct Watched<'a> {
    reader: &'a mut GraphReader,
    unnoticed_bytes: usize,
    crowded: Crowded,
    blocks: usize,
    stopped: bool,
}

impl<'a> Watched<'a> {
    fn new(reader: &'a mut GraphReader, config: Config, crowded: Crowded) -> Self {
        let unnoticed_bytes = config.memory().map_or(usize::MAX, |all| all / UNNOTICED_PART);
        Self { reader, unnoticed_bytes, crowded, blocks: 0, stopped: false }
    }
}

impl Stream for Watched<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        if self.reader.labels().bytes() > self.unnoticed_bytes {
            match self.crowded {
                Crowded::Pauses if self.blocks < STRETCH_BLOCKS => {}
                Crowded::Pauses => {
                    self.stopped = true;
                    return Ok(0);
                }
                Crowded::Fails => {
                    self.stopped = true;
                    return Err(StreamError::new("the labels need a share of the budget"));
                }
            }
        }
        let blocks = self.reader.read(max_blocks, visit)?;
        self.blocks += blocks;
        Ok(blocks)
    }

    fn declared_vertices(&self) -> VertexSet {
        self.reader.declared_vertices()
    }

    fn is_weighted(&self) -> bool {
        self.reader.is_weighted()
    }
}

impl Replay for Watched<'_> {
    fn rewind(&mut self) -> Result<(), StreamError> {
        self.reader.rewind()
    }
}
