//! The labels of a two-sided graph.

use graph_stream::Vertex;

use crate::ids::{FIRST_TEXT_ID, RIGHT_SIDE};
use crate::key::Key;
use crate::label::Label;

const PREFIXES: [&str; 2] = ["L:", "R:"];

/// A label with its side.
pub enum Sided<'a> {
    /// One that needs no entry.
    Id(Vertex),
    /// One that is stored as text.
    Stored(Key<'a>),
}

impl<'a> Sided<'a> {
    /// How many integers on each side need no entry. Greater ones would take the ids of text on the
    /// right, and so are stored as text on both sides.
    pub const PLAIN_IDS: u32 = FIRST_TEXT_ID - RIGHT_SIDE;

    /// `key` at `side` 0 or 1, spelt in `room` if it must be.
    #[inline]
    pub fn of(key: Key<'_>, side: usize, room: &'a mut Vec<u8>) -> Self {
        if let Some(number) = key.as_id().filter(|&number| number < Self::PLAIN_IDS) {
            return Self::Id(number + [0, RIGHT_SIDE][side]);
        }
        room.clear();
        room.extend(PREFIXES[side].as_bytes());
        room.extend(key.spell(&mut itoa::Buffer::new()).as_bytes());
        Self::Stored(Key::Text(room))
    }

    #[inline]
    pub(crate) fn is_stored(key: Key<'_>) -> bool {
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
