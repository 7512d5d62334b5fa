//! Packages the workspace, and proves the packages outside the checkout.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::readme::Example;
use crate::shell::{Run, cargo, root};
use crate::workspace::{Member, Workspace};

const PROGRAM: &str = "gsketch";
const MAIN_INPUT: &str = "examples/network.txt";

pub(crate) fn run() -> Result<()> {
    let workspace = Workspace::load()?;
    let published: Vec<&Member> = workspace.members.iter().filter(|m| m.published).collect();
    let folder = tempfile::tempdir()?;
    let scratch = Scratch { folder: folder.path(), target: workspace.target.join("dist") };

    // Building from the unpacked packages, below, is the verification.
    let selection = published.iter().flat_map(|member| ["--package", &member.name]);
    cargo(&["package", "--no-verify", "--allow-dirty"]).args(selection).run()?;
    let archives = workspace.target.join("package");
    scratch.unpack(&archives, &published)?;

    for library in &published {
        let ran = scratch.run_example(library, &published);
        ran.with_context(|| format!("the README example of {} failed", library.name))?;
    }
    let package = published.iter().find(|member| member.name == PROGRAM);
    let package = package.context("gsketch is not published")?.package_name();
    let from_packages =
        scratch.main_job("from-packages", &["--config", Scratch::PATCH, "--path", &package])?;
    let url = format!("file://{}", root().display());
    let from_git = scratch.main_job("from-git", &["--locked", "--git", &url, PROGRAM])?;
    ensure!(from_packages == from_git, "the packages answer {from_packages}, and git {from_git}");

    println!("{} README examples ran, and both installations answer {from_git}", published.len());
    println!("the packages are in {}", archives.display());
    crate::wheel::prove(scratch.folder, &scratch.target)
}

/// A folder outside the checkout, where Cargo sees neither the workspace nor its settings.
struct Scratch<'a> {
    folder: &'a Path,
    /// Shared by all builds, so that each dependency compiles once.
    target: PathBuf,
}

impl Scratch<'_> {
    /// Cargo settings that stand the unpacked packages in for a registry.
    const PATCH: &'static str = "patch.toml";

    fn cargo(&self, arguments: &[&str]) -> Command {
        let mut command = cargo(arguments);
        command.current_dir(self.folder).env("CARGO_TARGET_DIR", &self.target);
        command
    }

    fn unpack(&self, archives: &Path, members: &[&Member]) -> Result<()> {
        let mut patch = String::from("[patch.crates-io]\n");
        for member in members {
            let archive = archives.join(format!("{}.crate", member.package_name()));
            // Packaged files all bear one old date, which would hide changes from Cargo: hence -m.
            Command::new("tar").arg("-xzmf").arg(archive).current_dir(self.folder).run()?;
            let unpacked = self.folder.join(member.package_name());
            patch += &format!("{} = {{ path = {} }}\n", member.name, json!(unpacked));
        }
        Ok(fs::write(self.folder.join(Self::PATCH), patch)?)
    }

    fn run_example(&self, library: &Member, published: &[&Member]) -> Result<()> {
        println!("running the README example of {}", library.name);
        let readme = fs::read_to_string(self.folder.join(library.package_name()).join("README.md"));
        let example = Example::find(&readme.context("the package has no README.md")?)?;
        let name = format!("try-{}", library.name);
        let project = self.folder.join(&name);
        fs::create_dir_all(project.join("src"))?;
        fs::write(project.join("src/main.rs"), &example.code)?;
        fs::write(project.join("Cargo.toml"), example.manifest(&name, published))?;
        let mut run = self.cargo(&["run", "--quiet", "--config"]);
        run.arg(self.folder.join(Self::PATCH)).current_dir(project).run()
    }

    /// Installs the program from `source`, and gives its answer to the main job.
    fn main_job(&self, name: &str, source: &[&str]) -> Result<Value> {
        self.cargo(&["install", "--root", name]).args(source).run()?;
        let input = self.folder.join("network.txt");
        fs::copy(root().join(MAIN_INPUT), &input).context(MAIN_INPUT)?;
        let mut job = Command::new(self.folder.join(format!("{name}/bin/{PROGRAM}{EXE_SUFFIX}")));
        let answer =
            job.arg("components").arg(input).arg("--json").current_dir(self.folder).read()?;
        let answer: Value = serde_json::from_str(&answer)?;
        ensure!(answer["components"].as_u64() > Some(0), "no components in {answer}");
        Ok(json!({ "vertices": answer["vertices"], "components": answer["components"] }))
    }
}
