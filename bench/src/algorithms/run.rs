//! A finished run, and ways to judge it.

use std::fs;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::exact::InputFile;
use crate::results::number;
use crate::table::figure;

/// What a judge sees.
#[derive(Debug)]
pub struct Run {
    /// What `gsketch --json` printed.
    pub answer: Value,
    /// The value of the exact solution.
    pub exact: f64,
    /// The input, for checking a witness.
    pub input: InputFile,
    pub(super) output: PathBuf,
}

/// A judgement, with the few words that the table shows.
#[derive(Debug)]
pub struct Quality {
    pub(super) acceptable: bool,
    pub(super) summary: String,
}

impl Quality {
    /// A judgement that fails the benchmark unless `acceptable`.
    pub fn new(acceptable: bool, summary: impl Into<String>) -> Self {
        Self { acceptable, summary: summary.into() }
    }

    /// Both judgements.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let summary = format!("{}; {}", self.summary, other.summary);
        Self::new(self.acceptable && other.acceptable, summary)
    }
}

impl Run {
    /// The number or flag that the answer has under `key`.
    pub fn number(&self, key: &str) -> Result<f64> {
        number(&self.answer, key)
    }

    /// Accepts the exact value under `key`, but for rounding in a sum.
    pub fn equals(&self, key: &str) -> Result<Quality> {
        let value = self.number(key)?;
        let equal = (value - self.exact).abs() <= 1e-12 * self.exact.abs();
        let verdict = if equal { "exact" } else { "wrong" };
        Ok(Quality::new(equal, format!("{key} {}, {verdict}", figure(value))))
    }

    /// Accepts a value under `key` whose ratio to the exact one lies in `ratios`.
    pub fn within(&self, key: &str, ratios: RangeInclusive<f64>) -> Result<Quality> {
        let value = self.number(key)?;
        let ratio = if value == self.exact { 1.0 } else { value / self.exact };
        Ok(Quality::new(ratios.contains(&ratio), format!("{key} {}, ×{ratio:.3}", figure(value))))
    }

    /// The rows of numbers below the header of the CSV file that `-o` wrote.
    pub fn output_rows(&self) -> Result<Vec<Vec<f64>>> {
        let text = fs::read_to_string(&self.output).context("the row lacks `with_output`")?;
        let numbers = |line: &str| line.split(',').map(|field| Ok(field.parse()?)).collect();
        text.lines().skip(1).map(numbers).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn judges_refuse_what_is_off() {
        let answer = serde_json::json!({ "size": 94, "weight": 100.0, "bipartite": true });
        let input = InputFile::new(PathBuf::new());
        let run = Run { answer, exact: 100.0, input, output: PathBuf::new() };
        assert!(run.equals("weight").unwrap().acceptable);
        assert!(!run.equals("bipartite").unwrap().acceptable);
        assert!(run.within("size", 0.9..=1.0).unwrap().acceptable);
        let short = run.within("size", 0.95..=1.0).unwrap();
        assert!(!run.equals("weight").unwrap().and(short).acceptable);
        assert!(run.equals("absent").is_err());
    }
}
