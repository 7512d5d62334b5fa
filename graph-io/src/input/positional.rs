//! Chunks of a plain file, which any thread can read without the others.

use std::fs::File;
use std::io;
use std::ops::{Deref, Range};

use graph_detect::lex::{binary, lines};

use super::cut::{Cut, line_too_long, make_room};
use super::{Progress, RegularFile, changed, straddle};
use crate::options::Part;
use crate::{Error, ReadOptions};

/// Read beyond a chunk's end in the hope of finding the end of its last line.
const OVERREAD_BYTES: usize = 1 << 10;

const CACHE_LINE: usize = 64;

/// A buffer without its first bytes.
struct Buffer<'a> {
    bytes: &'a mut Vec<u8>,
    skipped: usize,
}

impl Deref for Buffer<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[self.skipped..]
    }
}

/// Chunk `i` holds the records that start in the `i`-th run of `size` bytes of `body`.
pub(super) struct Positional {
    file: File,
    body: Range<u64>,
    size: usize,
    binary: bool,
    /// What separates fields, if one can be quoted over several lines.
    separators: Option<[u8; 2]>,
    line_bytes: usize,
    part: Part,
    progress: Progress,
}

impl Positional {
    pub(super) fn new(
        file: &RegularFile,
        offset: u64,
        cut: &Cut,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self, Error> {
        Ok(Self {
            file: File::open(&file.path)?,
            body: offset..file.length,
            size: cut.chunk_bytes(options),
            binary: matches!(cut, Cut::Records),
            separators: match cut {
                Cut::Rows { syntax, .. } => syntax.separators().filter(|_| syntax.quotes),
                _ => None,
            },
            line_bytes: options.line_bytes(),
            part: options.part.unwrap_or(Part { index: 0, of: 1 }),
            progress: progress.clone(),
        })
    }

    pub(super) fn index_of_turn(&self, turn: u64) -> Option<u64> {
        let index = turn * self.part.of + self.part.index;
        (self.body.start + index * (self.size as u64) < self.body.end).then_some(index)
    }

    pub(super) fn read_counted(
        &self,
        index: u64,
        buffer: &mut Vec<u8>,
    ) -> Result<Range<usize>, Error> {
        let bytes = self.read(index, buffer)?;
        self.progress.advance(bytes.len() as u64 * self.part.of);
        Ok(bytes)
    }

    fn read(&self, index: u64, buffer: &mut Vec<u8>) -> Result<Range<usize>, Error> {
        let start = self.body.start + index * self.size as u64;
        // The byte before the run tells whether a line starts with it.
        let origin = start - u64::from(index > 0 && !self.binary);
        // AMD's processors copy four times slower when the target lies a few bytes past the source
        // within a page, so the buffer starts as far into a cache line as the file does.
        make_room(buffer, CACHE_LINE + 1 + self.size + OVERREAD_BYTES);
        let skipped = (origin as usize).wrapping_sub(buffer.as_ptr().addr()) % CACHE_LINE;
        let bytes = self.read_from(index, origin, &mut Buffer { bytes: buffer, skipped })?;
        let (stored, held) = (
            origin + bytes.start as u64..origin + bytes.end as u64,
            skipped + bytes.start..skipped + bytes.end,
        );
        let rows = self.whole_rows(stored.clone(), &buffer[held.clone()])?;
        if rows == stored {
            return Ok(held);
        }
        let length = rows.end.saturating_sub(rows.start) as usize;
        Ok(0..self.fill(&mut Buffer { bytes: buffer, skipped: 0 }, rows.start, 0..length)?)
    }

    /// Moves each end of some `lines`, which hold `text`, past any quoted field that it lies in.
    fn whole_rows(&self, lines: Range<u64>, text: &[u8]) -> Result<Range<u64>, Error> {
        let Some(separators) = self.separators.filter(|_| !text.is_empty()) else {
            return Ok(lines);
        };
        let reach = self.size / 2;
        let is_short = text.len() < reach;
        let may_start_within = is_short || straddle::closing(&text[..reach], separators).is_some();
        let may_end_within =
            is_short || straddle::ends_open(&text[text.len() - reach..], separators);
        let row_start = |mut at: u64, is_suspect: bool| {
            let mut near = Vec::new();
            while is_suspect && at > self.body.start && at < self.body.end {
                let origin = at.saturating_sub(reach as u64).max(self.body.start);
                let before = (at - origin) as usize;
                let filled = self.fill(
                    &mut Buffer { bytes: &mut near, skipped: 0 },
                    origin,
                    0..before + 2 * reach,
                )?;
                let (earlier, later) = near[..filled].split_at(before);
                let close = straddle::closing(&later[..reach.min(later.len())], separators);
                let Some(close) = close.filter(|_| straddle::ends_open(earlier, separators)) else {
                    break;
                };
                let at_end = (origin + filled as u64 == self.body.end).then_some(later.len());
                let Some(next) = lines::next_start(later, close).or(at_end) else { break };
                at += next as u64;
            }
            Ok::<_, Error>(at)
        };
        Ok(row_start(lines.start, may_start_within)?..row_start(lines.end, may_end_within)?)
    }

    fn read_from(
        &self,
        index: u64,
        origin: u64,
        buffer: &mut Buffer,
    ) -> Result<Range<usize>, Error> {
        if self.binary {
            return Ok(0..self.fill(buffer, origin, 0..self.size)?);
        }
        let run_end = usize::from(index > 0) + self.size;
        let mut filled = self.fill(buffer, origin, 0..run_end + OVERREAD_BYTES)?;
        let first = if index == 0 { Some(0) } else { lines::next_start(&buffer[..filled], 1) };
        let Some(first) = first.filter(|&first| first < run_end) else { return Ok(0..0) };
        loop {
            if let Some(end) = lines::next_start(&buffer[..filled], run_end) {
                return Ok(first..end);
            }
            if origin + filled as u64 >= self.body.end {
                return Ok(first..filled);
            }
            let last = lines::last_start(&buffer[..run_end]).max(first);
            if filled - last > self.line_bytes {
                let line = lines::count_ends(&buffer[first..last]) + 1;
                return Err(line_too_long(self.line_bytes).at_line(line));
            }
            let wanted = (2 * filled).min(last + self.line_bytes + 1);
            filled = self.fill(buffer, origin, filled..wanted)?;
        }
    }

    /// Fills `part` of a buffer that starts at `origin` in the file, or as much as the file has,
    /// and returns how far the buffer is then filled.
    fn fill(&self, buffer: &mut Buffer, origin: u64, part: Range<usize>) -> Result<usize, Error> {
        let end = (self.body.end - origin).min(part.end as u64) as usize;
        make_room(buffer.bytes, buffer.skipped + end);
        let room = &mut buffer.bytes[buffer.skipped..][part.start..end];
        match read_exact_at(&self.file, room, origin + part.start as u64) {
            Ok(()) => Ok(end),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(changed()),
            Err(error) => Err(error.into()),
        }
    }

    /// Counts by reading, which only a message about another part's neighbour needs.
    pub(super) fn lines_before(&self, index: u64) -> Result<u64, Error> {
        if self.binary {
            return Ok(index * (self.size / binary::RECORD_BYTES) as u64);
        }
        let mut buffer = Vec::new();
        (0..index).try_fold(0, |lines, earlier| {
            let bytes = self.read(earlier, &mut buffer).map_err(|error| error.after(lines))?;
            Ok(lines + lines::count_ends(&buffer[bytes]))
        })
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(not(unix))]
fn read_exact_at(_: &File, _: &mut [u8], _: u64) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
