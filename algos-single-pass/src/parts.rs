//! Sketches that are a few parameters and a few parts, and are sized, merged and saved part by part.

use graph_stream::{Block, Update, VertexSet, Weight};
use gsketch_traits::GraphSketch;
use gsketch_traits::persist::{decode_like, decode_vertices, encode_vertices};
use gsketch_traits::staged::{SavedStage, Stage, Staged};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

use crate::blocks::EdgeTable;

pub(crate) trait Part {
    fn bytes(&self) -> usize;

    /// Adds or subtracts the same part of a sketch with the same settings and parameters.
    fn merge(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch>;
}

/// The byte form of a parameter or a part.
pub(crate) trait Saved {
    fn write(&self, out: &mut Encoder<'_>);

    /// Fills this empty one with what [`write`](Self::write) wrote.
    fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError>;
}

macro_rules! saved_numbers {
    ($($number:ident),+) => {$(
        impl Saved for $number {
            fn write(&self, out: &mut Encoder<'_>) {
                out.$number(*self);
            }

            fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
                input.$number().map(|read| *self = read)
            }
        }
    )+};
}

saved_numbers!(usize, u64, i64, f64);

/// A net count.
impl Part for i64 {
    fn bytes(&self) -> usize {
        size_of::<Self>()
    }

    fn merge(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        *self = self.wrapping_add(other.wrapping_mul(sign.apply(1)));
        Ok(())
    }
}

/// A vertex outlives its edges, so subtracting adds vertices too.
impl Part for VertexSet {
    fn bytes(&self) -> usize {
        self.bytes()
    }

    fn merge(&mut self, other: &Self, _: Sign) -> Result<(), Mismatch> {
        self.unite(other);
        Ok(())
    }
}

impl Saved for VertexSet {
    fn write(&self, out: &mut Encoder<'_>) {
        encode_vertices(self, out);
    }

    fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        decode_vertices(input).map(|read| *self = read)
    }
}

impl<E: Footprint, S: Stage<Exact = E>> Part for Staged<E, S> {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.sketch_bytes()
    }

    fn merge(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.combine(other, sign);
        Ok(())
    }
}

impl<E: Footprint, S: SavedStage<Exact = E>> Saved for Staged<E, S> {
    fn write(&self, out: &mut Encoder<'_>) {
        self.encode(out);
    }

    fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        self.decode_after(input.raw()?, input)
    }
}

/// A sketch of its own, which is saved with its settings and parameters when it is a part of another.
pub(crate) trait Nested: LinearSketch + Persist {}

impl Nested for EdgeTable {}

impl<S: Nested> Part for S {
    fn bytes(&self) -> usize {
        self.sketch_bytes()
    }

    fn merge(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.combine(other, sign)
    }
}

impl<S: Nested> Saved for S {
    fn write(&self, out: &mut Encoder<'_>) {
        self.encode(out);
    }

    fn read(&mut self, input: &mut Decoder<'_>) -> Result<(), DecodeError> {
        decode_like(self, input).map(|read| *self = read)
    }
}

/// What [`LinearSketch::update`] takes.
pub(crate) trait OneUpdate<S> {
    fn feed(self, sketch: &mut S);
}

impl<S: GraphSketch> OneUpdate<S> for Update {
    fn feed(self, sketch: &mut S) {
        sketch.absorb(Block::new(&[self]));
    }
}

impl<S: GraphSketch> OneUpdate<S> for (Update, Weight) {
    fn feed(self, sketch: &mut S) {
        sketch.absorb(Block::weighted(&[self.0], &[self.1]));
    }
}

/// Implements [`GraphSketch`] by passing each call on to a `$field`.
macro_rules! fed_through {
    ($sketch:ident $(<$any:ident: $bound:ident>)?, $field:ident) => {
        impl$(<$any: $bound>)? gsketch_traits::GraphSketch for $sketch$(<$any>)? {
            fn config(&self) -> &gsketch_traits::Config {
                self.$field.config()
            }

            fn absorb(&mut self, block: graph_stream::Block<'_>) {
                self.$field.absorb(block);
            }

            fn declare(&mut self, vertices: &graph_stream::VertexSet) {
                self.$field.declare(vertices);
            }

            fn ingest(&mut self, stream: &mut dyn graph_stream::Stream) -> Result<(), gsketch_traits::Error> {
                self.$field.ingest(stream)
            }
        }
    };
}

/// Implements [`Footprint`] and [`LinearSketch`] from the getters of the parameters, each with its name
/// in a [`Mismatch`], and the fields that are each a [`Part`].
macro_rules! made_of {
    ($sketch:ident $(<$any:ident: $bound:ident>)?, $update:ty, [$($getter:ident: $name:literal),*], [$($($part:ident).+),+]) => {
        impl$(<$any: $bound>)? sketch_core::Footprint for $sketch$(<$any>)? {
            fn sketch_bytes(&self) -> usize {
                0 $(+ crate::parts::Part::bytes(&self.$($part).+))+
            }
        }

        impl$(<$any: $bound>)? sketch_core::LinearSketch for $sketch$(<$any>)? {
            type Update = $update;

            fn update(&mut self, update: $update) {
                crate::parts::OneUpdate::feed(update, self);
            }

            fn combine(&mut self, other: &Self, sign: sketch_core::Sign) -> Result<(), sketch_core::Mismatch> {
                $(sketch_core::Mismatch::check($name, self.$getter(), other.$getter())?;)*
                self.config().check_matches(other.config())?;
                $(crate::parts::Part::merge(&mut self.$($part).+, &other.$($part).+, sign)?;)+
                Ok(())
            }
        }
    };
}

/// Implements [`Persist`] as the settings, the arguments of `new` by their getters, and the parts.
macro_rules! saved_as {
    ($sketch:ident, $kind:literal, [$($getter:ident),+], [$($($part:ident).+),+] $(, $check:ident)?) => {
        impl sketch_core::Persist for $sketch {
            const KIND: &'static str = $kind;

            fn encode(&self, out: &mut sketch_core::codec::Encoder<'_>) {
                self.config().encode(out);
                $(crate::parts::Saved::write(&self.$getter(), out);)+
                $(crate::parts::Saved::write(&self.$($part).+, out);)+
            }

            fn decode(input: &mut sketch_core::codec::Decoder<'_>) -> Result<Self, crate::DecodeError> {
                let config = gsketch_traits::Config::decode(input)?;
                $(let mut $getter = Default::default();)+
                $(crate::parts::Saved::read(&mut $getter, input)?;)+
                let mut sketch = Self::new($($getter,)+ config)
                    .map_err(|_| crate::DecodeError::Damaged("a parameter is out of range"))?;
                $(crate::parts::Saved::read(&mut sketch.$($part).+, input)?;)+
                $(sketch.$check()?;)?
                Ok(sketch)
            }
        }
    };
}

/// Implements feeding, sizing and merging for a struct whose only field is any sketch of cuts.
macro_rules! on_sketch_of_cuts {
    ($sketch:ident) => {
        crate::parts::fed_through!($sketch<S: SketchOfCuts>, cuts);

        impl<S: SketchOfCuts> sketch_core::Footprint for $sketch<S> {
            fn sketch_bytes(&self) -> usize {
                self.cuts.sketch_bytes()
            }
        }

        impl<S: SketchOfCuts> sketch_core::LinearSketch for $sketch<S> {
            type Update = graph_stream::Update;

            fn update(&mut self, update: Self::Update) {
                self.cuts.update(update);
            }

            fn combine(&mut self, other: &Self, sign: sketch_core::Sign) -> Result<(), sketch_core::Mismatch> {
                self.cuts.combine(&other.cuts, sign)
            }
        }
    };
}

pub(crate) use {fed_through, made_of, on_sketch_of_cuts, saved_as};
