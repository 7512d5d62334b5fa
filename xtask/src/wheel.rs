//! Builds the Python wheel, and proves it outside the checkout.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::shell::{Run, root};

const TRIAL: &str = "import gsketch; print(gsketch.components([('a', 'b'), ('c', 'd')]).count)";

/// Installs from a wheel built here and from git, each into a fresh environment within `scratch`.
pub(crate) fn prove(scratch: &Path, target: &Path) -> Result<()> {
    let wheels = target.join("wheels");
    let tool = |name: &str, program: &str| {
        let mut command = Command::new(
            scratch.join(name).join(if cfg!(windows) { "Scripts" } else { "bin" }).join(program),
        );
        command.current_dir(scratch).env("CARGO_TARGET_DIR", target);
        command
    };
    for name in ["wheel", "git"] {
        Command::new("python3").args(["-m", "venv"]).arg(scratch.join(name)).run()?;
    }
    let _none_yet = fs::remove_dir_all(&wheels);
    tool("wheel", "pip")
        .args(["wheel", "--quiet", "--no-deps", "--wheel-dir"])
        .arg(&wheels)
        .arg(root().join("python"))
        .run()?;
    let wheel = fs::read_dir(&wheels)?.next().context("pip built no wheel")??.path();
    ensure!(wheel.to_string_lossy().contains("-abi3-"), "{} is not abi3", wheel.display());
    let url = format!("git+file://{}#subdirectory=python", root().display());
    fs::write(scratch.join("pairs.txt"), "a b\nc d\n")?;
    for (name, source) in [("wheel", wheel.as_os_str()), ("git", url.as_ref())] {
        tool(name, "pip").args(["install", "--quiet"]).arg(source).run()?;
        let count = tool(name, "python").args(["-c", TRIAL]).read()?;
        let summary = tool(name, "gsketch").args(["components", "pairs.txt", "--json"]).read()?;
        ensure!(
            count.trim() == "2" && summary.contains("\"components\":2"),
            "from {name}: {count} and {summary}"
        );
    }
    println!("{} installs, and so does the package from git", wheel.display());
    Ok(())
}
