//! Labels as bytes, to be stored beside a sketch.
//!
//! All numbers are little-endian `u32`: the kind (0 open, 1 vertex list, 2 two-sided); a count of
//! integer ranges, then each one's first and last; a count of texts, then each one's id, length
//! and UTF-8.

use crate::error::Error;
use crate::ids::FIRST_TEXT_ID;
use crate::key::Key;
use crate::labels::Labels;
use crate::sided::Sided;

impl Labels {
    /// The labels in a portable form that [`from_bytes`](Self::from_bytes) restores.
    pub fn to_bytes(&self) -> Vec<u8> {
        let ranges: Vec<_> = self.integers.ranges().collect();
        let mut words = vec![u32::from(self.closed) + 2 * u32::from(self.two_sided)];
        words.push(ranges.len() as u32);
        words.extend(ranges.iter().flat_map(|range| [*range.start(), *range.end()]));
        words.push(self.stored.len() as u32);
        let mut bytes: Vec<u8> = words.into_iter().flat_map(u32::to_le_bytes).collect();
        let mut digits = itoa::Buffer::new();
        for (number, id) in self.ids.iter().enumerate() {
            let text = self.stored.get(number).spell(&mut digits);
            bytes.extend(id.to_le_bytes());
            bytes.extend((text.len() as u32).to_le_bytes());
            bytes.extend(text.as_bytes());
        }
        bytes
    }

    /// Restores what [`to_bytes`](Self::to_bytes) made.
    ///
    /// # Errors
    /// When the bytes are damaged.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        decode(bytes).ok_or_else(|| Error::malformed("the stored vertex labels are damaged"))
    }
}

fn word(bytes: &mut &[u8]) -> Option<u32> {
    let (word, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(u32::from_le_bytes(*word))
}

fn decode(mut bytes: &[u8]) -> Option<Labels> {
    let bytes = &mut bytes;
    let kind = word(bytes).filter(|&kind| kind <= 2)?;
    let mut labels = Labels { closed: kind == 1, two_sided: kind == 2, ..Labels::default() };
    let mut previous = None;
    for _ in 0..word(bytes)? {
        let (first, last) = (word(bytes)?, word(bytes)?);
        if previous >= Some(first) || first > last {
            return None;
        }
        labels.integers.insert_range(first..=last);
        previous = Some(last);
    }
    for _ in 0..word(bytes)? {
        let (id, length) = (word(bytes)?, word(bytes)?);
        let text = str::from_utf8(bytes.split_off(..length as usize)?).ok()?;
        let key = Key::of(text.as_bytes());
        let id_is_free =
            id >= FIRST_TEXT_ID && labels.ids.last() < Some(id) && !labels.integers.contains(id);
        let needs_entry = key.as_id().is_none_or(|number| labels.ids.number_of(number).is_some());
        if labels.two_sided && !Sided::is_stored(key)
            || !id_is_free
            || !needs_entry
            || text.len() > Key::MOST_BYTES
        {
            return None;
        }
        let place = labels.stored.find(key, key.tag()).err()?;
        labels.stored.push(key, key.tag(), place).ok()?;
        labels.ids.push(id);
    }
    bytes.is_empty().then_some(labels)
}
