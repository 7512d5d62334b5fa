use graph_sketch::sampling::EdgeTable;
use graph_sketch::{Config, Error};
use graph_stream::{Edge, Update, Weight, naming_vertices};
use sketch_core::{Footprint, LinearSketch, Seed};
use testkit::{Script, families, laws};

use crate::{both_storages, counted, expected, fixture_path, fixture_steps, inserting, invert};

#[test]
fn recovers_what_passes_the_filter_or_overflows() {
    fn property(script: Script, weighted: bool, sketch_only: bool) {
        let passes = |edge: Edge| (edge.low() ^ edge.high()) % 3 != 1;
        let mut left = expected(&script, weighted);
        left.retain(|(edge, _)| passes(edge.edge()));
        let config = Config::new().with_sketch_only(sketch_only);
        let recover = |capacity| {
            let mut table = EdgeTable::new(capacity, weighted, config);
            let mut stream = script.weighted_stream();
            let named = naming_vertices(&mut stream, |s| table.ingest(s, |edge, _| passes(edge)));
            assert!(named.unwrap().iter().eq(script.oracle().vertices().iter().copied()));
            assert!(table.sketch_bytes() <= table.max_bytes());
            table.recover().unwrap().map(|sample| counted(sample.entries()))
        };
        assert_eq!(recover(left.len()), Some(left.clone()));
        assert!(left.is_empty() || recover(left.len() - 1).is_none());
    }
    testkit::check(200, 40, property as fn(Script, bool, bool));
}

#[test]
fn obeys_the_laws() {
    fn property(script: Script, weighted: bool, sketch_only: bool) {
        let config = Config::new().with_sketch_only(sketch_only);
        let capacity = expected(&script, weighted).len();
        let make = |seed| EdgeTable::new(capacity, weighted, config.with_seed(seed));
        let other = EdgeTable::new(capacity, !weighted, config);
        laws::linear(make, Some(other), &script.steps, invert, EdgeTable::entries);
        let mut table = make(Seed::default());
        script.steps.iter().for_each(|&step| table.update(step));
        laws::persistent(&table, EdgeTable::entries);
    }
    testkit::check(40, 30, property as fn(Script, bool, bool));
}

#[test]
fn stored_tables_open() {
    for (config, name) in both_storages().into_iter().zip(["edge-table-exact", "edge-table"]) {
        let mut table = EdgeTable::new(300, true, config);
        fixture_steps().for_each(|step| table.update(step));
        laws::fixture(fixture_path(name), &table, |table| table.entries().unwrap());
    }
}

#[test]
fn a_large_table_survives_a_peak_in_few_bytes() {
    let edges = families::clique(0..900);
    let (kept, doomed) = edges.split_at(70_000);
    let mut table = EdgeTable::new(kept.len(), false, Config::new());
    assert!(table.sketch_bytes() < 1000 && table.max_bytes() < 24 * kept.len());
    table.ingest(&mut inserting(&edges), |_, _| true).unwrap();
    assert_eq!(table.sketch_bytes(), table.max_bytes());
    assert_eq!(table.recover().unwrap(), None);
    let mut deleted = EdgeTable::new(kept.len(), false, Config::new());
    deleted.ingest(&mut inserting(doomed), |_, _| true).unwrap();
    table.subtract(&deleted).unwrap();
    let left = table.recover().unwrap().unwrap();
    assert!(left.is_complete() && !left.is_exact());
    assert!(left.edges().eq(Script::leaving(kept, 0, Seed::new(0)).oracle().edges()));
}

#[test]
fn few_edges_take_few_bytes_whatever_the_capacity() {
    for config in both_storages() {
        let mut table = EdgeTable::new(usize::MAX, true, config);
        table.ingest(&mut inserting(&families::path(100)), |_, _| true).unwrap();
        assert!(table.sketch_bytes() < 100_000);
        assert_eq!(table.recover().unwrap().unwrap().is_exact(), !config.sketch_only());
    }
}

#[test]
fn a_negative_count_is_an_error_except_in_a_shard() {
    for config in both_storages() {
        let mut table = EdgeTable::new(4, false, config);
        table.update((Update::new(9, 2, -i32::MAX), Weight::ONE));
        assert!(matches!(table.recover(), Err(Error::NegativeEdge(e)) if e == Edge::new(2, 9)));
        assert_eq!(table.entries().unwrap()[0].copies(), -i64::from(i32::MAX));
    }
}

#[test]
fn outgrowing_the_budget_names_one_that_works() {
    let ingest = |memory| {
        let mut table = EdgeTable::new(5000, false, Config::new().with_memory(memory));
        table.ingest(&mut inserting(&families::clique(0..500)), |_, _| true)
    };
    let Err(Error::OverBudget { needed, .. }) = ingest(1000) else { panic!("it fitted") };
    assert!(ingest(needed).is_ok() && ingest(needed - 1).is_err());
}
