//! A connectivity sketch of which each process holds a part.

mod cuts;
mod forest;
mod routing;

use std::path::Path;

use algos_single_pass::connectivity::Forest;
use graph_sketch::{Config, IncidencePart};
use graph_stream::Stream;
use sketch_core::Footprint;

use sketch_core::Persist;

use crate::{Cluster, Error, checkpoint};

const KIND: &str = "cluster-checkpoint";

/// This process's part of a [`ForestSketch`](algos_single_pass::connectivity::ForestSketch) that is
/// spread over a [`Cluster`], by vertex. The [crate's docs](crate) have an example.
///
/// Every process must make the same calls in the same order.
#[derive(Debug)]
pub struct ClusterSketch<'a> {
    cluster: &'a Cluster,
    part: IncidencePart,
}

impl<'a> ClusterSketch<'a> {
    /// An empty graph. A memory budget in `config` is for each process's part.
    ///
    /// # Errors
    /// When the processes' settings differ, or a process is lost.
    pub fn new(cluster: &'a Cluster, config: Config) -> Result<Self, Error> {
        Self::start(cluster, None, config)
    }

    /// As [`new`](Self::new), with a chosen number of columns.
    ///
    /// # Errors
    /// As [`new`](Self::new), and unless `columns` is from 1 to 512.
    pub fn with_columns(
        cluster: &'a Cluster,
        columns: usize,
        config: Config,
    ) -> Result<Self, Error> {
        Self::start(cluster, Some(columns), config)
    }

    fn start(cluster: &'a Cluster, columns: Option<usize>, config: Config) -> Result<Self, Error> {
        let part = IncidencePart::new(cluster.process(), cluster.processes(), columns, config)
            .map_err(|error| cluster.alone(error))?;
        cluster.agree(&[
            ("version", env!("CARGO_PKG_VERSION").to_owned()),
            ("seed", config.seed().to_string()),
            ("failure probability", config.failure_probability().to_string()),
            ("columns", part.columns().to_string()),
            ("sketch-only", config.sketch_only().to_string()),
            ("memory budget", config.memory().map_or("none".to_owned(), |most| most.to_string())),
        ])?;
        Ok(Self { cluster, part })
    }

    /// Sends all that is left of this process's `stream` to the owners of its vertices, and applies
    /// what the others send, until every stream has ended. Any update may be in any stream, but an
    /// id must mean the same vertex in all.
    ///
    /// # Errors
    /// When a stream fails, a part outgrows the memory budget, or a process is lost.
    pub fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        routing::ingest(self.cluster, &mut self.part, stream)
    }

    /// A spanning forest, with its components. Every process gets the one that a single
    /// `ForestSketch` with the same settings decodes from all the updates.
    ///
    /// # Errors
    /// On every process alike when an edge's count is seen to be negative or the sketch cannot be
    /// decoded, after which the cluster is still of use. Also when a process is lost.
    pub fn forest(&self) -> Result<Forest, Error> {
        forest::forest(self.cluster, &self.part.view())
    }

    /// Saves this part as `path` with the process's number appended, as in `run.ckpt.2`.
    /// `position` says how far this process has read, and must differ between inputs.
    ///
    /// Whenever a process is killed, the files left behind hold either this checkpoint or the last.
    ///
    /// # Errors
    /// When a file cannot be written, or a process is lost.
    pub fn checkpoint(&self, path: &Path, position: &[u8]) -> Result<(), Error> {
        checkpoint::save(self.cluster, path, KIND, position, &|out| self.part.encode(out))
    }

    /// Goes back to the latest [`checkpoint`](Self::checkpoint) at `path` that every process has,
    /// and returns this one's position in it. With no checkpoint yet, nothing changes.
    ///
    /// # Errors
    /// When the files are damaged, are of different runs or were made with other settings, or a
    /// process is lost.
    pub fn resume(&mut self, path: &Path) -> Result<Option<Vec<u8>>, Error> {
        checkpoint::resume(self.cluster, path, KIND, &mut |input| {
            Ok(self.part.restore(IncidencePart::decode(input)?)?)
        })
    }
}

/// The bytes of this process's part alone.
impl Footprint for ClusterSketch<'_> {
    fn sketch_bytes(&self) -> usize {
        self.part.sketch_bytes()
    }
}
