//! `--memory` beside labels, and where memory is taken all at once.

use crate::common::Sandbox;

/// The budget in kilobytes that a refusal asks for.
fn budget_asked_for(message: &str) -> u64 {
    let (_, rest) = message.split_once("(--memory ").unwrap();
    rest.split_once("KB").unwrap().0.parse().unwrap()
}

fn path_of_long_labels(vertices: usize) -> String {
    (1..vertices).map(|v| format!("{:x>200} {v:x>200}\n", v - 1)).collect()
}

#[test]
fn labels_and_a_one_pass_sketch_share_the_budget() {
    let (sandbox, path) = (Sandbox::new(), path_of_long_labels(4000));
    sandbox.write("g.txt", &path);
    for command in ["components --sketch-only", "forest --insert-only"] {
        let sketch = sandbox.json(&format!("{command} g.txt"))["sketch_bytes"].as_u64().unwrap();
        let (labels, run) = (4000 * 200, |bytes| format!("{command} - --json --memory {bytes}"));
        sandbox.pipe(&run(sketch + labels - 1), path.as_bytes()).assert_fails(3, "memory");
        let answer = sandbox.pipe(&run(2 * sketch + 3 * labels), path.as_bytes()).json();
        assert_eq!((&answer["components"], &answer["vertices"]), (&1.into(), &4000.into()));
    }
}

#[test]
fn a_multi_pass_command_plans_with_what_the_labels_leave() {
    let sandbox = Sandbox::new();
    let numbered: String = (1..20_000).map(|v| format!("{} {v}\n", v - 1)).collect();
    // Without a deletion one greedy pass would do.
    let deleting = |path: String| {
        let rows: String = path.lines().map(|row| format!("+ {row}\n")).collect();
        format!("+ 0 2\n- 0 2\n{rows}")
    };
    sandbox.write("numbered.txt", deleting(numbered));
    sandbox.write("labelled.txt", deleting(path_of_long_labels(20_000)));
    let run = |file, kilobytes| {
        sandbox.run(&format!("matching --maximal {file} --json --memory {kilobytes}KB"))
    };
    let unlabelled = budget_asked_for(&run("numbered.txt", 100).stderr);
    let refused = run("labelled.txt", unlabelled.max(4500));
    refused.assert_fails(3, "needs at least");
    let needed = budget_asked_for(&refused.stderr);
    assert!(needed > unlabelled + 4000, "{needed} KB with labels, and {unlabelled} without");
    assert!(run("labelled.txt", needed).json()["size"].as_u64() >= Some(5000));
}

#[test]
fn generate_refuses_a_stream_that_it_has_no_room_for() {
    let sandbox = Sandbox::new();
    sandbox.run("generate sparse -o g.bin --memory 64MB").assert_fails(3, "needs at least");
    assert!(!sandbox.path("g.bin").exists());
    assert_eq!(sandbox.json("generate path -o g.bin --memory 1MB")["components"], 1);
}

#[test]
fn the_spectral_sketch_is_refused_before_it_is_allocated() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", (3..4000).map(|v| format!("{} {v}\n", v - 1)).collect::<String>());
    let options = "--epsilon 0.01 --spectral --single-pass --sketch-only --memory 64MB";
    sandbox.run(&format!("sparsify g.txt {options}")).assert_fails(3, "needs at least");
}
