//! A command's summary, for people and as JSON.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};

use bytesize::ByteSize;
use graph_io::terminal_safe;
use graph_sketch::Guarantee;
use serde_json::{Map, Value};

use crate::embed::host;

const FACTOR: &str = "approximation_factor";

/// Named values in order. A key is written with underscores in JSON and with spaces for people.
#[derive(Clone, Default)]
#[must_use]
pub(crate) struct Report {
    json: Map<String, Value>,
    lines: Vec<(String, String)>,
    /// Free text under the summary for people, such as a histogram.
    appendix: Vec<String>,
}

impl Report {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    /// Adds a value. People are not shown one that is null.
    pub(crate) fn with(self, key: &str, value: impl Into<Value>) -> Self {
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

    pub(crate) fn with_bytes(self, key: &str, bytes: u64) -> Self {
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
    pub(crate) fn with_line(mut self, key: &str, text: impl Display) -> Self {
        self.lines.push((key.replace('_', " "), text.to_string()));
        self
    }

    /// Adds lines of free text under the summary for people.
    pub(crate) fn with_appendix(mut self, lines: impl IntoIterator<Item = String>) -> Self {
        self.appendix.extend(lines);
        self
    }

    pub(crate) fn to_json(&self) -> Value {
        self.json.clone().into()
    }

    pub(crate) fn to_text(&self) -> String {
        let width = self.lines.iter().map(|(key, _)| key.len() + 1).max().unwrap_or(0);
        let line = |(key, text): &(String, String)| {
            format!("{:width$} {}\n", format!("{key}:"), terminal_safe(text))
        };
        let appendix = self.appendix.iter().map(|line| format!("{}\n", terminal_safe(line)));
        self.lines.iter().map(line).chain(appendix).collect()
    }

    /// Writes to `out`, unless a host takes it.
    pub(crate) fn write(&self, json: bool, mut out: impl Write) -> io::Result<()> {
        match host::with(|host| host.reports.push(self.clone())) {
            Some(()) => return Ok(()),
            None if json => writeln!(out, "{}", escape_controls(&self.to_json().to_string()))?,
            None => out.write_all(self.to_text().as_bytes())?,
        }
        out.flush()
    }

    pub(crate) fn print(&self, json: bool) -> io::Result<()> {
        self.write(json, io::stdout().lock())
    }
}

/// JSON must escape only the ASCII controls, but a terminal obeys the others too.
fn escape_controls(json: &str) -> String {
    let escape =
        |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.to_string() };
    json.chars().map(escape).collect()
}

thread_local! {
    /// The warnings of the command that this thread runs.
    static WARNINGS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Shows a warning, unless it has been shown, and keeps it for the summary.
pub(crate) fn warn(message: impl Display) {
    let message = message.to_string();
    if !WARNINGS.with_borrow(|shown| shown.contains(&message)) {
        // A closed standard error is no reason to lose the answer.
        if !host::is_present() {
            let _ = writeln!(io::stderr(), "warning: {}", terminal_safe(&message));
        }
        WARNINGS.with_borrow_mut(|shown| shown.push(message));
    }
}

pub(crate) fn warnings() -> Vec<String> {
    WARNINGS.with_borrow(Vec::clone)
}
