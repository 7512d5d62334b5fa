//! Whole-process benchmarks beside exact rivals, and seeded trials at scale.
//!
//! Run them through `cargo xtask bench` and `cargo xtask verify`. To cover a new algorithm, add an
//! [`algorithms::Row`] and a [`verify::Family`] to the files of its problem group.

pub mod algorithms;
mod cluster;
pub mod exact;
mod floors;
mod harness;
pub mod input;
pub mod live;
mod peer;
pub mod process;
mod report;
mod results;
pub mod sections;
mod table;
pub mod tables;
pub mod verify;
