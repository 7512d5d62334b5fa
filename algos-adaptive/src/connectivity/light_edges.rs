//! A first pass that keeps the lightest edges, where Kruskal's algorithm starts, and a fair sample.

use graph_stream::Stream;
use gsketch_traits::{Config, Error};
use sketch_core::Seed;

use crate::passes::least::{Entry, Least, read_into};

/// Without a budget the lightest edges are this many, or so many for each vertex if that is more.
const FREE_ENTRIES: usize = 1 << 20;
const ENTRIES_PER_VERTEX: usize = 16;
const LEAST_ENTRIES: usize = 256;

/// They are this many times the sample.
const SAMPLES: usize = 4;

pub(super) struct LightEdges {
    pub(super) lightest: Least<true>,
    pub(super) sample: Least<false>,
}

impl LightEdges {
    pub(super) fn new(seed: Seed) -> Self {
        Self { lightest: Least::new(seed), sample: Least::new(seed) }
    }

    /// Reads `stream` to its end, leaving so many bytes of the budget for each vertex.
    pub(super) fn read(
        &mut self,
        stream: &mut dyn Stream,
        per_vertex: usize,
        config: &Config,
    ) -> Result<(), Error> {
        let wanted = |logs: &Self, edge| logs.lightest.admits(edge) || logs.sample.admits(edge);
        read_into(self, (stream, config), wanted, |logs, entries, (held, vertices)| {
            let spare = |budget: usize| budget.saturating_sub(held + per_vertex * vertices);
            let affordable =
                config.memory().map_or(usize::MAX, |it| spare(it) / 2 / size_of::<Entry>());
            let room =
                FREE_ENTRIES.max(ENTRIES_PER_VERTEX * vertices).min(affordable).max(LEAST_ENTRIES);
            for entry in entries {
                logs.lightest.push(entry, room);
                logs.sample.push(entry, room / SAMPLES);
            }
        })
    }

    pub(super) fn peak_bytes(&self) -> usize {
        self.lightest.peak_bytes() + self.sample.peak_bytes()
    }
}
