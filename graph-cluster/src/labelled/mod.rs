//! Components of a graph with any labels, of which no process holds more than its share.
//!
//! A label belongs to one process by its hash, which numbers it. Insertions go straight to a
//! [union-find](crate::sets) that is spread by vertex. With deletions, each edge goes to a [log] by its hash
//! first, and what does not fit is left to another pass, which drops the edges that no longer matter.
//! What can be read only once goes to a [sketch](sketched) instead.

mod census;
mod ingest;
mod log;
mod rounds;
mod rows;
mod saved;
mod sketched;

use std::ops::Range;
use std::path::PathBuf;

use graph_io::{Name, Names, Warning};
use graph_sketch::{Config, Guarantee};
use graph_stream::VertexSet;

pub use self::census::Census;
use self::log::Log;
use self::rounds::Position;
pub use self::rows::Readers;
use crate::letters::Node;
use crate::sets::Sets;
use crate::sketch::Ids;
use crate::{Cluster, ClusterSketch};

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
/// graph.ingest(&mut reader)?;
/// assert_eq!(graph.census()?.count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct ClusterComponents<'a> {
    cluster: &'a Cluster,
    config: Config,
    checkpoints: Option<(PathBuf, u64)>,
    names: Names,
    sets: Sets,
    forest: Vec<[Node; 2]>,
    log: Log,
    wants_sketch: bool,
    columns: Option<usize>,
    sketched: Option<Sketched<'a>>,
    guarantee: Guarantee,
    position: Position,
    /// The vertices that any process's files declare, which have names here only once they are listed.
    declared: VertexSet,
    resumed_after: Option<u64>,
    peak_bytes: usize,
    sent_while_reading: Range<u64>,
}

struct Sketched<'a> {
    sketch: ClusterSketch<'a>,
    /// There once the vertices have numbers.
    ids: Option<Ids>,
}

impl<'a> ClusterComponents<'a> {
    /// An empty graph. A memory budget in `config` is for each process.
    pub fn new(cluster: &'a Cluster, config: Config) -> Self {
        Self {
            cluster,
            config,
            checkpoints: None,
            names: Names::default(),
            sets: Sets::new(cluster, config.seed(), false),
            forest: Vec::new(),
            log: Log::new(config.seed()),
            wants_sketch: config.sketch_only(),
            columns: None,
            sketched: None,
            guarantee: Guarantee::Exact,
            position: Position::default(),
            declared: VertexSet::new(),
            resumed_after: None,
            peak_bytes: 0,
            sent_while_reading: cluster.bytes_sent()..cluster.bytes_sent(),
        }
    }

    /// Also keeps the edges of a spanning forest, which takes more time.
    #[must_use]
    pub fn with_forest(mut self) -> Self {
        self.sets = Sets::new(self.cluster, self.config.seed(), true);
        self
    }

    /// Insists on one pass into a sketch, which may have a chosen number of `columns`.
    #[must_use]
    pub fn with_sketch(self, columns: Option<usize>) -> Self {
        Self { wants_sketch: true, columns, ..self }
    }

    /// Saves this share as `path` with the process's number appended, whenever the cluster has read
    /// about `every` more updates, and resumes from there. That is as safe as
    /// [`ClusterSketch::checkpoint`](crate::ClusterSketch::checkpoint).
    #[must_use]
    pub fn with_checkpoints(self, path: PathBuf, every: u64) -> Self {
        Self { checkpoints: Some((path, every)), ..self }
    }

    /// What stands behind the answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// Whether the input went into a sketch.
    pub fn has_sketched(&self) -> bool {
        self.sketched.is_some()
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

    /// [`Cluster::bytes_sent`] at the start, and when only the query was left.
    pub fn sent_while_reading(&self) -> Range<u64> {
        self.sent_while_reading.clone()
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
