//! Chunks of an input that has to be read in order.

use std::io::Read;

use graph_detect::lex::{binary, lines};

use super::cut::{Chunk, Cut, line_too_long, make_room};
use super::{Decoded, Peek};
use crate::options::Part;
use crate::{Error, Position, ReadOptions};

pub(super) struct Serial {
    bytes: Peek,
    cut: Cut,
    size: usize,
    line_bytes: usize,
    live: bool,
    part: Option<Part>,
    /// The start of the record that the last chunk stopped before.
    carried: Vec<u8>,
    ended: bool,
    chunks: u64,
    lines: u64,
    entries: u64,
}

impl Serial {
    pub(super) fn new(decoded: Decoded, cut: Cut, options: &ReadOptions) -> Self {
        Self {
            bytes: decoded.bytes,
            size: cut.chunk_bytes(options),
            cut,
            line_bytes: options.line_bytes(),
            // Parts must agree on where chunks end, whenever the bytes arrive.
            live: decoded.live && options.part.is_none(),
            part: options.part,
            carried: Vec::new(),
            ended: false,
            chunks: 0,
            lines: 0,
            entries: 0,
        }
    }

    pub(super) fn lines(&self) -> u64 {
        self.lines
    }

    /// Reads this part's next chunk into `buffer`, if there is one, and describes it in `chunk`.
    pub(super) fn next(
        &mut self,
        buffer: &mut Vec<u8>,
        chunk: &mut Chunk,
    ) -> Option<Result<(), Error>> {
        while !self.ended {
            (chunk.index, chunk.entries_before) = (self.chunks, self.entries);
            chunk.lines_before = Some(self.lines);
            let length = match self.read(buffer) {
                Ok(length) => length,
                Err(error) => {
                    self.ended = true;
                    return Some(Err(error));
                }
            };
            chunk.bytes = 0..length;
            self.chunks += 1;
            self.lines += self.count(&buffer[..length]);
            if let Cut::Entries(count) = self.cut {
                self.entries += count(&buffer[..length]);
            }
            if length > 0 && self.part.is_none_or(|part| chunk.index % part.of == part.index) {
                return Some(Ok(()));
            }
        }
        None
    }

    fn count(&self, bytes: &[u8]) -> u64 {
        match self.cut {
            Cut::Records => (bytes.len() / binary::RECORD_BYTES) as u64,
            _ => lines::count_ends(bytes),
        }
    }

    /// The length of the whole records at the start of `bytes`.
    fn whole(&self, bytes: &[u8]) -> usize {
        match &self.cut {
            Cut::Records => bytes.len() - bytes.len() % binary::RECORD_BYTES,
            Cut::Lines | Cut::Entries(_) => lines::last_start(bytes),
            Cut::Rows { syntax, .. } => syntax.whole_rows(&bytes[..lines::last_start(bytes)]),
        }
    }

    fn read(&mut self, buffer: &mut Vec<u8>) -> Result<usize, Error> {
        let mut filled = self.carried.len();
        let mut wanted = if filled < self.size { self.size } else { filled + self.size };
        make_room(buffer, wanted);
        buffer[..filled].copy_from_slice(&self.carried);
        loop {
            let read = self.bytes.read(&mut buffer[filled..wanted]).map_err(|error| {
                let number = self.count(&buffer[..filled]) + 1;
                let is_binary = matches!(self.cut, Cut::Records);
                Error::from(error).at(if is_binary {
                    Position::Record(number)
                } else {
                    Position::Line(number)
                })
            })?;
            if read == 0 {
                self.ended = true;
                return Ok(filled);
            }
            filled += read;
            if filled < wanted && !self.live {
                continue;
            }
            let whole = self.whole(&buffer[..filled]);
            if whole > 0 {
                self.carried.clear();
                self.carried.extend_from_slice(&buffer[whole..filled]);
                return Ok(whole);
            }
            if filled > self.line_bytes {
                return Err(line_too_long(self.line_bytes).at_line(1));
            }
            if filled == wanted {
                wanted = (2 * wanted).min(self.line_bytes + 1);
                make_room(buffer, wanted);
            }
        }
    }
}
