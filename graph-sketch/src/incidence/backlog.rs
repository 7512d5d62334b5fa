//! Updates that have arrived and are not yet in their shards.

use graph_stream::Update;

use super::chunk::{Chunk, SECTORS, Splitter};
use crate::kernel::Routines;

/// The waiting updates of each sector.
///
/// The sectors are applied in turn, so at any time they are on average little more than half full.
/// A vertex thus gets longer batches than the same memory would give it if all went at once.
#[derive(Clone, Debug, Default)]
pub(super) struct Backlog {
    /// Too few to be worth splitting yet.
    pub(super) loose: Vec<Update>,
    sectors: [Sector; SECTORS],
}

#[derive(Clone, Debug, Default)]
struct Sector {
    chunks: Vec<Chunk>,
    bytes: usize,
}

impl Backlog {
    pub(super) fn is_empty(&self) -> bool {
        self.loose.is_empty() && self.fullest().is_none()
    }

    pub(super) fn bytes(&self) -> usize {
        let split: usize = self.sectors.iter().map(|sector| sector.bytes).sum();
        split + size_of::<Update>() * self.loose.capacity()
    }

    /// Adds a block, as its chunk for each sector.
    pub(super) fn push(&mut self, chunks: [Chunk; SECTORS]) {
        for (sector, chunk) in self.sectors.iter_mut().zip(chunks) {
            if !chunk.is_empty() {
                sector.bytes += chunk.bytes();
                sector.chunks.push(chunk);
            }
        }
    }

    pub(super) fn split_loose(&mut self, kernel: Routines) {
        if !self.loose.is_empty() {
            let loose = std::mem::take(&mut self.loose);
            self.push(Splitter::default().split(&loose, kernel, Vec::with_capacity));
        }
    }

    /// Takes the chunks of the sector that has the most.
    pub(super) fn take_fullest(&mut self) -> Option<(usize, Vec<Chunk>)> {
        let sector = self.fullest()?;
        Some((sector, std::mem::take(&mut self.sectors[sector]).chunks))
    }

    fn fullest(&self) -> Option<usize> {
        let waiting = (0..SECTORS).filter(|&sector| self.sectors[sector].bytes > 0);
        waiting.max_by_key(|&sector| self.sectors[sector].bytes)
    }
}
