#![doc = include_str!("../README.md")]

mod checkpoint;
mod cluster;
mod error;
mod labelled;
mod letters;
mod message;
mod sets;
mod sketch;

pub use cluster::{Alarm, Cluster, Key};
pub use error::Error;
pub use labelled::{Census, ClusterComponents, Readers};
pub use sketch::ClusterSketch;
