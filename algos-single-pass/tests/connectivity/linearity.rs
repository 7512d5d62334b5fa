use algos_single_pass::connectivity::{CertificateSketch, ForestSketch};
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Guarantee, Update};
use graph_sketch::{IncidenceSketch, Layers, TextbookSketch};
use testkit::{Script, Seed, families, laws};

use crate::{both_storages, far, fixture};

fn forest_view(sketch: &ForestSketch) -> (Vec<Edge>, u64) {
    let forest = sketch.forest().unwrap();
    (forest.edges().to_vec(), forest.components().count())
}

fn obeys_laws(updates: &[Update]) {
    for config in both_storages(0) {
        let narrow = ForestSketch::with_columns(1, config).ok();
        let forest = |seed| ForestSketch::new(config.with_seed(seed));
        laws::linear(forest, narrow, updates, |update| update.inverse(), forest_view);

        let certificate = |seed| CertificateSketch::new(2, config.with_seed(seed)).unwrap();
        let edges = |sketch: &CertificateSketch| sketch.certificate().unwrap().edges().to_vec();
        let deeper = CertificateSketch::new(3, config).ok();
        laws::linear(certificate, deeper, updates, |update| update.inverse(), edges);
    }
}

#[test]
fn sketches_of_random_streams_obey_the_laws() {
    testkit::check(25, 30, (|script| obeys_laws(&script.updates())) as fn(Script));
}

#[test]
fn light_and_heavy_vertices_of_any_depth_merge() {
    let spokes = |hub, leaves| (10..leaves).map(move |leaf| Edge::new(hub, far(leaf)));
    let edges: Vec<Edge> = spokes(0, 800).chain(spokes(1, 1500)).chain(spokes(2, 4000)).collect();
    let updates = Script::leaving(&edges, 2000, Seed::default()).updates();
    let forest = |seed| ForestSketch::new(Config::new().with_seed(seed));
    laws::linear(forest, None, &updates, |update| update.inverse(), forest_view);
}

#[test]
fn the_papers_construction_obeys_the_laws() {
    let updates = Script::leaving(&families::cycle(12), 30, Seed::default()).updates();
    let (make, larger) =
        (|seed| TextbookSketch::new(12, seed), TextbookSketch::new(13, Seed::default()));
    let view = |sketch: &TextbookSketch| {
        let mut forest = algos_single_pass::connectivity::Boruvka::new(12);
        forest.grow(sketch).map(|()| forest.edges().to_vec()).unwrap()
    };
    laws::linear(make, Some(larger), &updates, |update| update.inverse(), view);
}

/// A hub in cells with a list of deep edges, light leaves, a repeated edge and declared vertices.
fn filled<S: GraphSketch>(mut sketch: S, leaves: u32) -> S {
    (1..=leaves).for_each(|leaf| sketch.insert(0, leaf));
    (0..20).for_each(|_| sketch.insert(1, u32::MAX));
    sketch.delete(2, 0);
    sketch.declare(&(5000..6000).into());
    sketch
}

#[test]
fn saved_sketches_open_and_take_more_updates() {
    let forest = filled(ForestSketch::default(), 800);
    laws::persistent(&forest, forest_view);
    laws::fixture(fixture("forest"), &forest, forest_view);

    // Deleting through a stored sketch shows that its cells still mean what they did.
    let mut stored = ForestSketch::from_bytes(&std::fs::read(fixture("forest")).unwrap()).unwrap();
    (3..=800).for_each(|leaf| stored.delete(0, leaf));
    assert_eq!(stored.forest().unwrap().edges(), [Edge::new(0, 1), Edge::new(1, u32::MAX)]);

    let certificate = filled(CertificateSketch::new(2, both_storages(0)[1]).unwrap(), 3);
    let view = |sketch: &CertificateSketch| sketch.certificate().unwrap();
    laws::persistent(&certificate, view);
    laws::fixture(fixture("certificate"), &certificate, view);
}

#[test]
fn saved_bitmaps_lists_and_cells_open_and_take_more_updates() {
    let mut forest = filled(ForestSketch::default(), 800);
    (1..=3000).for_each(|leaf| forest.insert(7, far(leaf % 600 + 1)));
    forest.delete(7, far(1));
    laws::persistent(&forest, forest_view);
    let path = fixture("forest-forms").replace("/v1/", "/v2/");
    laws::fixture(&path, &forest, forest_view);
    let mut stored = ForestSketch::from_bytes(&std::fs::read(path).unwrap()).unwrap();
    assert_eq!(stored.forest().unwrap().guarantee(), Guarantee::Certified);
    stored.subtract(&forest).unwrap();
    assert_eq!(stored.forest().unwrap().edges(), []);
}

#[test]
fn sketches_of_format_version_one_merge_with_each_other_and_with_new_ones() {
    let old = || ForestSketch::from_bytes(&std::fs::read(fixture("forest")).unwrap()).unwrap();
    let mut twice = old();
    twice.add(&old()).unwrap();
    assert_eq!((twice.columns(), forest_view(&twice)), (4, forest_view(&old())));

    // It takes all but two of the old hub's leaves away, and gives it enough others for cells.
    let mut new = ForestSketch::default();
    (3..=799).for_each(|leaf| new.delete(0, leaf));
    (1..=900).for_each(|leaf| new.insert(0, far(leaf)));
    let mut whole = filled(ForestSketch::default(), 800);
    whole.add(&new).unwrap();
    for (mut sum, other) in [(old(), new.clone()), (new.clone(), old())] {
        sum.add(&other).unwrap();
        assert_eq!((sum.columns(), forest_view(&sum)), (2, forest_view(&whole)));
        (1..=900).for_each(|leaf| sum.delete(0, far(leaf)));
        let left = [(0, 1), (0, 800), (1, u32::MAX)].map(Edge::from);
        assert_eq!(sum.forest().unwrap().edges(), left);
    }
}

#[test]
fn a_sketch_of_another_shape_is_not_a_forest_sketch() {
    let cover = IncidenceSketch::new(Layers::DoubleCover, Config::new()).unwrap();
    let mut bytes = Vec::new();
    let mut out = sketch_core::codec::Encoder::new(&mut bytes, ForestSketch::KIND);
    cover.encode(&mut out);
    out.finish().unwrap();
    assert!(ForestSketch::from_bytes(&bytes).unwrap_err().to_string().contains("shape"));
}
