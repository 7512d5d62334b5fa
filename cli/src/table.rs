//! A table on its way to a file, in the form that the file's name asks for.

use std::io;
use std::path::{Path, PathBuf};

use graph_io::{
    AtomicFile, Cell, Compression, Format, GraphReader, IdType, Labels, TableFormat, TableWriter,
};
use graph_stream::Vertex;

use crate::progress::Writing;
use crate::stop::{Outcome, Stop};

/// Extensions of formats that are not written, and that a file of CSV must not pass for.
const FOREIGN: &str = "7z avro br db dot duckdb gexf gml graphml h5 hdf5 html lz4 mtx npy npz ods orc \
    pickle pkl rds snappy sqlite tar tgz xls xlsx xml zip";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    Text(TableFormat),
    /// Parquet or Arrow.
    Typed(Format),
}

/// The extension of `path` in lower case, before that of any compression.
pub(crate) fn extension(path: &Path) -> String {
    let plain =
        if Compression::of_path(path).is_some() { path.with_extension("") } else { path.into() };
    plain.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Layout {
    pub(crate) fn of_path(path: &Path) -> Self {
        match extension(path).as_str() {
            "parquet" | "pq" => Self::Typed(Format::Parquet),
            "arrow" | "feather" | "ipc" => Self::Typed(Format::Arrow),
            other => Self::Text(TableFormat::of_path(format!("table.{other}"))),
        }
    }
}

/// Starts a file that is compressed as its name says. `is_typed` says that it is Parquet or Arrow.
pub(crate) fn create(path: &Path, inputs: &[PathBuf], is_typed: bool) -> Outcome<AtomicFile> {
    let (extension, compression) = (extension(path), Compression::of_path(path));
    let refuse = |cause: &str| Err(Stop::usage(cause).in_file(path.display()));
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

/// The type of the ids in all of `reader`'s files, if they have one.
pub(crate) fn common_id_type(reader: &GraphReader) -> Option<IdType> {
    let mut types = reader.summary().files().iter().map(|file| file.id_type());
    let first = types.next()??;
    types
        .all(|other| other == Some(first))
        .then_some(first)
        .filter(|_| !reader.labels().is_two_sided())
}

/// `wished` if `labels` allow it, and else the plainest type that holds them.
pub(crate) fn id_type(wished: Option<IdType>, labels: &Labels) -> IdType {
    let fits = |least: i128, most: i128| {
        labels.integer_range().is_some_and(|it| least <= *it.start() && *it.end() <= most)
    };
    match wished {
        // A column of decimals may hold more than 64 bits.
        Some(wished) if wished != IdType::Signed(64) => wished,
        _ if fits(i64::MIN.into(), i64::MAX.into()) => IdType::Signed(64),
        _ if fits(0, u64::MAX.into()) => IdType::Unsigned(64),
        _ => IdType::Text,
    }
}

pub(crate) enum Table {
    Text(TableWriter<Writing>),
    Typed(graph_arrow::Writer<Writing>),
    /// For the host.
    Held(graph_arrow::Writer<Vec<graph_arrow::RecordBatch>>),
}

impl Table {
    /// `id_type` is asked only where columns have types, and `exact` matters only where not.
    pub(crate) fn new(
        file: AtomicFile,
        layout: Layout,
        columns: &[&str],
        (id_type, exact): (impl FnOnce() -> IdType, bool),
    ) -> io::Result<Self> {
        let out = Writing::to(file);
        Ok(match layout {
            Layout::Text(format) => {
                Self::Text(TableWriter::new(out, format, columns)?.with_exact_labels(exact))
            }
            Layout::Typed(format) => {
                Self::Typed(graph_arrow::Writer::new(out, format, columns, id_type())?)
            }
        })
    }

    pub(crate) fn write_row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        match self {
            Self::Text(table) => table.write_row(cells),
            Self::Typed(table) => table.write_row(cells),
            Self::Held(table) => table.write_row(cells),
        }
    }

    pub(crate) fn write_vertex_rows<const N: usize>(
        &mut self,
        labels: &Labels,
        rows: impl Iterator<Item = [Vertex; N]> + Send,
    ) -> io::Result<()> {
        match self {
            Self::Text(table) => table.write_vertex_rows(labels, rows),
            Self::Typed(table) => table.write_vertex_rows(labels, rows),
            Self::Held(table) => table.write_vertex_rows(labels, rows),
        }
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        match self {
            Self::Text(table) => table.into_inner().commit(),
            Self::Typed(table) => table.finish()?.commit(),
            Self::Held(table) => table
                .finish()
                .map(|batches| _ = crate::embed::host::with(|host| host.table = Some(batches))),
        }
    }
}
