//! Finishing a run whose checkpoint is of the sketch alone, as in format version 1. It counts the
//! updates of each process, so the files must be shared out as they were.

use std::path::Path;

use graph_cluster::{Cluster, ClusterSketch, Error as ClusterError};
use graph_io::{ErrorKind, Format, GraphReader, ReadOptions};
use graph_stream::{MemoryStream, Stream, StreamError};

use crate::error::Result;
use crate::job::Job;
use crate::job::feed::Feed;
use crate::saved::Counts;

impl Job<'_, GraphReader> {
    /// Narrows the reader to this process's part, and tells whether it has any to read.
    pub(super) fn take_part(&mut self, cluster: &Cluster) -> Result<bool> {
        // Whether these are cut short shows only to a reader of the whole.
        let counted = [
            Format::MatrixMarket,
            Format::Metis,
            Format::GraphZeppelinText,
            Format::AdjacencyMatrix,
        ];
        if !self.source.summary().files().iter().any(|file| counted.contains(&file.format())) {
            let part = ReadOptions::new().with_part(cluster.process(), cluster.processes());
            match self.reopen(&self.names.clone(), &self.reading(part)?) {
                Ok(()) => return Ok(true),
                // And so does whether a first line is an edge or holds counts.
                Err(error) if error.kind() == ErrorKind::Ambiguous => {}
                Err(error) => return Err(error.into()),
            }
        }
        if cluster.process() > 0 {
            self.taken = Some(Counts::default());
        }
        Ok(cluster.process() == 0)
    }

    /// Resumes, and takes another checkpoint whenever each process has read its step or all that it has.
    pub(super) fn resume_sketch<'a>(
        &mut self,
        cluster: &'a Cluster,
        path: &Path,
        columns: Option<usize>,
        reads: bool,
    ) -> Result<ClusterSketch<'a>, ClusterError> {
        let mut sketch = match columns {
            Some(columns) => ClusterSketch::with_columns(cluster, columns, self.config)?,
            None => ClusterSketch::new(cluster, self.config)?,
        };
        let step = self.settings.files.checkpoint_step().div_ceil(cluster.processes() as u64);
        let position =
            |feed: &Feed| [feed.taken(), feed.digest().unwrap_or(0)].map(u64::to_le_bytes);
        let (mut feed, mut nothing) = (Feed::with_digest(), MemoryStream::default());
        let mut saved = sketch.resume(path)?;
        loop {
            let input: &mut dyn Stream = if reads { &mut *self.source } else { &mut nothing };
            if let Some(saved) = saved.take() {
                let taken = saved.first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
                let mut done = feed.next(input, taken);
                while done.read(usize::MAX, &|_, _| {})? > 0 {}
                drop(done);
                if position(&feed).as_flattened() != saved {
                    let name = format!("{}.{}", path.display(), cluster.process());
                    let cause =
                        "is a checkpoint of other input; delete every process's to start afresh";
                    return Err(ClusterError::Checkpoint(format!("{name}: {cause}")));
                }
                self.warn_of_resuming(cluster, path, cluster.total(taken)?);
                continue;
            }
            let before = feed.taken();
            sketch.ingest(&mut feed.next(input, step))?;
            if reads && !self.labels().is_closed() && !self.labels().is_ordered_by_id() {
                let cause = "some label is not an integer below 2^32, which this checkpoint cannot hold; delete every process's to start afresh";
                return Err(StreamError::new(cause).into());
            }
            if cluster.total((feed.taken() - before == step).into())? == 0 {
                return Ok(sketch);
            }
            sketch.checkpoint(path, position(&feed).as_flattened())?;
        }
    }
}
