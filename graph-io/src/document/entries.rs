//! What every document is turned into.

use crate::Error;
use std::ops::RangeInclusive;

pub(crate) trait Document: Send {
    /// Adds a few entries, and tells whether more may follow.
    fn advance(&mut self, out: &mut Entries<'_>) -> Result<bool, Error>;

    /// The line that has been reached.
    fn line(&self) -> u64;
}

/// What a document says at one place. An empty weight is none.
pub(crate) enum Entry<'a> {
    Vertex(&'a [u8]),
    Vertices(RangeInclusive<u32>),
    Edge([&'a [u8]; 2], &'a [u8]),
}

/// Entries with their lines, as bytes, so that they travel as any chunk does.
pub(crate) struct Entries<'a>(pub(crate) &'a mut Vec<u8>);

impl Entries<'_> {
    pub(super) fn push(&mut self, line: u64, entry: Entry<'_>) {
        let bounds;
        let (tag, parts): (u8, [&[u8]; 3]) = match entry {
            Entry::Vertex(label) => (0, [label, b"", b""]),
            Entry::Vertices(range) => {
                bounds = [range.start(), range.end()].map(|bound| bound.to_le_bytes());
                (1, [&bounds[0], &bounds[1], b""])
            }
            Entry::Edge([source, target], weight) => (2, [source, target, weight]),
        };
        self.0.push(tag);
        self.0.extend(line.to_le_bytes());
        for part in parts {
            self.0.extend(part.len().to_le_bytes());
            self.0.extend(part);
        }
    }
}

/// Takes the next entry and its line from what [`Entries`] wrote.
pub(crate) fn next_entry<'a>(bytes: &mut &'a [u8]) -> Option<(u64, Entry<'a>)> {
    let tag = *bytes.split_off_first()?;
    let line = u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?);
    let mut part = || {
        let length = usize::from_le_bytes(bytes.split_off(..size_of::<usize>())?.try_into().ok()?);
        bytes.split_off(..length)
    };
    let (first, second, third) = (part()?, part()?, part()?);
    let bound = |bytes: &[u8]| bytes.try_into().ok().map(u32::from_le_bytes);
    let entry = match tag {
        0 => Entry::Vertex(first),
        1 => Entry::Vertices(bound(first)?..=bound(second)?),
        _ => Entry::Edge([first, second], third),
    };
    Some((line, entry))
}

pub(super) fn cut_short() -> Error {
    Error::malformed("the file is cut short")
}

/// Whether there are names, and no two are the same. Only then can they stand for the vertices.
pub(super) fn are_distinct<'a>(mut names: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    names.all(|name| !name.is_empty() && seen.insert(name)) && !seen.is_empty()
}
