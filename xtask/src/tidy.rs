//! The rules on which crates may depend on which, and on what they may share.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::workspace::Workspace;

const BOUNDARY: &str = "sketch-core graph-stream gsketch-traits";
const FOUNDATIONS: &str =
    "sketch-core graph-stream gsketch-traits l0-sampler graph-sketch graph-solvers";

/// Each published crate, with the workspace crates that it may pull in.
const LAYERS: &[(&str, &[&str])] = &[
    ("sketch-core", &[]),
    ("l0-sampler", &["sketch-core"]),
    ("graph-stream", &["sketch-core"]),
    ("gsketch-traits", &["sketch-core graph-stream"]),
    ("graph-sketch", &[BOUNDARY, "l0-sampler"]),
    ("graph-solvers", &["sketch-core graph-stream"]),
    ("algos-single-pass", &[FOUNDATIONS]),
    ("algos-adaptive", &[FOUNDATIONS, "algos-single-pass"]),
    ("graph-io", &[BOUNDARY]),
    ("graph-arrow", &[BOUNDARY, "graph-io"]),
    ("graph-cluster", &[FOUNDATIONS, "algos-single-pass graph-io"]),
    (
        "gsketch",
        &[FOUNDATIONS, "algos-single-pass algos-adaptive graph-io graph-arrow graph-cluster"],
    ),
];

/// The crates that must stay light, and what they must not pull in. A name also stands for its
/// family, as `clap` does for `clap_derive`.
const LIGHT: &[&str] = &["l0-sampler", "gsketch-traits", "algos-single-pass", "algos-adaptive"];
const HEAVY: &str = "clap indicatif console timely arrow parquet \
    flate2 miniz zlib zstd ruzstd bzip2 libbz2 xz2 lzma liblzma lz4 brotli";

pub(crate) fn run() -> Result<()> {
    let workspace = Workspace::load()?;
    let members: Vec<&str> = workspace.members.iter().map(|member| &*member.name).collect();
    let mut found = Vec::new();
    for member in workspace.members.iter().filter(|member| member.published) {
        found.extend(violations(&member.name, &member.dependencies()?, &members));
        found.extend(member.pinned.iter().map(|other| format!("{} pins {other}", member.name)));
        hidden_items(&member.folder.join("src"), &mut found)?;
    }
    ensure!(found.is_empty(), "the layering is broken:\n{}", found.join("\n"));
    println!("the layering holds");
    Ok(())
}

/// Adds to `found` each place under `path` that hides an item from the docs, and so from `semver`.
fn hidden_items(path: &Path, found: &mut Vec<String>) -> Result<()> {
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| hidden_items(&entry?.path(), found));
    }
    let source = fs::read_to_string(path)?;
    let hiding = (1..).zip(source.lines()).filter(|(_, line)| line.contains("doc(hidden)"));
    found.extend(hiding.map(|(line, _)| format!("{}:{line} hides an item", path.display())));
    Ok(())
}

/// What is wrong with a published crate pulling in `dependencies`.
fn violations(name: &str, dependencies: &BTreeSet<String>, members: &[&str]) -> Vec<String> {
    let Some((_, below)) = LAYERS.iter().find(|(layer, _)| *layer == name) else {
        return vec![format!("{name} is published but has no place in the layers")];
    };
    let is_below = |other: &str| below.iter().flat_map(|list| list.split(' ')).any(|n| n == other);
    let is_heavy =
        |other: &str| HEAVY.split(' ').any(|family| other.split(['-', '_']).next() == Some(family));
    let objection = |other: &str| match other {
        "petgraph" => Some("is for tests only"),
        _ if members.contains(&other) => (!is_below(other)).then_some("is not below it"),
        _ => (LIGHT.contains(&name) && is_heavy(other)).then_some("is too heavy for it"),
    };
    let complaint =
        |other: &String| Some(format!("{name} pulls in {other}, which {}", objection(other)?));
    dependencies.iter().filter_map(complaint).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(name: &str, dependencies: &[&str]) -> Vec<String> {
        let members = ["sketch-core", "graph-io", "algos-adaptive", "testkit"];
        violations(name, &dependencies.iter().map(|&name| name.into()).collect(), &members)
    }

    #[test]
    fn what_the_layers_allow_passes() {
        assert_eq!(check("l0-sampler", &["sketch-core", "thiserror"]), [""; 0]);
        assert_eq!(check("gsketch", &["graph-io", "clap_derive", "zstd-sys"]), [""; 0]);
    }

    #[test]
    fn each_rule_can_fail() {
        for (name, dependency, objection) in [
            ("algos-single-pass", "algos-adaptive", "not below"),
            ("algos-single-pass", "graph-io", "not below"),
            ("gsketch", "testkit", "not below"),
            ("gsketch", "petgraph", "tests only"),
            ("l0-sampler", "zstd-sys", "too heavy"),
            ("algos-adaptive", "timely_bytes", "too heavy"),
            ("newcomer", "sketch-core", "no place"),
        ] {
            assert!(check(name, &[dependency]).concat().contains(objection), "{name} {dependency}");
        }
    }

    #[test]
    fn a_hidden_item_is_found() {
        let (folder, mut found) = (tempfile::tempdir().unwrap(), Vec::new());
        fs::write(folder.path().join("lib.rs"), "mod a;\n#[doc(hidden)]\npub mod b;").unwrap();
        hidden_items(folder.path(), &mut found).unwrap();
        assert!(found.len() == 1 && found[0].ends_with("lib.rs:2 hides an item"));
    }

    #[test]
    fn indirect_dependencies_are_seen_and_test_only_ones_are_not() {
        let workspace = Workspace::load().unwrap();
        let of = |name: &str| {
            workspace.members.iter().find(|member| member.name == name).unwrap().dependencies()
        };
        assert!(of("graph-solvers").unwrap().contains("roaring"));
        assert!(!of("graph-solvers").unwrap().contains("petgraph"));
        assert!(of("testkit").unwrap().contains("petgraph"));
    }
}
