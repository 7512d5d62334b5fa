//! What the program shows: progress on a terminal, warnings, and summaries.

use std::io::{self, BufWriter, IsTerminal, Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use graph_io::{TableFormat, TableWriter};
use gsketch_planner::front::{Event, Observer, Value, Wording};
use gsketch_planner::{ErrorKind, Summary};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::arguments::flag;

const REFRESH: Duration = Duration::from_millis(100);

/// What a pipe takes at once on Linux.
const PIPE_BYTES: usize = 64 << 10;

pub(super) fn exit_status(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::BadUsage => 2,
        ErrorKind::Undecodable | ErrorKind::OverBudget => 3,
        ErrorKind::Interrupted => 130,
        _ => 1,
    }
}

/// The wording of the command line.
pub(crate) struct InFlags;

impl Wording for InFlags {
    fn parameter(&self, name: &str, value: Option<&Value>) -> String {
        let is_word = |text: &str| {
            !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-,/".contains(c))
        };
        match value {
            None | Some(Value::Switch(_)) => flag(name),
            Some(Value::Position(place)) => format!("{} {}", flag(name), place + 1),
            Some(Value::Text(text)) if !is_word(text) => format!("{} '{text}'", flag(name)),
            Some(value) => format!("{} {value}", flag(name)),
        }
    }
}

#[derive(Default)]
pub(super) struct Terminal {
    is_json: bool,
    /// Whether a result has standard output, so that the summary goes to standard error.
    is_output_taken: AtomicBool,
    is_interrupted: Arc<AtomicBool>,
    bar: Mutex<Option<ProgressBar>>,
}

impl Terminal {
    pub(super) fn new(is_json: bool) -> Self {
        Self { is_json, ..Self::default() }
    }

    pub(super) fn summarise(&self, summary: &Summary) -> io::Result<()> {
        self.replace_bar(None);
        match self.is_output_taken.load(Relaxed) {
            true => print(summary, self.is_json, stderr()),
            false => print(summary, self.is_json, stdout()),
        }
    }

    fn replace_bar(&self, bar: Option<ProgressBar>) {
        let mut shown = self.bar.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut *shown, bar).inspect(|old| old.finish_and_clear());
    }

    /// Shows the stage and the bytes that `look` reports, out of `total`.
    fn show(&self, total: Option<u64>, look: impl Fn() -> (String, u64) + Send + 'static) {
        if !stderr().is_terminal() {
            return;
        }
        let (bar, template) = match total {
            Some(total) => {
                (ProgressBar::new(total), "{msg} [{wide_bar}] {bytes} of {total_bytes}, {eta} left")
            }
            None => (ProgressBar::no_length(), "{msg} {spinner} {bytes}, {bytes_per_sec}"),
        };
        let style = ProgressStyle::with_template(template).expect("a valid template");
        let bar = bar.with_style(style.progress_chars("=> "));
        let shown = bar.downgrade();
        self.replace_bar(Some(bar));
        std::thread::spawn(move || {
            loop {
                std::thread::sleep(REFRESH);
                let Some(bar) = shown.upgrade().filter(|bar| !bar.is_finished()) else { break };
                let (stage, bytes) = look();
                if bytes < bar.position() {
                    bar.reset_eta();
                }
                bar.set_message(stage);
                bar.set_position(bytes);
            }
        });
    }
}

impl Wording for Terminal {
    fn parameter(&self, name: &str, value: Option<&Value>) -> String {
        InFlags.parameter(name, value)
    }
}

impl Observer for Terminal {
    fn notice(&self, event: Event<'_>) -> io::Result<()> {
        match event {
            Event::Reading(read) => {
                self.show(read.bytes_total(), move || {
                    (format!("pass {}", read.pass()), read.bytes_done())
                });
            }
            Event::Writing(bytes) => {
                self.show(None, move || ("writing".into(), bytes.load(Relaxed)))
            }
            Event::Idle => self.replace_bar(None),
            Event::StandardOutputTaken => self.is_output_taken.store(true, Relaxed),
            Event::Warning(warning) => warn(warning),
            // A first SIGINT or SIGTERM is only noted, and a second ends the process.
            Event::Watching => {
                for signal in [SIGINT, SIGTERM] {
                    let (status, flag) =
                        (exit_status(ErrorKind::Interrupted), &self.is_interrupted);
                    signal_hook::flag::register_conditional_shutdown(
                        signal,
                        status.into(),
                        flag.clone(),
                    )?;
                    signal_hook::flag::register(signal, flag.clone())?;
                }
            }
            Event::Changes(columns, rows) => {
                let out = BufWriter::with_capacity(PIPE_BYTES, stdout().lock());
                let mut lines = TableWriter::new(out, TableFormat::JsonLines, columns)?;
                for row in rows {
                    lines.write_row(&row)?;
                }
                lines.into_inner().flush()?;
            }
            Event::Interim(summary) => print(summary, true, stdout())?,
            Event::Summary(summary) => self.summarise(summary)?,
            _ => {}
        }
        Ok(())
    }

    fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Relaxed)
    }
}

/// A closed standard error is no reason to lose the answer.
pub(super) fn warn(message: impl std::fmt::Display) {
    let _ = writeln!(stderr(), "warning: {}", graph_io::terminal_safe(message.to_string()));
}

fn print(summary: &Summary, is_json: bool, mut out: impl Write) -> io::Result<()> {
    // JSON must escape only the ASCII controls, but a terminal obeys the others too.
    let escape =
        |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.to_string() };
    let text = match is_json {
        true => summary.to_json().to_string().chars().map(escape).chain(["\n".into()]).collect(),
        false => summary.to_string(),
    };
    out.write_all(text.as_bytes())?;
    out.flush()
}
