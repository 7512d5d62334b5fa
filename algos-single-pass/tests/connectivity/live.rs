use std::collections::{BTreeMap, BTreeSet};

use algos_single_pass::connectivity::{Event, ForestSketch, LiveConnectivity, PeriodicComponents};
use algos_single_pass::prelude::*;
use algos_single_pass::{Block, Config, Edge, Error, Guarantee, Update, Vertex};
use graph_stream::MemoryStream;
use petgraph::unionfind::UnionFind;
use testkit::{Random, Script, Seed, families};

use crate::{both_storages, far};

/// A live graph beside its edges, whose components petgraph finds afresh when they may have changed.
struct Checked {
    live: LiveConnectivity,
    copies: BTreeMap<Edge, i32>,
    /// Each vertex's place in `roots`.
    places: BTreeMap<Vertex, usize>,
    roots: Vec<usize>,
    /// The ids that were given up.
    retired: BTreeSet<u64>,
    splits: usize,
}

impl Checked {
    /// The graph that has taken `edges` as one batch.
    fn new(config: Config, edges: &[Edge]) -> Self {
        let (copies, places, roots, retired) = Default::default();
        let live = LiveConnectivity::new(config);
        let mut checked = Self { live, copies, places, roots, retired, splits: 0 };
        checked.ingest(&Vec::from_iter(edges.iter().map(|it| Update::insert(it.low(), it.high()))));
        checked
    }

    fn ingest(&mut self, updates: &[Update]) {
        self.live.ingest(&mut MemoryStream::from_iter(updates.iter().copied())).unwrap();
        updates.iter().for_each(|&update| _ = self.note(update));
        self.find_roots();
    }

    /// Returns the edge's copies.
    fn note(&mut self, update: Update) -> i32 {
        for end in [update.ends().0, update.ends().1] {
            if !self.places.contains_key(&end) {
                self.places.insert(end, self.roots.len());
                self.roots.push(self.roots.len());
            }
        }
        let copies = self.copies.remove(&update.edge()).unwrap_or(0) + update.delta();
        self.copies.extend((copies != 0).then_some((update.edge(), copies)));
        copies
    }

    fn find_roots(&mut self) {
        let mut sets = UnionFind::new(self.roots.len());
        for edge in self.copies.keys() {
            sets.union(self.places[&edge.low()], self.places[&edge.high()]);
        }
        self.roots = sets.into_labeling();
    }

    fn root(&self, vertex: Vertex) -> usize {
        self.roots[self.places[&vertex]]
    }

    fn size(&self, vertex: Vertex) -> u64 {
        let root = self.root(vertex);
        self.roots.iter().filter(|&&other| other == root).count() as u64
    }

    fn id(&self, vertex: Vertex) -> Option<u64> {
        self.live.component_of(vertex).unwrap().map(|component| component.id())
    }

    fn apply(&mut self, update: Update) {
        let (u, v) = update.ends();
        let copies = self.note(update);
        let (was_joined, ids) = (self.root(u) == self.root(v), [self.id(u), self.id(v)]);
        let sizes_before = [self.size(u), self.size(v)];
        if copies == 0 || !was_joined {
            self.find_roots();
        }
        let change = self.live.apply(update).unwrap();
        let event = match (was_joined, self.root(u) == self.root(v)) {
            (false, true) => Some(Event::Merge),
            (true, false) => Some(Event::Split),
            _ => None,
        };
        assert_eq!(change.map(|change| change.event()), event, "{update:?}");
        let Some(change) = change else {
            return assert!(ids[0].is_none() || ids[0] == self.id(u));
        };
        let (parts, whole) = (change.parts(), change.whole());
        let [kept, other] = if parts[0].id() == whole.id() { parts } else { [parts[1], parts[0]] };
        assert!(kept.size() >= other.size() && other.id() != whole.id());
        assert!(parts.iter().all(|part| !self.retired.contains(&part.id())));
        if event == Some(Event::Merge) {
            assert_eq!(parts.map(|part| part.size()), sizes_before);
            assert!(ids.iter().zip(parts).all(|(id, part)| id.is_none_or(|id| id == part.id())));
            assert_eq!(self.live.component_of(v).unwrap(), Some(whole));
            self.retired.insert(other.id());
        } else {
            assert_eq!(parts.map(|part| part.size()), [self.size(u), self.size(v)]);
            assert_eq!(ids[0], Some(whole.id()));
            assert_eq!([self.id(u), self.id(v)], parts.map(|part| Some(part.id())));
            self.splits += 1;
        }
    }

    /// Checks that there is one id for each component, and returns each vertex's.
    fn ids(&self) -> Vec<u64> {
        let ids = Vec::from_iter(self.places.keys().map(|&vertex| self.id(vertex).unwrap()));
        let roots = || self.places.keys().map(|&vertex| self.root(vertex));
        let count = self.live.component_count().unwrap() as usize;
        assert_eq!(BTreeSet::from_iter(roots()).len(), count);
        assert_eq!(BTreeSet::from_iter(&ids).len(), count);
        assert_eq!(BTreeSet::from_iter(roots().zip(&ids)).len(), count);
        for &vertex in self.places.keys().step_by(1 + self.places.len() / 4) {
            let members = self.places.keys().filter(|&&it| self.root(it) == self.root(vertex));
            assert_eq!(self.live.members(vertex).unwrap(), Vec::from_iter(members.copied()));
        }
        ids
    }

    /// Deletes or inserts `steps` of `edges`, so that about a share of `presence` is there.
    fn flicker(&mut self, edges: &[Edge], presence: f64, steps: usize, seed: u64) {
        let (mut rng, mut done) = (Seed::new(seed).rng(), 0);
        while done < steps {
            let edge = edges[rng.below(edges.len() as u64) as usize];
            let is_wanted = rng.unit() < presence;
            if is_wanted != self.copies.contains_key(&edge) {
                self.apply(Update::new(edge.high(), edge.low(), if is_wanted { 1 } else { -1 }));
                done += 1;
            }
        }
        self.ids();
    }
}

fn spread(edges: Vec<Edge>) -> Vec<Edge> {
    edges.into_iter().map(|edge| Edge::new(far(edge.low()), far(edge.high()))).collect()
}

#[test]
fn every_change_agrees_with_petgraph() {
    fn property(script: Script, seed: u64) {
        for config in both_storages(seed) {
            let mut graph = Checked::new(config, &[]);
            script.updates().into_iter().for_each(|update| graph.apply(update));
            graph.ids();
            assert!(config.sketch_only() || graph.live.guarantee().unwrap() == Guarantee::Exact);
        }
    }
    testkit::check(150, 60, property as fn(_, _));
}

#[test]
fn ids_outlast_saving_and_batches() {
    fn property(script: Script, seed: u64) {
        let updates = script.updates();
        let mut parts = updates.chunks(1 + updates.len() / 4);
        let [first, second, batch, last] = [(); 4].map(|()| parts.next().unwrap_or_default());
        for config in both_storages(seed) {
            let mut graph = Checked::new(config, &[]);
            first.iter().for_each(|&update| graph.apply(update));
            let (ids, mut unsaved) = (graph.ids(), graph.live.clone());
            graph.live = LiveConnectivity::from_bytes(&graph.live.to_bytes()).unwrap();
            assert_eq!(graph.ids(), ids);
            for &update in second {
                graph.apply(update);
                unsaved.apply(update).unwrap();
            }
            let id = |&vertex: &Vertex| unsaved.component_of(vertex).unwrap().unwrap().id();
            assert_eq!(graph.ids(), Vec::from_iter(graph.places.keys().map(id)));
            graph.ingest(batch);
            graph.ids();
            last.iter().for_each(|&update| graph.apply(update));
            let whole = crate::fed(ForestSketch::new(config), &script);
            assert_eq!(
                graph.live.sketch().forest().unwrap().edges(),
                whole.forest().unwrap().edges()
            );
        }
    }
    testkit::check(100, 60, property as fn(_, _));
}

#[test]
fn after_a_batch_an_id_is_with_most_of_its_vertices() {
    let mut graph = Checked::new(Config::new(), &families::path(100));
    let id = graph.id(0);
    let mut batch = vec![Update::delete(9, 10), Update::insert(99, 100)];
    batch.splice(0..0, (0..50_000).map(|at| Update::insert(1000 + at, 1001 + at)));
    graph.ingest(&batch);
    graph.ids();
    assert_eq!(graph.id(100), id);
}

#[test]
fn sparse_shapes_are_repaired() {
    let shapes = [
        (families::path(1500), 0.995),
        (families::cycle(1500), 0.999),
        (families::grid(35, 35), 0.6),
        (families::random(1000, 0.005, Seed::new(1)), 0.4),
        (families::tree(1500, Seed::new(1)), 0.99),
        (families::hubs_and_leaves(2, 1500), 0.8),
    ];
    for (seed, (edges, presence)) in (0..).zip(shapes) {
        let edges = spread(edges);
        for config in both_storages(seed) {
            let mut graph = Checked::new(config, &edges);
            graph.flicker(&edges, presence, 1500, seed);
            assert!(graph.splits > 20, "shape {seed} had {} splits", graph.splits);
        }
    }
}

#[test]
fn few_edges_between_dense_parts_are_found() {
    for seed in 0..3 {
        let inside = spread(families::joined_cliques(3, 50, 0));
        let mut rng = Seed::new(seed).rng();
        let mut end = |part: u32| far(50 * (part % 3) + rng.below(50) as u32);
        let bridges = Vec::from_iter((0..12).map(|at| Edge::new(end(at), end(at + 1))));
        for config in both_storages(seed) {
            let mut graph = Checked::new(config, &inside);
            for round in 0..6 {
                graph.flicker(&bridges, 0.25, 100, round);
                graph.flicker(&inside, 0.9, 100, round);
            }
            // So many edges between the parts end their special treatment.
            graph.flicker(&spread(families::clique(0..150)), 0.3, 600, seed);
            assert!(graph.splits > 20);
        }
    }
}

#[test]
fn memory_follows_the_vertices_of_a_dense_graph() {
    const SIZE: u32 = 1500;
    let mut graph = LiveConnectivity::default();
    let mut halves = spread(families::joined_cliques(2, SIZE, 0));
    halves.sort_by_key(|edge| edge.key().wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mut event =
        |u, v, delta| graph.apply(Update::new(u, v, delta)).unwrap().map(|it| it.event());
    let merges = halves.iter().filter(|edge| event(edge.low(), edge.high(), 1).is_some()).count();
    assert_eq!(merges as u32, 2 * SIZE - 2);
    for round in 0..20 {
        let bridges = [0, 1, 2].map(|nth| (far(7 * round + nth), far(SIZE + 11 * round + nth)));
        assert_eq!(bridges.map(|(u, v)| event(u, v, 1)), [Some(Event::Merge), None, None]);
        assert_eq!(bridges.map(|(u, v)| event(u, v, -1)), [None, None, Some(Event::Split)]);
    }
    let events = Vec::from_iter((1..SIZE).map(|other| event(0, far(other), -1)));
    assert_eq!(events.iter().position(Option::is_some), Some(SIZE as usize - 2));
    assert_eq!(
        (graph.component_count().unwrap(), graph.guarantee().unwrap()),
        (3, Guarantee::Certified)
    );
    // Lists of all the neighbours would take 6,000 bytes for each vertex.
    assert!(graph.sketch_bytes() < 3000 * 2 * SIZE as usize, "{}", graph.sketch_bytes());
    assert_eq!(graph.sketch().components().unwrap().count(), 3);
}

#[test]
fn a_cut_that_cannot_be_decoded_is_no_split() {
    let mut failures = 0;
    for seed in 0..2000 {
        let config = Config::new().with_seed(seed).with_sketch_only(true);
        let mut graph = LiveConnectivity::from(ForestSketch::with_columns(1, config).unwrap());
        (1..6).for_each(|vertex| _ = graph.apply(Update::insert(vertex - 1, vertex)).unwrap());
        // Cuts of four edges in this many copies are the hardest.
        (0..5).for_each(|vertex| _ = graph.apply(Update::new(vertex, 9, 1 << 30)).unwrap());
        match graph.apply(Update::new(0, 9, -1 << 30)) {
            Ok(change) => assert_eq!(change, None),
            Err(error) => failures += u32::from(matches!(error, Error::Undecodable)),
        }
    }
    assert!(failures > 0, "one column is to fail now and then");
}

#[test]
fn a_census_is_the_same_by_repair_and_by_decoding() {
    let script =
        Script::leaving(&families::random(3000, 0.0005, Seed::new(2)), 30_000, Seed::new(2));
    for config in both_storages(5) {
        let mut periodic = PeriodicComponents::from(ForestSketch::new(config));
        let (mut done, mut methods) = (0, Vec::new());
        let steps = [20_000].into_iter().chain([3; 30]).chain([usize::MAX / 2]);
        for step in steps {
            let until = script.steps.len().min(done + step);
            periodic
                .ingest(&mut Script { steps: script.steps[done..until].to_vec() }.stream())
                .unwrap();
            done = until;
            let mut sizes = BTreeMap::<Vertex, u64>::new();
            let oracle = Script { steps: script.steps[..done].to_vec() }.oracle();
            oracle
                .components()
                .into_iter()
                .for_each(|(_, name)| *sizes.entry(name).or_default() += 1);
            let mut counts = BTreeMap::<u64, u64>::new();
            sizes.values().for_each(|&size| *counts.entry(size).or_default() += 1);
            let census = periodic.census().unwrap();
            assert_eq!(
                (census.count(), census.sizes()),
                (sizes.len() as u64, Vec::from_iter(counts))
            );
            methods.push(census.is_repaired());
        }
        assert!(!methods[0] && methods[30]);
    }
}

#[test]
fn queries_between_updates_agree_with_petgraph() {
    fn property(script: Script, seed: u64) {
        let mut graphs = both_storages(seed).map(LiveConnectivity::new);
        for (done, update) in (1..).zip(script.updates()) {
            let oracle = Script { steps: script.steps[..done].to_vec() }.oracle();
            let components = oracle.components();
            let (u, u_name) = components[done % components.len()];
            for graph in &mut graphs {
                graph.absorb(Block::new(&[update]));
                assert_eq!(graph.component_count().unwrap(), oracle.component_count() as u64);
                for &(v, v_name) in &components {
                    assert_eq!(graph.connected(u, v).unwrap(), u_name == v_name);
                }
            }
        }
    }
    testkit::check(40, 16, property as fn(_, _));
}

#[test]
fn an_insertion_that_only_repays_a_deletion_connects_nothing() {
    let mut graph = LiveConnectivity::default();
    graph.declare(&(0..3).into());
    assert_eq!(graph.component_count().unwrap(), 3);
    graph.delete(0, 1);
    assert!(matches!(graph.connected(0, 1), Err(Error::NegativeEdge(_))));
    graph.insert(0, 1);
    assert!(!graph.connected(0, 1).unwrap());
}

#[test]
fn stored_ids_are_unchanged() {
    let mut graph = Checked::new(Config::new(), &families::path(40));
    graph.flicker(&families::path(40), 0.7, 30, 1);
    let view =
        |live: &LiveConnectivity| Vec::from_iter((0..40).map(|it| live.component_of(it).unwrap()));
    testkit::laws::fixture(crate::fixture("live").replace("/v1/", "/v2/"), &graph.live, view);
}

#[test]
fn a_stored_graph_whose_ends_disagree_is_refused() {
    use sketch_core::codec::{Decoder, Encoder};

    let mut graph = LiveConnectivity::default();
    families::path(8).iter().for_each(|edge| graph.insert(edge.low(), edge.high()));
    let saved = graph.to_bytes();
    let mut rest = &saved[..];
    let mut input = Decoder::new(&mut rest).unwrap();
    let contents = Vec::from_iter(std::iter::from_fn(|| input.raw::<1>().ok()).flatten());
    let mut refused = 0;
    for (at, value) in (0..contents.len()).flat_map(|at| (0..12).map(move |value| (at, value))) {
        let (mut damaged, mut bytes) = (contents.clone(), Vec::new());
        damaged[at] = value;
        let mut out = Encoder::new(&mut bytes, LiveConnectivity::KIND);
        out.raw(&damaged);
        out.finish().unwrap();
        if let Ok(mut live) = LiveConnectivity::from_bytes(&bytes) {
            let applied =
                (0..8).try_for_each(|it| live.apply(Update::delete(it, it + 1)).map(drop));
            refused += usize::from(matches!(applied, Err(Error::Undecodable)));
        }
    }
    assert!(refused > 0);
}
