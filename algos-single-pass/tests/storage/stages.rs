//! Each sketch answers the same after saving and loading, at each stage of its storage.

use std::fmt::Debug;

use algos_single_pass::connectivity::*;
use algos_single_pass::prelude::*;
use algos_single_pass::{Block, Config, Error, Guarantee, Update};
use algos_single_pass::{colouring::*, counting::*, covering::*, cuts::*, matching::*};

use crate::clique;

/// A few edges, then 3,000 updates that leave 101 vertices with no edge, and then `last`.
fn phases(last: Vec<Update>) -> [Vec<Update>; 3] {
    let path = (2000..2100).map(|v| Update::insert(v, v + 1)).cycle().take(1500);
    let come_and_gone = path.clone().chain(path.map(Update::inverse));
    [clique(4, 1), come_and_gone.collect(), last]
}

/// Saves and opens the sketch after each phase. The copy must answer as the sketch does: at once,
/// when it is added to an empty one, and when it goes on to the end. Returns the sketch's answers.
fn reopens<S, U, V>(
    empty: &S,
    phases: &[Vec<U>],
    feed: impl Fn(&mut S, &[U]),
    view: impl Fn(&S) -> V,
) -> Vec<V>
where
    S: LinearSketch + Persist + Clone,
    V: PartialEq + Debug,
{
    let (mut sketch, mut copies, mut answers) = (empty.clone(), Vec::<S>::new(), Vec::new());
    for (phase, updates) in phases.iter().enumerate() {
        copies.iter_mut().chain([&mut sketch]).for_each(|it| feed(it, updates));
        let (bytes, answer) = (sketch.to_bytes(), view(&sketch));
        let (opened, mut merged) = (S::from_bytes(&bytes).unwrap(), empty.clone());
        merged.add(&opened).unwrap();
        assert!(view(&opened) == answer, "{} loses something in phase {phase}", S::KIND);
        assert!(view(&merged) == answer, "{} merges badly in phase {phase}", S::KIND);
        assert!(opened.to_bytes() == bytes, "{} saves other bytes in phase {phase}", S::KIND);
        copies.push(opened);
        answers.push(answer);
    }
    assert!(copies.iter().all(|it| Some(&view(it)) == answers.last()), "{} goes on badly", S::KIND);
    answers
}

/// The law with exact storage on and off. With it on, the last phase must leave it if `is_outgrown`.
fn obeys<S, A>(
    (last, is_outgrown): (Vec<Update>, bool),
    make: impl Fn(Config) -> Result<S, Error>,
    query: impl Fn(&S) -> Result<A, Error>,
) where
    S: GraphSketch + LinearSketch + Persist + Clone,
    A: Answer + PartialEq + Debug,
{
    let phases = phases(last);
    let feed = |sketch: &mut S, updates: &[Update]| {
        updates.chunks(4096).for_each(|block| sketch.absorb(Block::new(block)));
    };
    let answers = |config| reopens(&make(config).unwrap(), &phases, feed, |it| query(it).unwrap());
    answers(Config::new().with_sketch_only(true));
    let are_exact = answers(Config::new()).into_iter().map(|it| it.guarantee() == Guarantee::Exact);
    let are_exact = Vec::from_iter(are_exact);
    assert!(are_exact[0] && are_exact[2] != is_outgrown, "{}: {are_exact:?}", S::KIND);
}

#[test]
fn forest_sketches_reopen_at_every_stage() {
    // Ids so far apart take three bytes or more, which outgrows lists and stored classes alike.
    let dense = || (clique(1100, 100_003), true);
    obeys(dense(), |config| Ok(ForestSketch::new(config)), ForestSketch::components);
    obeys(dense(), |config| Ok(BipartiteSketch::new(config)), BipartiteSketch::bipartiteness);
    obeys(dense(), |config| CertificateSketch::new(2, config), CertificateSketch::bridges);
    obeys(dense(), |config| LightForestSketch::new(0.5, config), LightForestSketch::forest);
    let separators = VertexConnectivitySketch::vertex_connectivity;
    // It stores 512 edges for each vertex, which lies between these two cliques.
    for last in [(clique(1100, 1), false), (clique(1150, 1), true)] {
        obeys(last, |config| VertexConnectivitySketch::new(1, config), separators);
    }
}

#[test]
fn a_saved_light_forest_keeps_the_vertices_whose_edges_are_gone() {
    let mut sketch = LightForestSketch::new(0.5, Config::new()).unwrap();
    phases(Vec::new()).iter().for_each(|updates| sketch.absorb(Block::new(updates)));
    let forest = LightForestSketch::from_bytes(&sketch.to_bytes()).unwrap().forest().unwrap();
    assert_eq!((forest.vertex_count(), forest.component_count()), (4 + 101, 1 + 101));
}

#[test]
fn sampling_sketches_reopen_at_every_stage() {
    let dense = || (clique(300, 1), true);
    obeys(dense(), |config| EdgeSampleSketch::new(1000, config), EdgeSampleSketch::sample);
    obeys(dense(), |config| TriangleSketch::new(4000, config), TriangleSketch::triangles);
    obeys(dense(), |config| DegreeSketch::new(4000, config), DegreeSketch::degrees);
    obeys(dense(), |config| DensestSketch::new(300, 0.6, config), DensestSketch::densest);
    obeys(dense(), |config| MaxCutSketch::new(300, 0.3, config), MaxCutSketch::max_cut);
    let colouring = |config| ColouringSketch::new(300, 299, config);
    obeys((clique(300, 1), false), colouring, ColouringSketch::colouring);
}

#[test]
fn kernels_reopen_at_every_stage() {
    let dense = || (clique(400, 1), true);
    obeys(dense(), |config| SmallMatchingSketch::new(2, config), SmallMatchingSketch::matching);
    let approximate = |config| ApproximateMatchingSketch::new(400, 16, config);
    obeys(dense(), approximate, ApproximateMatchingSketch::matching);
    obeys(dense(), |config| VertexCoverSketch::new(2, config), VertexCoverSketch::vertex_cover);
    let path = (10_000..100_000).map(|v| Update::insert(v, v + 1)).collect();
    let size = |config| MatchingSizeSketch::new(100_000, 2, 0.9, config);
    obeys((path, false), size, MatchingSizeSketch::matching_size);

    let star = |leaves: std::ops::Range<u32>| leaves.map(|v| (SmallSet::new(&[0, v]).unwrap(), 1));
    let sets = [star(1..4).collect(), star(4..5000).collect()];
    let empty = HittingSetSketch::new(1, 2, Config::new()).unwrap();
    let feed = |sketch: &mut HittingSetSketch, sets: &[_]| sketch.update_all(sets).unwrap();
    let answers = reopens(&empty, &sets, feed, |sketch| sketch.hitting_set().unwrap());
    assert!(answers.iter().all(|answer| answer.members() == Some(&[0])));
    assert!(answers.iter().map(Answer::guarantee).eq([Guarantee::Exact, Guarantee::Calibrated]));
}

/// Their stored graphs are outgrown only at tens of megabytes, so only `sketch_only` reaches the stars.
#[test]
fn cut_sketches_reopen_at_every_stage() {
    let weak = |config| WeakEdgesSketch::new(3, config);
    obeys((clique(100, 1), false), weak, WeakEdgesSketch::weak_edges);
    let feed = |sketch: &mut CutSketch, updates: &[Update]| sketch.absorb(Block::new(updates));
    let kept = |sparsifier: Sparsifier| (sparsifier.edges().to_vec(), sparsifier.vertex_count());
    for config in [false, true].map(|off| Config::new().with_sketch_only(off)) {
        // The rate of sampling depends on the number of vertices, with or without edges.
        let (empty, phases) = (CutSketch::new(0.9, config).unwrap(), phases(clique(200, 1)));
        let answers = reopens(&empty, &phases, feed, |it| kept(it.sparsifier().unwrap()));
        assert!(answers[2].0.len() < phases[2].len());

        let empty = SpectralSketch::new(12, 0.9, config).unwrap();
        let phases = [clique(4, 1), clique(12, 1).split_off(6)];
        let feed = |it: &mut SpectralSketch, updates: &[Update]| it.absorb(Block::new(updates));
        reopens(&empty, &phases, feed, |it| kept(it.sparsifier().unwrap()));
    }
}
