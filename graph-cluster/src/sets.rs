//! Union-find in which each vertex's parent is with its owner, and a union is a message.
//!
//! Vertices have random ranks, and a parent outranks its child. A message about two vertices goes to
//! the lower. That becomes a child of the other if it is a root, and else passes the message on for its
//! parent, as in Rem's algorithm. So the lower rank rises with each step, and chains are as short as
//! the paths of a treap, whatever the graph's shape.
//!
//! For a forest, a message bears the weight of its edge, and a child keeps the lightest that reaches it.
//! The heavier of two moves on along the lighter, which changes no minimum spanning forest, and is dropped
//! when its ends meet. So the edges kept are that forest, in whatever order the messages come.

use graph_stream::hint::{prefetch, try_reserve_huge};
use sketch_core::Seed;
use sketch_core::mix;

use crate::letters::{AHEAD, BATCH, Letters, Node, Recent, in_step, inquire, take_word};
use crate::{Cluster, Error};

/// Bytes of unions that may wait while more are made.
pub(crate) const BACKLOG: usize = 64 * BATCH;

/// An edge as two halves of 40 bits, which are also its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Link(u32, [u16; 3]);

impl Link {
    const BYTES: usize = 10;

    /// Lighter than any edge. It stands for one that was taken, and for all when none is kept.
    const TAKEN: Self = Self(0, [0; 3]);

    #[inline]
    pub(crate) fn new([first, second]: [u64; 2]) -> Self {
        let rest = first << 40 | second;
        Self((first >> 8) as u32, [32, 16, 0].map(|shift| (rest >> shift) as u16))
    }

    #[inline]
    pub(crate) fn halves(self) -> [u64; 2] {
        let rest = self.1.iter().fold(0, |rest, &digit| rest << 16 | u64::from(digit));
        [u64::from(self.0) << 8 | rest >> 40, rest & ((1 << 40) - 1)]
    }

    #[inline]
    fn write(self, letter: &mut Vec<u8>) {
        self.halves().into_iter().for_each(|half| Node(half).write(letter));
    }

    /// The one in `bytes`, or `TAKEN` if they are empty.
    #[inline]
    fn read(bytes: &[u8]) -> Self {
        let half = |[a, b, c, d, e]: [u8; 5]| u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]);
        bytes.as_chunks().0.first_chunk().map_or(Self::TAKEN, |both| Self::new(both.map(half)))
    }
}

pub(crate) struct Sets {
    process: usize,
    key: u64,
    pub(crate) parents: Vec<Node>,
    /// The edge by which each vertex hangs from its parent, if a forest is wanted.
    links: Option<Vec<Link>>,
    outgoing: Letters,
    /// For some vertices, another that they have been sent, and by which edge.
    sent: Recent<(Node, Link)>,
    pub(crate) rounds: u64,
}

impl Sets {
    pub(crate) fn new(cluster: &Cluster, seed: Seed, wants_forest: bool) -> Self {
        Self {
            process: cluster.process(),
            key: seed.derive("rank", 0).value(),
            parents: Vec::new(),
            links: wants_forest.then(Vec::new),
            outgoing: Letters::new(cluster),
            sent: Recent::new((Node::NONE, Link::TAKEN)),
            rounds: 0,
        }
    }

    pub(crate) fn has_links(&self) -> bool {
        self.links.is_some()
    }

    /// The edges that were kept since the last call. All must be settled; later edges displace none of them.
    pub(crate) fn take_links(&mut self) -> impl Iterator<Item = Link> {
        let links = self.links.iter_mut().flatten();
        links.map(|link| std::mem::replace(link, Link::TAKEN)).filter(|&link| link != Link::TAKEN)
    }

    /// What a new edge may join in place of the vertex `number`. When all is flat and taken, its root.
    #[inline]
    pub(crate) fn stand_in(&self, number: u32) -> Node {
        match &self.links {
            Some(links) if links[number as usize] != Link::TAKEN => self.node(number),
            _ => self.parents[number as usize],
        }
    }

    pub(crate) fn node(&self, number: u32) -> Node {
        Node::new(self.process, number)
    }

    pub(crate) fn grow_to(&mut self, count: usize) -> Result<(), Error> {
        let (process, known) = (self.process, self.parents.len());
        try_reserve_huge(&mut self.parents, count - known)
            .map_err(|_| std::io::Error::from(std::io::ErrorKind::OutOfMemory))?;
        self.parents.extend((known..count).map(|number| Node::new(process, number as u32)));
        self.links.iter_mut().for_each(|links| links.resize(count, Link::TAKEN));
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.parents[..]) + self.links.as_deref().map_or(0, size_of_val)
    }

    /// No two are equal.
    #[inline]
    fn rank(&self, node: Node) -> u64 {
        mix::scramble_by(node.0 ^ self.key, mix::STAFFORD_1, mix::STAFFORD_2)
    }

    #[inline]
    fn ordered(&self, u: Node, v: Node) -> (Node, Node) {
        if self.rank(u) < self.rank(v) { (u, v) } else { (v, u) }
    }

    /// Has the sets of an edge's ends united by the time that all is [settled](Self::settle).
    #[inline]
    pub(crate) fn join(&mut self, [u, v]: [Node; 2], link: Link) {
        let (mut low, mut high) = self.ordered(u, v);
        while low != high {
            let (known, (earlier, its_link)) = *self.sent.place(low.0);
            if known == low.0 && (self.links.is_none() || its_link <= link) {
                // `low` is being joined to `earlier`, so a hub need not hear of each neighbour.
                let pair = self.ordered(earlier, high);
                self.sent.place(low.0).1 =
                    (pair.1, if pair.1 == earlier { its_link } else { link });
                (low, high) = pair;
                continue;
            }
            *self.sent.place(low.0) = (low.0, (high, link));
            let letter = &mut self.outgoing.0[low.owner()];
            letter.extend(low.number().to_le_bytes());
            high.write(letter);
            if self.links.is_some() {
                link.write(letter);
            }
            return;
        }
    }

    /// Passes messages until no process has sent more than `backlog` bytes in a round.
    pub(crate) fn settle(&mut self, cluster: &Cluster, backlog: usize) -> Result<(), Error> {
        let width = 4 + Node::BYTES + if self.links.is_some() { Link::BYTES } else { 0 };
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
                    let high = Node::read(&message[4..], cluster.processes())?;
                    self.receive(number(message), high, Link::read(&message[4 + Node::BYTES..]))?;
                }
            }
            if sent.iter().all(|&bytes| bytes <= backlog as u64) {
                return Ok(());
            }
        }
    }

    #[inline]
    fn receive(&mut self, number: u32, high: Node, mut link: Link) -> Result<(), Error> {
        let parent = *self.parents.get(number as usize).ok_or_else(Error::senseless)?;
        let is_root = parent == self.node(number);
        let adopts = match &mut self.links {
            Some(links) if is_root || link < links[number as usize] => {
                std::mem::swap(&mut link, &mut links[number as usize]);
                true
            }
            Some(_) => false,
            // Moving a subtree early shortens later climbs.
            None => self.rank(parent) < self.rank(high),
        };
        if adopts {
            self.parents[number as usize] = high;
        }
        if !is_root {
            self.join([parent, high], link);
        }
        Ok(())
    }

    /// Settles all, and makes each vertex's parent its root. Each sweep halves every path.
    pub(crate) fn flatten(&mut self, cluster: &Cluster) -> Result<(), Error> {
        self.settle(cluster, 0)?;
        let numbers = 0..self.parents.len() as u32;
        let mut open =
            Vec::from_iter(numbers.filter(|&it| self.parents[it as usize] != self.node(it)));
        while cluster.total(open.len() as u64)? > 0 {
            self.rounds += 1;
            let mut kept = 0;
            in_step(cluster, 0..open.len(), |places| {
                let parents = places.iter().map(|&place| self.parents[open[place] as usize]);
                let parent_of = |it: u32| Some(self.parents.get(it as usize)?.to_bytes());
                for (&place, above) in places.iter().zip(inquire(cluster, parents, parent_of)?) {
                    let above = Node::read(&above, cluster.processes())?;
                    if std::mem::replace(&mut self.parents[open[place] as usize], above) != above {
                        open[kept] = open[place];
                        kept += 1;
                    }
                }
                Ok(())
            })?;
            open.truncate(kept);
        }
        Ok(())
    }

    /// Keeps those of `numbers` whose root's owner `keeps` that root. All must be flat.
    pub(crate) fn retain_by_root(
        &self,
        cluster: &Cluster,
        numbers: &mut Vec<u32>,
        keeps: impl Fn(u32) -> bool,
    ) -> Result<(), Error> {
        let answer = |root| ((root as usize) < self.parents.len()).then(|| [keeps(root).into()]);
        in_step(cluster, std::mem::take(numbers).into_iter(), |batch| {
            let kept = inquire(cluster, batch.iter().map(|&it| self.parents[it as usize]), answer)?;
            numbers.extend(batch.iter().zip(kept).filter(|it| it.1 == [1]).map(|it| it.0));
            Ok(())
        })
    }

    /// Gives each root's owner what `merge` makes of the `value`s of its children among `numbers`.
    /// `write` adds one to a letter, and `read` takes it from there, with the number of its root.
    pub(crate) fn gather_at_roots<T: Copy + Default>(
        &self,
        cluster: &Cluster,
        numbers: impl Iterator<Item = u32>,
        (value, merge): (impl Fn(u32) -> T, impl Fn(T, T) -> T),
        write: impl Fn(T, &mut Vec<u8>),
        mut read: impl FnMut(u32, &mut &[u8]) -> Option<()>,
    ) -> Result<(), Error> {
        let mut letters = Letters::new(cluster);
        in_step(cluster, numbers, |numbers| {
            let mut recent = Recent::new(T::default());
            let mut post = |(root, value): (u64, T)| {
                let letter = &mut letters.0[Node(root).owner()];
                letter.extend(Node(root).number().to_le_bytes());
                write(value, letter);
            };
            for (number, root) in numbers.iter().map(|&it| (it, self.parents[it as usize])) {
                match recent.place(root.0) {
                    _ if root == self.node(number) => {}
                    (known, held) if *known == root.0 => *held = merge(*held, value(number)),
                    place if place.0 == Node::NONE.0 => *place = (root.0, value(number)),
                    place => post(std::mem::replace(place, (root.0, value(number)))),
                }
            }
            recent.entries().for_each(post);
            for mut letter in letters.send(cluster, 0)?.0.iter().map(Vec::as_slice) {
                while let Some(root) = take_word(&mut letter) {
                    let root = Some(root).filter(|&it| (it as usize) < self.parents.len());
                    root.and_then(|root| read(root, &mut letter)).ok_or_else(Error::senseless)?;
                }
            }
            Ok(())
        })
    }
}
