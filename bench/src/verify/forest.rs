//! Spanning forests with exact storage off, on the graphs that are hardest to decode.

use algos_single_pass::connectivity::ForestSketch;
use algos_single_pass::prelude::*;
use algos_single_pass::{Block, Edge, Update};
use testkit::{Oracle, Random, Seed, families};

use super::inputs::sketched;
use super::{Family, Trial, Verdict};

/// Draws a graph on the vertices from zero up.
type DrawGraph = fn(Seed) -> Vec<Edge>;

pub(super) fn families() -> Vec<Family> {
    let shapes: [(&str, u64, DrawGraph); 11] = [
        ("paths", 22_000, |seed| families::path(size(seed, 600))),
        ("cycles", 22_000, |seed| families::cycle(size(seed, 600))),
        ("long-paths-and-cycles", 500, |seed| {
            [families::path, families::cycle][seed.value() as usize % 2](8000)
        }),
        ("2000-two-edge-cuts", 4_000, |_| families::hubs_and_leaves(2, 2000)),
        ("1000-linked-triangles", 2_000, |_| families::joined_cliques(1000, 3, 2)),
        ("1000-four-edge-cuts", 2_000, |_| families::hubs_and_leaves(4, 1000)),
        ("linked-cliques", 12_000, |seed| {
            families::joined_cliques(size(seed, 20), 8, 1 + seed.value() as u32 % 4)
        }),
        ("large-cuts", 40, |seed| families::hubs_and_leaves(size(seed, 500), 500)),
        ("thick-rings", 400, |seed| {
            let (n, reach) = (size(seed, 1000), 2 + seed.value() as u32 % 40);
            (0..n).flat_map(|v| (1..=reach).map(move |step| Edge::new(v, (v + step) % n))).collect()
        }),
        ("trees", 20_000, |seed| families::tree(size(seed, 400), seed)),
        ("random", 16_000, |seed| families::random(size(seed, 200), 0.015, seed)),
    ];
    let small = shapes.map(|(name, trials, shape)| {
        Family::new(name, trials, move |seed| trial(shape(seed), None, None, seed))
    });
    let large = Family::new("2^17-vertices", 12, |seed| {
        let n = 1 << 17;
        let edges = match seed.value() % 4 {
            0 => families::path(n),
            1 => families::cycle(n),
            2 => families::hubs_and_leaves(2, n - 2),
            _ => families::hubs_and_leaves(4, n - 4),
        };
        trial(edges, None, None, seed)
    });
    // A search solves most of what one column cannot, unless the counts are too large to be sure of.
    let (searched, unsearched) = ((3, 2.7e-5), (1 << 30, 1.0 / 400.0));
    let starved = [3, 4, 6, 32].map(|cut| too_few_columns((1, 100, cut), unsearched));
    let others = [
        too_few_columns((1, 1000, 3), searched),
        too_few_columns((1, 1000, 4), searched),
        too_few_columns((1, 1000, 6), searched),
        too_few_columns((2, 1000, 4), (unsearched.0, searched.1)),
    ];
    small.into_iter().chain([large.serial()]).chain(starved).chain(others).collect()
}

/// Each leaf is behind a cut of its own, which the bound lets fail at some `rate` per column.
fn too_few_columns(
    (columns, leaves, cut): (usize, u32, u32),
    (copies, rate): (i32, f64),
) -> Family {
    const TRIALS: u64 = 2000;
    let failure = 1.0 - (1.0 - rate.powi(columns as i32)).powi(leaves as i32);
    let expected = failure * TRIALS as f64;
    let name = format!("too-few-columns/{columns}-for-{leaves}-cuts-of-{cut}-in-{copies}-copies");
    let edges = families::hubs_and_leaves(cut, leaves);
    Family::new(&name, TRIALS, move |seed| trial(edges.clone(), Some(columns), Some(copies), seed))
        .tolerate_undecodable((expected + 4.0 * expected.sqrt()) as u64)
}

fn size(seed: Seed, most: u64) -> u32 {
    (3 + most / 2 + seed.derive("size", 0).rng().below(most / 2)) as u32
}

/// Streams `edges` under ids and multiplicities that the seed picks, with other edges coming and
/// going, and checks the forest against petgraph.
fn trial(edges: Vec<Edge>, columns: Option<usize>, copies: Option<i32>, seed: Seed) -> Trial {
    let mut rng = seed.derive("stream", 0).rng();
    let greatest = edges.iter().map(|edge| edge.high()).max().unwrap_or(1);
    let (first, stride) = match rng.below(4) {
        0 => (u32::MAX - greatest, 1),
        1 => (0, 1 << rng.below(greatest.leading_zeros().into())),
        2 => (0, u32::MAX / greatest),
        _ => (0, 1),
    };
    let kind_of_copies = rng.below(5);
    let mut updates = Vec::new();
    for edge in &edges {
        let copies = copies.unwrap_or_else(|| match kind_of_copies {
            0 => 2,
            1 => 1 << rng.below(31),
            2 => i32::MAX - rng.below(8) as i32,
            _ => 1,
        });
        updates.push(Update::new(
            first + edge.low() * stride,
            first + edge.high() * stride,
            copies,
        ));
    }
    let oracle: Oracle = Block::new(&updates).iter().collect();
    // Deleted before they are inserted, as in a shard, so that no count exceeds its range.
    let mut end = || updates[rng.below(updates.len() as u64) as usize].ends().1;
    let passing: Vec<Update> = (0..edges.len() / 4).map(|_| Update::delete(end(), end())).collect();

    let config = sketched(seed);
    let mut sketch = match columns {
        Some(columns) => ForestSketch::with_columns(columns, config)?,
        None => ForestSketch::new(config),
    };
    sketch.absorb(Block::new(&passing));
    sketch.absorb(Block::new(&updates));
    passing.iter().for_each(|update| sketch.update(update.inverse()));
    let forest = sketch.forest()?;
    Ok(Verdict::right_if(oracle.is_spanning_forest(forest.edges()), "not a spanning forest"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In each, four edges of very many copies fall in two pairs in one column, and in one bucket in
    /// the other.
    #[test]
    fn pairs_with_large_counts_are_confirmed_by_the_other_column() {
        for seed in [5494, 16_803] {
            assert!(trial(families::hubs_and_leaves(4, 1000), None, None, Seed::new(seed)).is_ok());
        }
    }
}
