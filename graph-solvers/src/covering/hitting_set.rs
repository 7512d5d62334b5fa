//! Minimum hitting sets by branching, and minimum set covers as their mirror image.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use graph_stream::cancel::{checked, checkpoint_at};

/// How a search for a smallest solution ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Search {
    /// A smallest solution, in ascending order.
    Found(Vec<u32>),
    /// There is no solution within the size limit.
    TooLarge,
    /// The effort ran out.
    GaveUp {
        /// No solution is smaller than this.
        at_least: usize,
    },
}

/// The fewest nodes that meet every set, if `at_most` suffice.
///
/// For sets of d nodes the search can branch d^`at_most` ways. It gives up once it has looked at
/// about `effort` members of sets.
///
/// ```
/// use graph_solvers::covering::{Search, minimum_hitting_set};
///
/// let sets = [vec![0, 1], vec![1, 2], vec![3]];
/// assert_eq!(minimum_hitting_set(4, &sets, 2, u64::MAX), Search::Found(vec![1, 3]));
/// assert_eq!(minimum_hitting_set(4, &sets, 1, u64::MAX), Search::TooLarge);
/// ```
pub fn minimum_hitting_set(nodes: usize, sets: &[Vec<u32>], at_most: usize, effort: u64) -> Search {
    if sets.iter().any(Vec::is_empty) {
        return Search::TooLarge;
    }
    let mut degrees = vec![0u64; nodes];
    sets.iter().flatten().for_each(|&node| degrees[node as usize] += 1);
    let mut unhit: Vec<&[u32]> = sets.iter().map(Vec::as_slice).collect();
    // Sets of rare nodes block few others, so they make the largest packings.
    unhit.sort_by_cached_key(|set| set.iter().map(|&node| degrees[node as usize]).sum::<u64>());
    let mut search = Branching {
        degrees,
        chosen: Vec::new(),
        banned: FixedBitSet::with_capacity(nodes),
        packed_at: vec![0; nodes],
        visits: 0,
        effort,
    };
    for size in search.survey(&unhit).0..=at_most {
        match search.extend(&mut unhit.clone(), size) {
            Some(false) => {}
            Some(true) => {
                search.chosen.sort_unstable();
                return Search::Found(search.chosen);
            }
            None => return Search::GaveUp { at_least: size },
        }
    }
    Search::TooLarge
}

/// The places of the fewest sets that cover all that the sets cover, if `at_most` suffice.
/// `effort` is as for [`minimum_hitting_set`].
///
/// ```
/// use graph_solvers::covering::{Search, minimum_set_cover};
///
/// let sets = [vec![0, 1, 3, 4], vec![0, 1, 2], vec![3, 4, 5]];
/// assert_eq!(minimum_set_cover(6, &sets, 3, u64::MAX), Search::Found(vec![1, 2]));
/// ```
pub fn minimum_set_cover(nodes: usize, sets: &[Vec<u32>], at_most: usize, effort: u64) -> Search {
    let mut holders = vec![Vec::new(); nodes];
    for (place, set) in (0..).zip(checked(sets)) {
        set.iter().for_each(|&node| holders[node as usize].push(place));
    }
    holders.retain(|places| !places.is_empty());
    holders.sort_unstable_by(|a, b| {
        checkpoint_at(a[0] as usize);
        a.cmp(b)
    });
    holders.dedup();
    minimum_hitting_set(sets.len(), &holders, at_most, effort)
}

struct Branching {
    degrees: Vec<u64>,
    chosen: Vec<u32>,
    /// Nodes whose branches an ancestor has already tried.
    banned: FixedBitSet,
    /// The visit in which each node was last part of a packing.
    packed_at: Vec<u64>,
    visits: u64,
    effort: u64,
}

impl Branching {
    /// Branching is recursive, and this keeps it within a thread's stack.
    const DEEPEST: usize = 4096;

    /// Whether `room` more nodes can meet all of `unhit`; `None` if the effort ran out.
    fn extend(&mut self, unhit: &mut [&[u32]], room: usize) -> Option<bool> {
        let (packing, Some(mut choices)) = self.survey(unhit) else { return Some(true) };
        if packing > room {
            return Some(false);
        }
        if self.effort == 0 || self.chosen.len() == Self::DEEPEST {
            return None;
        }
        choices.sort_unstable_by_key(|&node| (Reverse(self.degrees[node as usize]), node));
        choices.dedup();
        for &node in &choices {
            let mut missed = 0;
            for place in checked(0..unhit.len()) {
                self.effort = self.effort.saturating_sub(unhit[place].len() as u64);
                if !unhit[place].contains(&node) {
                    unhit.swap(missed, place);
                    missed += 1;
                }
            }
            self.chosen.push(node);
            if self.extend(&mut unhit[..missed], room - 1)? {
                return Some(true);
            }
            self.chosen.pop();
            self.banned.insert(node as usize);
            if self.effort == 0 {
                return None;
            }
        }
        choices.iter().for_each(|&node| self.banned.remove(node as usize));
        Some(false)
    }

    /// How many of the sets are pairwise disjoint, each needing a node of its own, and the allowed
    /// nodes of the set that has the fewest.
    fn survey(&mut self, unhit: &[&[u32]]) -> (usize, Option<Vec<u32>>) {
        self.visits += 1;
        let is_allowed = |node: &u32| !self.banned.contains(*node as usize);
        let (mut packing, mut tightest) = (0, None);
        for &set in checked(unhit) {
            self.effort = self.effort.saturating_sub(set.len() as u64);
            let allowed = || set.iter().copied().filter(is_allowed);
            if allowed().all(|node| self.packed_at[node as usize] != self.visits) {
                allowed().for_each(|node| self.packed_at[node as usize] = self.visits);
                packing += 1;
            }
            let count = allowed().count();
            if tightest.is_none_or(|(fewest, _)| count < fewest) {
                tightest = Some((count, set));
            }
        }
        (packing, tightest.map(|(_, set)| set.iter().copied().filter(is_allowed).collect()))
    }
}
