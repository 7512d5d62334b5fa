//! The typed library, on rows in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use graph_stream::Vertex;
use gsketch::Change::{self, Delete, Insert};
use gsketch::front::{PROBLEMS, Value};
use gsketch::{
    ByteSize, Cancel, Components, ErrorKind, Files, Graph, Guarantee, Id, Method, Mst, Position,
    Request, Settings, Sketch, Triangles,
};
use testkit::{Script, Seed, families};

use crate::common::Sandbox;

fn rows<L>(script: &Script, label: impl Fn(Vertex) -> L) -> Vec<Change<(L, L)>> {
    let row = |update: graph_stream::Update| {
        let ends = (label(update.ends().0), label(update.ends().1));
        if update.delta() > 0 { Insert(ends) } else { Delete(ends) }
    };
    script.updates().into_iter().map(row).collect()
}

/// Whether each vertex is named after the least label of its component in petgraph.
fn agrees<L: Id<Owned = L> + Ord + Debug + Sync>(script: &Script, label: fn(Vertex) -> L) -> bool {
    let (rows, mut groups) = (rows(script, label), BTreeMap::<_, Vec<_>>::new());
    script
        .oracle()
        .components()
        .into_iter()
        .for_each(|(v, id)| groups.entry(id).or_default().push(v));
    let named = |group: &Vec<Vertex>| {
        let least = group.iter().copied().min_by_key(|&v| label(v)).unwrap();
        Vec::from_iter(group.iter().map(|&v| (label(v), label(least))))
    };
    let expected = BTreeSet::from_iter(groups.values().flat_map(named));
    [false, true].into_iter().all(|sketch_only| {
        let settings = Settings::new().sketch_only(sketch_only);
        let sources = [Graph::once(&rows), Graph::replaying(|| &rows)];
        sources.into_iter().all(|graph| {
            let found = Components::new().solve(graph, &settings).unwrap();
            BTreeSet::from_iter(found.iter()) == expected
                && expected.iter().all(|(v, least)| found.component_of(v).as_ref() == Some(least))
        })
    })
}

#[test]
fn components_come_back_in_each_type_of_label() {
    fn property(script: Script) -> bool {
        agrees(&script, |v| v)
            && agrees(&script, |v| u64::MAX - (u64::from(v) << 20))
            && agrees(&script, |v| 7 - i64::from(v))
            && agrees(&script, |v| format!("é{}", v.reverse_bits()))
    }
    testkit::check(20, 30, property as fn(Script) -> bool);
}

#[test]
fn the_first_example_compiles_for_each_type() -> Result<(), gsketch::Error> {
    assert_eq!(gsketch::components([("a", "b"), ("b", "c")])?.count(), 1);
    assert_eq!(gsketch::components([("a".to_owned(), "b".to_owned())])?.count(), 1);
    assert_eq!(gsketch::components([(1u32, 2), (u32::MAX, 4)])?.count(), 2);
    assert_eq!(gsketch::components([(1u64, 2), (u64::MAX, 2)])?.count(), 1);
    let digits = gsketch::components([("007", "7"), ("-3", "99999999999")])?;
    let labels = BTreeSet::from_iter(digits.iter().map(|row| row.0));
    assert_eq!(labels, ["007", "7", "-3", "99999999999"].map(String::from).into());
    Ok(())
}

#[test]
fn every_problem_answers_rows_as_it_answers_their_file() {
    let edges = families::joined_cliques(3, 5, 2);
    let weighted = |edge: &graph_stream::Edge| {
        (format!("v{}", edge.low()), format!("v{}", edge.high()), f64::from(1 + edge.high() % 4))
    };
    let (rows, sandbox) = (Vec::from_iter(edges.iter().map(weighted)), Sandbox::new());
    sandbox
        .write("graph", String::from_iter(rows.iter().map(|(u, v, w)| format!("{u} {v} {w}\n"))));
    sandbox.write("sets", String::from_iter(rows.iter().map(|(u, v, _)| format!("{u} {v}\n"))));
    for problem in PROBLEMS.iter().flat_map(|group| group.1) {
        let own = problem.parameters().iter().filter(|it| it.is_required());
        let values = own.map(|it| match it.name() {
            "k" => ("k", Value::Integer(3)),
            other => (other, Value::Number(0.5)),
        });
        let request = Request::of(problem, values, Settings::new()).unwrap();
        let file = sandbox.path(if problem.reads_sets() { "sets" } else { "graph" });
        let [mut of_rows, mut of_file] =
            [request.solve(&rows), request.solve(Graph::files([file]))]
                .map(|answer| answer.unwrap())
                .map(|answer| (answer.summary().to_json(), answer.into_batches().unwrap()));
        (of_rows.0["inputs"], of_file.0["inputs"]) = Default::default();
        assert_eq!(of_rows, of_file, "{}", problem.name());
        assert!(of_rows.0["method"].is_string());
    }
}

#[test]
fn rows_beyond_the_budget_are_read_again_and_never_stored() {
    const VERTICES: u32 = 2000;
    let inserted = || {
        (0..VERTICES)
            .flat_map(|v| (0..v).filter(move |u| u % 3 == v % 3).map(move |u| Insert((u, v))))
    };
    let graph = || Graph::replaying(move || inserted().chain([Delete((0, 3))]));
    let settings = Settings::new().memory(ByteSize::kb(400));
    let found = Components::new().solve(graph(), &settings).unwrap();
    assert_eq!((found.count(), found.method()), (3, Method::SampleAndContract));
    assert!((2..=4).contains(&found.passes()) && found.sketch_bytes() <= 400_000);
    let estimated = Triangles::new().solve(graph(), &settings).unwrap();
    assert!(estimated.guarantee() > Guarantee::Certified && estimated.sketch_bytes() <= 400_000);
}

#[test]
fn faults_have_fields_and_name_their_row() {
    let overdrawn = [Insert(("a", "b")), Delete(("b", "a")), Delete(("a", "b"))];
    let error = gsketch::components(overdrawn).unwrap_err();
    assert_eq!(error.location(), Some(("<rows>", Some(Position::Record(3)))));
    assert_eq!(error.edge(), Some(["a", "b"]));
    for (error, cause) in [
        (
            gsketch::spanner(overdrawn).unwrap_err(),
            "record 2: this algorithm takes insertions only",
        ),
        (gsketch::mst([(1, 2)]).unwrap_err(), "no weights"),
        (gsketch::mst([(1, 2, 1.0), (2, 3, f64::NAN)]).unwrap_err(), "record 2: the weight NaN"),
        (gsketch::forest([vec![1, 2, 3]]).unwrap_err(), "record 1: an edge has two ends"),
        (gsketch::min_cut([(1, 2, -1.0)]).unwrap_err(), "weight"),
    ] {
        assert!(
            error.kind() == ErrorKind::BadInput && error.to_string().contains(cause),
            "{error}"
        );
    }
    let both = Mst::new().boruvka(true).epsilon(0.1).solve([(1, 2, 1.0)], &Settings::new());
    assert_eq!(both.unwrap_err().to_string(), "`boruvka` cannot be used with `epsilon`");
}

#[test]
fn a_cancelled_run_ends_even_on_endless_rows() {
    let switch = Cancel::default();
    let endless = (0u32..).map(|v| (v % 9, v % 7)).enumerate().map(|(nth, row)| {
        if nth == 100_000 {
            switch.cancel();
        }
        row
    });
    let stopped =
        Components::new().solve(Graph::once(endless), &Settings::new().cancel(switch.clone()));
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn a_sketch_takes_batches_and_is_read_by_the_command() {
    let script = Script::leaving(&families::joined_cliques(4, 6, 0), 200, Seed::new(1));
    let (rows, sandbox) = (rows(&script, |v| format!("v{v}")), Sandbox::new());
    let request = Request::new(Components::new(), Settings::new().seed(3));
    let mut sketch = Sketch::new(&request, &rows[..100]).unwrap();
    assert!(sketch.update(&request, [vec!["new", "other"], vec!["lone"]]).is_err());
    sketch.update(&request, &rows[100..]).unwrap();
    sketch.save(&sandbox.path("all")).unwrap();
    assert_eq!(sandbox.json("components all")["components"], 4);
    let written = Settings::new().files(Files::new().output(sandbox.path("out.csv")));
    assert_eq!(Components::new().solve(sketch.graph(), &written).unwrap().count(), 4);
    assert_eq!(sandbox.rows("out.csv").len(), 24);
}

#[test]
#[allow(deprecated)]
fn the_former_way_to_embed_a_command_still_works() {
    use gsketch::embed::{Call, Live, Sketch, Source, Status};
    let call = |flags: &[&str], text: &'static str| {
        let input = gsketch::Input::from_reader("rows", text.as_bytes());
        Call::new(flags.iter().copied(), vec![Source::Input(input)])
    };
    let answer = call(&["--every=1"], "a b\nc d\n").run("cc").unwrap();
    assert_eq!((answer.reports.len(), answer.table.unwrap()[0].num_rows()), (2, 4));
    let refused = call(&["--processes=2"], "").run("components").unwrap_err();
    assert_eq!(refused.status, Status::BadUsage);

    let mut sketch = Sketch::new("edge-connectivity", call(&["-k", "3"], "a b\nb c\n")).unwrap();
    sketch.update("edge-connectivity", call(&["-k3"], "a c\n")).unwrap();
    let query = Call::new(["-k=3"], vec![Source::State(sketch.state().unwrap())]);
    assert_eq!(query.run("edge-connectivity").unwrap().reports[0]["edge_connectivity"], 2);

    let mut live = Live::new(Vec::new()).unwrap();
    let failure = live.update(call(&[], "+ a b\n- a c\n")).unwrap_err();
    assert_eq!((failure.changes.unwrap()[0].num_rows(), live.count().unwrap()), (1, 1));
}
