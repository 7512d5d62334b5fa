use std::collections::{BTreeMap, BTreeSet};

use graph_stream::hint::retain_fetched;
use graph_stream::{Block, Update, Vertex, VertexMap, VertexMarks, VertexSet};
use testkit::{Random, Seed};

/// Runs of ids that ascend, descend or are shuffled, with any stride and at either end of the range.
fn ids(seed: u64) -> Vec<Vertex> {
    let (mut rng, mut ids) = (Seed::new(seed).rng(), Vec::new());
    for _ in 0..1 + rng.below(4) {
        let (count, stride) =
            (rng.below(3000) as u32, [1, 1, 3, 1021, 1 << 20][rng.below(5) as usize]);
        let first = [0, 500, 0xF000_0000, count.wrapping_neg(), rng.below(1 << 32) as u32]
            [rng.below(5) as usize];
        let order = rng.below(3) as usize;
        for nth in 0..count {
            let step = [nth, count - 1 - nth, rng.below(count.into()) as u32][order];
            ids.push(first.wrapping_add(step.wrapping_mul(stride)));
        }
    }
    ids
}

#[test]
fn a_map_agrees_with_a_tree_in_memory_that_follows_its_vertices() {
    fn property(seed: u64) {
        let (mut map, mut tree) = (VertexMap::<u32>::default(), BTreeMap::new());
        for (nth, id) in (0..).zip(ids(seed)) {
            assert_eq!(map.get(id), tree.insert(id, nth % 9).unwrap_or(0));
            *map.get_mut(id) = nth % 9;
        }
        assert!(map.bytes() <= 200 + 64 * tree.len(), "{} bytes for {}", map.bytes(), tree.len());
        tree.retain(|_, value| *value != 0);
        assert!(map.iter().eq(tree.clone()));
        assert!(map.candidates().filter(|&id| map.get(id) != 0).eq(tree.keys().copied()));
        assert!(VertexMarks::of_values(&map).iter().eq(tree.keys().copied()));
        let mut drained = Vec::new();
        map.drain(|id, value| drained.push((id, value)));
        assert!(drained.into_iter().eq(tree));
    }
    testkit::check(300, 100, property as fn(_));
}

#[test]
fn close_ids_take_an_array_wherever_they_are_and_whatever_came_first() {
    for first in [0, 1_000_000_000, 0xF000_0000, u32::MAX - 99_999] {
        let mut map = VertexMap::<u32>::default();
        (2_000_000_000..2_000_000_100).for_each(|id| *map.get_mut(id) = 1);
        (0..100_000).for_each(|nth| *map.get_mut(first + nth * 7919 % 100_000) = 1);
        assert!(map.bytes() < 5 * 100_000, "{} bytes from {first}", map.bytes());
    }
}

#[test]
fn marks_agree_with_a_tree() {
    fn property(seed: u64) {
        let (mut marks, mut tree) = (VertexMarks::default(), BTreeSet::new());
        for ends in ids(seed).chunks(50) {
            let updates: Vec<_> = ends.iter().map(|&id| Update::insert(ends[0], id)).collect();
            marks.missing_from(Block::new(&updates)).into_iter().for_each(|id| marks.insert(id));
            tree.extend(ends.iter().copied());
            assert_eq!(marks.len(), tree.len());
        }
        assert!(marks.iter().eq(tree.iter().copied()));
        assert_eq!(VertexSet::from(&marks), tree.into_iter().collect());
    }
    testkit::check(200, 100, property as fn(_));
    let mut solid = VertexMarks::default();
    (u32::MAX - 70_000..=u32::MAX).for_each(|id| solid.insert(id));
    assert!(VertexSet::from(&solid).ranges().eq([u32::MAX - 70_000..=u32::MAX]));
}

#[test]
fn retaining_with_prefetches_is_retaining() {
    fn property(mut items: Vec<u8>) {
        let mut expected = items.clone();
        expected.retain(|item| item % 3 == 0);
        let before = items.clone();
        retain_fetched(&mut items, |_| (), |nth, item| before[nth] == item && item % 3 == 0);
        assert_eq!(items, expected);
    }
    testkit::check(300, 200, property as fn(_));
}

#[test]
fn a_few_strays_do_not_widen_the_span_of_marks() {
    let mut marks = VertexMarks::default();
    (0..5).for_each(|vertex| marks.insert(vertex));
    assert_eq!(marks.span(), 5);
    (0..100_000).chain([4_000_000_000]).for_each(|vertex| marks.insert(vertex));
    assert!((100_000..150_000).contains(&marks.span()), "{}", marks.span());
    (0..1000).for_each(|nth| marks.insert(1_000_000 * nth));
    assert_eq!(marks.span(), 4_000_000_001);
}
