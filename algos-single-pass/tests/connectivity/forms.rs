//! Each vertex takes the smallest of a list, a bitmap and a sketch, and none changes an answer.

use std::collections::BTreeMap;

use algos_single_pass::connectivity::ForestSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Block, Config, Edge, Guarantee, MemoryStream, Update};
use graph_sketch::{CutSnapshot, IncidenceSketch, Layers};
use testkit::{Random, Script, Seed};

use crate::{both_storages, far};

/// Each of `hubs` vertices joined to the same `degree` others, whose ids are `stride` apart.
fn spokes(hubs: u32, degree: u32, stride: u32) -> impl Iterator<Item = Update> {
    let id = move |vertex: u32| 0xF000_0000 + stride * vertex;
    (0..hubs)
        .flat_map(move |hub| (0..degree).map(move |leaf| Update::insert(id(hub), id(hubs + leaf))))
}

fn sketch_of(updates: impl Iterator<Item = Update>) -> ForestSketch {
    let mut sketch = ForestSketch::default();
    sketch.ingest(&mut updates.collect::<MemoryStream>()).unwrap();
    sketch
}

#[test]
fn a_vertex_takes_the_smallest_form() {
    let forms = [
        (100, 200, 100 * 2, Guarantee::Exact),
        (100, 30_000, 100 * 3, Guarantee::Exact),
        (1000, 1, 2000 / 8, Guarantee::Exact),
        (4000, 1021, 1400, Guarantee::Certified),
    ];
    for (degree, stride, bytes, guarantee) in forms {
        let sketch = sketch_of(spokes(degree, degree, stride));
        let each = (sketch.sketch_bytes() - ForestSketch::default().sketch_bytes())
            / (2 * degree as usize);
        assert!(each < bytes + 100, "{each} bytes at degree {degree} and stride {stride}");
        let components = sketch.components().unwrap();
        assert_eq!((components.count(), components.guarantee()), (1, guarantee));
    }
}

#[test]
fn sketches_and_bitmaps_shrink_back_to_lists() {
    for (stride, guarantee) in [(1, Guarantee::Exact), (1021, Guarantee::Certified)] {
        let is_kept = |update: &Update| update.ends().1 - update.ends().0 == 2000 * stride;
        let gone = || spokes(2000, 2000, stride).filter(|update| !is_kept(update));
        let mut deleted = sketch_of(spokes(2000, 2000, stride));
        let mut subtracted = deleted.clone();
        deleted.ingest(&mut gone().map(Update::inverse).collect::<MemoryStream>()).unwrap();
        subtracted.subtract(&sketch_of(gone())).unwrap();
        for sketch in [deleted, subtracted] {
            assert!(sketch.sketch_bytes() < 4000 * 50, "{} bytes", sketch.sketch_bytes());
            // What was read back from cells rests on their check bits, also after saving.
            let reopened =
                ForestSketch::from_bytes(&sketch.to_bytes()).unwrap().components().unwrap();
            assert_eq!((reopened.count(), reopened.guarantee()), (2000, guarantee));
        }
    }
}

/// Drives vertex zero through every form, by batches of all sizes and by merging.
fn keeps_every_count(seed: u64) {
    let (mut rng, config) = (Seed::new(seed).rng(), Config::new().with_seed(seed));
    let empty = || IncidenceSketch::new(Layers::Copies(1 + seed as usize % 2), config).unwrap();
    let (mut sketch, mut counts) = (empty(), BTreeMap::<u32, i32>::new());
    let (first, ids) = ([1, 70_000, u32::MAX - 20_000][seed as usize % 3], 1 << rng.below(15));
    for _ in 0..12 {
        let (kind, scale) = (rng.below(8), rng.below(11));
        let size = rng.below(2 << scale);
        let mut batch = Vec::new();
        for _ in 0..size {
            let near = first + rng.below(ids) as u32;
            batch.push(match kind {
                0 => Update::delete(near, 0),
                1 => Update::new(0, near, rng.below(9) as i32 - 4),
                2 if rng.below(50) == 0 => Update::insert(0, 1 + rng.below(u32::MAX.into()) as u32),
                3 => Update::insert(0, near),
                _ if counts.contains_key(&near) => Update::delete(0, near),
                _ => Update::insert(near, 0),
            });
            let (update, far_end) = (batch[batch.len() - 1], batch[batch.len() - 1].edge().high());
            *counts.entry(far_end).or_default() += update.delta();
            if counts[&far_end] == 0 {
                counts.remove(&far_end);
            }
        }
        if rng.below(3) == 0 {
            let mut other = empty();
            other.absorb(Block::new(&Vec::from_iter(batch.iter().map(|update| update.inverse()))));
            sketch.subtract(&IncidenceSketch::from_bytes(&other.to_bytes()).unwrap()).unwrap();
        } else {
            sketch.absorb(Block::new(&batch));
        }
        let snapshot = sketch.snapshot();
        let (view, index, is_light) =
            (snapshot.view(0), snapshot.index(), snapshot.sketched().next().is_none());
        for (node, vertex) in (0..).zip(index.vertices()).skip(1).step_by(1 + index.len() / 200) {
            let (listed, count) =
                (view.listed_copies(0, node), counts.get(vertex).copied().unwrap_or(0));
            assert!(
                listed == count || !is_light && listed == 0,
                "{listed} for {count} of {vertex}"
            );
        }
    }
    // Whatever was put in cells comes out again, and leaves them empty.
    let undone =
        Vec::from_iter(counts.iter().map(|(&vertex, &count)| Update::new(0, vertex, -count)));
    sketch.absorb(Block::new(&undone));
    let (snapshot, mut listed) = (sketch.snapshot(), 0);
    snapshot.for_each_listed(|edges| listed += edges.len());
    assert_eq!(
        (listed, snapshot.sketched().count(), snapshot.check_counts().is_ok()),
        (0, 0, true)
    );
}

#[test]
fn every_form_keeps_every_count() {
    testkit::check(400, 1 << 20, keeps_every_count as fn(u64));
}

/// The shape of a projection or of co-expression: 10,000 vertices in overlapping cliques, with a
/// mean degree of about 2,700. The last cliques are the only links to a few hundred vertices.
#[test]
fn overlapping_cliques_are_smaller_than_their_edges_with_any_ids() {
    const N: u32 = 10_000;
    let mut rng = Seed::default().rng();
    let mut clique = |size: u64, from: u32, ids: u32| {
        Vec::from_iter((0..size).map(|_| from + rng.below(ids.into()) as u32))
    };
    let mut cliques = Vec::from_iter((0..141).map(|nth| clique(100 + 5 * nth, 0, N - 400)));
    cliques.extend((0..20).map(|nth| clique(25, N - 20 - 20 * nth, 20)));
    let links = Vec::from_iter((0..10).map(|nth| clique(3, N - 800 + 40 * nth, 400)));
    let mut seen = vec![0u64; (N * N) as usize / 64];
    let mut edges_of = |cliques: &[Vec<u32>]| {
        let pairs = cliques
            .iter()
            .flat_map(|all| all.iter().flat_map(move |&u| all.iter().map(move |&v| (u, v))));
        let is_new = |&(u, v): &(u32, u32)| {
            let (word, bit) = (&mut seen[(u * N + v) as usize / 64], 1 << ((u * N + v) % 64));
            u < v && std::mem::replace(word, *word | bit) & bit == 0
        };
        Vec::from_iter(pairs.filter(is_new))
    };
    let (kept, passing) = (edges_of(&cliques), edges_of(&links));
    assert!((2600..2800).contains(&(2 * kept.len() / N as usize)), "{} edges", kept.len());

    let [exact, sketched] = both_storages(0);
    let ways: [_; 3] = [
        ((|vertex| vertex) as fn(u32) -> u32, exact, Guarantee::Exact, 1300),
        (far, exact, Guarantee::Certified, 1450),
        (|vertex| vertex, sketched, Guarantee::Certified, 2200),
    ];
    for (id, config, guarantee, bytes) in ways {
        let insert = |&(u, v): &(u32, u32)| Update::insert(id(u), id(v));
        let undone = || passing.iter().map(insert).map(Update::inverse);
        let mut sketch = ForestSketch::new(config);
        let updates = passing.iter().chain(&kept).map(insert).chain(undone());
        sketch.ingest(&mut updates.collect::<MemoryStream>()).unwrap();
        assert!(sketch.sketch_bytes() < bytes * N as usize, "{} bytes", sketch.sketch_bytes());

        // A star connects what its clique does.
        let stars = cliques.iter().flat_map(|all| all.iter().map(|&v| insert(&(all[0], v))));
        let script: Script = stars.chain(passing.iter().map(insert)).chain(undone()).collect();
        let (components, forest) = (sketch.components().unwrap(), sketch.forest().unwrap());
        assert!(components.iter().eq(script.oracle().components()));
        assert!(forest.components().iter().eq(components.iter()));
        assert_eq!(components.guarantee(), guarantee);
        let mut present = forest.edges().to_vec();
        present.sort_unstable();
        let edges = kept.iter().map(|&(u, v)| Edge::new(id(u), id(v)));
        assert_eq!(edges.filter(|edge| present.binary_search(edge).is_ok()).count(), present.len());
    }
}
