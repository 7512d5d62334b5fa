//! What Cargo knows about the workspace.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell::{Run, cargo};

pub(crate) struct Workspace {
    pub(crate) target: PathBuf,
    pub(crate) members: Vec<Member>,
}

#[derive(Default)]
pub(crate) struct Member {
    pub(crate) name: String,
    pub(crate) version: String,
    pub(crate) published: bool,
    pub(crate) folder: PathBuf,
    /// The dependencies of which it requires one exact version.
    pub(crate) pinned: Vec<String>,
}

impl Workspace {
    pub(crate) fn load() -> Result<Self> {
        let json = cargo(&["metadata", "--format-version", "1", "--no-deps"]).read()?;
        let metadata: Value = serde_json::from_str(&json)?;
        let packages = metadata["packages"].as_array().context("Cargo listed no packages")?;
        Ok(Self {
            target: text(&metadata, "target_directory")?.into(),
            members: packages.iter().map(Member::from_json).collect::<Result<_>>()?,
        })
    }
}

impl Member {
    fn from_json(package: &Value) -> Result<Self> {
        let dependencies = package["dependencies"].as_array().into_iter().flatten();
        let pinned =
            dependencies.filter(|it| it["req"].as_str().is_some_and(|it| it.starts_with('=')));
        Ok(Self {
            folder: PathBuf::from(text(package, "manifest_path")?).with_file_name(""),
            pinned: pinned.map(|other| text(other, "name")).collect::<Result<_>>()?,
            name: text(package, "name")?,
            version: text(package, "version")?,
            published: package["publish"].as_array().is_none_or(|to| !to.is_empty()),
        })
    }

    /// The name of its archive, and of the folder inside.
    pub(crate) fn package_name(&self) -> String {
        format!("{}-{}", self.name, self.version)
    }

    /// Every crate that a user of this one has to build, once for each version, given Cargo's option
    /// for its `features`. Unlike `cargo metadata`, this leaves out what only other members switch on.
    pub(crate) fn dependencies(&self, features: &str) -> Result<Vec<String>> {
        let options = ["--edges", "normal,build", "--prefix", "none", features];
        let tree = cargo(&["tree", "--package", &self.name]).args(options).read()?;
        let packages = tree.lines().skip(1).map(|line| Vec::from_iter(line.split(' ').take(2)));
        Ok(BTreeSet::from_iter(packages).iter().map(|package| package[0].into()).collect())
    }
}

fn text(json: &Value, key: &str) -> Result<String> {
    Ok(json[key].as_str().with_context(|| format!("Cargo gave no {key}"))?.to_owned())
}
