//! The two ways to put the halves of a block in order of shard. Each returns where the shards start.

use graph_stream::{Update, Vertex};

use super::chunk::{NARROW_ID_BITS, Narrow, SHARD_BITS, SHARDS, Width, local_of, shard_of};
use super::sieve::{Load, Sieve};
use super::sort::{count, counts_to_starts, distribute};
use crate::kernel::{Kernel, Sifter};

/// Updates prepared at a time with vector instructions, for the scalar loops to follow.
const TILE: usize = 512;

/// Splits narrow updates, whose ids have `width` bits, with a sieve.
pub(super) fn sift(
    updates: &[Update],
    width: u32,
    words: &mut Vec<u32>,
    kernel: Kernel,
    sifter: Sifter,
    sieve: &mut Sieve,
) -> [u32; SHARDS + 1] {
    // A half is sifted as shard, local id, neighbour and sign, packed tightly. What does not fit
    // one word is sifted first, as a word of its own.
    let (local_at, shard_at) = (width + 1, 2 * width + 1 - SHARD_BITS);
    let overflow = (shard_at + SHARD_BITS).saturating_sub(32);
    let mut load = sieve.load(2 * updates.len());
    kernel.vectorised(
        #[inline(always)]
        || {
            let [high, low] = load.items.each_mut().map(|plane| plane.as_chunks_mut().0);
            let pack = |owner, neighbour: u32, delta| {
                let shard = (shard_of(owner) as u32) << shard_at;
                shard | local_of(owner) << local_at | neighbour << 1 | (delta as u32) >> 31
            };
            for (low, update) in low.iter_mut().zip(updates) {
                let (u, v) = update.ends();
                *low = [pack(u, v, update.delta()), pack(v, u, update.delta())];
            }
            for (high, update) in high.iter_mut().zip(if overflow > 0 { updates } else { &[] }) {
                let (u, v) = update.ends();
                *high = [shard_of(u) as u32, shard_of(v) as u32];
            }
        },
    );
    let mut counts = [0; SHARDS + 1];
    let mut append = |shard: usize, load: Load<'_, 1>| {
        counts[shard] = load.count as u32;
        let (local_mask, rest_mask) = ((1 << shard_at) - (1 << local_at), (1 << local_at) - 1);
        let spread =
            move |word: &u32| (word & local_mask) << (NARROW_ID_BITS - width) | word & rest_mask;
        kernel.vectorised(
            #[inline(always)]
            || words.extend(load.items[0][..load.count].iter().map(spread)),
        );
    };
    load.group(sifter, SHARD_BITS - overflow..SHARD_BITS, 0, &mut |prefix, load| {
        load.second().group(
            sifter,
            shard_at..shard_at + SHARD_BITS - overflow,
            prefix,
            &mut append,
        );
    });
    counts_to_starts(&mut counts);
    counts
}

/// Splits any updates with a counting sort.
#[inline(always)]
pub(super) fn count_and_place(
    updates: &[Update],
    width: Width,
    words: &mut Vec<u32>,
) -> [u32; SHARDS + 1] {
    let mut shards = vec![[0u8; 2]; updates.len()];
    for (shards, update) in shards.iter_mut().zip(updates) {
        let (u, v) = update.ends();
        *shards = [shard_of(u) as u8, shard_of(v) as u8];
    }
    let starts = starts_of(&shards);
    // Zeroing streams the buffer into the cache ahead of the scattered writes.
    words.resize(updates.len() * 2 * width as usize, 0);
    match width {
        Width::One => {
            scatter(updates, &shards, starts, words, |u, v, delta| Narrow::new(u, v, delta).0)
        }
        Width::Two => scatter(updates, &shards, starts, words.as_chunks_mut().0, |u, v, delta| {
            [local_of(u) << 1 | (delta as u32) >> 31, v]
        }),
        Width::Three => {
            scatter(updates, &shards, starts, words.as_chunks_mut().0, |u, v, delta| {
                [local_of(u), v, delta as u32]
            })
        }
    }
    starts
}

fn starts_of(shards: &[[u8; 2]]) -> [u32; SHARDS + 1] {
    let mut counts = [0; SHARDS + 1];
    count(shards.as_flattened(), &mut counts, usize::from);
    counts_to_starts(&mut counts);
    counts
}

#[inline(always)]
fn scatter<T: Copy + Default>(
    updates: &[Update],
    shards: &[[u8; 2]],
    mut next: [u32; SHARDS + 1],
    halves: &mut [T],
    pack: impl Fn(Vertex, Vertex, i32) -> T,
) {
    let mut packed = [[T::default(); 2]; TILE];
    for (updates, shards) in updates.chunks(TILE).zip(shards.chunks(TILE)) {
        for (packed, update) in packed.iter_mut().zip(updates) {
            let (u, v) = update.ends();
            *packed = [pack(u, v, update.delta()), pack(v, u, update.delta())];
        }
        distribute(
            shards.as_flattened(),
            packed[..shards.len()].as_flattened(),
            &mut next,
            halves,
            usize::from,
        );
    }
}

#[cfg(test)]
mod tests {
    use sketch_core::{Random, Seed};

    use super::*;

    #[test]
    fn sifting_and_counting_agree_at_every_width() {
        for width in SHARD_BITS..=NARROW_ID_BITS {
            let mut rng = Seed::new(width.into()).rng();
            let mut draw = |bound: u64| rng.below(bound) as u32;
            let update =
                |_| Update::new(draw(1 << width), draw(1 << width), 1 - 2 * draw(2) as i32);
            let updates: Vec<Update> = (0..3000 + width).map(update).collect();
            let mut counted = Vec::new();
            let starts = count_and_place(&updates, Width::One, &mut counted);
            for kernel in Kernel::available() {
                let Some(sifter) = kernel.sifter() else { continue };
                let (mut sifted, sieve) = (Vec::new(), &mut Sieve::default());
                assert_eq!(sift(&updates, width, &mut sifted, kernel, sifter, sieve), starts);
                assert!(sifted == counted, "{kernel} differs at {width} bits");
            }
        }
    }
}
