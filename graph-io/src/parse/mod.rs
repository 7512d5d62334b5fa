//! From a chunk of bytes to a block of updates.

pub(crate) mod binary;
pub(crate) mod dense;
pub(crate) mod fields;
pub(crate) mod json;
pub(crate) mod lines;
pub(crate) mod metis;
mod note;
pub(crate) mod numbers;
pub(crate) mod ops;
mod parsed;
mod plain;
mod rows;
pub(crate) mod text;

use graph_stream::{Edge, Update, Vertex, Weight};

use self::fields::Field;
pub(crate) use self::note::Note;
pub(crate) use self::parsed::{Parsed, Report};
use self::text::Repairs;
use crate::error::excerpt;
use crate::plan::{Body, IdRange, Plan};
use crate::{Error, Labels, ReadOptions};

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
    pub(crate) fn parse(
        self,
        bytes: &[u8],
        entries_before: u64,
        out: &mut Parsed,
    ) -> Result<(), Error> {
        let is_binary = matches!(self.plan.body, Body::Binary);
        out.reset(is_binary);
        let mut parser = Parser { context: self, out, line: 1 };
        let parsed = match &self.plan.body {
            Body::Binary => parser.binary(bytes),
            Body::Rows(layout) => parser.rows(layout, bytes),
            Body::Json(layout) => parser.json(layout, bytes),
            Body::Metis(layout) => parser.metis(layout, bytes, entries_before),
            Body::Dense(layout) => parser.dense(layout, bytes, entries_before),
        };
        parsed.map_err(|error| error.at(self.plan.position(parser.line)))
    }
}

/// The rules that hold in every format. Each format adds its own methods.
struct Parser<'a> {
    context: Context<'a>,
    out: &'a mut Parsed,
    /// The line or record being parsed.
    line: u64,
}

/// An end of an edge.
#[derive(Clone, Copy)]
enum End {
    Known(Vertex),
    /// The number of a label that has no id yet, among those of this chunk.
    New(u32),
}

impl Parser<'_> {
    fn note(&mut self, note: Note) {
        if !self.out.report.notes.iter().any(|&(seen, _)| seen == note) {
            self.out.report.notes.push((note, self.line));
        }
    }

    /// The vertex that `field` names at `side` 0 or 1 of an edge.
    fn end(&mut self, field: Field<'_>, side: usize, repairs: Repairs) -> Result<End, Error> {
        let Context { plan, labels, options, .. } = self.context;
        if let Some(ids) = plan.ids {
            return self.numbered(ids[side], whole_number(field.bytes)?).map(End::Known);
        }
        if let Some(id) =
            numbers::canonical_u32(field.bytes).filter(|&id| id < labels.plain_below())
        {
            return Ok(End::Known(id));
        }
        let text = repairs.label(field, |note| self.note(note))?;
        if let Some(id) = labels.find(&text) {
            return Ok(End::Known(id));
        }
        if let Some(number) = self.out.new_labels.find(&text) {
            return Ok(End::New(number as u32));
        }
        labels.check_open(text.as_bytes())?;
        if options.part.is_some() && labels.vertex(&text).is_none() {
            return Err(Error::options(format!(
                "the label {} is not an integer below 2^32, so reading in parts needs --vertex-list",
                excerpt(text.as_bytes())
            )));
        }
        if numbers::is_disguised_integer(&text) {
            self.note(Note::DisguisedInteger);
        }
        Ok(End::New(self.out.new_labels.push(&text)? as u32))
    }

    /// The vertex with a `number` that the file's header must allow.
    fn numbered(&self, ids: IdRange, number: u64) -> Result<Vertex, Error> {
        let vertex = ids.vertex(number).ok_or_else(|| ids.refuse(number))?;
        let labels = self.context.labels;
        if labels.is_closed() && !labels.lists_integer(vertex) {
            labels.check_open(number.to_string().as_bytes())?;
        }
        Ok(vertex)
    }

    fn push(&mut self, ends: [End; 2], delta: i32, weight: Option<Weight>) -> Result<(), Error> {
        if let Some(weight) = weight
            && let Some(range) = self.context.options.range_missed_by(weight)
        {
            let (weight, least, most) = (weight.value(), range.start(), range.end());
            return Err(Error::limit(format!(
                "an edge weighs {weight:?}, but the algorithm takes zero or from {least:?} to \
                 {most:?}; --unweighted skips the weights"
            )));
        }
        let first_slot = 2 * self.out.updates.len() as u32;
        let [u, v] = [0, 1].map(|side| match ends[side] {
            End::Known(vertex) => vertex,
            End::New(number) => {
                self.out.unresolved.push(first_slot + side as u32);
                number
            }
        });
        let update = self.accept(Update::new(u, v, delta))?;
        self.out.updates.push(update);
        self.out.weights.extend(weight);
        Ok(())
    }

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

fn whole_number(text: &[u8]) -> Result<u64, Error> {
    numbers::unsigned(text).ok_or_else(|| {
        Error::malformed(format!("expected a vertex number, found {}", excerpt(text)))
    })
}
