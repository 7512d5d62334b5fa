//! Generators, oracles and laws shared by the tests.

pub mod colouring;
mod connectivity;
pub mod cuts;
pub mod families;
pub mod hard;
pub mod laws;
mod oracle;
mod property;
mod script;
pub mod sets;

pub use oracle::Oracle;
pub use property::check;
pub use script::Script;
pub use sketch_core::{Random, Seed};
