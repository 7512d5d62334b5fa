//! The options that let rows expire.

use std::time::Duration;

use clap::Args;
use graph_io::{Column, ReadOptions};

#[derive(Args, Clone)]
pub(crate) struct WindowOptions {
    /// The column of times: numbers of seconds, or ISO 8601
    #[arg(long, value_name = "COLUMN", requires = "window")]
    time: Option<Column>,

    /// Count a row while it is less than this older than the latest: 90s, 15m, 12h, 30d, 2w or 1d12h
    #[arg(long, value_name = "LENGTH", requires = "time", value_parser = length)]
    pub(crate) window: Option<Duration>,
}

impl WindowOptions {
    /// `reading`, with one update for each row and its time.
    pub(crate) fn reading(&self, reading: ReadOptions) -> ReadOptions {
        self.time.iter().cloned().fold(reading.with_idle_updates(true), ReadOptions::with_time)
    }
}

fn length(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().or_else(|| {
        let span: jiff::Span = text.parse().ok()?;
        span.total(jiff::SpanTotal::from(jiff::Unit::Second).days_are_24_hours()).ok()
    });
    let micros = seconds.map(|seconds: f64| (seconds * 1e6).round());
    let micros = micros.filter(|micros| (1.0..u64::MAX as f64).contains(micros));
    micros
        .map(|micros| Duration::from_micros(micros as u64))
        .ok_or("expected a length above zero, in s, m, h, d or w; months and years have none")
}
