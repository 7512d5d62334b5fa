//! Shell completions and man pages, generated from the arguments' definition.

use std::io::{Write, stdout};
use std::path::PathBuf;

use clap::Subcommand;
use clap_complete::Shell;
use gsketch_planner::Error;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  gsketch completions bash > ~/.local/share/bash-completion/completions/gsketch"
    )]
    Completions {
        /// The shell
        shell: Shell,
    },
    /// Print the man page
    #[command(
        after_help = "Examples:\n  gsketch man | man -l -\n  gsketch man --dir ~/.local/share/man/man1"
    )]
    Man {
        /// Write a page for each command into this folder instead
        #[arg(long, value_name = "FOLDER")]
        dir: Option<PathBuf>,
    },
}

impl Command {
    pub(crate) fn run(self, mut definition: clap::Command) -> Result<(), Error> {
        // The generators panic on a closed pipe, so they write to memory.
        let mut text = Vec::new();
        match self {
            Self::Completions { shell } => {
                clap_complete::generate(shell, &mut definition, "gsketch", &mut text)
            }
            Self::Man { dir: None } => clap_mangen::Man::new(definition).render(&mut text)?,
            Self::Man { dir: Some(dir) } => {
                let written = std::fs::create_dir_all(&dir)
                    .and_then(|()| clap_mangen::generate_to(definition, &dir));
                written.map_err(|error| Error::from(error).in_file(dir.display()))?;
            }
        }
        Ok(stdout().write_all(&text)?)
    }
}
