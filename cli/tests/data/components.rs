use std::collections::BTreeSet;
use std::path::Path;

use algos_adaptive::Config;
use algos_adaptive::connectivity::{Method, components_by, spanning_forest_by};
use graph_io::{GraphReader, ReadOptions};
use graph_stream::{Edge, MemoryStream, StreamError, StreamExt, Update, VertexSet};
use testkit::Oracle;

use crate::{BOTH_STORAGES, Case, cases, data_folder};

#[test]
#[ignore = "needs GSKETCH_DATA"]
fn components_equal_the_known_answers() {
    for case in cases() {
        for storage in BOTH_STORAGES.into_iter().chain(["--single-pass"]) {
            let answer = case.json("components", &format!("{storage} -o components.csv"));
            for key in ["vertices", "components", "largest_component"] {
                assert_eq!(answer[key], case.expected(key), "{key} of {} {storage}", case.name);
            }
            let rows = case.sandbox.rows("components.csv");
            let names: BTreeSet<&String> = rows.iter().map(|row| &row[1]).collect();
            assert_eq!(
                (&answer["vertices"], &answer["components"]),
                (&rows.len().into(), &names.len().into())
            );
            assert!(storage != "--sketch-only" || answer["guarantee"] == "certified");
        }
    }
}

#[test]
#[ignore = "needs GSKETCH_DATA"]
fn forests_span_with_present_edges() {
    for case in cases() {
        let (oracle, reader) = read(&case);
        assert_eq!(case.expected("edges"), oracle.edges().len(), "{}", case.name);
        for storage in BOTH_STORAGES {
            let answer = case.json("forest", &format!("{storage} -o forest.csv"));
            assert_eq!(answer["components"], case.expected("components"), "{}", case.name);
            let id = |label: &String| reader.labels().vertex(label).unwrap();
            let rows = case.sandbox.rows("forest.csv");
            let forest: Vec<Edge> =
                rows.iter().map(|row| Edge::new(id(&row[0]), id(&row[1]))).collect();
            assert!(oracle.is_spanning_forest(&forest), "{} {storage}", case.name);
            assert_eq!(answer["edges"], forest.len());
        }
    }
}

#[test]
#[ignore = "needs GSKETCH_DATA"]
fn every_method_follows_the_internets_daily_changes() {
    let (oracle, mut reader) = read_path(&data_folder().join("../streams/as-733-updates.csv.gz"));
    assert_eq!((oracle.vertices().len(), oracle.component_count()), (7716, 1243));
    let mut forests = BTreeSet::new();
    let (listed, sketched) = (Config::new(), Config::new().with_sketch_only(true));
    for (method, config) in [
        (Method::ExactLog, listed),
        (Method::SampleAndContract, listed),
        (Method::Sketch, listed),
        (Method::Sketch, sketched),
    ] {
        let found = components_by(method, &mut reader, config).unwrap();
        assert!(
            found.method() == method && found.answer().iter().eq(oracle.components()),
            "{method}"
        );
        let forest = spanning_forest_by(method, &mut reader, config).unwrap().into_answer();
        assert!(oracle.is_spanning_forest(forest.edges()), "{method}");
        forests.insert(forest.edges().to_vec());
    }
    assert_eq!(forests.len(), 1);
    let last_day = oracle.edges().into_iter().map(|edge| Update::insert(edge.low(), edge.high()));
    let mut last_day = MemoryStream::from_iter(last_day)
        .with_vertices(VertexSet::from_iter(oracle.vertices().to_vec()));
    assert!(
        components_by(Method::UnionFind, &mut last_day, listed)
            .unwrap()
            .answer()
            .iter()
            .eq(oracle.components())
    );
}

pub(crate) fn read(case: &Case) -> (Oracle, GraphReader) {
    read_path(&case.sandbox.path(&case.name))
}

fn read_path(path: &Path) -> (Oracle, GraphReader) {
    let mut reader = GraphReader::open([path], &ReadOptions::new()).unwrap();
    let mut steps = Vec::new();
    let read = reader.for_each_block(|block| {
        steps.extend(block.iter());
        Ok::<_, StreamError>(())
    });
    read.unwrap();
    (steps.into_iter().collect(), reader)
}
