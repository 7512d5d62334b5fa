//! What every sketch can do.

use std::fmt::Display;

/// Something whose size in memory can be asked for.
pub trait Footprint {
    /// The bytes held now, buffers included.
    fn sketch_bytes(&self) -> usize;
}

impl<T: Footprint + ?Sized> Footprint for Box<T> {
    fn sketch_bytes(&self) -> usize {
        T::sketch_bytes(self)
    }
}

/// A linear function of a vector that is given as a stream of updates.
///
/// Order is irrelevant, a deletion cancels its insertion, and the sketches of parts of a stream
/// add up to the sketch of the whole.
pub trait LinearSketch: Footprint {
    /// One change to the vector.
    type Update;

    /// Applies one change.
    fn update(&mut self, update: Self::Update);

    /// Adds or subtracts `other`.
    ///
    /// # Errors
    /// When seed or shape differ, in which case `self` is unchanged.
    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch>;

    /// Makes this the sketch of both streams together.
    ///
    /// # Errors
    /// As [`combine`](Self::combine).
    fn add(&mut self, other: &Self) -> Result<(), Mismatch> {
        self.combine(other, Sign::Plus)
    }

    /// Makes this the sketch of its stream with `other`'s undone.
    ///
    /// # Errors
    /// As [`combine`](Self::combine).
    fn subtract(&mut self, other: &Self) -> Result<(), Mismatch> {
        self.combine(other, Sign::Minus)
    }
}

/// Whether to add or to subtract.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// Add.
    Plus,
    /// Subtract.
    Minus,
}

impl Sign {
    /// `value` or its negation.
    #[inline]
    pub fn apply<T: std::ops::Neg<Output = T>>(self, value: T) -> T {
        match self {
            Self::Plus => value,
            Self::Minus => -value,
        }
    }
}

/// Two sketches differ in seed or shape, and so cannot be combined.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the sketches differ in {parameter}: {ours} and {theirs}")]
pub struct Mismatch {
    parameter: &'static str,
    ours: String,
    theirs: String,
}

impl Mismatch {
    /// Compares one parameter of two sketches.
    ///
    /// # Errors
    /// When the values differ.
    pub fn check<T: PartialEq + Display>(
        parameter: &'static str,
        ours: T,
        theirs: T,
    ) -> Result<(), Self> {
        if ours == theirs {
            return Ok(());
        }
        Err(Self { parameter, ours: ours.to_string(), theirs: theirs.to_string() })
    }

    /// The name of the parameter that differs.
    pub fn parameter(&self) -> &'static str {
        self.parameter
    }
}

/// The outcome of asking a sketch for something, in which failure cannot pass for emptiness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Sample<T> {
    /// The sketch gave this up.
    Found(T),
    /// The vector is zero.
    Empty,
    /// The vector is not zero, but the sketch could not be decoded.
    Failed,
}

impl<T> Sample<T> {
    /// Transforms what was found.
    pub fn map<U>(self, transform: impl FnOnce(T) -> U) -> Sample<U> {
        match self {
            Self::Found(item) => Sample::Found(transform(item)),
            Self::Empty => Sample::Empty,
            Self::Failed => Sample::Failed,
        }
    }
}

/// A sketch that gives back a random nonzero entry of its vector.
pub trait Sampler {
    /// An entry.
    type Item;

    /// The entry that this sketch's seed selects; asking again gives the same one.
    fn sample(&self) -> Sample<Self::Item>;
}
