//! Components of any labels, against petgraph.

use std::collections::BTreeMap;

use graph_cluster::{ClusterComponents, Readers};
use graph_io::{Cell, GraphReader, Label, Name, ReadOptions};
use graph_sketch::Config;
use graph_stream::{Edge, Update, Vertex};
use sketch_core::Seed;
use testkit::{Script, families};

use super::on_cluster;

#[derive(Debug, Default)]
struct Outcome {
    named: Vec<[Vertex; 2]>,
    forest: Vec<[Vertex; 2]>,
    count: u64,
    passes: u64,
    rounds: u64,
    bytes: usize,
    sent: u64,
}

fn vertex(name: Name<'_>) -> Vertex {
    let Cell::Label(Label::Text(text)) = name.cell(false) else { panic!("{name:?} is no text") };
    text[1..].parse().unwrap()
}

fn run(updates: &[Update], processes: usize, config: Config, wants_forest: bool) -> Vec<Outcome> {
    let deletes = updates.iter().any(|update| update.delta() < 0);
    let row = |update: &Update| {
        let op = if deletes { format!("{},", update.delta()) } else { String::new() };
        format!("{op}v{:010},v{:010}\n", update.ends().0, update.ends().1)
    };
    let file = tempfile::NamedTempFile::with_suffix(".csv").unwrap();
    let header = if deletes { "op,source,target\n" } else { "source,target\n" };
    std::fs::write(&file, header.to_owned() + &String::from_iter(updates.iter().map(row))).unwrap();
    let outcomes = on_cluster(processes, &|cluster| {
        let mut reader =
            GraphReader::open([&file], &ReadOptions::new().with_memory(1 << 20)).unwrap();
        reader.keep_share(cluster.process(), processes);
        let graph = ClusterComponents::new(cluster, config);
        let mut graph = if wants_forest { graph.with_forest() } else { graph };
        graph.ingest(&mut reader)?;
        let (passes, rounds, bytes) = (graph.passes(), graph.rounds(), graph.peak_bytes());
        let (count, sent) = (graph.census()?.count(), cluster.bytes_sent());
        let mut outcome = Outcome { count, passes, rounds, bytes, sent, ..Outcome::default() };
        let readers = if cluster.process() == 0 { Readers::This } else { Readers::Others };
        graph.assignment(readers, &mut |row| outcome.named.push(row.map(vertex)))?;
        graph.forest(readers, &mut |row| outcome.forest.push(row.map(vertex)))?;
        Ok(outcome)
    });
    outcomes.into_iter().map(Result::unwrap).collect()
}

/// Each vertex with the least of its component.
fn least_fellows(script: &Script) -> Vec<[Vertex; 2]> {
    let (graph, mut named) = (script.oracle().graph(), BTreeMap::new());
    for part in petgraph::algo::tarjan_scc(&graph) {
        let least = part.iter().map(|&node| graph[node]).min().unwrap();
        named.extend(part.into_iter().map(|node| (graph[node], least)));
    }
    named.into_iter().map(Into::into).collect()
}

#[test]
fn names_and_forests_are_petgraphs() {
    fn property(script: Script, seed: u8) {
        let script = Script::from_iter(script.updates());
        let config = Config::new().with_seed(u64::from(seed)).with_sketch_only(seed & 8 == 0);
        let wants_forest = seed & 4 == 0;
        let Outcome { named, forest, count, .. } =
            run(&script.updates(), 1 + usize::from(seed % 4), config, wants_forest).remove(0);
        assert_eq!(
            (&named, count),
            (&least_fellows(&script), script.oracle().component_count() as u64)
        );
        if wants_forest {
            let edges = Vec::from_iter(script.oracle().edges());
            assert!(forest.iter().all(|&[u, v]| edges.contains(&Edge::new(u, v))));
            assert_eq!(forest.len() as u64 + count, named.len() as u64);
            let loops = named.iter().map(|&[vertex, _]| [vertex; 2]);
            assert_eq!(
                least_fellows(&loops.chain(forest).map(|[u, v]| Update::insert(u, v)).collect()),
                named
            );
        }
    }
    testkit::check(30, 120, property as fn(_, _));
}

#[test]
fn a_dense_graph_takes_a_few_passes_within_each_budget() {
    let edges = families::joined_cliques(8, 200, 0);
    let script = Script::leaving(&edges, 20_000, Seed::from(1));
    let outcomes = run(&script.updates(), 3, Config::new().with_memory(150_000), false);
    assert_eq!(outcomes[0].named, least_fellows(&script));
    for outcome in outcomes {
        assert!(
            (2..=4).contains(&outcome.passes) && outcome.bytes < edges.len(),
            "{} passes, {} bytes",
            outcome.passes,
            outcome.bytes
        );
    }
}

#[test]
fn a_long_path_takes_few_rounds_and_a_hub_swamps_nobody() {
    let path = Vec::from_iter((0..1 << 16).map(|v| Edge::new(v, v + 1)));
    let runs = [(false, false), (false, true), (true, false), (true, true)];
    for edges in [path, families::star(1 << 16)] {
        let updates =
            Vec::from_iter(edges.iter().map(|edge| Update::insert(edge.low(), edge.high())));
        for (sketch_only, wants_forest) in runs {
            let outcomes =
                run(&updates, 4, Config::new().with_sketch_only(sketch_only), wants_forest);
            let named = &outcomes[0].named;
            assert!(named.iter().all(|row| row[1] == 0) && named.is_sorted());
            let mean = outcomes.iter().map(|outcome| outcome.sent).sum::<u64>() / 4;
            for Outcome { count, rounds, sent, bytes, .. } in outcomes {
                assert!(count == 1 && rounds <= 4 * 16, "{rounds} rounds");
                assert!(sent < mean * 5 / 4, "{sent} of {mean} sent");
                assert!(sketch_only || wants_forest || bytes < 9 * edges.len() / 4, "{bytes} held");
            }
        }
    }
}
