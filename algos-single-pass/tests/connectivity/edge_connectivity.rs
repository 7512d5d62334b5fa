use algos_single_pass::connectivity::{Certificate, CertificateSketch};
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Edge, Error, Guarantee, Update};
use testkit::{Oracle, Script, Seed, families};

use crate::{both_storages, far, fed};

/// Checks the connectivity and the bridges of a small graph by trying every cut.
pub(crate) fn check_by_brute_force(certificate: &Certificate, oracle: &Oracle, multigraph: bool) {
    let (k, edges) = (certificate.k(), oracle.edges());
    let capacity = |edge: &Edge| if multigraph { oracle.copies(*edge) as usize } else { 1 };
    let across = |side: u32| -> Vec<Edge> {
        let inside = |vertex| side >> oracle.node(vertex) & 1;
        edges.iter().copied().filter(|edge| inside(edge.low()) != inside(edge.high())).collect()
    };
    let size = |cut: &[Edge]| cut.iter().map(capacity).sum::<usize>();
    let least = (1..(1 << oracle.vertices().len()) / 2).map(|side| size(&across(side))).min();
    let answer = certificate.edge_connectivity();
    assert_eq!(answer.value(), least.unwrap_or(0).min(k));
    assert_eq!(answer.cut().map(size), least.filter(|&least| least < k));
    let side = answer.side().map(|side| side.iter().map(|&v| 1 << oracle.node(v)).sum());
    assert_eq!(side.map(across).as_deref(), answer.cut());

    if k == 1 {
        return assert!(matches!(certificate.bridges(), Err(Error::Parameter { .. })));
    }
    let splits = |edge: &Edge| oracle.components_without(&[], &[*edge]) > oracle.component_count();
    let (lone, doubled): (Vec<Edge>, Vec<Edge>) =
        edges.iter().partition(|edge| capacity(edge) == 1 && splits(edge));
    let bridges = certificate.bridges().unwrap();
    assert_eq!(bridges.edges(), lone);
    let loops = oracle.vertices().iter().map(|&v| (v, v));
    let ends = doubled.iter().map(|edge| edge.ends()).chain(loops);
    let pieces = Script::from_iter(ends.map(|(u, v)| Update::insert(u, v))).oracle().components();
    assert!(bridges.components().iter().eq(pieces));
}

#[test]
fn least_cuts_and_bridges_of_random_streams_are_right() {
    fn property(script: Script, seed: u64) {
        let (k, multigraph) = (1 + seed as usize % 5, seed >> 8 & 1 == 1);
        for config in both_storages(seed) {
            let sketch = CertificateSketch::new(k, config.with_multigraph(multigraph)).unwrap();
            let certificate = fed(sketch, &script).certificate().unwrap();
            check_by_brute_force(&certificate, &script.oracle(), multigraph);
        }
    }
    testkit::check(250, 9, property as fn(_, _));
}

#[test]
fn a_planted_cut_is_found_among_cliques() {
    for (links, config) in (1..=5).flat_map(|links| both_storages(links).map(|c| (links, c))) {
        let edges = families::joined_cliques(3, 30, links as u32);
        let script = Script::leaving(&edges, 1000, Seed::new(links));
        let sketch = fed(CertificateSketch::new(4, config).unwrap(), &script);
        let answer = sketch.edge_connectivity().unwrap();
        assert_eq!(answer.value() as u64, links.min(4));
        let pieces = answer.cut().map(|cut| script.oracle().components_without(&[], cut));
        assert_eq!(pieces, (links < 4).then_some(2));
        assert_eq!(sketch.bridges().unwrap().edges().len(), if links == 1 { 2 } else { 0 });
    }
}

#[test]
fn cuts_between_sketched_hubs_and_listed_leaves_are_found() {
    let mut sketch = CertificateSketch::new(3, Config::new()).unwrap();
    let spokes =
        (2..20_000).map(far).flat_map(|leaf| [Update::insert(0, leaf), Update::insert(1, leaf)]);
    sketch.ingest(&mut algos_single_pass::MemoryStream::from_iter(spokes)).unwrap();
    let answer = sketch.edge_connectivity().unwrap();
    assert_eq!((answer.value(), answer.guarantee()), (2, Guarantee::Certified));
    sketch.delete(1, far(777));
    assert_eq!(sketch.bridges().unwrap().edges(), [Edge::new(0, far(777))]);
}

#[test]
fn billions_of_declared_vertices_cost_nothing() {
    let mut sketch = CertificateSketch::new(2, Config::new()).unwrap();
    sketch.insert(0, 1);
    sketch.declare(&(0..u32::MAX).into());
    let answer = sketch.edge_connectivity().unwrap();
    assert_eq!((answer.value(), answer.side()), (0, Some(&[2][..])));
    assert_eq!(sketch.bridges().unwrap().components().count(), u32::MAX.into());
}
