use serde_json::{Value, json};
use testkit::{Random, Script, Seed, families};

use crate::common::{Sandbox, update_list};

/// Leaves the path a, b, c, d, in which a greedy choice of the first edge blocks both others.
const PATH: &str = "+ b c\n+ a b\n+ a e\n+ c d\n- e a\n";

fn values<const N: usize>(answer: &Value, keys: [&str; N]) -> Value {
    json!(keys.map(|key| &answer[key]).to_vec())
}

fn sorted_rows(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let mut rows = sandbox.rows(name);
    rows.iter_mut().for_each(|row| row.sort());
    rows.sort();
    rows.iter().map(|row| row.join(" ")).collect()
}

#[test]
fn every_method_with_deletions_matches_the_ends_of_a_path() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", PATH);
    for method in ["", "--epsilon 0.1 --sketch-only", "-k 2", "-k 2 --sketch-only", "--single-pass"]
    {
        let answer = sandbox.json(&format!("matching g.txt {method} -o out.csv"));
        let found = values(&answer, ["size", "weight", "upper_bound", "vertices"]);
        assert_eq!(found, json!([2, 2, 2, 5]), "{method}");
        assert_eq!(sorted_rows(&sandbox, "out.csv"), ["a b", "c d"], "{method}");
    }
    let beyond = sandbox.json("matching g.txt -k 1 --sketch-only");
    assert_eq!(values(&beyond, ["within_k", "upper_bound", "passes"]), json!([false, null, 1]));
}

#[test]
fn weights_are_used_only_when_asked_for_and_missed_when_absent() {
    let sandbox = Sandbox::new();
    sandbox
        .write("w.csv", "from,to,weight\na,b,1\nb,c,0.5\nc,b,2.75\nc,d,1.5\n")
        .write("g.txt", PATH);
    let answer = sandbox.json("matching w.csv --weighted -o out.csv");
    assert_eq!(values(&answer, ["size", "weight", "upper_bound"]), json!([1, 2.75, 2.75]));
    assert_eq!(sandbox.read("out.csv"), "source,target,weight\n\"b\",\"c\",2.75\n");
    assert_eq!(sandbox.json("matching w.csv")["size"], 2);
    sandbox.run("matching g.txt --weighted").assert_fails(1, "weight");
}

#[test]
fn a_small_budget_costs_passes_and_too_small_a_one_is_refused() {
    let sandbox = Sandbox::new();
    let half: Vec<graph_stream::Edge> =
        (0..300).flat_map(|i| (i..300).map(move |j| (i, 300 + j).into())).collect();
    sandbox.write("g.txt", update_list(&Script::leaving(&half, 1000, Seed::new(1))));
    for (method, least) in [("--maximal", 150), ("--epsilon 0.05", 285)] {
        let answer = sandbox.json(&format!("matching g.txt {method} -p 8"));
        assert!(answer["size"].as_u64() >= Some(least) && answer["passes"].as_u64() > Some(1));
        assert_eq!(values(&answer, ["upper_bound", "guarantee"]), json!([300, "exact"]));
    }
    sandbox.run("matching g.txt --memory 20KB").assert_fails(3, "at least");
}

#[test]
fn pipes_deletions_and_clashing_options_are_explained() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", PATH);
    assert_eq!(sandbox.pipe("matching - --json", PATH.as_bytes()).json()["method"], "exact-log");
    sandbox.pipe("matching - -p 2", PATH.as_bytes()).assert_fails(2, "once");
    sandbox.pipe("matching - --factor 2", PATH.as_bytes()).assert_fails(2, "--vertices");
    for command in ["matching", "matching-size --planar", "vertex-cover"] {
        sandbox.run(&format!("{command} g.txt --insert-only")).assert_fails(1, "line 5");
    }
    sandbox.run("matching g.txt --maximal --weighted").assert_fails(2, "--weighted");
    sandbox.run("matching g.txt --epsilon 1").assert_fails(2, "epsilon");
    assert_eq!(sandbox.json("matching-size g.txt")["method"], "exact-log");
    sandbox.run("matching-size g.txt --single-pass").assert_fails(2, "--arboricity");
    sandbox.run("vertex-cover g.txt --single-pass").assert_fails(2, "-k");

    let greedy = sandbox.pipe("matching - --insert-only --json", b"b c\na b\nc d\n").json();
    assert_eq!(values(&greedy, ["size", "upper_bound", "vertices"]), json!([1, 2, 4]));
}

#[test]
fn sketches_of_shards_merge_and_remember_their_parameters() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "+ 1 2\n+ 2 3\n+ 8 9\n").write("b.txt", "+ 3 4\n- 8 9\n");
    for (command, options, key) in [
        ("matching", "-k 3", "size"),
        ("matching", "--factor 1 --vertices 10", "size"),
        ("matching-size", "--planar --vertices 100", "estimate"),
        ("vertex-cover", "-k 3", "size"),
    ] {
        for shard in ["a", "b"] {
            let sketch = format!("sketch {shard}.txt -o {shard}.sketch --sketch-only");
            sandbox.json(&format!("{sketch} --for {command} {options}"));
        }
        sandbox.json("merge a.sketch b.sketch -o both.sketch");
        let answer = sandbox.json(&format!("{command} both.sketch"));
        assert_eq!(values(&answer, [key, "vertices"]), json!([2, 6]), "{command} {options}");
    }
}

#[test]
fn every_estimate_brackets_the_matching_of_a_grid() {
    let (sandbox, mut grid) = (Sandbox::new(), families::grid(50, 60));
    let lines = |edges: &[graph_stream::Edge]| -> String {
        edges.iter().map(|edge| format!("{} {}\n", edge.low(), edge.high())).collect()
    };
    sandbox.write("sorted.txt", lines(&grid));
    Seed::new(1).rng().shuffle(&mut grid);
    sandbox.write("g.txt", lines(&grid));
    for promise in ["--planar --sketch-only", "--arboricity 2 --insert-only", "--random-order"] {
        let answer = sandbox.json(&format!("matching-size g.txt {promise}"));
        let [lower, upper] =
            ["lower_bound", "upper_bound"].map(|key| answer[key].as_u64().unwrap());
        assert!(lower > 300 && (lower..=upper).contains(&1500), "{promise}: {answer}");
        assert_eq!(answer["vertices"], 3000);
    }
    sandbox.run("matching-size sorted.txt --random-order").assert_fails(1, "not in random order");
}

#[test]
fn a_cover_is_written_only_if_there_is_one() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "a hub\nb hub\nc hub\nc tail\nc toe\n").write("out.csv", "old");
    let keys = ["within_k", "size", "lower_bound", "vertices"];
    let none = sandbox.json("vertex-cover g.txt -k 1 -o out.csv");
    assert_eq!(
        (values(&none, keys), &*sandbox.read("out.csv")),
        (json!([false, null, 2, 6]), "old")
    );
    let least = sandbox.json("vertex-cover g.txt -k 5 -o out.csv");
    assert_eq!(values(&least, keys), json!([true, 2, 2, 6]));
    assert_eq!(sorted_rows(&sandbox, "out.csv"), ["c", "hub"]);
    let greedy = sandbox.json("vertex-cover g.txt --insert-only");
    assert_eq!(values(&greedy, keys), json!([null, 4, 2, 6]));
    let doubled = sandbox.json("vertex-cover g.txt");
    assert_eq!(doubled["size"], 2 * doubled["lower_bound"].as_u64().unwrap());
}

#[test]
fn a_sample_that_was_sized_for_fewer_vertices_gives_no_answer() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.txt",
        (1..=300_000).map(|v| format!("{} {}\n", 2 * v, 2 * v + 1)).collect::<String>(),
    );
    for command in ["matching --factor 30", "matching-size --arboricity 30"] {
        sandbox.run(&format!("{command} g.txt --vertices 1000")).assert_fails(1, "1000 vertices");
    }
}
