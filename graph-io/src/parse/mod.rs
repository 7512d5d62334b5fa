//! From a chunk of bytes to a block of updates.

mod binary;
pub(crate) mod dense;
mod entries;
mod json;
pub(crate) mod lists;
pub(crate) mod metis;
mod note;
mod parsed;
mod plain;
mod record;
mod rows;
mod simple;
mod time;
mod typed;

use graph_detect::lex::numbers;
use graph_detect::lex::text::Repairs;
use graph_detect::plan::{Body, IdRange, Plan, WeightSource};
use graph_labels::reading::{Key, Message, Sided, excerpt, unsigned};
use graph_stream::{Edge, Update, Vertex, Weight};

use crate::input::Chunk;
use crate::{Error, Labels, ReadOptions, Setting};

pub(crate) use self::note::{Note, Tally};
pub(crate) use self::parsed::{Parsed, Report};

/// What all the chunks of a file share.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) options: &'a ReadOptions,
    pub(crate) labels: &'a Labels,
    /// An edge whose updates are to be reported with their lines.
    pub(crate) watched: Option<Edge>,
}

impl Context<'_> {
    /// Parses a chunk into `out`. Positions count from the chunk's start.
    pub(crate) fn parse(self, bytes: &[u8], chunk: &Chunk, out: &mut Parsed) -> Result<(), Error> {
        let entries_before = chunk.entries_before;
        let is_binary = matches!(self.plan.body, Body::Binary);
        out.reset(is_binary);
        let mut parser = Parser { context: self, out, line: 1, time: Weight::ONE };
        let parsed = match &self.plan.body {
            Body::Binary => parser.binary(bytes),
            Body::Rows(layout) => parser.rows(layout, bytes),
            Body::Json(layout) => parser.json(layout, bytes),
            Body::Metis(layout) => parser.metis(layout, bytes, entries_before),
            Body::Dense(layout) => parser.dense(layout, bytes, entries_before),
            Body::Lists(layout) => parser.lists(layout, bytes),
            Body::Matrix(layout) => parser.matrix(layout, bytes, entries_before),
            Body::Document(layout) => parser.entries(layout, bytes),
            Body::Typed(roles) => parser.typed(roles, &chunk.columns),
        };
        let line = parser.line;
        // A fault among the labels comes before one that stopped the parser.
        let parsed = parser.look_up_labels().and_then(|()| {
            parser.line = line;
            parsed
        });
        parsed.map_err(|error| error.at(self.plan.position(parser.line)))?;
        out.apply_weights(self.options);
        if self.watched.is_some() {
            // The search needs no other labels, of which there may be too many to hold.
            out.labels.clear();
        }
        Ok(())
    }
}

/// The rules that hold in every format. Each format adds its own methods.
struct Parser<'a> {
    context: Context<'a>,
    out: &'a mut Parsed,
    /// The line or record being parsed.
    line: u64,
    /// Its time, where rows have one.
    time: Weight,
}

/// Stands for an end until its label has been looked up.
const PENDING: Vertex = Vertex::MAX;

impl Parser<'_> {
    fn note(&mut self, note: Note) {
        if !self.out.report.notes.iter().any(|&(seen, _)| seen == note) {
            self.out.report.notes.push((note, self.line));
        }
    }

    fn tally(&mut self, tally: Tally) {
        self.out.report.tallies[tally as usize].get_or_insert((self.line, 0)).1 += 1;
    }

    #[inline(always)]
    fn reads_weights(&self) -> bool {
        matches!(self.context.plan.weights, WeightSource::Read)
    }

    fn repairs(&self, is_spreadsheet: bool) -> Repairs {
        Repairs::new(&self.context.options.content, is_spreadsheet)
    }

    /// Adds `delta` copies of an edge, or with none only its ends.
    #[inline(always)]
    fn edge(
        &mut self,
        [source, target]: [Key<'_>; 2],
        delta: i32,
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        let ends = [self.vertex(source, 0, 0)?, self.vertex(target, 1, 1)?];
        self.push(ends, delta, weight)
    }

    /// Adds the only end that a row has, which is at `side` 0 or 1.
    fn lone(&mut self, key: Key<'_>, side: usize) -> Result<(), Error> {
        let ends = [self.vertex(key, side, 0)?, self.vertex(key, side, 1)?];
        self.push(ends, 0, None)
    }

    /// Adds a vertex that the file lists, which does not count as an update.
    fn declare(&mut self, key: Key<'_>, side: usize) -> Result<(), Error> {
        self.out.report.declarations += 1;
        self.lone(key, side)
    }

    /// The vertex that `key` names at `side` 0 or 1 of its row, for `end` 0 or 1 of the next update.
    #[inline(always)]
    fn vertex(&mut self, key: Key<'_>, side: usize, end: usize) -> Result<Vertex, Error> {
        if let Some(ids) = self.context.plan.ids {
            return self.numbered(
                ids[side],
                whole_number(key.spell(&mut itoa::Buffer::new()).as_bytes())?,
            );
        }
        Ok(self.labelled_at(key, side, end))
    }

    /// As [`vertex`](Self::vertex), where the file allows any label.
    #[inline(always)]
    fn labelled_at(&mut self, key: Key<'_>, side: usize, end: usize) -> Vertex {
        if self.context.options.content.two_sided {
            self.on_side(key, side, end)
        } else {
            self.labelled(key, end)
        }
    }

    #[inline(never)]
    fn on_side(&mut self, key: Key<'_>, side: usize, end: usize) -> Vertex {
        let mut room = std::mem::take(&mut self.out.room);
        let vertex = match Sided::of(key, side, &mut room) {
            Sided::Id(id) => id,
            Sided::Stored(key) => self.labelled(key, end),
        };
        self.out.room = room;
        vertex
    }

    /// The vertex with a label at `side` 0 or 1 of the next update, or [`PENDING`].
    #[inline(always)]
    fn labelled(&mut self, key: Key<'_>, side: usize) -> Vertex {
        let Context { labels, watched, .. } = self.context;
        if (labels.needs_no_entry(key) || watched.is_some())
            && let Some(id) = labels.find(key)
        {
            return id;
        }
        self.out.labels.push(key, 2 * self.out.updates.len() + side, self.line);
        PENDING
    }

    /// Fills in the ends whose labels have ids, and checks that the others may get one.
    fn look_up_labels(&mut self) -> Result<(), Error> {
        let Context { labels, options, .. } = self.context;
        self.out.find_labels(labels);
        let mut disguised = None;
        for (key, line) in self.out.labels.iter() {
            self.line = line;
            labels.check_open(key)?;
            if options.part.is_some() && !options.has_own_labels && labels.unseen(key).is_none() {
                let shown = excerpt(key.spell(&mut itoa::Buffer::new()).as_bytes());
                let cause = Message::new(format!("the label {shown} is not an integer below 2^32"));
                return Err(Error::options(cause.or_any(
                    "to read in parts",
                    Setting::VertexList,
                    "FILE",
                )));
            }
            if disguised.is_none()
                && matches!(key, Key::Text(text) if numbers::is_disguised_integer(text))
            {
                disguised = Some(line);
            }
        }
        let notes = &mut self.out.report.notes;
        notes.extend(disguised.map(|line| (Note::DisguisedInteger, line)));
        notes.sort_by_key(|&(_, line)| line);
        Ok(())
    }

    /// The vertex with a `number` that the file's header must allow.
    fn numbered(&self, ids: IdRange, number: u64) -> Result<Vertex, Error> {
        let vertex = ids.vertex(number).ok_or_else(|| ids.refuse(number))?;
        let labels = self.context.labels;
        if labels.is_closed() && labels.find(Key::Unsigned(number)).is_none() {
            labels.check_open(Key::Unsigned(number))?;
        }
        Ok(vertex)
    }

    #[inline(always)]
    fn push(
        &mut self,
        [u, v]: [Vertex; 2],
        delta: i32,
        weight: Option<Weight>,
    ) -> Result<(), Error> {
        if let Some(weight) = weight
            && let Some(range) = self.context.options.range_missed_by(weight)
        {
            return Err(out_of_range(weight.value(), range));
        }
        let update = self.accept(Update::new(u, v, delta))?;
        self.out.updates.push(update);
        self.out.has_idle_updates |= delta == 0;
        if self.reads_weights() {
            self.out.weights.push(weight.unwrap_or(Weight::ONE));
        }
        if self.context.options.content.time.is_some() {
            self.out.times.push(self.time);
        }
        Ok(())
    }

    #[inline]
    fn accept(&mut self, update: Update) -> Result<Update, Error> {
        if update.delta() < 0 && self.context.options.insertions_only {
            return Err(Error::options(
                "this deletes an edge, but the algorithm takes insertions only",
            ));
        }
        if self.context.watched == Some(update.edge()) {
            self.out.report.watched.push((self.line, update.delta()));
        }
        Ok(update)
    }
}

#[cold]
fn out_of_range(weight: f64, range: &std::ops::RangeInclusive<f64>) -> Error {
    let (least, most) = (range.start(), range.end());
    let cause = format!(
        "an edge weighs {weight:?}, but the algorithm takes zero or from {least:?} to {most:?}"
    );
    Error::limit(Message::new(cause).or("to skip the weights", Setting::Unweighted, ""))
}

pub(crate) fn whole_number(text: &[u8]) -> Result<u64, Error> {
    unsigned(text).ok_or_else(|| {
        Error::malformed(format!("expected a vertex number, found {}", excerpt(text)))
    })
}
