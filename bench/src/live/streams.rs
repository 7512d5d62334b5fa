//! Streams that are hard on a spanning forest, and real ones. No edge is ever there twice.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use graph_io::{Column, GraphReader, ReadOptions};
use graph_stream::{Edge, Stream, StreamError, StreamExt, Update, Window};
use rustc_hash::FxHashMap;
use sketch_core::{Random, Seed};
use testkit::families;

pub(super) const LINE_VERTICES: u32 = 1 << 20;
const HALF_VERTICES: u32 = 1 << 12;

/// The updates that follow the building of a line or of the halves.
pub(super) const FLICKERS: u64 = 1 << 20;

/// The folder of the real streams, beside the one that `GSKETCH_DATA` names.
pub(super) fn real_folder() -> Option<PathBuf> {
    Some(PathBuf::from(std::env::var_os("GSKETCH_DATA")?).join("../streams"))
}

fn open(name: &str, options: &ReadOptions) -> Result<GraphReader> {
    Ok(GraphReader::open([real_folder().context("GSKETCH_DATA is not set")?.join(name)], options)?)
}

pub(super) fn as_733() -> Result<Vec<Update>> {
    distinct(&mut open("as-733-updates.csv.gz", &ReadOptions::new())?)
}

pub(super) fn mathoverflow() -> Result<Vec<Update>> {
    let mut rows =
        open("sx-mathoverflow.txt.gz", &ReadOptions::new().with_time(Column::Number(3)))?;
    distinct(&mut Window::new(Duration::from_hours(30 * 24)).over(&mut rows))
}

/// The updates that make an edge appear or vanish, among vertices numbered from zero, since the rival
/// takes neither repeats nor gaps.
fn distinct(stream: &mut dyn Stream) -> Result<Vec<Update>> {
    let (mut copies, mut numbers) = (FxHashMap::<Edge, i32>::default(), FxHashMap::default());
    let mut updates = Vec::new();
    stream.for_each_block(|block| {
        for update in block.updates().iter().filter(|update| !update.edge().is_loop()) {
            let copies = copies.entry(update.edge()).or_default();
            *copies += update.delta();
            if *copies == update.delta().max(0) {
                let [u, v] = [update.ends().0, update.ends().1].map(|end| {
                    let next = numbers.len() as u32;
                    *numbers.entry(end).or_insert(next)
                });
                updates.push(Update::new(u, v, update.delta()));
            }
        }
        Ok::<_, StreamError>(())
    })?;
    Ok(updates)
}

pub(super) fn path() -> Result<Vec<Update>> {
    let edges = families::path(LINE_VERTICES);
    Ok(flickering(edges.clone(), &edges, 3))
}

pub(super) fn cycle() -> Result<Vec<Update>> {
    let edges = families::cycle(LINE_VERTICES);
    Ok(flickering(edges.clone(), &edges, 3))
}

pub(super) fn halves() -> Result<Vec<Update>> {
    let (mut edges, mut rng) = (families::joined_cliques(2, HALF_VERTICES, 0), Seed::new(1).rng());
    edges.retain(|_| rng.below(2) == 0);
    let mut end = || rng.below(HALF_VERTICES.into()) as u32;
    let mut bridges = Vec::from_iter((0..1 << 16).map(|_| Edge::new(end(), HALF_VERTICES + end())));
    bridges.sort_unstable();
    bridges.dedup();
    Ok(flickering(edges, &bridges, -3))
}

/// Inserts `edges` in random order. Then up to `most` of the `unsteady` edges at a time are taken out,
/// or for a negative `most` put in, and restored. The vertices are shuffled.
fn flickering(mut edges: Vec<Edge>, unsteady: &[Edge], most: i32) -> Vec<Update> {
    let mut rng = Seed::new(2).rng();
    let mut ids = Vec::from_iter(0..=edges.iter().map(|edge| edge.high()).max().unwrap_or(0));
    rng.shuffle(&mut ids);
    rng.shuffle(&mut edges);
    let update =
        |edge: Edge, delta| Update::new(ids[edge.low() as usize], ids[edge.high() as usize], delta);
    let mut updates = Vec::from_iter(edges.iter().map(|&edge| update(edge, 1)));
    let mut changed = Vec::new();
    while updates.len() < edges.len() + FLICKERS as usize {
        let edge = unsteady[rng.below(unsteady.len() as u64) as usize];
        if rng.below(most.unsigned_abs().into()) < changed.len() as u64 {
            let restored = changed.swap_remove(rng.below(changed.len() as u64) as usize);
            updates.push(update(restored, most.signum()));
        } else if !changed.contains(&edge) {
            changed.push(edge);
            updates.push(update(edge, -most.signum()));
        }
    }
    updates
}
