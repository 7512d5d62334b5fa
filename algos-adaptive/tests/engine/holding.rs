//! A graph that fits is held, on either side of each limit.

use algos_adaptive::colouring::proper_colouring;
use algos_adaptive::counting::{degrees, triangles};
use algos_adaptive::matching::maximum_matching;
use algos_adaptive::{Config, Edge, Error, Guarantee, MemoryStream, Method, Solved};
use testkit::families;

use crate::{Source, insertions, with_churn};

#[test]
fn a_graph_of_more_edges_than_are_held_freely_takes_a_second_pass() {
    // The first pass stores 2^22 edges, with an eighth to spare.
    for (vertices, passes) in [(2890, 1), (2910, 2)] {
        let mut stream: MemoryStream = insertions(&families::clique(0..vertices)).collect();
        let solved = degrees(&mut stream, Config::new()).unwrap();
        assert_eq!(
            (solved.method(), solved.passes(), stream.passes()),
            (Method::ExactLog, passes, passes)
        );
        assert_eq!(solved.answer().distribution(), [(u64::from(vertices) - 1, vertices.into())]);
        assert_eq!(solved.answer().guarantee(), Guarantee::Exact);
    }
}

#[test]
fn the_colours_do_not_jump_once_the_graph_is_dense() {
    let halves = (0..2200).flat_map(|u| (2200..4400).map(move |v| Edge::new(u, v)));
    let stream: MemoryStream = insertions(&Vec::from_iter(halves)).collect();
    for (mut source, passes) in [(Source::file(&stream, 0), 2), (Source::pipe(&stream), 1)] {
        let solved = proper_colouring(&mut source, None, Config::new()).unwrap();
        assert_eq!((solved.answer().0.colour_count(), solved.passes()), (2, passes));
    }
}

#[test]
fn a_graph_that_cannot_fit_does_not_climb_to_the_budget() {
    let mut stream: MemoryStream = insertions(&families::clique(0..5000)).collect();
    let matching = maximum_matching(&mut stream, 0.05, Config::new().with_memory(128 << 20));
    let solved = Solved::from(matching.unwrap());
    assert_eq!(
        (solved.method(), solved.passes(), solved.answer().size()),
        (Method::SampleAndCheck, 1, 2500)
    );
    assert!(solved.sketch_bytes() < 24 << 20, "{} bytes", solved.sketch_bytes());
}

#[test]
fn a_graph_fits_however_many_edges_came_and_went() {
    let (kept, passing) = (families::joined_cliques(40, 30, 0), families::clique(0..1200));
    let stream = MemoryStream::from_iter(with_churn(&kept, &passing));
    let run = |mut source: Source, config| {
        let solved = triangles(&mut source, config).unwrap();
        (
            solved.method(),
            solved.answer().estimate(),
            solved.answer().guarantee(),
            solved.sketch_bytes(),
        )
    };
    let within = |bytes| Config::new().with_memory(bytes);
    let count = f64::from(40 * 4060);
    let needed = run(Source::file(&insertions(&kept).collect(), 0), Config::new()).3;
    assert!(needed < passing.len(), "the edges that come and go must not fit in {needed} bytes");

    let (method, estimate, guarantee, bytes) = run(Source::file(&stream, 0), within(needed));
    assert_eq!((method, estimate, guarantee), (Method::ExactLog, count, Guarantee::Certified));
    assert!(bytes <= needed, "{bytes} of {needed} bytes");
    assert_ne!(run(Source::file(&stream, 0), within(needed - 1000)).0, Method::ExactLog);
    assert_ne!(run(Source::file(&stream, 1000), within(needed)).0, Method::ExactLog);
    // With room for the stored edges midway, though not for their solver, nothing is decoded.
    for source in [Source::file(&stream, 0), Source::pipe(&stream)] {
        let (method, estimate, guarantee, _) = run(source, within(4 * passing.len()));
        assert_eq!((method, estimate, guarantee), (Method::ExactLog, count, Guarantee::Exact));
    }
}

#[test]
fn a_graph_is_held_just_above_its_bytes_and_refused_just_below() {
    // The least sample of a path is the whole path, and takes more than storing it.
    let mut stream: MemoryStream = insertions(&families::path(20_000)).collect();
    let worst = maximum_matching(&mut stream, 0.05, Config::new()).unwrap().sketch_bytes();
    let mut run = |bytes| maximum_matching(&mut stream, 0.05, Config::new().with_memory(bytes));
    assert_eq!(run(worst / 100 * 101).unwrap().size(), 10_000);
    let refused = run(worst / 100 * 99);
    assert!(
        matches!(refused, Err(Error::OverBudget { needed, .. }) if needed.abs_diff(worst) < worst / 20)
    );
}
