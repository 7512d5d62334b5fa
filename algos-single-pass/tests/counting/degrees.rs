use algos_single_pass::counting::DegreeSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Error, Guarantee, Update};
use testkit::{Script, Seed, families};

use crate::{adding, config, fed};

#[test]
fn degrees_are_exact_when_the_graph_fits_or_copies_count() {
    fn property(script: Script, seed: u64, sketch_only: bool, multigraph: bool) {
        let oracle = script.oracle();
        let edges = oracle.edges();
        let degree = |vertex: u32| -> u64 {
            let at = edges.iter().filter(|edge| edge.low() == vertex || edge.high() == vertex);
            at.map(|&edge| if multigraph { oracle.copies(edge) as u64 } else { 1 }).sum()
        };
        let config = config(seed, sketch_only).with_multigraph(multigraph);
        let sample = if multigraph { 32 } else { 2000 };
        let found = fed(DegreeSketch::new(sample, config), script.stream()).degrees().unwrap();
        assert!(found.iter().eq(oracle.vertices().iter().map(|&v| (v, degree(v)))));
        assert!(oracle.vertices().iter().all(|&v| found.degree_of(v) == Some(degree(v))));
        for (wanted, vertices) in found.distribution() {
            assert_eq!(found.iter().filter(|entry| entry.1 == wanted).count() as u64, vertices);
        }
        assert!(found.guarantee() <= Guarantee::Certified && found.standard_error() == 0.0);
    }
    testkit::check(200, 40, property as fn(Script, u64, bool, bool));
}

#[test]
fn evenly_repeated_edges_give_exact_degrees_from_a_small_sample() {
    let edges = families::barbell(400, 3);
    for copies in [1, 2, 7] {
        let stream = adding(&edges, copies).with_vertices(0..1000);
        let sketch = fed(DegreeSketch::new(200, config(0, copies == 2)), stream);
        assert!(sketch.sketch_bytes() < size_of_val(&edges[..]) / 10);
        let found = sketch.degrees().unwrap();
        assert_eq!(found.distribution(), [(0, 198), (2, 2), (399, 798), (400, 2)]);
        assert_eq!((found.max(), found.uneven_share()), (400, 0.0));
        assert_eq!((found.guarantee(), found.degree_of(1000)), (Guarantee::Calibrated, None));
    }
}

#[test]
fn uneven_repeats_are_estimated_and_reported() {
    // A quarter of the edges come twice.
    let script = Script::leaving(&families::clique(0..300), 1000, Seed::new(1));
    for seed in 0..4 {
        let sketch = fed(DegreeSketch::new(6000, config(seed, seed == 0)), script.stream());
        let found = sketch.degrees().unwrap();
        assert!((found.uneven_share() - 0.25).abs() < 0.03);
        assert!((found.mean() - 299.0).abs() < 5.0 * found.standard_error());
        assert!(found.standard_error() < 6.0, "{}", found.standard_error());
        assert!((0..300).all(|vertex| found.bounds_of(vertex).unwrap().contains(&299)));
        assert!(found.iter().all(|(_, degree)| (80..300).contains(&degree)));
    }
}

#[test]
fn a_negative_degree_is_refused_though_its_edge_is_not_sampled() {
    let mut sketch = fed(DegreeSketch::new(32, config(0, false)), adding(&families::star(9000), 1));
    sketch.update(Update::delete(9001, 9002));
    assert!(matches!(sketch.degrees(), Err(Error::Unsupported(text)) if text.contains("9001")));
    sketch.insert(9001, 9002);
    assert_eq!(sketch.degrees().unwrap().degree_of(9001), Some(0));
}
