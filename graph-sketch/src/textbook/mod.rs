//! The spanning-forest sketch exactly as its paper builds it.
//!
//! Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, section 3.1. Each
//! round of Borůvka has a fresh sampler of every vertex's incidence vector. No round depends on its
//! own randomness, so the proof applies as written.

mod fixed;

use std::collections::BTreeMap;

pub use fixed::TextbookSketch;
use graph_stream::cancel::checked;
use graph_stream::{Block, Update, Vertex, VertexIndex, VertexSet};
use gsketch_traits::{
    Config, Crossing, Crossings, CutSnapshot, Cuts, Error, GraphSketch, Groups, Layers,
    SketchOfCuts,
};
use l0_sampler::{L0Sampler, OneSparse};
use sketch_core::{Footprint, LinearSketch, Mismatch, Sample, Sampler, Seed, Sign};

/// Enough for a million vertices.
const ROUNDS: usize = rounds_for(1 << 20);

/// A round is expected to remove a third of the surplus components, and log 2 / log 1.5 < 2.
const fn rounds_for(nodes: usize) -> usize {
    2 * (nodes | 1).ilog2() as usize + 10
}

/// A linear sampler of a vector's entries, with their exact counts, that a seed alone makes.
pub trait SeededSampler:
    Sampler<Item = (u64, i64)> + LinearSketch<Update = (u64, i64)> + Clone + Send + Sync
{
    /// An empty one. Those of equal seeds must combine.
    fn seeded(seed: Seed) -> Self;
}

impl SeededSampler for L0Sampler {
    fn seeded(seed: Seed) -> Self {
        Self::new(0.01, seed).expect("0.01 is a probability")
    }
}

/// It reads only cuts of one edge, which is enough for a graph without cycles.
impl SeededSampler for OneSparse {
    fn seeded(seed: Seed) -> Self {
        Self::new(seed)
    }
}

/// The paper's sketch on any sampler, for any ids. It is the reference for
/// [`IncidenceSketch`](crate::IncidenceSketch), which is far smaller and faster.
///
/// ```
/// use graph_sketch::{Config, Textbook};
///
/// gsketch_traits::laws::check::<Textbook<l0_sampler::L0Sampler>>(Config::new());
/// ```
#[derive(Clone, Debug)]
pub struct Textbook<S> {
    config: Config,
    layers: Layers,
    declared: VertexSet,
    /// [`ROUNDS`] for each copy, or for each side of the double cover.
    empty: Vec<S>,
    samplers: BTreeMap<Vertex, Vec<S>>,
}

/// An edge counts positively at its first end: the lesser one, or that on side zero.
fn key(first: Vertex, second: Vertex) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

/// The sum of some `samplers` and `changes`, read as an edge by `crossing`.
fn sample_sum<'a, S: SeededSampler + 'a>(
    samplers: impl Iterator<Item = &'a S>,
    changes: impl Iterator<Item = (u64, i64)>,
    crossing: impl Fn((Vertex, Vertex), i32) -> Option<Crossing>,
) -> Sample<Crossings> {
    let mut samplers = checked(samplers);
    let Some(mut sum) = samplers.next().cloned() else { return Sample::Empty };
    samplers.for_each(|other| sum.add(other).expect("a round's samplers share a seed"));
    changes.for_each(|change| sum.update(change));
    let read = |(key, count): (u64, i64)| {
        crossing(((key >> 32) as u32, key as u32), count.try_into().ok()?)
    };
    match sum.sample().map(read) {
        Sample::Found(Some(edge)) => Sample::Found(Crossings::from_slice(&[edge])),
        Sample::Empty => Sample::Empty,
        _ => Sample::Failed,
    }
}

impl<S: SeededSampler> Textbook<S> {
    fn samplers_of(&mut self, vertex: Vertex) -> &mut [S] {
        self.samplers.entry(vertex).or_insert_with(|| self.empty.clone())
    }
}

impl<S: SeededSampler> SketchOfCuts for Textbook<S> {
    fn empty(layers: Layers, config: Config) -> Result<Self, Error> {
        Error::require((1..=4096).contains(&layers.copies()), "k", "from 1 to 4096")?;
        let rounds = 0..(layers.copies() * ROUNDS) as u64;
        let sides = std::iter::repeat_n(rounds, layers.sides() as usize).flatten();
        let empty = sides.map(|round| S::seeded(config.seed().derive("round", round))).collect();
        Ok(Self { config, layers, declared: VertexSet::new(), empty, samplers: BTreeMap::new() })
    }

    fn layers(&self) -> Layers {
        self.layers
    }

    fn snapshot(&self) -> impl CutSnapshot + '_ {
        Numbered { sketch: self, index: self.samplers.keys().copied().collect() }
    }
}

impl<S: SeededSampler> Footprint for Textbook<S> {
    fn sketch_bytes(&self) -> usize {
        self.samplers.values().flatten().map(Footprint::sketch_bytes).sum()
    }
}

impl<S: SeededSampler> GraphSketch for Textbook<S> {
    fn config(&self) -> &Config {
        &self.config
    }

    fn absorb(&mut self, block: Block<'_>) {
        block.updates().iter().for_each(|&update| self.update(update));
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.declared.unite(vertices);
    }
}

impl<S: SeededSampler> LinearSketch for Textbook<S> {
    type Update = Update;

    fn update(&mut self, update: Update) {
        let ((u, v), is_cover) = (update.ends(), self.layers == Layers::DoubleCover);
        let delta = if u == v { 0 } else { i64::from(update.delta()) };
        for (near, far) in [(u, v), (v, u)] {
            for (place, sampler) in self.samplers_of(near).iter_mut().enumerate() {
                let is_first = if is_cover { place < ROUNDS } else { near < far };
                sampler.update(if is_first {
                    (key(near, far), delta)
                } else {
                    (key(far, near), -delta)
                });
            }
        }
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.config.check_matches(&other.config)?;
        self.layers.check_matches(other.layers)?;
        self.declare(&other.declared);
        other.samplers.iter().try_for_each(|(&vertex, theirs)| {
            let mut pairs = self.samplers_of(vertex).iter_mut().zip(theirs);
            pairs.try_for_each(|(ours, theirs)| ours.combine(theirs, sign))
        })
    }
}

struct Numbered<'a, S> {
    sketch: &'a Textbook<S>,
    index: VertexIndex,
}

impl<S: SeededSampler> CutSnapshot for Numbered<'_, S> {
    fn index(&self) -> &VertexIndex {
        &self.index
    }

    fn vertices(&self) -> VertexSet {
        let mut vertices: VertexSet = self.index.vertices().iter().copied().collect();
        vertices.unite(&self.sketch.declared);
        vertices
    }

    fn cuts(&self, copy: usize, removed: &[Crossing]) -> impl Cuts + '_ {
        OneCopy { snapshot: self, copy, removed: removed.to_vec() }
    }
}

struct OneCopy<'a, S> {
    snapshot: &'a Numbered<'a, S>,
    copy: usize,
    removed: Vec<Crossing>,
}

impl<S: SeededSampler> Cuts for OneCopy<'_, S> {
    fn nodes(&self) -> usize {
        self.snapshot.index.len() * self.snapshot.sketch.layers.sides() as usize
    }

    fn fresh_rounds(&self) -> usize {
        ROUNDS
    }

    fn leaving(&self, round: usize, groups: &Groups) -> Vec<Sample<Crossings>> {
        let Numbered { sketch, index } = self.snapshot;
        let (sides, round) = (sketch.layers.sides(), round.min(ROUNDS - 1));
        let vertex = |node: u32| index.vertex(node / sides);
        let sampler = |&node: &u32| {
            &sketch.samplers[&vertex(node)][(self.copy + (node % sides) as usize) * ROUNDS + round]
        };
        let sample = |group| {
            let undo = |gone: &Crossing| {
                let (low, high) = gone.edge().ends();
                let (first, second) = if low % sides == 0 { (low, high) } else { (high, low) };
                // Reading an entry gives it the sign that it has in this group's sum.
                let seen = groups.crossing(group, (first, second), gone.copies())?;
                Some((key(vertex(first), vertex(second)), -i64::from(seen.copies())))
            };
            let crossing = |(first, second), count| {
                let ends = (index.node(first)? * sides, index.node(second)? * sides + sides - 1);
                groups.crossing(group, ends, count)
            };
            let members = groups.members(group).iter().map(sampler);
            sample_sum(members, self.removed.iter().filter_map(undo), crossing)
        };
        (0..groups.len()).map(sample).collect()
    }
}
