use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};
use testkit::{Script, Seed, families};

use crate::common::{Sandbox, hard_cuts, update_list};

#[test]
fn components_are_named_after_their_least_label() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "+ pear fig\n+ fig apple\n+ 10 9\n+ 9 pear\n- pear 9\n+ kiwi kiwi\n");
    let answer = sandbox.json("components g.txt -o out.csv");
    let keys = [
        "components",
        "largest_component",
        "vertices",
        "updates",
        "self_loops",
        "passes",
        "seed",
        "guarantee",
    ];
    assert_eq!(json!(keys.map(|key| &answer[key])), json!([3, 3, 6, 6, 1, 1, 0, "exact"]));
    let mut rows: Vec<String> =
        sandbox.read("out.csv").replace('"', "").lines().map(String::from).collect();
    assert_eq!(rows.remove(0), "vertex,component");
    rows.sort();
    assert_eq!(rows, ["10,9", "9,9", "apple,apple", "fig,apple", "kiwi,kiwi", "pear,apple"]);
}

#[test]
fn the_summary_says_how_the_file_was_read() {
    let sandbox = Sandbox::new();
    let summary =
        sandbox.pipe("forest - --sketch-only -o f.jsonl", b"year,To,From\n1999,a,b\n").stdout;
    assert!(["From", "To", "certified"].iter().all(|word| summary.contains(word)), "{summary}");
    assert!(sandbox.read("f.jsonl").starts_with(r#"{"source":"#));
}

#[test]
fn deleting_an_absent_edge_is_an_error_with_its_line() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "+ a b\n+ b c\n- a c\n+ c d\n").write("out.csv", "old");
    for storage in ["", "--sketch-only"] {
        sandbox.write("lone.txt", "+ a b\n- c d\n");
        let run = sandbox.run(&format!("components lone.txt {storage}"));
        run.assert_fails(1, "lone.txt, line 2: the edge between c and d is deleted more often");
    }
    sandbox.run("components g.txt -o out.csv").assert_fails(1, "g.txt, line 3");
    assert_eq!(sandbox.read("out.csv"), "old");
}

#[test]
fn a_failed_decode_is_retried_on_a_file_and_reported_on_a_pipe() {
    let sandbox = Sandbox::new();
    let text = hard_cuts(60);
    sandbox.write("g.txt", &text);
    let mut retried = 0;
    for seed in 0..40 {
        let options = format!("--sketch-only --columns 1 --seed {seed} --json");
        let piped = sandbox.pipe(&format!("components - {options}"), text.as_bytes());
        if piped.status != Some(0) {
            piped.assert_fails(3, "could not be decoded");
            let run = sandbox.run(&format!("components g.txt {options}"));
            assert!(run.stderr.contains("retrying with seed"));
            let answer = run.json();
            assert!(answer["components"] == 1 && answer["seed"] != seed && answer["passes"] != 1);
            retried += 1;
        }
    }
    assert!(retried > 0);
}

#[test]
fn a_budget_that_is_too_small_exits_with_three() {
    let sandbox = Sandbox::new();
    sandbox
        .write("g.txt", update_list(&Script::leaving(&families::path(5000), 0, Seed::default())));
    sandbox.run("components g.txt --sketch-only --memory 2MB").assert_fails(3, "needs at least");
    assert_eq!(sandbox.json("components g.txt --memory 2MB")["components"], 1);
}

#[test]
fn reports_come_at_exact_multiples_and_at_the_end() {
    let script =
        Script::leaving(&families::random(300, 0.008, Seed::default()), 30_000, Seed::default());
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", update_list(&script));
    for storage in ["", "--sketch-only"] {
        let output = sandbox.run(&format!("components g.txt --every 7001 {storage}")).stdout;
        let lines: Vec<Value> =
            output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert_eq!(lines.len(), script.steps.len().div_ceil(7001));
        for (nth, line) in (1..).zip(lines) {
            let steps = script.steps[..script.steps.len().min(nth * 7001)].to_vec();
            assert_eq!(line["updates"], steps.len());
            assert_eq!(line["components"], Script { steps }.oracle().component_count());
        }
    }
}

#[test]
fn a_pipe_is_answered_while_it_is_still_open() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("components - --every 2").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (updates, components) in
        [("+ 1 2\n+ 3 4\n", 2), ("+ 2 3\n+ 1 4\n", 1), ("- 1 2\n- 3 4\n", 2)]
    {
        input.write_all(updates.as_bytes()).unwrap();
        let line: Value = serde_json::from_str(&lines.next().unwrap().unwrap()).unwrap();
        assert_eq!(line["components"], components);
    }
    drop(input);
    assert!(lines.next().is_none() && child.wait().unwrap().success());
}

#[test]
fn the_plan_bounds_the_sketch() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.txt",
        update_list(&Script::leaving(&families::cycle(20_000), 0, Seed::default())),
    );
    let bytes = |arguments| sandbox.json(arguments)["sketch_bytes"].as_u64().unwrap();
    let used = bytes("components g.txt --sketch-only");
    assert!((used..2 * used).contains(&bytes("plan --vertices 20000 --degree 2 --sketch-only")));
    assert!(
        bytes("plan --vertices 1000000 --failure-probability 1e-12")
            > bytes("plan --vertices 1000000")
    );
}

#[test]
fn the_method_follows_the_input_and_the_options() {
    let (sandbox, plain, changing) =
        (Sandbox::new(), "a b\nb c\nd e\n", "+ a b\n+ b c\n+ c d\n+ d e\n- d c\n");
    sandbox
        .write("plain.txt", plain)
        .write("changing.txt", changing)
        .json("sketch changing.txt -o saved");
    for (arguments, input, method) in [
        ("plain.txt", "", "union-find"),
        ("-", plain, "union-find"),
        ("plain.txt --insert-only", "", "union-find"),
        ("changing.txt", "", "exact-log"),
        ("-", changing, "sketch"),
        ("plain.txt --single-pass", "", "sketch"),
        ("plain.txt --sketch-only", "", "sketch"),
        ("plain.txt --columns 5", "", "sketch"),
        ("plain.txt --checkpoint state", "", "sketch"),
        ("saved", "", "sketch"),
        ("changing.txt plain.txt", "", "exact-log"),
    ] {
        let answer =
            sandbox.pipe(&format!("components {arguments} --json"), input.as_bytes()).json();
        assert_eq!(
            (&answer["method"], &answer["components"]),
            (&method.into(), &2.into()),
            "{arguments}"
        );
    }
}

#[test]
fn deletions_and_text_that_start_late_are_read_or_refused() {
    let sandbox = Sandbox::new();
    let path = |op: &str| (1..100_000).map(|v| format!("{op}{} {v}\n", v - 1)).collect::<String>();
    sandbox.write("late.txt", path("+ ") + "- 5 6\n+ 0 x\n+ 18446744073709551615 y\n");
    for options in ["", "--memory 4MB", "--single-pass"] {
        let answer = sandbox.json(&format!("components late.txt {options} -o out.csv"));
        assert_eq!((&answer["components"], &answer["vertices"]), (&3.into(), &100_003.into()));
        assert!(sandbox.read("out.csv").ends_with("\"x\",0\n\"18446744073709551615\",\"18446744073709551615\"\n\"y\",\"18446744073709551615\"\n"));
    }
    sandbox.write("no-op.txt", path("") + "- 5 6\n");
    sandbox.run("components no-op.txt").assert_fails(1, "no-op.txt, line 100000");
}

#[test]
fn a_file_beyond_its_budget_is_read_again_and_gives_the_pipes_forest() {
    let script = Script::leaving(&families::joined_cliques(3, 300, 1), 20_000, Seed::default());
    let (sandbox, text) = (Sandbox::new(), update_list(&script));
    sandbox.write("g.txt", &text).pipe("forest - -o piped.csv --json", text.as_bytes()).json();
    for command in ["components", "forest"] {
        let answer = sandbox.json(&format!("{command} g.txt --memory 300KB -o out.csv"));
        assert_eq!(
            (&answer["method"], &answer["components"]),
            (&"sample-and-contract".into(), &1.into())
        );
        assert!(
            answer["passes"].as_u64() <= Some(5)
                && answer["sketch_bytes"].as_u64() <= Some(300_000),
            "{answer}"
        );
    }
    assert!(sandbox.read("out.csv") == sandbox.read("piped.csv"));
}
