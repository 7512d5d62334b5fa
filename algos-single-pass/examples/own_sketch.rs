//! Runs the connectivity algorithms on a sketch that is defined here, outside the libraries.
//!
//! It is the simplest one that obeys the laws: a map of every edge. A real one would keep less.

use std::collections::BTreeMap;

use algos_single_pass::connectivity::{BipartiteSketchOn, CertificateSketchOn, ForestSketchOn};
use gsketch_traits::{
    Block, Config, Crossing, Crossings, CutSnapshot, Cuts, Edge, Error, Footprint, GraphSketch,
    Groups, Layers, LinearSketch, Mismatch, Sample, Sign, SketchOfCuts, Update, VertexIndex,
    VertexSet, laws,
};

#[derive(Clone)]
struct EdgeMap {
    config: Config,
    layers: Layers,
    declared: VertexSet,
    /// Edges stay at a count of zero, so that their ends remain named.
    counts: BTreeMap<Edge, i32>,
}

impl Footprint for EdgeMap {
    fn sketch_bytes(&self) -> usize {
        self.counts.len() * size_of::<(Edge, i32)>()
    }
}

impl GraphSketch for EdgeMap {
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

impl LinearSketch for EdgeMap {
    type Update = Update;

    fn update(&mut self, update: Update) {
        *self.counts.entry(update.edge()).or_default() += update.delta();
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.config.check_matches(&other.config)?;
        self.layers.check_matches(other.layers)?;
        self.declare(&other.declared);
        for (&edge, &count) in &other.counts {
            *self.counts.entry(edge).or_default() += sign.apply(count);
        }
        Ok(())
    }
}

impl SketchOfCuts for EdgeMap {
    fn empty(layers: Layers, config: Config) -> Result<Self, Error> {
        Ok(Self { config, layers, declared: VertexSet::new(), counts: BTreeMap::new() })
    }

    fn layers(&self) -> Layers {
        self.layers
    }

    fn snapshot(&self) -> impl CutSnapshot + '_ {
        Numbered { map: self, index: VertexIndex::of_edges(self.counts.keys().copied()) }
    }
}

struct Numbered<'a> {
    map: &'a EdgeMap,
    index: VertexIndex,
}

impl CutSnapshot for Numbered<'_> {
    fn index(&self) -> &VertexIndex {
        &self.index
    }

    fn vertices(&self) -> VertexSet {
        self.index.vertices().iter().copied().chain(self.map.declared.iter()).collect()
    }

    fn cuts(&self, _copy: usize, removed: &[Crossing]) -> impl Cuts + '_ {
        let (layers, mut counts) = (self.map.layers, BTreeMap::new());
        for (&edge, &count) in self.map.counts.iter().filter(|(edge, _)| !edge.is_loop()) {
            let edge = self.index.to_nodes(edge).expect("the index has every end");
            counts.extend(layers.lift(edge).map(|edge| (edge, count)));
        }
        removed.iter().for_each(|gone| *counts.entry(gone.edge()).or_default() -= gone.copies());
        counts.retain(|_, count| *count != 0);
        Graph { nodes: self.index.len() * layers.sides() as usize, counts }
    }
}

struct Graph {
    nodes: usize,
    counts: BTreeMap<Edge, i32>,
}

impl Cuts for Graph {
    fn nodes(&self) -> usize {
        self.nodes
    }

    fn leaving(&self, _round: usize, groups: &Groups) -> Vec<Sample<Crossings>> {
        let first_out = |group| {
            let inside = |node| groups.members(group).contains(&node);
            let mut out = self.counts.iter().filter(|(e, _)| inside(e.low()) != inside(e.high()));
            out.next().map_or(Sample::Empty, |(&edge, &copies)| {
                Sample::Found(Crossings::from_slice(&[Crossing::new(edge, copies)]))
            })
        };
        (0..groups.len()).map(first_out).collect()
    }
}

fn main() -> Result<(), Error> {
    laws::check::<EdgeMap>(Config::new());

    // A ring of five, with a tail that comes and goes.
    let ring = (0..5).map(|v| Update::insert(v, (v + 1) % 5));
    let updates = ring.chain([Update::insert(4, 9), Update::delete(9, 4)]);
    let mut forest = ForestSketchOn::<EdgeMap>::default();
    let mut sides = BipartiteSketchOn::<EdgeMap>::default();
    let mut certificate = CertificateSketchOn::<EdgeMap>::new(2, Config::new())?;
    forest.extend(updates.clone());
    sides.extend(updates.clone());
    certificate.extend(updates);

    let answers = (
        forest.components()?.count(),
        sides.bipartiteness()?.is_bipartite(),
        certificate.bridges()?.edges().len(),
    );
    println!("components, bipartite, bridges: {answers:?}");
    assert_eq!(answers, (2, false, 0));
    Ok(())
}
