use serde_json::json;
use testkit::{Script, Seed, families};

use crate::common::{Sandbox, update_list};

/// Two triangles and a bridge that is listed twice.
const DUMBBELL: &str = "+ a b\n+ b m\n+ m a\n+ x y\n+ y z\n+ z x\n+ m x\n+ x m\n";

const FORMS: [&str; 3] = ["", "--sketch-only", "--insert-only"];

fn dumbbell() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", DUMBBELL);
    sandbox
}

#[test]
fn bipartite_writes_the_sides_or_an_odd_cycle() {
    let sandbox = dumbbell();
    sandbox.write("path.txt", "+ a b\n+ b c\n+ c c\n");
    for form in FORMS {
        let odd = sandbox.json(&format!("bipartite g.txt {form} -o cycle.csv"));
        assert_eq!(json!([odd["bipartite"], odd["odd_cycle_length"]]), json!([false, 3]));
        let cycle = sandbox.rows("cycle.csv");
        assert!(cycle.len() == 3 && (0..3).all(|at| cycle[at][1] == cycle[(at + 1) % 3][0]));
        assert_eq!(sandbox.json(&format!("bipartite path.txt {form} -o s.csv"))["bipartite"], true);
        let mut sides = sandbox.rows("s.csv");
        sides.sort();
        assert!(sides[0][1] == sides[2][1] && sides[0][1] != sides[1][1]);
    }
}

#[test]
fn a_repeated_bridge_is_one_edge_unless_copies_count() {
    let sandbox = dumbbell();
    for form in FORMS {
        let run = |command: &str| sandbox.json(&format!("{command} g.txt {form} -o out.csv"));
        assert_eq!(run("edge-connectivity -k 3")["edge_connectivity"], 1);
        assert_eq!(sandbox.read("out.csv"), "source,target\n\"m\",\"x\"\n");
        assert_eq!(run("edge-connectivity -k 3 --multigraph")["edge_connectivity"], 2);
        assert_eq!(run("edge-connectivity -k 1")["edge_connectivity"], 1);
        assert!(sandbox.rows("out.csv").is_empty());
        run("edge-connectivity -k 1 --certificate");
        assert_eq!(sandbox.rows("out.csv").len(), 5);
        assert_eq!(run("bridges")["two_edge_connected_components"], 2);
        assert_eq!(sandbox.read("out.csv"), "source,target\n\"m\",\"x\"\n");
        assert_eq!(run("bridges --multigraph --components")["bridges"], 0);
        assert!(sandbox.rows("out.csv").iter().map(|row| &row[1]).eq(["a"; 6]));
    }
    sandbox.run("edge-connectivity g.txt -k 0").assert_fails(2, "k must be");
}

#[test]
fn vertex_connectivity_writes_a_separator() {
    let sandbox = dumbbell();
    for (form, guarantee) in [("", "exact"), ("--sketch-only", "calibrated")] {
        let answer = sandbox.json(&format!("vertex-connectivity g.txt -k 2 {form} -o out.csv"));
        assert_eq!(
            json!([answer["vertex_connectivity"], answer["guarantee"]]),
            json!([1, guarantee])
        );
        assert!(["vertex\n\"m\"\n", "vertex\n\"x\"\n"].contains(&&*sandbox.read("out.csv")));
    }
}

#[test]
fn mst_is_exact_in_passes_or_close_on_a_pipe() {
    let (sandbox, roads) =
        (dumbbell(), "+ a b 0.5\n+ b c 3\n+ a c 70\n+ c d -2\n- b c 3\n+ b a 9\n");
    sandbox.write("w.txt", roads);
    for method in ["", "--boruvka", "--sketch-only"] {
        let exact = sandbox.json(&format!("mst w.txt {method} -o out.csv"));
        assert_eq!(json!([exact["weight"], exact["edges"]]), json!([68.5, 3]));
        assert_eq!(sandbox.rows("out.csv")[1], ["a", "b", "0.5"]);
    }
    let close = sandbox.pipe("mst - --epsilon 0.1 --json", roads.as_bytes()).json();
    let [least, most] = ["lower_bound", "weight"].map(|key| close[key].as_f64().unwrap());
    assert!((least..=most).contains(&68.5) && most - least <= 7.25 && close["passes"] == 1);
    assert_eq!(sandbox.pipe("mst - --json", roads.as_bytes()).json()["weight"], 68.5);
    sandbox.pipe("mst - --boruvka -p 2", roads.as_bytes()).assert_fails(2, "once");
    for accuracy in ["", "--epsilon 0.1"] {
        sandbox.run(&format!("mst g.txt {accuracy}")).assert_fails(1, "weight");
    }
    sandbox.run("mst w.txt --epsilon 0").assert_fails(2, "epsilon must be");
}

#[test]
fn a_spanner_bounds_distances_between_labels() {
    let sandbox = dumbbell();
    let answer = sandbox.json("spanner g.txt --distance a m --distance a a -o out.csv");
    assert_eq!(json!([answer["edges"], sandbox.rows("out.csv").len()]), json!([5, 5]));
    let first = json!({ "source": "a", "target": "m", "lower_bound": 1, "upper_bound": 2 });
    assert_eq!(
        json!([answer["distances"][0], answer["distances"][1]["upper_bound"]]),
        json!([first, 0])
    );
    sandbox.run("spanner g.txt --distance a 7").assert_fails(1, "no vertex \"7\"");
}

#[test]
fn the_insertions_only_forms_refuse_a_deletion_by_line() {
    let sandbox = dumbbell();
    assert_eq!(sandbox.json("components g.txt --insert-only")["components"], 1);
    assert_eq!(sandbox.json("forest g.txt --insert-only")["edges"], 5);
    sandbox.write("d.txt", "+ a b\n+ b c\n- a b\n");
    for command in ["components", "forest", "bipartite", "edge-connectivity -k 2", "bridges"] {
        sandbox.run(&format!("{command} d.txt --insert-only")).assert_fails(1, "d.txt, line 3");
    }
    sandbox.run("spanner d.txt").assert_fails(1, "d.txt, line 3");
}

#[test]
fn merged_sketches_answer_as_the_whole_stream_does() {
    let script = Script::leaving(&families::joined_cliques(2, 8, 2), 30, Seed::default());
    let lines: Vec<String> =
        update_list(&script).lines().map(|line| format!("{line} 3\n")).collect();
    let (sandbox, (first, second)) = (Sandbox::new(), lines.split_at(lines.len() / 2));
    sandbox.write("a.txt", first.concat()).write("b.txt", second.concat());
    for (command, key) in [
        ("bipartite", "bipartite"),
        ("vertex-connectivity -k 3", "vertex_connectivity"),
        ("mst --epsilon 0.1", "weight"),
        ("edge-connectivity -k 3", "edge_connectivity"),
    ] {
        for part in ["a", "b"] {
            sandbox.json(&format!("sketch {part}.txt -o {part}.sketch --for {command}"));
        }
        let [merged, whole] =
            ["sketch", "txt"].map(|ext| sandbox.json(&format!("{command} a.{ext} b.{ext}")));
        assert!(merged[key] == whole[key] && !whole[key].is_null(), "{command}");
    }
    assert_eq!(sandbox.json("bridges a.sketch b.sketch")["bridges"], 0);
}
