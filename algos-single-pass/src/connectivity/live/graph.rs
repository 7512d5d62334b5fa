//! A graph with a spanning forest that each update keeps current.
//!
//! An edge is either listed at both ends or in the sketch. The forest's edges are listed, and the
//! other listed ones are *spare*. A vertex whose list grows long becomes *heavy*, and only edges
//! between heavy vertices are sketched, so the lists hold a bounded number of edges for each vertex.
//!
//! Where an edge can be sketched, a deletion that finds no listed copy goes to the sketch unseen.
//! So an insertion is then listed only if the edge is listed already or joins two components: nothing
//! else shows that the sketch does not owe a copy of it.

use graph_stream::cancel::checked;
use graph_stream::{BLOCK_UPDATES, Block, Edge, Update, Vertex, VertexMap, VertexSet};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use sketch_core::Footprint;

use super::lists::Lists;
use super::names::Names;
use super::probe::Probe;
use super::rope::{both, push};
use super::tallies::Tallies;
use super::tours::{MOST_NODES, Node, Tours, Tree};
use super::{Change, Component, Event};
use crate::blocks::DirectSketch;
use crate::connectivity::ForestSketch;

/// A vertex that lists more neighbours than this is heavy. Its list is then as large as a sketch.
const MOST_LISTED: usize = 384;

#[derive(Clone, Debug)]
pub(super) struct Graph {
    /// One more than the node of each vertex that an update has named.
    nodes: VertexMap<u32>,
    pub(super) vertices: Vec<Vertex>,
    declared: VertexSet,
    /// The declared vertices that have no node.
    unnamed: u64,
    pub(super) lists: Lists,
    pub(super) sketch: DirectSketch,
    pub(super) tours: Tours,
    pub(super) tallies: Tallies,
    pub(super) probe: Probe,
    pub(super) guarantee: Guarantee,
    next_id: u64,
    /// An update that is in neither the lists nor the sketch, since it failed.
    refused: Option<Update>,
}

impl Graph {
    /// The graph that `whole` holds, with the ids that follow from `former` ones.
    pub(super) fn of(whole: &ForestSketch, former: &Names) -> Result<Self, Error> {
        let (forest, incidence) = (whole.any_forest()?, &whole.cuts);
        let components = forest.components();
        let named = incidence.snapshot().index().vertices().to_vec();
        Error::require(named.len() <= MOST_NODES, "the vertices", "at most 2^30")?;
        let (mut nodes, mut lists) = (VertexMap::with_spread(8), Lists::default());
        for (place, &vertex) in (1..).zip(&named) {
            *nodes.get_mut(vertex) = place;
            lists.add_node();
        }
        let ends_of = |edge: Edge| [edge.low(), edge.high()].map(|end| nodes.get(end) - 1);
        // Only in a damaged sketch do the two ends of an edge disagree.
        let is_named = |edge: Edge| nodes.get(edge.low()) > 0 && nodes.get(edge.high()) > 0;
        let mut is_sound = forest.edges().iter().all(|&edge| is_named(edge));
        let mut sketch = DirectSketch::split_from(incidence, MOST_LISTED, |edge, copies| {
            match is_named(edge).then(|| ends_of(edge)) {
                Some(ends) if lists.contains(ends) => {
                    lists.set_copies(ends, lists.copies(ends).wrapping_add(copies));
                }
                Some(ends) => lists.insert(ends, copies),
                None => is_sound = false,
            }
        });
        let is_held = |edge: Edge| sketch.holds(edge.low()) && sketch.holds(edge.high());
        if !is_sound || !forest.edges().iter().all(|&it| is_held(it) || lists.contains(ends_of(it)))
        {
            return Err(Error::Undecodable);
        }
        let (mut tours, (ids, next_id)) = (Tours::default(), former.inherited(components, &named));
        for (&vertex, id) in named.iter().zip(ids) {
            tours.add_node(id);
            if whole.config().sketch_only() {
                sketch.hold(vertex);
            }
        }
        for &edge in checked(forest.edges()) {
            let ends = ends_of(edge);
            if !lists.contains(ends) {
                // Any other copies stay in the sketch, and are found again once this one is gone.
                sketch.add(edge, -1);
                lists.insert(ends, 1);
            }
            let trees = both(ends, |end| tours.tree_of(end));
            tours.link(ends, trees, tours.label(trees[0]));
        }
        Ok(Self {
            unnamed: components.vertex_count() - named.len() as u64,
            declared: components.vertices().clone(),
            guarantee: components.guarantee(),
            vertices: named,
            tallies: Tallies::default(),
            probe: Probe::default(),
            refused: None,
            nodes,
            lists,
            sketch,
            tours,
            next_id,
        })
    }

    /// The sketch of all the edges.
    pub(super) fn to_sketch(&self) -> ForestSketch {
        let mut whole = ForestSketch { cuts: self.sketch.to_incidence() };
        let mut updates = Vec::from_iter(self.refused);
        for (node, &vertex) in (0..).zip(&self.vertices) {
            let later = self.lists.of(node).iter().filter(|&&far| far > node);
            updates.extend(
                later.map(|&far| {
                    Update::new(vertex, self.vertex(far), self.lists.copies([node, far]))
                }),
            );
            if self.lists.of(node).is_empty() {
                updates.push(Update::insert(vertex, vertex));
            }
            if updates.len() >= BLOCK_UPDATES {
                whole.absorb(Block::new(&updates));
                updates.clear();
            }
        }
        whole.absorb(Block::new(&updates));
        whole.declare(&self.declared);
        whole
    }

    pub(super) fn names(&self) -> Names {
        let id = |node| self.tours.label(self.tours.tree_of(node));
        Names::new((0..).zip(&self.vertices).map(|(node, &it)| (it, id(node))), self.next_id)
    }

    pub(super) fn config(&self) -> &Config {
        self.sketch.config()
    }

    pub(super) fn declare(&mut self, vertices: &VertexSet) {
        let before = self.declared.len();
        if vertices.len() < self.vertices.len() as u64 {
            let is_new = |&it: &Vertex| !self.declared.contains(it) && self.node(it).is_none();
            self.unnamed += vertices.iter().filter(is_new).count() as u64;
            return self.declared.unite(vertices);
        }
        self.declared.unite(vertices);
        if self.declared.len() > before {
            let named = self.vertices.iter().filter(|&&vertex| self.declared.contains(vertex));
            self.unnamed = self.declared.len() - named.count() as u64;
        }
    }

    pub(super) fn vertex_count(&self) -> u64 {
        self.vertices.len() as u64 + self.unnamed
    }

    #[inline]
    pub(super) fn component_count(&self) -> u64 {
        self.vertex_count() - self.tours.edge_count()
    }

    /// All vertices, named or declared.
    pub(super) fn all_vertices(&self) -> VertexSet {
        let mut all = self.declared.clone();
        self.vertices.iter().for_each(|&vertex| _ = all.insert(vertex));
        all
    }

    #[inline]
    pub(super) fn node(&self, vertex: Vertex) -> Option<Node> {
        self.nodes.get(vertex).checked_sub(1)
    }

    #[inline]
    pub(super) fn vertex(&self, node: Node) -> Vertex {
        self.vertices[node as usize]
    }

    #[inline]
    pub(super) fn tree_of(&self, vertex: Vertex) -> Option<Tree> {
        self.node(vertex).map(|node| self.tours.tree_of(node))
    }

    pub(super) fn component_of(&self, vertex: Vertex) -> Option<Component> {
        let unnamed = || self.declared.contains(vertex).then(|| Component::first_of(vertex));
        self.tree_of(vertex).map(|tree| self.component(tree)).or_else(unnamed)
    }

    /// Applies an update. After an error, only [`to_sketch`](Self::to_sketch) and
    /// [`names`](Self::names) mean anything.
    #[inline]
    pub(super) fn apply(&mut self, update: Update) -> Result<Option<Change>, Error> {
        let ((u, v), delta) = (update.ends(), update.delta());
        if self.vertices.len() + 2 > MOST_NODES {
            let cause = "connectivity is kept current for at most 2^30 vertices";
            return Err(self.refuse(update, Error::Unsupported(cause.into())));
        }
        let ends = both([u, v], |end| self.node(end).unwrap_or_else(|| self.add_node(end)));
        if u == v || delta == 0 {
            return Ok(None);
        }
        self.sketch.prefetch(update.edge());
        if self.lists.contains(ends) {
            return self.recount(update, ends);
        }
        let trees = both(ends, |end| self.tours.tree_of(end));
        let mut change = None;
        if trees[0] == trees[1] && self.can_sketch(update.edge(), ends) {
            self.sketch_edge(update.edge(), ends, delta);
        } else if delta < 0 {
            return Err(self.refuse(update, Error::NegativeEdge(update.edge())));
        } else {
            self.lists.insert(ends, delta);
            if trees[0] == trees[1] {
                self.count_spare(ends, 1);
            } else {
                let merge = Change::new(Event::Merge, update, both(trees, |it| self.component(it)));
                self.tours.link(ends, trees, merge.whole().id());
                change = Some(merge);
            }
            for end in ends {
                if self.lists.of(end).len() > MOST_LISTED && !self.sketch.holds(self.vertex(end)) {
                    self.make_heavy(end);
                }
            }
        }
        self.count_copies(ends, delta);
        self.check_tallies();
        Ok(change)
    }

    /// Applies an update to an edge that is listed.
    #[inline]
    fn recount(&mut self, update: Update, ends: [Node; 2]) -> Result<Option<Change>, Error> {
        let before = self.lists.copies(ends);
        let after = before.wrapping_add(update.delta());
        if after < 0 {
            if update.delta() > 0 || !self.can_sketch(update.edge(), ends) {
                return Err(self.refuse(update, Error::NegativeEdge(update.edge())));
            }
            self.sketch_edge(update.edge(), ends, after);
        }
        self.count_copies(ends, update.delta());
        if after > 0 {
            self.lists.set_copies(ends, after);
            return Ok(None);
        }
        self.lists.remove(ends, before);
        let Some(trees) = self.tours.cut(ends) else {
            self.count_spare(ends, -1);
            return Ok(None);
        };
        if self.reconnect(ends, trees)? {
            return Ok(None);
        }
        let renamed = usize::from(self.tours.size(trees[1]) <= self.tours.size(trees[0]));
        self.tours.set_label(trees[renamed], self.next_id);
        self.next_id += 1;
        Ok(Some(Change::new(Event::Split, update, both(trees, |tree| self.component(tree)))))
    }

    #[inline]
    fn component(&self, tree: Tree) -> Component {
        Component { id: self.tours.label(tree), size: self.tours.size(tree).into() }
    }

    #[cold]
    fn refuse(&mut self, update: Update, error: Error) -> Error {
        self.refused = Some(update);
        error
    }

    #[inline(never)]
    fn add_node(&mut self, vertex: Vertex) -> Node {
        let node = self.tours.add_node(Component::first_of(vertex).id());
        *self.nodes.get_mut(vertex) = node + 1;
        push(&mut self.vertices, vertex);
        self.lists.add_node();
        self.unnamed -= u64::from(self.unnamed > 0 && self.declared.contains(vertex));
        if self.config().sketch_only() {
            self.sketch.hold(vertex);
        }
        node
    }

    #[inline]
    fn can_sketch(&self, edge: Edge, ends: [Node; 2]) -> bool {
        self.sketch.holds(edge.low())
            && self.sketch.holds(edge.high())
            && !self.tallies.crosses_zones(ends)
    }

    #[inline]
    pub(super) fn sketch_edge(&mut self, edge: Edge, ends: [Node; 2], copies: i32) {
        self.sketch.add(edge, copies);
        self.count_sketched(ends);
    }

    #[cold]
    fn make_heavy(&mut self, node: Node) {
        self.sketch.hold(self.vertex(node));
        // A hub among light vertices would gain little by cells.
        let is_heavy = |&&far: &&Node| self.sketch.holds(self.vertex(far));
        if self.lists.of(node).iter().filter(is_heavy).count() > MOST_LISTED / 8 {
            self.sketch_spare_edges(node);
        }
    }

    /// Moves to the sketch all the spare edges at `node` that can be there.
    pub(super) fn sketch_spare_edges(&mut self, node: Node) {
        for place in (0..self.lists.of(node).len()).rev() {
            let ends = [node, self.lists.of(node)[place]];
            let edge = Edge::new(self.vertex(node), self.vertex(ends[1]));
            if self.can_sketch(edge, ends) && !self.tours.has_edge(ends) {
                let copies = self.lists.copies(ends);
                self.lists.remove(ends, copies);
                self.count_spare(ends, -1);
                self.sketch_edge(edge, ends, copies);
            }
        }
    }
}

impl Footprint for Graph {
    fn sketch_bytes(&self) -> usize {
        self.nodes.bytes()
            + size_of_val(&self.vertices[..])
            + self.declared.bytes()
            + self.lists.bytes()
            + self.sketch.sketch_bytes()
            + self.tours.ropes.bytes()
            + self.tallies.bytes()
    }
}
