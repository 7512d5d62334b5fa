//! `gsketch._native`: Python's way into the planner.

mod fault;
mod held;
mod options;
mod source;
mod table;
mod wording;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

use self::options::Asked;
use self::source::Data;
use self::table::Table;

/// The summaries as JSON, the last for people, the warnings and the rows.
type Answer = (Vec<String>, String, Vec<String>, Option<Table>);

#[pyfunction]
fn solve(
    py: Python<'_>,
    asked: Asked,
    data: Vec<Data>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Answer> {
    let (rows, told) = work::call(py, data, progress, |settings, graph| {
        let (has_output, mut request) = (asked.has_output(), asked.request(settings)?);
        let answer = request.solve(graph)?;
        Ok(request
            .settings_mut()
            .run(|| if has_output { Ok(None) } else { answer.into_batches() })?)
    })?;
    Ok((told.reports, told.text, told.warnings, rows.map(Table)))
}

/// The `gsketch` command, which the package also installs.
#[pyfunction]
#[pyo3(name = "main")]
fn program(py: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| gsketch::main(launcher, arguments))
}

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Table>()?;
    module.add_class::<held::Sketch>()?;
    module.add_class::<held::Live>()?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(program, module)?)?;
    module.add_function(wrap_pyfunction!(options::problems, module)?)?;
    module.add_function(wrap_pyfunction!(options::settings, module)?)?;
    module.add_function(wrap_pyfunction!(work::wait_for_abandoned, module)?)
}
