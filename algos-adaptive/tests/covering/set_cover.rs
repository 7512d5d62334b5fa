use algos_adaptive::covering::{SetReplay, set_cover};
use algos_adaptive::{Config, Error, Vertex};
use testkit::sets::{self, Planted, Sets};
use testkit::{Seed, check};

/// Counts its passes, and changes its sets after each if told to.
struct Watched {
    sets: Sets,
    passes: usize,
    changes: bool,
}

impl SetReplay for Watched {
    fn pass(&mut self, visit: &mut dyn FnMut(&[Vertex]) -> Result<(), Error>) -> Result<(), Error> {
        self.sets.pass(visit)?;
        self.passes += 1;
        self.sets.rotate_left(usize::from(self.changes));
        Ok(())
    }
}

#[test]
fn covers_are_within_their_factor_of_brute_force() {
    fn property(seed: u64, passes: u8) {
        let (mut family, p) = (sets::random(24, 11, 16, seed.into()), 1 + usize::from(passes % 5));
        let optimum = sets::covering_number(&family);
        let largest = family.iter().map(Vec::len).max().unwrap_or(0) as f64;
        family.iter_mut().for_each(|set| set.extend_from_within(..set.len() / 2));
        let cover = set_cover(&mut family, p, Config::new()).unwrap();
        assert_eq!(sets::covered(&family, cover.sets().to_vec()), sets::universe(&family));
        assert_eq!(cover.vertex_count(), sets::universe(&family));
        assert!(cover.lower_bound() <= optimum && cover.passes() <= p);
        let factor = p as f64 * largest.powf(1.0 / p as f64);
        assert!(cover.sets().len() as f64 <= factor * optimum as f64);
    }
    check(400, 100, property as fn(u64, u8));
}

#[test]
fn a_staircase_of_decoys_is_covered_in_space_for_the_vertices_alone() {
    // Each set of the staircase holds one vertex more than the last.
    let staircase = (1..=1_000).map(|len| (0..len).collect());
    let planted =
        Planted { blocks: 4, block_len: 1_000, decoys: 500, decoy_len: 300, vertices: 4_000 };
    let family: Sets = staircase.chain(planted.sets(Seed::new(1))).collect();
    for p in [2, 4, 10] {
        let mut stream = Watched { sets: family.clone(), passes: 0, changes: false };
        let cover = set_cover(&mut stream, p, Config::new()).unwrap();
        assert_eq!(sets::covered(&family, cover.sets().to_vec()), 4_000);
        assert!(cover.sets().len() as f64 <= 4.0 * p as f64 * 1_000f64.powf(1.0 / p as f64));
        assert!(cover.passes() == stream.passes && (2..=p).contains(&stream.passes));
        assert!(cover.lower_bound() == 4 && cover.sketch_bytes() < 60 * 4_000);
    }
}

#[test]
fn a_changed_stream_and_a_small_budget_are_errors() {
    let mut family = vec![vec![1, 2, 3, 4], vec![5]];
    let mut stream = Watched { sets: family.clone(), passes: 0, changes: true };
    assert!(matches!(set_cover(&mut stream, 2, Config::new()), Err(Error::Stream(_))));
    let poor = set_cover(&mut family, 2, Config::new().with_memory(50));
    assert!(matches!(poor, Err(Error::Outgrown { .. })));
    assert!(matches!(set_cover(&mut family, 0, Config::new()), Err(Error::Parameter { .. })));
}
