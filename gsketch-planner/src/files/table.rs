//! A table on its way to a file, in the form that the file's name asks for.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use graph_io::{AtomicFile, Cell, Compression, Format, IdType, Labels, TableFormat, TableWriter};
use graph_stream::Vertex;

use super::sink::Sink;
use crate::error::{Error, Result};
use crate::observer::{Event, Observer};

/// Extensions of formats that are not written, and that a file of CSV must not pass for.
const FOREIGN: &str = "7z avro br db dot duckdb gexf gml graphml h5 hdf5 html lz4 mtx npy npz ods orc \
    pickle pkl rds snappy sqlite tar tgz xls xlsx xml zip";

/// The form of a table in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// CSV, TSV or JSON Lines.
    Text(TableFormat),
    /// Parquet or Arrow.
    Typed(Format),
}

/// The extension of `path` in lower case, before that of any compression.
pub fn extension(path: &Path) -> String {
    let plain =
        if Compression::of_path(path).is_some() { path.with_extension("") } else { path.into() };
    plain.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Layout {
    /// The form that a file's name asks for.
    pub fn of_path(path: &Path) -> Self {
        match extension(path).as_str() {
            "parquet" | "pq" => Self::Typed(Format::Parquet),
            "arrow" | "feather" | "ipc" => Self::Typed(Format::Arrow),
            other => Self::Text(TableFormat::of_path(format!("table.{other}"))),
        }
    }

    /// Starts a file for this form, which is compressed as its name says.
    ///
    /// # Errors
    /// When the name is that of another format or of one of the `inputs`, or cannot be written.
    pub fn create(self, path: &Path, inputs: &[PathBuf]) -> Result<AtomicFile> {
        let (extension, compression) = (extension(path), Compression::of_path(path));
        let refuse = |cause: &str| Err(Error::usage(cause).in_file(path.display()));
        let is_typed = matches!(self, Self::Typed(_));
        if FOREIGN.split_whitespace().any(|foreign| foreign == extension) {
            return refuse(&format!(
                ".{extension} is not written; name a .csv, .tsv, .jsonl, .parquet or .arrow file"
            ));
        }
        if is_typed && compression.is_some() {
            return refuse("Parquet and Arrow are not written into a compressed file");
        }
        let file = AtomicFile::create(path, inputs)?;
        if is_typed && file.is_terminal() {
            return refuse("Parquet and Arrow are not for a terminal");
        }
        Ok(compression.into_iter().try_fold(file, AtomicFile::with_compression)?)
    }
}

/// A table that replaces its file when it is committed.
pub struct TableFile(Writer);

enum Writer {
    Text(TableWriter<Counted>),
    #[cfg(feature = "arrow")]
    Typed(graph_arrow::Writer<Counted>),
}

impl TableFile {
    /// Starts it. `id_type` is asked only where columns have types, and `exact_labels` matters
    /// only where not. The `observer` is told how much is written, unless the file is a terminal.
    ///
    /// # Errors
    /// When the header cannot be written.
    #[cfg_attr(not(feature = "arrow"), allow(unused_variables))]
    pub fn new(
        (file, layout): (AtomicFile, Layout),
        columns: &[&str],
        (id_type, exact_labels): (&dyn Fn() -> IdType, bool),
        observer: &dyn Observer,
    ) -> io::Result<Self> {
        let out = Counted { file, bytes: Arc::default() };
        if !out.file.is_terminal() {
            observer.notice(Event::Writing(Arc::clone(&out.bytes)))?;
        }
        Ok(Self(match layout {
            Layout::Text(format) => Writer::Text(
                TableWriter::new(out, format, columns)?.with_exact_labels(exact_labels),
            ),
            #[cfg(feature = "arrow")]
            Layout::Typed(format) => {
                Writer::Typed(graph_arrow::Writer::new(out, format, columns, id_type())?)
            }
            #[cfg(not(feature = "arrow"))]
            Layout::Typed(_) => return Err(io::Error::other("this needs the feature `arrow`")),
        }))
    }

    /// Adds a row.
    ///
    /// # Errors
    /// When writing fails.
    pub fn write_row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        match &mut self.0 {
            Writer::Text(table) => table.write_row(cells),
            #[cfg(feature = "arrow")]
            Writer::Typed(table) => table.write_row(cells),
        }
    }

    /// Puts the file in its place.
    ///
    /// # Errors
    /// When writing fails, and then the old file stays.
    pub fn commit(self) -> io::Result<()> {
        match self.0 {
            Writer::Text(table) => table.into_inner().file.commit(),
            #[cfg(feature = "arrow")]
            Writer::Typed(table) => table.finish()?.file.commit(),
        }
    }
}

impl Sink for TableFile {
    fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        self.write_row(cells)
    }

    fn vertex_rows<const N: usize>(
        &mut self,
        labels: &Labels,
        rows: &mut (dyn Iterator<Item = [Vertex; N]> + Send),
    ) -> io::Result<()> {
        match &mut self.0 {
            Writer::Text(table) => table.write_vertex_rows(labels, rows),
            #[cfg(feature = "arrow")]
            Writer::Typed(table) => table.write_vertex_rows(labels, rows),
        }
    }
}

struct Counted {
    file: AtomicFile,
    bytes: Arc<AtomicU64>,
}

impl Write for Counted {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.file.write(bytes)?;
        // Only one thread writes, so this needs no locked addition.
        self.bytes.store(self.bytes.load(Relaxed) + length as u64, Relaxed);
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
