//! Pivoting in O(log log n) passes.
//!
//! Ahn, Cormode, Guha, McGregor and Wirth, *Correlation Clustering in Data Streams*.
//!
//! One pass recovers the edges among a window of the earliest free vertices, which settles them,
//! and another counts the edges from the new pivots to all later vertices. Once a share x of the
//! order is settled, n/2x edges at most are expected between free vertices. So with room for 2n
//! edges, the next window reaches a share of √(2x).

use std::ops::Range;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use graph_stream::{Block, Replay, StreamExt};
use gsketch_traits::{Config, Error};

use super::pivoting::{Fate, Pivoting, tier};
use super::{Clustering, IndependentSet, PivotOrder};
use crate::passes::{Holder, Needs, Passes, Sample, Size};

/// A maximal independent set: the pivots of the [`PivotOrder`] for the seed.
///
/// With room for two edges a vertex it takes O(log log n) passes, with more room fewer, and one
/// if the graph fits.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, colouring::maximal_independent_set};
///
/// let updates = [Update::insert(1, 2), Update::insert(2, 3), Update::delete(1, 2)];
/// let set = maximal_independent_set(&mut MemoryStream::from_iter(updates), Config::new())?;
/// assert!(set.contains(1) && set.contains(2) != set.contains(3));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// When the stream fails, changes or visibly deletes an absent edge, a table cannot be decoded,
/// or the memory budget is too small.
pub fn maximal_independent_set(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<IndependentSet, Error> {
    let run = Run::choose_pivots::<1>(stream, config)?;
    Ok(IndependentSet::new(&run.pivoting, &run.passes))
}

/// Clusters in which an edge means "alike" and its absence "unlike". On average over seeds, the
/// edges cut plus the absent edges within clusters are at most three times the fewest possible.
///
/// It takes the passes of [`maximal_independent_set`] and, as a rule, one more.
///
/// ```
/// use algos_adaptive::{Config, MemoryStream, Update, colouring::correlation_clustering};
///
/// let alike = [(1, 2), (2, 3), (1, 3), (8, 9)].map(|(u, v)| Update::insert(u, v));
/// let clusters = correlation_clustering(&mut MemoryStream::from_iter(alike), Config::new())?;
/// assert_eq!((clusters.count(), clusters.largest()), (2, 3));
/// assert_eq!(clusters.pivot_of(8), clusters.pivot_of(9));
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`maximal_independent_set`].
pub fn correlation_clustering(
    stream: &mut dyn Replay,
    config: Config,
) -> Result<Clustering, Error> {
    let mut run = Run::choose_pivots::<MOST_TIERS>(stream, config)?;
    run.look_up_pivots(0..run.pivoting.fates.len() as u32)?;
    Ok(Clustering::new(&run.pivoting, &run.passes))
}

/// The most tiers counted apart in a window. Its earlier ones, which hold about one place in
/// 2^15, share a counter with the first of these.
const MOST_TIERS: u8 = 16;

struct Run<'a> {
    passes: Passes<'a>,
    pivoting: Pivoting,
}

impl<'a> Run<'a> {
    /// One tier shows whether a vertex is taken. Several narrow down by whom.
    fn choose_pivots<const TIERS: u8>(
        stream: &'a mut dyn Replay,
        config: Config,
    ) -> Result<Self, Error> {
        let sampling = &|size: Size| {
            // A vertex's place in the list of free ones, and its counters.
            let per_vertex = size_of::<u32>() + size_of::<AtomicI64>() * usize::from(TIERS);
            Pivoting::bytes_for(size) + per_vertex * size.vertices
        };
        let holder = if config.sketch_only() { Holder::usual(&config) } else { Holder::Table };
        let needs = Needs::solving(holder, sampling, &Pivoting::bytes_for);
        let mut passes = Passes::new(stream, needs, config);
        let sample = passes.start(&|_, _| 1.0)?;
        let pivoting = Pivoting::new(passes.index(), PivotOrder::new(config.seed()));
        let mut run = Self { passes, pivoting };
        if sample.is_complete() {
            run.pivoting.pivot_on(sample);
            return Ok(run);
        }
        let (nodes, edges) = (run.pivoting.fates.len() as f64, sample.most());
        drop(sample);
        let mut free = run.pivoting.free_from(0);
        while free.len() > 1 {
            let pairs = (free.len() as f64).powi(2) / 2.0;
            let expected = edges.min(pairs).min(nodes * nodes / (2.0 * f64::from(free[0].max(1))));
            let settled = run.settle_window(&free, expected)?;
            let Some(&end) = free.get(settled) else { break };
            run.take_neighbours(free[0]..end, TIERS)?;
            free = run.pivoting.free_from(end as usize);
        }
        Ok(run)
    }

    /// Settles the first of the `free` places, among all of which about `edges` run, and returns
    /// how many.
    fn settle_window(&mut self, free: &[u32], edges: f64) -> Result<usize, Error> {
        let capacity = self.passes.room(Holder::Table);
        let surely_fits = (2 * capacity).isqrt();
        let share = (capacity as f64 / (2.0 * edges)).sqrt();
        let mut len = ((share * free.len() as f64) as usize).max(surely_fits).min(free.len());
        loop {
            let window = free[0]..=free[len - 1];
            let inside =
                self.recover(capacity.min(len * len / 2), &|pivoting, (first, second)| {
                    window.contains(&first)
                        && window.contains(&second)
                        && pivoting.both_free((first, second))
                })?;
            match inside {
                Some(edges) => break self.pivoting.pivot_on(edges),
                None if len <= surely_fits => return Err(Error::Undecodable),
                None => len /= 2,
            }
        }
        Ok(len)
    }

    /// One pass: marks the later vertices next to a pivot in `window` as taken, each in the first
    /// of `tiers` that has such a pivot.
    fn take_neighbours(&mut self, window: Range<u32>, tiers: u8) -> Result<(), Error> {
        let last = tier(window.end - 1);
        let first = tier(window.start).max((last + 1).saturating_sub(tiers));
        let width = usize::from(last - first + 1);
        let (pivoting, beyond) = (&self.pivoting, window.end as usize);
        let mut counters = Vec::new();
        counters.resize_with((pivoting.fates.len() - beyond) * width, AtomicI64::default);
        let count = |block: Block<'_>| {
            for update in block.updates() {
                if let Some((pivot, later)) = pivoting.places(update.edge())
                    && window.contains(&pivot)
                    && later >= window.end
                    && pivoting.both_free((pivot, later))
                {
                    let column = usize::from(tier(pivot).saturating_sub(first));
                    counters[(later as usize - beyond) * width + column]
                        .fetch_add(update.delta().into(), Relaxed);
                }
            }
        };
        self.passes.begin()?;
        self.passes.map_fold(count, |()| Ok::<_, Error>(()))?;

        if let Some(negative) = counters.iter().position(|copies| copies.load(Relaxed) < 0) {
            // Recovering that vertex's edges fails with the name of the one at fault.
            let overdrawn = (beyond + negative / width) as u32;
            self.recover(beyond, &|_, (pivot, later)| later == overdrawn && pivot < window.end)?;
            return Err(Error::Undecodable);
        }
        for (fate, row) in self.pivoting.fates[beyond..].iter_mut().zip(counters.chunks(width)) {
            if let Some(column) = row.iter().position(|copies| copies.load(Relaxed) > 0) {
                *fate = Fate::TakenIn(first + column as u8);
            }
        }
        Ok(())
    }

    /// Finds the pivots of the vertices at `places` that know only a tier: in one pass if the
    /// edges in question fit, and otherwise half by half.
    fn look_up_pivots(&mut self, places: Range<u32>) -> Result<(), Error> {
        let waiting = |run: &Self| {
            places.clone().any(|place| matches!(run.pivoting.fate(place), Fate::TakenIn(_)))
        };
        if !waiting(self) {
            return Ok(());
        }
        let candidates =
            self.recover(self.passes.room(Holder::Table), &|pivoting, (pivot, later)| {
                matches!(pivoting.fate(later), Fate::TakenIn(first) if tier(pivot) <= first)
                    && pivoting.fate(pivot) == Fate::Free
                    && places.contains(&later)
            })?;
        match candidates {
            Some(edges) => self.pivoting.pivot_on(edges),
            None if places.len() > 1 => {
                let middle = places.start.midpoint(places.end);
                self.look_up_pivots(places.start..middle)?;
                self.look_up_pivots(middle..places.end)?;
            }
            None => {}
        }
        if waiting(self) { Err(Error::Undecodable) } else { Ok(()) }
    }

    /// One pass: the edges whose places pass `filter`, unless they exceed `capacity`.
    fn recover(&mut self, capacity: usize, filter: &Filter<'_>) -> Result<Option<Sample>, Error> {
        let pivoting = &self.pivoting;
        self.passes.recover(capacity, &|edge, _| {
            pivoting.places(edge).is_some_and(|places| filter(pivoting, places))
        })
    }
}

type Filter<'a> = dyn Fn(&Pivoting, (u32, u32)) -> bool + Sync + 'a;
