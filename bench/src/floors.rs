//! The figures that gsketch is held to, each shown as met or missed.

use std::fmt::Display;

use crate::table::{Table, figure};

/// The floors whose figures were measured. Each section adds its own.
pub(crate) struct Floors {
    pub(crate) table: Table,
    /// The section that is adding.
    pub(crate) section: &'static str,
}

impl Floors {
    pub(crate) fn new() -> Self {
        Self { table: Table::new("Section|Input|Figure|>Floor|>Measured|Verdict"), section: "" }
    }

    pub(crate) fn at_most(
        &mut self,
        input: &str,
        what: impl Display,
        most: f64,
        measured: Option<f64>,
    ) {
        self.add([input, &what.to_string(), &format!("≤ {most}")], measured, |value| {
            value <= most
        });
    }

    pub(crate) fn at_least(
        &mut self,
        input: &str,
        what: impl Display,
        least: f64,
        measured: Option<f64>,
    ) {
        self.add([input, &what.to_string(), &format!("≥ {least}")], measured, |value| {
            value >= least
        });
    }

    fn add(
        &mut self,
        [input, what, floor]: [&str; 3],
        measured: Option<f64>,
        meets: impl Fn(f64) -> bool,
    ) {
        if let Some(value) = measured {
            let verdict = if meets(value) { "met" } else { "MISSED" };
            self.table.push(
                [self.section, input, what, floor, &figure(value), verdict].map(String::from),
            );
        }
    }
}
