use std::collections::HashSet;

use sketch_core::{FastHash, KWiseHash, PairPermutation, Random, Seed, mix};

#[test]
fn stored_sketches_depend_on_these_values() {
    let seed = Seed::new(42);
    let values = [
        seed.derive("layer", 3).value(),
        seed.derive("a purpose of several words", 0).value(),
        seed.rng().below(1000),
        KWiseHash::new(4, seed).hash(u64::MAX).value(),
        FastHash::new(seed).hash(7),
        FastHash::new(seed).hash_pair(7, 8),
        join(PairPermutation::<3>::new(seed).apply([7, 8])),
    ];
    assert_eq!(
        values,
        [
            5883024540647704122,
            6606950381254976374,
            348,
            1493299080422181217,
            1964652596122139456,
            12431095515126642272,
            5153315900143466451
        ]
    );
}

#[test]
fn mixers_keep_their_values() {
    let word = 0x0123_4567_89ab_cdef;
    assert_eq!(mix::place(0x89ab_cdef, 32), 1909901495);
    assert_eq!(mix::place(0x89ab_cdef, 6), 28);
    assert_eq!(mix::GOLDEN_PRIME_32, 2_654_435_761);
    assert_eq!(mix::fold(word ^ mix::VIGNA, mix::DEGSKI), 13728435121157103906);
    assert_eq!(mix::scramble(word), 13021288560926085836);
    assert_eq!(mix::scramble_by(word, mix::STAFFORD_1, mix::STAFFORD_2), 8669590442561487654);
    // The first output of SplitMix64 from the state zero.
    assert_eq!(mix::finalise(mix::GOLDEN), 0xe220_a839_7b1d_cdaf);
}

#[test]
fn derived_seeds_are_distinct() {
    let purposes = ["", "a", "a\0", "b", "12345678", "123456789", "12345678a"];
    let derive =
        |seed| (0..20).flat_map(move |index| purposes.map(|p| Seed::new(seed).derive(p, index)));
    assert_eq!((0..20).flat_map(derive).collect::<HashSet<_>>().len(), 20 * 20 * purposes.len());
}

#[test]
fn pairs_unscramble() {
    fn property(seed: u64, a: u32, b: u32) -> bool {
        let permutation = PairPermutation::<3>::new(Seed::new(seed));
        permutation.invert(permutation.apply([a, b])) == [a, b]
    }
    testkit::check(500, 100, property as fn(_, _, _) -> bool);
}

#[test]
fn flipping_a_key_bit_flips_each_hash_bit_half_the_time() {
    let (fast, pair) = (FastHash::new(Seed::default()), PairPermutation::<3>::new(Seed::default()));
    let hashes: [&dyn Fn(u64) -> u64; 2] =
        [&|key| fast.hash(key), &|key| join(pair.apply([(key >> 32) as u32, key as u32]))];
    for (hash, input_bit) in hashes.iter().flat_map(|hash| (0..64).map(move |bit| (hash, bit))) {
        // Edges of a clique, and with the flipped bit clear so that no pair is counted twice.
        let keys = (0..128u64).flat_map(|u| (0..128).map(move |v| u << 32 | v));
        let keys: Vec<u64> = keys.filter(|key| key >> input_bit & 1 == 0).collect();
        let flips: Vec<u64> =
            keys.iter().map(|key| hash(*key) ^ hash(key ^ 1 << input_bit)).collect();
        for output_bit in 0..64 {
            let flipped = flips.iter().filter(|&flip| flip >> output_bit & 1 == 1).count() as f64;
            let deviations = (2.0 * flipped - keys.len() as f64) / (keys.len() as f64).sqrt();
            assert!(deviations.abs() < 5.5, "bit {input_bit} to bit {output_bit}: {deviations}");
        }
    }
}

#[test]
fn k_keys_are_independent_and_one_more_is_not() {
    let mut patterns = [0.0f64; 16];
    for seed in 0..8000 {
        let hash = KWiseHash::new(4, Seed::new(seed));
        let keys = [0, 1, 1 << 32, u64::MAX].map(|key| (hash.hash(key).value() >> 60) as usize);
        patterns[keys.iter().fold(0, |pattern, bit| 2 * pattern + bit)] += 1.0;
    }
    let chi_square: f64 = patterns.iter().map(|count| (count - 500.0).powi(2) / 500.0).sum();
    assert!(chi_square < 45.0, "{chi_square} on 15 degrees of freedom");

    let line = KWiseHash::new(2, Seed::default());
    assert_eq!(line.hash(2) - line.hash(1), line.hash(1) - line.hash(0));
}

fn join([high, low]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}
