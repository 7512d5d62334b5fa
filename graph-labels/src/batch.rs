//! The labels of one block, which are looked up together so that their cache misses overlap.

use crate::key::{Key, Tag};

/// Labels that wait for their ids, in order of appearance.
#[derive(Debug, Default)]
pub struct Batch {
    pub(crate) mentions: Vec<Mention>,
    pub(crate) texts: Vec<u8>,
}

/// One appearance of a label.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mention {
    pub(crate) word: u64,
    pub(crate) tag: Tag,
    /// Which end of the block's updates it is, counting two to an update.
    pub(crate) end: u32,
    line: u32,
    /// During a look-up, the number of the first stored label with this tag.
    pub(crate) guess: u32,
}

impl Mention {
    #[inline]
    pub(crate) fn key<'a>(&self, texts: &'a [u8]) -> Key<'a> {
        Key::unpack(self.tag.kind(), self.word, texts)
    }
}

impl Batch {
    /// Forgets them all.
    pub fn clear(&mut self) {
        self.mentions.clear();
        self.texts.clear();
    }

    /// Whether none waits.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.mentions.is_empty()
    }

    /// Adds the label at `end`, counting two to an update, which is on `line` of its chunk.
    #[inline]
    pub fn push(&mut self, key: Key<'_>, end: usize, line: u64) {
        let (tag, word) = (key.tag(), key.pack(&mut self.texts));
        self.mentions.push(Mention { word, tag, end: end as u32, line: line as u32, guess: 0 });
    }

    /// Forgets the labels from `end` on, which are those of a faulty row.
    pub fn truncate(&mut self, end: usize) {
        self.mentions.truncate(self.mentions.partition_point(|seen| (seen.end as usize) < end));
    }

    /// Each label with its line.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Key<'_>, u64)> {
        self.mentions.iter().map(|mention| (mention.key(&self.texts), mention.line.into()))
    }
}
