//! Whether programs written for an earlier commit still compile.
//!
//! That commit's public API becomes one program that uses all of it, which is then checked against
//! today's crates. `cargo-semver-checks` cannot do this: it takes an item that has become an alias,
//! or a re-export from another crate, for one that is gone, and it compares no types.

mod probe;
mod spelling;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::shell::{Run, cargo, root};
use crate::workspace::Workspace;

pub(crate) fn run(commit: &str) -> Result<()> {
    let git = |arguments: &[&str]| Command::new("git").current_dir(root()).args(arguments).read();
    let hash = git(&["rev-parse", "--verify", &format!("{commit}^{{commit}}")])?.trim().to_owned();
    let scratch = Workspace::load()?.target.join("semver");
    let (old, probe) = (scratch.join(&hash), scratch.join(format!("probe-{hash}")));
    if !old.exists() {
        fs::create_dir_all(&old)?;
        let archive = scratch.join("source.tar");
        git(&["archive", "--output", &archive.to_string_lossy(), &hash])?;
        Command::new("tar").arg("-xmf").arg(&archive).current_dir(&old).run()?;
    }
    let cargo_in = |folder: &Path, arguments: &[&str]| {
        let mut command = cargo(arguments);
        // Rustdoc's JSON is unstable. Both steps say so alike, and share what they build.
        command.env("CARGO_TARGET_DIR", scratch.join("target")).env("RUSTC_BOOTSTRAP", "1");
        command.current_dir(folder).env("RUSTDOCFLAGS", "-Z unstable-options --output-format json");
        command
    };

    let metadata = cargo_in(&old, &["metadata", "--format-version", "1", "--no-deps"]).read()?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let libraries = Vec::from_iter(list(&metadata["packages"]).iter().filter(|package| {
        package["publish"].is_null()
            && list(&package["targets"]).iter().any(|target| target["kind"][0] == "lib")
    }));
    let selection = libraries.iter().flat_map(|library| ["--package", text(&library["name"])]);
    cargo_in(&old, &["doc", "--quiet", "--no-deps"]).args(selection).run()?;
    let read = |library: &&Value| {
        let name = text(&library["name"]).replace('-', "_");
        Ok(serde_json::from_slice(&fs::read(scratch.join(format!("target/doc/{name}.json")))?)?)
    };
    let uses = probe::uses(&libraries.iter().map(read).collect::<Result<Vec<Value>>>()?);

    fs::create_dir_all(probe.join("src"))?;
    fs::write(probe.join("src/lib.rs"), format!("#![allow(warnings)]\n{}\n", uses.join("\n")))?;
    fs::write(probe.join("Cargo.toml"), manifest(&libraries))?;
    fs::copy(root().join("Cargo.lock"), probe.join("Cargo.lock"))?;
    let checked = cargo_in(&probe, &["check", "--quiet"]).run();
    checked.with_context(|| format!("a program written for {commit} no longer compiles"))?;
    println!("all {} uses of the API of {commit} still compile", uses.len());
    Ok(())
}

/// Depends on today's `libraries` with their old features, and on what their signatures may name.
fn manifest(libraries: &[&Value]) -> String {
    let mut lines = std::collections::BTreeSet::new();
    for library in libraries {
        let name = text(&library["name"]);
        let features = library["features"].as_object().into_iter().flat_map(|all| all.keys());
        let (path, features) = (json!(root().join(name)), json!(Vec::from_iter(features)));
        lines.insert(format!("{name} = {{ path = {path}, features = {features} }}"));
        for other in list(&library["dependencies"]) {
            if other["path"].is_null() && other["kind"].is_null() && other["target"].is_null() {
                let (name, version) = (text(&other["name"]), &other["req"]);
                lines.insert(format!(
                    "{name} = {{ version = {version}, default-features = false }}"
                ));
            }
        }
    }
    let lines = Vec::from_iter(lines).join("\n");
    format!(
        "[package]\nname = \"probe\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{lines}\n"
    )
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// The name and the content of a variant of an enum, as rustdoc writes one.
fn variant(value: &Value) -> (&str, &Value) {
    let only = value.as_object().and_then(|object| object.iter().next());
    only.map_or((text(value), value), |(name, content)| (name, content))
}
