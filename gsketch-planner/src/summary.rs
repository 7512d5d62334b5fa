//! The figures of an answer, for people and as JSON.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use bytesize::ByteSize;
use graph_labels::terminal_safe;
use gsketch_traits::Guarantee;
use serde_json::{Map, Value, json};

use crate::histogram;

const FACTOR: &str = "approximation_factor";

/// Named values in order. A key is written with underscores in JSON and with spaces for people.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Summary {
    json: Map<String, Value>,
    lines: Vec<(String, String)>,
    /// Free text under the summary for people, such as a histogram.
    appendix: Vec<String>,
}

impl Summary {
    /// An empty one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a value. People are not shown one that is null.
    pub fn with(self, key: &str, value: impl Into<Value>) -> Self {
        match value.into() {
            Value::Null => self.with_json(key, Value::Null),
            Value::String(text) => self.with_line(key, &text).with_json(key, text),
            Value::Bool(holds) => {
                self.with_line(key, if holds { "yes" } else { "no" }).with_json(key, holds)
            }
            value => self.with_line(key, &value).with_json(key, value),
        }
    }

    /// Says how near the optimum the answer is: by its value and a bound on the optimum, in either order.
    pub(crate) fn with_gap(self, one: f64, other: f64) -> Self {
        let (least, most) = (one.abs().min(other.abs()), one.abs().max(other.abs()));
        self.with_factor(match one == other {
            true => Some(1.0),
            false => Some(most / least).filter(|factor| factor.is_finite() && one * other > 0.0),
        })
    }

    /// Says that the answer is within `factor` of the optimum, or that no factor is known.
    pub(crate) fn with_factor(self, factor: Option<f64>) -> Self {
        let words = match factor {
            Some(1.0) => "yes".to_owned(),
            Some(factor) => format!("within a factor of {}", (factor * 1e3 - 1e-6).ceil() / 1e3),
            None => "not necessarily".to_owned(),
        };
        self.with_line("optimal", words).with_json(FACTOR, factor)
    }

    /// Adds what stands behind the answer, in words that cannot be taken for "optimal".
    pub(crate) fn with_guarantee(self, guarantee: Option<Guarantee>) -> Self {
        let is_short = self.json.get(FACTOR).is_some_and(|factor| factor != 1.0);
        match guarantee.map(|guarantee| guarantee.to_string()) {
            Some(word) if is_short => {
                let line = format!("{word}, of the figures above and not of being optimal");
                self.with_line("guarantee", line).with_json("guarantee", word)
            }
            word => self.with("guarantee", word),
        }
    }

    /// Adds a size, which people are shown with a unit.
    pub fn with_bytes(self, key: &str, bytes: u64) -> Self {
        self.with_line(key, ByteSize(bytes)).with_json(key, bytes)
    }

    pub(crate) fn followed_by(mut self, other: Self) -> Self {
        self.json.extend(other.json);
        self.lines.extend(other.lines);
        self.with_appendix(other.appendix)
    }

    /// Adds a value to the JSON alone.
    pub(crate) fn with_json(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.json.insert(key.to_owned(), value.into());
        self
    }

    /// Adds a line for people alone.
    pub fn with_line(mut self, key: &str, text: impl Display) -> Self {
        self.lines.push((key.replace('_', " "), text.to_string()));
        self
    }

    /// Adds lines of free text under the summary for people.
    pub(crate) fn with_appendix(mut self, lines: impl IntoIterator<Item = String>) -> Self {
        self.appendix.extend(lines);
        self
    }

    /// Adds a figure, whose line shows its `bounds` unless they meet.
    pub(crate) fn with_bounded(self, key: &str, figure: u64, bounds: &RangeInclusive<u64>) -> Self {
        let line = match (bounds.start(), bounds.end()) {
            (least, most) if least == most => figure.to_string(),
            (least, most) => format!("{figure} (from {least} to {most})"),
        };
        self.with_line(key, line).with_json(key, figure)
    }

    /// Adds the greatest degree, with its `bounds`.
    pub(crate) fn with_max_degree(self, degree: u64, bounds: RangeInclusive<u64>) -> Self {
        self.with_bounded("max_degree", degree, &bounds)
            .with_json("lower_bound", *bounds.start())
            .with_json("upper_bound", *bounds.end())
    }

    /// The figures of some components, with the number of each size if that is wanted.
    pub(crate) fn of_components(count: u64, largest: u64, sizes: Option<Vec<(u64, u64)>>) -> Self {
        let summary = Self::new().with("components", count).with("largest_component", largest);
        sizes.iter().fold(summary, |summary, it| {
            summary.with_histogram("sizes", ["size", "components"], it)
        })
    }

    /// Adds pairs of a value and its count: under `key` with these `names`, and as a drawing.
    pub(crate) fn with_histogram(self, key: &str, names: [&str; 2], pairs: &[(u64, u64)]) -> Self {
        let entries =
            pairs.iter().map(|(value, count)| json!({ names[0]: value, names[1]: count }));
        self.with_json(key, entries.collect::<Value>())
            .with_appendix(histogram::lines(names, pairs))
    }

    /// The value under `key`, as in the JSON.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.json.get(key)
    }

    /// All the values, as one object.
    pub fn to_json(&self) -> Value {
        self.json.clone().into()
    }
}

/// A line for each value, which is safe to print on a terminal.
impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.lines.iter().map(|(key, _)| key.len() + 1).max().unwrap_or(0);
        for (key, text) in &self.lines {
            writeln!(f, "{:width$} {}", format!("{key}:"), terminal_safe(text))?;
        }
        self.appendix.iter().try_for_each(|line| writeln!(f, "{}", terminal_safe(line)))
    }
}
