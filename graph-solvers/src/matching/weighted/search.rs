//! The growth of alternating trees from all free nodes, as a sequence of events in time.
//!
//! The duals of all trees move at one rate. A node is visited when one of its edges may have
//! become tight, and an odd blossom when its dual may have run out. Augmenting dissolves only the
//! trees involved.

use graph_stream::cancel::{checked, checkpoint_at};

use super::agenda::Agenda;
use super::blossoms::{Blossoms, Parity};
use super::link::{Arc, Link};
use crate::bytes::array;
use crate::lists::Lists;
use crate::matching::NONE;

pub(super) struct Search<'a> {
    arcs: &'a Lists<Arc>,
    blossoms: &'a mut Blossoms,
    agenda: Agenda,
    /// For a blossom in a tree, the root of that tree.
    root: Vec<u32>,
    /// For an odd blossom, the edge from its parent.
    entry: Vec<Link>,
    /// For a root, a node of every blossom that has been in its tree.
    reached: Vec<Vec<u32>>,
    /// The last search for a common ancestor that passed each blossom.
    visited: Vec<u64>,
    climbs: u64,
}

impl<'a> Search<'a> {
    /// Moves the matching and the duals on until every free node has no potential.
    pub(super) fn run(arcs: &'a Lists<Arc>, blossoms: &'a mut Blossoms) {
        let nodes = blossoms.node_count();
        let most_blossoms = Blossoms::most(nodes);
        let mut search = Self {
            arcs,
            blossoms,
            agenda: Agenda::new(most_blossoms),
            root: vec![NONE; most_blossoms],
            entry: vec![Link::ABSENT; most_blossoms],
            reached: vec![Vec::new(); nodes],
            visited: vec![0; most_blossoms],
            climbs: 0,
        };
        for node in checked(0..nodes as u32) {
            if search.blossoms.potential(node) > 0 {
                search.make_even(node, node);
            }
        }
        while let Some((time, item)) = search.agenda.next() {
            checkpoint_at(item as usize);
            search.blossoms.now = time;
            if !search.blossoms.is_single(item) {
                search.visit_blossom(item);
                continue;
            }
            match search.blossoms.parity(item) {
                Parity::Even => search.visit_even(item),
                Parity::Outside => search.visit_outside(item),
                Parity::Odd => {}
            }
        }
    }

    pub(super) const fn bytes_for(nodes: usize) -> usize {
        let most = Blossoms::most(nodes);
        // Each list of what a root has reached starts with room for four.
        let reached = array::<Vec<u32>>(nodes) + array::<[u32; 4]>(nodes);
        Agenda::bytes_for(most)
            + array::<u32>(most)
            + array::<Link>(most)
            + array::<u64>(most)
            + reached
    }

    fn root_of(&self, node: u32) -> u32 {
        self.root[self.blossoms.outermost(node) as usize]
    }

    fn visit_even(&mut self, from: u32) {
        let (now, potential) = (self.blossoms.now, self.blossoms.potential(from));
        if potential == 0 {
            return self.augment(Link { from, to: NONE });
        }
        let mut due = now + potential;
        for &Arc { to, weight } in self.arcs.of(from) {
            let slack = potential + self.blossoms.potential(to) - weight;
            let link = Link { from, to };
            match self.blossoms.parity(to) {
                Parity::Odd => {}
                Parity::Outside if slack > 0 => self.agenda.wake(to, now + slack),
                Parity::Outside if self.blossoms.is_free(to) => return self.augment(link),
                Parity::Outside => self.grow(link),
                Parity::Even if self.blossoms.outermost(to) == self.blossoms.outermost(from) => {}
                // Roots start even and move together, and tight edges are even: so is this slack.
                Parity::Even if slack > 0 => due = due.min(now + slack / 2),
                Parity::Even if self.root_of(to) == self.root_of(from) => self.shrink(link),
                Parity::Even => return self.augment(link),
            }
        }
        self.agenda.wake(from, due);
    }

    fn visit_outside(&mut self, to: u32) {
        let potential = self.blossoms.potential(to);
        let arcs =
            self.arcs.of(to).iter().filter(|arc| self.blossoms.parity(arc.to) == Parity::Even);
        let slacks =
            arcs.map(|arc| (potential + self.blossoms.potential(arc.to) - arc.weight, arc.to));
        match slacks.min() {
            Some((0, from)) if self.blossoms.is_free(to) => self.augment(Link { from, to }),
            Some((0, from)) => self.grow(Link { from, to }),
            Some((slack, _)) => self.agenda.wake(to, self.blossoms.now + slack),
            None => {}
        }
    }

    fn visit_blossom(&mut self, blossom: u32) {
        let is_odd = self.blossoms.parity(self.blossoms.first(blossom)) == Parity::Odd;
        if is_odd && self.blossoms.is_outermost(blossom) {
            match self.blossoms.dual(blossom) {
                0 => self.expand(blossom),
                dual => self.agenda.wake(blossom, self.blossoms.now + dual / 2),
            }
        }
    }

    fn wake_members(&mut self, blossom: u32) {
        self.blossoms.members(blossom).for_each(|node| self.agenda.wake(node, self.blossoms.now));
    }

    /// Puts the blossom around `node` in a tree, and returns it.
    fn attach(&mut self, node: u32, root: u32, parity: Parity) -> u32 {
        let blossom = self.blossoms.outermost(node);
        self.blossoms.set_parity(blossom, parity);
        self.root[blossom as usize] = root;
        self.reached[root as usize].push(node);
        blossom
    }

    fn make_even(&mut self, node: u32, root: u32) {
        let blossom = self.attach(node, root, Parity::Even);
        self.wake_members(blossom);
    }

    /// Hangs the blossom that `link` enters below the one that it leaves, and returns it.
    fn make_odd(&mut self, link: Link) -> u32 {
        let blossom = self.attach(link.to, self.root_of(link.from), Parity::Odd);
        self.entry[blossom as usize] = link;
        if !self.blossoms.is_single(blossom) {
            self.agenda.wake(blossom, self.blossoms.now + self.blossoms.dual(blossom) / 2);
        }
        blossom
    }

    fn grow(&mut self, link: Link) {
        let odd = self.make_odd(link);
        let matched = self.blossoms.matched_link(odd).expect("a free blossom is augmented to");
        self.make_even(matched.to, self.root_of(link.from));
    }

    /// The edge from the blossom around a node of a tree to its parent.
    fn link_up(&self, node: u32) -> Option<Link> {
        let blossom = self.blossoms.outermost(node);
        match self.blossoms.parity(node) {
            Parity::Odd => Some(self.entry[blossom as usize].reversed()),
            _ => self.blossoms.matched_link(blossom),
        }
    }

    fn common_ancestor(&mut self, link: Link) -> u32 {
        self.climbs += 1;
        let [mut climber, mut waiting] = [link.from, link.to].map(Some);
        loop {
            if let Some(node) = climber {
                let blossom = self.blossoms.outermost(node);
                if self.visited[blossom as usize] == self.climbs {
                    return blossom;
                }
                self.visited[blossom as usize] = self.climbs;
                climber = self.link_up(node).map(|up| up.to);
            }
            (climber, waiting) = (waiting, climber);
        }
    }

    fn shrink(&mut self, link: Link) {
        let (top, root) = (self.common_ancestor(link), self.root_of(link.from));
        let climb = |start: u32| -> Vec<Link> {
            let to_root = std::iter::successors(self.link_up(start), |up| self.link_up(up.to));
            to_root.take_while(|up| self.blossoms.outermost(up.from) != top).collect()
        };
        let down = climb(link.from).into_iter().rev().map(Link::reversed);
        let round = down.chain([link]).chain(climb(link.to));
        let cycle: Vec<_> = round.map(|link| (self.blossoms.outermost(link.from), link)).collect();
        for &(child, link) in &cycle {
            if self.blossoms.parity(link.from) == Parity::Odd {
                self.wake_members(child);
            }
        }
        self.blossoms.shrink(cycle);
        self.attach(link.from, root, Parity::Even);
    }

    /// Replaces an odd blossom by the even-length way round it from its entry to its base.
    fn expand(&mut self, blossom: u32) {
        let entry = self.entry[blossom as usize];
        let cycle = self.blossoms.expand(blossom);
        let entered = self.make_odd(entry);
        let place = cycle.iter().position(|&(child, _)| child == entered).expect("a child");
        let way: Vec<Link> = if place % 2 == 0 {
            cycle[..place].iter().rev().map(|&(_, link)| link.reversed()).collect()
        } else {
            cycle[place..].iter().map(|&(_, link)| link).collect()
        };
        for &[matched, unmatched] in way.as_chunks().0 {
            self.make_even(matched.to, self.root_of(entry.from));
            self.make_odd(unmatched);
        }
        for &(child, link) in &cycle {
            if self.blossoms.parity(link.from) == Parity::Outside {
                self.wake_members(child);
            }
        }
    }

    /// Matches `link`, or frees its start if it leads to `NONE`, and dissolves the trees at its ends.
    fn augment(&mut self, link: Link) {
        for side in [link, link.reversed()].into_iter().filter(|side| side.from != NONE) {
            if self.blossoms.parity(side.from) == Parity::Outside {
                self.blossoms.rebase(side);
                // It stays outside, where other trees may yet reach it.
                self.agenda.wake(side.from, self.blossoms.now);
            } else {
                self.flip_path(side);
                self.dissolve(self.root_of(side.from));
            }
        }
    }

    /// Gives an even node a new mate, and flips the path from it to the root.
    fn flip_path(&mut self, mut link: Link) {
        while let Some(former) = self.link_up(link.from) {
            self.blossoms.rebase(link);
            link = self.entry[self.blossoms.outermost(former.to) as usize];
            self.blossoms.rebase(link.reversed());
        }
        self.blossoms.rebase(link);
    }

    fn dissolve(&mut self, root: u32) {
        for node in std::mem::take(&mut self.reached[root as usize]) {
            if self.blossoms.parity(node) != Parity::Outside && self.root_of(node) == root {
                let blossom = self.blossoms.outermost(node);
                self.blossoms.set_parity(blossom, Parity::Outside);
                self.wake_members(blossom);
                // A blossom with no dual would only make later trees scan more.
                self.blossoms.expand_while(blossom, |all, blossom| all.dual(blossom) == 0);
            }
        }
    }
}
