//! A label in the form in which it is stored and looked up.

use std::hash::Hasher;

use rustc_hash::FxHasher;
use sketch_core::mix::{GOLDEN, STAFFORD_1, fold};

use crate::digits::canonical_u64;

/// An integer of up to 64 bits that is written the one way that it prints, or else text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key<'a> {
    /// Zero or more.
    Unsigned(u64),
    /// With this magnitude, which is not zero.
    Negative(u64),
    /// Always UTF-8.
    Text(&'a [u8]),
}

/// A hash of a key, whose lowest two bits are its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tag(pub(crate) u32);

const UNSIGNED: u8 = 0;
const NEGATIVE: u8 = 1;
const TEXT: u8 = 2;

/// The bits of a packed word that hold the length of its text. The others say where it starts.
pub(crate) const LENGTH_BITS: u32 = 24;

impl<'a> Key<'a> {
    /// The longest text that can be packed.
    pub(crate) const MOST_BYTES: usize = (1 << LENGTH_BITS) - 1;

    /// The key of the label written `text`, which is UTF-8.
    #[inline]
    pub fn of(text: &'a [u8]) -> Self {
        match text {
            _ if text.len() > 21 => None,
            [b'-', digits @ ..] => canonical_u64(digits).filter(|&n| n > 0).map(Self::Negative),
            digits => canonical_u64(digits).map(Self::Unsigned),
        }
        .unwrap_or(Self::Text(text))
    }

    /// The key of an integer.
    #[inline]
    pub fn of_integer(number: i64) -> Self {
        if number < 0 {
            Self::Negative(number.unsigned_abs())
        } else {
            Self::Unsigned(number as u64)
        }
    }

    /// The number, if it could be a vertex's id.
    #[inline]
    pub(crate) fn as_id(self) -> Option<u32> {
        if let Self::Unsigned(number) = self { number.try_into().ok() } else { None }
    }

    #[inline]
    pub(crate) fn as_integer(self) -> Option<i128> {
        match self {
            Self::Unsigned(number) => Some(number.into()),
            Self::Negative(magnitude) => Some(-i128::from(magnitude)),
            Self::Text(_) => None,
        }
    }

    /// The label as it was written.
    #[inline]
    pub fn spell<'b>(self, digits: &'b mut itoa::Buffer) -> &'b str
    where
        'a: 'b,
    {
        match self {
            Self::Unsigned(number) => digits.format(number),
            Self::Negative(magnitude) => digits.format(-i128::from(magnitude)),
            Self::Text(text) => as_text(text),
        }
    }

    #[inline]
    pub(crate) fn tag(self) -> Tag {
        let (word, kind) = match self {
            Self::Unsigned(number) => (number, UNSIGNED),
            Self::Negative(magnitude) => (magnitude, NEGATIVE),
            Self::Text(text) => {
                let mut hasher = FxHasher::default();
                hasher.write(text);
                (hasher.finish(), TEXT)
            }
        };
        // Ids that count up, or that hold a time, must scatter as random ones do.
        let mixed = fold(word, GOLDEN).wrapping_mul(STAFFORD_1);
        Tag((mixed >> 32) as u32 & !3 | u32::from(kind))
    }

    /// The key as one word, which is the number itself or the place of the text in `texts`.
    #[inline]
    pub(crate) fn pack(self, texts: &mut Vec<u8>) -> u64 {
        match self {
            Self::Unsigned(number) | Self::Negative(number) => number,
            Self::Text(text) => {
                let start = texts.len() as u64;
                texts.extend_from_slice(text);
                start << LENGTH_BITS | text.len() as u64
            }
        }
    }

    /// The key of this [kind](Tag::kind) that was [packed](Self::pack) into `word`.
    #[inline]
    pub(crate) fn unpack(kind: u8, word: u64, texts: &'a [u8]) -> Self {
        match kind {
            UNSIGNED => Self::Unsigned(word),
            NEGATIVE => Self::Negative(word),
            _ => Self::Text(
                &texts[(word >> LENGTH_BITS) as usize..][..word as usize & Self::MOST_BYTES],
            ),
        }
    }
}

impl Tag {
    #[inline]
    pub(crate) fn kind(self) -> u8 {
        self.0 as u8 & 3
    }

    #[inline]
    pub(crate) fn is_text(self) -> bool {
        self.kind() == TEXT
    }
}

#[inline]
pub(crate) fn as_text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("a label is UTF-8")
}
