//! The rules on what crates and their files may know of each other.

mod circles;
mod layers;
mod modules;
mod words;

use anyhow::{Result, ensure};

use crate::workspace::Workspace;
use modules::Modules;

/// The one crate that is shipped without being published.
const PYTHON: &str = "gsketch-python";

pub(crate) fn run() -> Result<()> {
    let workspace = Workspace::load()?;
    let members: Vec<&str> = workspace.members.iter().map(|member| &*member.name).collect();
    let mut found = Vec::new();
    for member in &workspace.members {
        let source = member.folder.join("src");
        if member.published {
            found.extend(layers::check(member, &members)?);
        }
        if member.published || member.name == PYTHON {
            let modules = Modules::read(&source.join("lib.rs"))?;
            found.extend(circles::find(&modules.imports()));
            found.extend(words::naming_sketches(&member.name, &modules));
        }
        words::check_lines(member, &source, &mut found)?;
    }
    ensure!(found.is_empty(), "the layering is broken:\n{}", found.join("\n"));
    println!("the layering holds");
    Ok(())
}
