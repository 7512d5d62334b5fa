//! Parquet and Arrow files as [`Table`]s.

use std::error::Error;
use std::io::{self, BufReader};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, RecordBatchReader};
use arrow_ipc::reader::{FileReader, StreamReader};
use arrow_schema::{FieldRef, Schema, SchemaRef};
use graph_io::{Cursor, Format, IdType, Table};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};

use crate::storage::Storage;
use crate::values::{Column, id_type};

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Parquet,
    File,
    Stream,
    /// Batches that need no decoding.
    Produced,
}

#[derive(Clone)]
pub(crate) struct ArrowTable {
    kind: Kind,
    storage: Storage,
    schema: SchemaRef,
    parquet: Option<ArrowReaderMetadata>,
    /// The row groups of Parquet that are read.
    groups: Range<usize>,
}

/// A stream of record batches.
pub type Batches = Box<dyn RecordBatchReader + Send>;

impl Kind {
    /// Runs a step of decoding, which damage can make panic as well as fail.
    fn guard<T>(self, step: impl FnOnce() -> Result<T, Box<dyn Error>>) -> io::Result<T> {
        let outcome = catch_unwind(AssertUnwindSafe(step))
            .unwrap_or_else(|_| Err("its decoder gave up".into()));
        let name = if matches!(self, Self::Parquet) { "Parquet" } else { "Arrow" };
        outcome.map_err(|error| {
            let cause = match self {
                Self::Produced => error.to_string(),
                _ => format!("the {name} data is cut short or damaged ({error})"),
            };
            io::Error::new(io::ErrorKind::InvalidData, cause)
        })
    }

    fn ipc(
        self,
        storage: &Storage,
        columns: Option<Vec<usize>>,
    ) -> Result<Batches, Box<dyn Error>> {
        let file = BufReader::new(storage.open()?);
        Ok(match self {
            Self::Stream => Box::new(StreamReader::try_new(file, columns)?),
            _ => Box::new(FileReader::try_new(file, columns)?),
        })
    }

    /// Cuts `batches` into pieces of at most `rows`.
    pub(crate) fn cursor(self, mut batches: Batches, rows: usize) -> Cursor {
        let (mut rest, mut has_failed) = (None::<RecordBatch>, false);
        let mut next = move || {
            let batch = match rest.take() {
                Some(rest) => Some(rest),
                None => batches
                    .find(|it| !it.as_ref().is_ok_and(|it| it.num_rows() == 0))
                    .transpose()?,
            };
            let Some(batch) = batch else { return Ok(None) };
            let taken = rows.min(batch.num_rows());
            rest = (taken < batch.num_rows()).then(|| batch.slice(taken, batch.num_rows() - taken));
            let column = |(array, field): (&ArrayRef, &FieldRef)| {
                Column::boxed(array.slice(0, taken))
                    .map_err(|error| format!("column {}: {error}", field.name()).into())
            };
            batch
                .columns()
                .iter()
                .zip(batch.schema_ref().fields())
                .map(column)
                .collect::<Result<_, _>>()
                .map(Some)
        };
        Box::new(std::iter::from_fn(move || {
            let batch = (!has_failed).then(|| self.guard(&mut next))?;
            has_failed = batch.is_err();
            batch.transpose()
        }))
    }
}

impl ArrowTable {
    fn rows_in(&self, groups: Range<usize>) -> Option<u64> {
        let mut groups = self.parquet.as_ref()?.metadata().row_groups()[groups].iter();
        groups.try_fold(0u64, |rows, group| rows.checked_add(group.num_rows().try_into().ok()?))
    }

    pub(crate) fn open(kind: Kind, storage: Storage) -> io::Result<Self> {
        let (schema, parquet) = kind.guard(|| {
            if !matches!(kind, Kind::Parquet) {
                return Ok((kind.ipc(&storage, None)?.schema(), None));
            }
            // Without the writer's hints, dictionaries and views come as plain arrays.
            let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
            let metadata = ArrowReaderMetadata::load(&storage.open()?, options)?;
            Ok((metadata.schema().clone(), Some(metadata)))
        })?;
        let groups = 0..parquet.as_ref().map_or(0, |it| it.metadata().num_row_groups());
        Ok(Self { kind, storage, schema, parquet, groups })
    }
}

pub(crate) fn columns_of(schema: &Schema) -> Vec<(String, Option<IdType>)> {
    schema.fields().iter().map(|field| (field.name().clone(), id_type(field.data_type()))).collect()
}

impl Table for ArrowTable {
    fn format(&self) -> Format {
        if self.parquet.is_some() { Format::Parquet } else { Format::Arrow }
    }

    fn columns(&self) -> Vec<(String, Option<IdType>)> {
        columns_of(&self.schema)
    }

    fn rows(&self) -> Option<u64> {
        self.rows_in(self.groups.clone())
    }

    fn part(&self, index: usize, of: usize) -> Option<(Arc<dyn Table>, u64)> {
        let count = Some(self.groups.len()).filter(|&count| count > 1)?;
        let [start, end] = [index, index + 1].map(|nth| self.groups.start + nth * count / of);
        Some((Arc::new(Self { groups: start..end, ..self.clone() }), self.rows_in(0..start)?))
    }

    fn read(&self, columns: &[usize], rows: usize) -> io::Result<Vec<Cursor>> {
        let Some(metadata) = &self.parquet else {
            let batches =
                self.kind.guard(|| self.kind.ipc(&self.storage, Some(columns.to_vec())))?;
            return Ok(vec![self.kind.cursor(batches, rows)]);
        };
        // With a reader for each column, as many threads decode at once.
        let reader = |column| {
            let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(
                self.storage.open()?,
                metadata.clone(),
            );
            let only = ProjectionMask::roots(metadata.parquet_schema(), [column]);
            Ok(Box::new(
                builder
                    .with_row_groups(self.groups.clone().collect())
                    .with_projection(only)
                    .with_batch_size(rows)
                    .build()?,
            ) as Batches)
        };
        columns
            .iter()
            .map(|&column| Ok(self.kind.cursor(self.kind.guard(|| reader(column))?, rows)))
            .collect()
    }
}
