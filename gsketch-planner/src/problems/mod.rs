//! The problems, each with its parameters, its plan and its figures.

mod colouring;
mod components;
mod connectivity;
mod counting;
mod covering;
mod cuts;
mod matching;
mod spanning;
#[cfg(feature = "files")]
mod watch;

use self::all::*;
use crate::problem::Registration;

pub(crate) mod all {
    #[cfg(feature = "files")]
    pub use super::watch::*;
    pub use super::{
        colouring::*, components::*, connectivity::*, counting::*, covering::*, cuts::*,
        matching::*, spanning::*,
    };
}

/// Every problem, under the heading of its group.
pub const PROBLEMS: &[(&str, &[Registration])] = &[
    (
        "Connectivity",
        &[
            Components::REGISTRATION,
            #[cfg(feature = "files")]
            Watch::REGISTRATION,
            Forest::REGISTRATION,
            Bipartite::REGISTRATION,
            EdgeConnectivity::REGISTRATION,
            Bridges::REGISTRATION,
            VertexConnectivity::REGISTRATION,
            Mst::REGISTRATION,
            Spanner::REGISTRATION,
        ],
    ),
    (
        "Cuts",
        &[
            Sparsify::REGISTRATION,
            MinCut::REGISTRATION,
            WeakEdges::REGISTRATION,
            MaxCut::REGISTRATION,
        ],
    ),
    ("Matching", &[Matching::REGISTRATION, MatchingSize::REGISTRATION]),
    (
        "Colouring",
        &[Colour::REGISTRATION, IndependentSet::REGISTRATION, CorrelationClustering::REGISTRATION],
    ),
    (
        "Counting",
        &[
            Sample::REGISTRATION,
            Triangles::REGISTRATION,
            Degrees::REGISTRATION,
            Densest::REGISTRATION,
        ],
    ),
    (
        "Covering",
        &[
            HittingSet::REGISTRATION,
            SetCover::REGISTRATION,
            MaxCoverage::REGISTRATION,
            VertexCover::REGISTRATION,
        ],
    ),
];

/// The problem of that name, which may have hyphens for its underscores.
pub fn problem_named(name: &str) -> Option<&'static Registration> {
    let name = name.replace('-', "_");
    PROBLEMS.iter().flat_map(|group| group.1).find(|problem| problem.name == name)
}
