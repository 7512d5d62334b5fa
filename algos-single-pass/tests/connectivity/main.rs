//! Connectivity against petgraph.

mod bipartite;
mod boundary;
mod certificate;
mod edge_connectivity;
mod forest;
mod forms;
mod insert_only;
mod light_forest;
mod linearity;
mod live;
mod vertex_connectivity;

use algos_single_pass::Config;
use algos_single_pass::prelude::*;
use testkit::Script;

/// The default settings, and the same with exact storage off.
fn both_storages(seed: u64) -> [Config; 2] {
    [false, true].map(|sketch_only| Config::new().with_seed(seed).with_sketch_only(sketch_only))
}

/// The paper's construction, which the properties run as well.
type Textbook = graph_sketch::Textbook<l0_sampler::L0Sampler>;

/// `sketch` once it has read `script`, weights included.
fn fed<S: GraphSketch>(mut sketch: S, script: &Script) -> S {
    sketch.ingest(&mut script.weighted_stream()).unwrap();
    sketch
}

/// Ids that are too far apart for a bitmap, so that a busy vertex is sketched.
fn far(vertex: u32) -> u32 {
    1021 * vertex
}

fn fixture(kind: &str) -> String {
    format!("{}/tests/fixtures/v1/{kind}.sketch", env!("CARGO_MANIFEST_DIR"))
}
