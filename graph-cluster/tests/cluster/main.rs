//! Clusters of threads on loopback, against the single sketch and an exact oracle.

mod common;
mod labelled;

use std::fs;
use std::path::Path;

use algos_single_pass::connectivity::{Forest, ForestSketch};
use common::{on_cluster, share};
use graph_cluster::{Cluster, ClusterSketch, Error};
use graph_sketch::{Config, GraphSketch, Guarantee};
use graph_stream::{Edge, MemoryStream, Update};
use sketch_core::{Footprint, Seed};
use testkit::{Script, families};

fn single(updates: &[Update], config: Config) -> ForestSketch {
    let mut sketch = ForestSketch::new(config);
    sketch.ingest(&mut updates.iter().copied().collect::<MemoryStream>()).unwrap();
    sketch
}

fn spread(cluster: &Cluster, updates: &[Update], config: Config) -> Result<Forest, Error> {
    let mut sketch = ClusterSketch::new(cluster, config)?;
    sketch.ingest(&mut share(updates, cluster))?;
    sketch.forest()
}

#[track_caller]
fn assert_all_fail<T>(outcomes: Vec<Result<T, String>>, cause: &str) {
    for outcome in outcomes {
        let message = outcome.err().expect("every process fails");
        assert!(message.contains(cause), "{cause:?} is not in {message:?}");
    }
}

#[test]
fn every_process_gets_the_single_sketchs_forest_edge_for_edge() {
    let scattered = |edge: &Edge| {
        let (u, v) = edge.ends();
        Edge::new(u.wrapping_mul(0x9e37_79b1), v.wrapping_mul(0x9e37_79b1))
    };
    let graphs = [
        Vec::new(),
        families::cycle(700),
        families::joined_cliques(12, 20, 2),
        families::star(3000),
        families::random(600, 0.003, Seed::from(1)).iter().map(scattered).collect(),
    ];
    for (seed, edges) in (0..).zip(graphs) {
        let script = Script::leaving(&edges, edges.len(), Seed::from(seed));
        let updates = script.updates();
        for (processes, sketch_only) in [(1, true), (2, false), (3, true), (4, false)] {
            let config = Config::new().with_seed(seed).with_sketch_only(sketch_only);
            let expected = single(&updates, config).forest().unwrap();
            assert!(script.oracle().is_spanning_forest(expected.edges()));
            for forest in on_cluster(processes, &|cluster| spread(cluster, &updates, config)) {
                assert_eq!(forest.unwrap(), expected, "graph {seed} on {processes} processes");
            }
        }
    }
}

#[test]
fn any_script_gives_the_single_sketchs_forest() {
    fn property(script: Script, seed: u8) {
        let config = Config::new().with_seed(u64::from(seed)).with_sketch_only(seed & 4 == 0);
        let (updates, processes) = (script.updates(), 1 + usize::from(seed % 4));
        let expected = single(&updates, config).forest().unwrap();
        let found = on_cluster(processes, &|cluster| spread(cluster, &updates, config));
        assert_eq!(found, vec![Ok(expected); processes]);
    }
    testkit::check(31, 60, property as fn(_, _));
}

#[test]
fn cuts_that_need_a_search_give_the_single_sketchs_forest() {
    // With one column, some cuts of four edges fall in two pairs, and some of three in one bucket.
    for (hubs, sketch_only) in [(3, true), (4, true), (4, false)] {
        let edges = families::hubs_and_leaves(hubs, 3000);
        let updates = Vec::from_iter(edges.iter().map(|it| Update::insert(it.low(), it.high())));
        let config = Config::new().with_sketch_only(sketch_only);
        let mut whole = ForestSketch::with_columns(1, config).unwrap();
        whole.ingest(&mut MemoryStream::from_iter(updates.iter().copied())).unwrap();
        let found = on_cluster(3, &|cluster| {
            let mut sketch = ClusterSketch::with_columns(cluster, 1, config)?;
            sketch.ingest(&mut share(&updates, cluster))?;
            sketch.forest()
        });
        assert_eq!(found, vec![Ok(whole.forest().unwrap()); 3], "{hubs} hubs");
    }
}

#[test]
fn a_large_sketch_is_split_evenly_and_never_gathered() {
    // Enough groups for several slices, and enough updates for several epochs.
    let updates = Script::leaving(&families::cycle(12_000), 150_000, Seed::from(2)).updates();
    let config = Config::new().with_sketch_only(true);
    let whole = single(&updates, config);
    let outcomes = on_cluster(4, &|cluster| {
        let mut sketch = ClusterSketch::new(cluster, config)?;
        let own = if cluster.process() == 1 { &updates[..] } else { &[] };
        sketch.ingest(&mut own.iter().copied().collect::<MemoryStream>())?;
        let ingest_bytes = cluster.total(cluster.bytes_sent())?;
        let forest = sketch.forest()?;
        let query_bytes = cluster.total(cluster.bytes_sent())? - ingest_bytes;
        Ok((forest, sketch.sketch_bytes(), ingest_bytes as usize, query_bytes as usize))
    });
    let expected = whole.forest().unwrap();
    for (forest, part_bytes, ingest_bytes, query_bytes) in outcomes.into_iter().map(Result::unwrap)
    {
        assert_eq!(forest, expected);
        assert!(part_bytes < whole.sketch_bytes() * 3 / 10, "{part_bytes}");
        assert!((4 * updates.len()..6 * updates.len()).contains(&ingest_bytes), "{ingest_bytes}");
        assert!(query_bytes < whole.sketch_bytes() / 4, "{query_bytes}");
    }
}

#[test]
fn too_few_columns_fail_everywhere_unless_the_lists_can_finish_the_forest() {
    // So many cuts of four edges that some defeat one column, at vertices that are all light.
    let outcomes = on_cluster(3, &|cluster| {
        let attempt = |sketch_only, cut, copies| {
            let edges = families::hubs_and_leaves(cut, 60);
            let shifted = |by| edges.iter().map(move |edge| (edge.low() + by, edge.high() + by));
            let ends = (0..100).flat_map(|nth| shifted(64 * nth));
            let updates = Vec::from_iter(ends.map(|(u, v)| Update::new(u, v, copies)));
            let config = Config::new().with_sketch_only(sketch_only);
            let mut sketch = ClusterSketch::with_columns(cluster, 1, config)?;
            sketch.ingest(&mut share(&updates, cluster))?;
            sketch.forest()
        };
        // A search mends any cut of three, but cannot be sure of a pair with such large counts.
        assert_eq!(attempt(true, 3, 1)?.components().count(), 100);
        let failed = attempt(true, 4, 1 << 30);
        assert!(matches!(failed, Err(Error::Sketch(graph_sketch::Error::Undecodable))));
        attempt(false, 4, 1 << 30)
    });
    for forest in outcomes.into_iter().map(Result::unwrap) {
        assert_eq!((forest.components().count(), forest.guarantee()), (100, Guarantee::Exact));
    }
}

#[test]
fn faults_of_the_whole_are_reported_by_every_process() {
    let updates = [Update::insert(1, 2), Update::delete(70, 200), Update::insert(2, 200)];
    for sketch_only in [false, true] {
        let config = Config::new().with_sketch_only(sketch_only);
        let outcomes = on_cluster(3, &|cluster| spread(cluster, &updates, config));
        assert_all_fail(outcomes, "edge (70, 200) is deleted more often");
    }
    let own_seed = |cluster: &Cluster| Config::new().with_seed(cluster.process() as u64 / 2);
    let outcomes = on_cluster(3, &|cluster| spread(cluster, &[], own_seed(cluster)));
    assert_all_fail(outcomes, "the processes differ in seed");

    let updates = Vec::from_iter((0..2000).map(|leaf| Update::insert(leaf, leaf + 1)));
    let tight = Config::new().with_sketch_only(true).with_memory(1 << 20);
    let outcomes = on_cluster(2, &|cluster| spread(cluster, &updates, tight));
    assert_all_fail(outcomes, "the budget is 1048576");
}

#[test]
fn a_process_that_gives_up_tells_the_others_why() {
    let outcomes = on_cluster(3, &|cluster| {
        cluster.share(&[])?;
        if cluster.process() == 1 {
            cluster.abandon(&"the disk is full");
            return Err(Error::Checkpoint("process 1 stopped: the disk is full".to_owned()));
        }
        cluster.alarm().wait()
    });
    assert_all_fail(outcomes, "process 1 stopped: the disk is full");
}

/// Resumes, goes on to step `last` of three, checkpointing after each, and returns the step that
/// it resumed from with the forest.
fn run_to(path: &Path, updates: &[Update], last: u8) -> Vec<Result<(u8, Forest), String>> {
    on_cluster(2, &|cluster| {
        let mut sketch = ClusterSketch::new(cluster, Config::new().with_sketch_only(true))?;
        let done = sketch.resume(path)?.map_or(0, |position| position[0]);
        for (step, updates) in (1..=last).zip(updates.chunks(updates.len().div_ceil(3))) {
            if step > done {
                sketch.ingest(&mut share(updates, cluster))?;
                sketch.checkpoint(path, &[step])?;
            }
        }
        Ok((done, sketch.forest()?))
    })
}

#[test]
fn a_restart_finds_a_whole_checkpoint_wherever_a_kill_falls() {
    let updates = Script::leaving(&families::grid(10, 30), 600, Seed::from(3)).updates();
    let expected = single(&updates, Config::new().with_sketch_only(true)).forest().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    let saved = [1, 2].map(|step| {
        run_to(&file("run"), &updates, step);
        ["run.0", "run.1"].map(|name| fs::read(file(name)).unwrap())
    });
    // The step in each of run.0, run.0.next, run.1 and run.1.next, and the step to resume from.
    let cases = [
        ([0, 1, 0, 0], Ok(0)),
        ([0, 1, 0, 1], Ok(1)),
        ([1, 0, 0, 1], Ok(1)),
        ([1, 2, 0, 1], Ok(1)),
        ([1, 0, 1, 2], Ok(1)),
        ([1, 2, 1, 2], Ok(2)),
        ([1, 2, 2, 0], Ok(2)),
        ([1, 0, 2, 0], Err("are of different runs")),
        ([1, 0, 0, 0], Err("process 1 has no checkpoint")),
    ];
    for (steps, outcome) in cases {
        for (place, name) in ["run.0", "run.0.next", "run.1", "run.1.next"].iter().enumerate() {
            match steps[place] {
                0 => drop(fs::remove_file(file(name))),
                step => fs::write(file(name), &saved[step - 1][place / 2]).unwrap(),
            }
        }
        let resumed = run_to(&file("run"), &updates, 3);
        match outcome {
            Ok(step) => assert_eq!(resumed, vec![Ok((step, expected.clone())); 2], "{steps:?}"),
            Err(cause) => assert_all_fail(resumed, cause),
        }
    }
    fs::write(file("run.1"), &saved[0][1][..saved[0][1].len() - 9]).unwrap();
    assert_all_fail(run_to(&file("run"), &updates, 3), "run.1: the saved sketch is truncated");
    fs::write(file("run.1"), &saved[0][0]).unwrap();
    assert_all_fail(run_to(&file("run"), &updates, 3), "differ in part: 1 and 0");
}
