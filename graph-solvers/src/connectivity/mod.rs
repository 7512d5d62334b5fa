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

pub use bridges::bridges;
pub use hops::{HopGraph, HopSearch};
pub use minimum_forest::{minimum_spanning_forest, total_weight};
pub use partition::Partition;
pub use path_maxima::PathMaxima;
pub use separator::{separator_below, thinned};
pub use sides::{Sides, sides};
pub use union_find::UnionFind;
