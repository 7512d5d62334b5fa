//! The labels of a two-sided graph.

use graph_stream::Vertex;

use super::{FIRST_TEXT_ID, Key, Label, RIGHT_SIDE};
use crate::plan::IdRange;

/// Greater integers would take the ids of text on the right, and so are stored as text on both sides.
const PLAIN_IDS: u32 = FIRST_TEXT_ID - RIGHT_SIDE;

const PREFIXES: [&str; 2] = ["L:", "R:"];

/// A label with its side.
pub(crate) enum Sided<'a> {
    Id(Vertex),
    Stored(Key<'a>),
}

impl<'a> Sided<'a> {
    /// `key` at `side` 0 or 1, spelt in `room` if it must be.
    pub(crate) fn of(key: Key<'_>, side: usize, room: &'a mut Vec<u8>) -> Self {
        if let Some(id) =
            key.as_id().and_then(|number| Self::plain_ids()[side].vertex(number.into()))
        {
            return Self::Id(id);
        }
        room.clear();
        room.extend(PREFIXES[side].as_bytes());
        room.extend(key.spell(&mut itoa::Buffer::new()).as_bytes());
        Self::Stored(Key::Text(room))
    }

    /// The integers on each side that need no entry.
    pub(crate) fn plain_ids() -> [IdRange; 2] {
        [0, RIGHT_SIDE].map(|offset| IdRange { first: 0, count: PLAIN_IDS.into(), offset })
    }

    pub(super) fn is_stored(key: Key<'_>) -> bool {
        matches!(key, Key::Text([b'L' | b'R', b':', ..]))
    }
}

impl<'a> Label<'a> {
    /// Of a label in a two-sided graph: whether it is on the right, and the label as it was written.
    pub fn without_side(self) -> (bool, Self) {
        match self {
            Self::Left(number) | Self::Integer(number) => (false, Self::Integer(number)),
            Self::Right(number) => (true, Self::Integer(number)),
            Self::Text(text) => {
                let written = PREFIXES.iter().find_map(|prefix| text.strip_prefix(prefix));
                (text.starts_with(PREFIXES[1]), Self::parse(written.unwrap_or(text)))
            }
        }
    }
}
