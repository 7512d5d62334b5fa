//! The traits that every sketch and every answer has in the same way.

use gsketch_traits::{Answer, GraphSketch, Guarantee, SamplerOfEdges, SketchOfCuts, Update};

use crate::{colouring, connectivity, counting, covering, cuts, matching};

macro_rules! extendable {
    ($($group:ident::$sketch:ident $(<$any:ident: $bound:ident>)?),+ $(,)?) => {$(
        impl$(<$any: $bound>)? Extend<Update> for $group::$sketch$(<$any>)? {
            fn extend<I: IntoIterator<Item = Update>>(&mut self, updates: I) {
                (self as &mut dyn GraphSketch).extend(updates);
            }
        }
    )+};
}

extendable! {
    colouring::ColouringSketch,
    connectivity::BipartiteSketchOn<S: SketchOfCuts>,
    connectivity::CertificateSketchOn<S: SketchOfCuts>,
    connectivity::ForestSketchOn<S: SketchOfCuts>,
    connectivity::LightForestSketchOn<S: SketchOfCuts>,
    connectivity::LiveConnectivity, connectivity::PeriodicComponents,
    connectivity::VertexConnectivitySketchOn<S: SketchOfCuts>,
    counting::DegreeSketchOn<S: SamplerOfEdges>, counting::DensestSketchOn<S: SamplerOfEdges>,
    counting::EdgeSampleSketchOn<S: SamplerOfEdges>, counting::TriangleSketchOn<S: SamplerOfEdges>,
    covering::VertexCoverSketch,
    cuts::CutSketch, cuts::MaxCutSketchOn<S: SamplerOfEdges>,
    cuts::SpectralSketch, cuts::WeakEdgesSketch,
    matching::ApproximateMatchingSketch, matching::MatchingSizeSketch, matching::SmallMatchingSketch,
}

macro_rules! answers {
    ($($answer:ty),+ $(,)?) => {$(
        impl Answer for $answer {
            fn guarantee(&self) -> Guarantee {
                self.guarantee()
            }
        }
    )+};
}

answers! {
    colouring::Colouring, connectivity::Bipartiteness, connectivity::Bridges,
    connectivity::Census, connectivity::Certificate,
    connectivity::Components, connectivity::EdgeConnectivity,
    connectivity::Forest, connectivity::LightForest, connectivity::Spanner,
    connectivity::VertexConnectivity, counting::Degrees, counting::DensestSubgraph,
    counting::RandomEdges, counting::Triangles, covering::Coverage, covering::HittingSet,
    covering::SetCover, covering::VertexCover, cuts::MaxCut, cuts::MinCut, cuts::WeakEdges,
    matching::Matching, matching::MatchingSize,
}
