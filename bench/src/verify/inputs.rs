//! The settings and the streams that the trials of several groups share.

use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Error};
use graph_stream::{Edge, MemoryStream};
use sketch_core::{Random, Seed};
use testkit::{Script, families};

/// With exact storage off.
pub(super) fn sketched(seed: Seed) -> Config {
    Config::new().with_seed(seed).with_sketch_only(true)
}

pub(super) fn fed<S: GraphSketch>(
    sketch: Result<S, Error>,
    mut stream: MemoryStream,
) -> Result<S, Error> {
    let mut sketch = sketch?;
    sketch.ingest(&mut stream).map(|()| sketch)
}

pub(super) fn inserted<S: InsertOnly>(
    summary: Result<S, Error>,
    script: &Script,
) -> Result<S, Error> {
    let mut summary = summary?;
    summary.ingest(&mut script.stream()).map(|()| summary)
}

/// Insertions of `edges` in random order.
pub(super) fn shuffled(edges: &[Edge], seed: Seed) -> Script {
    let mut updates = families::insertions(edges);
    seed.derive("order", 0).rng().shuffle(&mut updates);
    updates.into_iter().collect()
}
