//! Results as CSV, TSV or JSON Lines.

use std::io::{self, Write};
use std::path::Path;

use graph_detect::lex::spelling::{is_usual_marker, rewritten_integer};
use graph_detect::lex::text::is_formula;
use graph_labels::reading::is_canonical_integer;

use super::{write_number, write_quoted};
use crate::{Cell, Label};

/// How a table is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// Comma-separated, with a header row.
    Csv,
    /// Tab-separated, with a header row.
    Tsv,
    /// An object a line, keyed by the column names.
    JsonLines,
}

impl TableFormat {
    /// TSV for `.tsv` and `.tab`, JSON Lines for `.jsonl`, `.ndjson` and `.json`, and else CSV.
    pub fn of_path(path: impl AsRef<Path>) -> Self {
        let extension = path.as_ref().extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("tsv" | "tab") => Self::Tsv,
            Some("jsonl" | "ndjson" | "json") => Self::JsonLines,
            _ => Self::Csv,
        }
    }
}

/// Writes rows of cells under named columns.
///
/// Text is always quoted in CSV, and in TSV when it needs to be. Text that a spreadsheet would run
/// as a formula gets an apostrophe in front, which a [`GraphReader`](crate::GraphReader) takes off
/// again. JSON is always exact.
///
/// ```
/// use graph_io::{Label, TableFormat, TableWriter};
///
/// let mut table = TableWriter::new(Vec::new(), TableFormat::Csv, &["vertex", "degree"])?;
/// table.write_row(&[Label::Text("=1+1").into(), 3u64.into()])?;
/// assert_eq!(table.into_inner(), b"vertex,degree\n\"'=1+1\",3\n");
/// # Ok::<_, std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct TableWriter<W> {
    out: W,
    format: TableFormat,
    /// What goes before each cell of a row.
    lead_ins: Vec<String>,
    exact: bool,
}

impl<W: Write> TableWriter<W> {
    /// Starts a table in `out`, which should be buffered. The names of `columns` are plain words.
    ///
    /// # Errors
    /// When the header cannot be written.
    pub fn new(mut out: W, format: TableFormat, columns: &[&str]) -> io::Result<Self> {
        let separator = if format == TableFormat::Tsv { "\t" } else { "," };
        let lead_in = |(index, &name): (usize, &&str)| match (format, index) {
            (TableFormat::JsonLines, 0) => format!("{{{}:", serde_json::Value::from(name)),
            (TableFormat::JsonLines, _) => format!(",{}:", serde_json::Value::from(name)),
            (_, 0) => String::new(),
            _ => separator.to_owned(),
        };
        if format != TableFormat::JsonLines {
            writeln!(out, "{}", columns.join(separator))?;
        }
        Ok(Self {
            out,
            format,
            lead_ins: columns.iter().enumerate().map(lead_in).collect(),
            exact: false,
        })
    }

    /// Writes text as it is, even if a spreadsheet would run it.
    #[must_use]
    pub fn with_exact_labels(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// Writes one row.
    ///
    /// # Errors
    /// When writing fails.
    ///
    /// # Panics
    /// Unless there is a cell for each column.
    #[inline(always)]
    pub fn write_row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        assert_eq!(cells.len(), self.lead_ins.len(), "a row needs a cell for each column");
        let is_json = self.format == TableFormat::JsonLines;
        let mut digits = itoa::Buffer::new();
        for (index, &cell) in cells.iter().enumerate() {
            match *self.lead_ins[index].as_bytes() {
                [] => {}
                [separator] => self.out.write_all(&[separator])?,
                ref key => self.out.write_all(key)?,
            }
            match cell {
                Cell::Integer(integer) => self.out.write_all(digits.format(integer).as_bytes()),
                Cell::Label(Label::Integer(integer)) => {
                    self.out.write_all(digits.format(integer).as_bytes())
                }
                Cell::LongLabel(integer) => match u64::try_from(integer) {
                    Ok(unsigned) => self.write_digits(digits.format(unsigned)),
                    Err(_) => self.write_text(digits.format(integer)),
                },
                Cell::Number(number) if is_json && !number.is_finite() => {
                    self.out.write_all(b"null")
                }
                Cell::Number(number) => write_number(&mut self.out, number),
                Cell::Text(text) | Cell::Label(Label::Text(text)) => self.write_text(text),
                Cell::Label(side) => self.write_text(&side.to_string()),
                _ => Err(io::ErrorKind::Unsupported.into()),
            }?;
        }
        if is_json { self.out.write_all(b"}\n") } else { self.out.write_all(b"\n") }
    }

    /// As [`write_text`](Self::write_text), for text that needs no look.
    #[inline]
    fn write_digits(&mut self, digits: &str) -> io::Result<()> {
        if self.format == TableFormat::Tsv {
            return self.out.write_all(digits.as_bytes());
        }
        [b"\"", digits.as_bytes(), b"\""].iter().try_for_each(|piece| self.out.write_all(piece))
    }

    fn write_text(&mut self, text: &str) -> io::Result<()> {
        let is_guarded = !self.exact && is_formula(text) && !is_canonical_integer(text.as_bytes());
        let is_plain = || {
            text.starts_with(char::is_alphanumeric)
                && !is_usual_marker(text.as_bytes())
                && rewritten_integer(text.as_bytes()).is_none()
                && text.ends_with(char::is_alphanumeric)
                && !text.contains(|c: char| c.is_control() || "\",;".contains(c))
        };
        match self.format {
            TableFormat::JsonLines => Ok(serde_json::to_writer(&mut self.out, text)?),
            TableFormat::Tsv if is_plain() => self.out.write_all(text.as_bytes()),
            _ => write_quoted(&mut self.out, if is_guarded { "'" } else { "" }, text),
        }
    }

    pub(super) fn output(&mut self) -> &mut W {
        &mut self.out
    }

    /// The writer, not yet flushed.
    pub fn into_inner(self) -> W {
        self.out
    }
}

impl<W> TableWriter<W> {
    /// A writer of further rows of this table to `out`.
    pub(super) fn with_output<V>(&self, out: V) -> TableWriter<V> {
        TableWriter { out, format: self.format, lead_ins: self.lead_ins.clone(), exact: self.exact }
    }
}
