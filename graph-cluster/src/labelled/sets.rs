//! Union-find in which each vertex's parent is with its owner, and a union is a message.
//!
//! Vertices have random ranks, and a parent outranks its child. A message about two vertices goes to
//! the lower. That becomes a child of the other if it is a root, and else passes the message on for its
//! parent, as in Rem's algorithm. So the lower rank rises with each step, and chains are as short as
//! the paths of a treap, whatever the graph's shape.

use graph_stream::hint::{prefetch, try_reserve_huge};
use sketch_core::Seed;

use super::letters::{BATCH, Letters, Node, Questions, Recent, numbers_in, reply_to};
use crate::{Cluster, Error};

/// Messages whose parents are fetched ahead.
const AHEAD: usize = 16;

pub(super) struct Sets {
    process: usize,
    key: u64,
    pub(super) parents: Vec<Node>,
    /// The edges that made vertices of this process into children, if they are wanted.
    pub(super) forest: Option<Vec<[Node; 2]>>,
    outgoing: Letters,
    /// For some vertices, the highest that they have been sent.
    sent: Recent<Node>,
    pub(super) rounds: u64,
}

impl Sets {
    pub(super) fn new(cluster: &Cluster, seed: Seed) -> Self {
        Self {
            process: cluster.process(),
            key: seed.derive("rank", 0).value(),
            parents: Vec::new(),
            forest: None,
            outgoing: Letters::new(cluster),
            sent: Recent::new(Node::NONE),
            rounds: 0,
        }
    }

    pub(super) fn node(&self, number: u32) -> Node {
        Node::new(self.process, number)
    }

    pub(super) fn grow_to(&mut self, count: usize) -> Result<(), Error> {
        let (process, known) = (self.process, self.parents.len());
        try_reserve_huge(&mut self.parents, count - known)
            .map_err(|_| std::io::Error::from(std::io::ErrorKind::OutOfMemory))?;
        self.parents.extend((known..count).map(|number| Node::new(process, number as u32)));
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.parents[..]) + self.forest.as_deref().map_or(0, size_of_val)
    }

    /// No two are equal.
    #[inline]
    fn rank(&self, node: Node) -> u64 {
        let mixed = (node.0 ^ self.key).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (mixed ^ mixed >> 32).wrapping_mul(0x94d0_49bb_1331_11eb)
    }

    #[inline]
    fn ordered(&self, u: Node, v: Node) -> (Node, Node) {
        if self.rank(u) < self.rank(v) { (u, v) } else { (v, u) }
    }

    /// Has the sets of an edge's ends united by the time that all is [settled](Self::settle).
    #[inline]
    pub(super) fn join(&mut self, edge: [Node; 2]) {
        self.post(edge[0], edge[1], edge);
    }

    #[inline]
    fn post(&mut self, u: Node, v: Node, edge: [Node; 2]) {
        let (mut low, mut high) = self.ordered(u, v);
        while low != high {
            let (known, earlier) = *self.sent.place(low.0);
            if known == low.0 && (earlier == high || self.forest.is_none()) {
                // `low` is being joined to `earlier`, so a hub need not hear of each neighbour.
                let pair = self.ordered(earlier, high);
                self.sent.place(low.0).1 = pair.1;
                (low, high) = pair;
                continue;
            }
            *self.sent.place(low.0) = (low.0, high);
            let letter = &mut self.outgoing.0[low.owner()];
            letter.extend(low.number().to_le_bytes());
            high.write(letter);
            if self.forest.is_some() {
                edge.iter().for_each(|end| end.write(letter));
            }
            return;
        }
    }

    /// Passes messages until no process has sent more than `backlog` bytes in a round.
    pub(super) fn settle(&mut self, cluster: &Cluster, backlog: usize) -> Result<(), Error> {
        let width = 4 + Node::BYTES * if self.forest.is_some() { 3 } else { 1 };
        let number =
            |message: &[u8]| message.first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes));
        loop {
            let bytes = self.outgoing.bytes() as u64;
            let (letters, sent) = self.outgoing.send(cluster, bytes)?;
            self.rounds += 1;
            for letter in letters {
                for (nth, message) in letter.chunks_exact(width).enumerate() {
                    let later = letter.get((nth + AHEAD) * width..).map_or(0, number);
                    prefetch(self.parents.as_ptr().wrapping_add(later as usize));
                    let node = |nth: usize| {
                        Node::read(&message[4 + nth * Node::BYTES..], cluster.processes())
                    };
                    let edge =
                        if self.forest.is_some() { [node(1)?, node(2)?] } else { [Node::NONE; 2] };
                    self.receive(number(message), node(0)?, edge)?;
                }
            }
            if sent.iter().all(|&bytes| bytes <= backlog as u64) {
                return Ok(());
            }
        }
    }

    #[inline]
    fn receive(&mut self, number: u32, high: Node, edge: [Node; 2]) -> Result<(), Error> {
        let parent = *self.parents.get(number as usize).ok_or_else(Error::senseless)?;
        if parent == self.node(number) {
            self.parents[number as usize] = high;
            self.forest.iter_mut().for_each(|forest| forest.push(edge));
        } else if parent != high {
            // Moving a subtree early shortens later climbs, but an edge would no longer join two trees.
            if self.forest.is_none() {
                self.parents[number as usize] = self.ordered(parent, high).1;
            }
            self.post(parent, high, edge);
        }
        Ok(())
    }

    /// Settles all, and makes each vertex's parent its root. Each sweep halves every path.
    pub(super) fn flatten(&mut self, cluster: &Cluster) -> Result<(), Error> {
        self.settle(cluster, 0)?;
        let numbers = 0..self.parents.len() as u32;
        let mut open =
            Vec::from_iter(numbers.filter(|&it| self.parents[it as usize] != self.node(it)));
        while cluster.total(open.len() as u64)? > 0 {
            let (mut start, mut kept, mut goes_on) = (0, 0, true);
            self.rounds += 1;
            while goes_on {
                let (end, mut questions) =
                    (open.len().min(start + 4 * BATCH), Questions::new(cluster));
                let tickets = Vec::from_iter(
                    open[start..end].iter().map(|&it| questions.about(self.parents[it as usize])),
                );
                let replies;
                (replies, goes_on) =
                    questions.put(cluster, end < open.len(), |letter, reply| {
                        let parents = Vec::from_iter(
                            numbers_in(letter, self.parents.len())?
                                .into_iter()
                                .map(|it| self.parents[it as usize]),
                        );
                        parents.into_iter().for_each(|parent| parent.write(reply));
                        Ok(())
                    })?;
                for (place, ticket) in (start..end).zip(tickets) {
                    let above = Node::read(
                        reply_to::<{ Node::BYTES }>(&replies, ticket)?,
                        cluster.processes(),
                    )?;
                    if std::mem::replace(&mut self.parents[open[place] as usize], above) != above {
                        open[kept] = open[place];
                        kept += 1;
                    }
                }
                start = end;
            }
            open.truncate(kept);
        }
        Ok(())
    }
}
