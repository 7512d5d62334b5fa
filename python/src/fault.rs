//! The planner's errors as Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use gsketch::{Error, ErrorKind, Position};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::table::Table;
use crate::wording::InKeywords;

pyo3::import_exception!(gsketch._errors, InputError);

/// A [`PyErr`] that can be made without the interpreter.
pub(crate) struct Fault(pub(crate) PyErr);

impl Fault {
    /// `changes` are those that a live graph made before it.
    pub(crate) fn after(error: &Error, changes: Option<Table>) -> Self {
        let message = error.worded(&InKeywords);
        let (row, line) = match error.location().and_then(|location| location.1) {
            Some(Position::Record(record)) => (Some(record - 1), None),
            Some(Position::Line(line)) => (None, Some(line)),
            _ => (None, None),
        };
        let edge = error.edge().map(|[u, v]| (u.to_owned(), v.to_owned()));
        Self(match (error.kind(), error.os_error()) {
            (ErrorKind::BadInput, _) => InputError::new_err((message, changes, row, line, edge)),
            (ErrorKind::BadUsage, _) => PyValueError::new_err(message),
            (ErrorKind::Io, Some(code)) => PyOSError::new_err((code, message)),
            (ErrorKind::Io, None) => PyOSError::new_err(message),
            (ErrorKind::OverBudget, _) => PyMemoryError::new_err(message),
            _ => PyRuntimeError::new_err(message),
        })
    }
}

impl<E: Into<Error>> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::after(&error.into(), None)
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
