//! The algorithms on the default sketch of cuts and the default sampler, which alone can be saved.

pub use graph_sketch::IncidenceSketch;
use graph_sketch::sampling::EdgeSampler;
use graph_stream::Vertex;
use gsketch_traits::{Config, Error, GraphSketch, Layers};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Persist, Sign};

use crate::connectivity::{
    BipartiteSketchOn, CertificateSketchOn, ForestSketchOn, LightForestSketchOn,
    VertexConnectivitySketchOn,
};
use crate::counting::{DegreeSketchOn, DensestSketchOn, EdgeSampleSketchOn, TriangleSketchOn};
use crate::cuts::MaxCutSketchOn;
use crate::parts::{Saved, saved_as};
use crate::sampled::Sampled;

/// Components and a spanning forest: [`ForestSketchOn`] the default sketch.
pub type ForestSketch = ForestSketchOn<IncidenceSketch>;
/// Two sides or an odd cycle: [`BipartiteSketchOn`] the default sketch.
pub type BipartiteSketch = BipartiteSketchOn<IncidenceSketch>;
/// Every cut up to k edges: [`CertificateSketchOn`] the default sketch.
pub type CertificateSketch = CertificateSketchOn<IncidenceSketch>;
/// A nearly minimum spanning forest: [`LightForestSketchOn`] the default sketch.
pub type LightForestSketch = LightForestSketchOn<IncidenceSketch>;
/// Separators of under k vertices: [`VertexConnectivitySketchOn`] the default sketch.
pub type VertexConnectivitySketch = VertexConnectivitySketchOn<IncidenceSketch>;
/// Every vertex's degree: [`DegreeSketchOn`] the default sampler.
pub type DegreeSketch = DegreeSketchOn<EdgeSampler>;
/// The densest subgraph: [`DensestSketchOn`] the default sampler.
pub type DensestSketch = DensestSketchOn<EdgeSampler>;
/// Edges drawn at random: [`EdgeSampleSketchOn`] the default sampler.
pub type EdgeSampleSketch = EdgeSampleSketchOn<EdgeSampler>;
/// Triangles and the transitivity: [`TriangleSketchOn`] the default sampler.
pub type TriangleSketch = TriangleSketchOn<EdgeSampler>;
/// A heavy cut: [`MaxCutSketchOn`] the default sampler.
pub type MaxCutSketch = MaxCutSketchOn<EdgeSampler>;

impl ForestSketch {
    /// An empty graph whose sketch has a chosen number of columns, whatever the failure
    /// probability in `config`.
    ///
    /// # Errors
    /// Unless `columns` is from 1 to 512.
    pub fn with_columns(columns: usize, config: Config) -> Result<Self, Error> {
        Ok(Self { cuts: IncidenceSketch::with_columns(Layers::Copies(1), columns, config)? })
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.cuts.columns()
    }

    /// About the most bytes that the sketch will take for `vertices` that never have more than
    /// `degree` neighbours each. Nothing is allocated to find out.
    pub fn bytes_needed(&self, vertices: u64, degree: u64) -> u64 {
        self.cuts.bytes_needed(vertices, degree)
    }
}

/// A sketch that is one of cuts and no more. It opens if its layers match the pattern.
macro_rules! saved_cuts {
    ($sketch:ident, $kind:literal, $layers:pat) => {
        impl $sketch {
            /// The sketch in which each vertex is its `id`, if [that can be had](IncidenceSketch::renumbered).
            pub fn renumbered(&self, id: &dyn Fn(Vertex) -> Vertex) -> Option<Self> {
                Some(Self { cuts: self.cuts.renumbered(id)? })
            }
        }

        impl Persist for $sketch {
            const KIND: &'static str = $kind;

            fn encode(&self, out: &mut Encoder<'_>) {
                self.cuts.encode(out);
            }

            fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
                let cuts = IncidenceSketch::decode(input)?;
                DecodeError::unless(
                    matches!(cuts.layers(), $layers),
                    "its shape is not its kind's",
                )?;
                Ok(Self { cuts })
            }
        }
    };
}

saved_cuts!(ForestSketch, "forest", Layers::Copies(1));
saved_cuts!(BipartiteSketch, "bipartite", Layers::DoubleCover);
saved_cuts!(CertificateSketch, "certificate", Layers::Copies(_));
saved_as!(LightForestSketch, "light-forest", [epsilon], [declared, bank], check_classes);
saved_as!(VertexConnectivitySketch, "vertex-connectivity", [k], [named, declared, store]);

/// A sketch that opens with its sampler, which has the settings. Its other fields come before or
/// after its vertices.
macro_rules! saved_sample {
    ($sketch:ident, $kind:literal, [$($before:ident),*], [$($after:ident),*] $(, $check:ident)?) => {
        impl Persist for $sketch {
            const KIND: &'static str = $kind;

            fn encode(&self, out: &mut Encoder<'_>) {
                self.sampled.sampler.encode(out);
                $(self.$before.write(out);)*
                self.sampled.vertices.write(out);
                $(self.$after.write(out);)*
            }

            fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
                let sampled = Sampled::new(EdgeSampler::decode(input)?);
                let mut sketch = Self { sampled, $($before: Default::default(),)* $($after: Default::default(),)* };
                $(sketch.$before.read(input)?;)*
                sketch.sampled.vertices.read(input)?;
                $(sketch.$after.read(input)?;)*
                $($check(&sketch)?;)?
                Ok(sketch)
            }
        }
    };
}

saved_sample!(DegreeSketch, "degrees", [], [copies], check_counters);
saved_sample!(DensestSketch, "densest", [], [vertex_bound, epsilon], check_epsilon);
saved_sample!(EdgeSampleSketch, "edge-sample", [], [k]);
saved_sample!(TriangleSketch, "triangles", [], []);
saved_sample!(MaxCutSketch, "max-cut", [vertex_bound, epsilon], []);

fn check_counters(DegreeSketch { copies, sampled }: &DegreeSketch) -> Result<(), DecodeError> {
    let known = copies.signed(Sign::Plus).all(|(vertex, _)| sampled.vertices.contains(vertex));
    DecodeError::unless(known, "it counts a vertex that it does not have")
}

fn check_epsilon(sketch: &DensestSketch) -> Result<(), DecodeError> {
    DecodeError::unless(sketch.epsilon > 0.0 && sketch.epsilon < 1.0, "its epsilon is out of range")
}
