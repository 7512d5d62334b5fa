//! Vertex covers and set covers.

mod set_cover;
mod vertex_cover;

pub use graph_traits::SetReplay;
pub use set_cover::{SetCover, set_cover};
pub use vertex_cover::{VertexCover, vertex_cover};
