//! The command line on real files, against their known answers.
//!
//! The files are not in the repository. `GSKETCH_DATA` names the folder that holds them with their
//! `expected.tsv`, beside the folder `streams`. `cargo test -p gsketch --test data -- --ignored` runs
//! these tests.

mod colouring;
#[allow(dead_code, reason = "shared with the other tests")]
#[path = "../common/mod.rs"]
mod common;
mod components;
mod connectivity;
mod counting;
mod cuts;
mod exports;
mod matching;
mod watch;

use std::collections::HashMap;
use std::path::PathBuf;

use common::Sandbox;

/// The options that switch exact storage on and off.
const BOTH_STORAGES: [&str; 2] = ["", "--sketch-only"];

/// A real file, in a sandbox of its own, with its row of `expected.tsv`.
struct Case {
    name: String,
    sandbox: Sandbox,
    expected: HashMap<String, String>,
}

impl Case {
    /// The summary of `gsketch COMMAND FILE OPTIONS`.
    #[track_caller]
    fn json(&self, command: &str, options: &str) -> serde_json::Value {
        self.sandbox.json(&format!("{command} {} {options}", self.name))
    }

    /// An expected value as JSON would have it; null where there is none.
    fn expected(&self, column: &str) -> serde_json::Value {
        serde_json::from_str(&self.expected[column]).unwrap_or_default()
    }
}

fn data_folder() -> PathBuf {
    std::env::var_os("GSKETCH_DATA").expect("GSKETCH_DATA names a folder").into()
}

fn cases() -> Vec<Case> {
    let folder = data_folder();
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut rows = table.lines().map(|row| row.split('\t').map(String::from));
    let header: Vec<String> = rows.next().unwrap().collect();
    let case = |row| {
        let expected: HashMap<String, String> = header.iter().cloned().zip(row).collect();
        let (name, sandbox) = (expected["file"].clone(), Sandbox::new());
        sandbox.write(&name, std::fs::read(folder.join(&name)).unwrap());
        Case { name, sandbox, expected }
    };
    let cases: Vec<Case> = rows.map(case).collect();
    assert!(!cases.is_empty());
    cases
}
