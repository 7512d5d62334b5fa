//! Components and forests against petgraph.

mod cheapest;
mod minimum_forest;
