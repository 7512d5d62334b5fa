//! The edges kept from pass to pass, and the best matching among them.

use fixedbitset::FixedBitSet;
use graph_solvers::matching::Mates;
use graph_stream::VertexIndex;
use graph_stream::cancel::checked;

use super::dual::Dual;
use crate::passes::{Sample, Size};

/// Edges between nodes, of which the matched ones are never given up.
pub(super) struct Pool<D: Dual> {
    /// Oldest first.
    edges: Vec<D::Item>,
    matched: Vec<D::Item>,
}

impl<D: Dual> Pool<D> {
    pub(super) fn new() -> Self {
        Self { edges: Vec::new(), matched: Vec::new() }
    }

    /// What it takes to hold and solve so many edges, with the numbering.
    pub(super) fn bytes_for(size: Size) -> usize {
        let items = size_of::<D::Item>() * size.edges;
        size.index_bytes() + items + D::SOLVER_BYTES(size.vertices, size.edges)
    }

    /// The best matching so far.
    pub(super) fn matched(&self) -> &[D::Item] {
        &self.matched
    }

    /// Takes `sample` in, keeping within `capacity` if that holds it and the matching, and solves.
    pub(super) fn absorb(&mut self, sample: Sample, index: &VertexIndex, capacity: usize) -> D {
        let mut mates = Mates::new(index.len());
        self.matched.iter().for_each(|&item| _ = mates.add(item.into().edge()));
        self.edges.retain(|&item| {
            let (low, high) = item.into().edge().ends();
            mates.mate(low) != Some(high)
        });
        let arriving = self.matched.len() + sample.len();
        self.thin(capacity.saturating_sub(arriving), index.len());
        self.edges.shrink_to(self.edges.len() + arriving);
        self.edges.reserve_exact(arriving);
        self.edges.extend_from_slice(&self.matched);
        sample.append_to(&mut self.edges, index, |edge, weight| {
            (D::worth(weight) > 0.0).then(|| D::item(edge, weight))
        });
        drop((sample, mates));
        let (matched, dual) = D::solve(index.len(), &self.edges, &self.matched);
        self.matched = matched;
        dual
    }

    /// Keeps `room` edges, spread evenly over the nodes and otherwise the newest. An edge between
    /// crowded nodes is easily done without: on a half graph, going by age alone takes five times
    /// the passes.
    fn thin(&mut self, mut room: usize, nodes: usize) {
        if self.edges.len() <= room {
            return;
        }
        let mut kept = FixedBitSet::with_capacity(self.edges.len());
        let mut degrees = vec![0_usize; nodes];
        let mut crowd = 1;
        while room > 0 {
            for (place, &item) in checked(self.edges.iter().enumerate().rev()) {
                let (u, v) = item.into().edge().ends();
                let (u, v) = (u as usize, v as usize);
                if room > 0 && degrees[u] + degrees[v] < crowd && !kept.put(place) {
                    degrees[u] += 1;
                    degrees[v] += 1;
                    room -= 1;
                }
            }
            crowd += 1 + crowd / 4;
        }
        let mut places = 0..;
        self.edges.retain(|_| places.next().is_some_and(|place| kept[place]));
    }
}
