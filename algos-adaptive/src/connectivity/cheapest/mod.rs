//! Components and a spanning forest, by the cheapest method that is sound for the input.
//!
//! Sampling and contracting is the adaptivity of Ahn, Guha and McGregor ("Analyzing graph structure
//! via linear measurements"): each pass measures only what the earlier ones left open. A sample that
//! takes each edge with probability q leaves at most n/q edges between its components in
//! expectation (Karger, Klein and Tarjan's sampling lemma), so room for kn edges divides the open
//! edges by about k in each pass.

mod contracting;
mod filtering;
mod giant;
mod separators;

pub use contracting::{components, components_by, spanning_forest, spanning_forest_by};
pub use filtering::{bipartiteness, certificate};
pub(crate) use filtering::{certificate_bytes, certificate_of_whole};
pub use separators::vertex_connectivity;
