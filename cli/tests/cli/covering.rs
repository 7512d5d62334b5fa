//! `hitting-set`, `set-cover` and `max-coverage`.

use testkit::Seed;
use testkit::sets::{self, Planted};

use crate::common::Sandbox;

fn lines(family: &[Vec<u32>]) -> String {
    let line = |set: &Vec<u32>| Vec::from_iter(set.iter().map(u32::to_string)).join(" ") + "\n";
    family.iter().map(line).collect()
}

fn first_column(sandbox: &Sandbox, name: &str) -> Vec<u32> {
    sandbox.rows(name).iter().map(|row| row[0].parse().unwrap()).collect()
}

const CONFLICTS: &str = "ann bob\n+ bob cy dee\neve\nfay gus\n- gus fay\n";

#[test]
fn a_hitting_set_is_written_in_the_users_labels() {
    let sandbox = Sandbox::new();
    sandbox.write("sets", CONFLICTS);
    for (option, guarantee, passes) in [("", "exact", 1), ("--sketch-only", "certified", 2)] {
        let summary = sandbox.json(&format!("hitting-set sets -k 2 -o out.csv {option}"));
        assert!(summary["size"] == 2 && summary["updates"] == 5 && summary["deletions"] == 1);
        assert!(summary["guarantee"] == guarantee && summary["passes"] == passes, "{summary}");
        assert_eq!(sandbox.read("out.csv"), "vertex\n\"bob\"\n\"eve\"\n");
    }
    let piped =
        sandbox.pipe("hitting-set - -k 2 --sketch-only --json", CONFLICTS.as_bytes()).json();
    assert!(piped["guarantee"] == "calibrated" && piped["passes"] == 1);
    let too_few = sandbox.json("hitting-set sets -k 1");
    assert!(too_few["within_k"] == false && too_few["size"].is_null());
    sandbox.run("hitting-set sets -k 2 -d 2").assert_fails(1, "2: a set has 3 members");
}

#[test]
fn a_hitting_set_that_misses_is_caught_by_the_second_pass() {
    let (sandbox, family) = (Sandbox::new(), sets::hidden_by_hubs(3, 2, 2, 200, Seed::new(1)));
    sandbox.write("sets", lines(&family));
    let mut retries = 0;
    for seed in 0..12 {
        let options = format!("--sketch-only --failure-probability 0.9 --seed {seed}");
        let run = sandbox.run(&format!("hitting-set sets -k 3 -d 2 -o out.csv {options}"));
        retries += run.stderr.matches("misses a set").count();
        assert!(
            run.status == Some(3) || sets::all_hit(&family, &first_column(&sandbox, "out.csv"))
        );
    }
    assert!(retries > 0);
}

#[test]
fn sketches_of_sets_merge_across_a_deletion() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "1 2\n2 3\n7 8\n").write("b", "- 8 7\n2 9\n").write("c", "5\n");
    for part in ["a", "b"] {
        sandbox
            .json(&format!("sketch {part} -o {part}.sketch --for hitting-set -k 2 --sketch-only"));
    }
    assert_eq!(sandbox.json("merge a.sketch b.sketch -o sum.sketch")["command"], "hitting-set");
    assert_eq!(sandbox.json("hitting-set sum.sketch c -k 2 -o out.csv")["updates"], 6);
    assert_eq!(first_column(&sandbox, "out.csv"), [2, 5]);
    sandbox.run("hitting-set sum.sketch -k 3").assert_fails(1, "differ in k");
    sandbox.run("hitting-set b.sketch -k 2").assert_fails(1, "deleted more often");
    sandbox.run("components sum.sketch").assert_fails(1, "hitting-set");
    sandbox.run("set-cover sum.sketch").assert_fails(2, "insertions only");
}

#[test]
fn a_cover_names_its_sets_by_place_and_line() {
    let (sandbox, text) = (Sandbox::new(), "# skills\nc\n\nc,go,rust,sql\ngo\n# more\nsql,zig\n");
    sandbox.write("sets", text);
    for options in ["", "-t 1", "--passes 1"] {
        let summary = sandbox.json(&format!("set-cover sets -o out.csv {options}"));
        assert!(summary["size"] == 2 && summary["lower_bound"] == 2 && summary["vertices"] == 5);
        assert_eq!(sandbox.read("out.csv"), "set,line\n2,4\n4,7\n");
    }
    assert_eq!(sandbox.pipe("set-cover - -t 1 --json", text.as_bytes()).json()["size"], 2);
    sandbox.pipe("set-cover -", text.as_bytes()).assert_fails(2, "give -t");
    assert_eq!(sandbox.write("empty", "").json("set-cover empty -o out.csv")["size"], 0);
}

#[test]
fn coverage_is_sampled_within_its_stated_bounds() {
    let planted =
        Planted { blocks: 2, block_len: 6_000, decoys: 10, decoy_len: 3_000, vertices: 1 << 20 };
    let (sandbox, family) = (Sandbox::new(), planted.sets(Seed::new(1)));
    sandbox.write("sets", lines(&family));
    for (option, share) in [("", 0.75), ("--threshold", 0.25)] {
        let summary =
            sandbox.json(&format!("max-coverage sets -k 2 --epsilon 0.25 -o out.csv {option}"));
        let places = first_column(&sandbox, "out.csv").into_iter().map(|set| u64::from(set) - 1);
        let covered = sets::covered(&family, places);
        assert!(summary["guarantee"] == "calibrated" && summary["share_of_optimum"] == share);
        assert!(covered as f64 >= share * 12_000.0);
        assert!(
            (summary["lower_bound"].as_u64()..=summary["upper_bound"].as_u64())
                .contains(&Some(covered))
        );
    }
    sandbox.run("max-coverage sets -k 2 --sets 11").assert_fails(1, "12: there are more than");
    sandbox.run("max-coverage sets -k 2 --memory 20KB").assert_fails(3, "budget");
}

#[test]
fn a_deletion_is_refused_by_line() {
    let sandbox = Sandbox::new();
    sandbox.write("sets", CONFLICTS);
    for command in ["set-cover sets", "set-cover sets -t 2", "max-coverage sets -k 1"] {
        sandbox.run(command).assert_fails(1, "5: this deletes a set");
    }
}

#[test]
fn every_command_on_sets_counts_their_vertices() {
    let sandbox = Sandbox::new();
    sandbox.write("sets.txt", "a b c\nc d\ne f a\n");
    sandbox.json("sketch sets.txt -o saved --for hitting-set -k 2");
    for command in [
        "hitting-set -k 2 saved",
        "hitting-set -k 2 sets.txt",
        "set-cover sets.txt",
        "max-coverage -k 1 sets.txt",
    ] {
        assert_eq!(sandbox.json(command)["vertices"], 6, "{command}");
    }
}

#[test]
fn no_hitting_set_is_not_written_as_an_empty_one() {
    let sandbox = Sandbox::new();
    let run = sandbox.write("sets.txt", "1 2\n3 4\n").run("hitting-set sets.txt -k 1 -o out.csv");
    assert!(run.stderr.contains("out.csv is not written") && !sandbox.path("out.csv").exists());
}
