//! Distances in a growing unweighted graph.

use graph_stream::Edge;
use graph_stream::cancel::checkpoint_at;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A node with more neighbours is a hub, and the distances between hubs are remembered.
const HUB_DEGREE: usize = 64;

/// Neighbour lists that can gain edges.
///
/// ```
/// use graph_solvers::connectivity::{HopGraph, HopSearch};
///
/// let mut graph = HopGraph::default();
/// (0..5).for_each(|node| graph.add((node, node + 1).into()));
/// let mut search = HopSearch::default();
/// assert_eq!(search.distance(&graph, 1, 4, 3), Some(3));
/// assert_eq!(search.distance(&graph, 1, 5, 3), None);
/// ```
#[derive(Clone, Debug, Default)]
pub struct HopGraph {
    neighbours: Vec<SmallVec<[u32; 4]>>,
    arc_capacity: usize,
}

impl HopGraph {
    /// Adds `edge`, and any nodes up to its ends.
    pub fn add(&mut self, edge: Edge) {
        let nodes = self.neighbours.len().max(edge.high() as usize + 1);
        self.neighbours.resize_with(nodes, SmallVec::new);
        for (node, other) in [edge.ends(), (edge.high(), edge.low())] {
            let list = &mut self.neighbours[node as usize];
            let spilled = |list: &SmallVec<_>| if list.spilled() { list.capacity() } else { 0 };
            self.arc_capacity -= spilled(list);
            list.push(other);
            self.arc_capacity += spilled(list);
        }
    }

    /// Each edge once, self-loops apart.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        let lists = (0..).zip(&self.neighbours);
        lists
            .flat_map(|(u, list)| list.iter().filter(move |&&v| u < v).map(move |&v| (u, v).into()))
    }

    /// The bytes held.
    pub fn bytes(&self) -> usize {
        size_of::<Vec<u32>>() * self.neighbours.capacity() + 4 * self.arc_capacity
    }
}

/// Working memory for searches from both ends. Once it has grown to the graph, a search costs only
/// what it explores.
#[derive(Clone, Debug, Default)]
pub struct HopSearch {
    /// Which end has reached each node. All `None` between searches.
    reached_from: Vec<Option<bool>>,
    balls: [Vec<u32>; 2],
    /// Bounds on distances between hubs, which stay true as the graph grows.
    shortcuts: FxHashMap<Edge, u32>,
}

impl HopSearch {
    /// The fewest edges on a path between `u` and `v`, if that is at most `limit`.
    pub fn distance(&mut self, graph: &HopGraph, u: u32, v: u32, limit: u32) -> Option<u32> {
        self.search(graph, [u, v], limit, false).0
    }

    /// Whether a path of at most `limit` edges joins `u` and `v`. This is quick around hubs, by
    /// what earlier calls have learnt, so they must all be on one graph.
    pub fn is_within(&mut self, graph: &HopGraph, u: u32, v: u32, limit: u32) -> bool {
        let (distance, untried) = self.search(graph, [u, v], limit, true);
        if let Some((hubs, hops)) = untried.filter(|_| distance.is_some()) {
            if self.shortcuts.len() > 2 * graph.neighbours.len() {
                self.shortcuts.clear();
            }
            let between = self.distance(graph, hubs.low(), hubs.high(), hops);
            self.shortcuts.extend(between.map(|between| (hubs, between)));
        }
        distance.is_some()
    }

    /// Also returns two hubs whose distance, if within so many hops, would have saved the search.
    fn search(
        &mut self,
        graph: &HopGraph,
        [u, v]: [u32; 2],
        limit: u32,
        takes_shortcuts: bool,
    ) -> (Option<u32>, Option<(Edge, u32)>) {
        if u == v || u.max(v) as usize >= graph.neighbours.len() {
            return ((u == v).then_some(0), None);
        }
        self.reached_from.resize(graph.neighbours.len(), None);
        for (end, node) in [(false, u), (true, v)] {
            self.reached_from[node as usize] = Some(end);
            self.balls[usize::from(end)].push(node);
        }
        let mut untried = None;
        let distance = self.meet(graph, limit, takes_shortcuts.then_some(&mut untried));
        for ball in &mut self.balls {
            ball.drain(..).for_each(|node| self.reached_from[node as usize] = None);
        }
        (distance, untried)
    }

    /// Widens the ball whose rim has fewer edges by one hop at a time, until the two touch.
    fn meet(
        &mut self,
        graph: &HopGraph,
        limit: u32,
        mut untried: Option<&mut Option<(Edge, u32)>>,
    ) -> Option<u32> {
        let degree = |node: u32| graph.neighbours[node as usize].len();
        let mut rims = [0..1, 0..1];
        // The edges at each rim, and its node that has the most.
        let mut loads = [0, 1].map(|end| (degree(self.balls[end][0]), self.balls[end][0]));
        for hops in 1..=limit {
            let (hubs, left) = (Edge::new(loads[0].1, loads[1].1), limit - hops + 1);
            if let Some(untried) =
                untried.as_mut().filter(|_| loads.iter().all(|it| degree(it.1) > HUB_DEGREE))
            {
                match self.shortcuts.get(&hubs) {
                    Some(&between) if between <= left => return Some(hops - 1 + between),
                    _ => _ = untried.get_or_insert((hubs, left)),
                }
            }
            let end = loads[1].0 < loads[0].0;
            let (rim, ball) = (&mut rims[usize::from(end)], &mut self.balls[usize::from(end)]);
            for place in rim.clone() {
                checkpoint_at(place);
                for &node in &graph.neighbours[ball[place] as usize] {
                    match self.reached_from[node as usize] {
                        Some(other) if other != end => return Some(hops),
                        None if hops < limit => {
                            self.reached_from[node as usize] = Some(end);
                            ball.push(node);
                        }
                        _ => {}
                    }
                }
            }
            *rim = rim.end..ball.len();
            let rim = ball[rim.clone()].iter().copied();
            loads[usize::from(end)] =
                (rim.clone().map(degree).sum(), rim.max_by_key(|&it| degree(it))?);
        }
        None
    }

    /// The bytes held.
    pub fn bytes(&self) -> usize {
        let balls = self.balls[0].capacity() + self.balls[1].capacity();
        self.reached_from.capacity() + 4 * balls + 15 * self.shortcuts.capacity()
    }
}
