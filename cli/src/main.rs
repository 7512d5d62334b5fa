//! The `gsketch` command.

use std::env;
use std::process::ExitCode;

fn main() -> ExitCode {
    let launcher = env::current_exe().into_iter().map(Into::into).collect();
    gsketch::main(launcher, env::args_os().skip(1).collect()).into()
}
