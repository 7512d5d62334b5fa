use algos_single_pass::connectivity::CertificateSketchOn;
use algos_single_pass::prelude::*;
use algos_single_pass::{Edge, IncidenceSketch, SketchOfCuts};
use testkit::Script;

use crate::{Textbook, both_storages};

#[test]
fn every_cut_is_kept_up_to_k() {
    fn property<S: SketchOfCuts>(script: Script, seed: u64) {
        let (oracle, k) = (script.oracle(), 1 + seed as usize % 4);
        for config in both_storages(seed) {
            let mut sketch = CertificateSketchOn::<S>::new(k, config).unwrap();
            sketch.ingest(&mut script.stream()).unwrap();
            let certificate = sketch.certificate().unwrap();
            let kept = certificate.edges();
            assert!(kept.len() <= k * oracle.vertices().len());
            assert!(kept.iter().all(|&(edge, copies)| oracle.copies(edge) == copies.into()));
            let edges = oracle.edges();
            assert!(!certificate.is_whole_graph() || kept.len() == edges.len());
            for side in 0..1u32 << oracle.vertices().len() {
                let inside = |vertex| side >> oracle.node(vertex) & 1;
                let crosses = |edge: &Edge| inside(edge.low()) != inside(edge.high());
                let found = kept.iter().filter(|(edge, _)| crosses(edge)).count();
                assert_eq!(found.min(k), edges.iter().filter(|edge| crosses(edge)).count().min(k));
            }
        }
    }
    testkit::check(150, 9, property::<IncidenceSketch> as fn(_, _));
    testkit::check(40, 9, property::<Textbook> as fn(_, _));
}
