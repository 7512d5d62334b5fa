//! The sketch's ids of the vertices that one process owns.

use graph_sketch::IncidencePart;
use graph_stream::{StreamError, Vertex, VertexMap};

use crate::letters::{AHEAD, Node, Questions, reply_to};
use crate::{Cluster, Error};

/// The id of each vertex, by its number in this process.
#[derive(Default)]
pub(crate) struct Ids {
    all: Vec<Vertex>,
    /// One more than each id's number.
    numbers: VertexMap<u32>,
    /// No id below this is free.
    free_from: u64,
}

impl FromIterator<Vertex> for Ids {
    fn from_iter<I: IntoIterator<Item = Vertex>>(distinct: I) -> Self {
        let mut ids = Self::default();
        distinct.into_iter().for_each(|id| ids.push(id));
        ids
    }
}

impl Ids {
    pub(crate) fn all(&self) -> &[Vertex] {
        &self.all
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.all()) + self.numbers.bytes()
    }

    #[inline]
    pub(super) fn number(&self, id: Vertex) -> Option<u32> {
        self.numbers.get(id).checked_sub(1)
    }

    fn push(&mut self, id: Vertex) {
        self.all.push(id);
        *self.numbers.get_mut(id) = self.all.len() as u32;
    }

    /// Gives out the least free ids that this process owns, until there are `count`.
    pub(crate) fn grow_to(&mut self, cluster: &Cluster, count: usize) -> Result<(), Error> {
        while self.all.len() < count {
            let id = Vertex::try_from(self.free_from).map_err(|_| {
                StreamError::new("the sketch has ids for about 2^32 labels, and these are more")
            })?;
            self.free_from += 1;
            let is_own = IncidencePart::owner(id, cluster.processes()) == cluster.process();
            if is_own && self.number(id).is_none() {
                self.push(id);
            }
        }
        Ok(())
    }

    /// What the owner of each of `vertices` `says` of its number, unless it has none.
    pub(crate) fn locate(
        &self,
        cluster: &Cluster,
        vertices: impl Iterator<Item = Vertex>,
        says: impl Fn(u32) -> Node,
    ) -> Result<Vec<Option<Node>>, Error> {
        let address = |id| Node::new(IncidencePart::owner(id, cluster.processes()), id);
        let mut questions = Questions::new(cluster);
        let tickets = questions.about(vertices.map(address));
        let (replies, _) = questions.put(cluster, false, |letter, reply| {
            let ids = letter.as_chunks().0.iter().map(|&id| Vertex::from_le_bytes(id));
            let mut later = ids.clone().skip(AHEAD);
            let numbers = Vec::from_iter(ids.map(|id| {
                later.next().inspect(|&later| self.numbers.prefetch(later));
                self.number(id)
            }));
            let said = Vec::from_iter(numbers.iter().map(|it| it.map_or(Node::NONE, &says)));
            said.into_iter().for_each(|node| node.write(reply));
            Ok(())
        })?;
        let read = |ticket| match reply_to(&replies, ticket)? {
            bytes if *bytes == Node::NONE.to_bytes() => Ok(None),
            bytes => Node::read(bytes, cluster.processes()).map(Some),
        };
        tickets.into_iter().map(read).collect()
    }
}
