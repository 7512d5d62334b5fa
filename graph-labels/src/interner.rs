//! Distinct labels, numbered in order of arrival.

use std::sync::OnceLock;

use graph_stream::hint::{prefetch, try_huge_zeros, try_reserve_huge};
use rayon::prelude::*;

use crate::batch::Batch;
use crate::error::{Error, ErrorKind};
use crate::key::{Key, LENGTH_BITS, Tag, as_text};

/// How many labels lie between the steps of one look-up, each of which waits for memory.
pub(crate) const AHEAD: usize = 24;

/// Integers are spelt out this many at a time, each padded to the longest.
const PAGE: usize = 64;
const LONGEST_INTEGER: usize = 21;

/// The slots that one thread fills when the table doubles.
const STRETCH: usize = 1 << 18;

const NO_GUESS: u32 = u32::MAX;

/// An integer takes one word, and a text one word and its bytes. The table adds 11 to 21 bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    /// A label's tag above one more than its number, or zero. The tag's top bits are where linear
    /// probing starts, so the table doubles without a look at any label.
    slots: Vec<u64>,
    words: Vec<u64>,
    /// Four to a byte.
    kinds: Vec<u8>,
    texts: Vec<u8>,
    /// The integers as text, only for those who ask to borrow them so.
    spelt: Vec<OnceLock<Box<str>>>,
}

fn out_of_memory<E>(_: E) -> Error {
    Error::new(ErrorKind::OverBudget, "there is not enough memory for the vertex labels")
}

#[inline]
fn home(tag: Tag, slots: usize) -> usize {
    ((u64::from(tag.0) * slots as u64) >> 32) as usize
}

#[inline]
fn tag_of(slot: u64) -> Tag {
    Tag((slot >> 32) as u32)
}

impl Interner {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub(crate) fn get(&self, number: usize) -> Key<'_> {
        let kind = self.kinds[number / 4] >> (number % 4 * 2) & 3;
        Key::unpack(kind, self.words[number], &self.texts)
    }

    /// The bytes of all texts, one after another.
    pub(crate) fn texts(&self) -> &[u8] {
        &self.texts
    }

    /// For labels that are all text: where each starts, and the last ends, in their bytes.
    pub(crate) fn into_texts(self) -> (Vec<u64>, Vec<u8>) {
        let Self { mut words, texts, .. } = self;
        words.iter_mut().for_each(|word| *word >>= LENGTH_BITS);
        words.push(texts.len() as u64);
        (words, texts)
    }

    /// A label as it was written.
    pub(crate) fn text(&self, number: usize) -> &str {
        if let Key::Text(text) = self.get(number) {
            return as_text(text);
        }
        let page = self.spelt[number / PAGE].get_or_init(|| {
            let numbers = (number / PAGE * PAGE..self.len()).take(PAGE);
            let integers = numbers.map(|number| self.get(number).as_integer().unwrap_or(0));
            integers.map(|integer| format!("{integer:<LONGEST_INTEGER$}")).collect()
        });
        page[number % PAGE * LONGEST_INTEGER..][..LONGEST_INTEGER].trim_ascii_end()
    }

    /// Starts fetching what [`get`](Self::get) reads first.
    #[inline]
    pub(crate) fn prefetch_word(&self, number: usize) {
        prefetch(self.words.as_ptr().wrapping_add(number));
    }

    /// Starts fetching the text of `key`, if it has any.
    #[inline]
    pub(crate) fn prefetch_text(key: Key<'_>) {
        if let Key::Text(text) = key {
            prefetch(text.as_ptr());
            prefetch(text.as_ptr().wrapping_add(text.len()).wrapping_sub(1));
        }
    }

    #[inline]
    pub(crate) fn prefetch_slot(&self, tag: Tag) {
        let first = self.slots.as_ptr().wrapping_add(home(tag, self.slots.len()));
        prefetch(first);
        // Probing often runs on into the next cache line.
        prefetch(first.wrapping_add(7));
    }

    /// The number of the first label with `tag` that `is_it`, or else the slot where it belongs.
    #[inline]
    fn probe(&self, tag: Tag, is_it: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mut place = home(tag, self.slots.len());
        while let Some(&slot @ 1..) = self.slots.get(place) {
            let number = slot as u32 as usize - 1;
            if tag_of(slot) == tag && is_it(number) {
                return Ok(number);
            }
            place = (place + 1) & (self.slots.len() - 1);
        }
        Err(place)
    }

    /// Label `number`, which is known to have `tag`.
    #[inline]
    fn tagged(&self, tag: Tag, number: usize) -> Key<'_> {
        Key::unpack(tag.kind(), self.words[number], &self.texts)
    }

    /// The number of `key`, which has `tag`, or else the slot to [`push`](Self::push) it at.
    #[inline]
    pub(crate) fn find(&self, key: Key<'_>, tag: Tag) -> Result<usize, usize> {
        self.probe(tag, |number| self.tagged(tag, number) == key)
    }

    /// Takes the labels that are here out of `batch`, and gives `found` the end and number of each.
    pub(crate) fn find_all(&self, batch: &mut Batch, mut found: impl FnMut(u32, usize)) {
        if self.slots.is_empty() {
            return;
        }
        let Batch { mentions, texts } = batch;
        let mut missing = 0;
        for step in 0..mentions.len() + 3 * AHEAD {
            if let Some(mention) = mentions.get(step) {
                self.prefetch_slot(mention.tag);
            }
            if let Some(mention) = mentions.get_mut(step.wrapping_sub(AHEAD)) {
                mention.guess = self.probe(mention.tag, |_| true).map_or(NO_GUESS, |n| n as u32);
                self.prefetch_word(mention.guess as usize);
            }
            if let Some(mention) = mentions.get(step.wrapping_sub(2 * AHEAD))
                && mention.tag.is_text()
                && mention.guess != NO_GUESS
            {
                Self::prefetch_text(self.tagged(mention.tag, mention.guess as usize));
            }
            let Some(&mention) = mentions.get(step.wrapping_sub(3 * AHEAD)) else { continue };
            let (key, guess) = (mention.key(texts), mention.guess as usize);
            let number = match mention.guess {
                NO_GUESS => None,
                _ if self.tagged(mention.tag, guess) == key => Some(guess),
                _ => self.find(key, mention.tag).ok(),
            };
            match number {
                Some(number) => found(mention.end, number),
                None => {
                    mentions[missing] = mention;
                    missing += 1;
                }
            }
        }
        mentions.truncate(missing);
    }

    /// Adds `key`, for which [`find`](Self::find) has just given `place`.
    #[inline]
    pub(crate) fn push(&mut self, key: Key<'_>, tag: Tag, mut place: usize) -> Result<(), Error> {
        let number = self.len();
        if 4 * number >= 3 * self.slots.len() {
            self.double()?;
            place = self.probe(tag, |_| false).expect_err("nothing is accepted");
        }
        self.append(key, tag)?;
        self.slots[place] = u64::from(tag.0) << 32 | (number as u64 + 1);
        Ok(())
    }

    /// Adds `key` so that only its number leads to it.
    #[inline]
    pub(crate) fn append(&mut self, key: Key<'_>, tag: Tag) -> Result<(), Error> {
        let number = self.len();
        if let Key::Text(text) = key {
            try_reserve_huge(&mut self.texts, text.len()).map_err(out_of_memory)?;
        }
        try_reserve_huge(&mut self.words, 1).map_err(out_of_memory)?;
        self.words.push(key.pack(&mut self.texts));
        if number.is_multiple_of(PAGE) {
            self.kinds.resize(self.kinds.len() + PAGE / 4, 0);
            self.spelt.push(OnceLock::new());
        }
        self.kinds[number / 4] |= tag.kind() << (number % 4 * 2);
        self.spelt[number / PAGE].take();
        Ok(())
    }

    /// Forgets all, and keeps the room.
    pub(crate) fn clear(&mut self) {
        self.slots = Vec::new();
        self.words.clear();
        self.kinds.clear();
        self.texts.clear();
        self.spelt.clear();
    }

    /// Slots keep their order, so each thread moves one stretch of them.
    #[cold]
    fn double(&mut self) -> Result<(), Error> {
        let length = (2 * self.slots.len()).max(16);
        let mut slots = try_huge_zeros(length).map_err(out_of_memory)?;
        let fill = |(nth, (new, old)): (usize, (&mut [u64], &[u64]))| {
            let mut strays = Vec::new();
            for &slot in old.iter().filter(|&&slot| slot != 0) {
                let start = home(tag_of(slot), length).wrapping_sub(nth * STRETCH);
                match new.iter_mut().skip(start).find(|place| **place == 0) {
                    Some(place) => *place = slot,
                    None => strays.push(slot),
                }
            }
            strays
        };
        let stretches = slots.par_chunks_mut(STRETCH).zip(self.slots.par_chunks(STRETCH / 2));
        let strays: Vec<u64> = stretches.enumerate().flat_map_iter(fill).collect();
        self.slots = slots;
        for slot in strays {
            let place = self.probe(tag_of(slot), |_| false).expect_err("nothing is accepted");
            self.slots[place] = slot;
        }
        Ok(())
    }

    /// The bytes written to; spare capacity beyond them is never resident.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        8 * (self.slots.len() + self.words.len())
            + self.kinds.len()
            + self.texts.len()
            + size_of_val(&self.spelt[..])
    }
}
