//! Passes end, and notice a stream that changes.

use algos_adaptive::connectivity::{components, minimum_spanning_forest};
use algos_adaptive::matching::{maximal_matching, maximal_matching_on};
use algos_adaptive::{Config, Edge, Error, Guarantee, MemoryStream, Method, Replay, Solved};
use algos_adaptive::{Stream, StreamError, Update, Weight};
use graph_sketch::sampling::EdgeSampler;
use graph_stream::Visit;
use gsketch_traits::{Block, EdgeSample, Footprint, LinearSketch, Mismatch, SamplerOfEdges, Sign};
use testkit::{Script, Seed, families};

use crate::{insertions, with_churn};

#[test]
fn a_few_edges_among_many_that_come_and_go_take_few_passes() {
    fn property(seed: u64, p: u8, share: u8) {
        let pairs = Vec::from_iter((0..100).map(|pair| Edge::new(2 * pair, 2 * pair + 1)));
        let passing = families::random(200, 0.1 + f64::from(share % 10) / 10.0, Seed::new(seed));
        let config = Config::new().with_seed(seed).with_p(1.0 + f64::from(p % 16)).unwrap();
        let found =
            components(&mut MemoryStream::from_iter(with_churn(&pairs, &passing)), config).unwrap();
        assert_eq!(found.answer().count(), 100);
        assert!(found.passes() <= 5, "{} passes", found.passes());
    }
    testkit::check(100, 256, property as fn(_, _, _));
}

#[test]
fn a_peak_far_above_the_end_costs_a_sampler_one_more_pass() {
    let mut stream =
        MemoryStream::from_iter(with_churn(&families::path(500), &families::clique(0..500)));
    let config = Config::new().with_p(100.0).unwrap().with_sketch_only(true);
    let matching = maximal_matching(&mut stream, config).unwrap();
    assert_eq!((matching.passes(), stream.passes()), (2, 2));
    assert!(matching.size() >= 167 && matching.edges().iter().all(|it| it.high() == it.low() + 1));
}

#[test]
fn p_sets_the_size_of_a_sample() {
    // At p = 2, a hundred vertices have room for a thousand edges.
    for (edges, is_whole) in [(1000, true), (1001, false)] {
        let edges = [families::star(100), families::clique(1..100)].concat()[..edges].to_vec();
        let mut stream: MemoryStream = insertions(&edges).collect();
        let found = Solved::from(
            maximal_matching(&mut stream, Config::new().with_p(2.0).unwrap()).unwrap(),
        );
        assert_eq!((found.method() == Method::ExactLog, found.passes() == 1), (is_whole, is_whole));
    }
}

#[test]
fn the_least_budget_of_a_sampler_works_and_holds() {
    let mut stream = Script::leaving(&families::clique(0..300), 3000, Seed::new(1)).stream();
    for sketch_only in [false, true] {
        let config = Config::new().with_sketch_only(sketch_only).with_p(1.0).unwrap();
        let mut run =
            |bytes| maximal_matching_on::<EdgeSampler>(&mut stream, config.with_memory(bytes));
        let Err(Error::OverBudget { needed, budget: 1 }) = run(1) else {
            panic!("a byte was enough")
        };
        assert!(run(needed - 1).is_err());
        let matching = run(needed).unwrap();
        assert_eq!((matching.size(), matching.guarantee()), (150, Guarantee::Certified));
        assert!((needed / 3..=needed).contains(&matching.sketch_bytes()));
    }
}

/// A sampler that never finds an edge, nor admits that there is none.
#[derive(Clone)]
struct Blind(Config);

impl SamplerOfEdges for Blind {
    fn empty(_: usize, _: bool, config: Config) -> Self {
        Self(config)
    }

    fn config(&self) -> &Config {
        &self.0
    }

    fn target(&self) -> usize {
        0
    }

    fn absorb_by(&mut self, _: Block<'_>, _: impl Fn(Edge, Weight) -> f64) {}

    fn sample_at_most(&self, _: usize) -> Result<EdgeSample, Error> {
        EdgeSample::at_rate(Vec::new(), 0.5)
    }
}

impl LinearSketch for Blind {
    type Update = Update;

    fn update(&mut self, _: Update) {}

    fn combine(&mut self, _: &Self, _: Sign) -> Result<(), Mismatch> {
        Ok(())
    }
}

impl Footprint for Blind {
    fn sketch_bytes(&self) -> usize {
        0
    }
}

#[test]
fn a_run_that_makes_no_progress_ends_after_a_thousand_passes() {
    let mut stream = MemoryStream::from_iter([Update::insert(0, 1)]);
    let error = maximal_matching_on::<Blind>(&mut stream, Config::new().with_p(2.0).unwrap());
    assert!(matches!(error, Err(Error::Unsupported(text)) if text.contains("1000 passes")));
    assert_eq!(stream.passes(), 1000);
}

/// Gives one stream on the first pass and another from then on.
struct Changing(Vec<MemoryStream>);

impl Stream for Changing {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        self.0[0].read(max_blocks, visit)
    }

    fn is_weighted(&self) -> bool {
        true
    }
}

impl Replay for Changing {
    fn rewind(&mut self) -> Result<(), StreamError> {
        if self.0[0].passes() > 0 && self.0.len() > 1 {
            self.0.remove(0);
        }
        self.0[0].rewind()
    }
}

#[test]
fn a_changed_stream_is_noticed_and_a_reordered_one_is_not() {
    let step = |u, v, delta, weight: i32| (Update::new(u, v, delta), Weight::from(weight));
    let [first, second] = [step(0, 1, 1, 1), step(1, 2, 1, 2)];
    // Too many for one sample.
    let rest = Vec::from_iter(insertions(&families::clique(10..50)).map(|it| (it, Weight::ONE)));
    for (later, same) in [
        (vec![second, first], true),
        (vec![first], false),
        (vec![first, step(1, 3, 1, 2)], false),
        (vec![first, step(1, 2, 2, 2)], false),
        (vec![step(0, 1, 1, 2), step(1, 2, 1, 1)], false),
    ] {
        let streams = [vec![first, second], later].map(|steps| [steps, rest.clone()].concat());
        let mut stream = Changing(streams.map(MemoryStream::from_iter).into());
        let found = minimum_spanning_forest(&mut stream, Config::new().with_p(100.0).unwrap());
        let error = found.err().map(|error| error.to_string());
        assert_eq!(error.as_deref(), (!same).then_some("the input changed between passes"));
    }
}
