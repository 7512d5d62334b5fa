//! The progress bar, which only a terminal sees.

use std::io::{self, IsTerminal, Write, stderr};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use graph_io::{AtomicFile, Progress};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::embed::host;

/// Shows progress until it is dropped.
pub(crate) struct Bar(ProgressBar);

impl Bar {
    /// Shows each pass of a reader.
    pub(crate) fn watch(progress: Progress) -> Option<Self> {
        host::with(|host| host.control.watch(progress.clone()));
        Self::show(progress.bytes_total(), move || {
            (format!("pass {}", progress.pass()), progress.bytes_done())
        })
    }

    /// Shows the stage and the bytes that `look` reports, out of `total`.
    fn show(total: Option<u64>, look: impl Fn() -> (String, u64) + Send + 'static) -> Option<Self> {
        (stderr().is_terminal() && !host::is_present()).then(|| {
            let (bar, template) = match total {
                Some(total) => (
                    ProgressBar::new(total),
                    "{msg} [{wide_bar}] {bytes} of {total_bytes}, {eta} left",
                ),
                None => (ProgressBar::no_length(), "{msg} {spinner} {bytes}, {bytes_per_sec}"),
            };
            let style = ProgressStyle::with_template(template).expect("a valid template");
            let bar =
                bar.with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear);
            let shown = bar.downgrade();
            std::thread::spawn(move || {
                loop {
                    std::thread::sleep(Duration::from_millis(100));
                    let Some(bar) = shown.upgrade().filter(|bar| !bar.is_finished()) else { break };
                    let (stage, bytes) = look();
                    if bytes < bar.position() {
                        bar.reset_eta();
                    }
                    bar.set_message(stage);
                    bar.set_position(bytes);
                }
            });
            Self(bar)
        })
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// An output file that shows how much of it is written, unless it is the terminal itself.
pub(crate) struct Writing {
    file: AtomicFile,
    shown: Option<(Bar, Arc<AtomicU64>)>,
}

impl Writing {
    pub(crate) fn to(file: AtomicFile) -> Self {
        let written = Arc::new(AtomicU64::new(0));
        let watched = Arc::clone(&written);
        let look = move || ("writing".to_owned(), watched.load(Relaxed));
        let bar = if file.is_terminal() { None } else { Bar::show(None, look) };
        Self { file, shown: bar.map(|bar| (bar, written)) }
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        self.file.commit()
    }
}

impl Write for Writing {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.file.write(bytes)?;
        if let Some((_, written)) = &self.shown {
            written.fetch_add(length as u64, Relaxed);
        }
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
