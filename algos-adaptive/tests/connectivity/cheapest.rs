//! Every method for components and forests against petgraph.

use algos_adaptive::connectivity::{
    Method, components, components_by, spanning_forest, spanning_forest_by,
};
use algos_adaptive::{
    Config, Edge, Error, Guarantee, MemoryStream, Replay, Stream, StreamError, Update,
};
use algos_single_pass::{connectivity::ForestSketch, prelude::*};
use graph_stream::Visit;
use testkit::{Script, Seed, families};

const WITH_DELETIONS: [Method; 3] = [Method::ExactLog, Method::SampleAndContract, Method::Sketch];

fn insertions(edges: impl IntoIterator<Item = Edge>) -> impl Iterator<Item = Update> {
    edges.into_iter().map(|edge| Update::insert(edge.low(), edge.high()))
}

/// Checks each method on `script`, and on its net graph without deletions and in another order.
/// Returns the passes that sampling took for the components.
fn assert_right(script: &Script, seed: u64) -> usize {
    let (oracle, config) = (script.oracle(), Config::new().with_seed(seed));
    let loops = oracle.vertices().iter().map(|&vertex| Update::insert(vertex, vertex));
    let net: Script = insertions(oracle.edges().into_iter().rev()).chain(loops).collect();
    let expected = oracle.components();
    let size = |name| expected.iter().filter(|&&(_, least)| least == name).count() as u64;
    let found = components(&mut net.stream(), config).unwrap();
    assert_eq!((found.method(), found.passes()), (Method::UnionFind, 1));
    assert!(found.answer().iter().eq(expected.iter().copied()));
    let names = expected.iter().filter(|(vertex, least)| vertex == least).map(|&(name, _)| name);
    assert_eq!(found.answer().largest(), names.clone().map(size).max().unwrap_or(0));
    assert_eq!(found.answer().count(), names.count() as u64);

    let mut sketch = ForestSketch::new(config.with_sketch_only(true));
    sketch.ingest(&mut script.stream()).unwrap();
    let (forest, mut passes) = (sketch.forest().unwrap(), 0);
    assert!(oracle.is_spanning_forest(forest.edges()));
    for method in WITH_DELETIONS {
        for config in [config, config.with_sketch_only(true)] {
            let found = components_by(method, &mut script.stream(), config).unwrap();
            assert!(found.answer().iter().eq(expected.iter().copied()), "{method}");
            passes = passes.max(found.passes());
            for input in [script, &net] {
                let found = spanning_forest_by(method, &mut input.stream(), config).unwrap();
                assert_eq!(found.answer().edges(), forest.edges(), "{method}");
                assert!(
                    found.answer().components().iter().eq(expected.iter().copied()),
                    "{method}"
                );
            }
        }
    }
    passes
}

#[test]
fn every_method_agrees_with_petgraph_and_finds_the_sketchs_forest() {
    testkit::check(150, 60, (|script, seed| _ = assert_right(&script, seed)) as fn(Script, u64));
}

#[test]
fn hard_shapes_take_several_passes_and_stay_right() {
    let shapes = [
        families::path(1000),
        families::star(1000),
        families::grid(30, 30),
        families::barbell(60, 200),
        families::joined_cliques(30, 20, 1),
        families::hubs_and_leaves(8, 500),
        families::random(300, 0.3, Seed::default()),
    ];
    for (seed, edges) in (0..).zip(shapes) {
        let spread = |edge: &Edge| Edge::new(edge.low() * 1_000_003, edge.high() * 1_000_003);
        let edges: Vec<Edge> =
            if seed % 2 == 0 { edges } else { edges.iter().map(spread).collect() };
        let passes = assert_right(&Script::leaving(&edges, 8000, Seed::new(seed)), seed);
        assert!((2..=8).contains(&passes), "{passes} passes on shape {seed}");
    }
}

/// A stream that cannot be read again, or that is another one from its second pass on.
struct Fickle(MemoryStream, Option<MemoryStream>);

impl Stream for Fickle {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        self.0.read(max_blocks, visit)
    }
}

impl Replay for Fickle {
    fn rewind(&mut self) -> Result<(), StreamError> {
        if self.0.passes() > 0 {
            self.0 = self.1.clone().expect("only a stream that can be rewound is");
        }
        Ok(())
    }

    fn can_rewind(&self) -> bool {
        self.1.is_some()
    }
}

#[test]
fn the_method_follows_the_input() {
    let script = Script::leaving(&families::cycle(100), 50, Seed::default());
    let methods = |make: &dyn Fn() -> Box<dyn Replay>, config| {
        [
            components(&mut *make(), config).unwrap().method(),
            spanning_forest(&mut *make(), config).unwrap().method(),
        ]
    };
    let config = Config::new();
    assert_eq!(methods(&|| Box::new(script.stream()), config), [Method::ExactLog; 2]);
    assert_eq!(methods(&|| Box::new(Fickle(script.stream(), None)), config), [Method::Sketch; 2]);
    let plain = || Box::new(MemoryStream::from_iter(insertions(families::cycle(100)))) as _;
    assert_eq!(methods(&plain, config), [Method::UnionFind, Method::SampleAndContract]);
    assert_eq!(methods(&plain, config.with_sketch_only(true)), [Method::Sketch; 2]);
    assert!(matches!(
        components_by(Method::UnionFind, &mut script.stream(), config),
        Err(Error::Deletion(_))
    ));
}

#[test]
fn a_stream_that_changes_between_passes_is_refused() {
    let clique = |size| MemoryStream::from_iter(insertions(families::clique(0..size)));
    let found = components_by(
        Method::SampleAndContract,
        &mut Fickle(clique(60), Some(clique(61))),
        Config::new(),
    );
    assert_eq!(found.unwrap_err().to_string(), "the input changed between passes");
}

#[test]
fn memory_follows_the_vertices_at_every_degree() {
    const VERTICES: u32 = 4096;
    // A log may take 48 bytes a vertex, as it does by default once there are many.
    let config = Config::new().with_memory(100 * VERTICES as usize);
    for degree in [4, 32, 256] {
        let neighbours = move |u: u32| {
            (1..=degree / 2).map(move |step| Edge::new(u, (u + step * step) % VERTICES))
        };
        let mut stream: MemoryStream =
            insertions((0..VERTICES).flat_map(neighbours)).chain([Update::delete(0, 4)]).collect();
        let found = components(&mut stream, config).unwrap();
        assert_eq!((found.answer().count(), found.answer().guarantee()), (1, Guarantee::Exact));
        assert_eq!((found.passes(), stream.passes()), if degree == 4 { (1, 1) } else { (2, 2) });
        assert!(found.sketch_bytes() <= 100 * VERTICES as usize, "{} bytes", found.sketch_bytes());
        let forest = spanning_forest(&mut stream, config).unwrap();
        assert_eq!(forest.answer().edges().len(), VERTICES as usize - 1);
        assert!(
            forest.passes() <= 7 && forest.sketch_bytes() <= 100 * VERTICES as usize,
            "{degree}: {}",
            forest.passes()
        );
    }
}

#[test]
fn without_a_budget_the_log_is_bounded_too() {
    let mut stream: MemoryStream =
        insertions(families::clique(0..3500)).chain([Update::delete(0, 1)]).collect();
    let found = components(&mut stream, Config::new()).unwrap();
    assert_eq!(
        (found.answer().count(), found.method(), found.passes()),
        (1, Method::SampleAndContract, 2)
    );
    assert!(found.sketch_bytes() < 33 << 20, "{} bytes", found.sketch_bytes());
    let found = components_by(
        Method::UnionFind,
        &mut MemoryStream::from_iter(insertions(families::path(100_000))),
        Config::new(),
    );
    assert!(found.unwrap().sketch_bytes() < 5 * 100_000);
}

#[test]
fn edges_that_all_go_again_cost_no_pass_each() {
    let (clique, path) = (families::clique(0..600), families::path(600));
    let deletions = insertions(clique.clone()).map(Update::inverse);
    let mut stream: MemoryStream =
        insertions(clique).chain(insertions(path.clone())).chain(deletions).collect();
    let config = Config::new().with_memory(400_000);
    let found = components(&mut stream, config).unwrap();
    assert_eq!((found.answer().count(), found.answer().guarantee()), (1, Guarantee::Certified));
    assert!(found.passes() <= 3 && found.sketch_bytes() <= 400_000, "{} passes", found.passes());
    let forest = spanning_forest(&mut stream, config).unwrap();
    assert_eq!(
        (forest.answer().edges(), forest.answer().guarantee()),
        (&path[..], Guarantee::Certified)
    );
}

#[test]
fn a_negative_edge_that_could_change_the_answer_is_named() {
    // Vertex 100 has one edge into the clique, and a negative one that a mere count would cancel.
    for extra in
        [vec![Update::delete(100, 1), Update::insert(100, 2)], vec![Update::delete(1, 100)]]
    {
        let script: Script = insertions(families::clique(0..100)).chain(extra.clone()).collect();
        for (seed, method) in (0..30).zip(WITH_DELETIONS.into_iter().cycle()) {
            match components_by(method, &mut script.stream(), Config::new().with_seed(seed)) {
                Err(Error::NegativeEdge(edge)) => assert_eq!(edge, Edge::new(1, 100)),
                // Sampling may join the vertex first, and then never sees the other edge.
                Ok(found) if method == Method::SampleAndContract && extra.len() == 2 => {
                    assert_eq!(found.answer().count(), 1)
                }
                other => panic!("{method}: {other:?}"),
            }
        }
    }
}

#[test]
fn the_budget_that_an_error_asks_for_is_enough_in_the_end() {
    let script =
        Script::leaving(&families::random(2000, 0.02, Seed::default()), 5000, Seed::default());
    let Err(Error::OverBudget { needed, .. }) =
        components(&mut script.stream(), Config::new().with_memory(1000))
    else {
        panic!("1000 bytes cannot be enough");
    };
    let found = components(&mut script.stream(), Config::new().with_memory(needed)).unwrap();
    assert!(
        found.answer().iter().eq(script.oracle().components()) && found.sketch_bytes() <= needed
    );
}

#[test]
fn the_answer_and_its_costs_do_not_depend_on_the_threads() {
    let script =
        Script::leaving(&families::random(3000, 0.02, Seed::default()), 60_000, Seed::default());
    let [one, five] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let run = || {
            components_by(Method::SampleAndContract, &mut script.stream(), Config::new()).unwrap()
        };
        let found = pool.install(run);
        (found.passes(), found.sketch_bytes(), found.into_answer())
    });
    assert!(one == five);
}
