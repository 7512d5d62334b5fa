//! Finding an edge to replace one that left the forest, or that there is none.
//!
//! A side is *swept* by reading its lists, and then the sum of its sketches. Sweeping the smaller
//! side takes turns with a *probe* that spreads from the two ends, since replacements are often near.
//! Where that takes long, the probe takes turns with summing the side's [`Tally`] instead. That shows
//! at once if no edge leaves it, and else leads to the nodes that may have one.

use std::ops::ControlFlow::{self, Break, Continue};

use graph_stream::Edge;
use gsketch_traits::{Crossing, Error, Guarantee};

use super::graph::Graph;
use super::probe::Probe;
use super::rope::{Block, both};
use super::tallies::Tally;
use super::tours::{Node, Tree};
use crate::blocks::Fingerprint;

/// A side of so few nodes is swept at once.
const SMALL_SIDE: u32 = 24;

/// Work is counted in *looks*, each at which tree a neighbour is in. This is the first turn's.
const FIRST_LOOKS: isize = 16;

/// What reading a node's cells is worth.
const CELL_LOOKS: usize = 16;

/// A sweep this short is preferred to a fingerprint, so that small graphs have exact answers.
const SHORT_SWEEP: usize = 256;

/// Searches may take this many looks, beyond some for each node, before tallies are kept.
const FREE_LOOKS: usize = 1 << 11;

/// The most edges that a cut may have to become the border of a zone.
const BORDER_EDGES: usize = 256;

/// An edge between the two sides.
#[derive(Clone, Copy)]
enum Found {
    Listed([Node; 2]),
    Sketched(Crossing),
}

/// Which nodes and blocks can have an edge that leaves a side: all, or those whose tally passes.
type Wanted = Option<fn(Tally) -> bool>;

const ANY_EDGE: Wanted = Some(|tally| tally.spare > 0 || tally.sketched > 0);

impl Graph {
    /// Joins the `trees` of the `ends` of an edge that was cut by another edge, if there is one.
    #[inline]
    pub(super) fn reconnect(&mut self, ends: [Node; 2], trees: [Tree; 2]) -> Result<bool, Error> {
        let side = trees[usize::from(self.tours.size(trees[1]) < self.tours.size(trees[0]))];
        let found = match self.tours.size(side) <= SMALL_SIDE {
            true => self.sweep(side, None)?,
            false => self.search(ends, trees, side)?,
        };
        let Some(found) = found else { return Ok(false) };
        let ends = self.list(found)?;
        self.count_spare(ends, -1);
        let sides = both(ends, |end| self.tours.tree_of(end));
        self.tours.link(ends, sides, self.tours.label(side));
        Ok(true)
    }

    #[inline(never)]
    fn search(
        &mut self,
        ends: [Node; 2],
        trees: [Tree; 2],
        side: Tree,
    ) -> Result<Option<Found>, Error> {
        let root = side.root().expect("the side is not small");
        let mut looks = FIRST_LOOKS;
        if !self.tallies.is_in_use
            && let Break(Some(ends)) = self.scan(side, None, 4 * FIRST_LOOKS as usize)
        {
            return Ok(Some(Found::Listed(ends)));
        }
        if self.probe.queue.len() > 1 << 10 {
            // Clearing a table takes time for its capacity.
            self.probe = Probe { credit: self.probe.credit, ..Probe::default() };
        }
        self.probe.queue.clear();
        self.probe.reached.clear();
        self.probe.next = (0, 0);
        ends.into_iter().zip(trees).for_each(|(end, tree)| self.probe.reach(end, tree));
        let (size, most_need) =
            (self.tours.size(side) as usize, FREE_LOOKS + 4 * self.vertices.len());
        while !self.tallies.is_in_use && self.tallies.need < most_need {
            if let Some(found) = self.advance(looks) {
                return Ok(Some(found));
            }
            looks *= 4;
            self.tallies.need += 2 * looks as usize;
            match self.scan(side, None, 4 * looks as usize) {
                Break(Some(ends)) => return Ok(Some(Found::Listed(ends))),
                Break(None) => {}
                Continue(()) if self.sketch.is_empty() => return Ok(None),
                Continue(()) => {
                    self.tallies.need += CELL_LOOKS * size;
                    return self.sweep_sketches(side, None);
                }
            }
        }
        self.tallies.need = (self.tallies.need + size).min(8 * most_need);
        loop {
            if let Some(found) = self.advance(looks) {
                return Ok(Some(found));
            }
            looks *= 2;
            let Some(tally) = self.tally(root, &mut (looks / 2)) else { continue };
            let sweep = tally.spare as usize + CELL_LOOKS * tally.sketched as usize;
            if sweep <= SHORT_SWEEP {
                return self.sweep(side, ANY_EDGE);
            }
            if tally.fingerprint == Fingerprint::default() {
                self.guarantee = Guarantee::Certified;
                return Ok(None);
            }
            let is_suspect: Wanted = Some(|tally| tally.suspects > 0);
            if let Break(Some(ends)) = self.scan(side, is_suspect, looks.max(1 << 10) as usize) {
                return Ok(Some(Found::Listed(ends)));
            }
            // Sweeping and zoning pay once probes have cost as much.
            let zoning = sweep + size;
            if self.probe.credit >= zoning {
                self.probe.credit = 0;
                return self.sweep_and_zone(side);
            }
            if looks as usize >= sweep {
                self.probe.credit += sweep;
                return self.sweep(side, ANY_EDGE);
            }
        }
    }

    /// Takes the probe so many `looks` further.
    fn advance(&mut self, mut looks: isize) -> Option<Found> {
        self.probe.credit += looks as usize;
        while looks > 0 {
            let (place, done) = self.probe.next;
            let &(node, tree) = self.probe.queue.get(place)?;
            let rest = &self.lists.of(node)[done..];
            let now = &rest[..rest.len().min(looks as usize)];
            for &far in now {
                if self.tours.tree_of(far) != tree {
                    return Some(Found::Listed([node, far]));
                }
                self.probe.reach(far, tree);
            }
            looks -= 1 + now.len() as isize;
            self.probe.next =
                if now.len() < rest.len() { (place, done + now.len()) } else { (place + 1, 0) };
            if self.probe.next.1 == 0 && self.sketch.has_cells(self.vertex(node)) {
                looks -= CELL_LOOKS as isize;
                for crossing in self.sketch.some_edges_at(self.vertex(node)) {
                    let [a, b] = self.ends_of(crossing.edge());
                    if self.tours.tree_of(a ^ b ^ node) != tree {
                        return Some(Found::Sketched(crossing));
                    }
                    self.probe.reach(a ^ b ^ node, tree);
                }
            }
        }
        None
    }

    /// Breaks with a listed edge that leaves `side`, or with none once it has had its `looks`.
    #[inline(always)]
    fn scan(&self, side: Tree, wanted: Wanted, mut looks: usize) -> ControlFlow<Option<[Node; 2]>> {
        let visit = |node| {
            let is_wanted = wanted.is_none_or(|wanted| wanted(self.tallies.of_node(node)));
            let list = if is_wanted { self.lists.of(node) } else { &[] };
            if let Some(&far) = list.iter().find(|&&far| self.tours.tree_of(far) != side) {
                return Break(Some([node, far]));
            }
            looks = looks.saturating_sub(list.len());
            if looks == 0 { Break(None) } else { Continue(()) }
        };
        self.tours.visit(side, self.wants_block(wanted), visit).map_or(Continue(()), Break)
    }

    #[inline(always)]
    fn wants_block(&self, wanted: Wanted) -> impl Fn(Block) -> bool {
        move |block| wanted.is_none_or(|wanted| wanted(self.tallies.of_block(block)))
    }

    /// An edge that leaves `side`.
    #[inline(always)]
    fn sweep(&mut self, side: Tree, wanted: Wanted) -> Result<Option<Found>, Error> {
        match self.scan(side, wanted, usize::MAX) {
            Break(Some(ends)) => Ok(Some(Found::Listed(ends))),
            _ if self.sketch.is_empty() => Ok(None),
            _ => self.sweep_sketches(side, wanted),
        }
    }

    fn sweep_sketches(&mut self, side: Tree, wanted: Wanted) -> Result<Option<Found>, Error> {
        let (crossings, _) = self.sketched_edges_leaving(side, wanted, 1)?;
        Ok(crossings.first().copied().map(Found::Sketched))
    }

    /// Finds all the edges that leave `side`, and if they are few makes it a zone. Returns one.
    #[cold]
    fn sweep_and_zone(&mut self, side: Tree) -> Result<Option<Found>, Error> {
        let (members, mut border) = (self.tours.nodes_of(side), Vec::new());
        for &node in members.iter().filter(|&&node| self.tallies.of_node(node).spare > 0) {
            let leaving = self.lists.of(node).iter().filter(|&&it| self.tours.tree_of(it) != side);
            border.extend(leaving.map(|&far| [node, far]));
            if border.len() > BORDER_EDGES {
                return Ok(Some(Found::Listed(border[0])));
            }
        }
        let (crossings, are_all) =
            self.sketched_edges_leaving(side, Some(|tally| tally.sketched > 0), BORDER_EDGES)?;
        if !are_all {
            return Ok(Some(Found::Sketched(crossings[0])));
        }
        for crossing in crossings {
            border.push(self.list(Found::Sketched(crossing))?);
        }
        self.set_apart(&members, &border);
        Ok(border.first().copied().map(Found::Listed))
    }

    /// As [`DirectSketch::leaving`](crate::blocks::DirectSketch::leaving), with failure as an error.
    #[inline]
    fn sketched_edges_leaving(
        &mut self,
        side: Tree,
        wanted: Wanted,
        most: usize,
    ) -> Result<(Vec<Crossing>, bool), Error> {
        let mut members = Vec::new();
        if !self.sketch.is_empty() {
            let visit = |node| {
                members.extend(Some(self.vertex(node)).filter(|&it| self.sketch.has_cells(it)));
                Continue::<()>(())
            };
            self.tours.visit(side, self.wants_block(wanted), visit);
        }
        if members.is_empty() {
            return Ok((Vec::new(), true));
        }
        self.guarantee = Guarantee::Certified;
        match self.sketch.leaving(&members, |vertex| self.tree_of(vertex) == Some(side), most) {
            (crossings, false) if crossings.is_empty() => Err(Error::Undecodable),
            found => Ok(found),
        }
    }

    /// The ends of an edge that was found, which is then listed and spare.
    #[inline]
    fn list(&mut self, found: Found) -> Result<[Node; 2], Error> {
        let (edge, copies) = match found {
            Found::Listed(ends) => return Ok(ends),
            Found::Sketched(crossing) => (crossing.edge(), crossing.copies()),
        };
        if copies < 0 {
            return Err(Error::NegativeEdge(edge));
        }
        let ends = self.ends_of(edge);
        self.guarantee = Guarantee::Certified;
        self.sketch.add(edge, -copies);
        self.lists.insert(ends, copies);
        self.count_spare(ends, 1);
        Ok(ends)
    }

    fn ends_of(&self, edge: Edge) -> [Node; 2] {
        [edge.low(), edge.high()].map(|end| self.node(end).expect("a held vertex has a node"))
    }
}
