//! A spanning forest, which every process grows alike.

use algos_single_pass::connectivity::{Forest, SeededForest};
use graph_sketch::Error::NegativeEdge;
use graph_sketch::{Guarantee, IncidencePart, PartView};
use graph_solvers::connectivity::Partition;
use graph_stream::{Edge, VertexIndex, VertexSet};
use graph_traits::persist::{decode_vertices, encode_vertices};
use sketch_core::codec::Decoder;

use super::cuts::{ClusterCuts, read_edge};
use crate::{Cluster, Error, message};

pub(super) fn forest(cluster: &Cluster, view: &PartView<'_>) -> Result<Forest, Error> {
    let negative = match view.check_counts() {
        Err(NegativeEdge(edge)) => Some(edge),
        checked => checked.map(|()| None)?,
    };
    if let Some(&edge) = share_edges(cluster, negative.as_slice())?.first() {
        return Err(cluster.together(NegativeEdge(edge)));
    }
    let named = unite(cluster, &view.named().iter().copied().collect())?;
    let index: VertexIndex = named.iter().collect();
    let mut vertices = unite(cluster, view.declared())?;
    vertices.unite(&named);
    let all_listed = cluster.total((view.guarantee() != Guarantee::Exact).into())? == 0;

    let mut grown: SeededForest = share_offers(cluster, view, &index)?.into_iter().collect();
    let cuts = ClusterCuts::new(cluster, view, &index);
    let outcome = grown.grow(&index, &cuts);
    cuts.check()?;
    if !all_listed {
        outcome.map_err(|error| cluster.together(error))?;
        return Ok(Forest::new(vertices, grown.edges().to_vec(), Guarantee::Certified));
    }
    Ok(Forest::new(vertices, confirm(cluster, view, grown.edges())?, Guarantee::Exact))
}

/// The edges that all the vertices offer, in the order of a single sketch's opening.
fn share_offers(
    cluster: &Cluster,
    view: &PartView<'_>,
    index: &VertexIndex,
) -> Result<Vec<Edge>, Error> {
    let ours = message::write("offers", |out| {
        out.list(view.offers(index), |out, (vertex, far)| {
            [vertex, far].into_iter().for_each(|end| out.u32(end))
        });
    });
    let mut offers = Vec::new();
    for theirs in cluster.share(&ours)? {
        let read = |input: &mut Decoder<'_>| Ok((input.u32()?, input.u32()?));
        offers.extend(message::read("offers", &theirs, |input| input.list(read))?);
    }
    offers.sort_by_key(|&(vertex, _)| vertex);
    Ok(offers.into_iter().map(Edge::from).collect())
}

/// When every edge is listed, the lists confirm and complete the forest, leaving nothing to luck.
/// Usually there is nothing to correct, and so nothing is sent.
fn confirm(cluster: &Cluster, view: &PartView<'_>, decoded: &[Edge]) -> Result<Vec<Edge>, Error> {
    let is_false = |&edge: &Edge| {
        IncidencePart::owner(edge.low(), cluster.processes()) == cluster.process()
            && !view.lists(edge)
    };
    let false_here: Vec<Edge> = decoded.iter().copied().filter(is_false).collect();
    let refuted = share_edges(cluster, &false_here)?;
    let mut edges = decoded.to_vec();
    edges.retain(|edge| refuted.binary_search(edge).is_err());
    let (mut trees, mut missed) = (Partition::default(), Vec::new());
    trees.join_all(&edges, |_| ());
    let mut crossing: Vec<Edge> =
        view.listed().filter(|edge| trees.find(edge.low()) != trees.find(edge.high())).collect();
    crossing.sort_unstable();
    trees.join_all(&crossing, |edge| missed.push(edge));
    edges.extend(share_edges(cluster, &missed)?);
    Ok(edges)
}

/// Every process's `edges`, in ascending order.
fn share_edges(cluster: &Cluster, edges: &[Edge]) -> Result<Vec<Edge>, Error> {
    let ours = message::write("edges", |out| out.list(edges, |out, edge| out.u64(edge.key())));
    let mut all = Vec::new();
    for theirs in cluster.share(&ours)? {
        all.extend(message::read("edges", &theirs, |input| {
            input.list(|input| read_edge(input, usize::MAX))
        })?);
    }
    all.sort_unstable();
    Ok(all)
}

/// The union of every process's `vertices`.
fn unite(cluster: &Cluster, vertices: &VertexSet) -> Result<VertexSet, Error> {
    let mut all = VertexSet::new();
    for theirs in
        cluster.share(&message::write("vertices", |out| encode_vertices(vertices, out)))?
    {
        all.unite(&message::read("vertices", &theirs, decode_vertices)?);
    }
    Ok(all)
}
