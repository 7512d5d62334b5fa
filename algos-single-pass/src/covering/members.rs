//! What the algorithms on sets share.

use graph_stream::{Vertex, VertexIndex};

/// How many members of sets a query may look at while trying to improve on the greedy answer:
/// about a tenth of a second's worth.
pub(super) const POLISHING_EFFORT: u64 = 100_000_000;

/// The members in ascending order, without repeats.
pub(super) fn distinct(members: impl IntoIterator<Item = Vertex>) -> Vec<Vertex> {
    let mut members: Vec<Vertex> = members.into_iter().collect();
    members.sort_unstable();
    members.dedup();
    members
}

/// `members`, all of which `index` numbers, as nodes.
pub(super) fn nodes<'a>(
    index: &'a VertexIndex,
    members: &'a [Vertex],
) -> impl Iterator<Item = u32> + 'a {
    members.iter().filter_map(|&member| index.node(member))
}
