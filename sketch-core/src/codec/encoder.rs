//! Writing the byte form.

use std::io::{self, Write};

use super::format::{ANNOTATED, FORMAT_VERSION, FRAME_BYTES, MAGIC};

/// Writes little-endian values into checksummed frames.
///
/// A failed write is remembered and reported by [`finish`](Self::finish).
pub struct Encoder<'a> {
    writer: &'a mut dyn Write,
    frame: Vec<u8>,
    checksum: crc32fast::Hasher,
    outcome: io::Result<()>,
}

impl<'a> Encoder<'a> {
    /// Starts the byte form of a sketch of the given kind.
    pub fn new(writer: &'a mut dyn Write, kind: &str) -> Self {
        let header = [&MAGIC[..], &FORMAT_VERSION.to_le_bytes()].concat();
        let outcome = writer.write_all(&header);
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&header);
        let mut encoder = Self { writer, frame: Vec::new(), checksum, outcome };
        encoder.text(kind);
        encoder
    }

    /// As [`new`](Self::new), with `notes` that [`Decoder::notes`](super::Decoder::notes) returns.
    pub fn with_notes(writer: &'a mut dyn Write, kind: &str, notes: &[u8]) -> Self {
        let mut encoder = Self::new(writer, ANNOTATED);
        encoder.bytes(notes);
        encoder.text(kind);
        encoder
    }

    /// Writes bytes as they are, with no length.
    pub fn raw(&mut self, mut bytes: &[u8]) {
        while let Some((fits, rest)) = bytes.split_at_checked(FRAME_BYTES - self.frame.len()) {
            self.frame.extend_from_slice(fits);
            self.end_frame();
            bytes = rest;
        }
        self.frame.extend_from_slice(bytes);
    }

    /// Writes one byte, zero or one.
    pub fn bool(&mut self, value: bool) {
        self.raw(&[u8::from(value)]);
    }

    /// Writes four bytes.
    pub fn u32(&mut self, value: u32) {
        self.raw(&value.to_le_bytes());
    }

    /// Writes eight bytes.
    pub fn u64(&mut self, value: u64) {
        self.raw(&value.to_le_bytes());
    }

    /// Writes eight bytes, in two's complement.
    pub fn i64(&mut self, value: i64) {
        self.raw(&value.to_le_bytes());
    }

    /// Writes eight bytes, in IEEE 754 form.
    pub fn f64(&mut self, value: f64) {
        self.u64(value.to_bits());
    }

    /// Writes a size or an index as eight bytes.
    pub fn usize(&mut self, value: usize) {
        self.u64(value as u64);
    }

    /// Writes a length and UTF-8 bytes.
    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    /// Writes a length and bytes.
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.usize(bytes.len());
        self.raw(bytes);
    }

    /// Writes a length and then each item.
    pub fn list<I>(&mut self, items: I, mut write: impl FnMut(&mut Self, I::Item))
    where
        I: IntoIterator<IntoIter: ExactSizeIterator>,
    {
        let items = items.into_iter();
        self.usize(items.len());
        items.for_each(|item| write(self, item));
    }

    /// Ends the byte form with an empty frame.
    ///
    /// # Errors
    /// The first write that failed.
    pub fn finish(mut self) -> io::Result<()> {
        if !self.frame.is_empty() {
            self.end_frame();
        }
        self.end_frame();
        self.outcome?;
        self.writer.flush()
    }

    fn end_frame(&mut self) {
        let length = (self.frame.len() as u32).to_le_bytes();
        // The checksum runs on across frames, so that a lost or moved frame shows too.
        self.checksum.update(&length);
        self.checksum.update(&self.frame);
        let checksum = self.checksum.clone().finalize().to_le_bytes();
        for part in [&length[..], &self.frame, &checksum] {
            if self.outcome.is_ok() {
                self.outcome = self.writer.write_all(part);
            }
        }
        self.frame.clear();
    }
}
