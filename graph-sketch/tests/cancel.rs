//! What the incidence sketch promises to a caller who may stop it.

use graph_sketch::{
    Config, CutSnapshot, Cuts, Error, GraphSketch, Groups, IncidenceSketch, Layers, SketchOfCuts,
    Textbook,
};
use graph_stream::MemoryStream;
use graph_stream::cancel::Cancel;
use l0_sampler::OneSparse;
use rayon::ThreadPoolBuilder;
use testkit::families;

const NODES: u32 = 2000;

fn path() -> MemoryStream {
    families::insertions(&families::path(NODES)).into_iter().collect()
}

/// Whether `work` is stopped by a switch that was thrown, as it must not be by any other.
fn is_stoppable(work: &(dyn Fn() + Sync)) -> bool {
    let switch = Cancel::default();
    let run = || switch.run(ThreadPoolBuilder::new().num_threads(2), work).unwrap();
    assert!(run().is_some());
    switch.cancel();
    run().is_none()
}

#[test]
fn a_cancelled_switch_stops_ingestion_and_every_query() -> Result<(), Error> {
    let groups = Groups::new((0..NODES).map(Some));
    for sketch_only in [false, true] {
        let empty =
            IncidenceSketch::new(Layers::Copies(1), Config::new().with_sketch_only(sketch_only))?;
        assert!(is_stoppable(&|| empty.clone().ingest(&mut path()).unwrap()));
        let mut sketch = empty;
        sketch.ingest(&mut path())?;
        assert!(is_stoppable(&|| _ = sketch.snapshot().index().len()));
        let snapshot = sketch.snapshot();
        assert!(is_stoppable(&|| snapshot.for_each_listed(|_| ())));
        assert!(is_stoppable(&|| snapshot.for_each_offer(|_| ())));
        assert!(is_stoppable(&|| _ = snapshot.view(0).leaving(0, &groups)));
        assert!(is_stoppable(&|| _ = snapshot.view(0).search(&groups, 0)));
    }
    let mut textbook = Textbook::<OneSparse>::empty(Layers::Copies(1), Config::new())?;
    textbook.ingest(&mut path())?;
    let snapshot = textbook.snapshot();
    assert!(is_stoppable(&|| _ = snapshot.cuts(0, &[]).leaving(0, &groups)));
    Ok(())
}
