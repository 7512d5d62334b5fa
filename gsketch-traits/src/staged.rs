//! A store that is exact until a sketch of it would be smaller, and is that sketch from then on.

use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Sign};

/// A linear sketch that can take over from an exact store, as the last stage of a [`Staged`] one.
pub trait Stage: Footprint {
    /// What keeps the changes until then.
    type Exact: Footprint;

    /// A run of changes.
    type Changes<'a>;

    /// Adds `changes` to `exact`. If that outgrows this sketch, it stops and returns those that are
    /// left, which may be none.
    fn store<'a>(
        &self,
        exact: &mut Self::Exact,
        changes: Self::Changes<'a>,
    ) -> Option<Self::Changes<'a>>;

    /// Gives `take` changes that add up to `exact`, or to its negation.
    fn replay(exact: &Self::Exact, sign: Sign, take: impl FnMut(Self::Changes<'_>));

    /// Adds `changes` to this sketch.
    fn apply(&mut self, changes: Self::Changes<'_>);

    /// Adds or subtracts a sketch of the same seed and shape.
    fn merge(&mut self, other: &Self, sign: Sign);
}

/// The byte forms of both stages.
pub trait SavedStage: Stage {
    /// The byte that comes before the exact store, and the one that comes before the sketch.
    const TAGS: [u8; 2] = [1, 0];

    /// Writes the exact store.
    fn write_exact(exact: &Self::Exact, out: &mut Encoder<'_>);

    /// Fills an empty store with what [`write_exact`](Self::write_exact) wrote.
    ///
    /// # Errors
    /// When the bytes are damaged.
    fn read_exact(
        &self,
        exact: &mut Self::Exact,
        input: &mut Decoder<'_>,
    ) -> Result<(), DecodeError>;

    /// Writes this sketch.
    fn write_sketch(&self, out: &mut Encoder<'_>);

    /// Fills this empty sketch with what [`write_sketch`](Self::write_sketch) wrote.
    ///
    /// # Errors
    /// When the bytes are damaged.
    fn read_sketch(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError>;
}

/// An exact store `E` until the sketch `S` is smaller. It is linear across both stages.
#[derive(Clone, Debug)]
pub struct Staged<E, S> {
    exact: Option<E>,
    /// Empty for as long as there is an exact store.
    sketch: S,
}

impl<E: Footprint, S: Stage<Exact = E>> Staged<E, S> {
    /// An empty store, from its empty stages. With no `exact` one it sketches from the start.
    pub fn new(exact: Option<E>, sketch: S) -> Self {
        Self { exact, sketch }
    }

    /// The exact store, until the sketch has taken over.
    pub fn exact(&self) -> Option<&E> {
        self.exact.as_ref()
    }

    /// As [`exact`](Self::exact), to change.
    pub fn exact_mut(&mut self) -> Option<&mut E> {
        self.exact.as_mut()
    }

    /// The sketch, which is empty until it has taken over.
    pub fn sketch(&self) -> &S {
        &self.sketch
    }

    /// The sketch, which takes over now if it has not yet.
    #[inline]
    pub fn sketch_mut(&mut self) -> &mut S {
        if self.exact.is_some() {
            self.take_over();
        }
        &mut self.sketch
    }

    #[cold]
    fn take_over(&mut self) {
        if let Some(exact) = self.exact.take() {
            S::replay(&exact, Sign::Plus, |changes| self.sketch.apply(changes));
        }
    }

    /// Applies `changes` to whichever stage is in use.
    #[inline]
    pub fn absorb(&mut self, changes: S::Changes<'_>) {
        let left = match &mut self.exact {
            Some(exact) => self.sketch.store(exact, changes),
            None => Some(changes),
        };
        if let Some(left) = left {
            self.sketch_mut().apply(left);
        }
    }

    /// Adds or subtracts a store of the same seed and shape, at either stage.
    pub fn combine(&mut self, other: &Self, sign: Sign) {
        match &other.exact {
            Some(exact) => S::replay(exact, sign, |changes| self.absorb(changes)),
            None => self.sketch_mut().merge(&other.sketch, sign),
        }
    }
}

impl<E: Footprint, S: SavedStage<Exact = E>> Staged<E, S> {
    /// Writes the stage that is in use, after its [tag](SavedStage::TAGS).
    pub fn encode(&self, out: &mut Encoder<'_>) {
        out.raw(&[S::TAGS[usize::from(self.exact.is_none())]]);
        match &self.exact {
            Some(exact) => S::write_exact(exact, out),
            None => self.sketch.write_sketch(out),
        }
    }

    /// Fills this empty store with what [`encode`](Self::encode) wrote after `tag`.
    ///
    /// # Errors
    /// When the bytes are damaged, or hold a stage that this store does not have.
    pub fn decode_after(
        &mut self,
        [tag]: [u8; 1],
        input: &mut Decoder<'_>,
    ) -> Result<(), DecodeError> {
        match &mut self.exact {
            Some(exact) if tag == S::TAGS[0] => self.sketch.read_exact(exact, input),
            _ if tag == S::TAGS[1] => self.sketch_mut().read_sketch(input),
            _ => Err(DecodeError::Damaged("its edges are in no known form")),
        }
    }
}

impl<E: Footprint, S: Footprint> Footprint for Staged<E, S> {
    fn sketch_bytes(&self) -> usize {
        self.exact.as_ref().map_or(0, E::sketch_bytes) + self.sketch.sketch_bytes()
    }
}
