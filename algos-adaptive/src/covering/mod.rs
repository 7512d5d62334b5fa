//! Vertex covers, hitting sets and set covers.

mod hitting_set;
mod set_cover;
mod set_sample;
mod vertex_cover;

pub use gsketch_traits::SetReplay;
pub use hitting_set::{VisitSets, hitting_set};
pub use set_cover::{SetCover, set_cover};
pub use vertex_cover::{VertexCover, small_vertex_cover, vertex_cover};
