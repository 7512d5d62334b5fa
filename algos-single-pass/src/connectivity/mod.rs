//! Components, forests, bipartiteness and how well a graph holds together.

mod bank;
mod bipartite;
mod boruvka;
mod bridges;
mod certificate;
mod components;
mod edge_connectivity;
mod forest;
mod insert_only;
mod light_forest;
mod live;
pub(crate) mod peel;
mod seeded;
mod vertex_connectivity;

pub use bipartite::{BipartiteSketchOn, Bipartiteness};
pub use boruvka::Boruvka;
pub use bridges::Bridges;
pub use certificate::CertificateSketchOn;
pub use certificate::answer::Certificate;
pub use components::{Components, Forest};
pub use edge_connectivity::EdgeConnectivity;
pub(crate) use edge_connectivity::smallest_piece;
pub use forest::ForestSketchOn;
pub use insert_only::{
    InsertOnlyBipartite, InsertOnlyCertificate, InsertOnlyForest, InsertOnlySpanner, Spanner,
};
pub use light_forest::{LightForest, LightForestSketchOn};
pub use live::{Census, Change, Component, Event, LiveConnectivity, PeriodicComponents};
pub use seeded::SeededForest;
pub use vertex_connectivity::{VertexConnectivity, VertexConnectivitySketchOn};

pub use crate::defaults::{
    BipartiteSketch, CertificateSketch, ForestSketch, LightForestSketch, VertexConnectivitySketch,
};
