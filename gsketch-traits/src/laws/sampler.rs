//! The laws of a sampler of edges.

use graph_stream::{Block, Edge, Update, Weight};
use sketch_core::Random;

use crate::{Config, SamplerOfEdges};

const TARGET: usize = 400;

/// Checks a [`SamplerOfEdges`] on stars of up to 20,000 edges, with the seed of `config`.
///
/// 1. **Truth.** A sampled edge is present, has a positive importance, and has its true copies.
/// 2. **Size.** A sample is complete if the edges fit its target, and else fills much of it.
/// 3. **Fairness.** Edges are sampled as often as their stated probability says.
/// 4. **Linearity.** The sample depends on the seed and the net graph alone.
///
/// # Panics
/// When one is broken, with its name.
pub fn check_sampler<S: SamplerOfEdges>(config: Config) {
    // Of each four leaves one is filtered out, one is deleted, and one is nine times as important.
    let importance = |edge: Edge, _: Weight| [0.0, 1.0, 1.0, 9.0][edge.high() as usize % 4];
    let copies = |leaf: u32| 1 + leaf as i32 % 3;
    let sampler_of = |updates: &[Update]| {
        let mut sampler = S::empty(TARGET, false, config);
        sampler.absorb_by(Block::new(updates), importance);
        sampler
    };
    let sample_of = |sampler: &S| sampler.sample_at_most(TARGET).expect("size: there is no sample");
    for leaves in [0, 2 * TARGET as u32, 20_000] {
        let mut updates = Vec::from_iter((0..leaves).map(|v| Update::new(0, v, copies(v))));
        updates.extend((1..leaves).step_by(4).map(|v| Update::new(v, 0, -copies(v))));
        updates.push(Update::insert(3, 3));
        let (sample, present) = (sample_of(&sampler_of(&updates)), leaves as usize / 2);
        for entry in sample.entries() {
            let (hub, leaf) = entry.edge().ends();
            let is_present = hub == 0 && leaf < leaves && leaf % 4 >= 2;
            assert!(is_present && entry.copies() == i64::from(copies(leaf)), "truth");
        }
        assert_eq!(sample.is_complete(), present <= TARGET, "size");
        let sizes = if present <= TARGET { present..=present } else { TARGET / 3..=TARGET };
        assert!(sizes.contains(&sample.len()), "size");
        for (class, importance) in [(2, 1.0), (3, 9.0)] {
            let found = sample.edges().filter(|edge| edge.high() % 4 == class).count() as f64;
            let expected = f64::from(leaves / 4) * sample.probability(importance);
            assert!((found - expected).abs() <= 6.0 * expected.sqrt(), "fairness");
        }

        config.seed().rng().shuffle(&mut updates);
        let (left, right) = updates.split_at(updates.len() / 3);
        let mut sum = sampler_of(left);
        sum.add(&sampler_of(right)).expect("linearity: the settings are the same");
        assert_eq!(sample_of(&sum).entries(), sample.entries(), "linearity");
    }
}
