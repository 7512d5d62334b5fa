//! Passes that keep as many of the present edges as the budget has room for.
//!
//! A sample comes from a log, unless the algorithm asks for a sampler. Edges that come and go can
//! fill a log although few are left at the end. That short sample still bounds their number, and from
//! then on tables take over, which hold only what is left. Each short one raises the next one's rate.

use graph_stream::{BlockBuf, Edge, StreamExt, Weight, WeightedEdge};
use gsketch_traits::{Error, GraphSketch, Guarantee};
use sketch_core::Footprint;

use super::budget::{LEAST_TABLE_EDGES, TABLE_ENTRIES};
use super::engine::{MOST_PASSES, Passes};
use super::log::Log;
use super::needs::Holder;
use super::sample::{Sample, most_behind, rate_of};
use super::sampler::{Importance, Request, Sampler};
use super::select::{Filter, Rule, Select, Selected, by_edges, by_tiles};
use crate::defaults::EdgeTable;
use crate::solved::Method;

/// The share of a table that a sample is aimed at. The rest is for chance.
const TABLE_LOAD: f64 = 0.75;

impl Passes<'_> {
    /// A uniform sample of the present edges that pass `filter`, in one pass unless a sampler takes
    /// more. It is complete if they fit. After edges that come and go it may be small, or empty.
    ///
    /// # Errors
    /// As every pass: a faulty or changed stream, a visibly negative edge, or too small a budget.
    pub(crate) fn sample(
        &mut self,
        filter: impl Fn(Edge, Weight) -> bool + Sync,
    ) -> Result<Sample, Error> {
        if matches!(self.needs.holder, Holder::Sampler(_)) && self.most_left.is_none() {
            return self.sample_by(&|edge, weight| f64::from(u8::from(filter(edge, weight))), true);
        }
        let select = by_edges(self.needs.weighted, filter);
        self.within_budget(&|passes| passes.take(&select))
    }

    /// As [`sample`](Self::sample) by the algorithm's sampler, with chances in proportion to
    /// `importance`. `is_uniform` says that this is always zero or one.
    pub(crate) fn sample_by(
        &mut self,
        importance: &Importance<'_>,
        is_uniform: bool,
    ) -> Result<Sample, Error> {
        let Holder::Sampler(sampler) = self.needs.holder else { unreachable!("it has a sampler") };
        self.within_budget(&|passes| passes.draw(sampler, importance, is_uniform))
    }

    /// As [`sample`](Self::sample) without weights, always in one pass.
    pub(crate) fn sample_updates(&mut self, filter: &Filter<'_>) -> Result<Sample, Error> {
        self.within_budget(&|passes| passes.take(&by_tiles(filter)))
    }

    /// The first sample of an algorithm that holds nothing, which is the whole graph if that fits.
    pub(crate) fn sample_all(&mut self) -> Result<Sample, Error> {
        let sample = self.sample_updates(&|_| ())?;
        self.note_first(&sample);
        Ok(sample)
    }

    /// All the edges that pass `filter`, if those that are left at the end fit a sample.
    pub(crate) fn recover_updates(&mut self, filter: &Filter<'_>) -> Result<Option<Sample>, Error> {
        let sample = self.within_budget(&|passes| passes.take_fully(&by_tiles(filter)))?;
        Ok(sample.is_complete().then_some(sample))
    }

    /// One pass: all the present edges that pass `filter`, or `None` if they exceed `capacity` or,
    /// with the failure probability, by bad luck. The caller sees to it that the budget has room.
    pub(crate) fn recover(
        &mut self,
        capacity: usize,
        filter: &(dyn Fn(Edge, Weight) -> bool + Sync),
    ) -> Result<Option<Sample>, Error> {
        let capacity = capacity.min(self.first.map_or(usize::MAX, |first| first.updates));
        let every_edge = Rule::uniform(self.config.seed(), 1.0);
        self.fill_table(capacity, every_edge, &by_edges(self.needs.weighted, filter))
    }

    /// One pass that gives `sketch` the updates that pass `filter`.
    pub(crate) fn feed(
        &mut self,
        sketch: &mut dyn GraphSketch,
        filter: &Filter<'_>,
    ) -> Result<(), Error> {
        self.begin()?;
        let rule = Rule::uniform(self.config.seed(), 1.0);
        sketch.ingest(&mut Selected { stream: self, select: &by_tiles(filter), rule })
    }

    /// Says that so many edges that were each sampled with `chance` would pass the next filter. If
    /// that leaves few, no pass is spent on learning that those which come and go would fill a log.
    pub(crate) fn foresee(&mut self, wanted: usize, chance: f64) {
        let (most, deletions) =
            (most_behind(wanted, chance), self.first.map_or(0, |it| it.deletions));
        // Only with no deletions at all is a log sure to stay as small as the table.
        let churn = if self.needs.is_solved { 0 } else { self.edge_budget() };
        if deletions > churn && most <= self.room(Holder::Table) as f64 {
            self.most_left = Some(most);
        }
    }

    /// Names the method, if the first `sample` settles it.
    pub(super) fn note_first(&mut self, sample: &Sample) {
        if sample.is_complete() {
            let is_exact = self.guarantee == Guarantee::Exact;
            self.run.method = if is_exact { Method::ExactLog } else { Method::Sketch };
        }
    }

    /// A first pass is read to its end even if it cannot fit, so that the error can say what would.
    fn within_budget(
        &mut self,
        take: &dyn Fn(&mut Self) -> Result<Sample, Error>,
    ) -> Result<Sample, Error> {
        if self.first.is_some() {
            self.check(self.least_bytes()).map_err(Error::midway)?;
        }
        let sample = take(self)?;
        self.check(self.least_bytes())?;
        if self.needs.is_solved {
            self.note_peak(self.own_bytes(0) + sample.bytes());
        }
        Ok(sample)
    }

    /// One pass, by a log or by a table.
    fn take(&mut self, select: &Select<'_>) -> Result<Sample, Error> {
        let Some(most) = self.most_left.take() else {
            let log = self.new_log();
            self.begin()?;
            return self.fill_log(log, select);
        };
        let (sample, _) = self.take_by_table(most, select)?;
        if !sample.is_complete() && sample.rate > 0.0 {
            self.most_left = Some(sample.most());
        }
        Ok(sample)
    }

    /// As many passes as it takes for a sample that is not short.
    pub(super) fn take_fully(&mut self, select: &Select<'_>) -> Result<Sample, Error> {
        loop {
            let sample = self.take(select)?;
            if !sample.is_short {
                return Ok(sample);
            }
        }
    }

    pub(super) fn new_log(&self) -> Log {
        let mut rule = Rule::uniform(self.fresh_seed("log"), 1.0);
        if self.needs.starts_light && self.count() <= 1 && self.fixed_room.is_none() {
            rule.rank_limit = u64::MAX;
        }
        Log::new(rule, self.needs.weighted)
    }

    /// Logs the rest of this pass.
    pub(super) fn fill_log(&mut self, mut log: Log, select: &Select<'_>) -> Result<Sample, Error> {
        loop {
            let rule = log.rule;
            let round =
                self.map_round(self.config.round_blocks().min(16), |block| select(block, rule))?;
            if round.is_empty() {
                break;
            }
            let (usual, small) = (self.room(Holder::Log), self.overflowed_room());
            for block in &round {
                let mut rest = block.as_block();
                while !rest.is_empty() {
                    let has_overflowed = self.first.is_none() && !log.rule.is_whole();
                    let (room, piece) = (if has_overflowed { small } else { usual }, rest);
                    rest = piece.split_at(room / 8).1;
                    for (update, weight) in piece.split_at(room / 8).0.iter() {
                        log.push(WeightedEdge::new(update.edge(), weight), update.delta().into());
                    }
                    self.note_peak(self.kept_bytes + log.bytes());
                    log.make_room(room);
                }
            }
        }
        log.close()?;
        let is_short = log.len() < log.outgrown_room / (2 * TABLE_ENTRIES);
        let sample = Sample::logged(log, is_short);
        if is_short {
            self.most_left = Some(sample.most());
        }
        Ok(sample)
    }

    /// One pass: a sample of about `most` edges or fewer, whatever came and went, and the rule that
    /// drew it. If they were more than its table takes, it has no edges and a rate of zero.
    pub(super) fn take_by_table(
        &mut self,
        most: f64,
        select: &Select<'_>,
    ) -> Result<(Sample, Rule), Error> {
        let room = self.fixed_room.unwrap_or(self.room(Holder::Table).max(LEAST_TABLE_EDGES));
        let most = most.min(self.size(0).updates as f64);
        let chance = if most > room as f64 { TABLE_LOAD * room as f64 / most } else { 1.0 };
        let rule = Rule::uniform(self.fresh_seed("table"), chance);
        let recovered = self.fill_table(room.min(most as usize), rule, select)?;
        let mut sample = recovered.unwrap_or(Sample::listed(Vec::new(), 0.0));
        sample.is_short = !sample.is_complete() && sample.len() < room / 8;
        Ok((sample, rule))
    }

    fn fill_table(
        &mut self,
        capacity: usize,
        rule: Rule,
        select: &Select<'_>,
    ) -> Result<Option<Sample>, Error> {
        let config = self.config.with_seed(self.fresh_seed("pass"));
        let mut table = EdgeTable::new(capacity, self.needs.weighted, config);
        table.check_size()?;
        self.begin()?;
        table.ingest(&mut Selected { stream: self, select, rule }, |_, _| true)?;
        if !table.is_exact() {
            self.guarantee = Guarantee::Certified;
        }
        let sample = table.recover()?.map(|all| Sample::listed(all.into_entries(), rate_of(rule)));
        let is_own_counted = self.needs.is_solved && self.fixed_room.is_none();
        let own = if is_own_counted { self.own_bytes(0) } else { self.kept_bytes };
        self.note_peak(own + table.sketch_bytes() + sample.as_ref().map_or(0, Sample::bytes));
        Ok(sample)
    }

    pub(super) fn draw(
        &mut self,
        sampler: Sampler,
        importance: &Importance<'_>,
        is_uniform: bool,
    ) -> Result<Sample, Error> {
        let config = self.config.with_seed(self.fresh_seed("pass"));
        self.begin()?;
        let (mut opening, mut target, mut most) = (Vec::new(), self.edge_budget(), f64::INFINITY);
        match self.first {
            None => {
                opening = self.map_round(2, |block| BlockBuf::from(block))?;
                target = self.first_sampler_room();
            }
            Some(first) if is_uniform => most = first.updates as f64,
            Some(_) => {}
        }
        let (weighted, retries) = (self.needs.weighted, MOST_PASSES - self.count());
        let request =
            Request { target, weighted, config, importance, is_uniform, most, opening, retries };
        let (sample, sampler_bytes) = sampler(self, request)?;
        if !sample.is_exact() {
            self.guarantee = Guarantee::Certified;
        }
        let sample = Sample::drawn(sample);
        self.note_peak(self.own_bytes(0) + sampler_bytes + sample.bytes());
        Ok(sample)
    }
}
