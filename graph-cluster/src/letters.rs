//! Vertices across the cluster, and asking their owners about them.

use graph_io::Name;
use sketch_core::mix;

use crate::{Cluster, Error};

/// Vertices or edges that one exchange is about.
pub(crate) const BATCH: usize = 1 << 15;

/// Messages of a letter whose subjects are fetched ahead.
pub(crate) const AHEAD: usize = 16;

/// A vertex: the number that its owner gave it, above that process's. It takes 40 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node(pub(super) u64);

impl Node {
    pub(crate) const BYTES: usize = 5;
    pub(crate) const NONE: Self = Self(u64::MAX);

    #[inline]
    pub(crate) fn new(owner: usize, number: u32) -> Self {
        Self(u64::from(number) << 8 | owner as u64)
    }

    #[inline]
    pub(crate) fn owner(self) -> usize {
        usize::from(self.0 as u8)
    }

    #[inline]
    pub(crate) fn number(self) -> u32 {
        (self.0 >> 8) as u32
    }

    #[inline]
    pub(crate) fn write(self, letter: &mut Vec<u8>) {
        letter.extend_from_slice(&self.to_bytes());
    }

    #[inline]
    pub(crate) fn to_bytes(self) -> [u8; Self::BYTES] {
        std::array::from_fn(|at| self.0.to_le_bytes()[at])
    }

    /// The one at the start of `bytes`, if its owner is among so many `processes`.
    #[inline]
    pub(crate) fn read(bytes: &[u8], processes: usize) -> Result<Self, Error> {
        let &[owner, ref number @ ..] =
            bytes.first_chunk::<{ Self::BYTES }>().ok_or_else(Error::senseless)?;
        let node = Self::new(owner.into(), u32::from_le_bytes(*number));
        if node.owner() < processes { Ok(node) } else { Err(Error::senseless()) }
    }
}

#[inline]
pub(crate) fn take_word(letter: &mut &[u8]) -> Option<u32> {
    letter.split_off(..4)?.try_into().ok().map(u32::from_le_bytes)
}

/// Gives `take` a batch of `items` at a time, an empty one at the end, for as long as any process has some.
pub(crate) fn in_step<T>(
    cluster: &Cluster,
    mut items: impl Iterator<Item = T>,
    mut take: impl FnMut(&[T]) -> Result<(), Error>,
) -> Result<(), Error> {
    loop {
        let batch = Vec::from_iter(items.by_ref().take(2 * BATCH));
        if cluster.total(batch.len() as u64)? == 0 {
            return Ok(());
        }
        take(&batch)?;
    }
}

#[inline]
pub(crate) fn owner_of_hash(hash: u64, processes: usize) -> usize {
    (((hash >> 32) * processes as u64) >> 32) as usize
}

/// The names in `letter`, one after another.
pub(crate) fn names_in(mut letter: &[u8]) -> Result<Vec<Name<'_>>, Error> {
    let mut names = Vec::new();
    while !letter.is_empty() {
        names.push(Name::read(&mut letter).ok_or_else(Error::senseless)?);
    }
    Ok(names)
}

/// A value for each of the keys that came lately, so that a hub's owner hears of it seldom.
pub(crate) struct Recent<T>(Vec<(u64, T)>);

impl<T: Copy> Recent<T> {
    const BITS: u32 = 12;

    pub(crate) fn new(filler: T) -> Self {
        Self(vec![(Node::NONE.0, filler); 1 << Self::BITS])
    }

    /// The place of `key`, which may hold another.
    #[inline]
    pub(crate) fn place(&mut self, key: u64) -> &mut (u64, T) {
        &mut self.0[(key.wrapping_mul(mix::GOLDEN) >> (u64::BITS - Self::BITS)) as usize]
    }

    pub(crate) fn entries(self) -> impl Iterator<Item = (u64, T)> {
        self.0.into_iter().filter(|entry| entry.0 != Node::NONE.0)
    }
}

/// What goes to each process in the next exchange.
pub(crate) struct Letters(pub(super) Vec<Vec<u8>>);

impl Letters {
    pub(crate) fn new(cluster: &Cluster) -> Self {
        Self(vec![Vec::new(); cluster.processes()])
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    /// Sends them with a `note` for all. Returns the letters to this process, and every process's note.
    pub(crate) fn send(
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
pub(crate) struct Questions {
    letters: Letters,
    counts: Vec<u32>,
}

impl Questions {
    pub(crate) fn new(cluster: &Cluster) -> Self {
        Self { letters: Letters::new(cluster), counts: vec![0; cluster.processes()] }
    }

    /// The ticket of the question that `write` adds to the letter for `owner`.
    #[inline]
    pub(crate) fn ask(&mut self, owner: usize, write: impl FnOnce(&mut Vec<u8>)) -> Node {
        write(&mut self.letters.0[owner]);
        self.counts[owner] += 1;
        Node::new(owner, self.counts[owner] - 1)
    }

    /// The ticket of the question about each of `nodes`, which is asked unless it was lately.
    pub(crate) fn about(&mut self, nodes: impl Iterator<Item = Node>) -> Vec<Node> {
        let mut asked = Recent::new(Node::NONE);
        Vec::from_iter(nodes.map(|node| {
            let (known, ticket) = asked.place(node.0);
            if std::mem::replace(known, node.0) != node.0 {
                *ticket =
                    self.ask(node.owner(), |letter| letter.extend(node.number().to_le_bytes()));
            }
            *ticket
        }))
    }

    /// Has each owner `answer` its letters. Returns the replies, and whether any process `goes_on`.
    pub(crate) fn put(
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

/// The `answer` of each of `nodes`' owners for its number, which must have one.
pub(crate) fn inquire<const N: usize>(
    cluster: &Cluster,
    nodes: impl Iterator<Item = Node>,
    answer: impl Fn(u32) -> Option<[u8; N]>,
) -> Result<Vec<[u8; N]>, Error> {
    let mut questions = Questions::new(cluster);
    let tickets = questions.about(nodes);
    let (replies, _) = questions.put(cluster, false, |letter, reply| {
        letter.as_chunks().0.iter().try_for_each(|&number| {
            reply.extend(answer(u32::from_le_bytes(number)).ok_or_else(Error::senseless)?);
            Ok(())
        })
    })?;
    tickets.into_iter().map(|ticket| reply_to(&replies, ticket).copied()).collect()
}

/// The numbers in a letter of questions [about](Questions::about) vertices, of which there are `count`.
pub(crate) fn numbers_in(letter: &[u8], count: usize) -> Result<Vec<u32>, Error> {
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
pub(crate) fn reply_to<const N: usize>(
    replies: &[Vec<u8>],
    ticket: Node,
) -> Result<&[u8; N], Error> {
    replies[ticket.owner()].as_chunks().0.get(ticket.number() as usize).ok_or_else(Error::senseless)
}
