//! Defines an edge sampler outside the libraries, and runs their algorithms on it.
//!
//! This one counts every edge and samples at the query, so it saves no memory. It shows what the
//! algorithms ask of a sampler.

use std::collections::BTreeMap;

use algos_adaptive::connectivity::minimum_spanning_forest_on;
use algos_adaptive::matching::{maximal_matching_on, maximum_matching_on};
use algos_single_pass::counting::{DensestSketchOn, EdgeSampleSketchOn};
use graph_stream::MemoryStream;
use gsketch_traits::{
    Block, Config, Edge, EdgeSample, Error, Footprint, GraphSketch, LinearSketch, Mismatch,
    SampledEdge, SamplerOfEdges, Sign, Update, Weight, laws,
};
use sketch_core::FastHash;

#[derive(Clone)]
struct Counts {
    target: usize,
    weighted: bool,
    config: Config,
    /// Each edge's copies and importance.
    edges: BTreeMap<(Edge, Weight), (i64, f64)>,
}

impl SamplerOfEdges for Counts {
    fn empty(target: usize, weighted: bool, config: Config) -> Self {
        Self { target, weighted, config, edges: BTreeMap::new() }
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn target(&self) -> usize {
        self.target
    }

    fn absorb_by(&mut self, block: Block<'_>, importance: impl Fn(Edge, Weight) -> f64) {
        for (update, weight) in block.iter().filter(|(update, _)| !update.edge().is_loop()) {
            let key = (update.edge(), if self.weighted { weight } else { Weight::ONE });
            let entry = self.edges.entry(key).or_insert((0, importance(update.edge(), weight)));
            entry.0 += i64::from(update.delta());
        }
    }

    fn sample_at_most(&self, target: usize) -> Result<EdgeSample, Error> {
        let hash = FastHash::new(self.config.seed());
        let mut ranked = Vec::new();
        for (&(edge, weight), &(copies, importance)) in &self.edges {
            if copies != 0 && importance > 0.0 {
                let luck = hash.unit(hash.hash(edge.key()) ^ weight.value().to_bits());
                ranked.push((luck / importance, SampledEdge::new(edge, weight, copies)));
            }
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The first edge that is left out sets the rate.
        let rate = ranked.get(target).map(|&(priority, _)| priority);
        let entries = ranked.into_iter().take(target).map(|(_, entry)| entry).collect();
        match rate {
            Some(rate) => EdgeSample::at_rate(entries, rate),
            None => EdgeSample::complete(entries, true),
        }
    }
}

impl LinearSketch for Counts {
    type Update = Update;

    fn update(&mut self, update: Update) {
        self.absorb_by(Block::new(&[update]), |_, _| 1.0);
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.config.check_matches(&other.config)?;
        Mismatch::check("target", self.target, other.target)?;
        for (&key, &(copies, importance)) in &other.edges {
            self.edges.entry(key).or_insert((0, importance)).0 += sign.apply(copies);
        }
        Ok(())
    }
}

impl Footprint for Counts {
    fn sketch_bytes(&self) -> usize {
        32 * self.edges.len()
    }
}

fn main() -> Result<(), Error> {
    laws::check_sampler::<Counts>(Config::new());

    // A clique on 200 vertices in which only the edges of a path are light.
    let weigh = |u, v| (Update::insert(u, v), Weight::from(if u + 1 == v { 1 } else { 5 }));
    let clique: MemoryStream = (0..200).flat_map(|v| (0..v).map(move |u| weigh(u, v))).collect();
    let config = Config::new().with_p(8.0)?;

    let forest = minimum_spanning_forest_on::<Counts>(&mut clique.clone(), config)?;
    assert!(forest.weight() == 199.0 && forest.passes() > 1);
    assert_eq!(maximal_matching_on::<Counts>(&mut clique.clone(), config)?.size(), 100);
    assert!(maximum_matching_on::<Counts>(&mut clique.clone(), 0.1, config)?.size() >= 90);

    let mut densest = DensestSketchOn::<Counts>::new(200, 0.5, config)?;
    densest.ingest(&mut clique.clone())?;
    let densest = densest.densest()?;
    assert!((densest.lower_bound()..=densest.upper_bound()).contains(&99.5));
    let mut drawn = EdgeSampleSketchOn::<Counts>::new(3, config)?;
    drawn.ingest(&mut clique.clone())?;
    println!("a forest in {} passes, and the edges {:?}", forest.passes(), drawn.sample()?.edges());
    Ok(())
}
