//! Summing the tallies of a graph, and keeping them current through its updates.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::rope::{Block, WEIGHTLESS};
use super::tallies::Tally;
use super::tours::Node;

/// Keeping the tallies current costs each update about so many looks.
const UPKEEP: usize = 8;

impl Graph {
    /// The tally of `block`, unless that takes more than the `effort` left. What is summed on the
    /// way stays summed.
    pub(super) fn tally(&mut self, block: Block, effort: &mut isize) -> Option<Tally> {
        if self.tours.ropes.is_summed(block) {
            return Some(self.tallies.of_block(block));
        }
        if *effort <= 0 {
            return None;
        }
        *effort -= 1;
        let (mut sum, is_leaf) = (Tally::default(), self.tours.ropes.is_leaf(block));
        for nth in 0..self.tours.ropes.items(block).len() {
            match self.tours.ropes.items(block)[nth] {
                child if !is_leaf => sum += self.tally(child, effort)?,
                node @ ..WEIGHTLESS => sum += self.tally_node(node, effort),
                _ => {}
            }
        }
        *self.tallies.of_blocks.get_mut(block) = sum;
        self.tours.ropes.mark_summed(block);
        Some(sum)
    }

    #[inline]
    fn tally_node(&mut self, node: Node, effort: &mut isize) -> Tally {
        let mut tally = self.tallies.of_node(node);
        if tally.is_known {
            return tally;
        }
        let vertex = self.vertex(node);
        tally.fingerprint = self.sketch.fingerprint_of(vertex);
        tally.sketched = self.sketch.has_cells(vertex).into();
        for &far in self.lists.of(node) {
            let (ends, far) = ([node, far], self.vertex(far));
            tally.fingerprint += self.sketch.fingerprint(vertex, far, self.lists.copies(ends));
            let is_spare = !self.tours.has_edge(ends);
            tally.spare += u32::from(is_spare);
            tally.suspects += u32::from(is_spare && self.tallies.crosses_zones(ends));
        }
        *effort -= self.lists.of(node).len() as isize;
        (tally.is_known, self.tallies.is_in_use) = (true, true);
        *self.tallies.of_nodes.get_mut(node) = tally;
        tally
    }

    /// Notes that an edge has gained `delta` copies.
    #[inline(always)]
    pub(super) fn count_copies(&mut self, ends: [Node; 2], delta: i32) {
        if self.tallies.is_in_use && ends.iter().any(|&end| self.tallies.of_node(end).is_known) {
            let mut added =
                -self.sketch.fingerprint(self.vertex(ends[0]), self.vertex(ends[1]), delta);
            self.revise(ends, |tally| {
                added = -added;
                tally.fingerprint += added;
            });
        }
    }

    /// Notes that an edge has become spare, if `change` is 1, or has stopped being so, if it is −1.
    #[inline(always)]
    pub(super) fn count_spare(&mut self, ends: [Node; 2], change: i32) {
        if self.tallies.is_in_use {
            let suspects = change * i32::from(self.tallies.crosses_zones(ends));
            self.tallies.suspects = self.tallies.suspects.wrapping_add_signed(suspects as isize);
            self.revise(ends, |tally| {
                tally.spare = tally.spare.wrapping_add_signed(change);
                tally.suspects = tally.suspects.wrapping_add_signed(suspects);
            });
        }
    }

    /// Notes that the ends of an edge have cells.
    #[inline]
    pub(super) fn count_sketched(&mut self, ends: [Node; 2]) {
        if self.tallies.is_in_use {
            self.revise(ends, |tally| tally.sketched = 1);
        }
    }

    /// Lets `revise` change the tally of each end in turn, and keeps those that are known.
    #[inline]
    fn revise(&mut self, ends: [Node; 2], mut revise: impl FnMut(&mut Tally)) {
        for end in ends {
            let mut tally = self.tallies.of_node(end);
            revise(&mut tally);
            if tally.is_known {
                *self.tallies.of_nodes.get_mut(end) = tally;
                self.tours.touch(end);
            }
        }
    }

    /// Parts the zones of `members` from the rest. All the edges that leave them are `spare`.
    pub(super) fn set_apart(&mut self, members: &[Node], spare: &[[Node; 2]]) {
        spare.iter().for_each(|&ends| self.count_spare(ends, -1));
        let (tallies, mut renamed) = (&mut self.tallies, FxHashMap::default());
        for &member in members {
            let zone = tallies.zones.get_mut(member);
            *zone = *renamed.entry(*zone).or_insert_with(|| {
                tallies.last_zone += 1;
                tallies.last_zone
            });
        }
        spare.iter().for_each(|&ends| self.count_spare(ends, 1));
    }

    /// Gives up the tallies once they are not needed, or the edges between zones are no longer few.
    #[inline]
    pub(super) fn check_tallies(&mut self) {
        let tallies = &mut self.tallies;
        tallies.need = tallies.need.saturating_sub(UPKEEP);
        if tallies.is_in_use && (tallies.need == 0 || tallies.suspects > self.vertices.len()) {
            self.drop_tallies();
        }
    }

    #[cold]
    fn drop_tallies(&mut self) {
        let had_zones = std::mem::take(&mut self.tallies).last_zone > 0;
        for node in 0..self.vertices.len() as Node {
            self.tours.touch(node);
            if had_zones && self.sketch.holds(self.vertex(node)) {
                self.sketch_spare_edges(node);
            }
        }
    }
}
