//! Text labels as plain arrays.

use graph_stream::Vertex;

use crate::key::Key;
use crate::labels::Labels;

/// Text labels whose ids count up, with no way to look one up.
#[derive(Clone, Debug)]
pub struct Texts {
    first: Vertex,
    starts: Vec<u64>,
    bytes: Vec<u8>,
}

impl Texts {
    /// The first id; where each label starts in the bytes, and where the last ends; and the bytes.
    pub fn into_parts(self) -> (Vertex, Vec<u64>, Vec<u8>) {
        (self.first, self.starts, self.bytes)
    }
}

impl Labels {
    /// Whether a graph of so many `vertices`, which has all of these, has only [`Texts`].
    pub fn are_all_texts(&self, vertices: u64) -> bool {
        let count = self.stored.len();
        vertices == count as u64
            && !self.two_sided
            && self.ids.last().is_some_and(|last| (last - self.ids.get(0)) as usize == count - 1)
            && (0..count).all(|number| matches!(self.stored.get(number), Key::Text(_)))
    }

    /// Frees all but the text, unless there is none or they are not [all texts](Self::are_all_texts).
    pub fn into_texts(self) -> Option<Texts> {
        let first = self.are_all_texts(self.stored.len() as u64).then(|| self.ids.get(0))?;
        let (starts, bytes) = self.stored.into_texts();
        Some(Texts { first, starts, bytes })
    }
}
