//! Recognising and undoing compression.

use super::Peek;
use crate::{Compression, Error};

pub(super) fn detect(head: &[u8]) -> Option<Compression> {
    match head {
        [0x1f, 0x8b, 8, ..] => Some(Compression::Gzip),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Some(Compression::Zstd)
        }
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
            if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P") =>
        {
            Some(Compression::Bzip2)
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Compression::Xz),
        _ => None,
    }
}

#[cfg(not(feature = "compression"))]
pub(super) fn decompress(_: Peek, compression: Compression, _: usize) -> Result<Peek, Error> {
    Err(Error::options(format!("this build cannot read {compression}; decompress the file first")))
}

/// Decompresses with a window of at most `window` bytes.
#[cfg(feature = "compression")]
pub(super) fn decompress(
    bytes: Peek,
    compression: Compression,
    window: usize,
) -> Result<Peek, Error> {
    let source = std::io::BufReader::with_capacity(64 << 10, bytes);
    let decoder: Box<dyn std::io::Read + Send> = match compression {
        Compression::Gzip => Box::new(codecs::Members::gzip(source)),
        Compression::Bzip2 => Box::new(codecs::Members::bzip2(source)),
        Compression::Xz => {
            // The limit is in KiB, and covers the decoder's own tables too.
            Box::new(lzma_rust2::XzReader::new_mem_limit(source, true, (window >> 10) as u32 + 512))
        }
        Compression::Zstd => Box::new(codecs::ZstdFrames::new(source, window)),
    };
    Ok(Peek::new(codecs::Explained { decoder, compression, window }))
}

#[cfg(feature = "compression")]
mod codecs {
    use std::io::{self, BufRead, Read};

    use bzip2::bufread::BzDecoder;
    use flate2::bufread::GzDecoder;
    use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
    use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

    use crate::{Compression, Error, ErrorKind, limits};

    /// Puts a decoder's errors in the user's terms.
    pub(super) struct Explained {
        pub(super) decoder: Box<dyn Read + Send>,
        pub(super) compression: Compression,
        pub(super) window: usize,
    }

    impl Read for Explained {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let Self { compression, window, .. } = *self;
            self.decoder.read(buffer).map_err(|error| {
                if error.raw_os_error().is_some()
                    || error.get_ref().is_some_and(|it| it.is::<Error>())
                {
                    return error;
                }
                io::Error::other(if error.kind() == io::ErrorKind::OutOfMemory {
                    let by_budget = window < limits::WINDOW_BYTES;
                    let kind = if by_budget { ErrorKind::OverBudget } else { ErrorKind::Limit };
                    let cause = format!(
                        "the {compression} window is larger than the {window} bytes allowed; \
                         decompress the file first"
                    );
                    Error::new(kind, cause)
                } else {
                    Error::malformed(format!(
                        "the {compression} data is cut short or damaged ({error})"
                    ))
                })
            })
        }
    }

    enum Member<R> {
        Gzip(Box<GzDecoder<R>>),
        Bzip2(BzDecoder<R>),
    }

    /// Every member of a gzip or bzip2 file in turn. Zeros may follow, as on a tape.
    pub(super) struct Members<R> {
        /// `None` after the last.
        current: Option<Member<R>>,
        has_given: bool,
    }

    impl<R: BufRead> Members<R> {
        pub(super) fn gzip(source: R) -> Self {
            Self { current: Some(Member::Gzip(GzDecoder::new(source).into())), has_given: false }
        }

        pub(super) fn bzip2(source: R) -> Self {
            Self { current: Some(Member::Bzip2(BzDecoder::new(source))), has_given: false }
        }

        fn after(&self, ended: Member<R>) -> io::Result<Self> {
            let (mut source, is_bgzf, next): (R, bool, fn(R) -> Self) = match ended {
                Member::Gzip(gzip) => {
                    let is_bgzf = gzip
                        .header()
                        .and_then(|it| it.extra())
                        .is_some_and(|it| it.starts_with(b"BC"));
                    (gzip.into_inner(), is_bgzf, Self::gzip)
                }
                Member::Bzip2(bzip2) => (bzip2.into_inner(), false, Self::bzip2),
            };
            while let zeros @ 1.. = source.fill_buf()?.iter().take_while(|&&byte| byte == 0).count()
            {
                source.consume(zeros);
            }
            match source.fill_buf()? {
                // bgzip ends a file with an empty member, so that a cut between two can be seen.
                [] if is_bgzf && self.has_given => {
                    Err(io::Error::other("bgzip's end-of-file block is missing"))
                }
                [] => Ok(Self { current: None, has_given: false }),
                _ => Ok(next(source)),
            }
        }
    }

    impl<R: BufRead> Read for Members<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            loop {
                let read = match &mut self.current {
                    None => return Ok(0),
                    Some(Member::Gzip(gzip)) => gzip.read(buffer)?,
                    Some(Member::Bzip2(bzip2)) => bzip2.read(buffer)?,
                };
                match self.current.take_if(|_| read == 0 && !buffer.is_empty()) {
                    Some(ended) => *self = self.after(ended)?,
                    None => {
                        self.has_given |= read > 0;
                        return Ok(read);
                    }
                }
            }
        }
    }

    /// Every frame of a zstd file in turn, with checksums verified.
    pub(super) struct ZstdFrames<R> {
        source: R,
        frame: FrameDecoder,
        in_frame: bool,
    }

    impl<R: BufRead> ZstdFrames<R> {
        pub(super) fn new(source: R, window: usize) -> Self {
            let mut frame = FrameDecoder::new();
            frame.set_max_window_size(window as u64);
            Self { source, frame, in_frame: false }
        }

        fn start_frame(&mut self) -> io::Result<()> {
            match self.frame.reset(&mut self.source) {
                Ok(()) => self.in_frame = true,
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    let mut skipped = self.source.by_ref().take(length.into());
                    if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                        return Err(io::ErrorKind::UnexpectedEof.into());
                    }
                }
                Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                    return Err(io::ErrorKind::OutOfMemory.into());
                }
                Err(error) => return Err(io::Error::other(error)),
            }
            Ok(())
        }
    }

    impl<R: BufRead> Read for ZstdFrames<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            loop {
                if !self.in_frame {
                    if self.source.fill_buf()?.is_empty() {
                        return Ok(0);
                    }
                    self.start_frame()?;
                } else if self.frame.can_collect() > 0 {
                    return self.frame.read(buffer);
                } else if self.frame.is_finished() {
                    let stored = self.frame.get_checksum_from_data();
                    if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                        return Err(io::Error::other("wrong checksum"));
                    }
                    self.in_frame = false;
                } else {
                    let one_block = BlockDecodingStrategy::UptoBlocks(1);
                    self.frame
                        .decode_blocks(&mut self.source, one_block)
                        .map_err(io::Error::other)?;
                }
            }
        }
    }
}
