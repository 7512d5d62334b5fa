//! The rules on which crates may depend on which.

use anyhow::Result;

use crate::workspace::Member;

const BOUNDARY: &str = "sketch-core graph-stream gsketch-traits";
const FOUNDATIONS: &str =
    "sketch-core graph-stream gsketch-traits l0-sampler graph-sketch graph-solvers";
const ALGORITHMS: &str = "algos-single-pass algos-adaptive";
const READERS: &str = "graph-labels graph-detect graph-io";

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
    ("graph-labels", &[BOUNDARY]),
    ("graph-detect", &[BOUNDARY, "graph-labels"]),
    ("graph-io", &[BOUNDARY, "graph-labels graph-detect"]),
    ("graph-arrow", &[BOUNDARY, READERS]),
    ("graph-cluster", &[FOUNDATIONS, READERS, "algos-single-pass"]),
    ("gsketch-planner", &[FOUNDATIONS, ALGORITHMS, READERS, "graph-arrow graph-cluster"]),
    ("gsketch", &[FOUNDATIONS, ALGORITHMS, READERS, "graph-arrow graph-cluster gsketch-planner"]),
];

/// The crates that must stay light, and what they must not pull in. A name also stands for its
/// family, as `clap` does for `clap_derive`.
const LIGHT: &[&str] =
    &["l0-sampler", "gsketch-traits", "graph-labels", "algos-single-pass", "algos-adaptive"];
const HEAVY: &str = "clap indicatif console timely arrow parquet \
    flate2 miniz zlib zstd ruzstd bzip2 libbz2 xz2 lzma liblzma lz4 brotli";

/// What only the command may pull in.
const TERMINAL: &str = "clap indicatif";

/// The crate that must be light without its features, and the most crates that it may then be.
const FACADE: &str = "gsketch";
const MOST_IN_FACADE: usize = 50;

/// What is wrong with the dependencies of a published `member`.
pub(super) fn check(member: &Member, members: &[&str]) -> Result<Vec<String>> {
    let mut found = violations(&member.name, &member.dependencies("--all-features")?, members);
    found.extend(member.pinned.iter().map(|other| format!("{} pins {other}", member.name)));
    if member.name == FACADE {
        found.extend(weight_of_facade(&member.dependencies("--no-default-features")?));
    }
    Ok(found)
}

fn weight_of_facade(dependencies: &[String]) -> Vec<String> {
    let crates = 1 + dependencies.len();
    let too_many = (crates > MOST_IN_FACADE)
        .then(|| format!("is {crates} crates, of {MOST_IN_FACADE} allowed"));
    let heavy =
        dependencies.iter().filter(|it| is_among(it, HEAVY)).map(|it| format!("pulls in {it}"));
    heavy.chain(too_many).map(|fault| format!("{FACADE} without its features {fault}")).collect()
}

fn is_among(name: &str, families: &str) -> bool {
    families.split(' ').any(|family| name.split(['-', '_']).next() == Some(family))
}

/// What is wrong with a published crate pulling in `dependencies`.
fn violations(name: &str, dependencies: &[String], members: &[&str]) -> Vec<String> {
    let Some((_, below)) = LAYERS.iter().find(|(layer, _)| *layer == name) else {
        return vec![format!("{name} is published but has no place in the layers")];
    };
    let is_below = |other: &str| below.iter().flat_map(|list| list.split(' ')).any(|n| n == other);
    let objection = |other: &str| match other {
        "petgraph" => Some("is for tests only"),
        _ if members.contains(&other) => (!is_below(other)).then_some("is not below it"),
        _ if name != FACADE && is_among(other, TERMINAL) => Some("is for the command only"),
        _ => (LIGHT.contains(&name) && is_among(other, HEAVY)).then_some("is too heavy for it"),
    };
    let complaint =
        |other: &String| Some(format!("{name} pulls in {other}, which {}", objection(other)?));
    dependencies.iter().filter_map(complaint).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workspace::Workspace;

    fn check(name: &str, dependencies: &[&str]) -> Vec<String> {
        let members = ["sketch-core", "graph-io", "algos-adaptive", "gsketch", "testkit"];
        violations(name, &Vec::from_iter(dependencies.iter().map(|&name| name.into())), &members)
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
            ("graph-labels", "graph-io", "not below"),
            ("graph-detect", "graph-io", "not below"),
            ("gsketch-planner", "gsketch", "not below"),
            ("gsketch-planner", "clap_builder", "command only"),
            ("gsketch-planner", "indicatif", "command only"),
            ("newcomer", "sketch-core", "no place"),
        ] {
            assert!(check(name, &[dependency]).concat().contains(objection), "{name} {dependency}");
        }
    }

    #[test]
    fn the_facade_is_fifty_light_crates_with_itself() {
        let crates = |count: usize| vec![String::from("rayon"); count];
        assert_eq!(weight_of_facade(&crates(49)), [""; 0]);
        assert!(weight_of_facade(&crates(50)).concat().contains("is 51 crates"));
        for heavy in ["clap", "timely_bytes", "arrow-array", "parquet"] {
            assert!(weight_of_facade(&[heavy.into()]).concat().contains(heavy));
        }
    }

    #[test]
    fn indirect_dependencies_are_seen_and_test_only_ones_are_not() {
        let workspace = Workspace::load().unwrap();
        let pulls_in = |name: &str, other: &str| {
            let member = workspace.members.iter().find(|member| member.name == name).unwrap();
            member.dependencies("--all-features").unwrap().contains(&other.into())
        };
        assert!(pulls_in("graph-solvers", "roaring"));
        assert!(!pulls_in("graph-solvers", "petgraph"));
        assert!(pulls_in("testkit", "petgraph"));
    }
}
