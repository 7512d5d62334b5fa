//! The kinds of sketch that a file can hold.

use algos_single_pass::colouring::ColouringSketch;
use algos_single_pass::connectivity::{
    BipartiteSketch, CertificateSketch, ForestSketch, LightForestSketch, LiveConnectivity,
    VertexConnectivitySketch,
};
use algos_single_pass::counting;
use algos_single_pass::covering::{HittingSetSketch, VertexCoverSketch};
use algos_single_pass::cuts::{CutSketch, MaxCutSketch, SpectralSketch, WeakEdgesSketch};
use algos_single_pass::matching::{
    ApproximateMatchingSketch, MatchingSizeSketch, SmallMatchingSketch,
};
use sketch_core::Persist;
use sketch_core::codec::{DecodeError, Decoder};

use super::sets::StoredSets;
use super::stored::Stored;
use super::watch::Watched;

/// Every kind, with the command that answers from it.
const KINDS: &[Kind] = &[
    Kind::of::<ForestSketch>("components"),
    Kind {
        name: LiveConnectivity::KIND,
        command: "watch",
        decode: |input| Ok(Box::new(Watched::decode(input, false)?)),
    },
    Kind {
        name: Watched::WINDOW_KIND,
        command: "watch",
        decode: |input| Ok(Box::new(Watched::decode(input, true)?)),
    },
    Kind::of::<BipartiteSketch>("bipartite"),
    Kind::of::<CertificateSketch>("edge-connectivity"),
    Kind::of::<VertexConnectivitySketch>("vertex-connectivity"),
    Kind::of::<LightForestSketch>("mst"),
    Kind::of::<counting::EdgeSampleSketch>("sample"),
    Kind::of::<counting::TriangleSketch>("triangles"),
    Kind::of::<counting::DegreeSketch>("degrees"),
    Kind::of::<counting::DensestSketch>("densest"),
    Kind {
        name: HittingSetSketch::KIND,
        command: "hitting-set",
        decode: |input| Ok(Box::new(StoredSets(HittingSetSketch::decode(input)?))),
    },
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
