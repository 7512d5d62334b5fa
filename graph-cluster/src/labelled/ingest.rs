//! The passes over the input.

use graph_io::{GraphReader, Labels, Name};
use graph_sketch::{Error as SketchError, IncidencePart};
use graph_stream::{Replay, Stream, StreamError, Update, VertexSet};

use super::log::{self, Entry, Lucks};
use super::rounds::{Position, Read, Rounds};
use super::sketched::has_common_ids;
use super::{ClusterComponents, Sketched};
use crate::letters::{
    BATCH, Letters, Node, Questions, Recent, in_step, names_in, owner_of_hash, reply_to,
};
use crate::sets::{BACKLOG, Link};
use crate::{ClusterSketch, Error};

/// Without a budget a log takes its part of this, or two entries for each of the process's vertices.
const ALL_LOGS_BYTES: usize = 88 << 20;

/// Which process a label belongs to.
#[derive(Clone, Copy)]
pub(super) struct Owners {
    processes: usize,
    has_sketch: bool,
}

impl Owners {
    /// In a sketch an integer may be its own id, so it goes where that does.
    #[inline]
    pub(super) fn of(self, name: Name<'_>, hash: u64) -> usize {
        match name.as_vertex() {
            Some(id) if self.has_sketch => IncidencePart::owner(id, self.processes),
            _ => owner_of_hash(hash, self.processes),
        }
    }
}

impl ClusterComponents<'_> {
    /// Reads this process's share of the graph from `reader`, as often as it takes.
    ///
    /// A sketch is taken for a pipe that may delete, for the labels of a vertex list, and for the forest
    /// of a graph that starts with integers below 2^32. It has room for 2^32 labels in all.
    ///
    /// # Errors
    /// On every process alike, [`Error::NegativeEdge`] and a sketch that cannot be decoded, after which
    /// the cluster is still of use. Also when the input is faulty or changes, the budget is too small,
    /// a checkpoint is of another run, or a process is lost.
    pub fn ingest(&mut self, reader: &mut GraphReader) -> Result<(), Error> {
        self.read_all(reader).map_err(|error| match error {
            Error::NegativeEdge(_) | Error::Sketch(SketchError::Undecodable) => error,
            Error::Disagreement { .. } | Error::Peer(_) => error,
            other => self.cluster.alone(other),
        })
    }

    fn read_all(&mut self, reader: &mut GraphReader) -> Result<(), Error> {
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
        let mut rounds = Rounds::new(reader)?;
        self.choose_method(&mut rounds)?;
        let mut resumed = self.resume()?;
        loop {
            self.pass(&mut rounds, std::mem::take(&mut resumed))?;
            if self.position.pass == 0 {
                self.position.whole = self.position.read;
            } else if self.position.whole != self.position.read {
                return Err(StreamError::new("the input changed between passes").into());
            }
            self.share_declared(&rounds.reader.declared_vertices())?;
            if self.sketched.is_some() {
                return self.solve_sketch(rounds.reader.labels());
            }
            self.join_logged()?;
            self.sets.flatten(cluster)?;
            self.keep_links();
            if cluster.total((!self.log.lucks.is_empty()).into())? == 0 {
                self.sent_while_reading.end = cluster.bytes_sent();
                return Ok(());
            }
            self.position =
                Position { pass: self.position.pass + 1, read: Read::default(), ..self.position };
            rounds.reader.rewind()?;
        }
    }

    fn choose_method(&mut self, rounds: &mut Rounds<'_>) -> Result<(), Error> {
        let (cluster, reader) = (self.cluster, &*rounds.reader);
        let any = |holds: bool| cluster.total(holds.into()).map(|count| count > 0);
        let may_delete = any(reader.may_delete())?;
        let needs_sketch = any(self.wants_sketch || reader.labels().is_closed())?
            || may_delete && any(!reader.can_rewind())?
            // The sketch alone gives the forest of a single process.
            || self.sets.has_links() && !any(!has_common_ids(&rounds.waiting, reader.labels()))?;
        self.position.logs = may_delete && !needs_sketch;
        if needs_sketch {
            let sketch = ClusterSketch::start(cluster, self.columns, self.config)?;
            (self.sketched, rounds.batch) = (Some(Sketched { sketch, ids: None }), 8 * BATCH);
        }
        Ok(())
    }

    pub(super) fn share_declared(&mut self, own: &VertexSet) -> Result<(), Error> {
        crate::sketch::unite(self.cluster, own).map(|all| self.declared = all)
    }

    pub(super) fn owners(&self) -> Owners {
        Owners { processes: self.cluster.processes(), has_sketch: self.sketched.is_some() }
    }

    pub(super) fn command(&self) -> &'static str {
        if self.sets.has_links() { "forest" } else { "components" }
    }

    fn join(&mut self, ends: [Node; 2]) {
        self.sets.join(ends, Link::new(ends.map(|end| end.0)));
    }

    /// Adds to the forest the edges that have been settled.
    pub(super) fn keep_links(&mut self) {
        self.forest.extend(self.sets.take_links().map(|link| link.halves().map(Node)));
    }

    /// Reads to the end, and passes over what a checkpoint has `done`.
    fn pass(&mut self, rounds: &mut Rounds<'_>, done: Read) -> Result<(), Error> {
        let cluster = self.cluster;
        while let left @ 1.. = done.updates - self.position.read.updates
            && !self.next_round(rounds, left)?.is_empty()
        {}
        if self.position.read != done {
            return Err(self.other_input());
        }
        let every = self.checkpoints.as_ref().map(|&(_, every)| every);
        let most = every.map_or(u64::MAX, |every| every.div_ceil(cluster.processes() as u64));
        let (mut lucks, mut unsaved) = (vec![Lucks::ALL; cluster.processes()], 0);
        let mut letters = Letters::new(cluster);
        loop {
            let round = self.next_round(rounds, most)?;
            let (count, labels) = (round.len() as u64, rounds.reader.labels());
            let goes_on = match self.sketched {
                Some(_) => self.sketch_round(round, labels)?,
                None => self.join_round(round, labels, (&mut letters, &mut lucks))?,
            };
            if !goes_on {
                return Ok(());
            }
            if let Some(every) = every {
                unsaved += cluster.total(count)?;
                if unsaved >= every {
                    unsaved = 0;
                    self.checkpoint()?;
                }
            }
        }
    }

    fn next_round(&mut self, rounds: &mut Rounds<'_>, most: u64) -> Result<Vec<Update>, Error> {
        let round = rounds.next(most.try_into().unwrap_or(usize::MAX))?;
        self.position.read.updates += round.len() as u64;
        // A reader notices by itself that a file changes while it runs.
        if self.checkpoints.is_some() {
            self.position.read.hash(&round, rounds.reader.labels());
        }
        Ok(round)
    }

    /// Joins `updates`, or sends them in `letters` to the logs that want their `lucks`. Returns whether
    /// any process had some.
    fn join_round(
        &mut self,
        updates: Vec<Update>,
        labels: &Labels,
        (letters, lucks): (&mut Letters, &mut Vec<Lucks>),
    ) -> Result<bool, Error> {
        let mut take = |graph: &mut Self, edge, copies| {
            if !graph.position.logs {
                return graph.join(edge);
            }
            let (entry, process) = graph.log.entry(edge, copies, lucks.len());
            if lucks[process].hold(entry) {
                letters.0[process].extend(entry.to_le_bytes());
            }
        };
        if !self.number(updates, labels, &mut take)? {
            return Ok(false);
        }
        if self.position.logs {
            let (entries, notes) = letters.send(self.cluster, self.log.lucks.to_word())?;
            *lucks = notes.into_iter().map(Lucks::from_word).collect();
            let room = &mut self.room();
            entries.iter().for_each(|letter| self.log.take(letter, room));
        } else {
            self.sets.settle(self.cluster, BACKLOG)?;
        }
        let held = self.sets.bytes() + size_of_val(&self.log.entries[..]);
        let held = held + size_of_val(&self.forest[..]);
        self.peak_bytes = self.peak_bytes.max(held);
        self.config.check_memory(held + self.names.bytes()).map_err(SketchError::midway)?;
        Ok(true)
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
    /// whether any process had some. In a sketch, a vertex's id stands for its number.
    pub(super) fn number(
        &mut self,
        updates: Vec<Update>,
        labels: &Labels,
        take: &mut impl FnMut(&mut Self, [Node; 2], i32),
    ) -> Result<bool, Error> {
        let (cluster, has_roots) = (self.cluster, self.position.pass > 0);
        let (mut questions, goes_on) = (Questions::new(cluster), !updates.is_empty());
        let (mut asked, owners) = (Recent::new((0, Node::NONE)), self.owners());
        let mut ask = |end: u32| {
            let name = labels.name(end);
            let hash = name.scatter();
            let (known, (earlier, ticket)) = asked.place(hash >> 1);
            if *known != hash >> 1 || labels.name(*earlier) != name {
                (*known, *earlier) = (hash >> 1, end);
                *ticket = questions.ask(owners.of(name, hash), |letter| name.write(letter));
            }
            *ticket
        };
        let tickets = Vec::from_iter(
            updates.iter().map(|update| [ask(update.ends().0), ask(update.ends().1)]),
        );
        let (replies, goes_on) = questions.put(cluster, goes_on, |letter, reply| {
            let numbers =
                self.names.number_all(names_in(letter)?.into_iter()).map_err(StreamError::from)?;
            if let Some(Sketched { ids: Some(ids), .. }) = &mut self.sketched {
                ids.grow_to(cluster, self.names.count())?;
                reply.extend(numbers.iter().flat_map(|&it| ids.all()[it as usize].to_le_bytes()));
                return Ok(());
            }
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
            return Err(self.negative_edge(&ends));
        }
        in_step(cluster, entries.into_iter(), |entries| {
            entries.iter().for_each(|&entry| self.join(log::ends(entry)));
            self.sets.settle(cluster, BACKLOG)
        })
    }
}
