//! Graphs on which estimates go wrong: skewed repeats, hubs and lopsided shapes.

use graph_stream::{Edge, Update};
use sketch_core::{Random, Seed};

use crate::{Script, families};

/// The names of the shapes, in the order of their numbers.
pub const SHAPES: [&str; 8] =
    ["hot-edge", "zipf", "biclique", "book", "hubs", "spider", "star", "clique"];

/// The `shape`-th shape with some hundred vertices for each unit of `scale`, shuffled and without deletions.
pub fn script(shape: usize, scale: u32, seed: Seed) -> Script {
    let mut rng = seed.derive("hard graph", 0).rng();
    let once = |edges: Vec<Edge>| Vec::from_iter(edges.into_iter().map(|edge| (edge, 1)));
    let (cliques, n) = (|| once(families::joined_cliques(10 * scale, 12, 0)), 120 * scale);
    let mut copies = match SHAPES[shape] {
        "hot-edge" => [cliques(), vec![(Edge::new(0, 1), 4 * n)]].concat(),
        "zipf" => Vec::from_iter(
            cliques().into_iter().map(|it| (it.0, (1.0 / (1.0 - rng.unit())).min(2e3) as u32)),
        ),
        "biclique" => once(families::hubs_and_leaves(32, n)),
        "book" => once([families::hubs_and_leaves(2, 2 * n), vec![Edge::new(0, 1)]].concat()),
        "hubs" => once(families::hubs_and_leaves(3, 2 * n)),
        "spider" => {
            Vec::from_iter((1..=n).flat_map(|v| [(Edge::new(0, v), 20), (Edge::new(v, v + n), 1)]))
        }
        "star" => once(families::star(4 * n)),
        _ => once(families::clique(0..(3000 * scale).isqrt())),
    };
    let mut updates = Vec::new();
    for (edge, count) in copies.drain(..) {
        updates
            .extend(std::iter::repeat_n(Update::insert(edge.low(), edge.high()), count as usize));
    }
    rng.shuffle(&mut updates);
    updates.into_iter().collect()
}
