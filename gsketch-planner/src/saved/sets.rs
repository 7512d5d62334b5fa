//! The one saved kind that is not a sketch of a graph.

use std::any::Any;

use algos_single_pass::covering::HittingSetSketch;
use gsketch_traits::Config;
use sketch_core::codec::Encoder;
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

use super::stored::Stored;

/// Without a wrapper, this would clash with the blanket implementation for graph sketches.
pub(crate) struct StoredSets(pub(crate) HittingSetSketch);

impl Footprint for StoredSets {
    fn sketch_bytes(&self) -> usize {
        self.0.sketch_bytes()
    }
}

impl Stored for StoredSets {
    fn kind(&self) -> &'static str {
        HittingSetSketch::KIND
    }

    fn settings(&self) -> Config {
        *self.0.config()
    }

    fn write(&self, out: &mut Encoder<'_>) {
        self.0.encode(out);
    }

    fn merge(&mut self, other: &dyn Stored, sign: Sign) -> Result<(), Mismatch> {
        Mismatch::check("kind", self.kind(), other.kind())?;
        let other: &Self = (other as &dyn Any).downcast_ref().expect("a kind has one type");
        self.0.combine(&other.0, sign)
    }
}
