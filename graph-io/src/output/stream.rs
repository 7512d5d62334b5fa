//! Streams of updates as text or binary files.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use graph_detect::VERTICES_DIRECTIVE;
use graph_stream::{Block, Update, Vertex};

use super::{write_number, write_quoted};
use crate::{Cell, Label, Labels};

/// Writes a text update list: `+ u v` or `- u v` a line, with the weight after it if there is one.
#[derive(Debug)]
pub struct UpdateWriter<W> {
    out: W,
    weighted: bool,
    line: Vec<u8>,
}

impl<W: Write> UpdateWriter<W> {
    /// Starts a list in `out`, which should be buffered, declaring that the integer labels in
    /// `vertices` exist even if no update names them.
    ///
    /// # Errors
    /// When the header cannot be written.
    pub fn new(mut out: W, vertices: &[RangeInclusive<u32>], weighted: bool) -> io::Result<Self> {
        for range in vertices {
            writeln!(out, "{VERTICES_DIRECTIVE} {} {}", range.start(), range.end())?;
        }
        writeln!(out, "# op source target{}", if weighted { " weight" } else { "" })?;
        Ok(Self { out, weighted, line: Vec::new() })
    }

    /// Writes the updates of `block`, a line for each copy.
    ///
    /// # Errors
    /// When writing fails.
    pub fn write_block(&mut self, block: Block<'_>, labels: &Labels) -> io::Result<()> {
        let mut digits = itoa::Buffer::new();
        let write_word =
            |line: &mut Vec<u8>, text: &str| match text.chars().all(char::is_alphanumeric) {
                true => line.write_all(text.as_bytes()),
                false => write_quoted(line, "", text),
            };
        for (update, weight) in block.iter() {
            let line = &mut self.line;
            line.clear();
            line.push(if update.delta() < 0 { b'-' } else { b'+' });
            for end in <[Vertex; 2]>::from(update.ends()) {
                line.push(b' ');
                match labels.cell(end) {
                    Cell::Label(Label::Integer(number)) => {
                        line.extend(digits.format(number).bytes())
                    }
                    Cell::Label(Label::Text(text)) => write_word(line, text)?,
                    Cell::LongLabel(number) => write_word(line, digits.format(number))?,
                    _ => write!(line, "{}", labels.label(end))?,
                }
            }
            if self.weighted {
                line.push(b' ');
                write_number(line, weight.value())?;
            }
            line.push(b'\n');
            (0..update.delta().unsigned_abs()).try_for_each(|_| self.out.write_all(line))?;
        }
        Ok(())
    }

    /// The writer, not yet flushed.
    pub fn into_inner(self) -> W {
        self.out
    }
}

/// Writes a [binary stream](crate::Format::Binary), which has neither labels nor weights.
#[derive(Debug)]
pub struct BinaryWriter<W> {
    out: W,
    vertices: u32,
    records_left: u64,
}

fn contradiction(cause: &str) -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidInput,
        format!("the binary stream has {cause} than its header says"),
    )
}

impl<W: Write> BinaryWriter<W> {
    /// Starts a stream in `out`, which should be buffered, of `records` updates of one copy each
    /// between ids below `vertices`.
    ///
    /// # Errors
    /// When the header cannot be written.
    pub fn new(mut out: W, vertices: u32, records: u64) -> io::Result<Self> {
        out.write_all(&vertices.to_le_bytes())?;
        out.write_all(&records.to_le_bytes())?;
        Ok(Self { out, vertices, records_left: records })
    }

    /// Writes a record for each copy that `update` adds or deletes.
    ///
    /// # Errors
    /// When writing fails, or the update contradicts the header.
    #[inline]
    pub fn write_update(&mut self, update: Update) -> io::Result<()> {
        if update.edge().high() >= self.vertices {
            return Err(contradiction("more vertices"));
        }
        let copies = update.delta().unsigned_abs();
        self.records_left = self
            .records_left
            .checked_sub(copies.into())
            .ok_or_else(|| contradiction("more updates"))?;
        let ([a, b, c, d], [e, f, g, h]) =
            (update.ends().0.to_le_bytes(), update.ends().1.to_le_bytes());
        let record = [u8::from(update.delta() < 0), a, b, c, d, e, f, g, h];
        (0..copies).try_for_each(|_| self.out.write_all(&record))
    }

    /// The writer, not yet flushed.
    ///
    /// # Errors
    /// When fewer records were written than the header says.
    pub fn finish(self) -> io::Result<W> {
        if self.records_left == 0 { Ok(self.out) } else { Err(contradiction("fewer updates")) }
    }
}
