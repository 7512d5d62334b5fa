//! Recovery of a vector with few nonzero entries.

mod cells;
mod shape;

use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{FastHash, Footprint, LinearSketch, Mismatch, Persist, Sample, Seed, Sign};

use self::cells::{Cell, Cells};
use self::shape::{MAX_ROWS, TableSize};
use crate::ParameterError;
use crate::key::{self, Key, KeySum};

/// Updates prepared at a time by `extend`.
const CHUNK: usize = 128;

/// Gives back all of a vector that ends with few nonzero entries, however many it had before.
///
/// It is an invertible Bloom table. A large one takes about 1.3 cells per unit of capacity, and a
/// cell is eight bytes more than a key. Memory is taken as cells fill, up to
/// [`max_bytes`](Self::max_bytes). What is recovered is wrong only if a 64-bit fingerprint
/// collides. Net counts must fit an `i32`, or recovery fails.
///
/// For many updates to a large table, [`extend`](Extend::extend) is the faster way in.
///
/// ```
/// use l0_sampler::{LinearSketch, Sample, Seed, SparseRecovery};
///
/// let mut table = SparseRecovery::new(10, 1e-6, Seed::new(7))?;
/// (0..1000).for_each(|key| table.update(([key, 5], 3)));
/// assert_eq!(table.recover(), Sample::Failed);
/// (2..1000).for_each(|key| table.update(([key, 5], -3)));
/// assert_eq!(table.recover(), Sample::Found(vec![([0, 5], 3), ([1, 5], 3)]));
/// # Ok::<(), l0_sampler::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SparseRecovery<K = u64> {
    seed: Seed,
    capacity: usize,
    shape: TableSize,
    placement: FastHash,
    confirmation: FastHash,
    fingerprint: KeySum<u64>,
    cells: Cells<K>,
}

impl<K: Key> SparseRecovery<K> {
    /// An empty table that recovers up to `capacity` entries, failing at most with
    /// `failure_probability`.
    ///
    /// # Errors
    /// When `capacity` exceeds 2^30, or the probability is not strictly between zero and one.
    pub fn new(
        capacity: usize,
        failure_probability: f64,
        seed: Seed,
    ) -> Result<Self, ParameterError> {
        Ok(Self::with_shape(capacity, TableSize::new(capacity, failure_probability)?, seed))
    }

    fn with_shape(capacity: usize, shape: TableSize, seed: Seed) -> Self {
        let [placement, confirmation] =
            [0, 1].map(|nth| FastHash::new(seed.derive("recovery", nth)));
        let (fingerprint, cells) = (KeySum::ZERO, Cells::Few(Default::default()));
        Self { seed, capacity, shape, placement, confirmation, fingerprint, cells }
    }

    /// The most entries that can be recovered.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The most bytes that the table will ever hold.
    pub fn max_bytes(&self) -> usize {
        size_of::<Self>() + self.shape.cells() * size_of::<Cell<K>>()
    }

    /// Every key with its nonzero count, in ascending order. [`Sample::Failed`] means that there
    /// are more than the capacity or, with the failure probability, that the table was unlucky.
    pub fn recover(&self) -> Sample<Vec<(K, i64)>> {
        let mut rest = self.clone();
        let mut entries = Vec::new();
        // Counts of ±1 need no division, and peeling them first leaves few others to try.
        let (mut later, mut next) = (self.cells.occupied(), Vec::new());
        for units_only in [true, false] {
            let mut sweep = std::mem::take(&mut later).into_iter();
            while let Some(place) = next.pop().or_else(|| sweep.next()) {
                let cell = rest.cells.get(place as usize);
                if units_only && cell.count.unsigned_abs() != 1 {
                    continue;
                }
                let Some((key, count)) = self.single(&cell, place as usize) else { continue };
                if entries.len() == self.capacity {
                    return Sample::Failed;
                }
                entries.push((key, count));
                rest.update((key, -count));
                next.extend(self.places(key::digest(self.placement, &key)).map(|at| at as u32));
            }
            later = rest.cells.occupied();
        }
        entries.sort_unstable();
        let distinct = entries.windows(2).all(|pair| pair[0].0 != pair[1].0);
        match (later.is_empty() && rest.fingerprint == KeySum::ZERO && distinct, entries.len()) {
            (false, _) => Sample::Failed,
            (true, 0) => Sample::Empty,
            (true, _) => Sample::Found(entries),
        }
    }

    /// The entry of the cell at `place`, if it holds exactly one.
    fn single(&self, cell: &Cell<K>, place: usize) -> Option<(K, i64)> {
        let count = i64::from(cell.count);
        let belongs = |key: &K| {
            let digest = key::digest(self.placement, key);
            cells::check(digest, count) == cell.check && self.places(digest).any(|at| at == place)
        };
        Some((cell.keys.solve(count, belongs)?, count))
    }

    /// One place in each row.
    #[inline]
    fn places(&self, digest: u64) -> impl Iterator<Item = usize> + use<K> {
        let (shape, placement) = (self.shape, self.placement);
        let mut bits = 0;
        (0..shape.rows).map(move |row| {
            bits = bits_for(row, bits, digest, placement);
            shape.place(row, bits)
        })
    }

    /// Adds an update to the fingerprint, and gives its digest and its change to a cell.
    #[inline]
    fn prepare(&mut self, (key, count): (K, i64)) -> (u64, Cell<K>) {
        self.fingerprint.add(&KeySum::of(key::digest(self.confirmation, &key), count));
        let digest = key::digest(self.placement, &key);
        (digest, Cell::of(key, count, digest))
    }
}

/// The bits that place a key in `row`, given those of the row before. A hash serves two rows.
#[inline]
fn bits_for(row: usize, before: u64, digest: u64, placement: FastHash) -> u64 {
    if row.is_multiple_of(2) { placement.hash(digest ^ row as u64) } else { before << 32 }
}

impl<K: Key> Extend<(K, i64)> for SparseRecovery<K> {
    /// Hashes a chunk of updates before it writes any, so that their cache misses overlap.
    fn extend<I: IntoIterator<Item = (K, i64)>>(&mut self, updates: I) {
        let mut updates = updates.into_iter();
        let (mut prepared, mut bits) = ([(0, Cell::ZERO); CHUNK], [0; CHUNK]);
        let mut filled = CHUNK;
        while filled == CHUNK {
            filled = 0;
            for (slot, update) in prepared.iter_mut().zip(&mut updates) {
                *slot = self.prepare(update);
                filled += 1;
            }
            let (shape, prepared) = (self.shape, &prepared[..filled]);
            for row in 0..shape.rows {
                for (bits, &(digest, _)) in bits.iter_mut().zip(prepared) {
                    *bits = bits_for(row, *bits, digest, self.placement);
                }
                let places = bits.iter().map(|&bits| shape.place(row, bits));
                self.cells.add_each(places.zip(prepared.iter().map(|at| &at.1)), shape.cells());
            }
        }
    }
}

impl<K: Key> LinearSketch for SparseRecovery<K> {
    type Update = (K, i64);

    #[inline]
    fn update(&mut self, update: (K, i64)) {
        let (digest, change) = self.prepare(update);
        let total = self.shape.cells();
        for place in self.places(digest) {
            self.cells.add(place, &change, total);
        }
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        Mismatch::check("seed", self.seed, other.seed)?;
        Mismatch::check("capacity", self.capacity, other.capacity)?;
        Mismatch::check("rows", self.shape.rows, other.shape.rows)?;
        Mismatch::check("width", self.shape.width, other.shape.width)?;
        let negate = sign == Sign::Minus;
        self.fingerprint.add(&if negate { other.fingerprint.negated() } else { other.fingerprint });
        for place in other.cells.occupied() {
            let cell = other.cells.get(place as usize);
            let change = if negate { cell.negated() } else { cell };
            self.cells.add(place as usize, &change, self.shape.cells());
        }
        Ok(())
    }
}

impl<K: Key> Footprint for SparseRecovery<K> {
    fn sketch_bytes(&self) -> usize {
        size_of::<Self>() + self.cells.heap_bytes()
    }
}

impl<K: Key> Persist for SparseRecovery<K> {
    const KIND: &'static str = "sparse-recovery";

    fn encode(&self, out: &mut Encoder<'_>) {
        out.u64(self.seed.value());
        key::encode_width::<K>(out);
        [self.capacity, self.shape.rows, self.shape.width].into_iter().for_each(|n| out.usize(n));
        self.fingerprint.encode(out);
        out.list(self.cells.occupied(), |out, place| {
            out.u32(place);
            self.cells.get(place as usize).encode(out);
        });
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let seed = input.u64()?.into();
        key::check_width::<K>(input)?;
        let capacity = input.usize()?;
        let shape = TableSize { rows: input.usize()?, width: input.usize()? };
        let sound = (3..=MAX_ROWS).contains(&shape.rows)
            && (capacity.max(1)..u32::MAX as usize).contains(&shape.cells());
        DecodeError::unless(sound, "its shape is out of range")?;
        let mut table = Self::with_shape(capacity, shape, seed);
        table.fingerprint = KeySum::decode(input)?;
        for _ in 0..input.usize()? {
            let place = input.u32()? as usize;
            DecodeError::unless(place < shape.cells(), "a cell lies outside its table")?;
            table.cells.add(place, &Cell::decode(input)?, shape.cells());
        }
        Ok(table)
    }
}
