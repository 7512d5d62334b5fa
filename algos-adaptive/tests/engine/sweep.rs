//! Every algorithm over shapes, orders of rows, budgets and p.

use algos_adaptive::{Config, Edge, Error, MemoryStream, Method, Update, Weight};
use testkit::{Script, Seed, families};

use crate::algorithms::{self, Algorithm, Kind, Run, Truth};
use crate::{LATE_LABELS, Source, insertions, with_churn};

/// What the labels of each input come to.
const LABELS: usize = 300_000;

/// The most passes that these small graphs may take, in any room.
const MOST_PASSES: usize = 40;

struct Input {
    truth: Truth,
    plain: MemoryStream,
    weighted: MemoryStream,
}

impl Input {
    fn new(updates: Vec<Update>, least_cut: usize) -> Self {
        let weight = |edge: Edge| Weight::from(1 + (edge.key() % 1009 * 211 % 1009) as i32);
        let script =
            Script { steps: updates.into_iter().map(|it| (it, weight(it.edge()))).collect() };
        let truth = Truth::new(&script, least_cut);
        Self { truth, plain: script.stream(), weighted: script.weighted_stream() }
    }

    /// Checks the answer, and what is reported of the passes, the bytes and the method.
    fn run(&self, algorithm: &Algorithm, config: Config, labels: usize) -> Result<Run, Error> {
        let updates = if algorithm.is_weighted { &self.weighted } else { &self.plain };
        let mut source = Source::file(updates, labels);
        println!("{} in {:?} bytes with p = {:?}", algorithm.name, config.memory(), config.p());
        let run = (algorithm.run)(&self.truth, &mut source, config)?;
        assert_eq!(run.passes, source.updates.passes());
        assert!(run.passes <= MOST_PASSES, "{run:?}");
        assert!(
            config.memory().is_none_or(|budget| run.bytes + labels <= budget + LATE_LABELS),
            "{run:?}"
        );
        assert!(run.passes == 1 || run.method != Method::UnionFind, "{run:?}");
        Ok(run)
    }

    fn sweep(&self) {
        let within = |bytes| Config::new().with_memory(bytes);
        for algorithm in &algorithms::all() {
            let free = self.run(algorithm, Config::new(), 0).unwrap();
            if algorithm.kind != Kind::Samples {
                assert_eq!((free.method, free.passes), (Method::ExactLog, 1));
                // The room that it reports is enough for the same exact answer.
                let tight = self.run(algorithm, within(free.bytes + LABELS), LABELS).unwrap();
                assert!(
                    tight.method == Method::ExactLog || algorithm.name == "min cut",
                    "{tight:?}"
                );
            }
            if algorithm.kind != Kind::Estimates {
                for p in [2.0, 4.0, 1000.0] {
                    self.run(algorithm, Config::new().with_p(p).unwrap(), 0).unwrap();
                }
            }
            for budget in [LABELS + 2000, LABELS + free.bytes / 2] {
                match self.run(algorithm, within(budget), LABELS) {
                    Ok(_) | Err(Error::Outgrown { .. }) => {}
                    Err(Error::OverBudget { needed, .. }) => {
                        self.run(algorithm, within(needed), LABELS).unwrap();
                        let less = LABELS + (needed - LABELS) * 4 / 5;
                        assert!(
                            self.run(algorithm, within(less), LABELS).is_err(),
                            "{needed} is too much"
                        );
                    }
                    Err(error) => panic!("{error}"),
                }
            }
        }
    }
}

fn shuffled(edges: &[Edge], decoys: usize) -> Vec<Update> {
    Script::leaving(edges, decoys, Seed::new(1)).updates()
}

#[test]
fn a_sparse_graph() {
    Input::new(shuffled(&families::grid(30, 40), 500), 2).sweep();
}

#[test]
fn a_dense_graph() {
    Input::new(shuffled(&families::joined_cliques(2, 110, 12), 3000), 12).sweep();
}

#[test]
fn hubs() {
    Input::new(shuffled(&families::hubs_and_leaves(3, 1000), 500), 3).sweep();
}

#[test]
fn dense_rows_first_and_last_without_deletions() {
    let edges = [families::clique(0..120), families::path(800).split_off(119)].concat();
    Input::new(insertions(&edges).collect(), 1).sweep();
    Input::new(insertions(&edges).rev().collect(), 1).sweep();
}

#[test]
fn most_edges_come_and_go() {
    let pairs = Vec::from_iter((0..150).map(|pair| Edge::new(2 * pair, 2 * pair + 1)));
    Input::new(with_churn(&pairs, &families::clique(0..300)), 0).sweep();
}

#[test]
fn a_graph_is_far_larger_midway() {
    let kept = families::joined_cliques(10, 30, 0);
    Input::new(with_churn(&kept, &families::clique(0..300)), 0).sweep();
}
