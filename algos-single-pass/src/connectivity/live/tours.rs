//! A forest whose trees can be linked and cut, as Euler tours (Henzinger and King).
//!
//! A tree is the sequence of a walk around it, with a token for each node and two for each edge.
//! What lies between an edge's tokens is one side of it.

use std::ops::ControlFlow;

use super::rope::{Block, Ropes, Slot, Token, WEIGHTLESS, both};

/// A vertex's number, in order of appearance. It is its token too.
pub(super) type Node = u32;

/// Tokens have 31 bits, and each node may bring an edge with two.
pub(super) const MOST_NODES: usize = 1 << 30;

/// Marks the slot of a node that has no edges, and the tree that it is. The slot then has its label.
const ALONE: u32 = 1 << 31;

/// Ends a chain of edges. No edge has this token.
const NO_EDGE: Token = 0;

/// Up to this many nodes, a tree is quicker to copy into another than to splice.
const COPIED_NODES: u32 = 32;

/// A tree, until the forest next changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tree(u32);

impl Tree {
    /// Its tour, unless it is a single node.
    #[inline]
    pub(super) fn root(self) -> Option<Block> {
        (self.0 < ALONE).then_some(self.0)
    }
}

/// The forest. Each tree has a label of 63 bits.
///
/// An edge is two consecutive tokens, and is chained to one of its ends: the node's `link` is the
/// first token of its first edge. That token's is the other end, and the second's is the next edge.
#[derive(Clone, Debug, Default)]
pub(super) struct Tours {
    pub(super) ropes: Ropes,
    edge_count: u64,
    /// The chain of the edges that are not in use.
    unused: Token,
    tokens: Vec<Token>,
}

impl Tours {
    pub(super) fn edge_count(&self) -> u64 {
        self.edge_count
    }

    /// Adds a node that is a tree by itself.
    pub(super) fn add_node(&mut self, label: u64) -> Node {
        let node = self.ropes.new_token(0);
        self.set_label(Tree(ALONE | node), label);
        node
    }

    #[inline]
    pub(super) fn tree_of(&self, node: Node) -> Tree {
        match self.ropes.slot(node).leaf {
            ALONE.. => Tree(ALONE | node),
            leaf => Tree(self.ropes.root(leaf)),
        }
    }

    #[inline]
    pub(super) fn size(&self, tree: Tree) -> u32 {
        tree.root().map_or(1, |root| self.ropes.size(root))
    }

    #[inline]
    pub(super) fn label(&self, tree: Tree) -> u64 {
        let lone = || {
            let Slot { leaf, link } = self.ropes.slot(tree.0 - ALONE);
            u64::from(leaf - ALONE) << 32 | u64::from(link)
        };
        tree.root().map_or_else(lone, |root| self.ropes.label(root))
    }

    #[inline]
    pub(super) fn set_label(&mut self, tree: Tree, label: u64) {
        match tree.root() {
            Some(root) => self.ropes.set_label(root, label),
            None => {
                let slot = Slot { leaf: ALONE | (label >> 32) as u32, link: label as u32 };
                *self.ropes.slot_mut(tree.0 - ALONE) = slot;
            }
        }
    }

    /// Notes that what is summed over `node` has changed.
    #[inline]
    pub(super) fn touch(&mut self, node: Node) {
        if let leaf @ ..ALONE = self.ropes.slot(node).leaf {
            self.ropes.touch(leaf);
        }
    }

    /// Visits the nodes of `tree`, leaving out those in blocks that are not `wanted`.
    #[inline]
    pub(super) fn visit<B>(
        &self,
        tree: Tree,
        wanted: impl Fn(Block) -> bool,
        mut visit: impl FnMut(Node) -> ControlFlow<B>,
    ) -> Option<B> {
        match tree.root() {
            Some(root) => self.ropes.visit(root, &wanted, &mut visit).break_value(),
            None => visit(tree.0 - ALONE).break_value(),
        }
    }

    pub(super) fn nodes_of(&self, tree: Tree) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(self.size(tree) as usize);
        let collect = |node| {
            nodes.push(node);
            ControlFlow::<()>::Continue(())
        };
        self.visit(tree, |_| true, collect);
        nodes
    }

    #[inline]
    pub(super) fn has_edge(&self, [a, b]: [Node; 2]) -> bool {
        self.find(a, b).is_some() || self.find(b, a).is_some()
    }

    /// Joins the two `trees` by an edge between their `ends`, and gives the result a `label`.
    #[inline]
    pub(super) fn link(&mut self, mut ends: [Node; 2], mut trees: [Tree; 2], label: u64) {
        if self.size(trees[0]) > self.size(trees[1]) {
            ends.swap(0, 1);
            trees.swap(0, 1);
        }
        // The end in the smaller tree is the less likely to be a hub, unless its chain shows it.
        let is_crowded = self.chain(ends[0]).nth(2).is_some()
            && self.chain(ends[0]).count() > self.chain(ends[1]).count();
        for (end, tree) in ends.into_iter().zip(trees) {
            if tree.root().is_none() {
                self.ropes.slot_mut(end).link = NO_EDGE;
            }
        }
        let [near, far] = ends;
        let edge = if is_crowded { self.new_edge(far, near) } else { self.new_edge(near, far) };
        let root = match both(trees, Tree::root) {
            [None, None] => self.ropes.build(&[far, edge, near, edge + 1]),
            [None, _] => self.ropes.insert_after(far, &[edge, near, edge + 1]),
            [Some(small), _] if self.ropes.size(small) <= COPIED_NODES => {
                self.tokens.clear();
                self.tokens.push(edge);
                self.ropes.dissolve(small, &mut self.tokens);
                let tour = &mut self.tokens[1..];
                let start = tour.iter().position(|&token| token == near);
                tour.rotate_left(start.expect("a tree has its nodes"));
                self.tokens.push(edge + 1);
                self.ropes.insert_after(far, &self.tokens)
            }
            _ => self.splice(ends, edge),
        };
        self.ropes.set_label(root, label);
    }

    /// Takes an edge out of the forest, if it is in it. Returns the trees of its ends, which both
    /// have the label.
    #[inline]
    pub(super) fn cut(&mut self, [a, b]: [Node; 2]) -> Option<[Tree; 2]> {
        let (before, edge) = self.find(a, b).or_else(|| self.find(b, a))?;
        self.ropes.slot_mut(before).link = self.ropes.slot(edge + 1).link;
        self.ropes.slot_mut(edge + 1).link = std::mem::replace(&mut self.unused, edge);
        self.edge_count -= 1;
        self.tokens.clear();
        let (label, inner, outer) = match self.ropes.take_near([edge, edge + 1], &mut self.tokens) {
            Some(outer) => {
                let inner = match self.tokens[1..self.tokens.len() - 1] {
                    [node] => Tree(ALONE | node),
                    ref tokens => Tree(self.ropes.build(tokens)),
                };
                (self.ropes.label(outer), inner, outer)
            }
            None => self.cut_far(a, edge),
        };
        let sides = [inner, self.tree_from(outer)];
        sides.into_iter().for_each(|side| self.set_label(side, label));
        let is_a_inner = self.tree_of(a) == inner;
        Some(if is_a_inner { sides } else { [sides[1], inner] })
    }

    /// Returns the label, what was between the tokens of `edge`, and the rest.
    #[inline(never)]
    fn cut_far(&mut self, end: Node, edge: Token) -> (u64, Tree, Block) {
        let label = self.label(self.tree_of(end));
        let ropes = &mut self.ropes;
        let (first, last) =
            if ropes.precedes(edge, edge + 1) { (edge, edge + 1) } else { (edge + 1, edge) };
        let [before, _] = ropes.split(first, false);
        let [_, after] = ropes.split(last, true);
        ropes.remove_token(first, &mut self.tokens);
        let inner = ropes.remove_token(last, &mut self.tokens);
        let outer = ropes.join(before, after).expect("the other end is outside");
        (label, self.tree_from(inner), outer)
    }

    /// Puts the tour of `near`, starting there and between the tokens of `edge`, after `far`.
    #[inline(never)]
    fn splice(&mut self, [near, far]: [Node; 2], edge: Token) -> Block {
        let ropes = &mut self.ropes;
        // The walk is a cycle, so both tours can be opened anywhere and closed into each other.
        ropes.insert_after(far, &[edge]);
        ropes.insert_after(near, &[edge + 1]);
        let [far_start, far_end] = ropes.split(edge, true);
        let [near_start, near_end] = ropes.split(edge + 1, true);
        let parts = [far_start, near_end, near_start, far_end];
        parts.into_iter().fold(None, |all, part| ropes.join(all, part)).expect("there are tokens")
    }

    /// The tree that a tour is. A single node needs none.
    #[inline]
    fn tree_from(&mut self, root: Block) -> Tree {
        if self.ropes.size(root) > 1 {
            return Tree(root);
        }
        self.tokens.clear();
        self.ropes.dissolve(root, &mut self.tokens);
        Tree(ALONE | self.tokens[0])
    }

    #[inline]
    fn new_edge(&mut self, owner: Node, other: Node) -> Token {
        let edge = match self.unused {
            NO_EDGE => [WEIGHTLESS; 2].map(|kind| self.ropes.new_token(kind))[0],
            edge => {
                self.unused = self.ropes.slot(edge + 1).link;
                edge
            }
        };
        let next = std::mem::replace(&mut self.ropes.slot_mut(owner).link, edge);
        self.ropes.slot_mut(edge).link = other;
        self.ropes.slot_mut(edge + 1).link = next;
        self.edge_count += 1;
        edge
    }

    /// The edges chained to `owner`, each after the token that links to it.
    #[inline]
    fn chain(&self, owner: Node) -> impl Iterator<Item = (Token, Token)> + '_ {
        let Slot { leaf, link } = self.ropes.slot(owner);
        let (mut before, mut edge) = (owner, if leaf < ALONE { link } else { NO_EDGE });
        std::iter::from_fn(move || {
            let found = (edge != NO_EDGE).then_some((before, edge))?;
            (before, edge) = (edge + 1, self.ropes.slot(edge + 1).link);
            Some(found)
        })
    }

    #[inline]
    fn find(&self, owner: Node, other: Node) -> Option<(Token, Token)> {
        self.chain(owner).find(|&(_, edge)| self.ropes.slot(edge).link == other)
    }
}
