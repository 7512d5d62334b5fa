//! Record batches that a program holds or produces, as a [`Table`].

use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_schema::{ArrowError, SchemaRef};
use graph_io::{Cursor, Error, Format, IdType, Input, Table};

use crate::tables::{Batches, Kind, columns_of};

/// Detection looks at no more rows than these, which are kept so that the stream can be read once.
const HEAD_ROWS: usize = 2048;

/// Starts a stream of batches again from its first.
pub type Reopen = Box<dyn Fn() -> Result<Batches, ArrowError> + Send + Sync>;

/// `batches` as an input that messages call `name`. They are not copied. Without a way to `reopen`
/// them, they are a pipe. Columns whose names are all empty are read as a file's without a header.
///
/// ```
/// use std::sync::Arc;
///
/// use arrow_array::{ArrayRef, Int32Array, RecordBatch, RecordBatchIterator};
/// use graph_arrow::{GraphReader, ReadOptions};
///
/// let column = |ids: [i32; 2]| Arc::new(Int32Array::from(ids.to_vec())) as ArrayRef;
/// let batch = RecordBatch::try_from_iter([("from", column([1, 2])), ("to", column([2, 3]))])?;
/// let batches = RecordBatchIterator::new([Ok(batch.clone())], batch.schema());
/// let input = graph_arrow::from_batches("pairs", Box::new(batches), None)?;
/// let reader = GraphReader::from_inputs(vec![input], &ReadOptions::new())?;
/// assert_eq!(reader.summary().files()[0].columns().unwrap().target(), "to");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// When one of the first batches is an error.
pub fn from_batches(
    name: &str,
    mut batches: Batches,
    reopen: Option<Reopen>,
) -> Result<Input, Error> {
    let (input, schema) = (Input::from_reader(name, io::empty()), batches.schema());
    let (mut head, mut rows) = (Vec::new(), 0);
    while rows < HEAD_ROWS
        && let Some(batch) = batches.next()
    {
        let batch = batch.map_err(|error| input.blame(io::Error::other(error)))?;
        rows += batch.num_rows();
        head.push(batch);
    }
    let rest = Arc::new(Mutex::new((rows >= HEAD_ROWS).then_some(batches)));
    Ok(input.with_table(Arc::new(Produced {
        schema,
        head,
        is_short: rows < HEAD_ROWS,
        rest,
        reopen,
    })))
}

struct Produced {
    schema: SchemaRef,
    head: Vec<RecordBatch>,
    /// Whether the head is all.
    is_short: bool,
    /// What follows the head, until a cursor comes that far.
    rest: Arc<Mutex<Option<Batches>>>,
    reopen: Option<Reopen>,
}

impl Table for Produced {
    fn format(&self) -> Format {
        Format::Arrow
    }

    fn columns(&self) -> Vec<(String, Option<IdType>)> {
        columns_of(&self.schema)
    }

    fn rows(&self) -> Option<u64> {
        None
    }

    fn is_replayable(&self) -> bool {
        self.reopen.is_some()
    }

    fn read(&self, columns: &[usize], rows: usize) -> io::Result<Vec<Cursor>> {
        let is_unread = self.rest.lock().unwrap_or_else(PoisonError::into_inner).is_some();
        let batches: Box<dyn Iterator<Item = _> + Send> = match &self.reopen {
            _ if is_unread || self.is_short => {
                let rest = Arc::clone(&self.rest);
                let take = move || rest.lock().unwrap_or_else(PoisonError::into_inner).take();
                let rest = std::iter::once_with(take).flatten().flatten();
                Box::new(self.head.clone().into_iter().map(Ok).chain(rest))
            }
            // A query that runs again may give its rows in another order, so the head is of no use.
            Some(reopen) => reopen().map_err(io::Error::other)?,
            None => return Err(io::Error::other("the batches have been read already")),
        };
        let columns = columns.to_vec();
        let projected = batches.map(move |batch| batch?.project(&columns));
        let batches = RecordBatchIterator::new(projected, Arc::clone(&self.schema));
        Ok(vec![Kind::Produced.cursor(Box::new(batches), rows)])
    }
}
