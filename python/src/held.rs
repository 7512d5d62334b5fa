//! Sketches and live graphs that Python holds. Each has a lock, which nobody waits for with the GIL.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};

use gsketch::embed;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use crate::source::Data;
use crate::table::Table;
use crate::work::{Fault, call, guarded};
use crate::{Answer, answer};

fn spoilt<E>(_: E) -> Fault {
    Fault(PyRuntimeError::new_err("a bug in gsketch has left this object unusable"))
}

fn lock<T>(held: &Mutex<T>) -> Result<MutexGuard<'_, T>, Fault> {
    held.lock().map_err(spoilt)
}

/// Long work that has no input.
fn apart<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    call(py, Vec::new(), Vec::new(), None, |_| work())
}

#[pyclass(frozen, module = "gsketch._native")]
pub(crate) struct Sketch(Arc<Mutex<embed::Sketch>>);

impl From<embed::Sketch> for Sketch {
    fn from(sketch: embed::Sketch) -> Self {
        Self(Arc::new(sketch.into()))
    }
}

#[pymethods]
impl Sketch {
    #[new]
    fn new(py: Python<'_>, command: String, flags: Vec<OsString>) -> PyResult<Self> {
        apart(py, move || {
            let nothing =
                embed::Source::Input(graph_io::Input::from_reader("<nothing>", std::io::empty()));
            Ok(embed::Sketch::new(&command, embed::Call::new(flags, vec![nothing]))?.into())
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        apart(py, move || Ok(embed::Sketch::load(&path)?.into()))
    }

    #[staticmethod]
    fn from_state(py: Python<'_>, state: Vec<u8>) -> PyResult<Self> {
        apart(py, move || Ok(embed::Sketch::from_state(state)?.into()))
    }

    fn describe(&self, py: Python<'_>) -> PyResult<(&'static str, [u64; 3])> {
        py.detach(|| guarded(|| lock(&self.0).map(|it| (it.command(), it.sizes()))))
    }

    fn update(
        &self,
        py: Python<'_>,
        command: String,
        flags: Vec<OsString>,
        data: Vec<Data>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<String>> {
        let held = Arc::clone(&self.0);
        call(py, flags, data, progress, move |call| Ok(lock(&held)?.update(&command, call)?))
    }

    fn combined(&self, py: Python<'_>, other: &Self, subtracts: bool) -> PyResult<Self> {
        let both = [self, other].map(|it| Arc::clone(&it.0));
        apart(py, move || {
            let copy = |held: &Mutex<embed::Sketch>| -> Result<_, Fault> {
                Ok(embed::Sketch::from_state(lock(held)?.state()?)?)
            };
            Ok(copy(&both[0])?.combined(copy(&both[1])?, subtracts)?.into())
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let held = Arc::clone(&self.0);
        apart(py, move || Ok(lock(&held)?.save(&path)?))
    }

    fn state(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let held = Arc::clone(&self.0);
        apart(py, move || Ok(lock(&held)?.state()?))
    }
}

#[pyclass(frozen, module = "gsketch._native")]
pub(crate) struct Live(Arc<Mutex<embed::Live>>);

impl From<embed::Live> for Live {
    fn from(live: embed::Live) -> Self {
        Self(Arc::new(live.into()))
    }
}

impl Live {
    /// Work of microseconds, for which it does not pay to let go of the GIL.
    fn briefly<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut embed::Live) -> Result<T, embed::Failure>,
    ) -> PyResult<T> {
        guarded(|| Ok(work(&mut *self.0.lock_py_attached(py).map_err(spoilt)?)?))
    }

    fn slowly<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut embed::Live) -> Result<T, embed::Failure> + Send + 'static,
    ) -> PyResult<T> {
        let held = Arc::clone(&self.0);
        apart(py, move || Ok(work(&mut *lock(&held)?)?))
    }
}

type Step = (u64, bool, [(u64, u64); 2], u64, u64);

#[pymethods]
impl Live {
    #[new]
    fn new(py: Python<'_>, flags: Vec<OsString>) -> PyResult<Self> {
        apart(py, move || Ok(embed::Live::new(flags)?.into()))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        apart(py, move || Ok(embed::Live::load(&path)?.into()))
    }

    #[staticmethod]
    fn from_state(py: Python<'_>, state: Vec<u8>) -> PyResult<Self> {
        apart(py, move || Ok(embed::Live::from_state(state)?.into()))
    }

    fn apply(
        &self,
        py: Python<'_>,
        u: &str,
        v: &str,
        are_text: bool,
        deletes: bool,
    ) -> PyResult<Option<Step>> {
        let step = self.briefly(py, |live| live.apply([u, v], are_text, deletes))?;
        Ok(step.map(|it| (it.update, it.is_merge, it.parts, it.component, it.components)))
    }

    fn update(
        &self,
        py: Python<'_>,
        flags: Vec<OsString>,
        data: Vec<Data>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Answer> {
        let held = Arc::clone(&self.0);
        call(py, flags, data, progress, move |call| Ok(answer(lock(&held)?.update(call)?)))
    }

    fn connected(&self, py: Python<'_>, u: &str, v: &str) -> PyResult<bool> {
        self.briefly(py, |live| {
            let own = live.component_of(u)?;
            Ok(u == v || own.is_some() && own == live.component_of(v)?)
        })
    }

    fn component_of(&self, py: Python<'_>, vertex: &str) -> PyResult<Option<(u64, u64)>> {
        self.briefly(py, |live| live.component_of(vertex))
    }

    fn count(&self, py: Python<'_>) -> PyResult<u64> {
        self.briefly(py, |live| live.count())
    }

    fn members(&self, py: Python<'_>, vertex: String) -> PyResult<Table> {
        self.slowly(py, move |live| live.members(&vertex).map(Table))
    }

    fn assignment(&self, py: Python<'_>) -> PyResult<Table> {
        self.slowly(py, |live| live.assignment().map(Table))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.slowly(py, move |live| live.save(&path))
    }

    fn state(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.slowly(py, |live| live.state())
    }
}
