//! Components, bipartiteness and connectivity by the cheapest sound method, and the exact minimum spanning forest in a few passes.

mod answer;
mod contracting;
mod filtering;
mod giant;
mod lightest;
mod nearest_neighbours;
mod sample_and_filter;
mod separators;
mod thresholds;

pub use algos_single_pass::connectivity::{Components, Forest};
pub use answer::MinimumForest;
pub use contracting::{components, components_by, spanning_forest, spanning_forest_by};
pub use filtering::{bipartiteness, certificate};
pub(crate) use filtering::{certificate_bytes, certificate_of_whole};
pub use lightest::minimum_forest;
pub use nearest_neighbours::minimum_spanning_forest_by_boruvka;
pub use sample_and_filter::{minimum_spanning_forest, minimum_spanning_forest_on};
pub use separators::vertex_connectivity;
pub use thresholds::components_at;

pub use crate::solved::{Method, Solved};
