//! Whether programs written for an earlier commit still compile.
//!
//! That commit's public API becomes one program that uses all of it, which is then checked against
//! today's crates. `cargo-semver-checks` cannot do this: it takes an item that has become an alias,
//! or a re-export from another crate, for one that is gone, and it compares no types.

mod probe;
mod spelling;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::shell::{Run, cargo, root};
use crate::workspace::Workspace;

/// Checks all `commits` in one program, so that today's crates are built once.
pub(crate) fn run(commits: &[&str]) -> Result<()> {
    let today = Workspace::load()?;
    let scratch = today.target.join("semver");
    let (probe, mut root_file) = (scratch.join("probe"), String::from("#![allow(warnings)]\n"));
    let (mut dependencies, mut counts) = (BTreeMap::new(), Vec::new());
    fs::create_dir_all(probe.join("src"))?;
    for commit in commits {
        let (libraries, uses) = describe(commit, &scratch)?;
        for library in &libraries {
            add_dependencies(library, &today, &mut dependencies)?;
        }
        // An error then names the commit by its file.
        let module = format!("api_of_{}", commit.replace(|it: char| !it.is_alphanumeric(), "_"));
        fs::write(probe.join(format!("src/{module}.rs")), uses.join("\n"))?;
        root_file += &format!("mod {module};\n");
        counts.push(format!("all {} uses of the API of {commit} still compile", uses.len()));
    }
    let mut manifest = String::from(
        "[package]\nname = \"probe\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n",
    );
    manifest.extend(dependencies.iter().map(|(name, source)| format!("{name} = {{ {source} }}\n")));
    fs::write(probe.join("Cargo.toml"), manifest)?;
    fs::write(probe.join("src/lib.rs"), root_file)?;
    fs::copy(root().join("Cargo.lock"), probe.join("Cargo.lock"))?;
    let checked = cargo_in(&probe, &["check", "--quiet"]).run();
    checked.context("a program written for an earlier commit no longer compiles")?;
    println!("{}", counts.join("\n"));
    Ok(())
}

/// Cargo in a `folder` of the scratch space, where all steps have the same settings and so share what
/// they build.
fn cargo_in(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = cargo(arguments);
    command.current_dir(folder).env("CARGO_TARGET_DIR", folder.with_file_name("target")).envs([
        ("CARGO_PROFILE_DEV_OPT_LEVEL", "0"),
        ("CARGO_PROFILE_DEV_DEBUG", "false"),
        // Rustdoc's JSON is unstable.
        ("RUSTC_BOOTSTRAP", "1"),
        ("RUSTDOCFLAGS", "-Z unstable-options --output-format json"),
    ]);
    command
}

/// The published libraries of `commit` as Cargo describes them, and source that uses all their items.
fn describe(commit: &str, scratch: &Path) -> Result<(Vec<Value>, Vec<String>)> {
    // Cargo tells the commits apart only by their files' dates, so each is unpacked afresh.
    let (old, archive) = (scratch.join("old"), scratch.join("source.tar"));
    let _none_yet = fs::remove_dir_all(&old);
    fs::create_dir_all(&old)?;
    Command::new("git")
        .current_dir(root())
        .args(["archive", commit, "--output"])
        .arg(&archive)
        .run()?;
    Command::new("tar").arg("-xmf").arg(&archive).current_dir(&old).run()?;

    let metadata = cargo_in(&old, &["metadata", "--format-version", "1", "--no-deps"]).read()?;
    let mut libraries = list(&serde_json::from_str::<Value>(&metadata)?["packages"]).to_vec();
    libraries.retain(|package| {
        package["publish"].is_null()
            && list(&package["targets"]).iter().any(|target| target["kind"][0] == "lib")
    });
    let selection = libraries.iter().flat_map(|library| ["--package", text(&library["name"])]);
    cargo_in(&old, &["doc", "--quiet", "--no-deps"]).args(selection).run()?;
    let read = |library: &Value| {
        let name = text(&library["name"]).replace('-', "_");
        Ok(serde_json::from_slice(&fs::read(scratch.join(format!("target/doc/{name}.json")))?)?)
    };
    let uses = probe::uses(&libraries.iter().map(read).collect::<Result<Vec<Value>>>()?);
    Ok((libraries, uses))
}

/// Depends on today's form of an old `library` with its old features, and on what its signatures may name.
fn add_dependencies(
    library: &Value,
    today: &Workspace,
    sources: &mut BTreeMap<String, String>,
) -> Result<()> {
    let name = text(&library["name"]);
    let member = today.members.iter().find(|member| member.name == name);
    let path = json!(member.with_context(|| format!("the crate {name} is gone"))?.folder);
    let features = library["features"].as_object().into_iter().flat_map(|all| all.keys());
    sources.insert(
        name.into(),
        format!("path = {path}, features = {}", json!(Vec::from_iter(features))),
    );
    for other in list(&library["dependencies"]) {
        if other["path"].is_null() && other["kind"].is_null() && other["target"].is_null() {
            let source = format!("version = {}, default-features = false", other["req"]);
            sources.insert(text(&other["name"]).into(), source);
        }
    }
    Ok(())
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
