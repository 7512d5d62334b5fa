//! Components of a graph with any labels, of which no process holds more than its share.
//!
//! A label belongs to one process by its hash, which numbers it. Insertions go straight to a
//! [union-find](sets) that is spread by vertex. With deletions, each edge goes to a [log] by its hash
//! first, and what does not fit is left to another pass, which drops the edges that no longer matter.

mod census;
mod ingest;
mod letters;
mod log;
mod rows;
mod saved;
mod sets;

use std::path::PathBuf;

use graph_io::{GraphReader, Name, Names, Warning};
use graph_sketch::Config;
use graph_stream::{BlockBuf, VertexSet};

pub use self::census::Census;
use self::ingest::Position;
use self::log::Log;
pub use self::rows::Readers;
use self::sets::Sets;
use crate::{Cluster, Error};

/// This process's share of the components of a graph. Every process must make the same calls in the
/// same order.
///
/// ```
/// use std::{net::TcpListener, time::Duration};
///
/// use graph_cluster::{Cluster, ClusterComponents};
/// use graph_io::{GraphReader, Input, ReadOptions};
///
/// let listener = TcpListener::bind("127.0.0.1:0")?;
/// let hosts = [listener.local_addr()?];
/// let cluster = Cluster::join(listener, &hosts, 0, Duration::from_secs(60))?;
/// let rows = Input::from_reader("rows", &b"+ ann bo\n+ bo cy\n- ann bo\n"[..]);
/// let mut reader = GraphReader::from_inputs(vec![rows], &ReadOptions::new())?;
/// let mut graph = ClusterComponents::new(&cluster, graph_sketch::Config::new());
/// graph.ingest(&mut reader, Vec::new())?;
/// assert_eq!(graph.census()?.count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ClusterComponents<'a> {
    cluster: &'a Cluster,
    config: Config,
    checkpoints: Option<(PathBuf, u64)>,
    names: Names,
    sets: Sets,
    log: Log,
    position: Position,
    /// The vertices that any process's files declare, which have names here only once they are listed.
    declared: VertexSet,
    resumed_after: Option<u64>,
    peak_bytes: usize,
}

impl<'a> ClusterComponents<'a> {
    /// An empty graph. Of `config` the seed counts, and the memory budget, which is for each process.
    pub fn new(cluster: &'a Cluster, config: Config) -> Self {
        Self {
            cluster,
            config,
            checkpoints: None,
            names: Names::default(),
            sets: Sets::new(cluster, config.seed()),
            log: Log::new(config.seed()),
            position: Position::default(),
            declared: VertexSet::new(),
            resumed_after: None,
            peak_bytes: 0,
        }
    }

    /// Also keeps the edges of a spanning forest, which takes more time.
    #[must_use]
    pub fn with_forest(mut self) -> Self {
        self.sets.forest = Some(Vec::new());
        self
    }

    /// Saves this share as `path` with the process's number appended, whenever the cluster has read
    /// about `every` more updates, and resumes from there. That is as safe as
    /// [`ClusterSketch::checkpoint`](crate::ClusterSketch::checkpoint).
    #[must_use]
    pub fn with_checkpoints(self, path: PathBuf, every: u64) -> Self {
        Self { checkpoints: Some((path, every)), ..self }
    }

    /// Reads this process's share of the graph from `reader`, as often as it takes. `taken` is what
    /// has been read from it already. If any process has a pipe that may delete, all edges are held.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] on every process alike; when the input is faulty or changes, the budget
    /// is too small, a checkpoint is of another run, or a process is lost.
    pub fn ingest(&mut self, reader: &mut GraphReader, taken: Vec<BlockBuf>) -> Result<(), Error> {
        self.read_all(reader, taken).map_err(|error| match error {
            Error::NegativeEdge(_) | Error::Disagreement { .. } | Error::Peer(_) => error,
            other => self.cluster.alone(other),
        })
    }

    /// The passes over the input.
    pub fn passes(&self) -> u64 {
        self.position.pass + 1
    }

    /// Whether the input could delete, and so went through the log.
    pub fn has_logged(&self) -> bool {
        self.position.logs
    }

    /// The rounds of messages that joining and labelling have taken.
    pub fn rounds(&self) -> u64 {
        self.sets.rounds
    }

    /// The updates of all processes that the checkpoint's pass had taken, if one was resumed.
    pub fn resumed_after(&self) -> Option<u64> {
        self.resumed_after
    }

    /// The most bytes that this process has held, beside its labels and buffers.
    pub fn peak_bytes(&self) -> usize {
        self.peak_bytes
    }

    /// The labels that this process owns.
    pub fn names(&self) -> impl Iterator<Item = Name<'_>> {
        (0..self.names.count() as u32).map(|number| self.names.get(number))
    }

    /// The warning that a reader of `file` would give of two of those that are nearly alike.
    pub fn near_twins(&mut self, file: &str, two_sided: bool) -> Option<Warning> {
        self.names.near_twins(file, two_sided)
    }
}

impl std::fmt::Debug for ClusterComponents<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ClusterComponents")
            .field("names", &self.names.count())
            .finish_non_exhaustive()
    }
}
