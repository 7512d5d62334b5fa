//! Spanning forests of any sketch of cuts.

use graph_stream::cancel::checked;
use graph_stream::{Edge, VertexIndex};
use gsketch_traits::{Crossing, CutSnapshot, Cuts, Error, Guarantee, SketchOfCuts};

use super::Boruvka;

/// The snapshot of a sketch that shows no negative count, and whose budget has room for the
/// `query_bytes` that its number of vertices calls for.
pub(crate) fn checked_snapshot<S: SketchOfCuts, F: FnOnce(usize) -> usize>(
    sketch: &S,
    query_bytes: F,
) -> Result<impl CutSnapshot + use<'_, S, F>, Error> {
    let snapshot = sketch.snapshot();
    if sketch.config().memory().is_some() {
        let query = snapshot.index().bytes() + query_bytes(snapshot.index().len());
        sketch.config().check_memory(sketch.sketch_bytes() + query)?;
    }
    snapshot.check_counts().map(|()| snapshot)
}

/// A spanning forest that depends on the seed and the net graph alone, so that any split or order
/// of a stream gives the same one. `guarantee` is the snapshot's.
pub(crate) fn canonical_forest(view: &dyn Cuts, guarantee: Guarantee) -> Result<Boruvka, Error> {
    complete_canonically(Boruvka::new(view.nodes()), view, guarantee)
}

/// As [`canonical_forest`], going on from the trees of `forest`.
pub(crate) fn complete_canonically(
    mut forest: Boruvka,
    view: &dyn Cuts,
    guarantee: Guarantee,
) -> Result<Boruvka, Error> {
    let mut decoded = forest.clone();
    let outcome = decoded.grow(view);
    if guarantee != Guarantee::Exact {
        return outcome.map(|()| decoded);
    }
    // Every edge is listed, so the lists confirm and complete the forest, leaving nothing to luck.
    let mut offer = |edge: Edge| {
        if forest.separates(edge)
            && let copies @ 1.. = view.listed_copies(edge.low(), edge.high())
        {
            forest.join(Crossing::new(edge, copies));
        }
    };
    decoded.edges().iter().for_each(|crossing| offer(crossing.edge()));
    for node in checked(0..view.nodes() as u32) {
        view.for_each_listed_at(node, &mut |other| {
            if node < other {
                offer(Edge::new(node, other));
            }
        });
    }
    Ok(forest)
}

/// Restates an error about nodes as one about their vertices.
pub(crate) fn in_vertices(error: Error, index: &VertexIndex) -> Error {
    match error {
        Error::NegativeEdge(edge) => Error::NegativeEdge(index.to_vertices(edge)),
        other => other,
    }
}
