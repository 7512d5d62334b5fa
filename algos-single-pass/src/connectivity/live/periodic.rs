//! Counting the components at intervals, by whichever way is cheaper.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use graph_stream::{Block, BlockBuf, Stream, StreamExt, Tap, Update, VertexSet};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use sketch_core::Footprint;

use super::{Event, LiveConnectivity};
use crate::connectivity::{Components, ForestSketch};

/// Repairing the forest after an update takes about as long as decoding this much of a sketch.
const BYTES_PER_REPAIR: u64 = 128;

/// How much larger than the sketch the forest and its lists can be.
const FOREST_FACTOR: usize = 8;

/// How many components there are of each size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Census {
    /// Of the sizes from two.
    counts: BTreeMap<u64, u64>,
    count: u64,
    vertex_count: u64,
    guarantee: Guarantee,
    is_repaired: bool,
}

impl Census {
    fn of(components: &Components) -> Self {
        Self {
            counts: components.sizes().into_iter().filter(|&(size, _)| size > 1).collect(),
            count: components.count(),
            vertex_count: components.vertex_count(),
            guarantee: components.guarantee(),
            is_repaired: false,
        }
    }

    /// The number of components, isolated vertices included.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The number of vertices in the largest component.
    pub fn largest(&self) -> u64 {
        self.counts.keys().next_back().map_or(self.vertex_count.min(1), |&size| size)
    }

    /// Each size that some component has, ascending, with the number of such components.
    pub fn sizes(&self) -> Vec<(u64, u64)> {
        let lone = self.count - self.counts.values().sum::<u64>();
        let others = self.counts.iter().map(|(&size, &count)| (size, count));
        (lone > 0).then_some((1, lone)).into_iter().chain(others).collect()
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.vertex_count
    }

    /// What stands behind this answer.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// Whether it comes from a forest that each update repaired, and not from decoding the sketch.
    pub fn is_repaired(&self) -> bool {
        self.is_repaired
    }

    fn recount(&mut self, size: u64, is_gained: bool) {
        if size > 1 {
            let count = self.counts.entry(size).or_insert(0);
            *count = if is_gained { *count + 1 } else { *count - 1 };
            if *count == 0 {
                self.counts.remove(&size);
            }
        }
    }
}

/// Takes a [`Census`] now and then. While that is seldom for the size of the graph, it decodes a
/// sketch each time; otherwise it keeps a [`LiveConnectivity`].
///
/// ```
/// use algos_single_pass::connectivity::{ForestSketch, PeriodicComponents};
/// use algos_single_pass::prelude::*;
///
/// let mut graph = PeriodicComponents::from(ForestSketch::default());
/// for vertex in 1..1000 {
///     graph.insert(vertex - 1, vertex);
///     assert_eq!(graph.census()?.largest(), u64::from(vertex) + 1);
/// }
/// graph.delete(9, 10);
/// assert_eq!(graph.census()?.sizes(), [(10, 1), (990, 1)]);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PeriodicComponents {
    live: LiveConnectivity,
    /// Its sizes are current for as long as `live` has its forest.
    census: Option<Census>,
    /// The updates since the last census.
    taken: u64,
    /// The bytes of decoding that repair would have saved since it was last the dearer.
    regret: u64,
}

impl PeriodicComponents {
    /// The components' numbers and sizes now.
    ///
    /// # Errors
    /// As [`ForestSketch::components`].
    pub fn census(&mut self) -> Result<&Census, Error> {
        let repairs = BYTES_PER_REPAIR * std::mem::take(&mut self.taken);
        if let Some((graph, census)) = self.live.graph.get().zip(self.census.as_mut()) {
            (census.count, census.vertex_count) = (graph.component_count(), graph.vertex_count());
            (census.guarantee, census.is_repaired) = (graph.guarantee, true);
        } else {
            let sketch = self.live.sketch();
            self.census = Some(Census::of(&sketch.components()?));
            // Building the forest costs as much as some ten decodings.
            let bytes = sketch.sketch_bytes();
            self.regret = (self.regret + bytes as u64).saturating_sub(repairs);
            let fits = self.config().check_memory(FOREST_FACTOR * bytes).is_ok();
            if fits && self.regret > 10 * bytes as u64 {
                self.regret = 0;
                self.live.leave_sketch()?;
            }
        }
        Ok(self.census.as_ref().expect("it was just taken"))
    }

    /// Every vertex's component. This decodes the sketch.
    ///
    /// # Errors
    /// As [`ForestSketch::components`].
    pub fn components(&self) -> Result<Components, Error> {
        self.live.sketch().components()
    }

    fn repair(&mut self, update: Update) {
        match (self.live.apply(update), self.census.as_mut()) {
            (Ok(Some(change)), Some(census)) => {
                let is_merge = change.event() == Event::Merge;
                change.parts().iter().for_each(|part| census.recount(part.size(), !is_merge));
                census.recount(change.whole().size(), is_merge);
            }
            // The sketch takes a deletion before its insertion, and is smaller.
            (Err(_), _) => _ = self.live.sketch_mut(),
            _ => {}
        }
    }

    /// Whether there is a forest, and this interval has not yet cost more than building it again.
    fn is_repairing(&self) -> bool {
        self.live.graph.get().is_some_and(|graph| {
            self.taken * BYTES_PER_REPAIR <= (graph.sketch_bytes() as u64).max(1 << 20)
        })
    }
}

impl From<ForestSketch> for PeriodicComponents {
    fn from(sketch: ForestSketch) -> Self {
        Self { live: sketch.into(), census: None, taken: 0, regret: 0 }
    }
}

impl Footprint for PeriodicComponents {
    fn sketch_bytes(&self) -> usize {
        self.live.sketch_bytes()
    }
}

impl GraphSketch for PeriodicComponents {
    fn config(&self) -> &Config {
        self.live.config()
    }

    fn absorb(&mut self, block: Block<'_>) {
        let mut updates = block.updates();
        if self.is_repairing() {
            while self.live.graph.get().is_some()
                && let Some(&update) = updates.split_off_first()
            {
                self.repair(update);
            }
        }
        if !updates.is_empty() {
            self.live.sketch_mut().absorb(Block::new(updates));
        }
        self.taken += block.len() as u64;
    }

    fn declare(&mut self, vertices: &VertexSet) {
        self.live.declare(vertices);
    }

    fn ingest(&mut self, stream: &mut dyn Stream) -> Result<(), Error> {
        while self.is_repairing() {
            let round = stream.map_round(2, |block| BlockBuf::from(block))?;
            if round.is_empty() {
                self.declare(&stream.declared_vertices());
                return self.config().check_reading(self, stream);
            }
            round.iter().for_each(|block| self.absorb(block.as_block()));
        }
        let taken = AtomicU64::new(self.taken);
        let count = |block: Block<'_>| {
            taken.fetch_add(block.len() as u64, Ordering::Relaxed);
        };
        self.live.sketch_mut().ingest(&mut Tap::new(stream, &count))?;
        self.taken = taken.into_inner();
        Ok(())
    }
}
