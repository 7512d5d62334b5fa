//! Benchmark rows of the matching group, with the vertex covers that are built on it.

use std::collections::BTreeSet;

use anyhow::Result;
use graph_solvers::covering::{Search, minimum_vertex_cover};
use graph_solvers::matching::{maximum_matching, maximum_weight_matching};
use graph_stream::Edge;
use graph_stream::generate::Workload;
use rustc_hash::FxHashSet;
use sketch_core::{Random, Seed};
use testkit::families;

use super::{Floor, Quality, Row, Run};
use crate::exact::InputFile;
use crate::input::Input;

/// A quarter over `--memory 256MB`.
const PEAK: Floor = Floor::PeakBytes(320_000_000);

pub(super) fn rows() -> Vec<Row> {
    let [small, dense] = [Workload::Small, Workload::Dense].map(Input::workload);
    let hubs = Input::edges("hubs", hubs);
    let grid = Input::edges("grid-1000", || families::grid(1000, 1000));
    let shuffled = Input::edges("shuffled-hubs", || shuffled(self::hubs()));
    let row = |name, input, arguments| Row::new(name, input, arguments).exact("blossom", size);
    let half = |run: &Run| Ok(run.within("size", 0.5..=1.0)?.and(witness(run)?));
    vec![
        row("maximal", dense, "matching --maximal --memory 256MB")
            .with_output()
            .judge(half)
            .floor(Floor::Passes(4))
            .floor(PEAK),
        row("maximum", dense, "matching --epsilon 0.05 --memory 256MB")
            .with_output()
            .judge(|run| Ok(nearly_best(run, "size")?.and(witness(run)?)))
            .floor(Floor::Passes(12))
            .beating_exact()
            .floor(PEAK),
        Row::new("weighted", small.weighted(), "matching --weighted --epsilon 0.05 --memory 32MB")
            .exact("weighted blossom", weight)
            .judge(|run| nearly_best(run, "weight")),
        row("at-most-k", hubs, "matching -k 16").judge(|run| run.equals("size")),
        row("factor", small, "matching --factor 16")
            .with_output()
            .judge(|run| Ok(run.within("size", 1.0 / 16.0..=1.0)?.and(witness(run)?))),
        row("greedy", grid, "matching --insert-only").with_output().judge(half),
        row("size", grid, "matching-size --arboricity 2").judge(brackets),
        row("size-insert-only", grid, "matching-size --arboricity 2 --insert-only").judge(brackets),
        row("size-random-order", shuffled, "matching-size --random-order").judge(brackets),
        Row::new("cover-at-most-k", hubs, "vertex-cover -k 16")
            .exact("branch and reduce", least_cover)
            .judge(|run| run.equals("size")),
        Row::new("cover", hubs, "vertex-cover")
            .exact("branch and reduce", least_cover)
            .judge(|run| run.within("size", 1.0..=2.0)),
    ]
}

/// Eight hubs that share half a million leaves, and eight lone edges.
fn hubs() -> Vec<Edge> {
    let spokes = (24..500_024).flat_map(|leaf| (0..8).map(move |hub| Edge::new(hub, leaf)));
    spokes.chain((8..16).map(|end| Edge::new(end, end + 8))).collect()
}

fn shuffled(mut edges: Vec<Edge>) -> Vec<Edge> {
    Seed::default().derive("benchmark order", 0).rng().shuffle(&mut edges);
    edges
}

fn size(input: &InputFile) -> Result<f64> {
    let graph = input.graph()?;
    Ok(maximum_matching(graph.nodes, &graph.edges).0.size() as f64)
}

fn weight(input: &InputFile) -> Result<f64> {
    let graph = input.weighted_graph()?;
    let (matched, _) = maximum_weight_matching(graph.nodes, &graph.edges);
    Ok(matched.iter().map(|edge| edge.weight().value()).sum())
}

fn least_cover(input: &InputFile) -> Result<f64> {
    match minimum_vertex_cover(&input.graph()?.edges, usize::MAX, u64::MAX) {
        Search::Found(cover) => Ok(cover.len() as f64),
        other => anyhow::bail!("the search ended as {other:?}"),
    }
}

fn nearly_best(run: &Run, key: &str) -> Result<Quality> {
    Ok(run.within(key, 0.95..=1.0)?.and(run.within("upper_bound", 1.0..=1.0 / 0.95)?))
}

fn brackets(run: &Run) -> Result<Quality> {
    Ok(run.within("lower_bound", 0.0..=1.0)?.and(run.within("upper_bound", 1.0..=f64::MAX)?))
}

/// Whether the output is as many present and disjoint edges as the answer says.
fn witness(run: &Run) -> Result<Quality> {
    let rows = run.output_rows()?;
    let mut unseen: FxHashSet<Edge> =
        rows.iter().map(|row| Edge::new(row[0] as u32, row[1] as u32)).collect();
    let ends: BTreeSet<u32> = unseen.iter().flat_map(|edge| [edge.low(), edge.high()]).collect();
    run.input.graph()?.edges.iter().for_each(|edge| _ = unseen.remove(edge));
    let valid = unseen.is_empty() && ends.len() == 2 * rows.len();
    let valid = valid && rows.len() as f64 == run.number("size")?;
    Ok(Quality::new(valid, if valid { "a matching" } else { "not a matching" }))
}
