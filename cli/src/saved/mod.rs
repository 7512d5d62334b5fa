//! Files that hold a sketch.

mod kinds;
mod notes;
mod sets;
mod watch;

use std::any::Any;
use std::io::{self, BufReader};

use algos_single_pass::connectivity::{BipartiteSketch, CertificateSketch, ForestSketch};
use graph_io::{AtomicFile, Input, Labels};
pub(crate) use kinds::{Kind, Stored};
pub(crate) use notes::{Counts, Notes};
pub(crate) use sets::StoredSets;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Persist, Sign};
pub(crate) use watch::Watched;

use crate::report::Report;
use crate::stop::{Outcome, Stop};

/// A sketch read from a file, or the sum of several.
pub(crate) struct Saved {
    pub(crate) name: String,
    pub(crate) sketch: Box<dyn Stored>,
    pub(crate) notes: Notes,
    pub(crate) format_version: u32,
}

impl Saved {
    pub(crate) fn read(input: Input) -> Outcome<Self> {
        let name = input.name().to_owned();
        decode(&mut BufReader::new(input), &name).map_err(|error| Stop::input(error).in_file(name))
    }

    /// Adds or subtracts `other`, unless its seed, shape or labels do not fit.
    pub(crate) fn combine(&mut self, mut other: Self, sign: Sign) -> Outcome {
        let both = format!("{} and {}", self.name, other.name);
        if let Err(error) = self.notes.labels.merge(&other.notes.labels) {
            // Either may be too dense to renumber, and then the other takes its ids.
            if other.renumber_into(&mut self.notes.labels).is_none() {
                self.renumber_into(&mut other.notes.labels)
                    .ok_or_else(|| unmergeable(error).in_file(&both))?;
                self.notes.labels = other.notes.labels;
            }
        }
        self.sketch
            .merge(&*other.sketch, sign)
            .map_err(|error| Stop::input(error).in_file(&both))?;
        self.notes.vertices.unite(&other.notes.vertices);
        self.notes.counts = self.notes.counts.combine(other.notes.counts, sign);
        Ok(())
    }

    /// Gives its vertices the ids that their labels have, or now get, in `labels`.
    fn renumber_into(&mut self, labels: &mut Labels) -> Option<()> {
        let moved = labels.take_in(&self.notes.labels).ok()?;
        let id = |vertex| {
            moved.binary_search_by_key(&vertex, |pair| pair.0).map_or(vertex, |at| moved[at].1)
        };
        let sketch = &*self.sketch as &dyn Any;
        self.sketch = if let Some(forest) = sketch.downcast_ref::<ForestSketch>() {
            Box::new(forest.renumbered(&id)?)
        } else if let Some(certificate) = sketch.downcast_ref::<CertificateSketch>() {
            Box::new(certificate.renumbered(&id)?)
        } else {
            Box::new(sketch.downcast_ref::<BipartiteSketch>()?.renumbered(&id)?)
        };
        self.notes.vertices = self.notes.vertices.iter().map(id).collect();
        Some(())
    }
}

fn unmergeable(error: graph_io::Error) -> Stop {
    if error.remedies().is_empty() {
        return error.into();
    }
    let cause = format!(
        "{error}, and neither can be renumbered, which takes a sketch for components, bipartite or \
         edge-connectivity whose busiest vertices are seldom neighbours; add one's files to the other with `gsketch sketch`"
    );
    Stop::input(crate::input::with_flags(cause, error.remedies()))
}

fn decode(bytes: &mut dyn io::Read, name: &str) -> Result<Saved, DecodeError> {
    let mut input = Decoder::new(bytes)?;
    let notes =
        if input.notes().is_empty() { Notes::default() } else { Notes::from_bytes(input.notes())? };
    let unknown =
        || DecodeError::WrongKind { expected: "a graph sketch", found: input.kind().into() };
    let sketch = (Kind::named(input.kind()).ok_or_else(unknown)?.decode)(&mut input)?;
    let format_version = input.version();
    input.finish()?;
    Ok(Saved { name: name.to_owned(), sketch, notes, format_version })
}

/// Replaces `file` by the sketch, whole or not at all.
pub(crate) fn write(mut file: AtomicFile, sketch: &dyn Stored, notes: &Notes) -> io::Result<()> {
    encode(&mut file, sketch, notes)?;
    file.commit()
}

pub(crate) fn encode(
    bytes: &mut dyn io::Write,
    sketch: &dyn Stored,
    notes: &Notes,
) -> io::Result<()> {
    let mut out = Encoder::with_notes(bytes, sketch.kind(), &notes.to_bytes());
    sketch.write(&mut out);
    out.finish()
}

/// What kind of sketch this is, and which command answers from it.
pub(crate) fn describe(sketch: &dyn Stored) -> Report {
    let command = Kind::named(sketch.kind()).map(|kind| kind.command);
    Report::new().with("kind", sketch.kind()).with("command", command)
}
