//! Sketches and live graphs that Python holds. Each has a lock, which nobody waits for with the GIL.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard};

use gsketch::{Error, Input, Settings};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use crate::fault::{Fault, guarded};
use crate::options::Asked;
use crate::source::Data;
use crate::table::Table;
use crate::work::{apart, call};

fn spoilt<E>(_: E) -> Fault {
    Fault(PyRuntimeError::new_err("a bug in gsketch has left this object unusable"))
}

fn lock<T>(held: &Mutex<T>) -> Result<MutexGuard<'_, T>, Fault> {
    held.lock().map_err(spoilt)
}

/// Long work that has no input, and gives something to hold.
fn made<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<Arc<Mutex<T>>> {
    Ok(Mutex::new(call(py, Vec::new(), None, |settings, _| Ok(settings.run(work)?))?.0).into())
}

/// Long work on what is `held`.
fn slowly<H: Send + 'static, T: Send + 'static>(
    py: Python<'_>,
    held: &Arc<Mutex<H>>,
    work: impl FnOnce(&mut H) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let held = Arc::clone(held);
    let work = move |_, _| {
        let held = &mut *lock(&held)?;
        apart(|| work(held))
    };
    Ok(call(py, Vec::new(), None, work)?.0)
}

#[pyclass(frozen, module = "gsketch._native")]
pub(crate) struct Sketch(Arc<Mutex<gsketch::Sketch>>);

#[pymethods]
impl Sketch {
    #[new]
    fn new(py: Python<'_>, asked: Asked) -> PyResult<Self> {
        let (sketch, _) = call(py, Vec::new(), None, |settings, graph| {
            // A pipe, since the rows that would size the sketch are yet to come.
            let nothing = graph.with_input(Input::from_reader("<nothing>", std::io::empty()));
            let mut request = asked.request(settings)?;
            request.settings_mut().forget_output();
            Ok(gsketch::Sketch::new(&request, nothing)?)
        })?;
        Ok(Self(Arc::new(sketch.into())))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        made(py, move || gsketch::Sketch::load(&path, &Settings::new())).map(Self)
    }

    #[staticmethod]
    fn from_state(py: Python<'_>, state: Vec<u8>) -> PyResult<Self> {
        made(py, move || gsketch::Sketch::from_state(&state)).map(Self)
    }

    fn describe(&self, py: Python<'_>) -> PyResult<(&'static str, [u64; 3])> {
        py.detach(|| guarded(|| lock(&self.0).map(|it| (it.command(), it.sizes()))))
    }

    fn update(
        &self,
        py: Python<'_>,
        asked: Asked,
        data: Vec<Data>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<String>> {
        let held = Arc::clone(&self.0);
        let update =
            move |settings, graph| Ok(lock(&held)?.update(&asked.request(settings)?, graph)?);
        Ok(call(py, data, progress, update)?.0)
    }

    fn combined(&self, py: Python<'_>, other: &Self, subtracts: bool) -> PyResult<Self> {
        let (one, other) = (self.state(py)?, other.state(py)?);
        let combine = if subtracts { gsketch::Sketch::subtract } else { gsketch::Sketch::add };
        let sum = move || {
            let mut sum = gsketch::Sketch::from_state(&one)?;
            combine(&mut sum, gsketch::Sketch::from_state(&other)?).map(|()| sum)
        };
        made(py, sum).map(Self)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        slowly(py, &self.0, move |sketch| sketch.save(&path))
    }

    fn state(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        slowly(py, &self.0, |sketch| Ok(sketch.state()))
    }
}

#[pyclass(frozen, module = "gsketch._native")]
pub(crate) struct Live(Arc<Mutex<gsketch::Live>>);

impl Live {
    /// Work of microseconds, for which it does not pay to let go of the GIL.
    fn briefly<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut gsketch::Live) -> Result<T, Error>,
    ) -> PyResult<T> {
        guarded(|| Ok(work(&mut *self.0.lock_py_attached(py).map_err(spoilt)?)?))
    }
}

type Step = (u64, bool, [(u64, u64); 2], u64, u64);

#[pymethods]
impl Live {
    #[new]
    fn new(py: Python<'_>, asked: Asked) -> PyResult<Self> {
        let request = guarded(|| asked.request(Settings::new()))?;
        made(py, move || gsketch::Live::new(&request)).map(Self)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        made(py, move || gsketch::Live::load(&path)).map(Self)
    }

    #[staticmethod]
    fn from_state(py: Python<'_>, state: Vec<u8>) -> PyResult<Self> {
        made(py, move || gsketch::Live::from_state(&state)).map(Self)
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
        asked: Asked,
        data: Vec<Data>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(Table, Vec<String>)> {
        let held = Arc::clone(&self.0);
        let update = move |settings, graph| {
            let (mut live, mut steps) = (lock(&held)?, Vec::new());
            let updated = live.update(&asked.request(settings)?, graph, &mut steps);
            let changes = Table(live.changes(&steps)?);
            match updated {
                Ok(warnings) => Ok((changes, warnings)),
                Err(error) => Err(Fault::after(&error, Some(changes))),
            }
        };
        Ok(call(py, data, progress, update)?.0)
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
        slowly(py, &self.0, move |live| live.members(&vertex).map(Table))
    }

    fn assignment(&self, py: Python<'_>) -> PyResult<Table> {
        slowly(py, &self.0, |live| live.assignment().map(Table))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        slowly(py, &self.0, move |live| live.save(&path))
    }

    fn state(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        slowly(py, &self.0, gsketch::Live::state)
    }
}
