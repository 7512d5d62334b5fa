//! The program behind `cargo xtask bench` and `cargo xtask verify`.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;
use bench::exact::Baseline;
use bench::live::Structure;
use bench::{algorithms, process, sections, tables, verify};
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Bench(sections::Options),
    Verify(verify::Options),
    /// Runs a program and prints what it cost.
    #[command(hide = true)]
    Measure {
        #[arg(long)]
        pipe: Option<PathBuf>,
        #[arg(last = true, required = true)]
        command: Vec<OsString>,
    },
    /// Runs a rival of `gsketch components` on a binary stream.
    #[command(hide = true)]
    Baseline {
        baseline: Baseline,
        file: PathBuf,
    },
    /// Runs the rival of `gsketch components` on a table.
    #[command(hide = true)]
    TableBaseline {
        ids: tables::Ids,
        file: PathBuf,
    },
    /// Times queries between the updates of a binary stream.
    #[command(hide = true)]
    Live {
        structure: Structure,
        file: PathBuf,
        last: u64,
        #[arg(long)]
        each: bool,
    },
    /// Runs the exact solution of a row of the algorithms section.
    #[command(hide = true)]
    Exact {
        row: String,
        file: PathBuf,
    },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bench(options) => return sections::run(options),
        Task::Verify(options) => return verify::run(&options),
        Task::Measure { pipe, command } => {
            println!("{}", process::supervise(&command, pipe.as_deref())?)
        }
        Task::Baseline { baseline, file } => println!("{}", baseline.run(&file)?),
        Task::TableBaseline { ids, file } => println!("{}", tables::baseline::run(ids, &file)?),
        Task::Live { structure, file, last, each } => {
            println!("{}", structure.run(&file, last, each)?)
        }
        Task::Exact { row, file } => println!("{}", algorithms::solve_exactly(&row, file)?),
    }
    Ok(())
}
