//! Every kernel against a plain loop.

use sketch_core::field::p32::{PRIME, residue};
use sketch_core::{Random, Seed, Sign};

use super::batch::MOST_TALLIED;
use super::*;

fn kernels() -> impl Iterator<Item = Routines> {
    Kernel::available().map(Routines::of)
}

/// One edge and one column at a time, in wide integers.
fn naive(code: &Code, owner: u32, updates: &[HalfEdge], rows: usize) -> (Vec<Cell>, Vec<HalfEdge>) {
    let mut sums = vec![[0i128; 4]; rows * code.row_cells()];
    let mut too_deep = Vec::new();
    for &half in updates.iter().filter(|half| half.neighbour != owner && half.delta != 0) {
        let key = [owner.min(half.neighbour), owner.max(half.neighbour)];
        let count = i128::from(half.delta) * if owner == key[0] { 1 } else { -1 };
        let place =
            |column| code.bucket(code.placement(key), column) as usize * code.columns() + column;
        let places: Vec<usize> = (0..code.columns()).map(place).collect();
        if places.iter().any(|&place| place >= sums.len()) {
            too_deep.push(half);
            continue;
        }
        let [a, b, c] = code.codeword(key);
        let tag = code.tag(code.placement(key));
        for (place, factor) in places.into_iter().map(|place| (place, 1)).chain([(0, tag)]) {
            for (sum, word) in sums[place].iter_mut().zip([a, b, c, 1]) {
                *sum += count * i128::from(word) * i128::from(factor);
            }
        }
    }
    let cell = |sums: [i128; 4]| Cell(sums.map(|sum| sum.rem_euclid(PRIME.into()) as u32));
    (sums.into_iter().map(cell).collect(), too_deep)
}

#[test]
fn two_edges_that_no_bucket_separates_are_solved_for() {
    let code = Code::new(Seed::default(), 2);
    let buckets = |v: u32| [0, 1].map(|column| code.bucket(code.placement([0, v]), column));
    let twins = (2..).filter(|&v| buckets(v) == buckets(1));
    for (twin, deltas) in twins.zip([[1, 1], [1, -1], [i32::MAX, 1 << 30], [-6, 4]]) {
        let halves = [(1, deltas[0]), (twin, deltas[1])]
            .map(|(neighbour, delta)| HalfEdge { neighbour, delta });
        let mut found = code.decode_pair(&naive(&code, 0, &halves, ALL_ROWS).0).unwrap();
        found.sort_unstable();
        assert_eq!(found, halves.map(|half| ([0, half.neighbour], residue(half.delta))));
    }
}

/// Edges from vertex zero that share their bucket in every column, and a thousand others that do.
fn twins(code: &Code, deltas: &[i32]) -> (Vec<Cell>, usize, Vec<Entry>, Vec<Key>) {
    let places = |v: u32| Vec::from_iter(code.places([0, v]));
    let keys = Vec::from_iter((1..).filter(|&v| places(v) == places(1)).map(|v| [0, v]).take(1000));
    let chosen = || keys.iter().step_by(7).zip(deltas);
    let halves =
        Vec::from_iter(chosen().map(|(key, &delta)| HalfEdge { neighbour: key[1], delta }));
    let entries = chosen().map(|(&key, &delta)| (key, residue(delta))).collect();
    (naive(code, 0, &halves, ALL_ROWS).0, places(1)[0], entries, keys)
}

#[test]
fn pairs_and_triples_are_found_among_suspects_and_nothing_else_is() {
    let code = Code::new(Seed::default(), 1);
    let sorted = |found: Option<Vec<Entry>>| {
        found.map(|mut entries| {
            entries.sort_unstable();
            entries
        })
    };
    let counts = [[1, 1, 1, 1], [1, -1, 1, -1], [i32::MAX, 1 << 30, -7, 2], [2, -1, -1, 5]];
    for (deltas, edges) in counts.iter().flat_map(|all| (2..=4).map(|edges| (&all[..edges], edges)))
    {
        let (cells, place, entries, suspects) = twins(&code, deltas);
        let pair = sorted(code.solve_pair(cells[place], &suspects));
        assert_eq!(pair, (edges == 2).then(|| entries.clone()), "{deltas:?}");
        let triple = sorted(code.solve_triple(cells[place], cells[0], &suspects));
        assert_eq!(triple, (edges == 3).then_some(entries), "{deltas:?}");
        assert_eq!(code.solve_pair(cells[place], &suspects[1..]), None);
    }
}

#[test]
fn peeling_gives_every_edge_or_nothing() {
    let mut peeled = 0;
    for seed in 0..200 {
        let code = Code::new(Seed::new(seed), 2);
        let half = |neighbour| HalfEdge { neighbour, delta: 1 - 2 * (neighbour as i32 % 3) };
        let halves = Vec::from_iter((1..=seed as u32 % 50).map(half));
        let Some(mut found) = code.peel(&mut naive(&code, 0, &halves, ALL_ROWS).0) else {
            continue;
        };
        found.sort_unstable();
        assert!(found.into_iter().eq(halves.iter().map(|h| ([0, h.neighbour], residue(h.delta)))));
        peeled += 1;
    }
    assert!((60..190).contains(&peeled), "{peeled} were peeled");
}

#[test]
fn every_kernel_matches_the_plain_loop_at_every_length() {
    let mut space = Workspace::default();
    let sorted = |mut halves: Vec<HalfEdge>| {
        halves.sort_unstable_by_key(|half| (half.neighbour, half.delta));
        halves
    };
    for length in (0..200).chain([1, 2, 3].map(|times| times * MOST_TALLIED as u64 + times - 1)) {
        let mut rng = Seed::new(length).rng();
        let code = Code::new(Seed::new(length), [2, 1, 3, 4, 11][length as usize % 5]);
        let ids = [40, 1 << 32][length as usize % 2];
        let (owner, rows) = (rng.below(ids) as u32, 7 + rng.below(8) as usize);
        let deltas = [1, -1, 1, 0, 2, -(1 << 30), i32::MAX, -i32::MAX];
        let choices = if length % 3 == 0 { 8 } else { 2 };
        let mut draw = |_| HalfEdge {
            neighbour: rng.below(ids) as u32,
            delta: deltas[rng.below(choices) as usize],
        };
        let updates = Vec::from_iter((0..length).map(&mut draw).filter(|h| h.neighbour != owner));
        let (expected, expected_deep) = naive(&code, owner, &updates, rows);
        for kernel in kernels() {
            let (mut cells, mut deep) = (vec![Cell::ZERO; expected.len()], ChangeList::default());
            let list = ChangeList::from_iter(updates.iter().copied());
            let batch = Batch {
                code: &code,
                owner: Owner::undirected(owner),
                changes: list.changes(),
                cells: &mut cells,
                too_deep: &mut deep,
                upcoming: &[],
            };
            let needed = kernel.apply(batch, &mut space);
            assert!(cells == expected, "{kernel:?} differs at length {length}");
            assert_eq!(sorted(deep.changes().iter().collect()), sorted(expected_deep.clone()));
            assert!(naive(&code, owner, &updates, needed).1.is_empty());
            assert!(needed == rows || !naive(&code, owner, &updates, needed - 1).1.is_empty());

            let twice = [&updates[..], &updates].concat();
            kernel.combine(&mut cells, &expected, Sign::Plus);
            assert!(cells == naive(&code, owner, &twice, rows).0, "{kernel:?} adds wrongly");
            kernel.combine(&mut cells, &expected, Sign::Minus);
            assert!(cells == expected, "{kernel:?} subtracts wrongly");
        }
    }
}

#[test]
fn every_kernel_finds_the_first_whole_entry() {
    let mut rng = Seed::default().rng();
    for (width, count) in (1..=4).flat_map(|width| (0..150).map(move |count| (width, count))) {
        // With few byte values, there are many near misses and matches that straddle entries.
        let mut draw = |_| [0, 0x80, 0xff][rng.below(3) as usize];
        let padded = Vec::from_iter((0..width * count + FIND_SLACK).map(&mut draw));
        let wanted: [u8; 4] = std::array::from_fn(draw);
        let mut entries = padded[..width * count].chunks(width);
        let expected = entries.position(|entry| entry == &wanted[..width]).map(|nth| nth * width);
        for kernel in kernels() {
            assert_eq!(kernel.find(&padded, width, u32::from_le_bytes(wanted)), expected);
        }
    }
}

#[test]
fn every_kernel_packs_the_counts_that_fit() {
    for (kernel, stride) in kernels().flat_map(|it| [13, 14, 16].map(|at| (it, at))) {
        let greatest = u32::MAX >> (8 * (16 - stride));
        let mut cells = Vec::from_iter((0..9).map(|nth| Cell([!nth, nth, !0, greatest - nth])));
        let (mut bytes, mut read) = (vec![0xaa; 9 * stride + 3], vec![Cell::ZERO; 9]);
        assert!(kernel.pack(&cells, stride, &mut bytes));
        kernel.unpack(&bytes, stride, &mut read);
        assert_eq!(read, cells);
        cells[8].0[3] = greatest.saturating_add(1);
        assert_eq!(kernel.pack(&cells, stride, &mut bytes), stride == 16);
    }
}

#[test]
fn kernels_are_chosen_by_name_and_each_has_its_own_routines() {
    for kernel in Kernel::available() {
        assert_eq!(kernel.to_string().parse::<Kernel>().unwrap(), kernel);
        assert_eq!(kernels().filter(|&other| other == Routines::of(kernel)).count(), 1);
    }
    assert!("mmx".parse::<Kernel>().is_err());
}
