use std::collections::HashMap;

use algos_adaptive::colouring::PivotOrder;
use graph_stream::Edge;
use testkit::colouring::pivots;
use testkit::{Script, families};

use crate::common::{Sandbox, update_list};

/// A triangle with a tail, in both directions, and an edge that comes and goes.
const KITE: &str = "+ a b\n+ b a\n+ b c\n+ c b\n+ c a\n+ a c\n+ c d\n+ d c\n+ c e\n- e c\n";

fn listing(edges: &[Edge], line: fn(u32, u32) -> String) -> String {
    edges.iter().map(|edge| line(edge.low(), edge.high())).collect()
}

fn pairs(sandbox: &Sandbox, name: &str) -> Vec<(u32, u32)> {
    let pair = |row: Vec<String>| (row[0].parse().unwrap(), row[1].parse().unwrap());
    sandbox.rows(name).into_iter().map(pair).collect()
}

#[test]
fn colours_follow_the_simple_graph_in_the_users_labels() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", KITE);
    for command in ["colour g.txt", "color g.txt --sketch-only", "colour g.txt --epsilon 0.1"] {
        let answer = sandbox.json(&format!("{command} -o out.csv"));
        for (key, value) in [("colours", 3), ("max_degree", 3), ("colour_limit", 4)] {
            assert_eq!(answer[key], value, "{key} of {command}");
        }
        assert_eq!(answer["max_degree_source"], "exact");
        assert!(sandbox.read("out.csv").starts_with("vertex,colour\n"));
        let rows = sandbox.rows("out.csv");
        let colour: HashMap<&str, &str> = rows.iter().map(|row| (&*row[0], &*row[1])).collect();
        assert_eq!(colour.len(), 5);
        for (u, v) in [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")] {
            assert_ne!(colour[u], colour[v]);
        }
    }
}

#[test]
fn the_summary_says_how_the_degree_was_found_beyond_the_sample() {
    let (sandbox, edges) = (Sandbox::new(), families::clique(0..300));
    sandbox.write("both.txt", listing(&edges, |u, v| format!("{u} {v}\n{v} {u}\n")));
    let answer = sandbox.json("colour both.txt --sketch-only");
    assert_eq!((&answer["max_degree"], &answer["colours"]), (&299.into(), &300.into()));
    assert_eq!(answer["max_degree_source"], "exact");
    assert!(answer["kept_edges"].as_u64().unwrap() < edges.len() as u64 * 3 / 5);

    sandbox.write("uneven.txt", update_list(&Script::leaving(&edges, 0, 1.into())));
    let answer = sandbox.json("colour uneven.txt --memory 8MB");
    assert_eq!((&answer["max_degree"], &answer["colours"]), (&299.into(), &300.into()));
}

#[test]
fn a_pipe_is_coloured_in_one_pass_once_its_size_is_given() {
    let sandbox = Sandbox::new();
    let piped = |options: &str| sandbox.pipe(&format!("colour - {options}"), KITE.as_bytes());
    let answer = piped("--max-degree 3 --vertices 5 --json").json();
    assert_eq!((&answer["colours"], &answer["passes"]), (&3.into(), &1.into()));
    assert_eq!(piped("--json").json()["colours"], 3);
    piped("--sketch-only").assert_fails(2, "--max-degree");
    piped("--max-degree 3").assert_fails(2, "--vertices");
    piped("--epsilon 1").assert_fails(2, "epsilon");
    piped("--max-degree 1 --vertices 50 -o out.csv").assert_fails(1, "may be too low");
    assert!(!sandbox.path("out.csv").exists());
}

#[test]
fn shards_merge_into_the_colouring_of_the_whole() {
    let sandbox = Sandbox::new();
    let list = update_list(&Script::leaving(&families::random(150, 0.8, 1.into()), 500, 1.into()));
    let lines: Vec<&str> = list.split_inclusive('\n').collect();
    let (first, second) = lines.split_at(lines.len() / 2);
    sandbox.write("g.txt", &list).write("a.txt", first.concat()).write("b.txt", second.concat());
    let size = "--max-degree 149 --vertices 150 --epsilon 0.6";
    for shard in ["a", "b"] {
        sandbox.json(&format!("sketch {shard}.txt --for colour {size} -o {shard}.sketch"));
    }
    sandbox.json("merge a.sketch b.sketch -o g.sketch");
    sandbox.json("colour g.sketch -o merged.csv");
    sandbox.json(&format!("colour g.txt {size} -o whole.csv"));
    assert_eq!(sandbox.read("merged.csv"), sandbox.read("whole.csv"));
    sandbox.run("colour g.sketch --max-degree 148").assert_fails(1, "greatest degree");
}

#[test]
fn clusters_and_independent_sets_equal_pivoting_in_memory() {
    let (sandbox, edges) = (Sandbox::new(), families::random(200, 0.2, 1.into()));
    sandbox.write("g.txt", update_list(&Script::leaving(&edges, 2000, 1.into())));
    let expected = pivots(0..200, edges, |vertex| PivotOrder::new(5.into()).rank(vertex));
    let members: Vec<_> =
        expected.iter().filter(|(v, pivot)| v == pivot).map(|(v, _)| [v.to_string()]).collect();
    for (options, passes) in [
        ("", 1..=1),
        ("-p 100 --sketch-only", 4..=9),
        ("--two-passes --vertices 200", 2..=2),
        ("--two-passes --sketch-only", 3..=3),
    ] {
        let command = format!("correlation-clustering g.txt --seed 5 {options} -o out.csv");
        let answer = sandbox.json(&command);
        assert_eq!(pairs(&sandbox, "out.csv"), expected, "{options}");
        assert_eq!(answer["clusters"], members.len());
        assert!(passes.contains(&answer["passes"].as_u64().unwrap()), "{options}: {answer}");
    }
    let answer = sandbox.json("independent-set g.txt --seed 5 -p 100 -o out.csv");
    assert_eq!(sandbox.rows("out.csv"), members);
    assert_eq!(answer["size"], members.len());
}

#[test]
fn faults_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", KITE).write("absent.txt", "+ a b\n- b c\n");
    for command in ["colour", "independent-set", "correlation-clustering"] {
        sandbox.run(&format!("{command} absent.txt")).assert_fails(1, "between b and c");
        sandbox.run(&format!("{command} g.txt --memory 100")).assert_fails(3, "--memory");
        let cause = if command == "colour" { "--max-degree" } else { "once" };
        sandbox.pipe(&format!("{command} - --sketch-only"), KITE.as_bytes()).assert_fails(2, cause);
    }
}

#[test]
fn repeats_do_not_hide_the_greatest_degree() {
    let clique = |first: u32, size: u32| -> String {
        let pairs = (first..first + size).flat_map(|v| (first..v).map(move |u| (u, v)));
        pairs.map(|(u, v)| format!("{u} {v}\n")).collect()
    };
    // The largest clique is listed once, and so looks small beside the others.
    let repeated: String = (10..210).map(|nth| clique(10 * nth, 10).repeat(4)).collect();
    let sandbox = Sandbox::new();
    let answer =
        sandbox.write("g.txt", repeated + &clique(0, 21)).json("colour g.txt --memory 2MB");
    assert_eq!(
        (&answer["max_degree_source"], &answer["max_degree"]),
        (&"exact".into(), &20.into())
    );
    assert_eq!(answer["colours"], 21);
}
