//! A connectivity sketch of which each process holds a part.

mod cuts;
mod forest;
mod ids;
mod routing;

use std::path::Path;

use algos_single_pass::connectivity::Forest;
use graph_sketch::{Config, IncidencePart};
use graph_stream::{Edge, Stream, StreamExt, Vertex, VertexSet};
use gsketch_traits::persist::{decode_vertices, encode_vertices};
use sketch_core::{Footprint, Persist};

pub(crate) use self::forest::grow;
pub(crate) use self::ids::Ids;
use crate::sets::Sets;
use crate::{Cluster, Error, checkpoint, message};

const KIND: &str = "cluster-checkpoint";

/// The blocks that a process reads at a time, which bounds the updates in flight.
const ROUND_BLOCKS: usize = 8;

/// This process's part of a [`ForestSketch`](algos_single_pass::connectivity::ForestSketch) that is
/// spread over a [`Cluster`], by vertex. The [crate's docs](crate) have an example.
///
/// Every process must make the same calls in the same order.
#[derive(Debug)]
pub struct ClusterSketch<'a> {
    cluster: &'a Cluster,
    pub(crate) part: IncidencePart,
    /// The letters of updates that are yet to be applied.
    arrived: Vec<Vec<u8>>,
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

    pub(crate) fn start(
        cluster: &'a Cluster,
        columns: Option<usize>,
        config: Config,
    ) -> Result<Self, Error> {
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
        Ok(Self { cluster, part, arrived: Vec::new() })
    }

    /// Sends all that is left of this process's `stream` to the owners of its vertices, and applies
    /// what the others send, until every stream has ended. Any update may be in any stream, but an
    /// id must mean the same vertex in all.
    ///
    /// # Errors
    /// When a stream fails, a part outgrows the memory budget, or a process is lost.
    pub fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        let mut is_reading = true;
        loop {
            let blocks = match is_reading {
                true => stream.map_round(ROUND_BLOCKS, |block| block.updates().to_vec()),
                false => Ok(Vec::new()),
            };
            let blocks = blocks.map_err(|error| self.cluster.alone(error))?;
            is_reading = !blocks.is_empty();
            if !self.send(&blocks.concat(), is_reading, 0)? {
                self.part.declare(&stream.declared_vertices());
                return self.flush(0).map(drop);
            }
        }
    }

    /// A spanning forest, with its components. Every process gets the one that a single
    /// `ForestSketch` with the same settings decodes from all the updates. To keep only a share of it
    /// in each, use [`ClusterComponents::decode`](crate::ClusterComponents::decode).
    ///
    /// # Errors
    /// On every process alike when an edge's count is seen to be negative or the sketch cannot be
    /// decoded, after which the cluster is still of use. Also when a process is lost.
    pub fn forest(&self) -> Result<Forest, Error> {
        let (cluster, view) = (self.cluster, self.part.view());
        let mut sets = Sets::new(cluster, self.part.config().seed(), true);
        let (own, guarantee) =
            grow(cluster, &view, &view.named().iter().copied().collect(), &mut sets)?;
        let mut vertices = VertexSet::from_iter(view.named().iter().copied());
        vertices.unite(view.declared());
        let mut edges = Vec::new();
        for theirs in
            cluster.share(&Vec::from_iter(own.iter().flat_map(|it| it.key().to_le_bytes())))?
        {
            let keys = theirs.as_chunks().0.iter().map(|&key| u64::from_le_bytes(key));
            edges.extend(keys.filter_map(Edge::from_key));
        }
        Ok(Forest::new(unite(cluster, &vertices)?, edges, guarantee))
    }

    pub(crate) fn owns(&self, vertex: Vertex) -> bool {
        IncidencePart::owner(vertex, self.cluster.processes()) == self.cluster.process()
    }

    /// Whether some process has a [`checkpoint`](Self::checkpoint) at `path`.
    ///
    /// # Errors
    /// When a process is lost.
    pub fn has_checkpoint(cluster: &Cluster, path: &Path) -> Result<bool, Error> {
        checkpoint::exists(cluster, path, KIND)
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

/// The union of every process's `vertices`.
pub(crate) fn unite(cluster: &Cluster, vertices: &VertexSet) -> Result<VertexSet, Error> {
    let (ours, mut all) =
        (message::write("vertices", |out| encode_vertices(vertices, out)), VertexSet::new());
    for theirs in cluster.share(&ours)? {
        all.unite(&message::read("vertices", &theirs, decode_vertices)?);
    }
    Ok(all)
}
