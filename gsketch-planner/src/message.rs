//! Messages with fields, which each front end words in its own terms.

use graph_labels::{Argument, Location, Position, Remedy};

use crate::value::Value;

/// How a front end spells what a message mentions. The defaults are Rust's.
pub trait Wording {
    /// The parameter `name`, with the value that is advised for it.
    fn parameter(&self, name: &str, value: Option<&Value>) -> String {
        match value {
            None => format!("`{name}`"),
            Some(Value::Position(place)) => format!("`{name}(Column::Number({}))`", place + 1),
            Some(value) => format!("`{name}({value})`"),
        }
    }

    /// Whether the rows and columns of this input count from 0, as those of a data frame do.
    fn counts_from_zero(&self, _input: &str) -> bool {
        false
    }
}

/// The wording of [`Error`](crate::Error)'s `Display`.
pub(crate) struct InRust;

impl Wording for InRust {}

#[derive(Clone, Debug)]
pub(crate) enum Part {
    Text(String),
    /// An input, and perhaps a place in it.
    Place(String, Option<Position>),
    /// Text with its columns counted from 0, and the same from 1.
    Counted([String; 2]),
    Parameter(String, Option<Value>),
}

impl<T: Into<String>> From<T> for Part {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

/// Mentions a parameter.
pub(crate) fn named(name: &str) -> Part {
    Part::Parameter(name.into(), None)
}

/// Mentions a parameter with a value.
pub(crate) fn set_to(name: &str, value: impl Into<i128>) -> Part {
    Part::Parameter(name.into(), Some(Value::Integer(value.into())))
}

#[derive(Clone, Debug)]
pub(crate) struct Message(pub(crate) Vec<Part>);

/// A [`Message`] of texts and [parameters](named).
macro_rules! say {
    ($($part:expr),+ $(,)?) => {
        $crate::message::Message(vec![$($crate::message::Part::from($part)),+])
    };
}

pub(crate) use say;

impl<T: Into<String>> From<T> for Message {
    fn from(text: T) -> Self {
        say![text]
    }
}

impl Message {
    /// What a reader has to say: its `cause` for a first column of 0 or 1, and the `remedies`.
    pub(crate) fn of_reader(
        location: Option<&Location>,
        cause: impl Fn(usize) -> String,
        remedies: &[Remedy],
    ) -> Self {
        let place = location.map(|at| Part::Place(at.file().into(), at.position()));
        Self(place.into_iter().chain([Part::Counted([0, 1].map(cause))]).collect()).or(remedies)
    }

    pub(crate) fn or(mut self, remedies: &[Remedy]) -> Self {
        for remedy in remedies {
            let condition = |first| format!("; {}, pass", remedy.condition_counting_from(first));
            self.0.push(Part::Counted([0, 1].map(condition)));
            for (setting, argument) in remedy.arguments() {
                let value = match argument {
                    Argument::Column(place) => Value::Position(place),
                    Argument::Text(text) | Argument::Placeholder(text) => Value::Text(text.into()),
                    _ => Value::Switch(true),
                };
                self.0.push(" ".into());
                self.0.push(Part::Parameter(setting.name().replace('-', "_"), Some(value)));
            }
        }
        self
    }

    pub(crate) fn worded(&self, wording: &dyn Wording) -> String {
        let (mut text, mut from_zero) = (String::new(), false);
        for part in &self.0 {
            text += &match part {
                Part::Text(words) => words.clone(),
                Part::Counted(causes) => causes[usize::from(!from_zero)].clone(),
                Part::Parameter(name, value) => wording.parameter(name, value.as_ref()),
                Part::Place(input, position) => {
                    from_zero = wording.counts_from_zero(input);
                    match *position {
                        Some(Position::Record(row)) if from_zero => {
                            format!("{input}, row {}: ", row - 1)
                        }
                        position => format!("{}: ", Location::new(input, position)),
                    }
                }
            };
        }
        graph_labels::terminal_safe(text).to_string()
    }
}

#[cfg(feature = "files")]
impl Message {
    pub(crate) fn of_warning(warning: &graph_labels::Warning) -> Self {
        Self::of_reader(Some(warning.location()), |first| warning.reason(first), warning.remedies())
    }
}
