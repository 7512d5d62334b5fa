//! How an edge becomes a codeword and one bucket in each column, and how it is read back.
//!
//! A column has 28 buckets that take 1/32 of the edges each, and then fours that take 1/64, 1/128
//! and so on. Whatever the size of a cut, some bucket is likely to hold exactly one of its edges.
//!
//! Buckets do worst on a cut of two edges, which would need twice the columns. So the first cell
//! of a sketch, in a bucket that no hash gives, is the *moment*: the sum of every edge's cell
//! times a short hash of the edge, its *tag*. Two edges with different tags can be solved for.
//!
//! Column i is the same however many follow it, so a sketch can give up its last columns.

use sketch_core::field::p32::{PRIME, inverse, multiply, reduce, subtract};
use sketch_core::{PairPermutation, Random, Seed, Vector};

use super::cell::Cell;

/// Buckets per column in one row, the unit by which a sketch deepens.
pub(crate) const ROW_BUCKETS: usize = 4;

/// The bucket of the hash zero.
const DEEPEST_BUCKET: u32 = 144;

/// The rows that hold every edge.
pub(crate) const ALL_ROWS: usize = DEEPEST_BUCKET as usize / ROW_BUCKETS + 1;

const TAG_BITS: u32 = 14;

/// How often two edges share a bucket in one column.
const PAIR_COLLISION: f64 = 11.0 / 384.0;

/// How often one column isolates no edge of a cut of three or more. The worst is four edges that
/// fall in two pairs.
const COLUMN_FAILURE: f64 = 1.0 / 400.0;

/// How often one column leaves a search nothing to solve. The worst is four edges in one bucket.
const SEARCH_FAILURE: f64 = 2.7e-5;

/// The fewest columns with which, of `searched` cuts that can be searched and `others` that cannot,
/// any fails with at most `probability`.
pub(crate) fn columns_for(probability: f64, searched: f64, others: f64) -> usize {
    // In units of the probability, which may be too small to be multiplied.
    let power = |base: f64, columns: usize| (columns as f64 * base.ln() - probability.ln()).exp();
    let suffice = |&columns: &usize| {
        let pairs = power(PAIR_COLLISION, columns) / f64::from(1 << TAG_BITS);
        searched * power(SEARCH_FAILURE, columns)
            + others * power(COLUMN_FAILURE, columns).max(pairs)
            <= 1.0
    };
    (1..).find(suffice).expect("every column makes failure rarer")
}

/// The share of the edges that one column sends below its first `rows` rows, of eight or more.
pub(crate) fn share_below(rows: usize) -> f64 {
    1.25 * 0.5f64.powi(rows as i32 - 4)
}

/// An edge as an ordered pair: its first end counts it positively, and its second negatively.
pub(crate) type Key = [u32; 2];

/// An edge with the residue of its count.
pub(crate) type Entry = (Key, u32);

/// The hashes of one layer of a sketch.
#[derive(Clone, Debug)]
pub(crate) struct Code {
    scramble: PairPermutation<3>,
    fingerprint: PairPermutation<1>,
    /// Independent of the codeword, so that where an edge lands says nothing about its check.
    placement: PairPermutation<3>,
    column_factors: Box<[u32]>,
}

impl Code {
    pub(crate) fn new(seed: Seed, columns: usize) -> Self {
        let mut rng = seed.derive("columns", 0).rng();
        let mut odd = || rng.below(1 << 32) as u32 | 1;
        Self {
            scramble: PairPermutation::new(seed.derive("scramble", 0)),
            fingerprint: PairPermutation::new(seed.derive("fingerprint", 0)),
            placement: PairPermutation::new(seed.derive("placement", 0)),
            column_factors: (0..columns).map(|_| odd()).collect(),
        }
    }

    #[inline(always)]
    pub(crate) fn columns(&self) -> usize {
        self.column_factors.len()
    }

    /// The cells in one row.
    #[inline(always)]
    pub(crate) fn row_cells(&self) -> usize {
        ROW_BUCKETS * self.columns()
    }

    /// Three residues that determine `key`. All 96 bits are pseudo-random, so those that naming
    /// two known vertices does not use up check the rest.
    #[inline(always)]
    pub(crate) fn codeword<V: Vector>(&self, key: [V; 2]) -> [V; 3] {
        self.with_check(self.scramble.apply(key))
    }

    /// The [`codeword`](Self::codeword) and the [`placement`](Self::placement), faster than each.
    #[inline(always)]
    pub(super) fn hashes<V: Vector>(&self, key: [V; 2]) -> ([V; 3], [V; 2]) {
        let [scrambled, placement] = self.scramble.apply_both(&self.placement, key);
        // Otherwise the compiler moves each hash to where it is used, and they run in turn.
        (self.with_check(std::hint::black_box(scrambled)), placement)
    }

    #[inline(always)]
    fn with_check<V: Vector>(&self, [left, right]: [V; 2]) -> [V; 3] {
        [reduce(left), reduce(right), reduce(self.fingerprint.apply([left, right])[1])]
    }

    /// The one hash of `key` that feeds every column.
    #[inline(always)]
    pub(crate) fn placement<V: Vector>(&self, key: [V; 2]) -> [V; 2] {
        self.placement.apply(key)
    }

    #[inline(always)]
    pub(crate) fn bucket<V: Vector>(&self, placement: [V; 2], column: usize) -> V {
        bucket_in(placement, self.column_factors[column])
    }

    #[inline(always)]
    pub(super) fn column_factors(&self) -> &[u32] {
        &self.column_factors
    }

    #[inline(always)]
    pub(super) fn tag<V: Vector>(&self, [left, _]: [V; 2]) -> V {
        left.shift_right(32 - TAG_BITS)
    }

    pub(crate) fn tag_of(&self, key: Key) -> u32 {
        self.tag(self.placement(key))
    }

    pub(crate) fn cell_of(&self, (key, count): Entry) -> Cell {
        Cell::of(self.codeword(key), count)
    }

    /// Where a key is in each column of a sketch.
    pub(crate) fn places(&self, key: Key) -> impl Iterator<Item = usize> + Clone {
        let (placement, columns) = (self.placement(key), self.columns());
        (0..columns).map(move |column| self.bucket(placement, column) as usize * columns + column)
    }

    /// Takes `entry` out of the whole rows `cells`.
    ///
    /// # Errors
    /// Its deepest bucket, if that is below the rows. Nothing has then changed.
    pub(crate) fn subtract(&self, cells: &mut [Cell], entry: Entry) -> Result<(), u32> {
        let places = self.places(entry.0);
        if let Some(deepest) = places.clone().max().filter(|&place| place >= cells.len()) {
            return Err((deepest / self.columns()) as u32);
        }
        let cell = self.cell_of(entry);
        places.for_each(|place| cells[place] = cells[place].minus(cell));
        cells[0] = cells[0].minus(cell.times(self.tag_of(entry.0)));
        Ok(())
    }

    /// The key of the one edge in `cell`, the `place`-th of a sketch, and the residue of its count,
    /// if the cell passes for holding just one.
    pub(crate) fn decode(&self, cell: Cell, place: usize) -> Option<Entry> {
        let (count, [left, right, check]) = cell.as_single()?;
        // Five words in 2^32 share their residue with another.
        let words =
            |residue: u32| [Some(residue), residue.checked_add(PRIME)].into_iter().flatten();
        let (bucket, column) = (place / self.columns(), place % self.columns());
        words(left)
            .flat_map(|left| words(right).map(move |right| [left, right]))
            .filter(|&scrambled| reduce(self.fingerprint.apply(scrambled)[1]) == check)
            .map(|scrambled| self.scramble.invert(scrambled))
            .find(|&key| self.bucket(self.placement(key), column) as usize == bucket)
            .map(|key| (key, count))
    }

    /// As [`decode`](Self::decode), for a whole sketch that holds two edges in the same bucket of
    /// every column. It takes a millisecond, and two columns need it for one such cut in 1,200.
    pub(crate) fn decode_pair(&self, cells: &[Cell]) -> Option<[Entry; 2]> {
        let used =
            || cells.iter().copied().enumerate().skip(1).filter(|&(_, cell)| cell != Cell::ZERO);
        let (place, both) = used().next().filter(|_| used().count() == self.columns())?;
        // Taking one edge's tag times both cells out of the moment leaves a multiple of the other.
        let remainders = std::iter::successors(Some(cells[0]), |moment| Some(moment.minus(both)));
        (0..1 << TAG_BITS).zip(remainders).find_map(|(second_tag, remainder)| {
            let (key, multiple) = self.decode(remainder, place)?;
            let count = multiply(multiple, inverse(subtract(self.tag_of(key), second_tag))?);
            let second = self.decode(both.minus(self.cell_of((key, count))), place)?;
            Some([(key, count), second])
        })
    }
}

/// The bucket of a placement in the column with this factor.
#[inline(always)]
pub(super) fn bucket_in<V: Vector>([left, right]: [V; 2], column_factor: u32) -> V {
    bucket_of(left.times(left.splat(column_factor)).plus(right))
}

#[inline(always)]
fn bucket_of<V: Vector>(hash: V) -> V {
    // A float's exponent and first two fraction bits are a logarithm in quarter steps, and unlike
    // counting leading zeros the conversion is one instruction in every vector set. It counts from
    // 4 · 127 at one, and reaches bucket 28 when a hash below 2^29 rounds up to it.
    let quarter_steps = hash.greatest(hash.splat(1)).float_bits().shift_right(21);
    let deep = hash.splat(DEEPEST_BUCKET + 4 * 127).minus(quarter_steps);
    hash.if_at_least(hash.splat(1 << 29), hash.shift_right(27).minus(hash.splat(3)), deep)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buckets_have_the_documented_shares() {
        let mut shares = [0.0; ALL_ROWS * ROW_BUCKETS];
        for step in 0..1 << 16 {
            shares[bucket_of::<u32>(step << 16 | 1 << 15) as usize] += 1.0 / f64::from(1 << 16);
        }
        assert_eq!((shares[0], &shares[1..29]), (0.0, &[1.0 / 32.0; 28][..]));
        assert_eq!(shares[29..37], [[1.0 / 64.0; 4], [1.0 / 128.0; 4]].concat());
        assert_eq!(shares[40..].iter().sum::<f64>(), share_below(10));
        assert_eq!(
            [0, 1, (1 << 29) - 1].map(bucket_of::<u32>),
            [DEEPEST_BUCKET, DEEPEST_BUCKET, 28]
        );
        let moment = |power| shares.iter().map(|share| share.powi(power)).sum::<f64>();
        assert!((moment(2) - PAIR_COLLISION).abs() < 1e-6);
        assert!(3.0 * moment(2).powi(2) - 2.0 * moment(4) < COLUMN_FAILURE);
        assert!((0.99 * SEARCH_FAILURE..SEARCH_FAILURE).contains(&moment(4)));
    }

    #[test]
    fn keys_whose_words_exceed_the_prime_decode() {
        let code = Code::new(Seed::default(), 4);
        for scrambled in [[PRIME, 7], [7, u32::MAX], [PRIME + 2, PRIME + 1], [0, 4]] {
            let key = code.scramble.invert(scrambled);
            let place = code.bucket(code.placement(key), 3) as usize * 4 + 3;
            assert_eq!(code.decode(Cell::of(code.codeword(key), 6), place), Some((key, 6)));
        }
    }

    #[test]
    fn stored_sketches_depend_on_these_values() {
        let code = Code::new(Seed::default(), 4);
        let buckets: [u32; 4] =
            std::array::from_fn(|at| code.bucket(code.placement([1u32, 2]), at));
        assert_eq!(
            (code.codeword([1u32, 2]), buckets),
            ([3485870891, 4201028726, 3016880154], [22, 27, 17, 4])
        );
    }
}
