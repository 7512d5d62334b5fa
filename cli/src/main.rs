//! The `gsketch` command: arguments, progress and output around the library crates.

mod cluster;
mod commands;
mod input;
mod interrupt;
mod job;
mod options;
mod progress;
mod report;
mod saved;
mod stop;
mod table;

use std::io::Write;
use std::process::ExitCode;

use stop::Stop;

fn main() -> ExitCode {
    // Unhandled, a write past the limit on file size would end the process without a word.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    match commands::parse().run() {
        Ok(()) | Err(Stop::Finished) => ExitCode::SUCCESS,
        Err(Stop::Failed(status, message)) => {
            // There is nowhere left to report a failure to report.
            let _ = writeln!(std::io::stderr(), "error: {}", graph_io::terminal_safe(&message));
            ExitCode::from(status as u8)
        }
    }
}
