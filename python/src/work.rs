//! Working on another thread, while the caller's heeds signals and runs whatever needs Python.

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use arrow_schema::ArrowError;
use gsketch::embed::{self, Call, Control};
use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;

use crate::source::Data;
use crate::table::Table;

const TICK: Duration = Duration::from_millis(100);

pyo3::create_exception!(
    _native,
    Failure,
    PyException,
    "A kind, a message, and any changes so far."
);

/// A [`PyErr`] that can be made without the interpreter.
pub(crate) struct Fault(pub(crate) PyErr);

impl From<embed::Failure> for Fault {
    fn from(failure: embed::Failure) -> Self {
        let kind = format!("{:?}", failure.status);
        Self(Failure::new_err((kind, failure.message, failure.changes.map(Table))))
    }
}

impl From<graph_io::Error> for Fault {
    fn from(error: graph_io::Error) -> Self {
        Self(Failure::new_err(("BadInput", error.to_string(), None::<Table>)))
    }
}

/// What `work` gives, with an ordinary exception for a panic.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        PyRuntimeError::new_err(format!("a bug in gsketch: {}", cause.unwrap_or("it panicked")))
    });
    outcome?.map_err(|fault| fault.0)
}

type Errand = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// The thread that called. Iterators such as a database's cursors may be used on no other.
#[derive(Clone)]
pub(crate) struct Caller(Sender<Option<Errand>>);

impl Caller {
    /// What `errand` gives on that thread. An exception ends the call, and is raised there.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T, ArrowError> {
        let (sender, reply) = mpsc::channel();
        let _ = self.0.send(Some(Box::new(move |py| errand(py).map(|made| _ = sender.send(made)))));
        reply.recv().map_err(|_| ArrowError::ExternalError("the call has ended".into()))
    }
}

/// Runs `work` on a call of `flags` and `data`. After an exception, it is left to end by itself.
pub(crate) fn call<T: Send + 'static>(
    py: Python<'_>,
    flags: Vec<OsString>,
    data: Vec<Data>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(Call) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    let (control, (errands, mut asked)) = (Control::default(), mpsc::channel());
    let (caller, controlled) = (Caller(errands), control.clone());
    let worker = std::thread::Builder::new().spawn(move || {
        let outcome = guarded(|| {
            let sources =
                data.into_iter().map(|it| it.into_source(&caller)).collect::<Result<_, _>>()?;
            work(Call::new(flags, sources).with_control(controlled))
        });
        let _ = caller.0.send(None);
        outcome
    })?;
    let show = || match (&progress, control.progress()) {
        (Some(show), Some(read)) => {
            show.call1(py, (read.pass(), read.bytes_done(), read.bytes_total())).map(drop)
        }
        _ => Ok(()),
    };
    let mut shown = Instant::now();
    let mut serve = || loop {
        let asked = &mut asked;
        match py.detach(move || asked.recv_timeout(TICK)) {
            Ok(Some(errand)) => errand(py)?,
            Ok(None) | Err(RecvTimeoutError::Disconnected) => return show(),
            Err(RecvTimeoutError::Timeout) => {}
        }
        py.check_signals()?;
        if shown.elapsed() >= TICK {
            shown = Instant::now();
            show()?;
        }
    };
    serve().inspect_err(|_| control.cancel())?;
    py.detach(|| worker.join()).map_err(|_| PyRuntimeError::new_err("a bug in gsketch"))?
}
