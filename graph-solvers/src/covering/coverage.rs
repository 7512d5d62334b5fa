//! Choosing a few sets that cover many nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use graph_stream::cancel::{checked, checkpoint, checkpoint_at};

/// Some of the sets, and how well they cover.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection {
    places: Vec<usize>,
    covered: usize,
    upper_bound: usize,
}

impl Selection {
    /// The places of the chosen sets, in ascending order.
    pub fn places(&self) -> &[usize] {
        &self.places
    }

    /// The number of nodes in their union.
    pub fn covered(&self) -> usize {
        self.covered
    }

    /// No choice within the limit covers more nodes than this.
    pub fn upper_bound(&self) -> usize {
        self.upper_bound
    }
}

/// Takes the set that adds the most, until `limit` are taken or none adds anything.
///
/// That covers at least 1 − 1/e of what `limit` sets can. With no limit it covers everything, with
/// at most 1 + ln s times the fewest sets, s being the largest set's size. `members` gives the
/// distinct nodes of the set at each place in `0..sets`.
///
/// ```
/// let sets = [vec![0, 1], vec![1, 2, 3], vec![3, 4]];
/// let best = graph_solvers::covering::greedy_coverage(5, 3, |at| sets[at].iter().copied(), 1);
/// assert_eq!((best.places(), best.covered()), (&[1][..], 3));
/// ```
pub fn greedy_coverage<I: Iterator<Item = u32>>(
    nodes: usize,
    sets: usize,
    members: impl Fn(usize) -> I,
    limit: usize,
) -> Selection {
    // Gains only fall, so a stale one is an upper bound and need not be counted again yet.
    let mut queue: BinaryHeap<_> =
        checked(0..sets).map(|at| (members(at).count(), Reverse(at))).collect();
    let mut taken = FixedBitSet::with_capacity(nodes);
    let (mut places, mut covered, mut upper_bound) = (Vec::new(), 0, nodes);
    while places.len() < limit
        && let Some((stale, Reverse(place))) = queue.pop()
    {
        checkpoint();
        let gain = members(place).filter(|&node| !taken.contains(node as usize)).count();
        if gain > 0 && gain < stale {
            queue.push((gain, Reverse(place)));
        } else if gain > 0 {
            upper_bound = upper_bound.min(gain.saturating_mul(limit).saturating_add(covered));
            members(place).for_each(|node| taken.insert(node as usize));
            covered += gain;
            places.push(place);
        }
    }
    let still_to_gain = (0..limit).map_while(|_| queue.pop()).map(|(stale, _)| stale);
    upper_bound = upper_bound.min(covered + still_to_gain.sum::<usize>());
    places.sort_unstable();
    Selection { places, covered, upper_bound }
}

/// The `limit` sets of distinct nodes that cover the most, by branch and bound.
///
/// Once it has looked at about `effort` members of sets it gives the best choice so far, which is
/// no worse than [`greedy_coverage`]'s. The choice is optimal if it reaches its upper bound.
///
/// ```
/// let sets = [vec![0, 1, 3, 4], vec![0, 1, 2], vec![3, 4, 5]];
/// let best = graph_solvers::covering::maximum_coverage(6, &sets, 2, u64::MAX);
/// assert_eq!((best.places(), best.covered(), best.upper_bound()), (&[1, 2][..], 6, 6));
/// ```
pub fn maximum_coverage(nodes: usize, sets: &[Vec<u32>], limit: usize, effort: u64) -> Selection {
    let best = greedy_coverage(nodes, sets.len(), |at| sets[at].iter().copied(), limit);
    let mut search = Bounding { sets, holders: vec![0; nodes], chosen: Vec::new(), best, effort };
    let everything: Vec<_> = (0..sets.len()).map(|place| (0, place)).collect();
    if search.extend(&everything, 0, limit).is_some() {
        search.best.upper_bound = search.best.covered;
    }
    search.best.places.sort_unstable();
    search.best
}

struct Bounding<'a> {
    sets: &'a [Vec<u32>],
    /// How many chosen sets hold each node.
    holders: Vec<u32>,
    chosen: Vec<usize>,
    best: Selection,
    effort: u64,
}

impl Bounding<'_> {
    /// The effort charged for a candidate besides its members. As each level of the recursion
    /// lists its candidates, this also bounds the memory.
    const LISTING_EFFORT: u64 = 64;
    const DEEPEST: usize = 4096;

    /// Tries adding up to `room` of the candidates; `None` if the effort ran out.
    fn extend(&mut self, candidates: &[(usize, usize)], covered: usize, room: usize) -> Option<()> {
        if covered > self.best.covered {
            (self.best.places, self.best.covered) = (self.chosen.clone(), covered);
        }
        if room == 0 || self.best.covered == self.best.upper_bound {
            return Some(());
        }
        if self.chosen.len() == Self::DEEPEST {
            return None;
        }
        let mut ranked = Vec::with_capacity(candidates.len());
        for &(_, place) in candidates {
            checkpoint_at(ranked.len());
            let set = &self.sets[place];
            self.effort = self.effort.checked_sub(set.len() as u64 + Self::LISTING_EFFORT)?;
            let gain = set.iter().filter(|&&node| self.holders[node as usize] == 0).count();
            ranked.extend((gain > 0).then_some((gain, place)));
        }
        ranked.sort_unstable_by_key(|&(gain, place)| (Reverse(gain), place));
        for (rank, &(gain, place)) in ranked.iter().enumerate() {
            let hope: usize = ranked[rank..].iter().take(room).map(|&(gain, _)| gain).sum();
            if covered + hope <= self.best.covered {
                break;
            }
            self.chosen.push(place);
            self.sets[place].iter().for_each(|&node| self.holders[node as usize] += 1);
            self.extend(&ranked[rank + 1..], covered + gain, room - 1)?;
            self.sets[place].iter().for_each(|&node| self.holders[node as usize] -= 1);
            self.chosen.pop();
        }
        Some(())
    }
}
