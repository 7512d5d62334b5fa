//! The exact number and weight of a stream's edges, by binary order of magnitude.

use std::collections::BTreeMap;

use algos_single_pass::StoredGraph;
use graph_stream::{Block, Weight, WeightedEdge};
use gsketch_traits::Error;
use gsketch_traits::sparsifier::check_weight;

/// Copies count, so the figures are upper bounds on those of the simple graph.
#[derive(Debug, Default)]
pub(super) struct Census {
    classes: BTreeMap<u64, Class>,
}

#[derive(Clone, Copy, Debug)]
struct Class {
    /// Updates or net copies, whichever are fewer, bound the edges.
    updates: f64,
    copies: f64,
    weight: f64,
    lightest: f64,
}

impl Class {
    const EMPTY: Self = Self { updates: 0.0, copies: 0.0, weight: 0.0, lightest: f64::INFINITY };

    fn add(&mut self, other: Self) {
        self.updates += other.updates;
        self.copies += other.copies;
        self.weight += other.weight;
        self.lightest = self.lightest.min(other.lightest);
    }

    fn edges(&self) -> f64 {
        self.copies.abs().min(self.updates)
    }
}

impl Census {
    /// Leaves out self-loops and weights of zero, which are in no cut.
    pub(super) fn of(block: Block<'_>) -> Result<Self, Error> {
        let mut census = Self::default();
        for (update, weight) in block.iter().filter(|(update, _)| !update.edge().is_loop()) {
            check_weight(WeightedEdge::new(update.edge(), weight))?;
            census.count(weight, update.delta().into());
        }
        Ok(census)
    }

    pub(super) fn of_stored(graph: &StoredGraph) -> Result<Self, Error> {
        let (mut census, mut checked) = (Self::default(), Ok(()));
        graph.for_each(|entry| match check_weight(entry.weighted()) {
            Ok(()) => census.count(entry.weight(), entry.copies() as f64),
            fault => checked = fault,
        });
        checked.map(|()| census)
    }

    #[inline]
    fn count(&mut self, weight: Weight, copies: f64) {
        let lightest = weight.value();
        if lightest > 0.0 {
            let class = Class { updates: 1.0, copies, weight: copies * lightest, lightest };
            self.class(lightest.to_bits() >> 52).add(class);
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        other.classes.into_iter().for_each(|(exponent, class)| self.class(exponent).add(class));
    }

    fn class(&mut self, exponent: u64) -> &mut Class {
        self.classes.entry(exponent).or_insert(Class::EMPTY)
    }

    pub(super) fn edges(&self) -> f64 {
        self.classes.values().map(Class::edges).sum()
    }

    /// The rate at which every edge is sure to be sampled.
    pub(super) fn full_rate(&self) -> f64 {
        let lightest = self.classes.values().next().map_or(1.0, |class| class.lightest);
        let rate = lightest.recip();
        if rate * lightest < 1.0 { rate.next_up() } else { rate }
    }

    /// A bound on the expected sample at `rate`, of the edges that `earlier` left to chance.
    pub(super) fn expected(&self, earlier: f64, rate: f64) -> f64 {
        let open = self.classes.values().filter(|class| earlier * class.lightest < 1.0);
        open.map(|class| class.edges().min(rate * class.weight.abs())).sum()
    }
}
