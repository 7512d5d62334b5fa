//! A budget counts the stream's labels, and a refusal names the least budget that works.

use algos_single_pass::connectivity::*;
use algos_single_pass::prelude::*;
use algos_single_pass::{Block, Config, Error, MemoryStream, StoredGraph, StoredQuery};
use algos_single_pass::{colouring::*, counting::*, covering::*, cuts::*, matching::*};
use graph_stream::{Stream, StreamError, Visit};

use crate::clique;

/// A stream whose labels take so many bytes.
struct Labelled(MemoryStream, usize);

impl Stream for Labelled {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        self.0.read(max_blocks, visit)
    }

    fn held_bytes(&self) -> usize {
        self.1
    }
}

#[test]
fn every_sketch_counts_the_labels_as_it_reads() -> Result<(), Error> {
    const BUDGET: usize = 64 << 20;
    fn check<S: Clone>(empty: S, ingest: fn(&mut S, &mut dyn Stream) -> Result<(), Error>) {
        let read = |labels| {
            ingest(&mut empty.clone(), &mut Labelled(clique(30, 1).into_iter().collect(), labels))
        };
        let name = std::any::type_name::<S>();
        assert!(read(BUDGET / 2).is_ok(), "{name}");
        assert!(matches!(read(BUDGET), Err(Error::OverBudget { budget: BUDGET, .. })), "{name}");
    }
    let config = Config::new().with_memory(BUDGET);
    check(StoredGraph::new(false, config), GraphSketch::ingest);
    check(ForestSketch::new(config), GraphSketch::ingest);
    check(LiveConnectivity::new(config), GraphSketch::ingest);
    check(PeriodicComponents::from(ForestSketch::new(config)), GraphSketch::ingest);
    check(LightForestSketch::new(0.1, config)?, GraphSketch::ingest);
    check(VertexConnectivitySketch::new(2, config)?, GraphSketch::ingest);
    check(CutSketch::new(0.5, config)?, GraphSketch::ingest);
    check(SpectralSketch::new(30, 0.5, config)?, GraphSketch::ingest);
    check(TriangleSketch::new(100, config)?, GraphSketch::ingest);
    check(DegreeSketch::new(100, config)?, GraphSketch::ingest);
    check(ColouringSketch::new(30, 29, config)?, GraphSketch::ingest);
    check(SmallMatchingSketch::new(2, config)?, GraphSketch::ingest);
    check(InsertOnlyForest::new(config), InsertOnly::ingest);
    check(InsertOnlyMatching::new(config), InsertOnly::ingest);
    Ok(())
}

/// The budget that `query` asks for when the sketch alone fits. It works, and one byte less does not.
fn advised<S: GraphSketch, A>(
    make: impl Fn(Config) -> Result<S, Error>,
    query: impl Fn(&S) -> Result<A, Error>,
) -> usize {
    // So few updates wait in no buffer whose size follows the budget.
    let fed = |config| {
        let mut sketch = make(config).unwrap();
        sketch.absorb(Block::new(&clique(40, 1)));
        sketch
    };
    let within = |budget| query(&fed(Config::new().with_memory(budget)));
    let name = std::any::type_name::<(S, A)>();
    let Err(Error::OverBudget { needed, .. }) = within(fed(Config::new()).sketch_bytes()) else {
        panic!("{name} takes nothing for its query");
    };
    assert!(within(needed).is_ok(), "{name} is refused with what it asked for");
    assert!(matches!(within(needed - 1), Err(Error::OverBudget { .. })), "{name} asks too much");
    needed
}

#[test]
fn a_sketch_asks_for_the_least_budget_that_works() {
    advised(|config| Ok(BipartiteSketch::new(config)), BipartiteSketch::bipartiteness);
    advised(|config| CertificateSketch::new(2, config), CertificateSketch::bridges);
    advised(|config| LightForestSketch::new(0.1, config), LightForestSketch::forest);
    advised(|it| VertexConnectivitySketch::new(2, it), |it| it.vertex_connectivity());
    advised(|config| CutSketch::new(0.5, config), CutSketch::min_cut);
    advised(|config| CutSketch::new(0.5, config), CutSketch::sparsifier);
    advised(|config| WeakEdgesSketch::new(20, config), WeakEdgesSketch::weak_edges);
    advised(|config| SpectralSketch::new(40, 0.5, config), SpectralSketch::sparsifier);
    advised(|config| MaxCutSketch::new(40, 0.1, config), MaxCutSketch::max_cut);
    advised(|config| ColouringSketch::new(40, 39, config), ColouringSketch::colouring);
    advised(|config| SmallMatchingSketch::new(4, config), SmallMatchingSketch::matching);
    advised(|config| VertexCoverSketch::new(4, config), VertexCoverSketch::vertex_cover);
    advised(|config| DensestSketch::new(40, 0.1, config), DensestSketch::densest);
    for sample_size in [100, 5000] {
        advised(|config| TriangleSketch::new(sample_size, config), TriangleSketch::triangles);
        advised(|config| DegreeSketch::new(sample_size, config), DegreeSketch::degrees);
    }
}

#[test]
fn a_stored_graph_asks_for_what_its_query_says() {
    fn check<A>(query: StoredQuery, run: impl Fn(&StoredGraph) -> Result<A, Error>) {
        let mut graph = StoredGraph::new(false, Config::new());
        graph.absorb(Block::new(&clique(40, 1)));
        let needed = advised(|config| Ok(StoredGraph::new(false, config)), run);
        assert_eq!(needed, graph.sketch_bytes() + query.bytes(40, 780), "{query:?}");
    }
    check(StoredQuery::Triangles, StoredGraph::triangles);
    check(StoredQuery::Degrees, StoredGraph::degrees);
    check(StoredQuery::Densest, |graph| graph.densest(0.1));
    check(StoredQuery::Colouring, StoredGraph::colouring);
    check(StoredQuery::MaxCut, StoredGraph::max_cut);
    check(StoredQuery::MinCut, StoredGraph::min_cut);
    check(StoredQuery::MatchingSize, StoredGraph::matching_size);
    check(StoredQuery::SmallMatching(3), |graph| graph.small_matching(3));
    check(StoredQuery::SmallCover(3), |graph| graph.small_vertex_cover(3));
}
