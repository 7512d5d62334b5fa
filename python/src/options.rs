//! Python's keywords as the planner's parameters.

use std::path::PathBuf;

use gsketch::front::{self, Kind, Parameter, Registration, Value};
use gsketch::{Request, Settings};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyString};

use crate::fault::Fault;

/// A name, a kind, whether it is required, and the help.
type Described = (&'static str, String, bool, &'static str);

fn described(parameter: &Parameter) -> Described {
    (parameter.name(), format!("{:?}", parameter.kind()), parameter.is_required(), parameter.help())
}

/// Each problem's name and help, whether it reads sets, its parameters, and the settings that it heeds.
#[pyfunction]
#[allow(clippy::type_complexity, reason = "Python names the fields")]
pub(crate) fn problems() -> Vec<(&'static str, String, bool, Vec<Described>, Vec<Described>)> {
    let describe = |problem: &Registration| {
        let own = problem.parameters().iter().map(described).collect();
        let heeded = Settings::parameters().filter(|it| problem.heeds(it)).map(described).collect();
        (problem.name(), problem.about(), problem.reads_sets(), own, heeded)
    };
    front::PROBLEMS.iter().flat_map(|group| group.1).map(describe).collect()
}

/// Each setting, and whether it is about reading the input.
#[pyfunction]
pub(crate) fn settings() -> Vec<(Described, bool)> {
    Settings::parameters().map(|it| (described(it), Settings::is_of_input(it.name()))).collect()
}

/// A problem, with the values that were given for it.
pub(crate) struct Asked(&'static Registration, Vec<(String, Value)>);

impl<'py> FromPyObject<'_, 'py> for Asked {
    type Error = PyErr;

    fn extract(asked: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (name, options): (String, Vec<(String, Bound<'py, PyAny>)>) = asked.extract()?;
        let unknown = || PyValueError::new_err(format!("there is no problem {name:?}"));
        let problem = front::problem_named(&name).ok_or_else(unknown)?;
        let typed = |(name, given): (String, Bound<'py, PyAny>)| {
            let is_column =
                Settings::parameters().any(|it| it.name() == name && it.kind() == Kind::Column);
            Ok(match value(&given)? {
                Value::Integer(place @ 0..) if is_column => (name, Value::Position(place as usize)),
                other => (name, other),
            })
        };
        Ok(Self(problem, options.into_iter().map(typed).collect::<PyResult<_>>()?))
    }
}

impl Asked {
    pub(crate) fn request(self, settings: Settings) -> Result<Request, Fault> {
        Ok(Request::of(self.0, self.1.iter().map(|(name, it)| (&**name, it.clone())), settings)?)
    }

    pub(crate) fn has_output(&self) -> bool {
        self.1.iter().any(|(name, _)| name == "output")
    }
}

fn value(given: &Bound<'_, PyAny>) -> PyResult<Value> {
    Ok(if given.is_instance_of::<PyBool>() {
        Value::Switch(given.extract()?)
    } else if given.is_instance_of::<PyString>() {
        // A file's name may be no Unicode.
        given.extract().map(Value::Text).or_else(|_| given.extract().map(Value::Path))?
    } else if let Ok(path) = given.extract::<PathBuf>() {
        Value::Path(path)
    } else if let Ok(items) = given.try_iter() {
        Value::List(items.map(|item| value(&item?)).collect::<PyResult<_>>()?)
    } else if let Ok(integer) = given.extract() {
        Value::Integer(integer)
    } else if let Ok(seconds) = given.call_method0("total_seconds") {
        Value::Number(seconds.extract()?)
    } else {
        // Its own text spells a float of 32 bits, a decimal or a UUID as the user knows it.
        Value::Text(given.str()?.extract()?)
    })
}
