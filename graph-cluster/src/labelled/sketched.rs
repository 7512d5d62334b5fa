//! The one-pass sketch, on any labels.
//!
//! Integers below 2^32 are their own ids, as in a single process, until some other label comes. From
//! then on each new label gets a free id from its owner.

use graph_io::{Labels, Name};
use graph_sketch::Error as SketchError;
use graph_stream::{Edge, StreamError, Update, Vertex, VertexSet};

use super::{ClusterComponents, Sketched};
use crate::letters::{BATCH, Node, in_step};
use crate::sketch::{Ids, grow};
use crate::{ClusterSketch, Error};

/// What a query takes for each of this process's vertices.
const QUERY_BYTES: usize = 100;

/// `updates` with the ids that they have in every process, unless some label has none.
fn with_common_ids(updates: &[Update], labels: &Labels) -> Option<Vec<Update>> {
    let id = |end| labels.name(end).as_vertex();
    let common = |it: &Update| Some(Update::new(id(it.ends().0)?, id(it.ends().1)?, it.delta()));
    updates.iter().map(common).collect()
}

pub(super) fn has_common_ids(updates: &[Update], labels: &Labels) -> bool {
    labels.is_closed() || labels.is_ordered_by_id() || with_common_ids(updates, labels).is_some()
}

impl<'a> ClusterComponents<'a> {
    /// Takes the graph from a `sketch` that has read all of it with `labels`, in place of
    /// [`ingest`](Self::ingest).
    ///
    /// # Errors
    /// As that.
    pub fn decode(&mut self, sketch: ClusterSketch<'a>, labels: &Labels) -> Result<(), Error> {
        self.share_declared(sketch.part.view().declared())?;
        self.sketched = Some(Sketched { sketch, ids: None });
        self.solve_sketch(labels)
    }

    /// Adds a round of `updates`, and returns whether any process had some.
    pub(super) fn sketch_round(
        &mut self,
        mut updates: Vec<Update>,
        labels: &Labels,
    ) -> Result<bool, Error> {
        if self.sketched.as_ref().is_some_and(|sketched| sketched.ids.is_none()) {
            if self.cluster.total((!has_common_ids(&updates, labels)).into())? > 0 {
                self.number_vertices(labels)?;
            } else if !labels.is_closed() && !labels.is_ordered_by_id() {
                updates = with_common_ids(&updates, labels).unwrap_or_default();
            }
        }
        let has_some = !updates.is_empty();
        if self.sketched.as_ref().is_some_and(|sketched| sketched.ids.is_some()) {
            let mut numbered = Vec::with_capacity(updates.len());
            self.number(updates, labels, &mut |_, [u, v], copies| {
                numbered.push(Update::new(u.number(), v.number(), copies));
            })?;
            updates = numbered;
        }
        let Some(Sketched { sketch, ids }) = &mut self.sketched else { return Ok(false) };
        let besides = self.names.bytes() + ids.as_ref().map_or(0, Ids::bytes);
        sketch.send(&updates, has_some, besides).map_err(Error::midway)
    }

    /// Numbers and names the vertices that have kept their ids so far.
    fn number_vertices(&mut self, labels: &Labels) -> Result<(), Error> {
        let Some(Sketched { sketch, ids: ids @ None }) = &mut self.sketched else { return Ok(()) };
        sketch.flush(0).map_err(Error::midway)?;
        let mut own = sketch.part.view().named().to_vec();
        if labels.is_closed() {
            // The names of a list are not to be had from their ids later.
            let declared = std::mem::take(&mut self.declared);
            own = VertexSet::from_iter(declared.iter().filter(|&id| sketch.owns(id)).chain(own))
                .iter()
                .collect();
        }
        let name = |&id: &Vertex| if labels.is_closed() { labels.name(id) } else { Name::from(id) };
        for batch in own.chunks(BATCH) {
            self.names.number_all(batch.iter().map(name)).map_err(StreamError::from)?;
        }
        *ids = Some(own.into_iter().collect());
        Ok(())
    }

    pub(super) fn solve_sketch(&mut self, labels: &Labels) -> Result<(), Error> {
        self.sent_while_reading.end = self.cluster.bytes_sent();
        self.number_vertices(labels)?;
        let Some(Sketched { sketch, ids: Some(ids) }) = &mut self.sketched else { return Ok(()) };
        let (cluster, sets) = (self.cluster, &mut self.sets);
        self.peak_bytes = sketch.flush(self.names.bytes() + QUERY_BYTES * ids.all().len())?;
        let grown = grow(cluster, &sketch.part.view(), ids, sets);
        let ends_of = |edges: &[Edge]| {
            let ends = edges.iter().flat_map(|edge| [edge.low(), edge.high()]);
            let nodes = ids.locate(cluster, ends, |number| sets.node(number))?;
            nodes.into_iter().collect::<Option<Vec<Node>>>().ok_or_else(Error::senseless)
        };
        let edges;
        (edges, self.guarantee) = match grown {
            Err(Error::Sketch(SketchError::NegativeEdge(edge))) => {
                let ends = ends_of(&[edge])?;
                return Err(self.negative_edge(&ends));
            }
            other => other?,
        };
        in_step(cluster, edges.into_iter(), |edges| {
            ends_of(edges).map(|ends| self.forest.extend(ends.as_chunks::<2>().0))
        })
    }
}
