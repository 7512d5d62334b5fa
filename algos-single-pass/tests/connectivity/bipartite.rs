use algos_single_pass::connectivity::{BipartiteSketch, BipartiteSketchOn, Bipartiteness};
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error, Guarantee, IncidenceSketch, SketchOfCuts, Update};
use testkit::{Oracle, Script, Seed, families, laws};

use crate::{Textbook, both_storages, far, fed, fixture};

/// Either witness settles the question, so no other oracle is needed.
pub(crate) fn is_proved(answer: &Bipartiteness, oracle: &Oracle) -> bool {
    match answer.odd_cycle() {
        Some(cycle) => !answer.is_bipartite() && oracle.is_odd_cycle(cycle),
        None => answer.is_bipartite() && oracle.is_split_by(|vertex| answer.side_of(vertex)),
    }
}

fn view(sketch: &BipartiteSketch) -> (Option<Vec<u32>>, Vec<Option<u8>>) {
    let answer = sketch.bipartiteness().unwrap();
    let sides = answer.vertices().iter().map(|vertex| answer.side_of(vertex));
    (answer.odd_cycle().map(Vec::from), sides.collect())
}

#[test]
fn random_streams_get_a_true_witness() {
    fn property<S: SketchOfCuts>(script: Script, seed: u64) -> bool {
        both_storages(seed).into_iter().all(|config| {
            let answer = fed(BipartiteSketchOn::<S>::new(config), &script).bipartiteness().unwrap();
            is_proved(&answer, &script.oracle())
        })
    }
    testkit::check(200, 30, property::<IncidenceSketch> as fn(_, _) -> _);
    testkit::check(30, 30, property::<Textbook> as fn(_, _) -> _);
}

#[test]
fn a_long_cycle_is_told_by_its_parity() {
    for (length, config) in [500, 501].into_iter().flat_map(|n| both_storages(1).map(|c| (n, c))) {
        let script = Script::leaving(&families::cycle(length), 2000, Seed::default());
        let answer = fed(BipartiteSketch::new(config), &script).bipartiteness().unwrap();
        assert!(is_proved(&answer, &script.oracle()));
        assert_eq!(answer.is_bipartite(), length == 500);
    }
}

#[test]
fn one_edge_decides_a_graph_larger_than_its_sketch() {
    const SIDE: u32 = 2400;
    let mut sketch = BipartiteSketch::default();
    for u in 0..SIDE {
        let row = Vec::from_iter((0..SIDE).map(|v| Update::insert(far(2 * u), far(2 * v + 1))));
        sketch.absorb(algos_single_pass::Block::new(&row));
    }
    let answer = sketch.bipartiteness().unwrap();
    assert!((0..2 * SIDE).all(|vertex| answer.side_of(far(vertex)) == Some(vertex as u8 % 2)));
    assert_eq!(answer.guarantee(), Guarantee::Certified);
    assert!(sketch.sketch_bytes() < 8 * (SIDE * SIDE) as usize, "{}", sketch.sketch_bytes());
    sketch.insert(far(10), far(2000));
    let cycle = sketch.bipartiteness().unwrap().odd_cycle().unwrap().to_vec();
    assert!(cycle.contains(&far(10)) && cycle.contains(&far(2000)));
    sketch.delete(far(2000), far(10));
    assert!(sketch.bipartiteness().unwrap().is_bipartite());
}

#[test]
fn a_negative_edge_is_named() {
    for config in both_storages(0) {
        let mut sketch = BipartiteSketch::new(config);
        sketch.delete(70, 9);
        let outcome = sketch.bipartiteness();
        assert!(matches!(outcome, Err(Error::NegativeEdge(edge)) if edge == Edge::new(9, 70)));
    }
}

#[test]
fn it_is_linear_and_persistent() {
    fn property(script: Script) {
        for config in both_storages(0) {
            let make = |seed| BipartiteSketch::new(config.with_seed(seed));
            laws::linear(make, None, &script.updates(), |update| update.inverse(), view);
        }
    }
    testkit::check(15, 20, property as fn(_));
    let script = Script::leaving(&families::cycle(3), 3, Seed::default());
    let sketch = fed(BipartiteSketch::new(Config::new().with_sketch_only(true)), &script);
    laws::persistent(&sketch, view);
    laws::fixture(fixture("bipartite"), &sketch, view);
}
