//! Reading a stream again and again, and noticing when it is no longer the same.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use graph_stream::{Replay, Stream, StreamError, Tap};
use gsketch_traits::Error;
use gsketch_traits::persist::digest_of;
use sketch_core::{FastHash, Seed};

/// What a pass read, whatever the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Digest {
    updates: u64,
    sum: u64,
}

pub(crate) struct Reader<'a> {
    stream: &'a mut dyn Replay,
    hash: FastHash,
    first: Option<Digest>,
    passes: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(stream: &'a mut dyn Replay, seed: Seed) -> Self {
        Self { stream, hash: FastHash::new(seed.derive("digest", 0)), first: None, passes: 0 }
    }

    pub(crate) fn stream(&self) -> &dyn Replay {
        self.stream
    }

    pub(crate) fn passes(&self) -> usize {
        self.passes
    }

    /// Counts passes, whole or not, that were made without this reader.
    pub(crate) fn count_passes(&mut self, passes: usize) {
        self.passes += passes;
    }

    pub(crate) fn updates(&self) -> u64 {
        self.first.map_or(0, |digest| digest.updates)
    }

    /// Rewinds and lets `consume` read, which it must do to the end.
    pub(crate) fn pass(
        &mut self,
        consume: &mut dyn FnMut(&mut dyn Stream) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.stream.rewind()?;
        self.passes += 1;
        let (updates, sum, hash) = (AtomicU64::new(0), AtomicU64::new(0), self.hash);
        let is_checked = self.stream.detects_changes();
        consume(&mut Tap::new(self.stream, &|block| {
            updates.fetch_add(block.len() as u64, Relaxed);
            sum.fetch_add(if is_checked { 0 } else { digest_of(block, hash) }, Relaxed);
        }))?;
        let digest = Digest { updates: updates.into_inner(), sum: sum.into_inner() };
        if *self.first.get_or_insert(digest) != digest {
            return Err(StreamError::new("the input changed between passes").into());
        }
        Ok(())
    }
}
