//! Sketches that can be saved, handled alike whatever their type.

use std::any::Any;

use gsketch_traits::{Config, GraphSketch};
use sketch_core::codec::Encoder;
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

/// A linear sketch with a byte form.
pub(crate) trait Stored: Any + Footprint + Send + Sync {
    fn kind(&self) -> &'static str;

    fn settings(&self) -> Config;

    fn write(&self, out: &mut Encoder<'_>);

    fn merge(&mut self, other: &dyn Stored, sign: Sign) -> Result<(), Mismatch>;
}

impl<S: GraphSketch + LinearSketch + Persist + Send + Sync + 'static> Stored for S {
    fn kind(&self) -> &'static str {
        S::KIND
    }

    fn settings(&self) -> Config {
        *self.config()
    }

    fn write(&self, out: &mut Encoder<'_>) {
        self.encode(out);
    }

    fn merge(&mut self, other: &dyn Stored, sign: Sign) -> Result<(), Mismatch> {
        Mismatch::check("kind", S::KIND, other.kind())?;
        self.combine((other as &dyn Any).downcast_ref().expect("a kind has one type"), sign)
    }
}
