//! An input with its compression and encoding taken off.

use std::io;

use encoding_rs::UTF_8;
use graph_detect::lex::{binary, lines};
use graph_detect::plan::Plan;
use graph_detect::{Sample, plan_binary, plan_document, plan_text};
use graph_labels::reading::Message;

use super::cut::line_too_long;
use super::encoding::{Transcoded, declared_in_xml, unmarked_utf16};
use super::progress::Counted;
use super::{Input, Peek, Progress, RegularFile, SKETCH_MAGIC, changed, compression};
use crate::{Compression, Encoding, Error, ErrorKind, Format, Position, ReadOptions, Setting};

/// Enough to tell binary from text and one encoding from another.
const MAGIC_BYTES: usize = 512;

/// How much text the format is detected from, unless comments or a long line fill it.
const SAMPLE_BYTES: usize = 64 << 10;

/// A binary stream, or UTF-8 text without its byte-order mark.
pub(crate) struct Decoded {
    pub(super) bytes: Peek,
    /// The file and the offset of `bytes` in it, when they are stored as they are.
    pub(super) stored: Option<(RegularFile, u64)>,
    pub(super) live: bool,
    pub(crate) compression: Option<Compression>,
    /// `None` for a binary stream.
    pub(crate) encoding: Option<Encoding>,
}

impl Decoded {
    pub(crate) fn new(
        input: Input,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let mut decoded = Self {
            bytes: Peek::new(Counted(input.bytes, progress.clone())),
            live: options.live && input.file.is_none(),
            stored: input.file.map(|file| (file, 0)),
            compression: None,
            encoding: None,
        };
        decoded.look_at_magic()?;
        // A vertex count can look like any magic number, so a sound binary stream comes first.
        if (!decoded.is_sound_binary() || decoded.has_zstd_after_skipped_frame()?)
            && let Some(compression) = compression::detect(decoded.head())
        {
            decoded.bytes =
                compression::decompress(decoded.bytes, compression, options.window_bytes())?;
            (decoded.compression, decoded.stored) = (Some(compression), None);
            decoded.look_at_magic()?;
        }
        if decoded.head().starts_with(SKETCH_MAGIC) {
            return Err(Error::new(ErrorKind::SavedSketch, "this is a saved sketch, not a graph"));
        }
        let is_binary = match options.content.format {
            Some(format) => format == Format::Binary,
            None => decoded.is_sound_binary(),
        };
        if is_binary { Ok(decoded) } else { decoded.into_text(options) }
    }

    fn look_at_magic(&mut self) -> Result<(), Error> {
        let live = self.live;
        let arrived = |head: &[u8]| match head.contains(&0) {
            true => head.len() >= binary::HEADER_BYTES,
            false => head.contains(&b'\n'),
        };
        let filled =
            self.bytes.fill_while(|head| head.len() < MAGIC_BYTES && !(live && arrived(head)));
        filled.map_err(|error| self.locate(error))
    }

    /// A skippable frame may hold zeros, which look like a binary stream.
    fn has_zstd_after_skipped_frame(&mut self) -> Result<bool, Error> {
        const LONGEST: u32 = 16 << 20;
        let [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, ..] = *self.head() else {
            return Ok(false);
        };
        let next = 8 + u32::from_le_bytes([a, b, c, d]).min(LONGEST) as usize;
        self.bytes.fill_while(|head| head.len() < next + 4)?;
        Ok(self.head().get(next..).and_then(compression::detect) == Some(Compression::Zstd))
    }

    fn locate(&self, error: io::Error) -> Error {
        let error = Error::from(error);
        match self.encoding {
            _ if error.kind() == ErrorKind::Io => error,
            Some(_) => error.at_line(lines::count_ends(self.head()) + 1),
            None => error.at(Position::Byte(self.head().len() as u64)),
        }
    }

    fn magic(&self) -> &[u8] {
        &self.head()[..self.head().len().min(MAGIC_BYTES)]
    }

    fn is_sound_binary(&self) -> bool {
        binary::starts_soundly(self.magic())
    }

    fn into_text(mut self, options: &ReadOptions) -> Result<Self, Error> {
        if let Some(what) = foreign(self.magic()) {
            return Err(Error::malformed(format!("this is {what}")));
        }
        let marked = encoding_rs::Encoding::for_bom(self.head());
        let named = options.encoding.map(|encoding| encoding.0);
        let known = marked
            .map(|(encoding, _)| encoding)
            .or(named)
            .or(unmarked_utf16(self.magic()))
            .or_else(|| declared_in_xml(self.magic()));
        // An update list that we wrote is text, whatever its labels hold.
        let is_ours = graph_detect::is_update_list(self.head());
        if known.is_none()
            && options.content.format.is_none()
            && !is_ours
            && is_mostly_control(self.magic())
        {
            // A damaged stream is best described by the binary reader.
            let cause =
                "this is neither text nor a binary stream of updates, or has several encodings";
            let message =
                Message::new(cause).or("if it is all UTF-16", Setting::Encoding, "utf-16le");
            let is_binary = binary::has_likely_header(self.magic());
            return if is_binary { Ok(self) } else { Err(Error::malformed(message)) };
        }
        self.consume(marked.map_or(0, |(_, length)| length));
        let encoding = known.unwrap_or(UTF_8);
        self.encoding = Some(Encoding(encoding));
        if encoding != UTF_8 {
            self.bytes = Peek::new(Transcoded::new(self.bytes, encoding));
            self.stored = None;
        }
        Ok(self)
    }

    /// The first bytes not yet consumed.
    pub(crate) fn head(&self) -> &[u8] {
        self.bytes.head()
    }

    /// Detects how the input called `name` is to be read.
    pub(crate) fn plan(&mut self, name: &str, options: &ReadOptions) -> Result<Plan, Error> {
        if self.encoding.is_none() {
            let left =
                self.stored.as_ref().map(|(file, offset)| file.length.saturating_sub(*offset));
            return plan_binary(self.head(), left, &options.content);
        }
        let wanted = if self.live { 0 } else { SAMPLE_BYTES };
        self.bytes.fill_while(|head| head.len() <= wanted).map_err(|error| self.locate(error))?;
        let opening = &self.head()[..self.head().len().min(SAMPLE_BYTES)];
        let is_whole = self.bytes.is_whole() && self.head().len() <= SAMPLE_BYTES;
        match plan_document(opening, is_whole, &options.content)? {
            Some(plan) => Ok(plan),
            None => plan_text(self.sample(name, options)?),
        }
    }

    /// The first whole lines. Unless live, they depend only on the content and not on how it arrives.
    pub(crate) fn sample<'a>(
        &'a mut self,
        name: &'a str,
        options: &'a ReadOptions,
    ) -> Result<Sample<'a>, Error> {
        let (rows, mut size) = if self.live { (1, 0) } else { (4, SAMPLE_BYTES) };
        let (length, whole) = loop {
            self.bytes.fill_while(|head| head.len() <= size).map_err(|error| self.locate(error))?;
            let head = self.head();
            if self.bytes.is_whole() && head.len() <= size {
                break (head.len(), true);
            }
            let seen = if self.live { head } else { &head[..size] };
            let text = &seen[..lines::last_start(seen)];
            let is_row = |line: &lines::Line<'_>| !line.is_blank() && !line.is_remark();
            if lines::Lines::new(text).filter(is_row).nth(rows - 1).is_some() {
                break (text.len(), false);
            }
            if size >= options.line_bytes() {
                if seen.len() - text.len() >= size / 2
                    && !lines::Lines::new(text).any(|line| is_row(&line))
                {
                    return Err(line_too_long(size).at_line(lines::count_ends(text) + 1));
                }
                break (text.len(), false);
            }
            size = if self.live && size < SAMPLE_BYTES { head.len() } else { 2 * size };
        };
        let mut sample = Sample::new(name, &self.head()[..length], whole, &options.content);
        (sample.is_live, sample.is_shared) = (self.live, options.part.is_some());
        Ok(sample)
    }

    fn consume(&mut self, bytes: usize) {
        self.bytes.consume(bytes);
        if let Some((_, offset)) = &mut self.stored {
            *offset += bytes as u64;
        }
    }

    /// Passes over a preamble of `bytes`, and returns its checksum.
    pub(crate) fn skip(&mut self, bytes: usize) -> Result<u32, Error> {
        self.bytes.fill_while(|head| head.len() < bytes)?;
        let checksum = crc32fast::hash(self.head().get(..bytes).ok_or_else(changed)?);
        self.consume(bytes);
        Ok(checksum)
    }
}

fn is_mostly_control(head: &[u8]) -> bool {
    let control = head.iter().filter(|&&byte| byte < 9 || (14..27).contains(&byte)).count();
    binary::has_likely_header(head) || (control > 1 && 16 * control > head.len())
}

/// Files that people take for graphs, and what to do about each.
fn foreign(head: &[u8]) -> Option<&'static str> {
    let starts = |magic: &[u8]| head.starts_with(magic);
    Some(if starts(b"PK\x03\x04") {
        "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"
    } else if starts(b"\xd0\xcf\x11\xe0") {
        "an Excel workbook; save the sheet as CSV"
    } else if head
        .get(257..)
        .is_some_and(|rest| rest.starts_with(b"ustar\0") || rest.starts_with(b"ustar  \0"))
    {
        "a tar archive; unpack it and name the graph file inside"
    } else if starts(b"PAR1\x15") {
        "Parquet, which is read through the crate graph-arrow and not from within a compressed file"
    } else if starts(b"ARROW1") {
        "an Arrow file, which is read through the crate graph-arrow and not from within a compressed file"
    } else if starts(b"\xff\xfe\0\0") || starts(b"\0\0\xfe\xff") {
        "UTF-32 text; save it as UTF-8"
    } else if compression::detect(head).is_some() {
        "compressed twice; decompress it once first"
    } else {
        return None;
    })
}
