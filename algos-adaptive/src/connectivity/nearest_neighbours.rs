//! The minimum spanning forest by Borůvka steps on each supernode's nearest neighbours.
//!
//! Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, theorem 4.1.
//! Knowing the k lightest edges from each tree to others justifies merging until every tree has k
//! times the vertices.

use graph_solvers::connectivity::UnionFind;
use graph_stream::cancel::{checked, sort};
use graph_stream::{Replay, VertexIndex, WeightedEdge};
use gsketch_traits::{Config, Error};

use super::MinimumForest;
use super::sample_and_filter::{LEAST_PER_VERTEX, in_nodes, kruskal_bytes, merged};
use crate::passes::{Holder, Needs, Passes, Sample, Size, require_weights};

/// The same forest as [`minimum_spanning_forest`](super::minimum_spanning_forest), by section 4 of
/// Ahn, Guha and McGregor, which takes more passes.
///
/// With room for t edges per supernode, a phase finds each one's lightest edges to its √t nearest
/// neighbours, by sampling below thresholds that fall from pass to pass. Those edges merge the
/// supernodes into groups of more than √t, which are the next phase's supernodes.
///
/// ```
/// use algos_adaptive::connectivity::minimum_spanning_forest_by_boruvka;
/// use algos_adaptive::{Config, MemoryStream, Update, Weight};
///
/// let pairs = (0..60).flat_map(|v| (0..v).map(move |u| (u, v)));
/// let updates = pairs.map(|(u, v)| (Update::insert(u, v), Weight::from((v - u) as i32)));
/// let mut stream = MemoryStream::from_iter(updates);
/// let forest = minimum_spanning_forest_by_boruvka(&mut stream, Config::new().with_p(2.0)?)?;
/// assert_eq!(forest.weight(), 59.0);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`minimum_spanning_forest`](super::minimum_spanning_forest).
pub fn minimum_spanning_forest_by_boruvka(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<MinimumForest, Error> {
    require_weights(stream)?;
    let sampling = |size: Size| {
        let per_vertex = size_of::<Option<u32>>() + size_of::<Vec<Neighbour>>();
        // The lists and their sorted copy have at most one entry each for every two sampled edges.
        // The last sample takes their place.
        let lists = size_of::<Neighbour>() * size.edges;
        kruskal_bytes(Size { edges: size.vertices, ..size }) + per_vertex * size.vertices + lists
    };
    let mut needs = Needs::solving(Holder::usual(&config), &sampling, &kruskal_bytes);
    (needs.weighted, needs.least_per_vertex) = (true, LEAST_PER_VERTEX);
    let mut passes = Passes::new(stream, needs, config);
    let mut sample = passes.start(&|_, _| 1.0)?;
    let index = passes.index();
    let mut edges = Vec::new();
    if !sample.is_complete() {
        (edges, sample) = contract(&mut passes, &index, sample)?;
    }
    MinimumForest::new(merged(edges, sample, &index), &index, &passes)
}

/// Runs phases from the first `sample` on. Returns edges of the forest, and a sample with all the others.
fn contract(
    passes: &mut Passes<'_>,
    index: &VertexIndex,
    mut sample: Sample,
) -> Result<(Vec<WeightedEdge>, Sample), Error> {
    let mut forest = Forest { trees: UnionFind::new(index.len()), edges: Vec::new() };
    let mut phase = Phase::new(&forest.trees, |_| true, passes.edge_budget());
    // The first sample of a phase is of all the edges between supernodes.
    while !(sample.is_complete() && phase.is_fresh) {
        sample.for_each(|entry| {
            in_nodes(index, entry.edge(), entry.weight()).inspect(|&edge| phase.learn(edge));
        });
        if sample.is_complete() {
            let open = phase.contract(&mut forest);
            phase = Phase::new(&forest.trees, |root| open[root as usize], passes.edge_budget());
            if phase.nearest.len() < 2 {
                break;
            }
        }
        drop(sample);
        sample = passes.sample(|edge, weight| {
            in_nodes(index, edge, weight).is_some_and(|edge| phase.wants(edge))
        })?;
    }
    Ok((forest.edges, sample))
}

/// Edges that are known to be in the minimum forest.
struct Forest {
    trees: UnionFind,
    edges: Vec<WeightedEdge>,
}

impl Forest {
    fn offer(&mut self, edge: WeightedEdge) {
        if self.trees.union(edge.edge().low(), edge.edge().high()) {
            self.edges.push(edge);
        }
    }
}

/// An edge, and the supernode that it leads to.
type Neighbour = (WeightedEdge, u32);

/// The search for each supernode's `k` nearest neighbours.
struct Phase {
    k: usize,
    /// The supernode of each node, unless its whole component is finished.
    supernode: Vec<Option<u32>>,
    /// The lightest edge seen to each of up to `k` neighbours, lightest first.
    nearest: Vec<Vec<Neighbour>>,
    /// Whether no edge has been seen.
    is_fresh: bool,
}

impl Phase {
    /// A supernode for each of the `trees` whose root `is_open`.
    fn new(trees: &UnionFind, is_open: impl Fn(u32) -> bool, edge_budget: usize) -> Self {
        let nodes = 0..trees.len() as u32;
        let mut supernode = vec![None; trees.len()];
        let roots = nodes.clone().filter(|&node| trees.root(node) == node && is_open(node));
        let mut count = 0;
        for root in roots {
            supernode[root as usize] = Some(count as u32);
            count += 1;
        }
        nodes.for_each(|node| supernode[node as usize] = supernode[trees.root(node) as usize]);
        // A sample may have only half the budget.
        let k = (edge_budget / 2 / count.max(1)).isqrt().clamp(1, count.max(1));
        let nearest = (0..count).map(|_| Vec::with_capacity(k)).collect();
        Self { k, supernode, nearest, is_fresh: true }
    }

    /// The supernodes that `edge` runs between, both ways round.
    fn sides(&self, edge: WeightedEdge) -> Option<[(u32, u32); 2]> {
        let (u, v) = edge.edge().ends();
        let (a, b) = (self.supernode[u as usize]?, self.supernode[v as usize]?);
        (a != b).then_some([(a, b), (b, a)])
    }

    /// The heaviest edge of a full list, above which nothing is known or needed.
    fn threshold(&self, supernode: usize) -> Option<WeightedEdge> {
        self.nearest[supernode].get(self.k - 1).map(|&(edge, _)| edge)
    }

    fn improves(&self, edge: WeightedEdge, (from, to): (u32, u32)) -> bool {
        let beats = |&(known, neighbour): &(WeightedEdge, u32)| neighbour == to && known <= edge;
        self.threshold(from as usize).is_none_or(|threshold| edge < threshold)
            && !self.nearest[from as usize].iter().any(beats)
    }

    fn wants(&self, edge: WeightedEdge) -> bool {
        self.sides(edge).is_some_and(|sides| sides.iter().any(|&side| self.improves(edge, side)))
    }

    fn learn(&mut self, edge: WeightedEdge) {
        self.is_fresh = false;
        for (from, to) in self.sides(edge).into_iter().flatten() {
            if self.improves(edge, (from, to)) {
                let list = &mut self.nearest[from as usize];
                list.retain(|&(_, neighbour)| neighbour != to);
                list.truncate(self.k - 1);
                list.insert(list.partition_point(|&(known, _)| known < edge), (edge, to));
            }
        }
    }

    /// Adds the listed edges that are sure to be the lightest out of some tree, and tells for each
    /// root whether its tree may have edges out of it still.
    ///
    /// Going up by weight, a tree is *open* once the threshold of one of its supernodes is passed,
    /// as it may then have a lighter edge than the next listed one. Kruskal's algorithm, which
    /// would join two open trees, would be wrong.
    fn contract(self, forest: &mut Forest) -> Vec<bool> {
        // Each listed edge, and the end whose list it closes, if any.
        let mut steps = Vec::new();
        for (from, list) in (0..).zip(&self.nearest) {
            steps.extend(list.iter().enumerate().map(|(place, &(edge, _))| {
                let (u, v) = edge.edge().ends();
                let inside = if self.supernode[u as usize] == Some(from) { u } else { v };
                (edge, (place + 1 == self.k).then_some(inside))
            }));
        }
        sort(&mut steps);
        let mut open = vec![false; self.supernode.len()];
        for (edge, closing) in checked(steps) {
            let (u, v) = edge.edge().ends();
            let [a, b] = [u, v].map(|end| open[forest.trees.find(end) as usize]);
            if !(a && b) {
                forest.offer(edge);
                open[forest.trees.find(u) as usize] = a || b;
            }
            if let Some(end) = closing {
                open[forest.trees.find(end) as usize] = true;
            }
        }
        open
    }
}
