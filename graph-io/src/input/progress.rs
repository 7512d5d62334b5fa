//! How far a reader has come.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// A view of a reader's progress that another thread can watch. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    counters: Arc<Counters>,
    total: Option<u64>,
}

#[derive(Debug, Default)]
struct Counters {
    bytes: AtomicU64,
    rewinds: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Progress {
    pub(crate) fn new(total: Option<u64>) -> Self {
        Self { total, ..Self::default() }
    }

    /// The bytes of input, as stored, that this pass has got through. A table with no file counts its rows.
    pub fn bytes_done(&self) -> u64 {
        self.counters.bytes.load(Relaxed).min(self.total.unwrap_or(u64::MAX))
    }

    /// The bytes of a whole pass, unless some input is a pipe.
    pub fn bytes_total(&self) -> Option<u64> {
        self.total
    }

    /// The pass under way, counted from 1.
    pub fn pass(&self) -> u64 {
        self.counters.rewinds.load(Relaxed) + 1
    }

    /// Has the reader fail when it next reads.
    pub fn cancel(&self) {
        self.counters.is_cancelled.store(true, Relaxed);
    }

    pub(crate) fn check(&self) -> io::Result<()> {
        if self.counters.is_cancelled.load(Relaxed) {
            Err(io::Error::other("reading was cancelled"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn advance(&self, bytes: u64) {
        self.counters.bytes.fetch_add(bytes, Relaxed);
    }

    /// Takes back bytes that were looked at and will be read again.
    pub(super) fn retract(&self, bytes: u64) {
        self.counters.bytes.fetch_sub(bytes, Relaxed);
    }

    pub(crate) fn rewind(&self) {
        let started = self.counters.bytes.swap(0, Relaxed) > 0;
        self.counters.rewinds.fetch_add(started.into(), Relaxed);
    }
}

/// Reports what is read through it.
pub(super) struct Counted<R>(pub(super) R, pub(super) Progress);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.check()?;
        self.0.read(buffer).inspect(|&read| self.1.advance(read as u64))
    }
}
