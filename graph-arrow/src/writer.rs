//! Results as Parquet or Arrow.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;

use arrow_array::builder::{ArrayBuilder, BinaryBuilder, FixedSizeBinaryBuilder, StringBuilder};
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, Float64Array, PrimitiveArray, RecordBatch};
use arrow_ipc::writer::FileWriter;
use arrow_schema::{Field, Schema};
use graph_io::{Cell, Format, IdType, Label, Labels};
use graph_stream::Vertex;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use rayon::prelude::*;

use crate::values::BYTES_PREFIX;

pub(crate) const BATCH_ROWS: usize = 16 << 10;

/// Rows whose labels are fetched together.
const FETCHED_ROWS: usize = 32;

/// A row group is held until it is complete.
const GROUP_BATCHES: usize = 8;

/// The names of the columns that hold vertices, for a table that has no row to show it.
const VERTEX_COLUMNS: [&str; 6] = ["vertex", "source", "target", "component", "cluster", "label"];

/// Writes rows of cells under named columns, as a [`TableWriter`](graph_io::TableWriter) does. A
/// column has the type of its first cell. Another thread encodes and writes.
pub struct Writer<W> {
    names: Vec<String>,
    id_type: IdType,
    /// Empty before the first row.
    columns: Vec<Builder>,
    rows: usize,
    has_sent: bool,
    batches: SyncSender<RecordBatch>,
    /// Until it has been asked for its outcome.
    encoder: Option<JoinHandle<io::Result<W>>>,
}

enum Builder {
    Integers(IdType, Vec<i128>),
    Numbers(Vec<f64>),
    Texts(StringBuilder),
    Uuids(FixedSizeBinaryBuilder),
    Bytes(BinaryBuilder),
}

fn misfit(what: impl std::fmt::Debug) -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidInput,
        format!("{what:?} does not fit the type of its column"),
    )
}

fn from_hexadecimal(digits: &str) -> Option<Vec<u8>> {
    let digits = Vec::from_iter(digits.chars().filter(|&c| c != '-').map(|c| c.to_digit(16)));
    digits.chunks(2).map(|pair| Some(((pair[0]? << 4) | (*pair.get(1)?)?) as u8)).collect()
}

fn narrowed<T: ArrowPrimitiveType<Native: TryFrom<i128>>>(
    integers: &mut Vec<i128>,
) -> io::Result<ArrayRef> {
    let mut values = Vec::with_capacity(integers.len());
    for integer in integers.drain(..) {
        values.push(integer.try_into().map_err(|_| misfit(integer))?);
    }
    Ok(Arc::new(PrimitiveArray::<T>::new(values.into(), None)))
}

impl Builder {
    fn new(of: IdType) -> Self {
        match of {
            IdType::Signed(_) | IdType::Unsigned(_) => Self::Integers(of, Vec::new()),
            IdType::Number => Self::Numbers(Vec::new()),
            IdType::Uuid => Self::Uuids(FixedSizeBinaryBuilder::new(16)),
            IdType::Bytes => Self::Bytes(BinaryBuilder::new()),
            _ => Self::Texts(StringBuilder::new()),
        }
    }

    #[inline]
    fn push(&mut self, cell: Cell<'_>) -> Option<()> {
        let integer = match cell {
            Cell::Integer(integer) => Some(integer.into()),
            Cell::Label(Label::Integer(integer)) => Some(integer.into()),
            Cell::LongLabel(integer) => Some(integer),
            _ => None,
        };
        match (self, cell) {
            (Self::Integers(_, integers), _) => integers.push(integer?),
            (Self::Numbers(numbers), Cell::Number(number)) => numbers.push(number),
            (Self::Numbers(numbers), Cell::Label(Label::Text(text))) => {
                numbers.push(text.parse().ok()?)
            }
            (Self::Numbers(numbers), _) => numbers.push(integer? as f64),
            (Self::Texts(texts), Cell::Text(text) | Cell::Label(Label::Text(text))) => {
                texts.append_value(text)
            }
            (Self::Texts(texts), Cell::Label(label)) => {
                write!(texts, "{label}").map(|()| texts.append_value("")).ok()?
            }
            (Self::Texts(texts), _) => {
                write!(texts, "{}", integer?).map(|()| texts.append_value("")).ok()?
            }
            (Self::Uuids(uuids), Cell::Label(Label::Text(text))) => {
                uuids.append_value(from_hexadecimal(text)?).ok()?
            }
            (Self::Bytes(bytes), Cell::Label(Label::Text(text))) => {
                bytes.append_value(
                    text.strip_prefix(BYTES_PREFIX).map_or(Some(text.into()), from_hexadecimal)?,
                );
            }
            (Self::Bytes(bytes), _) => bytes.append_value(integer?.to_string()),
            _ => return None,
        }
        Some(())
    }

    fn take(&mut self) -> io::Result<ArrayRef> {
        Ok(match self {
            Self::Integers(IdType::Signed(8), all) => narrowed::<Int8Type>(all)?,
            Self::Integers(IdType::Signed(16), all) => narrowed::<Int16Type>(all)?,
            Self::Integers(IdType::Signed(32), all) => narrowed::<Int32Type>(all)?,
            Self::Integers(IdType::Signed(_), all) => narrowed::<Int64Type>(all)?,
            Self::Integers(IdType::Unsigned(8), all) => narrowed::<UInt8Type>(all)?,
            Self::Integers(IdType::Unsigned(16), all) => narrowed::<UInt16Type>(all)?,
            Self::Integers(IdType::Unsigned(32), all) => narrowed::<UInt32Type>(all)?,
            Self::Integers(_, all) => narrowed::<UInt64Type>(all)?,
            Self::Numbers(numbers) => Arc::new(Float64Array::from(std::mem::take(numbers))),
            Self::Texts(texts) => {
                let room =
                    StringBuilder::with_capacity(texts.len(), texts.values_slice().len() * 33 / 32);
                Arc::new(std::mem::replace(texts, room).finish())
            }
            Self::Uuids(uuids) => Arc::new(uuids.finish()),
            Self::Bytes(bytes) => Arc::new(bytes.finish()),
        })
    }
}

impl<W: Write + Send + 'static> Writer<W> {
    /// Starts a table in `out`, whose cells that are labels are written as `id_type`.
    ///
    /// # Errors
    /// Unless `format` is Parquet or Arrow.
    pub fn new(mut out: W, format: Format, columns: &[&str], id_type: IdType) -> io::Result<Self> {
        if !matches!(format, Format::Parquet | Format::Arrow) {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                format!("{format} is not Parquet or Arrow"),
            ));
        }
        Self::start(columns, id_type, move |batches| {
            encode(&mut out, format, batches).map(|()| out)
        })
    }
}

impl Writer<Vec<RecordBatch>> {
    /// Starts a table that ends as one or more record batches.
    ///
    /// # Errors
    /// When no thread can be started.
    pub fn in_memory(columns: &[&str], id_type: IdType) -> io::Result<Self> {
        Self::start(columns, id_type, |batches| Ok(batches.into_iter().collect()))
    }
}

impl<W: Send + 'static> Writer<W> {
    fn start(
        columns: &[&str],
        id_type: IdType,
        encode: impl FnOnce(Receiver<RecordBatch>) -> io::Result<W> + Send + 'static,
    ) -> io::Result<Self> {
        let (batches, received) = sync_channel(1);
        let encoder = std::thread::Builder::new().spawn(move || encode(received))?;
        let names = columns.iter().map(|&name| name.to_owned()).collect();
        Ok(Self {
            names,
            id_type,
            columns: Vec::new(),
            rows: 0,
            has_sent: false,
            batches,
            encoder: Some(encoder),
        })
    }

    /// Writes one row.
    ///
    /// # Errors
    /// When writing fails, or a cell does not fit its column.
    ///
    /// # Panics
    /// Unless there is a cell for each column.
    #[inline]
    pub fn write_row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        assert_eq!(cells.len(), self.names.len(), "a row needs a cell for each column");
        if self.columns.is_empty() {
            let type_of = |cell: &Cell<'_>| match cell {
                Cell::Integer(_) => IdType::Signed(64),
                Cell::Number(_) => IdType::Number,
                Cell::Text(_) => IdType::Text,
                _ => self.id_type,
            };
            self.columns = cells.iter().map(type_of).map(Builder::new).collect();
        }
        if self.rows == BATCH_ROWS {
            self.send()?;
        }
        self.rows += 1;
        self.columns
            .iter_mut()
            .zip(cells)
            .try_for_each(|(column, &cell)| column.push(cell).ok_or_else(|| misfit(cell)))
    }

    /// Writes rows that hold only vertices, each as its label, on the current [`rayon`] pool.
    ///
    /// # Errors
    /// As [`write_row`](Self::write_row).
    ///
    /// # Panics
    /// Unless there is a vertex for each column.
    pub fn write_vertex_rows<const N: usize>(
        &mut self,
        labels: &Labels,
        mut rows: impl Iterator<Item = [Vertex; N]> + Send,
    ) -> io::Result<()> {
        assert_eq!(N, self.names.len(), "a row needs a cell for each column");
        let (id_type, round) = (self.id_type, 2 * rayon::current_num_threads().min(8) * BATCH_ROWS);
        let column = |rows: &[[Vertex; N]], nth: usize| {
            let mut column = Builder::new(id_type);
            for rows in rows.chunks(FETCHED_ROWS) {
                labels.prefetch(rows.iter().map(|row| row[nth]));
                for cell in rows.iter().map(|row| labels.cell(row[nth])) {
                    column.push(cell).ok_or_else(|| misfit(cell))?;
                }
            }
            let mut array = column.take()?;
            Array::shrink_to_fit(&mut array);
            Ok(array)
        };
        if self.rows > 0 {
            self.send()?;
        }
        let batch =
            |rows: &[_]| (0..N).map(|nth| column(rows, nth)).collect::<io::Result<Vec<_>>>();
        let mut take = || Vec::from_iter(rows.by_ref().take(round));
        let mut taken = take();
        while !taken.is_empty() {
            let build = || taken.par_chunks(BATCH_ROWS).map(batch).collect::<Vec<_>>();
            let (next, built) = rayon::join(&mut take, build);
            built.into_iter().try_for_each(|arrays| self.send_arrays(arrays?))?;
            taken = next;
        }
        Ok(())
    }

    fn send(&mut self) -> io::Result<()> {
        let arrays = self.columns.iter_mut().map(Builder::take).collect::<io::Result<Vec<_>>>()?;
        self.rows = 0;
        self.send_arrays(arrays)
    }

    fn send_arrays(&mut self, arrays: Vec<ArrayRef>) -> io::Result<()> {
        let batch = batch_of(&self.names, arrays)?;
        self.has_sent = true;
        self.batches.send(batch).or_else(|_| outcome(self.encoder.take()).map(drop))
    }

    /// Ends the table, and gives back the writer, not yet flushed.
    ///
    /// # Errors
    /// As [`write_row`](Self::write_row).
    pub fn finish(mut self) -> io::Result<W> {
        if self.columns.is_empty() {
            let type_of = |name: &String| match name.as_str() {
                "weight" => IdType::Number,
                "op" | "event" => IdType::Text,
                "component" if self.names.iter().any(|name| name == "event") => IdType::Signed(64),
                name if VERTEX_COLUMNS.contains(&name) => self.id_type,
                _ => IdType::Signed(64),
            };
            self.columns = self.names.iter().map(type_of).map(Builder::new).collect();
        }
        if self.rows > 0 || !self.has_sent {
            self.send()?;
        }
        drop(self.batches);
        outcome(self.encoder)
    }
}

pub(crate) fn batch_of(
    names: &[impl AsRef<str>],
    arrays: Vec<ArrayRef>,
) -> io::Result<RecordBatch> {
    let fields = names
        .iter()
        .zip(&arrays)
        .map(|(name, array)| Field::new(name.as_ref(), array.data_type().clone(), false));
    RecordBatch::try_new(Schema::new(Vec::from_iter(fields)).into(), arrays)
        .map_err(io::Error::other)
}

fn outcome<W>(encoder: Option<JoinHandle<io::Result<W>>>) -> io::Result<W> {
    encoder
        .and_then(|encoder| encoder.join().ok())
        .unwrap_or_else(|| Err(io::Error::other("writing has failed")))
}

/// Not generic, so that the encoders are compiled once.
fn encode(
    out: &mut (dyn Write + Send),
    format: Format,
    batches: Receiver<RecordBatch>,
) -> io::Result<()> {
    let mut batches = batches.into_iter().peekable();
    let schema = batches.peek().ok_or(io::ErrorKind::UnexpectedEof)?.schema();
    if format == Format::Arrow {
        let mut file = FileWriter::try_new(out, &schema).map_err(io::Error::other)?;
        return batches
            .try_for_each(|batch| file.write(&batch))
            .and_then(|()| file.finish())
            .map_err(io::Error::other);
    }
    // Nearly all values of a column of vertices differ.
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false);
    let mut file = ArrowWriter::try_new(out, schema, Some(properties.build()))?;
    for (count, batch) in (1..).zip(batches) {
        file.write(&batch)?;
        if count % GROUP_BATCHES == 0 {
            file.flush()?;
        }
    }
    Ok(file.into_inner().map(drop)?)
}

impl<W> std::fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Writer").field("columns", &self.names).finish_non_exhaustive()
    }
}
