//! Compressing what is written.

use std::io::{self, Write};

use crate::Compression;

/// A writer that has something to add at the end.
pub(super) trait Sink: Write + Send {
    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Sink for std::fs::File {}
impl Sink for io::Stdout {}
impl Sink for io::Stderr {}
impl Sink for io::Sink {}

#[cfg(not(feature = "compression"))]
pub(super) fn compressing(_: Box<dyn Sink>, compression: Compression) -> io::Result<Box<dyn Sink>> {
    Err(io::Error::other(format!("this build cannot write {compression}")))
}

#[cfg(feature = "compression")]
pub(super) fn compressing(
    out: Box<dyn Sink>,
    compression: Compression,
) -> io::Result<Box<dyn Sink>> {
    Ok(Box::new(members::Members { out, compression, waiting: Vec::new(), is_empty: true }))
}

#[cfg(feature = "compression")]
mod members {
    use rayon::prelude::*;

    use super::{Compression, Sink, Write, io};

    const MEMBER_BYTES: usize = 2 << 20;

    /// All four formats allow a file of several members, which threads can compress apart.
    pub(super) struct Members {
        pub(super) out: Box<dyn Sink>,
        pub(super) compression: Compression,
        pub(super) waiting: Vec<u8>,
        pub(super) is_empty: bool,
    }

    fn member(compression: Compression, bytes: &[u8]) -> io::Result<Vec<u8>> {
        match compression {
            Compression::Gzip => {
                let mut encoder =
                    flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::new(4));
                encoder.write_all(bytes).and_then(|()| encoder.finish())
            }
            Compression::Bzip2 => {
                let mut encoder =
                    bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::default());
                encoder.write_all(bytes).and_then(|()| encoder.finish())
            }
            Compression::Xz => {
                let mut encoder =
                    lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(1))?;
                encoder.write_all(bytes).and_then(|()| encoder.finish())
            }
            Compression::Zstd => Ok(ruzstd::encoding::compress_to_vec(
                bytes,
                ruzstd::encoding::CompressionLevel::Fastest,
            )),
        }
    }

    impl Write for Members {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.waiting.extend_from_slice(bytes);
            let round = MEMBER_BYTES * rayon::current_num_threads();
            if self.waiting.len() >= round {
                // Whole members, so that the bytes do not depend on the threads.
                let rest = self.waiting.split_off(self.waiting.len() / MEMBER_BYTES * MEMBER_BYTES);
                self.flush()?;
                self.waiting = rest;
            }
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            let (compression, waiting) = (self.compression, std::mem::take(&mut self.waiting));
            let members = waiting.par_chunks(MEMBER_BYTES).map(|bytes| member(compression, bytes));
            for member in members.collect::<Vec<_>>() {
                self.out.write_all(&member?)?;
                self.is_empty = false;
            }
            self.out.flush()
        }
    }

    impl Sink for Members {
        fn finish(&mut self) -> io::Result<()> {
            if self.is_empty {
                self.out.write_all(&member(self.compression, b"")?)?;
            }
            self.out.flush()
        }
    }
}
