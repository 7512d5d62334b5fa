//! A sketch with all that its file holds.

use std::any::Any;
use std::io::{self, Read, Write};

use algos_single_pass::connectivity::{BipartiteSketch, CertificateSketch, ForestSketch};
use graph_labels::Labels;
use sketch_core::codec::{DecodeError, Decoder, Encoder, FORMAT_VERSION};
use sketch_core::{Persist, Sign};

use super::kinds::Kind;
use super::notes::Notes;
use super::stored::Stored;
use crate::error::{Error, Result};
use crate::ids::Ids;
use crate::message::Message;

/// What errors call a sketch that has no file.
const IN_MEMORY: &str = "<sketch>";

/// A sketch that was made here or read, or the sum of several.
pub(crate) struct Saved {
    pub(crate) name: String,
    pub(crate) sketch: Box<dyn Stored>,
    pub(crate) notes: Notes,
    pub(crate) ids: Ids,
    pub(crate) format_version: u32,
}

impl Saved {
    pub(crate) fn new(sketch: Box<dyn Stored>, notes: Notes, ids: Ids) -> Self {
        Self { name: IN_MEMORY.into(), sketch, notes, ids, format_version: FORMAT_VERSION }
    }

    #[cfg(feature = "files")]
    pub(crate) fn read(input: graph_io::Input) -> Result<Self> {
        let name = input.name().to_owned();
        Self::decode(&mut io::BufReader::new(input), &name)
    }

    /// As [`read`](Self::read), if it fits the budget beside the bytes that are `held`. A sketch takes
    /// about as much memory as its file.
    #[cfg(feature = "files")]
    pub(crate) fn read_beside(
        input: graph_io::Input,
        held: usize,
        config: gsketch_traits::Config,
    ) -> Result<Self> {
        let length =
            input.path().and_then(|path| path.metadata().ok()).map_or(0, |file| file.len());
        config.check_memory(held + length as usize).map_err(gsketch_traits::Error::midway)?;
        Self::read(input)
    }

    /// Reads what [`state`] wrote.
    pub(crate) fn from_state(state: &[u8]) -> Result<Self> {
        let (&ids, mut bytes) = state.split_first().unwrap_or((&0, &[]));
        Ok(Self { ids: Ids::from_byte(ids), ..Self::decode(&mut bytes, IN_MEMORY)? })
    }

    fn decode(bytes: &mut dyn Read, name: &str) -> Result<Self> {
        decode(bytes, name).map_err(|error| Error::input(error.to_string()).in_file(name))
    }

    /// The problem that is answered from it.
    pub(crate) fn command(&self) -> &'static str {
        Kind::named(self.sketch.kind()).map_or("", |kind| kind.command)
    }

    /// Adds or subtracts `other`, unless its seed, shape or labels do not fit.
    pub(crate) fn combine(&mut self, mut other: Self, sign: Sign) -> Result {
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
            .map_err(|error| Error::input(error.to_string()).in_file(&both))?;
        self.notes.vertices.unite(&other.notes.vertices);
        self.notes.counts = self.notes.counts.combine(other.notes.counts, sign);
        self.ids = self.ids.and(other.ids);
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

fn unmergeable(error: graph_labels::Error) -> Error {
    if error.remedies().is_empty() {
        return error.into();
    }
    let cause = format!(
        "{error}, and neither can be renumbered, which takes a sketch for components, bipartite or \
         edge-connectivity whose busiest vertices are seldom neighbours; update one with the other's rows"
    );
    Error::input(Message::from(cause).or(error.remedies()))
}

fn decode(bytes: &mut dyn Read, name: &str) -> Result<Saved, DecodeError> {
    let mut input = Decoder::new(bytes)?;
    let notes =
        if input.notes().is_empty() { Notes::default() } else { Notes::from_bytes(input.notes())? };
    let unknown =
        || DecodeError::WrongKind { expected: "a graph sketch", found: input.kind().into() };
    let sketch = (Kind::named(input.kind()).ok_or_else(unknown)?.decode)(&mut input)?;
    let format_version = input.version();
    input.finish()?;
    Ok(Saved { name: name.to_owned(), sketch, notes, ids: Ids::Mixed, format_version })
}

/// Replaces `file` by the sketch, whole or not at all.
#[cfg(feature = "files")]
pub(crate) fn write(mut file: graph_io::AtomicFile, sketch: &dyn Stored, notes: &Notes) -> Result {
    encode(&mut file, sketch, notes)?;
    Ok(file.commit()?)
}

/// A byte for the type of the ids, and then what a file would hold.
pub(crate) fn state(sketch: &dyn Stored, notes: &Notes, ids: Ids) -> Vec<u8> {
    let mut state = vec![ids.to_byte()];
    encode(&mut state, sketch, notes).expect("a Vec takes all that is written");
    state
}

fn encode(bytes: &mut dyn Write, sketch: &dyn Stored, notes: &Notes) -> io::Result<()> {
    let mut out = Encoder::with_notes(bytes, sketch.kind(), &notes.to_bytes());
    sketch.write(&mut out);
    out.finish()
}

/// The settings ask for another sketch than the one that was saved.
pub(crate) fn contradicted(mismatch: sketch_core::Mismatch) -> Error {
    Error::input(format!("{mismatch}; a saved sketch needs the options that it was made with"))
}
