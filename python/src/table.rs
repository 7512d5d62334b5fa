//! A result's rows, for Python.

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::*;
use arrow_array::{Array, RecordBatch, RecordBatchIterator};
use arrow_ipc::reader::StreamReader;
use arrow_ipc::writer::StreamWriter;
use arrow_schema::DataType;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList};

/// Record batches, of which there is at least one.
#[pyclass(frozen, module = "gsketch._native")]
pub(crate) struct Table(pub(crate) Vec<RecordBatch>);

#[pymethods]
impl Table {
    /// Reads what [`__getnewargs__`](Self::__getnewargs__) gave for a pickle.
    #[new]
    fn new(stream: &[u8]) -> PyResult<Self> {
        let batches =
            StreamReader::try_new(stream, None).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let batches = batches.ok().filter(|batches| !batches.is_empty());
        batches.map(Self).ok_or_else(|| PyValueError::new_err("the pickled rows are damaged"))
    }

    /// The rows as an Arrow stream.
    fn __getnewargs__(&self) -> PyResult<(Vec<u8>,)> {
        let written =
            StreamWriter::try_new(Vec::new(), &self.0[0].schema()).and_then(|mut writer| {
                self.0.iter().try_for_each(|batch| writer.write(batch))?;
                writer.into_inner()
            });
        Ok((written.map_err(|error| PyValueError::new_err(error.to_string()))?,))
    }

    fn __len__(&self) -> usize {
        self.0.iter().map(RecordBatch::num_rows).sum()
    }

    fn names(&self) -> Vec<String> {
        self.0[0].schema().fields().iter().map(|field| field.name().clone()).collect()
    }

    /// The first `rows` values of each column.
    fn columns<'py>(&self, py: Python<'py>, mut rows: usize) -> PyResult<Vec<Bound<'py, PyList>>> {
        let lists = Vec::from_iter(self.0[0].columns().iter().map(|_| PyList::empty(py)));
        for batch in &self.0 {
            let taken = rows.min(batch.num_rows());
            lists
                .iter()
                .zip(batch.columns())
                .try_for_each(|(list, array)| extend(list, &array.slice(0, taken)))?;
            rows -= taken;
            py.check_signals()?;
        }
        Ok(lists)
    }

    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let batches =
            RecordBatchIterator::new(self.0.clone().into_iter().map(Ok), self.0[0].schema());
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(batches)),
            c"arrow_array_stream",
        )
    }
}

fn extend(list: &Bound<'_, PyList>, array: &dyn Array) -> PyResult<()> {
    fn all<'py>(
        list: &Bound<'py, PyList>,
        values: impl IntoIterator<Item: IntoPyObject<'py>>,
    ) -> PyResult<()> {
        values.into_iter().try_for_each(|value| list.append(value))
    }
    match array.data_type() {
        DataType::Int8 => all(list, array.as_primitive::<Int8Type>()),
        DataType::Int16 => all(list, array.as_primitive::<Int16Type>()),
        DataType::Int32 => all(list, array.as_primitive::<Int32Type>()),
        DataType::Int64 => all(list, array.as_primitive::<Int64Type>()),
        DataType::UInt8 => all(list, array.as_primitive::<UInt8Type>()),
        DataType::UInt16 => all(list, array.as_primitive::<UInt16Type>()),
        DataType::UInt32 => all(list, array.as_primitive::<UInt32Type>()),
        DataType::UInt64 => all(list, array.as_primitive::<UInt64Type>()),
        DataType::Float64 => all(list, array.as_primitive::<Float64Type>()),
        DataType::Binary => all(list, array.as_binary::<i32>()),
        DataType::FixedSizeBinary(_) => all(list, array.as_fixed_size_binary()),
        _ => all(list, array.as_string::<i32>()),
    }
}
