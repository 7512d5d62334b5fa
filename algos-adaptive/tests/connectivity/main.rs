//! Components and forests against petgraph.

mod cheapest;
mod filtering;
mod minimum_forest;
