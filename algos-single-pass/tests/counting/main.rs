//! The counting sketches against the graphs that their streams leave.

mod degrees;
mod densest;
mod edge_sample;
mod laws;
mod own_sampler;
mod stored;
mod triangles;

use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error, MemoryStream, Update};

fn config(seed: u64, sketch_only: bool) -> Config {
    Config::new().with_seed(seed).with_sketch_only(sketch_only)
}

fn fed<S: GraphSketch>(sketch: Result<S, Error>, mut stream: MemoryStream) -> S {
    let mut sketch = sketch.unwrap();
    sketch.ingest(&mut stream).unwrap();
    sketch
}

/// A stream that adds `copies` of each edge.
fn adding(edges: &[Edge], copies: i32) -> MemoryStream {
    edges.iter().map(|edge| Update::new(edge.low(), edge.high(), copies)).collect()
}
