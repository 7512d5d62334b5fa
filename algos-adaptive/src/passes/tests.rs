use std::collections::BTreeSet;

use graph_sketch::sampling::EdgeSampler;
use graph_stream::{MemoryStream, StreamError, Update, Visit};
use testkit::{Script, families};

use super::*;

const NEEDS: Needs = Needs::new(8, 8);

fn least_budget(stream: &mut MemoryStream, config: Config) -> usize {
    match Passes::start::<EdgeSampler>(stream, NEEDS, config.with_memory(1)) {
        Err(Error::OverBudget { needed, budget: 1 }) => needed,
        _ => panic!("one byte was enough"),
    }
}

#[test]
fn the_least_budget_works_and_holds() {
    let edges = families::clique(0..150);
    let script = Script::leaving(&edges, 3000, Seed::new(1));
    for sketch_only in [false, true] {
        let config = Config::new().with_sketch_only(sketch_only);
        let mut stream = script.stream();
        let least = least_budget(&mut stream, config);
        assert!(
            Passes::start::<EdgeSampler>(&mut stream, NEEDS, config.with_memory(least - 1))
                .is_err()
        );

        let mut stream = script.stream();
        let (mut passes, mut sample) =
            Passes::start::<EdgeSampler>(&mut stream, NEEDS, config.with_memory(least)).unwrap();
        let mut found = BTreeSet::new();
        while !sample.is_complete() {
            assert!((passes.edge_budget() / 3..=passes.edge_budget()).contains(&sample.len()));
            found.extend(sample.edges());
            sample = passes.sample::<EdgeSampler>(|edge, _| !found.contains(&edge)).unwrap();
        }
        found.extend(sample.edges());
        assert_eq!(found, edges.iter().copied().collect());
        assert!((least / 3..=least).contains(&passes.peak_bytes()));
        assert_eq!(passes.guarantee(), Guarantee::Certified);
        assert_eq!(passes.count(), stream.passes());
    }
}

#[test]
fn p_sets_the_edge_budget() {
    let mut stream = Script::leaving(&families::clique(0..100), 0, Seed::new(1)).stream();
    let config = Config::new().with_p(2.0).unwrap();
    let (mut passes, sample) = Passes::start::<EdgeSampler>(&mut stream, NEEDS, config).unwrap();
    assert_eq!((passes.edge_budget(), passes.index().len()), (1000, 100));
    assert!((450..=1000).contains(&sample.len()));
    assert_eq!(passes.recover(1000, |_, _| true).unwrap(), None);
    assert_eq!(passes.recover(99, |edge, _| edge.low() == 0).unwrap().unwrap().len(), 99);
    let mut updates = 0;
    passes.fold(|block| block.len() as u64, |len| updates += len).unwrap();
    assert_eq!((updates, passes.count()), (passes.updates(), 4));
}

#[test]
fn a_peak_far_above_the_end_costs_one_more_pass() {
    let clique = families::clique(0..500);
    let doomed = clique.iter().filter(|edge| edge.high() != edge.low() + 1);
    let inserted = clique.iter().map(|edge| Update::insert(edge.low(), edge.high()));
    let mut stream: MemoryStream =
        inserted.chain(doomed.map(|edge| Update::delete(edge.low(), edge.high()))).collect();
    let config = Config::new().with_p(100.0).unwrap().with_sketch_only(true);
    let (passes, sample) = Passes::start::<EdgeSampler>(&mut stream, NEEDS, config).unwrap();
    assert!(sample.is_complete() && sample.edges().eq(families::path(500)));
    assert_eq!(passes.count(), 2);
}

/// Gives one stream on the first pass and another from then on.
struct Changing(Vec<MemoryStream>);

impl Stream for Changing {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        self.0[0].read(max_blocks, visit)
    }
}

impl Replay for Changing {
    fn rewind(&mut self) -> Result<(), StreamError> {
        if self.0[0].passes() > 0 {
            self.0.remove(0);
        }
        Ok(())
    }
}

#[test]
fn a_changed_stream_is_noticed_and_a_reordered_one_is_not() {
    let step = |u, v, delta, weight: i32| (Update::new(u, v, delta), Weight::from(weight));
    let [first, second] = [step(0, 1, 1, 1), step(1, 2, 1, 2)];
    for (later, same) in [
        (vec![second, first], true),
        (vec![first], false),
        (vec![first, step(1, 3, 1, 2)], false),
        (vec![first, step(1, 2, 2, 2)], false),
        (vec![step(0, 1, 1, 2), step(1, 2, 1, 1)], false),
    ] {
        let mut stream =
            Changing(vec![[first, second].into_iter().collect(), later.into_iter().collect()]);
        let (mut passes, _) =
            Passes::start::<EdgeSampler>(&mut stream, NEEDS, Config::new().with_p(2.0).unwrap())
                .unwrap();
        let error = passes.sample::<EdgeSampler>(|_, _| true).err().map(|error| error.to_string());
        assert_eq!(error.as_deref(), (!same).then_some("the input changed between passes"));
    }
}
