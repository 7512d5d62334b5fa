use std::io::Write;

use algos_single_pass::connectivity::ForestSketch;
use algos_single_pass::prelude::*;
use testkit::{Random, Script, Seed, families};

use crate::common::{Sandbox, update_list};

fn stream() -> String {
    update_list(&Script::leaving(
        &families::random(400, 0.005, Seed::default()),
        20_000,
        Seed::default(),
    ))
}

#[test]
fn a_stream_split_anywhere_gives_the_answer_of_the_whole() {
    let (sandbox, text) = (Sandbox::new(), stream());
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    sandbox.write("all.txt", &text);
    for (cut, storage) in [(1, ""), (20_000, ""), (27_000, "--sketch-only")] {
        let whole = sandbox.json(&format!("forest all.txt -o whole.csv {storage}"));
        sandbox.write("a.txt", lines[..cut].concat()).write("b.txt", lines[cut..].concat());
        sandbox.json(&format!("sketch a.txt -o a {storage}"));
        sandbox.json(&format!("sketch b.txt -o b {storage}"));
        sandbox.json("merge b a -o merged");
        sandbox.json("sketch a b.txt -o continued");
        for inputs in ["merged", "continued", "a b", "b a.txt", "b a.txt --memory 64MB"] {
            let answer = sandbox.json(&format!("forest {inputs} -o parts.csv"));
            for key in ["components", "edges", "vertices", "updates", "deletions"] {
                assert_eq!(answer[key], whole[key], "{key} of {inputs}");
            }
            assert_eq!(sandbox.read("parts.csv"), sandbox.read("whole.csv"), "{inputs}");
        }
        sandbox.json("merge merged --subtract b -o rest");
        sandbox.json("forest rest -o rest.csv");
        sandbox.json("forest a.txt -o a.csv");
        assert_eq!(sandbox.rows("rest.csv").len(), sandbox.rows("a.csv").len());
        assert_eq!(sandbox.json("info merged")["vertices"], whole["vertices"]);
    }
}

#[test]
fn text_labels_merge_with_a_vertex_list_and_without() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "+ ann bob\n+ bob cy\n").write("b.txt", "+ dee cy\n- bob cy\n");
    sandbox.write("names", "ann\nbob\ncy\ndee\n");
    for options in ["", "--vertex-list names"] {
        sandbox.json(&format!("sketch a.txt -o a {options}"));
        sandbox.json(&format!("sketch b.txt -o b {options}"));
        sandbox.json("merge a b -o sum");
        sandbox.json("components sum -o out.csv");
        let mut rows: Vec<String> =
            sandbox.rows("out.csv").iter().map(|row| row.join(" ")).collect();
        rows.sort();
        assert_eq!(rows, ["ann ann", "bob ann", "cy cy", "dee cy"]);
    }
}

#[test]
fn labelled_shards_merge_at_sketched_hubs_and_are_refused_when_both_are_dense() {
    let sandbox = Sandbox::new();
    let hubs = |shard: u32| {
        let leaves = (0..9000)
            .map(move |leaf| format!("+ hub{} leaf{}\n", (leaf + shard) % 3, leaf * 3 + shard));
        String::from_iter(leaves) + ["+ hub0 hub1\n+ hub1 hub2\n", "- hub1 hub0\n"][shard as usize]
    };
    let clique = |name: &str, size: u32| {
        String::from_iter(
            (0..size).flat_map(|v| (0..v).map(move |u| format!("{name}{u} {name}{v}\n"))),
        )
    };
    sandbox
        .write("a.txt", hubs(0))
        .write("b.txt", hubs(1))
        .write("c.txt", clique("c", 400))
        .write("d.txt", clique("d", 400));
    for (command, more) in [("components", ""), ("edge-connectivity", "-k 2")] {
        for shard in ["a", "b"] {
            sandbox.json(&format!("sketch --for {command} {more} {shard}.txt -o {shard}"));
        }
        sandbox.json("merge b a a --subtract a -o sum");
        let (sum, whole) = (sandbox.json("info sum"), sandbox.json("components a.txt b.txt"));
        assert_eq!(sum["vertices"], whole["vertices"]);
        let answer = sandbox.json(&format!("{command} {more} sum"));
        assert_eq!(
            answer.get("components").unwrap_or(&answer["edge_connectivity"]),
            if more.is_empty() { 2 } else { 0 }
        );
    }
    sandbox.write("e.txt", clique("e", 40) + "c0 e0\n");
    for shard in ["c", "d", "e"] {
        sandbox.json(&format!("sketch {shard}.txt --sketch-only -o {shard}"));
    }
    assert_eq!(sandbox.json("components e c")["largest_component"], 440);
    sandbox.run("merge c d -o sum").assert_fails(1, "pass --vertex-list");
}

#[test]
fn sketches_that_do_not_fit_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "+ 1 2\n");
    sandbox.json("sketch g.txt -o plain");
    sandbox.json("sketch --for=forest g.txt -o seeded --seed 5");
    sandbox.run("merge plain seeded -o sum").assert_fails(1, "differ in seed: 0 and 5");
    sandbox.run("components seeded --seed 6").assert_fails(1, "seed");
    sandbox.run("merge plain g.txt -o sum").assert_fails(1, "g.txt: not a saved sketch");
    assert_eq!(sandbox.json("components seeded")["seed"], 5);
    assert!(!sandbox.path("sum").exists());

    let bytes = std::fs::read(sandbox.path("plain")).unwrap();
    let altered =
        |place: usize| [&bytes[..place], &[bytes[place] ^ 1], &bytes[place + 1..]].concat();
    for (contents, cause) in
        [(bytes[..40].to_vec(), "truncated"), (altered(50), "damaged"), (altered(8), "version 3")]
    {
        sandbox.write("bad", contents).run("components bad").assert_fails(1, cause);
    }
}

#[test]
fn the_library_and_the_command_open_each_others_files() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "+ 1 2\n+ 3 4\n").json("sketch g.txt -o s");
    let mut sketch = ForestSketch::from_bytes(&std::fs::read(sandbox.path("s")).unwrap()).unwrap();
    sketch.insert(2, 3);
    assert_eq!(
        sandbox.pipe("components - --json", &sketch.to_bytes()).json()["largest_component"],
        4
    );
}

#[test]
fn a_file_of_format_version_one_opens_with_its_labels() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s", include_bytes!("../fixtures/v1/network.sketch"))
        .write("more.txt", "+ Lisbon Berlin\n");
    let answer = sandbox.json("components s more.txt -o out.csv");
    assert_eq!((&answer["components"], &answer["updates"]), (&2.into(), &17.into()));
    assert!(sandbox.read("out.csv").contains(r#""Madrid","Berlin""#));
}

/// Two hubs with the same 1,500 leaves, which the second then loses but for one.
fn hub_stream() -> String {
    let spokes = |op: &str, hub: u32, from: u32| {
        String::from_iter((from..1502).map(|leaf| format!("{op} {hub} {}\n", 1021 * leaf)))
    };
    spokes("+", 0, 2) + &spokes("+", 1, 2) + &spokes("-", 1, 3)
}

#[test]
fn checkpoints_of_every_format_version_resume_and_merge() {
    // Each was taken after 3,200 updates of this stream, with both hubs in cells.
    let (stream, sandbox) = (hub_stream(), Sandbox::new());
    let rest = String::from_iter(stream.split_inclusive('\n').skip(3200));
    sandbox.write("g.txt", &stream).json("forest g.txt -o whole.csv");
    sandbox.write("rest.txt", rest).json("sketch rest.txt -o rest");
    let fixtures = [
        &include_bytes!("../fixtures/v1/hubs.checkpoint")[..],
        include_bytes!("../fixtures/v2/hubs.checkpoint"),
    ];
    for (version, saved) in (1..).zip(fixtures) {
        assert_eq!(sandbox.write("state", saved).json("info state")["format_version"], version);
        assert_eq!(sandbox.json("merge state rest -o sum")["format_version"], 2);
        sandbox.json("forest sum -o merged.csv");
        let run =
            sandbox.run("forest g.txt --checkpoint state --checkpoint-every 900 -o resumed.csv");
        assert!(run.stderr.contains("after update 3200"), "{}", run.stderr);
        for answer in ["merged.csv", "resumed.csv"] {
            assert!(sandbox.read(answer) == sandbox.read("whole.csv"), "{answer} of {version}");
        }
    }
}

#[test]
fn a_run_killed_at_random_moments_resumes_to_the_same_answer() {
    let (sandbox, text) = (Sandbox::new(), stream().replace(' ', " v"));
    let whole = sandbox.write("g.txt", &text).json("forest g.txt --sketch-only -o whole.csv");
    // Saves are so frequent that most kills land in one.
    let arguments = "forest g.txt --sketch-only --checkpoint state --checkpoint-every 1000 -o resumed.csv --json";
    let saved_updates = || {
        if sandbox.path("state").exists() {
            sandbox.json("info state")["updates"].as_u64()
        } else {
            None
        }
    };
    let (mut rng, mut reached) = (Seed::default().rng(), None);
    for _ in 0..6 {
        let modified =
            || std::fs::metadata(sandbox.path("state")).and_then(|file| file.modified()).ok();
        let (before, mut child) = (modified(), sandbox.command(arguments).spawn().unwrap());
        while modified() == before && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        std::thread::sleep(std::time::Duration::from_micros(rng.below(30_000)));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(saved_updates() >= reached.max(Some(1)));
        reached = saved_updates();
    }
    let run = sandbox.run(arguments);
    assert!(run.stderr.contains("resuming from state"));
    assert_eq!(run.json()["updates"], whole["updates"]);
    assert_eq!(sandbox.read("resumed.csv"), sandbox.read("whole.csv"));
}

#[test]
fn a_checkpoint_of_other_input_is_refused() {
    let sandbox = Sandbox::new();
    let arguments = "components g.txt --checkpoint state --checkpoint-every 2";
    sandbox.write("g.txt", "+ 1 2\n+ 2 3\n+ 5 6\n").json(arguments);
    let mut log = std::fs::OpenOptions::new().append(true).open(sandbox.path("g.txt")).unwrap();
    log.write_all(b"- 1 2\n").unwrap();
    assert_eq!(sandbox.json(arguments)["components"], 3);
    sandbox
        .write("g.txt", "+ 1 2\n+ 2 4\n+ 5 6\n- 1 2\n")
        .run(arguments)
        .assert_fails(1, "other input");
}
