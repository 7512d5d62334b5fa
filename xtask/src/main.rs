//! The workspace's automation, run as `cargo xtask`.

mod dist;
mod readme;
mod semver;
mod shell;
mod tidy;
mod wheel;
mod workspace;

use std::env::consts::EXE_SUFFIX;
use std::process::Command;

use anyhow::{Result, bail};

use shell::{Run, cargo};
use workspace::Workspace;

const USAGE: &str = "\
Usage: cargo xtask TASK

  bench [OPTIONS]   Measure gsketch beside exact rivals (see bench --help)
  verify [OPTIONS]  Run seeded trials against exact answers (see verify --help)
  tidy              Check what each crate and file depends on, and that nothing is hidden
  dist [python]     Package the crates and the Python wheel, then install and use them outside the checkout
  semver COMMIT...  Check the libraries for breaking changes since each COMMIT";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments[..] {
        ["bench", ..] => delegate(&["gsketch", "bench"], &arguments),
        ["verify", ..] => delegate(&["bench"], &arguments),
        ["tidy"] => tidy::run(),
        ["dist"] => dist::run(),
        ["dist", "python"] => {
            wheel::prove(tempfile::tempdir()?.path(), &Workspace::load()?.target.join("dist"))
        }
        ["semver", _, ..] => semver::run(&arguments[1..]),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("no such task: {}\n\n{USAGE}", arguments.join(" ")),
    }
}

/// Builds `packages` for release and hands `arguments` to the `bench` program.
fn delegate(packages: &[&str], arguments: &[&str]) -> Result<()> {
    // One at a time, so that gsketch gets no features from the benchmarks' dependencies.
    for package in packages {
        cargo(&["build", "--release", "--package", package]).run()?;
    }
    let bench = Workspace::load()?.target.join(format!("release/bench{EXE_SUFFIX}"));
    let status = Command::new(bench).args(arguments).status()?;
    std::process::exit(status.code().unwrap_or(1))
}
