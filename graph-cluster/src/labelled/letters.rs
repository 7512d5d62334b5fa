//! Vertices across the cluster, and asking their owners about them.

use graph_io::Name;

use crate::{Cluster, Error};

/// Vertices or edges that one exchange is about.
pub(super) const BATCH: usize = 1 << 15;

/// A vertex: the number that its owner gave it, above that process's. It takes 40 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Node(pub(super) u64);

impl Node {
    pub(super) const BYTES: usize = 5;
    pub(super) const NONE: Self = Self(u64::MAX);

    #[inline]
    pub(super) fn new(owner: usize, number: u32) -> Self {
        Self(u64::from(number) << 8 | owner as u64)
    }

    #[inline]
    pub(super) fn owner(self) -> usize {
        usize::from(self.0 as u8)
    }

    #[inline]
    pub(super) fn number(self) -> u32 {
        (self.0 >> 8) as u32
    }

    #[inline]
    pub(super) fn write(self, letter: &mut Vec<u8>) {
        letter.extend_from_slice(&self.0.to_le_bytes()[..Self::BYTES]);
    }

    /// The one at the start of `bytes`, if its owner is among so many `processes`.
    #[inline]
    pub(super) fn read(bytes: &[u8], processes: usize) -> Result<Self, Error> {
        let &[owner, ref number @ ..] =
            bytes.first_chunk::<{ Self::BYTES }>().ok_or_else(Error::senseless)?;
        let node = Self::new(owner.into(), u32::from_le_bytes(*number));
        if node.owner() < processes { Ok(node) } else { Err(Error::senseless()) }
    }
}

#[inline]
pub(super) fn owner_of(name: Name<'_>, processes: usize) -> usize {
    owner_of_hash(name.scatter(), processes)
}

#[inline]
pub(super) fn owner_of_hash(hash: u64, processes: usize) -> usize {
    (((hash >> 32) * processes as u64) >> 32) as usize
}

/// The names in `letter`, one after another.
pub(super) fn names_in(mut letter: &[u8]) -> Result<Vec<Name<'_>>, Error> {
    let mut names = Vec::new();
    while !letter.is_empty() {
        names.push(Name::read(&mut letter).ok_or_else(Error::senseless)?);
    }
    Ok(names)
}

/// A value for each of the keys that came lately, so that a hub's owner hears of it seldom.
pub(super) struct Recent<T>(Vec<(u64, T)>);

impl<T: Copy> Recent<T> {
    const BITS: u32 = 12;

    pub(super) fn new(filler: T) -> Self {
        Self(vec![(Node::NONE.0, filler); 1 << Self::BITS])
    }

    /// The place of `key`, which may hold another.
    #[inline]
    pub(super) fn place(&mut self, key: u64) -> &mut (u64, T) {
        &mut self.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - Self::BITS)) as usize]
    }

    pub(super) fn entries(self) -> impl Iterator<Item = (u64, T)> {
        self.0.into_iter().filter(|entry| entry.0 != Node::NONE.0)
    }
}

/// What goes to each process in the next exchange.
pub(super) struct Letters(pub(super) Vec<Vec<u8>>);

impl Letters {
    pub(super) fn new(cluster: &Cluster) -> Self {
        Self(vec![Vec::new(); cluster.processes()])
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    /// Sends them with a `note` for all. Returns the letters to this process, and every process's note.
    pub(super) fn send(
        &mut self,
        cluster: &Cluster,
        note: u64,
    ) -> Result<(Vec<Vec<u8>>, Vec<u64>), Error> {
        self.0.iter_mut().for_each(|letter| letter.extend(note.to_le_bytes()));
        let mut received =
            cluster.exchange(&Vec::from_iter(self.0.iter().map(Vec::as_slice)), || {})?;
        self.0.iter_mut().for_each(Vec::clear);
        let note = |letter: &mut Vec<u8>| {
            let note = *letter.last_chunk().ok_or_else(Error::senseless)?;
            letter.truncate(letter.len() - 8);
            Ok(u64::from_le_bytes(note))
        };
        let notes = received.iter_mut().map(note).collect::<Result<_, Error>>()?;
        Ok((received, notes))
    }
}

/// Questions to the owners of vertices, each of which has a ticket: its owner and its place.
pub(super) struct Questions {
    letters: Letters,
    counts: Vec<u32>,
    asked: Recent<Node>,
}

impl Questions {
    pub(super) fn new(cluster: &Cluster) -> Self {
        Self {
            letters: Letters::new(cluster),
            counts: vec![0; cluster.processes()],
            asked: Recent::new(Node::NONE),
        }
    }

    /// The ticket of the question that `write` adds to the letter for `owner`.
    #[inline]
    pub(super) fn ask(&mut self, owner: usize, write: impl FnOnce(&mut Vec<u8>)) -> Node {
        write(&mut self.letters.0[owner]);
        self.counts[owner] += 1;
        Node::new(owner, self.counts[owner] - 1)
    }

    /// The ticket of the question about `node`, which is asked unless it was lately.
    #[inline]
    pub(super) fn about(&mut self, node: Node) -> Node {
        if self.asked.place(node.0).0 != node.0 {
            let ticket =
                self.ask(node.owner(), |letter| letter.extend(node.number().to_le_bytes()));
            *self.asked.place(node.0) = (node.0, ticket);
        }
        self.asked.place(node.0).1
    }

    /// Has each owner `answer` its letters. Returns the replies, and whether any process `goes_on`.
    pub(super) fn put(
        mut self,
        cluster: &Cluster,
        goes_on: bool,
        mut answer: impl FnMut(&[u8], &mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<(Vec<Vec<u8>>, bool), Error> {
        let (questions, notes) = self.letters.send(cluster, goes_on.into())?;
        questions
            .into_iter()
            .zip(&mut self.letters.0)
            .try_for_each(|(letter, reply)| answer(&letter, reply))?;
        Ok((self.letters.send(cluster, 0)?.0, notes.contains(&1)))
    }
}

/// The numbers in a letter of questions [about](Questions::about) vertices, of which there are `count`.
pub(super) fn numbers_in(letter: &[u8], count: usize) -> Result<Vec<u32>, Error> {
    let numbers =
        Vec::from_iter(letter.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)));
    if numbers.iter().all(|&number| (number as usize) < count) {
        Ok(numbers)
    } else {
        Err(Error::senseless())
    }
}

/// The reply of `N` bytes to `ticket`.
#[inline]
pub(super) fn reply_to<const N: usize>(
    replies: &[Vec<u8>],
    ticket: Node,
) -> Result<&[u8; N], Error> {
    replies[ticket.owner()].as_chunks().0.get(ticket.number() as usize).ok_or_else(Error::senseless)
}
