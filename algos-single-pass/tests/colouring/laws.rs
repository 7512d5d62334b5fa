use algos_single_pass::colouring::ColouringSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error};
use testkit::{Script, Seed, families, laws};

use crate::{adding, config, fed};

/// Both methods keep only some edges at these sizes.
fn make(approximate: bool, max_degree: u64, config: Config) -> Result<ColouringSketch, Error> {
    match approximate {
        true => ColouringSketch::approximate(400, max_degree, 0.9, config),
        false => ColouringSketch::new(400, max_degree, config),
    }
}

#[test]
fn both_methods_obey_the_laws() {
    let view = |sketch: &ColouringSketch| sketch.colouring().unwrap();
    for (approximate, sketch_only) in [(false, false), (false, true), (true, false), (true, true)] {
        let script = Script::leaving(&families::random(40, 0.5, 1.into()), 99, 1.into());
        let seeded = |seed: Seed| make(approximate, 399, config(seed.value(), sketch_only));
        let other = match sketch_only {
            true => make(!approximate, 399, config(0, sketch_only)),
            false => make(approximate, 398, config(0, sketch_only)),
        };
        let empty = |seed| seeded(seed).unwrap();
        laws::linear(empty, other.ok(), &script.updates(), |update| update.inverse(), view);
        if approximate || !sketch_only {
            laws::persistent(&fed(seeded(2.into()), script.stream()), view);
        }
    }
}

#[test]
fn saved_sketches_keep_their_meaning() {
    let view = |sketch: &ColouringSketch| sketch.colouring().unwrap();
    for (approximate, name) in [(false, "colouring"), (true, "colouring-approximate")] {
        let path = format!("{}/tests/fixtures/v1/{name}.sketch", env!("CARGO_MANIFEST_DIR"));
        let stream = adding(&families::clique(0..24), 1);
        laws::fixture(path, &fed(make(approximate, 399, config(5, false)), stream), view);
    }
}

#[test]
fn bad_parameters_streams_and_budgets_are_refused() {
    let plain = Config::new();
    assert!(ColouringSketch::approximate(9, 3, 0.0, plain).is_err());
    assert!(ColouringSketch::approximate(9, 3, f64::NAN, plain).is_err());
    assert!(ColouringSketch::new(u64::MAX, 3, plain).is_err());
    assert!(ColouringSketch::new(9, u64::MAX, plain).is_err());
    assert!(ColouringSketch::new(1 << 32, 1 << 32, plain.with_paper_constants(true)).is_ok());
    assert!(ColouringSketch::new(1 << 32, 9, plain.with_sketch_only(true)).is_err());

    let absent = Edge::new(3, 8);
    let overdrawn = fed(ColouringSketch::new(9, 3, plain), adding(&[absent], -1));
    assert!(matches!(overdrawn.colouring(), Err(Error::NegativeEdge(edge)) if edge == absent));

    let mut cramped = ColouringSketch::new(40, 39, plain.with_memory(700)).unwrap();
    let outcome = cramped.ingest(&mut adding(&families::clique(0..40), 1));
    assert!(matches!(outcome, Err(Error::OverBudget { .. })));
}
