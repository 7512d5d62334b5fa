use algos_single_pass::connectivity::{
    VertexConnectivity, VertexConnectivitySketch, VertexConnectivitySketchOn,
};
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error, Guarantee};
use testkit::{Script, Seed, families, laws};

use crate::{both_storages, fed, fixture};

fn view(sketch: &VertexConnectivitySketch) -> VertexConnectivity {
    sketch.vertex_connectivity().unwrap()
}

#[test]
fn random_streams_agree_with_brute_force() {
    fn property(script: Script, seed: u64) {
        let (oracle, k) = (script.oracle(), 1 + seed as usize % 3);
        for config in both_storages(seed) {
            let answer = view(&fed(VertexConnectivitySketch::new(k, config).unwrap(), &script));
            assert_eq!(answer.value(), oracle.vertex_connectivity().min(k));
            match answer.separator() {
                Some(set) => {
                    assert!(set.len() == answer.value() && oracle.components_without(set, &[]) > 1)
                }
                None => {
                    assert!(answer.value() == k || answer.value() + 1 >= oracle.vertices().len())
                }
            }
        }
    }
    testkit::check(100, 8, property as fn(_, _));
}

#[test]
fn cliques_that_share_vertices_are_split_there() {
    let sketch_only = Config::new().with_sketch_only(true);
    for (shared, config, guarantee) in [
        (2, Config::new(), Guarantee::Exact),
        (2, sketch_only, Guarantee::Calibrated),
        (1, sketch_only.with_paper_constants(true), Guarantee::Probable),
        (3, sketch_only, Guarantee::Certified),
    ] {
        let edges = [families::clique(0..20 + shared), families::clique(20..40)].concat();
        let script = Script::leaving(&edges, 300, Seed::default());
        let answer = view(&fed(VertexConnectivitySketch::new(3, config).unwrap(), &script));
        assert_eq!((answer.value(), answer.guarantee()), (shared as usize, guarantee));
        assert_eq!(
            answer.separator().map(Vec::from),
            (shared < 3).then(|| (20..20 + shared).collect())
        );
    }
}

#[test]
fn the_sketch_grows_with_the_vertices_and_not_the_edges() {
    let bytes = |edges: &[Edge]| {
        let sketch =
            VertexConnectivitySketch::new(2, Config::new().with_sketch_only(true)).unwrap();
        let sketch = fed(sketch, &Script::leaving(edges, 0, Seed::default()));
        assert_eq!(view(&sketch).value(), 2);
        sketch.sketch_bytes()
    };
    let quarter = bytes(&families::random(200, 0.25, Seed::default()));
    let whole = bytes(&families::clique(0..200));
    assert!(whole < 200 * 400_000 && 2 * whole < 3 * quarter, "{quarter} and {whole}");
}

#[test]
fn a_negative_edge_is_named_and_an_isolated_vertex_disconnects() {
    for config in both_storages(0) {
        let mut sketch = VertexConnectivitySketch::new(2, config).unwrap();
        sketch.insert(0, 1);
        sketch.declare(&(0..u32::MAX).into());
        assert_eq!(view(&sketch).separator(), Some(&[][..]));
        sketch.delete(5, 6);
        let outcome = sketch.vertex_connectivity();
        assert!(matches!(outcome, Err(Error::NegativeEdge(edge)) if edge.ends() == (5, 6)));
    }
}

#[test]
fn it_is_linear_and_persistent() {
    let script = Script::leaving(&families::cycle(6), 4, Seed::default());
    for (config, name) in both_storages(0).into_iter().zip(["-exact", ""]) {
        let make = |seed| VertexConnectivitySketch::new(2, config.with_seed(seed)).unwrap();
        let other = VertexConnectivitySketch::new(3, config).ok();
        laws::linear(make, other, &script.updates(), |update| update.inverse(), view);
        let sketch = fed(make(Seed::default()), &script);
        laws::persistent(&sketch, view);
        laws::fixture(fixture(&format!("vertex-connectivity{name}")), &sketch, view);
    }
}

#[test]
fn it_runs_on_the_textbook_sketch() {
    let config = Config::new().with_sketch_only(true);
    let mut ring = VertexConnectivitySketchOn::<crate::Textbook>::new(2, config).unwrap();
    (0..8).for_each(|v| ring.insert(v, (v + 1) % 8));
    assert_eq!(ring.vertex_connectivity().unwrap().value(), 2);
    ring.delete(7, 0);
    assert_eq!(ring.vertex_connectivity().unwrap().value(), 1);
}
