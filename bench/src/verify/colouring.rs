//! Trials of the colouring group.

use algos_adaptive::colouring::{
    PivotOrder, correlation_clustering, maximal_independent_set, two_pass_correlation_clustering,
};
use algos_single_pass::colouring::ColouringSketch;
use algos_single_pass::prelude::*;
use graph_sketch::Config;
use graph_stream::{Edge, MemoryStream, Update};
use sketch_core::Seed;
use testkit::colouring::{entangled_cliques, max_degree, near_clique, pivots};
use testkit::{Script, families as graphs};

use super::inputs::sketched;
use super::{Family, Trial, Verdict};

pub(super) fn families() -> Vec<Family> {
    vec![
        Family::new("palettes", 200, |seed| palettes(600, seed, Config::new()))
            .tolerate_undecodable(1),
        // Where failures are common enough to count, they must be no commoner than asked for.
        Family::new("palettes-one-in-ten", 2_000, |seed| {
            palettes(200, seed, Config::new().with_failure_probability(0.1)?)
        })
        .tolerate_undecodable(200),
        Family::new("classes", 500, classes).tolerate_undecodable(1),
        Family::new("pivoting", 200, pivoting).tolerate_undecodable(1),
    ]
}

/// Graphs with degrees of about `size` that leave a colouring next to no slack.
fn palettes(size: u32, seed: Seed, config: Config) -> Trial {
    let missing = [1, 2, 5, 20, size / 4][seed.value() as usize / 5 % 5];
    let (n, edges) = match seed.value() % 5 {
        0 => (size, graphs::clique(0..size)),
        1 | 2 => (size, near_clique(size, missing)),
        3 => (2 * size, entangled_cliques(size, (missing * size / 2) as usize, seed)),
        _ => (2 * size, graphs::joined_cliques(2, size, size)),
    };
    let degree = max_degree(edges.iter().copied());
    let config = config.with_seed(seed).with_sketch_only(true);
    let list_len = (f64::from(n) / config.failure_probability()).ln().ceil();
    let most_bytes = 28.0 * f64::from(n) * list_len * list_len / 2.0;
    judge(ColouringSketch::new(n.into(), degree, config)?, &edges, degree + 1, most_bytes)
}

/// Disjoint cliques, where each class needs as many colours as its largest share of one.
fn classes(seed: Seed) -> Trial {
    let (count, size, epsilon) =
        [(2, 120, 0.5), (2, 400, 0.25), (8, 200, 0.5), (60, 70, 0.8), (4, 300, 0.9)]
            [seed.value() as usize % 5];
    let (n, degree) = (u64::from(count * size), u64::from(size - 1));
    let config = sketched(seed);
    let sketch = ColouringSketch::approximate(n, degree, epsilon, config)?;
    let most_bytes = 80.0 * n as f64 * f64::from(8 * count).ln().ceil() / (epsilon * epsilon);
    let most_colours = ((1.0 + epsilon) * degree as f64) as u64;
    judge(sketch, &graphs::joined_cliques(count, size, 0), most_colours, most_bytes)
}

fn judge(mut sketch: ColouringSketch, edges: &[Edge], most_colours: u64, most_bytes: f64) -> Trial {
    let inserted = edges.iter().map(|edge| Update::insert(edge.low(), edge.high()));
    // Two stars come and go, which breaks the bound on degrees meanwhile.
    let stars = (2..sketch.vertex_bound() as u32).map(|leaf| Update::insert(leaf % 2, leaf));
    let updates = stars.clone().chain(inserted).chain(stars.map(Update::inverse));
    sketch.ingest(&mut MemoryStream::from_iter(updates))?;
    assert!(sketch.sketch_bytes() as f64 <= most_bytes);
    let colouring = sketch.colouring()?;
    assert!(colouring.kept_edges() < edges.len() * 3 / 5);
    assert!(colouring.iter().all(|(_, colour)| u64::from(colour) < most_colours));
    let differ = |edge: &Edge| colouring.colour_of(edge.low()) != colouring.colour_of(edge.high());
    Ok(Verdict::right_if(edges.iter().all(differ), "an edge joins two vertices of one colour"))
}

/// All three forms, the windowed ones with room for two edges a vertex.
fn pivoting(seed: Seed) -> Trial {
    const N: u32 = 1_024;
    let scale = 4 << (seed.value() / 4 % 6);
    let edges = match seed.value() % 4 {
        0 => graphs::random(N, f64::from(scale) / 512.0, seed),
        1 => graphs::joined_cliques(N / scale, scale, 2),
        2 => (0..scale).flat_map(|u| (scale..N).map(move |v| Edge::new(u, v))).collect(),
        _ => (1..N)
            .flat_map(|v| (0..v.min(scale * 32 / v + 1)).map(move |u| (u, v).into()))
            .collect(),
    };
    let mut stream = Script::leaving(&edges, edges.len() / 2, seed).stream().with_vertices(0..N);
    let config = sketched(seed).with_p(1_000.0)?;
    let order = PivotOrder::new(seed);
    let expected = pivots(0..N, edges, |vertex| order.rank(vertex));

    let set = maximal_independent_set(&mut stream, config)?;
    let many = correlation_clustering(&mut stream, config)?;
    let two = two_pass_correlation_clustering(&mut stream, N.into(), config)?;
    assert!(set.sketch_bytes().max(many.sketch_bytes()) <= 700 * N as usize);
    assert!(two.passes() == 2 && two.sketch_bytes() <= 128 * (N * N.isqrt()) as usize);
    let members = expected.iter().filter(|(vertex, pivot)| vertex == pivot).map(|pair| pair.0);
    if !set.members().eq(members) || !many.iter().eq(two.iter()) || !two.iter().eq(expected) {
        return Ok(Verdict::Wrong("the answer is not that of pivoting in memory".to_owned()));
    }
    // Two passes a window, with log₂ log₂ n windows after the opening pass and two to spare.
    Ok(Verdict::within(many.passes() as f64, 1.0..=11.0))
}
