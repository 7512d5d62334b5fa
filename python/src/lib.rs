//! `gsketch._native`: Python's way into [`gsketch::embed`].

mod held;
mod source;
mod table;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

use self::source::Data;
use self::table::Table;

/// The summaries as JSON, the last for people, the warnings and the result.
type Answer = (Vec<String>, String, Vec<String>, Option<Table>);

fn answer(answer: gsketch::embed::Answer) -> Answer {
    let reports = answer.reports.iter().map(ToString::to_string).collect();
    (reports, answer.text, answer.warnings, answer.table.map(Table))
}

#[pyfunction]
fn run(
    py: Python<'_>,
    command: String,
    flags: Vec<OsString>,
    data: Vec<Data>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Answer> {
    work::call(py, flags, data, progress, move |call| Ok(answer(call.run(&command)?)))
}

#[pyfunction]
#[pyo3(name = "main")]
fn program(py: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| gsketch::main(launcher, arguments))
}

#[pyfunction]
fn options() -> Vec<(String, Vec<String>)> {
    gsketch::embed::options_of()
}

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<work::Failure>())?;
    module.add_class::<Table>()?;
    module.add_class::<held::Sketch>()?;
    module.add_class::<held::Live>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(program, module)?)?;
    module.add_function(wrap_pyfunction!(options, module)?)
}
