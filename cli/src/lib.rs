//! The `gsketch` command: arguments, progress and output around the library crates.
//!
//! [`main`] is the program, and [`embed`] runs its commands within another, on tables in memory.

mod cluster;
mod commands;
pub mod embed;
mod input;
mod interrupt;
mod job;
mod options;
mod progress;
mod report;
mod saved;
mod stop;
mod table;

use std::ffi::OsString;
use std::io::Write;
use std::sync::OnceLock;

use stop::Stop;

/// The words that start this program again, and the arguments that it has.
static INVOCATION: OnceLock<(Vec<OsString>, Vec<OsString>)> = OnceLock::new();

/// Runs the program once in this process, and returns its exit status. `launcher` is the words
/// that would start it in another, and `arguments` are those that follow. Help and bad usage end
/// the process.
pub fn main(launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    // Unhandled, a write past the limit on file size would end the process without a word.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    INVOCATION.get_or_init(|| (launcher, arguments.clone()));
    match commands::parse(arguments).run() {
        Ok(()) | Err(Stop::Finished) => 0,
        Err(Stop::Failed(status, message)) => {
            // There is nowhere left to report a failure to report.
            let _ = writeln!(std::io::stderr(), "error: {}", graph_io::terminal_safe(&message));
            status.code()
        }
    }
}
