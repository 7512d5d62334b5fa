//! Components, spanning forests, odd cycles, bridges, separators and distances.

mod bridges;
mod hops;
mod minimum_forest;
mod partition;
mod path_maxima;
mod search_forest;
mod separator;
mod sides;
mod union_find;

pub use bridges::{bridges, bridges_bytes};
pub use hops::{HopGraph, HopSearch};
pub use minimum_forest::{minimum_spanning_forest, minimum_spanning_forest_bytes, total_weight};
pub use partition::Partition;
pub use path_maxima::PathMaxima;
pub use separator::{separator_below, separator_below_bytes, thinned, thinned_bytes};
pub use sides::{Sides, sides, sides_bytes};
pub use union_find::UnionFind;
pub(crate) use union_find::root_in;
