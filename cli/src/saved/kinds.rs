//! The kinds of sketch that can be saved, handled alike whatever their type.

use std::any::Any;

use algos_single_pass::colouring::ColouringSketch;
use algos_single_pass::connectivity::{
    BipartiteSketch, CertificateSketch, ForestSketch, LightForestSketch, VertexConnectivitySketch,
};
use algos_single_pass::counting;
use algos_single_pass::covering::VertexCoverSketch;
use algos_single_pass::cuts::{CutSketch, MaxCutSketch, SpectralSketch, WeakEdgesSketch};
use algos_single_pass::matching::{
    ApproximateMatchingSketch, MatchingSizeSketch, SmallMatchingSketch,
};
use graph_sketch::{Config, GraphSketch};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sign};

/// Every kind, with the command that answers from it.
pub(crate) const KINDS: &[Kind] = &[
    Kind::of::<ForestSketch>("components"),
    super::watch::LIVE,
    super::watch::LIVE_WINDOW,
    Kind::of::<BipartiteSketch>("bipartite"),
    Kind::of::<CertificateSketch>("edge-connectivity"),
    Kind::of::<VertexConnectivitySketch>("vertex-connectivity"),
    Kind::of::<LightForestSketch>("mst"),
    Kind::of::<counting::EdgeSampleSketch>("sample"),
    Kind::of::<counting::TriangleSketch>("triangles"),
    Kind::of::<counting::DegreeSketch>("degrees"),
    Kind::of::<counting::DensestSketch>("densest"),
    super::sets::HITTING_SET,
    Kind::of::<CutSketch>("min-cut"),
    Kind::of::<SpectralSketch>("sparsify"),
    Kind::of::<WeakEdgesSketch>("weak-edges"),
    Kind::of::<MaxCutSketch>("max-cut"),
    Kind::of::<SmallMatchingSketch>("matching"),
    Kind::of::<ApproximateMatchingSketch>("matching"),
    Kind::of::<MatchingSizeSketch>("matching-size"),
    Kind::of::<VertexCoverSketch>("vertex-cover"),
    Kind::of::<ColouringSketch>("colour"),
];

pub(crate) struct Kind {
    pub(crate) name: &'static str,
    pub(crate) command: &'static str,
    pub(crate) decode: fn(&mut Decoder<'_>) -> Result<Box<dyn Stored>, DecodeError>,
}

impl Kind {
    const fn of<S: Stored + Persist>(command: &'static str) -> Self {
        Self { name: S::KIND, command, decode: |input| Ok(Box::new(S::decode(input)?)) }
    }

    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.name == name)
    }
}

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
