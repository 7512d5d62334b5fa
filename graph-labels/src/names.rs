//! Labels apart from any ids, for processes that each number some of them.

use std::cmp::Ordering;
use std::hash::Hasher;

use graph_stream::Vertex;
use rustc_hash::FxHasher;
use sketch_core::mix::{DEGSKI, STAFFORD_2, fold};

use crate::batch::Batch;
use crate::cell::Cell;
use crate::error::{Error, Warning};
use crate::folding::folded;
use crate::ids::{FIRST_TEXT_ID, RIGHT_SIDE};
use crate::interner::{AHEAD, Interner};
use crate::key::{Key, as_text};
use crate::label::Label;
use crate::labels::Labels;
use crate::order::compare_keys;

/// A label as it travels between readers. Names are ordered as [`Label`]s are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name<'a>(Key<'a>);

/// The first byte of a name is its kind, or from here up the length of a short text.
const SHORT_TEXT: u8 = 4;

impl<'a> Name<'a> {
    /// The label that is written as `number`.
    #[inline]
    pub fn integer(number: u64) -> Self {
        Self(Key::Unsigned(number))
    }

    /// Its value, if it is an integer whose magnitude fits 64 bits.
    #[inline]
    pub fn as_integer(self) -> Option<i128> {
        self.0.as_integer()
    }

    /// Appends it to `bytes`.
    #[inline]
    pub fn write(self, bytes: &mut Vec<u8>) {
        let mut number = |kind: u8, digits: &[u8]| {
            bytes.push(kind);
            bytes.extend_from_slice(digits);
        };
        match (self.0, self.0.as_id()) {
            (_, Some(id)) => number(0, &id.to_le_bytes()),
            (Key::Unsigned(wide), _) => number(1, &wide.to_le_bytes()),
            (Key::Negative(magnitude), _) => number(2, &magnitude.to_le_bytes()),
            (Key::Text(text), _) => {
                match u8::try_from(text.len() + usize::from(SHORT_TEXT)) {
                    Ok(kind) => number(kind, &[]),
                    Err(_) => number(3, &(text.len() as u32).to_le_bytes()),
                }
                bytes.extend_from_slice(text);
            }
        }
    }

    /// Takes the name that was [written](Self::write) at the start of `bytes`, unless there is none.
    #[inline]
    pub fn read(bytes: &mut &'a [u8]) -> Option<Self> {
        fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
            bytes.split_off(..N)?.try_into().ok()
        }
        let length = match *bytes.split_off_first()? {
            0 => return Some(Self(Key::Unsigned(u32::from_le_bytes(take(bytes)?).into()))),
            1 => return Some(Self(Key::Unsigned(u64::from_le_bytes(take(bytes)?)))),
            2 => return Some(Self(Key::Negative(u64::from_le_bytes(take(bytes)?)))),
            3 => u32::from_le_bytes(take(bytes)?) as usize,
            short => usize::from(short - SHORT_TEXT),
        };
        let text = bytes.split_off(..length).filter(|_| length <= Key::MOST_BYTES)?;
        (text.is_ascii() || str::from_utf8(text).is_ok()).then_some(Self(Key::Text(text)))
    }

    /// A hash that is the same on every machine, and for labels that a reader warns of as nearly alike.
    #[inline]
    pub fn scatter(self) -> u64 {
        let of_text = |text: &[u8]| {
            let (mut hasher, (words, rest)) = (FxHasher::default(), text.as_chunks());
            let last = rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
            for word in words.iter().map(|&word| u64::from_le_bytes(word)).chain([last]) {
                hasher.write_u64(fold(word | 0x2020_2020_2020_2020, DEGSKI));
            }
            hasher.finish()
        };
        let word = match self.0 {
            Key::Unsigned(number) => number,
            Key::Negative(magnitude) => !magnitude,
            Key::Text(text) if text.is_ascii() => of_text(text),
            Key::Text(text) => {
                folded(as_text(text)).map_or_else(|| of_text(text), |it| of_text(it.as_bytes()))
            }
        };
        fold(word, STAFFORD_2).wrapping_mul(DEGSKI)
    }

    /// The id that it has in every reader, if it needs no entry in their labels.
    pub fn as_vertex(self) -> Option<Vertex> {
        self.0.as_id()
    }

    /// It as a cell of a table, in a graph that is `two_sided` or not.
    #[inline]
    pub fn cell(self, two_sided: bool) -> Cell<'a> {
        match (self.0, self.0.as_id()) {
            (_, Some(id)) if !two_sided => Label::Integer(id).into(),
            (_, Some(id @ RIGHT_SIDE..)) => Label::Right(id - RIGHT_SIDE).into(),
            (_, Some(id)) => Label::Left(id).into(),
            (Key::Text(text), _) => Label::Text(as_text(text)).into(),
            (Key::Unsigned(number), _) => Cell::LongLabel(number.into()),
            (Key::Negative(magnitude), _) => Cell::LongLabel(-i128::from(magnitude)),
        }
    }
}

impl From<Vertex> for Name<'_> {
    fn from(vertex: Vertex) -> Self {
        Self(Key::Unsigned(vertex.into()))
    }
}

impl Ord for Name<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        compare_keys(self.0, other.0)
    }
}

impl PartialOrd for Name<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Labels {
    /// The label of `vertex`, for another reader.
    #[inline]
    pub fn name(&self, vertex: Vertex) -> Name<'_> {
        Name(self.key(vertex))
    }

    /// The id of `name`, if it has one. An integer below 2^32 has one even if unseen.
    pub fn vertex_of_name(&self, name: Name<'_>) -> Option<Vertex> {
        match name.as_vertex() {
            Some(vertex) if self.two_sided => Some(vertex),
            _ => self.find(name.0).or_else(|| self.unseen(name.0)),
        }
    }

    /// The id of `name`, which gets one if it has none.
    ///
    /// # Errors
    /// When it is not in a vertex list, or no id is left.
    pub fn insert_name(&mut self, name: Name<'_>) -> Result<Vertex, Error> {
        match name.as_vertex() {
            Some(vertex) if self.two_sided => Ok(vertex),
            _ => self.admit(name.0, None),
        }
    }

    /// Takes in `other`'s labels whatever their ids, and returns the id here of each of its `vertices`
    /// that has another there, in ascending order of the latter. A sketch must be renumbered so
    /// before it can be added; [`merge`](Self::merge) is for labels that need none of that.
    ///
    /// # Errors
    /// When only one is two-sided, or no id is left.
    pub fn take_in(&mut self, other: &Self) -> Result<Vec<(Vertex, Vertex)>, Error> {
        self.check_sides(other)?;
        self.closed = false;
        let high = other
            .integers
            .ranges()
            .flat_map(|range| FIRST_TEXT_ID.max(*range.start())..=*range.end());
        let mut moved = Vec::new();
        for vertex in high.chain(other.ids.iter()) {
            moved.push((vertex, self.insert_name(other.name(vertex))?));
        }
        moved.retain(|(there, here)| there != here);
        moved.sort_unstable();
        Ok(moved)
    }
}

/// Distinct names, numbered from zero in order of arrival.
#[derive(Debug, Default)]
pub struct Names {
    /// Only its stored labels count.
    labels: Labels,
    batch: Batch,
}

impl Names {
    /// The most that there can be.
    pub const MOST: usize = 1 << 30;

    /// Their number.
    pub fn count(&self) -> usize {
        self.labels.stored.len()
    }

    /// The name that has `number`.
    ///
    /// # Panics
    /// When none has.
    #[inline]
    pub fn get(&self, number: u32) -> Name<'_> {
        Name(self.labels.stored.get(number as usize))
    }

    /// Starts fetching a few dozen names into the cache.
    pub fn prefetch(&self, numbers: impl Iterator<Item = u32> + Clone) {
        let stored = &self.labels.stored;
        numbers.clone().for_each(|number| stored.prefetch_word(number as usize));
        numbers.for_each(|number| Interner::prefetch_text(stored.get(number as usize)));
    }

    /// The number of each of `names`, which gets one if it is new.
    ///
    /// # Errors
    /// When there is no room for more.
    pub fn number_all<'a>(
        &mut self,
        names: impl Iterator<Item = Name<'a>>,
    ) -> Result<Vec<u32>, Error> {
        let Self { labels: Labels { stored, .. }, batch } = self;
        batch.clear();
        names.enumerate().for_each(|(place, name)| batch.push(name.0, place, 0));
        let mut numbers = vec![0; batch.mentions.len()];
        stored.find_all(batch, |place, number| numbers[place as usize] = number as u32);
        for (nth, mention) in batch.mentions.iter().enumerate() {
            batch.mentions.get(nth + AHEAD).inspect(|later| stored.prefetch_slot(later.tag));
            let key = mention.key(&batch.texts);
            numbers[mention.end as usize] = match stored.find(key, mention.tag) {
                Ok(number) => number,
                Err(_) if stored.len() == Self::MOST => {
                    return Err(Error::limit(format!(
                        "a process numbers at most {} labels",
                        Self::MOST
                    )));
                }
                Err(place) => stored.push(key, mention.tag, place).map(|()| stored.len() - 1)?,
            } as u32;
        }
        Ok(numbers)
    }

    /// The warning that a reader of `file` would give if two of these are nearly alike.
    pub fn near_twins(&mut self, file: &str, two_sided: bool) -> Option<Warning> {
        self.labels.two_sided = two_sided;
        self.labels.near_twins().map(|message| Warning::new(file, None, message))
    }

    /// About how many bytes they take.
    pub fn bytes(&self) -> usize {
        self.labels.bytes()
    }
}
