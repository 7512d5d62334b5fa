//! The nested blossoms, with the matching and the duals that live on them.
//!
//! Blossoms `0..nodes` are the single nodes. Only outermost blossoms know their base: the matching
//! inside one is settled when it is expanded, so augmenting never looks inside.

use graph_stream::cancel::checked;

use super::link::Link;
use crate::bytes::array;
use crate::matching::NONE;

/// An outermost blossom's place in the alternating trees. As time passes, the potentials of its nodes
/// change at this rate and its own dual at −2 times this rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Parity {
    Even = -1,
    Outside = 0,
    Odd = 1,
}

#[derive(Clone)]
struct Blossom {
    /// The children round the odd cycle, each with the edge to the next.
    cycle: Vec<(u32, Link)>,
    /// Its nodes are `size` steps along `Blossoms::next`, from `first` to `last`.
    first: u32,
    last: u32,
    size: u32,
    base: u32,
    /// At time zero if outermost; fixed otherwise.
    dual: i64,
}

/// What the nodes of an outermost blossom share. A new blossom takes over the group of its largest
/// child and hands it back when expanded, so that a node changes group O(log n) times on the way.
#[derive(Clone, Copy)]
struct Group {
    blossom: u32,
    parity: Parity,
    /// Added to its nodes' potentials, as at time zero.
    offset: i64,
}

#[derive(Clone, Copy)]
struct Node {
    group: u32,
    potential: i64,
}

pub(super) struct Blossoms {
    nodes: Vec<Node>,
    /// A group is numbered after the first node of its blossom, which is that of its largest child.
    groups: Vec<Group>,
    blossoms: Vec<Blossom>,
    unused: Vec<u32>,
    next: Vec<u32>,
    /// Meaningful at the bases of outermost blossoms.
    mate: Vec<u32>,
    /// How far the duals of the trees have moved.
    pub(super) now: i64,
}

impl Blossoms {
    pub(super) fn new(potentials: Vec<i64>) -> Self {
        let ids = 0..potentials.len() as u32;
        let single =
            |id| Blossom { cycle: Vec::new(), first: id, last: id, size: 1, base: id, dual: 0 };
        let group = |blossom| Group { blossom, parity: Parity::Outside, offset: 0 };
        let mut blossoms = Vec::with_capacity(Self::most(ids.len()));
        blossoms.extend(ids.clone().map(single));
        Self {
            groups: ids.clone().map(group).collect(),
            blossoms,
            unused: Vec::new(),
            next: vec![NONE; potentials.len()],
            mate: vec![NONE; potentials.len()],
            nodes: ids
                .zip(potentials)
                .map(|(group, potential)| Node { group, potential })
                .collect(),
            now: 0,
        }
    }

    /// The most blossoms, single nodes included, since any other has three children or more.
    pub(super) const fn most(nodes: usize) -> usize {
        nodes + nodes / 2
    }

    pub(super) const fn bytes_for(nodes: usize) -> usize {
        // A blossom is in one cycle or unused.
        let blossoms =
            array::<Blossom>(Self::most(nodes)) + array::<(u32, Link)>(Self::most(nodes));
        array::<Node>(nodes) + array::<Group>(nodes) + 2 * array::<u32>(nodes) + blossoms
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    fn group_of(&self, node: u32) -> &Group {
        &self.groups[self.nodes[node as usize].group as usize]
    }

    /// The outermost blossom around `node`.
    #[inline]
    pub(super) fn outermost(&self, node: u32) -> u32 {
        self.group_of(node).blossom
    }

    /// The parity of the outermost blossom around `node`.
    #[inline]
    pub(super) fn parity(&self, node: u32) -> Parity {
        self.group_of(node).parity
    }

    #[inline]
    pub(super) fn potential(&self, node: u32) -> i64 {
        let group = self.group_of(node);
        self.nodes[node as usize].potential + group.offset + group.parity as i64 * self.now
    }

    pub(super) fn is_outermost(&self, blossom: u32) -> bool {
        self.outermost(self.first(blossom)) == blossom
    }

    pub(super) fn is_single(&self, blossom: u32) -> bool {
        (blossom as usize) < self.nodes.len()
    }

    /// One of the nodes of `blossom`.
    pub(super) fn first(&self, blossom: u32) -> u32 {
        self.blossoms[blossom as usize].first
    }

    pub(super) fn size(&self, blossom: u32) -> u32 {
        self.blossoms[blossom as usize].size
    }

    pub(super) fn members(&self, blossom: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(self.first(blossom)), |&node| {
            self.next.get(node as usize).copied()
        })
        .take(self.size(blossom) as usize)
    }

    pub(super) fn children(&self, blossom: u32) -> impl Iterator<Item = u32> + '_ {
        self.blossoms[blossom as usize].cycle.iter().map(|&(child, _)| child)
    }

    /// The dual of an outermost blossom, or of any that is outside the trees.
    pub(super) fn dual(&self, blossom: u32) -> i64 {
        let Blossom { dual, first, .. } = self.blossoms[blossom as usize];
        dual - 2 * self.parity(first) as i64 * self.now
    }

    /// The matched edge that leaves an outermost blossom.
    #[inline]
    pub(super) fn matched_link(&self, blossom: u32) -> Option<Link> {
        let from = self.blossoms[blossom as usize].base;
        Some(Link { from, to: self.mate[from as usize] }).filter(|link| link.to != NONE)
    }

    /// Whether the outermost blossom around `node` has no mate.
    pub(super) fn is_free(&self, node: u32) -> bool {
        self.matched_link(self.outermost(node)).is_none()
    }

    /// Makes `link.from` the base of its outermost blossom, with the mate `link.to`.
    pub(super) fn rebase(&mut self, link: Link) {
        let blossom = self.outermost(link.from);
        self.blossoms[blossom as usize].base = link.from;
        self.mate[link.from as usize] = link.to;
    }

    /// Changes the rate at which an outermost blossom's duals move, from now on.
    pub(super) fn set_parity(&mut self, blossom: u32, parity: Parity) {
        let blossom = &mut self.blossoms[blossom as usize];
        let group = &mut self.groups[blossom.first as usize];
        let drift = (group.parity as i64 - parity as i64) * self.now;
        group.offset += drift;
        group.parity = parity;
        blossom.dual -= 2 * drift;
    }

    /// Moves the nodes of `blossom` to another group, keeping their potentials.
    fn regroup(&mut self, blossom: u32, group: u32) {
        let mut node = self.first(blossom);
        let shift = self.group_of(node).offset - self.groups[group as usize].offset;
        for _ in 0..self.size(blossom) {
            let potential = self.nodes[node as usize].potential + shift;
            self.nodes[node as usize] = Node { group, potential };
            node = self.next[node as usize];
        }
    }

    /// Makes a blossom, outside the trees, of an odd cycle that starts at the child with the base.
    pub(super) fn shrink(&mut self, mut cycle: Vec<(u32, Link)>) -> u32 {
        let base = self.blossoms[cycle[0].0 as usize].base;
        cycle.iter().for_each(|&(child, _)| self.set_parity(child, Parity::Outside));
        let largest = (0..cycle.len()).max_by_key(|&place| self.size(cycle[place].0));
        cycle.rotate_left(largest.unwrap_or(0));
        let Blossom { first, mut last, mut size, .. } = self.blossoms[cycle[0].0 as usize];
        for &(child, _) in &cycle[1..] {
            self.regroup(child, first);
            let child = &self.blossoms[child as usize];
            self.next[last as usize] = child.first;
            last = child.last;
            size += child.size;
        }
        let blossom = Blossom { cycle, first, last, size, base, dual: 0 };
        let id = self.unused.pop().unwrap_or(self.blossoms.len() as u32);
        match self.blossoms.get_mut(id as usize) {
            Some(slot) => *slot = blossom,
            None => self.blossoms.push(blossom),
        }
        self.groups[first as usize].blossom = id;
        id
    }

    /// Dissolves an outermost blossom and matches its children, leaving them outside the trees.
    /// Returns its cycle, starting at the child with the base.
    pub(super) fn expand(&mut self, blossom: u32) -> Vec<(u32, Link)> {
        self.set_parity(blossom, Parity::Outside);
        let mut cycle = std::mem::take(&mut self.blossoms[blossom as usize].cycle);
        for (place, &(child, _)) in cycle.iter().enumerate() {
            let group = self.first(child);
            self.groups[group as usize].blossom = child;
            if place > 0 {
                self.regroup(child, group);
            }
        }
        self.unused.push(blossom);

        let base = self.blossoms[blossom as usize].base;
        let with_base = self.outermost(base);
        self.blossoms[with_base as usize].base = base;
        let start = cycle.iter().position(|&(child, _)| child == with_base);
        cycle.rotate_left(start.expect("a child holds the base"));
        for &(_, link) in cycle.iter().skip(1).step_by(2) {
            self.rebase(link);
            self.rebase(link.reversed());
        }
        cycle
    }

    /// Expands an outermost blossom, and then its children, for as long as `chosen` holds.
    pub(super) fn expand_while(&mut self, blossom: u32, chosen: fn(&Self, u32) -> bool) {
        let wanted = |this: &Self, blossom| !this.is_single(blossom) && chosen(this, blossom);
        let mut pending = Vec::from_iter(wanted(self, blossom).then_some(blossom));
        while let Some(blossom) = pending.pop() {
            let children = self.expand(blossom).into_iter().map(|(child, _)| child);
            pending.extend(children.filter(|&child| wanted(self, child)));
        }
    }

    /// The mate of every node.
    pub(super) fn into_mates(mut self) -> Vec<u32> {
        for node in checked(0..self.nodes.len() as u32) {
            self.expand_while(self.outermost(node), |_, _| true);
        }
        self.mate
    }
}
