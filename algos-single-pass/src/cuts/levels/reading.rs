//! Decoding the levels from the sparsest up, contracting as it goes.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use graph_solvers::cuts::{StrengthSampler, stall_bytes};
use graph_stream::cancel::{checked, checkpoint};
use graph_stream::{Edge, Vertex, VertexIndex, Weight, WeightedEdge};
use gsketch_traits::sparsifier::{check_weight, weigh};
use gsketch_traits::{Error, Guarantee};
use sketch_core::{Footprint, LinearSketch, Sample};

use super::star::{BAD_WEIGHT, EXPONENT_SHIFT, Found, LevelRules, Spoke, Star, Table};
use super::stored::StoredLevels;
use super::{Levels, Stars};
use crate::sizes::{Size, array};

/// What is known once every level has been read. Edges are between nodes.
pub(in crate::cuts) struct Reading {
    pub(in crate::cuts) index: VertexIndex,
    pub(in crate::cuts) sampler: StrengthSampler,
    /// Every edge between parts.
    pub(in crate::cuts) between: Vec<WeightedEdge>,
    /// Whether some edge inside a part was dropped or given another weight.
    pub(in crate::cuts) sampled: bool,
    /// What stands behind the edges themselves.
    pub(in crate::cuts) guarantee: Guarantee,
}

impl Levels {
    fn counts_copies(&self) -> bool {
        self.store.sketch().weighted && self.config.multigraph()
    }

    /// What [`read`](Self::read) takes.
    pub(in crate::cuts) fn query_bytes(&self, threshold_for: &dyn Fn(u64) -> f64) -> usize {
        let sketched =
            || Size::on(&self.store.sketch().vertices(), self.sketch_bytes() / size_of::<Spoke>());
        let mut size = self.stored().map_or_else(sketched, |graph| graph.size());
        if !self.counts_copies() {
            // With no strong part left, a sample averages under twice the threshold in degree.
            let degree = 2.0 * threshold_for(size.nodes as u64);
            size.edges = size.edges.min((degree * size.nodes as f64) as usize);
        }
        // The edges between parts and their sample, beside the search for light cuts in that.
        let held = size.numbered::<WeightedEdge>() + array::<WeightedEdge>(size.edges);
        let fetched = self.stored().map_or(0, StoredLevels::fetched_bytes);
        let (nodes, edges) = (size.nodes, size.edges);
        held + fetched + StrengthSampler::bytes_for(nodes, edges) - stall_bytes(nodes, edges)
    }

    /// Runs a sampler whose threshold is `threshold_for` the number of vertices.
    pub(in crate::cuts) fn read(
        &self,
        threshold_for: &dyn Fn(u64) -> f64,
    ) -> Result<Reading, Error> {
        self.config.check_memory(self.sketch_bytes() + self.query_bytes(threshold_for))?;
        let Stars { rules, weighted, .. } = self.store.sketch();
        let stars =
            checked(self.store.sketch().sorted()).map(|(v, star)| (v, star.settled(v, rules)));
        let stars: Vec<(Vertex, Cow<'_, Star>)> = stars.collect();
        let index = match self.stored() {
            Some(graph) => graph.index(),
            None => stars.iter().map(|&(vertex, _)| vertex).collect(),
        };
        let (threshold, all_at_once) = (threshold_for(index.len() as u64), self.counts_copies());
        let sampler = StrengthSampler::new(index.len(), threshold);
        let exact = stars.iter().all(|(_, star)| star.tables.is_empty());
        let guarantee = if exact { Guarantee::Exact } else { Guarantee::Certified };
        let mut reading =
            Reading { index, sampler, between: Vec::new(), sampled: false, guarantee };

        let mut stored = self.stored().map(|graph| StoredLevels::new(graph, rules)).transpose()?;
        let levels =
            stored.as_ref().map_or_else(|| levels_of(&stars, rules), |it| Ok(it.levels()))?;
        // Copies make an edge heavier than its level says. Where that matters every edge is
        // listed, and all are read before any is judged.
        for &level in &levels {
            let found = match &mut stored {
                Some(stored) => stored.take(level, (&reading.index, &reading.sampler)),
                None => reading.decode(&stars, level, rules)?,
            };
            for (owner, spoke) in checked(found) {
                check(owner, spoke)?;
                let edge = reading.index.to_nodes(spoke.edge(owner).edge());
                let copies = if self.config.multigraph() { f64::from(spoke.copies) } else { 1.0 };
                reading
                    .between
                    .push(weigh(edge.ok_or(Error::Undecodable)?, spoke.weight.value() * copies));
            }
            if levels.last() != Some(&level) && level != BAD_WEIGHT && !all_at_once {
                let parts = reading.sampler.parts();
                self.advance(&mut reading, rate_above(level));
                reading.sampled |= reading.sampler.parts() < parts;
            }
        }
        // Every edge between parts is known now, so the rate can rise until each is sure.
        if let Some(lightest) =
            reading.between.iter().map(|edge| edge.weight().value()).reduce(f64::min)
        {
            self.advance(&mut reading, if *weighted { lightest.recip() } else { 1.0 });
        }
        reading.sampled |= reading.sampler.has_reweighted();
        Ok(reading)
    }

    fn advance(&self, reading: &mut Reading, rate: f64) {
        let Stars { rules, weighted, .. } = self.store.sketch();
        reading.sampler.advance(&mut reading.between, rate, &|edge| {
            let weight = if *weighted { edge.weight() } else { Weight::ONE };
            rules.priority(WeightedEdge::new(reading.index.to_vertices(edge.edge()), weight))
        });
    }
}

/// The bound on the priorities of `level`.
fn rate_above(level: u32) -> f64 {
    f64::from_bits(u64::from(level + 1) << EXPONENT_SHIFT)
}

fn check(owner: Vertex, spoke: Spoke) -> Result<(), Error> {
    let edge = spoke.edge(owner);
    if spoke.copies < 0 { Err(Error::NegativeEdge(edge.edge())) } else { check_weight(edge) }
}

/// The levels in use. Every listed edge is checked on the way.
fn levels_of(
    stars: &[(Vertex, Cow<'_, Star>)],
    rules: &LevelRules,
) -> Result<BTreeSet<u32>, Error> {
    let mut levels = BTreeSet::new();
    for (owner, star) in checked(stars) {
        levels.extend(star.tables.keys());
        let mut previous = None;
        for &spoke in star.listed() {
            check(*owner, spoke)?;
            let level = rules.level(spoke.edge(*owner));
            if previous.replace(level) != Some(level) {
                levels.insert(level);
            }
        }
    }
    Ok(levels)
}

impl Reading {
    fn part(&self, vertex: Vertex) -> Result<u32, Error> {
        self.index.node(vertex).map(|node| self.sampler.part_of(node)).ok_or(Error::Undecodable)
    }

    /// The edges of `level` that lie between parts, in an order that depends on them alone.
    fn decode(
        &self,
        stars: &[(Vertex, Cow<'_, Star>)],
        level: u32,
        rules: &LevelRules,
    ) -> Result<Vec<Found>, Error> {
        let mut sums: BTreeMap<u32, Table> = BTreeMap::new();
        for (owner, star) in checked(stars) {
            if let Some(table) = star.tables.get(&level) {
                let sum = sums.entry(self.part(*owner)?).or_insert_with(|| rules.empty.clone());
                sum.add(table).expect("the rules match");
            }
        }
        let mut found = Vec::new();
        for (owner, star) in checked(stars) {
            let (owner, part) = (*owner, self.part(*owner)?);
            let until = |end| star.listed().partition_point(|s| rules.level(s.edge(owner)) < end);
            let spokes = &star.listed()[until(level)..until(level + 1)];
            if let Some(sum) = sums.get_mut(&part) {
                spokes.iter().for_each(|spoke| sum.update(spoke.entry(owner)));
                continue;
            }
            for &spoke in spokes {
                let far = self.part(spoke.other)?;
                if let Some(sum) = sums.get_mut(&far) {
                    // The two ends of an edge count it with opposite signs.
                    sum.update(spoke.entry(owner));
                    found.push((owner, spoke));
                } else if part < far {
                    found.push((owner, spoke));
                }
            }
        }
        match self.peel(sums, &mut found) {
            Err(_) if level == BAD_WEIGHT => {
                let fault =
                    "many edges are out of range, and cuts need weights that are not negative";
                return Err(Error::Unsupported(fault.into()));
            }
            outcome => outcome?,
        }
        found.sort_unstable_by_key(|&(owner, spoke)| spoke.edge(owner));
        Ok(found)
    }

    /// Decodes any part that it can, which makes its neighbours easier, until none is left.
    fn peel(&self, mut sums: BTreeMap<u32, Table>, found: &mut Vec<Found>) -> Result<(), Error> {
        let mut changed: BTreeSet<u32> = sums.keys().copied().collect();
        while !changed.is_empty() {
            for part in std::mem::take(&mut changed) {
                checkpoint();
                let entries = match sums.get(&part).map(Table::recover) {
                    Some(Sample::Found(entries)) => entries,
                    Some(Sample::Empty) => Vec::new(),
                    Some(Sample::Failed) | None => continue,
                };
                sums.remove(&part);
                for (key, count) in entries {
                    let (owner, spoke) =
                        self.spoke_of(part, key, count).ok_or(Error::Undecodable)?;
                    let far = self.part(spoke.other)?;
                    sums.get_mut(&far).ok_or(Error::Undecodable)?.update((key, count));
                    changed.insert(far);
                    found.push((owner, spoke));
                }
            }
        }
        if sums.is_empty() { Ok(()) } else { Err(Error::Undecodable) }
    }

    /// Reads an entry of the summed table of `part`.
    fn spoke_of(&self, part: u32, [edge, weight]: [u64; 2], count: i64) -> Option<Found> {
        let (low, high) = Edge::from_key(edge)?.ends();
        let weight = Weight::new(f64::from_bits(weight)).filter(|weight| weight.value() != 0.0)?;
        let from_low = self.part(low).ok()? == part;
        let (owner, other, copies) =
            if from_low { (low, high, count) } else { (high, low, -count) };
        Some((owner, Spoke { other, weight, copies: copies.try_into().ok()? }))
    }
}
