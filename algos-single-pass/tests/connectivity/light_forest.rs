use std::collections::BTreeMap;

use algos_single_pass::connectivity::{LightForestSketch, LightForestSketchOn};
use algos_single_pass::prelude::*;
use algos_single_pass::{
    Block, Config, Error, Guarantee, IncidenceSketch, MemoryStream, SketchOfCuts, Update, Weight,
    WeightedEdge,
};
use testkit::{Random, Script, Seed, families, laws};

use crate::{Textbook, both_storages, far, fed, fixture};

fn view(sketch: &LightForestSketch) -> (Vec<WeightedEdge>, u64) {
    let forest = sketch.forest().unwrap();
    (forest.edges().to_vec(), forest.vertex_count())
}

fn check<S: SketchOfCuts>(script: &Script, epsilon: f64, config: Config) {
    let oracle = script.oracle();
    let forest =
        fed(LightForestSketchOn::<S>::new(epsilon, config).unwrap(), script).forest().unwrap();
    assert!(oracle.is_spanning_forest(&Vec::from_iter(forest.edges().iter().map(|e| e.edge()))));
    assert_eq!(forest.component_count(), oracle.component_count() as u64);

    // Rank by rank, so that light edges cannot hide behind heavy ones.
    let mut lightest = BTreeMap::new();
    for (edge, _) in oracle.weighted_edges() {
        lightest.entry(edge.edge()).or_insert(edge.weight().value());
    }
    let best: Vec<f64> = oracle.minimum_forest_weights().iter().map(|w| w.value()).collect();
    for (edge, &best) in forest.edges().iter().zip(&best) {
        let (rounded, real) = (edge.weight().value(), lightest[&edge.edge()]);
        assert!(real <= rounded && (best..=best + epsilon * best.abs()).contains(&rounded));
    }
    let (optimum, size) = best.iter().fold((0.0, 0.0), |(sum, size), w| (sum + w, size + w.abs()));
    let rounding = 1e-12 * size;
    assert!((forest.lower_bound() - rounding..=forest.weight() + rounding).contains(&optimum));
    assert!(forest.weight() - forest.lower_bound() <= epsilon * size);
}

#[test]
fn weights_of_any_size_and_sign_are_within_epsilon() {
    fn property<S: SketchOfCuts>(mut script: Script, seed: u64) {
        let spreads: [fn(f64) -> f64; 4] =
            [|w| w, |w| w - 6.0, |w| 1.0 + w / 50.0, |w| 0.37 * 1e25f64.powf(w - 6.0)];
        let spread = spreads[seed as usize % 4];
        script.steps.iter_mut().for_each(|(_, w)| *w = Weight::new(spread(w.value())).unwrap());
        for config in both_storages(seed) {
            check::<S>(&script, [0.01, 0.1, 1.0][(seed >> 8) as usize % 3], config);
        }
    }
    testkit::check(120, 30, property::<IncidenceSketch> as fn(_, _));
    testkit::check(25, 30, property::<Textbook> as fn(_, _));
}

/// Enough updates that the heavier classes get sketches of their own.
fn busy_script() -> Script {
    let mut rng = Seed::default().rng();
    let weigh = |edge| WeightedEdge::new(edge, (1 + rng.below(16) as i32).into());
    let edges: Vec<_> = families::joined_cliques(4, 40, 1).into_iter().map(weigh).collect();
    Script::leaving(&edges, 1000, Seed::default())
}

#[test]
fn heavy_links_between_light_cliques_are_found() {
    both_storages(3)
        .into_iter()
        .for_each(|config| check::<IncidenceSketch>(&busy_script(), 1.0, config));
}

#[test]
fn a_dense_graph_takes_less_than_its_edges() {
    const N: u32 = 3600;
    let mut sketch = LightForestSketch::new(0.1, Config::new()).unwrap();
    for v in 0..N {
        let row: Vec<Update> = (0..v).map(|u| Update::insert(far(u), far(v))).collect();
        let weights: Vec<Weight> =
            (0..v).map(|u| (100 + i32::from(u + 1 < v) * 900).into()).collect();
        sketch.absorb(Block::weighted(&row, &weights));
    }
    sketch.delete_weighted(far(7), far(8), 100.into());
    let (forest, optimum) = (sketch.forest().unwrap(), f64::from(100 * (N - 2) + 1000));
    assert!((optimum..=1.1 * optimum).contains(&forest.weight()));
    assert_eq!(forest.guarantee(), Guarantee::Certified);
    assert!(sketch.sketch_bytes() < 2500 * N as usize, "{}", sketch.sketch_bytes());
}

#[test]
fn a_class_is_saved_and_subtracted_whether_listed_stored_or_sketched() {
    let of_clique = |size: u32| {
        let mut sketch = LightForestSketch::new(0.1, Config::new()).unwrap();
        for v in 0..size {
            sketch.absorb(Block::new(&Vec::from_iter(
                (0..v).map(|u| Update::insert(far(u), far(v))),
            )));
        }
        (size, LightForestSketch::from_bytes(&sketch.to_bytes()).unwrap())
    };
    let cliques = [10, 100, 1200].map(of_clique);
    let guarantees = cliques.each_ref().map(|clique| clique.1.forest().unwrap().guarantee());
    assert_eq!(guarantees, [Guarantee::Exact, Guarantee::Exact, Guarantee::Certified]);
    for (size, first) in &cliques {
        for (other_size, second) in &cliques {
            let mut sum = first.clone();
            sum.add(second).unwrap();
            sum.subtract(first).unwrap();
            let forest = sum.forest().unwrap();
            assert_eq!(forest.edges().len() as u32, other_size - 1);
            assert_eq!(forest.vertex_count(), u64::from(*size.max(other_size)));
        }
    }
}

#[test]
fn thousands_of_classes_cost_little_each_and_keep_to_a_budget() {
    let step =
        |v: u32| (Update::insert(v, v + 1), Weight::new(1.2f64.powi(v as i32 - 1500)).unwrap());
    let within = |budget| {
        let mut sketch = LightForestSketch::new(0.1, Config::new().with_memory(budget)).unwrap();
        sketch.ingest(&mut MemoryStream::from_iter((0..3000).map(step))).map(|()| sketch)
    };
    assert_eq!(within(1 << 20).unwrap().forest().unwrap().edges().len(), 3000);
    assert!(matches!(within(1 << 16), Err(Error::OverBudget { .. })));
}

#[test]
fn what_cannot_be_answered_is_an_error() {
    assert!(
        [0.0, -1.0, 1.5, f64::NAN]
            .iter()
            .all(|&e| LightForestSketch::new(e, Config::new()).is_err())
    );
    for config in both_storages(0) {
        let mut sketch = LightForestSketch::new(0.1, config).unwrap();
        (1..3).for_each(|v| sketch.insert_weighted(0, v, Weight::new(f64::MAX).unwrap()));
        assert!(matches!(sketch.forest(), Err(Error::Unsupported(_))));
        sketch.delete_weighted(5, 6, 3.into());
        assert!(matches!(sketch.forest(), Err(Error::NegativeEdge(edge)) if edge.ends() == (5, 6)));
    }
}

#[test]
fn it_is_linear_and_persistent() {
    for config in both_storages(0) {
        let make = |seed| LightForestSketch::new(1.0, config.with_seed(seed)).unwrap();
        let invert = |&(update, weight): &(Update, Weight)| (update.inverse(), weight);
        laws::linear(
            make,
            LightForestSketch::new(0.5, config).ok(),
            &busy_script().steps,
            invert,
            view,
        );
    }
    let mut sketch = LightForestSketch::new(0.1, Config::new()).unwrap();
    (1..1100).for_each(|v| sketch.insert_weighted(v % 40, 40 + v % 3, 70.into()));
    (0..9).for_each(|v| sketch.insert_weighted(v, v + 1, (v as i32 - 3).into()));
    sketch.declare(&(100..200).into());
    laws::persistent(&sketch, view);
    laws::fixture(fixture("light-forest"), &sketch, view);
}
