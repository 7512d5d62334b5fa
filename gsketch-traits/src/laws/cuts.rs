//! The laws of a sketch of cuts.

use std::collections::BTreeMap;

use graph_stream::{Block, Edge, Update, VertexSet};
use sketch_core::{Random, Sample, Seed, mix};

use crate::{
    Config, Crossing, Crossings, CutSnapshot, Cuts, Groups, Guarantee, Layers, SketchOfCuts,
};

const TRIALS: u64 = 30;
const GROUPS: u64 = 5;

/// Checks a [`SketchOfCuts`] on small random graphs, which the seed of `config` picks.
///
/// 1. **Vertices.** The index has the ends of all updates, and `vertices` the declared ones too.
/// 2. **Truth.** An edge that is found or listed is present, and one that is found leaves its group
///    and has its true copies. A cut is empty only if no edge crosses it, and then it is.
/// 3. **Progress.** A cut with edges seldom fails.
/// 4. **Removal.** Removed edges are as good as deleted.
/// 5. **Linearity.** What is found depends on the seed and the net graph alone: not on the order of
///    the updates, nor on how they were split between sketches that are added or subtracted.
/// 6. **Refusal.** Sketches with other seeds or layers do not combine.
///
/// # Panics
/// When one is broken, with its name.
pub fn check<S: SketchOfCuts>(config: Config) {
    let mut samples = Vec::new();
    for trial in 0..TRIALS {
        let layers =
            [Layers::Copies(1), Layers::Copies(2), Layers::DoubleCover][trial as usize % 3];
        samples.extend(check_one::<S>(layers, config.derive("laws", trial)));
    }
    let failed = samples.iter().filter(|&sample| *sample == Sample::Failed).count();
    assert!(10 * failed <= samples.len(), "progress: {failed} of {} cuts failed", samples.len());
}

fn check_one<S: SketchOfCuts>(layers: Layers, config: Config) -> Vec<Sample<Crossings>> {
    let empty = |layers, config| S::empty(layers, config).expect("these layers are possible");
    let sketch_of = |updates: &[Update]| {
        let mut sketch = empty(layers, config);
        sketch.absorb(Block::new(updates));
        sketch.declare(&(5..9).into());
        sketch
    };
    let (mut updates, seed) = (random_updates(config.seed()), config.seed().derive("groups", 0));
    let whole = sketch_of(&updates);
    let samples = check_truth(&whole, &updates, seed);

    config.seed().rng().shuffle(&mut updates);
    let (left, right) = updates.split_at(updates.len() / 3);
    let (mut sum, mut difference) = (sketch_of(left), sketch_of(&[&updates, right].concat()));
    sum.add(&sketch_of(right)).expect("refusal: the settings are the same");
    difference.subtract(&sketch_of(right)).expect("refusal: the settings are the same");
    for other in [sketch_of(&updates), sum, difference] {
        assert_eq!(check_truth(&other, &updates, seed), samples, "linearity");
    }
    for other in [empty(layers, config.derive("other", 0)), empty(Layers::Copies(3), config)] {
        assert!(whole.clone().add(&other).is_err(), "refusal");
    }
    samples
}

/// Edges with up to three copies between ids from all over the range, of which some go again.
fn random_updates(seed: Seed) -> Vec<Update> {
    let (mut rng, mut updates) = (seed.derive("updates", 0).rng(), Vec::new());
    for _ in 0..rng.below(60) {
        let [u, v] = [(); 2].map(|()| (rng.below(24) as u32).wrapping_mul(mix::GOLDEN_32));
        let update = Update::new(u, v, 1 + rng.below(3) as i32);
        updates.push(update);
        updates.extend((rng.below(3) == 0).then(|| update.inverse()));
    }
    updates
}

/// Checks the cuts of random groups, before and after removing what they gave, and returns them.
fn check_truth(
    sketch: &impl SketchOfCuts,
    updates: &[Update],
    seed: Seed,
) -> Vec<Sample<Crossings>> {
    let (snapshot, layers, mut rng) = (sketch.snapshot(), sketch.layers(), seed.rng());
    let (index, mut named) = (snapshot.index(), VertexSet::named_by(Block::new(updates)));
    assert!(index.vertices().iter().copied().eq(named.iter()), "vertices");
    named.unite(&(5..9).into());
    assert!(snapshot.vertices() == named && snapshot.check_counts().is_ok(), "vertices");

    let mut counts = BTreeMap::new();
    for update in updates.iter().filter(|update| !update.edge().is_loop()) {
        for edge in layers.lift(index.to_nodes(update.edge()).expect("its ends are named")) {
            *counts.entry(edge).or_insert(0) += update.delta();
        }
    }
    counts.retain(|_, count| *count != 0);
    check_lists(&snapshot, layers, &counts);

    let nodes = index.len() * layers.sides() as usize;
    let group_of = Vec::from_iter((0..nodes).map(|_| Some(rng.below(GROUPS) as u32)));
    let groups = Groups::new(group_of.iter().copied());
    let (mut samples, mut removed) = (Vec::new(), Vec::<Crossing>::new());
    for law in ["truth", "removal"] {
        let cuts = snapshot.cuts(layers.copies() - 1, &removed);
        assert_eq!(cuts.nodes(), nodes, "vertices");
        let found = cuts.leaving(0, &groups);
        assert_eq!(found.len(), groups.len(), "{law}");
        drop(cuts);
        for (group, sample) in (0..).zip(&found) {
            let inside = |node: u32| group_of[node as usize] == Some(group);
            let leaves = |edge: &Edge| inside(edge.low()) != inside(edge.high());
            assert_eq!(*sample == Sample::Empty, !counts.keys().any(leaves), "{law}");
            let Sample::Found(edges) = sample else { continue };
            let is_true =
                |it: &Crossing| leaves(&it.edge()) && counts.get(&it.edge()) == Some(&it.copies());
            assert!(!edges.is_empty() && edges.iter().all(is_true), "{law}");
            removed.extend(edges);
        }
        removed.retain(|crossing| counts.remove(&crossing.edge()).is_some());
        samples.extend(found);
    }
    samples
}

/// `counts` are those of the edges between nodes.
fn check_lists(snapshot: &impl CutSnapshot, layers: Layers, counts: &BTreeMap<Edge, i32>) {
    let (index, cuts, mut listed) = (snapshot.index(), snapshot.cuts(0, &[]), Vec::new());
    let lift = |edge| layers.lift(index.to_nodes(edge).expect("truth: a listed end is not named"));
    snapshot.for_each_listed(|edges| listed.extend(edges.iter().copied().flat_map(lift)));
    assert!(listed.iter().all(|edge| counts.contains_key(edge)), "truth: a listed edge is absent");
    let sketched = VertexSet::from_iter(snapshot.sketched());
    let is_exact = snapshot.guarantee() == Guarantee::Exact;
    for (edge, &count) in counts {
        let is_sketched =
            |node| !is_exact && sketched.contains(index.vertex(node / layers.sides()));
        let may_hide = is_sketched(edge.low()) && is_sketched(edge.high());
        assert!(may_hide || listed.contains(edge), "truth: an edge is neither sketched nor listed");
        let copies = cuts.listed_copies(edge.low(), edge.high());
        assert!(copies == count || copies == 0 && !is_exact, "truth: listed copies are wrong");
    }
    if layers != Layers::DoubleCover {
        let is_present = |edge| lift(edge).all(|edge| counts.contains_key(&edge));
        snapshot.for_each_offer(|edge| assert!(is_present(edge), "truth: an offer is absent"));
    }
}
