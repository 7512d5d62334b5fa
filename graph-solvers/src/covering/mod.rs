//! Vertex covers, hitting sets and set covers.

mod coverage;
mod hitting_set;
mod vertex_cover;

pub use coverage::{Selection, greedy_coverage, maximum_coverage};
pub use hitting_set::{Search, minimum_hitting_set, minimum_set_cover};
pub use vertex_cover::{minimum_vertex_cover, minimum_vertex_cover_bytes};
