//! What the values of a column look like, and how well two columns go together as the ends of edges.

use rustc_hash::FxHashSet;

use super::rows::{self, Row};
use crate::lex::numbers::plain;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Nothing, or punctuation alone, as an arrow is.
    Blank,
    /// Dates or times of day, or a type that no id has.
    Date,
    Fraction,
    Whole,
    Text,
}

/// How strongly the values of two columns suggest one set of vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kinship {
    None,
    /// They are of one kind and size.
    Alike,
    /// Many are in both.
    Shared,
}

/// The values that a column has in the sample, without those that are missing.
pub(super) struct Profile<'a> {
    pub(super) kind: Kind,
    pub(super) values: Vec<&'a [u8]>,
    pub(super) distinct: FxHashSet<&'a [u8]>,
    /// In the order of the rows, if all are numbers.
    numbers: Vec<f64>,
}

/// Seconds from 1980 to 2096, or thousandths, millionths or billionths of them.
pub(super) fn is_epoch_time(value: f64) -> bool {
    [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (3.2e8..4e9).contains(&(value / unit)))
}

fn is_date(cell: &[u8]) -> bool {
    const STARTS: [&str; 8] = [
        "9999-99-99",
        "9999/99/99",
        "99.99.9999",
        "99/99/9999",
        "9/99/9999",
        "99/9/9999",
        "9/9/9999",
        "99:99:99",
    ];
    STARTS.iter().any(|start| {
        let fits = |(&byte, wanted): (&u8, u8)| {
            if wanted == b'9' { byte.is_ascii_digit() } else { byte == wanted }
        };
        cell.len() >= start.len()
            && cell.iter().zip(start.bytes()).all(fits)
            && matches!(cell.get(start.len()), None | Some(b'T' | b' ' | b'.' | b'Z' | b'+'))
    })
}

impl<'a> Profile<'a> {
    pub(super) fn of(rows: &[Row<'a>], column: usize) -> Self {
        let values =
            rows::values(rows, column).map(|cell| cell.strip_suffix(b".0").unwrap_or(cell));
        let values = Vec::from_iter(values);
        let numbers: Option<Vec<f64>> =
            values.iter().map(|cell| plain(cell).filter(|it| it.is_finite())).collect();
        let kind = match &numbers {
            _ if values.iter().all(|cell| rows::is_symbol(cell)) => Kind::Blank,
            Some(numbers) if numbers.iter().all(|number| number.fract() == 0.0) => Kind::Whole,
            Some(_) => Kind::Fraction,
            None if values.iter().all(|cell| is_date(cell)) => Kind::Date,
            None => Kind::Text,
        };
        Self {
            kind,
            distinct: values.iter().copied().collect(),
            values,
            numbers: numbers.unwrap_or_default(),
        }
    }

    pub(super) fn is_constant(&self) -> bool {
        self.distinct.len() == 1 && self.values.len() > 1
    }

    /// Whether it goes up by one in each row.
    pub(super) fn is_counter(&self) -> bool {
        self.numbers.len() > 2 && self.numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    }

    pub(super) fn is_epoch_time(&self) -> bool {
        let (least, _, most) = self.spread();
        // Ids of ten digits cover more than the fifteen years that this allows.
        !self.numbers.is_empty()
            && is_epoch_time(least)
            && is_epoch_time(most)
            && most < 1.4 * least
    }

    pub(super) fn never_falls(&self) -> bool {
        self.numbers.len() > 2 && self.numbers.is_sorted()
    }

    /// Whether it never falls, and lies mostly outside the range of `other`, as a clock may.
    pub(super) fn rises_beyond(&self, other: &Self) -> bool {
        let ((_, median, _), (least, _, most)) = (self.spread(), other.spread());
        self.never_falls() && !(least / 2.0..=most).contains(&median)
    }

    /// Whether no row has more here than in `later`, as with the start and the end of a period.
    pub(super) fn precedes(&self, later: &Self) -> bool {
        self.numbers.len() > 2
            && self.numbers.len() == later.numbers.len()
            && self.numbers.iter().zip(&later.numbers).all(|(start, end)| start <= end)
    }

    /// The least, the median and the greatest number.
    fn spread(&self) -> (f64, f64, f64) {
        let mut sorted = self.numbers.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        let at = |place: usize| sorted.get(place).copied().unwrap_or_default();
        (at(0), at(sorted.len() / 2), at(sorted.len().saturating_sub(1)))
    }

    fn shared_with(&self, other: &Self) -> usize {
        self.distinct.intersection(&other.distinct).count()
    }

    /// The share of the values of the poorer column that the other has too.
    pub(super) fn containment(&self, other: &Self) -> f64 {
        self.shared_with(other) as f64 / self.distinct.len().min(other.distinct.len()).max(1) as f64
    }

    pub(super) fn kinship(&self, other: &Self) -> Kinship {
        if self.kind != other.kind || !matches!(self.kind, Kind::Whole | Kind::Text) {
            return Kinship::None;
        }
        let (shared, rows) = (self.shared_with(other), self.values.len().min(other.values.len()));
        let (ours, theirs) = (self.distinct.len(), other.distinct.len());
        let (fewer, more) = (ours.min(theirs), ours.max(theirs));
        if fewer > 1 && shared >= (rows / 2).clamp(1, 2) && 4 * shared >= more {
            return Kinship::Shared;
        }
        let is_near = |ours: f64, theirs: f64, factor: f64| {
            ours.abs() <= factor * theirs.abs().max(1.0)
                && theirs.abs() <= factor * ours.abs().max(1.0)
        };
        let are_alike = if self.kind == Kind::Whole {
            let ((_, our_median, our_most), (_, their_median, their_most)) =
                (self.spread(), other.spread());
            is_near(our_most, their_most, 2.0) && is_near(our_median, their_median, 4.0)
        } else {
            // Such as `user_17` and `user_4711`, or two UUIDs.
            let shape = |cell: &[u8]| match cell.iter().position(u8::is_ascii_digit) {
                Some(digit) if cell.len() < 16 => Some((0, cell[..digit].to_vec())),
                Some(_) => Some((cell.len(), Vec::new())),
                None => None,
            };
            let first = shape(self.values[0]);
            let mut all = self.values.iter().take(50).chain(other.values.iter().take(50));
            shared > 0 || first.is_some() && all.all(|cell| shape(cell) == first)
        };
        if are_alike && fewer >= (rows / 2).clamp(2, 20) { Kinship::Alike } else { Kinship::None }
    }
}
