//! The cells of a recovery table, of which only the nonzero are held until they are many.

use rustc_hash::FxHashMap;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::field::p32::PRIME;

use crate::key::{Key, KeySum};

/// A cell with a short check. It only steers the peeling, whose outcome a full fingerprint
/// confirms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell<K> {
    pub(super) keys: KeySum<K>,
    pub(super) count: i32,
    pub(super) check: u32,
}

impl<K: Key> Cell<K> {
    pub(super) const ZERO: Self = Self { keys: KeySum::ZERO, count: 0, check: 0 };

    #[inline]
    pub(super) fn of(key: K, count: i64, digest: u64) -> Self {
        Self { keys: KeySum::of(key, count), count: count as i32, check: check(digest, count) }
    }

    pub(super) fn negated(self) -> Self {
        let check = (PRIME - self.check) % PRIME;
        Self { keys: self.keys.negated(), count: self.count.wrapping_neg(), check }
    }

    #[inline]
    pub(super) fn add(&mut self, other: &Self) {
        self.keys.add(&other.keys);
        self.count = self.count.wrapping_add(other.count);
        let sum = u64::from(self.check) + u64::from(other.check);
        self.check = sum.min(sum.wrapping_sub(PRIME.into())) as u32;
    }

    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        self.keys.encode(out);
        out.u32(self.count as u32);
        out.u32(self.check);
    }

    pub(super) fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let keys = KeySum::decode(input)?;
        let (count, check) = (input.u32()? as i32, input.u32()?);
        DecodeError::unless(check < PRIME, "a sum is out of range")?;
        Ok(Self { keys, count, check })
    }
}

#[inline]
pub(super) fn check(digest: u64, count: i64) -> u32 {
    let (modulus, factor) = (i64::from(PRIME), (digest >> 33) as i64);
    // Under 2^31 times under 2^32 fits.
    let product = factor * if count.unsigned_abs() == 1 { count } else { count % modulus };
    let product = if count.unsigned_abs() == 1 { product } else { product % modulus };
    (product + (modulus & product >> 63)) as u32
}

#[derive(Clone, Debug)]
pub(super) enum Cells<K> {
    Few(FxHashMap<u32, Cell<K>>),
    All(Vec<Cell<K>>),
}

impl<K: Key> Cells<K> {
    pub(super) fn get(&self, place: usize) -> Cell<K> {
        match self {
            Self::Few(cells) => cells.get(&(place as u32)).copied().unwrap_or(Cell::ZERO),
            Self::All(cells) => cells[place],
        }
    }

    /// Adds to one cell of a table of `total`.
    #[inline]
    pub(super) fn add(&mut self, place: usize, change: &Cell<K>, total: usize) {
        match self {
            Self::All(cells) => cells[place].add(change),
            Self::Few(_) => self.add_to_few(place as u32, change, total),
        }
    }

    #[inline]
    pub(super) fn add_each<'a>(
        &mut self,
        changes: impl Iterator<Item = (usize, &'a Cell<K>)>,
        total: usize,
    ) where
        K: 'a,
    {
        match self {
            Self::All(cells) => changes.for_each(|(place, change)| cells[place].add(change)),
            Self::Few(_) => changes.for_each(|(place, change)| self.add(place, change, total)),
        }
    }

    fn add_to_few(&mut self, place: u32, change: &Cell<K>, total: usize) {
        let Self::Few(few) = self else { return };
        let cell = few.entry(place).or_insert(Cell::ZERO);
        cell.add(change);
        if *cell == Cell::ZERO {
            few.remove(&place);
        } else if few.len() > total / 8 {
            let mut all = vec![Cell::ZERO; total];
            few.iter().for_each(|(&place, &cell)| all[place as usize] = cell);
            *self = Self::All(all);
        }
    }

    /// The places of the nonzero cells, in ascending order.
    pub(super) fn occupied(&self) -> Vec<u32> {
        match self {
            Self::Few(cells) => {
                let mut places: Vec<u32> = cells.keys().copied().collect();
                places.sort_unstable();
                places
            }
            Self::All(cells) => {
                (0..).zip(cells).filter(|(_, cell)| **cell != Cell::ZERO).map(|at| at.0).collect()
            }
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match self {
            Self::Few(cells) => cells.capacity() * 8 / 7 * (size_of::<(u32, Cell<K>)>() + 1),
            Self::All(cells) => cells.len() * size_of::<Cell<K>>(),
        }
    }
}
