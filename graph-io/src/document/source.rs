//! The bytes of a document, with a count of its lines.

use std::io::{self, BufRead, BufReader, Read};

use crate::{Error, limits};

pub(super) struct Source {
    bytes: BufReader<Box<dyn Read + Send>>,
    line_ends: u64,
}

impl Source {
    pub(super) fn new(bytes: impl Read + Send + 'static) -> Self {
        Self { bytes: BufReader::with_capacity(64 << 10, Box::new(bytes)), line_ends: 0 }
    }

    /// The line of the next byte.
    pub(super) fn line(&self) -> u64 {
        self.line_ends + 1
    }

    pub(super) fn peek(&mut self) -> Result<Option<u8>, Error> {
        Ok(self.fill_buf()?.first().copied())
    }

    /// Takes the bytes before the first that fails `goes_on`, which sees each once.
    pub(super) fn take_while(
        &mut self,
        mut goes_on: impl FnMut(u8) -> bool,
    ) -> Result<Vec<u8>, Error> {
        let mut taken = Vec::new();
        loop {
            let held = self.fill_buf()?;
            let (length, all) =
                (held.iter().take_while(|&&byte| goes_on(byte)).count(), held.len());
            taken.extend_from_slice(&held[..length]);
            self.consume(length);
            if taken.len() > limits::LINE_BYTES {
                return Err(Error::limit(format!(
                    "an item is longer than {} bytes",
                    limits::LINE_BYTES
                )));
            }
            if length < all || all == 0 {
                return Ok(taken);
            }
        }
    }

    /// Passes over the bytes that `is_skipped`, and looks at the next.
    pub(super) fn skip(&mut self, is_skipped: impl Fn(u8) -> bool) -> Result<Option<u8>, Error> {
        while self.peek()?.is_some_and(&is_skipped) {
            self.consume(1);
        }
        self.peek()
    }

    /// The next line that is not blank. Its end is left, so that it is still the current line.
    pub(super) fn next_line(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let first = self.skip(|byte| byte.is_ascii_whitespace())?;
        first.map(|_| self.take_while(|byte| !matches!(byte, b'\n' | b'\r'))).transpose()
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.bytes.fill_buf()
    }

    fn consume(&mut self, bytes: usize) {
        self.line_ends +=
            self.bytes.buffer()[..bytes].iter().filter(|&&it| it == b'\n').count() as u64;
        self.bytes.consume(bytes);
    }
}
