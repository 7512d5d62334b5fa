//! Python's data as the source of a problem.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::types::*;
use arrow_array::{
    ArrayRef, BinaryArray, BooleanArray, Float64Array, Int64Array, NullArray, PrimitiveArray,
    RecordBatch, RecordBatchIterator, StringArray, UInt64Array,
};
use arrow_pyarrow::FromPyArrow;
use arrow_schema::{ArrowError, Field, Schema};
use graph_arrow::{Batches, Reopen};
use gsketch::Graph;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

use crate::fault::Fault;

pub(crate) type Errand = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// The thread that called. Iterators such as a database's cursors may be used on no other.
#[derive(Clone)]
pub(crate) struct Caller(pub(crate) Sender<Option<Errand>>);

impl Caller {
    /// What `errand` gives on that thread. An exception ends the call, and is raised there.
    fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T, ArrowError> {
        let (sender, reply) = mpsc::channel();
        let _ = self.0.send(Some(Box::new(move |py| errand(py).map(|made| _ = sender.send(made)))));
        reply.recv().map_err(|_| ArrowError::ExternalError("the call has ended".into()))
    }
}

/// What `gsketch._data` makes of an argument.
#[derive(FromPyObject)]
pub(crate) enum Data {
    /// A name, something with the Arrow C stream interface, and whether it can be read again.
    Arrow {
        name: String,
        arrow: Py<PyAny>,
        again: bool,
    },
    /// The same, with a function that starts an iterator over chunks of named columns.
    Chunks {
        name: String,
        chunks: Py<PyAny>,
        again: bool,
    },
    Path {
        path: PathBuf,
    },
    State {
        state: PyBackedBytes,
    },
}

type Open = fn(&Caller, Arc<Py<PyAny>>) -> Result<Batches, ArrowError>;

impl Data {
    pub(crate) fn add_to(
        self,
        graph: Graph<'static>,
        caller: &Caller,
    ) -> Result<Graph<'static>, Fault> {
        let (name, object, again, open): (_, _, _, Open) = match self {
            Self::Path { path } => return Ok(graph.with_file(path)),
            Self::State { state } => return Ok(graph.with_state(&state)?),
            Self::Arrow { name, arrow, again } => (name, arrow, again, open_arrow),
            Self::Chunks { name, chunks, again } => (name, chunks, again, open_chunks),
        };
        let (object, caller) = (Arc::new(object), caller.clone());
        let open = move || open(&caller, Arc::clone(&object));
        let first = open().map_err(|error| Fault(PyValueError::new_err(error.to_string())))?;
        let reopen = again.then(|| Box::new(open) as Reopen);
        Ok(graph.with_input(graph_arrow::from_batches(&name, first, reopen)?))
    }
}

fn open_arrow(caller: &Caller, object: Arc<Py<PyAny>>) -> Result<Batches, ArrowError> {
    Ok(Box::new(
        caller.ask(move |py| RecordBatchStreamReader::from_pyarrow_bound(object.bind(py)))?,
    ))
}

fn open_chunks(caller: &Caller, start: Arc<Py<PyAny>>) -> Result<Batches, ArrowError> {
    let (chunks, caller) = (Arc::new(caller.ask(move |py| start.call0(py))?), caller.clone());
    let next = move || {
        let chunks = Arc::clone(&chunks);
        let chunk = move |py: Python<'_>| {
            chunks.bind(py).try_iter()?.next().map(|it| batch(&it?)).transpose()
        };
        caller.ask(chunk).transpose()
    };
    let mut batches = std::iter::from_fn(next).peekable();
    let schema = batches.peek().and_then(|first| Some(first.as_ref().ok()?.schema()));
    Ok(Box::new(RecordBatchIterator::new(
        batches,
        schema.unwrap_or_else(|| Schema::empty().into()),
    )))
}

/// Each column is its name, a kind and its values: a list, or for one of NumPy's codes their bytes.
fn batch(chunk: &Bound<'_, PyAny>) -> PyResult<RecordBatch> {
    let (mut fields, mut arrays) = (Vec::new(), Vec::new());
    for (name, kind, values) in chunk.extract::<Vec<(String, String, Bound<'_, PyAny>)>>()? {
        let array = array(&kind, &values)?;
        fields.push(Field::new(name, array.data_type().clone(), true));
        arrays.push(array);
    }
    RecordBatch::try_new(Schema::new(fields).into(), arrays)
        .map_err(|it| PyValueError::new_err(it.to_string()))
}

fn array(kind: &str, values: &Bound<'_, PyAny>) -> PyResult<ArrayRef> {
    fn packed<T: ArrowPrimitiveType, const N: usize>(
        values: &Bound<'_, PyAny>,
        read: fn([u8; N]) -> T::Native,
    ) -> PyResult<ArrayRef> {
        let bytes = values.extract::<PyBackedBytes>()?;
        Ok(Arc::new(PrimitiveArray::<T>::from_iter_values(
            bytes.as_chunks().0.iter().copied().map(read),
        )))
    }
    Ok(match kind {
        "i1" => packed::<Int8Type, _>(values, i8::from_ne_bytes)?,
        "i2" => packed::<Int16Type, _>(values, i16::from_ne_bytes)?,
        "i4" => packed::<Int32Type, _>(values, i32::from_ne_bytes)?,
        "i8" => packed::<Int64Type, _>(values, i64::from_ne_bytes)?,
        "u1" => packed::<UInt8Type, _>(values, u8::from_ne_bytes)?,
        "u2" => packed::<UInt16Type, _>(values, u16::from_ne_bytes)?,
        "u4" => packed::<UInt32Type, _>(values, u32::from_ne_bytes)?,
        "u8" => packed::<UInt64Type, _>(values, u64::from_ne_bytes)?,
        "f4" => packed::<Float32Type, _>(values, f32::from_ne_bytes)?,
        "f8" => packed::<Float64Type, _>(values, f64::from_ne_bytes)?,
        "int" => Arc::new(Int64Array::from(values.extract::<Vec<Option<i64>>>()?)),
        "uint" => Arc::new(UInt64Array::from(values.extract::<Vec<Option<u64>>>()?)),
        "float" => Arc::new(Float64Array::from(values.extract::<Vec<Option<f64>>>()?)),
        "bool" => Arc::new(BooleanArray::from(values.extract::<Vec<Option<bool>>>()?)),
        "str" => Arc::new(StringArray::from_iter(values.extract::<Vec<Option<PyBackedStr>>>()?)),
        "bytes" => {
            Arc::new(BinaryArray::from_iter(values.extract::<Vec<Option<PyBackedBytes>>>()?))
        }
        _ => Arc::new(NullArray::new(values.len()?)),
    })
}
