//! Giving a sketch's vertices other ids. Cells are hashed by id, so the edges have to be recovered.

use graph_stream::cancel::checked;
use graph_stream::{BLOCK_UPDATES, Block, Edge, Update, Vertex};
use gsketch_traits::{GraphSketch, Guarantee, Layers};

use super::{DirectSketch, IncidenceSketch};

impl IncidenceSketch {
    /// The sketch of the same graph in which each vertex is its `id`, which must be one to one.
    ///
    /// That needs every edge. One with an end that is listed is always known. Those between two
    /// sketched vertices can be peeled off if each has only a few, and otherwise there is no result.
    pub fn renumbered(&self, id: &dyn Fn(Vertex) -> Vertex) -> Option<Self> {
        let mut sketch = Self::with_columns(self.layers(), self.columns(), *self.config()).ok()?;
        let mut block = Vec::new();
        let mut add = |edge: Edge, copies| {
            block.push(Update::new(id(edge.low()), id(edge.high()), copies));
            if block.len() == BLOCK_UPDATES {
                sketch.absorb(Block::new(&block));
                block.clear();
            }
        };
        let snapshot = self.snapshot();
        let (named, is_exact) =
            (snapshot.index().vertices(), snapshot.guarantee() == Guarantee::Exact);
        checked(named).for_each(|&vertex| add(Edge::new(vertex, vertex), 1));
        if snapshot.is_all_light() {
            for &vertex in checked(named) {
                let halves = snapshot.state(vertex).listed(0);
                let upward = halves.iter().filter(|half| vertex < half.neighbour);
                upward.for_each(|half| add(Edge::new(vertex, half.neighbour), half.delta));
            }
        } else if self.layers() == Layers::DoubleCover {
            return None;
        } else {
            let mut among_sketched = DirectSketch::split_from(self, usize::MAX, &mut add);
            among_sketched.drain(&mut add).then_some(())?;
        }
        sketch.absorb(Block::new(&block));
        sketch.declared = self.declared.iter().map(id).collect();
        sketch.flush();
        sketch.parts_mut().0.shards[0].note_recovery(!is_exact);
        Some(sketch)
    }
}
