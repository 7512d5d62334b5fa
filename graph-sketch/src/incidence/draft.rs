//! Bytes that are being written.

use std::ops::{Deref, DerefMut};

use crate::kernel::FIND_SLACK;

/// A growable run of bytes with some to spare after it, so that short items can be read and
/// written as whole words or vectors.
#[derive(Default)]
pub(super) struct Draft {
    /// Never shortened, so that reuse costs no clearing.
    bytes: Vec<u8>,
    len: usize,
}

impl Draft {
    /// Grows by `more` bytes of anything, and returns them with [`FIND_SLACK`] spare ones.
    #[inline]
    pub(super) fn grow(&mut self, more: usize) -> &mut [u8] {
        let (start, end) = (self.len, self.len + more + FIND_SLACK);
        if self.bytes.len() < end {
            self.make_room(end);
        }
        self.len += more;
        &mut self.bytes[start..end]
    }

    #[cold]
    fn make_room(&mut self, length: usize) {
        self.bytes.resize(length + length / 4, 0);
    }

    #[inline]
    pub(super) fn extend(&mut self, bytes: &[u8]) {
        self.grow(bytes.len())[..bytes.len()].copy_from_slice(bytes);
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Drops the first `count` bytes.
    pub(super) fn skip(&mut self, count: usize) {
        self.bytes.copy_within(count..self.len, 0);
        self.len -= count;
    }

    /// The bytes from `start`, which were written, and [`FIND_SLACK`] spare ones.
    #[inline]
    pub(super) fn padded(&self, start: usize) -> &[u8] {
        &self.bytes[start..self.len + FIND_SLACK]
    }

    /// As [`padded`](Self::padded), to change.
    #[inline]
    pub(super) fn padded_mut(&mut self, start: usize) -> &mut [u8] {
        &mut self.bytes[start..self.len + FIND_SLACK]
    }
}

impl Deref for Draft {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl DerefMut for Draft {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.len]
    }
}
