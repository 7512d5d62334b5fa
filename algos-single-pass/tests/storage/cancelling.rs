//! A query that reads no stream still heeds the switch that stops it.

use algos_single_pass::connectivity::*;
use algos_single_pass::prelude::*;
use algos_single_pass::{Block, Config, Error, StoredGraph};
use algos_single_pass::{colouring::*, counting::*, covering::*, cuts::*, matching::*};
use graph_stream::cancel::Cancel;

use crate::clique;

fn stops<S: GraphSketch + Sync, A>(mut sketch: S, query: fn(&S) -> Result<A, Error>) {
    sketch.absorb(Block::new(&clique(12, 1)));
    let switch = Cancel::default();
    let run = || switch.run(rayon::ThreadPoolBuilder::new(), || query(&sketch).is_ok()).unwrap();
    assert_eq!(run(), Some(true));
    switch.cancel();
    assert_eq!(run(), None, "{}", std::any::type_name::<(S, A)>());
}

#[test]
fn every_query_has_a_checkpoint() -> Result<(), Error> {
    stops(StoredGraph::new(false, Config::new()), StoredGraph::degrees);
    for config in [false, true].map(|off| Config::new().with_sketch_only(off)) {
        stops(ForestSketch::new(config), ForestSketch::components);
        stops(BipartiteSketch::new(config), BipartiteSketch::bipartiteness);
        stops(CertificateSketch::new(2, config)?, CertificateSketch::certificate);
        stops(LightForestSketch::new(0.5, config)?, LightForestSketch::forest);
        stops(VertexConnectivitySketch::new(1, config)?, |it| it.vertex_connectivity());
        stops(CutSketch::new(0.5, config)?, CutSketch::sparsifier);
        stops(SpectralSketch::new(12, 0.9, config)?, SpectralSketch::sparsifier);
        stops(EdgeSampleSketch::new(5, config)?, EdgeSampleSketch::sample);
        stops(DegreeSketch::new(100, config)?, DegreeSketch::degrees);
        stops(ColouringSketch::new(12, 11, config)?, ColouringSketch::colouring);
        stops(SmallMatchingSketch::new(2, config)?, SmallMatchingSketch::matching);
        stops(VertexCoverSketch::new(2, config)?, VertexCoverSketch::vertex_cover);
    }
    Ok(())
}
