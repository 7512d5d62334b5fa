//! What only certain files may say.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::Result;

use super::modules::Modules;
use crate::workspace::Member;

/// The files of the algorithms that may name a sketch. The others reach one through the traits.
const NAMING_SKETCHES: &[(&str, &[&str])] = &[
    ("algos-single-pass", &["src/defaults.rs", "src/blocks.rs"]),
    ("algos-adaptive", &["src/defaults.rs"]),
];

/// How the 32-bit factors of `sketch-core` begin. Longer ones are known by their many digits.
const SHORT_FACTORS: [&str; 3] = ["9e3779b", "7feb352d", "846ca68b"];

pub(super) fn naming_sketches(name: &str, modules: &Modules) -> BTreeSet<String> {
    let allowed = NAMING_SKETCHES.iter().find(|it| it.0 == name).map(|it| it.1);
    let files = modules.0.values().filter(|it| it.knows_crate("graph_sketch")).map(|it| &it.file);
    let others =
        files.filter(|file| allowed.is_some_and(|all| !all.iter().any(|it| file.ends_with(it))));
    others
        .map(|file| format!("{} names graph_sketch, and not the traits", file.display()))
        .collect()
}

/// Adds to `found` each line under `path` that `member` may not have.
pub(super) fn check_lines(member: &Member, path: &Path, found: &mut Vec<String>) -> Result<()> {
    if path.is_dir() {
        return fs::read_dir(path)?
            .try_for_each(|entry| check_lines(member, &entry?.path(), found));
    } else if path.extension().is_none_or(|ending| ending != "rs") {
        return Ok(());
    }
    for (number, line) in (1..).zip(fs::read_to_string(path)?.lines()) {
        let mut complain = |fault| found.push(format!("{}:{number} {fault}", path.display()));
        // It would be hidden from `semver` too.
        if member.published && line.contains("doc(hidden)") {
            complain("hides an item");
        }
        if member.name != "sketch-core" && line.split("0x").skip(1).any(begins_with_factor) {
            complain("has a mixer's constant, which belongs in sketch_core::mix");
        }
    }
    Ok(())
}

fn begins_with_factor(text: &str) -> bool {
    let digits = text.chars().filter(|&it| it != '_').take_while(char::is_ascii_hexdigit);
    let digits = String::from_iter(digits).to_ascii_lowercase();
    // Sixteen random digits have about ten distinct ones, and masks have two or three.
    let is_random = digits.len() > 8 && BTreeSet::from_iter(digits.bytes()).len() >= 7;
    is_random || SHORT_FACTORS.iter().any(|factor| digits.starts_with(factor))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn faults(name: &str, line: &str) -> Vec<String> {
        let (folder, mut found) = (tempfile::tempdir().unwrap(), Vec::new());
        fs::write(folder.path().join("lib.rs"), format!("mod a;\n{line}\npub mod b;")).unwrap();
        let member = Member { name: name.into(), published: true, ..Member::default() };
        check_lines(&member, folder.path(), &mut found).unwrap();
        found
    }

    #[test]
    fn a_hidden_item_is_found() {
        let found = faults("graph-io", "#[doc(hidden)]");
        assert!(found.len() == 1 && found[0].ends_with("lib.rs:2 hides an item"));
    }

    #[test]
    fn mixers_are_found_outside_the_core_and_masks_are_not() {
        let line = |digits: &str| format!("word.wrapping_mul(0x{digits})");
        for digits in
            ["9e37_79b1", "9E3779B97F4A7C15u64", "94d0_49bb_1331_11eb", "ff51afd7ed558ccd"]
        {
            assert!(faults("graph-io", &line(digits)).concat().contains("mixer"), "{digits}");
            assert_eq!(faults("sketch-core", &line(digits)), [""; 0]);
        }
        for digits in ["00ff_00ff_00ff_00ff", "0102_0408_1020_4080", "fd2f_b528"] {
            assert_eq!(faults("graph-io", &line(digits)), [""; 0]);
        }
    }

    #[test]
    fn only_the_defaults_name_a_sketch() {
        for (name, code, count) in [
            ("algos-adaptive", "/// As [`graph_sketch::Textbook`].\nfn f() {}", 0),
            ("algos-adaptive", "pub use graph_sketch::Textbook;", 1),
            ("algos-single-pass", "fn f(_: graph_sketch::sampling::EdgeTable) {}", 1),
            ("graph-cluster", "use graph_sketch::Textbook;", 0),
        ] {
            let modules = Modules::of(&[
                ("lib.rs", "mod cuts; mod defaults;"),
                ("defaults.rs", "use graph_sketch::Textbook;"),
                ("cuts.rs", code),
            ]);
            assert_eq!(naming_sketches(name, &modules).len(), count, "{code}");
        }
    }
}
