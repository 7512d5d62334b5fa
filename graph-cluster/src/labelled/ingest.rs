//! The passes over the input.

use graph_io::{GraphReader, Labels};
use graph_sketch::Error as SketchError;
use graph_stream::{BlockBuf, Replay, Stream, StreamError, StreamExt, Update};
use graph_traits::persist::{decode_vertices, encode_vertices};

use super::ClusterComponents;
use super::letters::{BATCH, Letters, Node, Questions, Recent, names_in, owner_of_hash, reply_to};
use super::log::{self, Entry, Lucks};
use crate::{Error, message};

/// Without a budget a log takes its part of this, or two entries for each of the process's vertices.
const ALL_LOGS_BYTES: usize = 88 << 20;

/// A round of reading ends at a batch of updates, or when their labels take this much.
const ROUND_BYTES: usize = 3 << 19;

/// Bytes of unions that may wait while reading goes on.
const BACKLOG: usize = 64 * BATCH;

/// How many updates this process has read, and a sum of their hashes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Read {
    pub(super) updates: u64,
    pub(super) digest: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub(super) logs: bool,
    /// From zero.
    pub(super) pass: u64,
    pub(super) read: Read,
    /// What the first pass read, once it is over.
    pub(super) whole: Read,
}

/// Some updates, whose ids are those of the reader's labels until the next are read.
fn read_round(reader: &mut GraphReader, taken: &mut Vec<BlockBuf>) -> Result<Vec<Update>, Error> {
    let mut blocks = std::mem::take(taken);
    if blocks.is_empty() {
        reader.forget_labels();
    }
    let mut updates = Vec::new();
    loop {
        blocks.iter().for_each(|block| updates.extend_from_slice(block.as_block().updates()));
        if updates.len() >= BATCH || !updates.is_empty() && reader.held_bytes() >= ROUND_BYTES {
            return Ok(updates);
        }
        blocks =
            reader.map_round(rayon::current_num_threads().min(8), |block| BlockBuf::from(block))?;
        if blocks.is_empty() {
            return Ok(updates);
        }
    }
}

fn digest(updates: &[Update], labels: &Labels) -> u64 {
    let hash = |update: &Update| {
        let [u, v] = <[_; 2]>::from(update.ends()).map(|end| labels.name(end).scatter());
        (u ^ v.rotate_left(23)).wrapping_mul(2 * (update.delta() as u32 as u64) + 1)
    };
    updates.iter().map(hash).fold(0, u64::wrapping_add)
}

impl ClusterComponents<'_> {
    pub(super) fn read_all(
        &mut self,
        reader: &mut GraphReader,
        mut taken: Vec<BlockBuf>,
    ) -> Result<(), Error> {
        let cluster = self.cluster;
        cluster.agree(&[
            ("seed", self.config.seed().to_string()),
            // It decides where a shared file is cut.
            (
                "memory budget",
                self.config.memory().map_or("none".into(), |bytes| bytes.to_string()),
            ),
            ("the command", self.command().into()),
        ])?;
        self.position.logs = cluster.total(reader.may_delete().into())? > 0;
        let may_narrow = cluster.total((!reader.is_replayable()).into())? == 0;
        let mut resumed = self.resume()?;
        loop {
            self.pass(reader, &mut taken, std::mem::take(&mut resumed), may_narrow)?;
            if self.position.pass == 0 {
                self.position.whole = self.position.read;
            } else if self.position.whole != self.position.read {
                return Err(StreamError::new("the input changed between passes").into());
            }
            self.join_logged()?;
            self.sets.flatten(cluster)?;
            if cluster.total((!self.log.lucks.is_empty()).into())? == 0 {
                break;
            }
            self.position =
                Position { pass: self.position.pass + 1, read: Read::default(), ..self.position };
            reader.rewind()?;
        }
        let declared =
            message::write("declared", |out| encode_vertices(&reader.declared_vertices(), out));
        for theirs in cluster.share(&declared)? {
            self.declared.unite(&message::read("declared", &theirs, decode_vertices)?);
        }
        Ok(())
    }

    pub(super) fn command(&self) -> &'static str {
        if self.sets.forest.is_some() { "forest" } else { "components" }
    }

    /// Reads to the end, and passes over what a checkpoint has `done`.
    fn pass(
        &mut self,
        reader: &mut GraphReader,
        taken: &mut Vec<BlockBuf>,
        done: Read,
        may_narrow: bool,
    ) -> Result<(), Error> {
        let cluster = self.cluster;
        let (mut lucks, mut room, mut unsaved) = (vec![Lucks::ALL; cluster.processes()], 0, 0);
        let mut letters = Letters::new(cluster);
        loop {
            let round = self.next_round(reader, taken, done)?;
            let count = round.len() as u64;
            let mut take = |graph: &mut Self, edge, copies| {
                if !graph.position.logs {
                    return graph.sets.join(edge);
                }
                let (entry, process) = graph.log.entry(edge, copies, lucks.len());
                if lucks[process].hold(entry) {
                    letters.0[process].extend(entry.to_le_bytes());
                }
            };
            if !self.number(round, reader.labels(), &mut take)? {
                return Ok(());
            }
            if self.position.logs {
                let (entries, notes) = letters.send(cluster, self.log.lucks.to_word())?;
                lucks = notes.into_iter().map(Lucks::from_word).collect();
                room = self.room().max(if self.config.memory().is_some() && may_narrow {
                    0
                } else {
                    room
                });
                for letter in entries {
                    self.log.take(&letter, &mut room, may_narrow);
                }
            } else {
                self.sets.settle(cluster, BACKLOG)?;
            }
            let held = self.sets.bytes() + size_of_val(&self.log.entries[..]);
            self.peak_bytes = self.peak_bytes.max(held);
            self.config.check_memory(held + self.names.bytes()).map_err(SketchError::midway)?;
            if let Some(&(_, every)) = self.checkpoints.as_ref() {
                unsaved += cluster.total(count)?;
                if unsaved >= every {
                    unsaved = 0;
                    self.checkpoint()?;
                }
            }
        }
    }

    /// Empty at the end.
    fn next_round(
        &mut self,
        reader: &mut GraphReader,
        taken: &mut Vec<BlockBuf>,
        done: Read,
    ) -> Result<Vec<Update>, Error> {
        loop {
            let read = &mut self.position.read;
            let mut round = read_round(reader, taken)?;
            if round.is_empty() {
                return if read.updates < done.updates {
                    Err(self.other_input())
                } else {
                    Ok(round)
                };
            }
            // A reader notices by itself that a file changes while it runs.
            let mut note = |updates: &[Update]| {
                let digest =
                    self.checkpoints.as_ref().map_or(0, |_| digest(updates, reader.labels()));
                read.updates += updates.len() as u64;
                read.digest = read.digest.wrapping_add(digest);
                *read
            };
            let left = done.updates.saturating_sub(note(&[]).updates);
            let passed = round.len().min(left as usize);
            if note(&round[..passed]) != done && left > 0 && passed as u64 == left {
                return Err(self.other_input());
            }
            round.drain(..passed);
            if !round.is_empty() {
                note(&round);
                return Ok(round);
            }
        }
    }

    /// The entries that the log may have.
    fn room(&self) -> usize {
        let bytes = match self.config.memory() {
            Some(budget) => budget.saturating_sub(self.names.bytes() + self.sets.bytes()) / 2,
            None => (ALL_LOGS_BYTES / self.cluster.processes().max(4))
                .max(2 * size_of::<Entry>() * self.names.count()),
        };
        (bytes / size_of::<Entry>()).max(self.names.count() / 2).max(64)
    }

    /// Has the owners number the ends of `updates`, and gives `take` each update that may matter. Returns
    /// whether any process had some.
    fn number(
        &mut self,
        updates: Vec<Update>,
        labels: &Labels,
        take: &mut impl FnMut(&mut Self, [Node; 2], i32),
    ) -> Result<bool, Error> {
        let (cluster, has_roots) = (self.cluster, self.position.pass > 0);
        let (mut questions, goes_on) = (Questions::new(cluster), !updates.is_empty());
        let mut asked = Recent::new((0, Node::NONE));
        let mut ask = |end: u32| {
            let name = labels.name(end);
            let hash = name.scatter();
            let (known, (earlier, ticket)) = asked.place(hash >> 1);
            if *known != hash >> 1 || labels.name(*earlier) != name {
                let owner = owner_of_hash(hash, cluster.processes());
                (*known, *earlier) = (hash >> 1, end);
                *ticket = questions.ask(owner, |letter| name.write(letter));
            }
            *ticket
        };
        let tickets = Vec::from_iter(
            updates.iter().map(|update| [ask(update.ends().0), ask(update.ends().1)]),
        );
        let (replies, goes_on) = questions.put(cluster, goes_on, |letter, reply| {
            let numbers =
                self.names.number_all(names_in(letter)?.into_iter()).map_err(StreamError::from)?;
            self.sets.grow_to(self.names.count())?;
            let roots = Vec::from_iter(
                numbers.iter().filter(|_| has_roots).map(|&it| self.sets.parents[it as usize]),
            );
            for (nth, number) in numbers.into_iter().enumerate() {
                reply.extend(number.to_le_bytes());
                roots.get(nth).inspect(|root| root.write(reply));
            }
            Ok(())
        })?;
        let found = |ticket: Node| -> Result<(Node, Node), Error> {
            let node = |number| Node::new(ticket.owner(), u32::from_le_bytes(number));
            if !has_roots {
                return reply_to(&replies, ticket).map(|&number| (node(number), node(number)));
            }
            let &[a, b, c, d, ref root @ ..] = reply_to::<{ 4 + Node::BYTES }>(&replies, ticket)?;
            Ok((node([a, b, c, d]), Node::read(root, replies.len())?))
        };
        for (update, [source, target]) in updates.into_iter().zip(tickets) {
            let ((u, its_root), (v, other_root)) = (found(source)?, found(target)?);
            if its_root != other_root && update.delta() != 0 {
                take(self, [u, v], update.delta());
            }
        }
        Ok(goes_on)
    }

    /// Unites the ends of the edges that the log holds.
    fn join_logged(&mut self) -> Result<(), Error> {
        let (cluster, entries) = (self.cluster, self.log.close());
        let negative = entries.iter().find(|&&entry| log::copies(entry) < 0);
        let all = cluster
            .share(&Vec::from_iter(negative.into_iter().flat_map(|entry| entry.to_le_bytes())))?;
        if let Some(&entry) = all.iter().find_map(|bytes| bytes.first_chunk()) {
            let ends = log::ends(Entry::from_le_bytes(entry));
            ends.iter()
                .all(|end| end.owner() < cluster.processes())
                .then_some(())
                .ok_or_else(Error::senseless)?;
            let mut names = Vec::new();
            self.names_of(&ends, |name| name.write(&mut names))?;
            return Err(Error::NegativeEdge(names));
        }
        let mut batches = entries.chunks(2 * BATCH);
        while cluster.total(batches.len() as u64)? > 0 {
            batches
                .next()
                .into_iter()
                .flatten()
                .for_each(|&entry| self.sets.join(log::ends(entry)));
            self.sets.settle(cluster, BACKLOG)?;
        }
        Ok(())
    }
}
