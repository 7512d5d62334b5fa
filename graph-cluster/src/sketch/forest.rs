//! The spanning forest of a sketch, of which each process grows only its share.
//!
//! The steps are those of [`SeededForest`](algos_single_pass::connectivity::SeededForest). That joins
//! each step's edges in a fixed order, so what it keeps is the lightest forest by that order, which
//! [`Sets`] finds too.

use std::cell::Cell;

use graph_sketch::Error::{NegativeEdge, Undecodable};
use graph_sketch::{Guarantee, IncidencePart, PartView};
use graph_stream::{Edge, Vertex};

use super::Ids;
use super::cuts::Round;
use crate::letters::{BATCH, Letters, in_step};
use crate::sets::{BACKLOG, Link, Sets};
use crate::{Cluster, Error};

/// Leaves the components in the flat `sets`. Returns this process's edges of the forest in ascending
/// order, if `sets` keeps links.
pub(crate) fn grow(
    cluster: &Cluster,
    view: &PartView<'_>,
    ids: &Ids,
    sets: &mut Sets,
) -> Result<(Vec<Edge>, Guarantee), Error> {
    let negative = match view.check_counts() {
        Err(NegativeEdge(edge)) => Some(edge),
        checked => checked.map(|()| None)?,
    };
    refuse_negative(cluster, negative)?;
    let all_listed = cluster.total((view.guarantee() != Guarantee::Exact).into())? == 0;
    sets.grow_to(ids.all().len())?;
    let wants_forest = sets.has_links();
    let mut growth = Growth { cluster, view, ids, sets, all_listed, edges: Vec::new() };
    if all_listed && !wants_forest {
        growth.join(view.listed().map(Offer::from))?;
    } else {
        growth.open()?;
        let mut open = Vec::from_iter(0..ids.all().len() as u32);
        let largest = super::cuts::largest(cluster, ids, growth.sets)?;
        growth.leave_out(largest, &mut open)?;
        let crossing = growth.keep_unsettled(&mut open)?;
        let is_decoded = growth.decode(largest, open)?;
        if all_listed {
            // The lists complete the forest, leaving nothing to luck.
            growth.join(crossing.into_iter().map(Offer::from))?;
        } else if !is_decoded {
            return Err(cluster.together(Undecodable));
        }
    }
    growth.edges.sort_unstable();
    Ok((growth.edges, if all_listed { Guarantee::Exact } else { Guarantee::Certified }))
}

/// Fails on every process if any has a `negative` edge, and names the least.
fn refuse_negative(cluster: &Cluster, negative: Option<Edge>) -> Result<(), Error> {
    match cluster.least(negative.map(Edge::key))?.and_then(Edge::from_key) {
        Some(edge) => Err(cluster.together(NegativeEdge(edge))),
        None => Ok(()),
    }
}

/// An edge with its place in a step: by one end, then by which offer of that end it is.
#[derive(Clone, Copy)]
struct Offer(Vertex, u8, Vertex);

impl From<Edge> for Offer {
    fn from(edge: Edge) -> Self {
        Self(edge.low(), 0, edge.high())
    }
}

impl Offer {
    fn link(self) -> Link {
        Link::new([self.0.into(), u64::from(self.1) << Vertex::BITS | u64::from(self.2)])
    }
}

struct Growth<'a> {
    cluster: &'a Cluster,
    view: &'a PartView<'a>,
    ids: &'a Ids,
    sets: &'a mut Sets,
    all_listed: bool,
    edges: Vec<Edge>,
}

impl Growth<'_> {
    fn open(&mut self) -> Result<(), Error> {
        let view = self.view;
        let offers = self.ids.all().chunks(BATCH).flat_map(|vertices| view.offers(vertices));
        self.join(offers.scan(None, |last: &mut Option<Offer>, (vertex, far)| {
            let nth = last.filter(|last| last.0 == vertex).map_or(0, |last| last.1 + 1);
            *last = Some(Offer(vertex, nth, far));
            *last
        }))
    }

    /// Joins the edges of one step, but for those with an end that is no vertex.
    fn join(&mut self, offers: impl Iterator<Item = Offer>) -> Result<(), Error> {
        let Self { cluster, ids, sets, .. } = self;
        in_step(cluster, offers, |offers| {
            let ends = offers.iter().flat_map(|offer| [offer.0, offer.2]);
            let ends = ids.locate(cluster, ends, |number| sets.stand_in(number))?;
            for (offer, ends) in offers.iter().zip(ends.as_chunks().0) {
                if let [Some(u), Some(v)] = *ends {
                    sets.join([u, v], offer.link());
                }
            }
            sets.settle(cluster, BACKLOG)
        })?;
        sets.flatten(cluster)?;
        let edge = |link: Link| Edge::from(<(_, _)>::from(link.halves().map(|end| end as Vertex)));
        self.edges.extend(sets.take_links().map(edge));
        Ok(())
    }

    /// Drops the tree of `largest` from `open`. All cuts sum to zero, so its own is zero once the others are.
    fn leave_out(&self, largest: Option<Vertex>, open: &mut Vec<u32>) -> Result<(), Error> {
        let root_of = |number| self.sets.stand_in(number);
        let root = self.ids.locate(self.cluster, largest.into_iter(), root_of)?;
        open.retain(|&number| !root.contains(&Some(root_of(number))));
        Ok(())
    }

    /// Keeps `open` the trees that have cells, or list an edge out. Returns those edges if all are listed.
    fn keep_unsettled(&self, open: &mut Vec<u32>) -> Result<Vec<Edge>, Error> {
        let Self { cluster, view, ids, ref sets, .. } = *self;
        let (mut is_unsettled, mut crossing) = (vec![false; ids.all().len()], Vec::new());
        let id = |number: u32| ids.all()[number as usize];
        let marks = Cell::from_mut(&mut is_unsettled[..]).as_slice_of_cells();
        let halves = open.iter().flat_map(|&number| {
            let neighbours = view.neighbours(id(number));
            marks[number as usize].set(neighbours.is_none());
            neighbours.into_iter().flatten().map(move |far| (number, far))
        });
        in_step(cluster, halves, |halves| {
            let roots =
                ids.locate(cluster, halves.iter().map(|it| it.1), |it| sets.stand_in(it))?;
            for (&(number, far), root) in halves.iter().zip(roots) {
                if root != Some(sets.stand_in(number)) {
                    marks[number as usize].set(true);
                    crossing.extend(self.all_listed.then(|| Edge::new(id(number), far)));
                }
            }
            Ok(())
        })?;
        let unsettled = Vec::from_iter(open.iter().copied().filter(|&it| marks[it as usize].get()));
        let mark = |root: u32, _: &mut &[u8]| marks.get(root as usize).map(|mark| mark.set(true));
        sets.gather_at_roots(
            cluster,
            unsettled.into_iter(),
            (|_| (), |(), ()| ()),
            |(), _| (),
            mark,
        )?;
        sets.retain_by_root(cluster, open, |root| is_unsettled[root as usize])?;
        Ok(crossing)
    }

    /// Borůvka's rounds over the `open` trees. Tells whether all their cuts came to zero.
    fn decode(&mut self, largest: Option<Vertex>, mut open: Vec<u32>) -> Result<bool, Error> {
        let Self { cluster, view, ids, .. } = *self;
        loop {
            let mut round = Round::new(cluster, view, ids, self.sets, &mut open)?;
            round.sample()?;
            if cluster.total(round.found.len() as u64)? == 0 {
                round.search()?;
            }
            let (found, is_closed) = (round.found, round.closed);
            self.sets.retain_by_root(cluster, &mut open, |root| !is_closed[root as usize])?;
            if cluster.total(open.len() as u64)? == 0 {
                return Ok(true);
            }
            let mut edges = Vec::from_iter(found.iter().map(|crossing| crossing.edge()));
            if self.all_listed {
                edges = self.confirmed(edges)?;
            } else {
                let negative = found.iter().filter(|crossing| crossing.copies() < 0);
                refuse_negative(cluster, negative.map(|crossing| crossing.edge()).min())?;
            }
            if cluster.total(edges.len() as u64)? == 0 {
                return Ok(false);
            }
            self.join(edges.into_iter().map(Offer::from))?;
            self.leave_out(largest, &mut open)?;
        }
    }

    /// Those of all processes' `edges` that this one lists.
    fn confirmed(&self, edges: Vec<Edge>) -> Result<Vec<Edge>, Error> {
        let (mut letters, mut listed) = (Letters::new(self.cluster), Vec::new());
        in_step(self.cluster, edges.into_iter(), |edges| {
            for edge in edges {
                let owner = IncidencePart::owner(edge.low(), self.cluster.processes());
                letters.0[owner].extend(edge.key().to_le_bytes());
            }
            for letter in letters.send(self.cluster, 0)?.0 {
                let keys = letter.as_chunks().0.iter().map(|&key| u64::from_le_bytes(key));
                listed.extend(keys.filter_map(Edge::from_key).filter(|&it| self.view.lists(it)));
            }
            Ok(())
        })?;
        Ok(listed)
    }
}
