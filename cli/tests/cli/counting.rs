use serde_json::json;
use testkit::{Script, Seed, families};

use crate::common::{Sandbox, update_list};

/// A clique of four with a tail, in which one edge is repeated and another comes and goes.
fn kite() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "kite.txt",
        "+ a b\n+ a c\n+ a d\n+ b c\n+ b d\n+ c d\n+ d e\n+ b a\n+ e f\n- f e\n",
    );
    sandbox
}

fn clique_stream() -> String {
    update_list(&Script::leaving(&families::clique(0..120), 500, Seed::default()))
}

#[test]
fn a_small_graph_is_answered_exactly_in_its_own_labels() {
    let sandbox = kite();
    for (storage, guarantee) in [("", "exact"), ("--sketch-only", "certified")] {
        let run = |command: &str| {
            let answer = sandbox.json(&format!("{command} kite.txt {storage} -o out.csv"));
            assert_eq!((&answer["guarantee"], &answer["vertices"]), (&json!(guarantee), &json!(6)));
            (answer, sandbox.read("out.csv").replace('"', ""))
        };
        let (triangles, table) = run("triangles");
        assert_eq!((&triangles["triangles"], &triangles["transitivity"]), (&json!(4), &json!(0.8)));
        assert!(table.contains("\ntransitivity,0.8,0"), "{table}");

        let (densest, table) = run("densest");
        assert_eq!((&densest["density"], &*table), (&json!(1.5), "vertex\na\nb\nc\nd\n"));

        let (degrees, table) = run("degrees");
        assert_eq!(table, "vertex,degree\na,3\nb,3\nc,3\nd,4\ne,1\nf,0\n");
        assert_eq!(degrees["distribution"][2], json!({ "degree": 3, "vertices": 3 }));

        let (sample, table) = run("sample -k 3");
        assert_eq!((&sample["edges"], &sample["total_edges"]), (&json!(3), &json!(7)));
        assert!(table.lines().count() == 4 && !table.contains('f'), "{table}");
    }
    assert_eq!(sandbox.json("degrees kite.txt --multigraph")["distribution"][3]["vertices"], 3);
}

#[test]
fn the_histogram_has_equal_bins_unless_the_tail_is_long() {
    let sandbox = kite();
    let bar = |length| "#".repeat(length);
    let text = sandbox.run("degrees kite.txt").stdout;
    let rows =
        format!("     2         0\n     3         3  {}\n     4         1  {}\n", bar(40), bar(14));
    assert!(text.ends_with(&rows), "{text}");

    sandbox.write("star.txt", update_list(&Script::leaving(&families::star(101), 0, 0.into())));
    let text = sandbox.run("degrees star.txt").stdout;
    assert!(text.ends_with(" 32-63         0\n64-100         1  #\n"), "{text}");

    sandbox.write("empty.txt", "");
    for command in ["sample", "triangles", "degrees", "densest"] {
        assert_eq!(sandbox.json(&format!("{command} empty.txt"))["vertices"], 0);
    }
}

#[test]
fn estimates_say_that_they_are() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", clique_stream());
    let answer = sandbox.json("triangles g.txt --sample-size 2500");
    let [estimate, error] =
        ["triangles", "triangles_error"].map(|key| answer[key].as_f64().unwrap());
    assert!(answer["sampling_rate"] == 0.25 && answer["guarantee"] == "calibrated");
    assert!((estimate - 280_840.0).abs() < 5.0 * error && error < 30_000.0, "{answer}");
    assert!(sandbox.run("triangles g.txt --sample-size 2500").stdout.contains("standard error"));
    assert!(
        sandbox.run("degrees g.txt --sample-size 500").stdout.contains("degrees are estimates")
    );
    assert!(!sandbox.run("degrees g.txt").stdout.contains("estimates"));
}

#[test]
fn saved_shards_answer_as_the_whole_does_and_remember_their_options() {
    let (sandbox, text) = (Sandbox::new(), clique_stream());
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    sandbox.write("a.txt", lines[..4000].concat()).write("b.txt", lines[4000..].concat());
    for (command, options) in [
        ("sample", "-k 20"),
        ("triangles", "--sample-size 900"),
        ("degrees", "--sample-size 900"),
        ("densest", "--vertices 120 --epsilon 0.6"),
    ] {
        let once = if command == "densest" { "--single-pass" } else { "" };
        sandbox.json(&format!("{command} a.txt b.txt {options} {once} -o whole.csv"));
        for shard in ["a", "b"] {
            sandbox.json(&format!("sketch --for {command} {shard}.txt {options} -o {shard}"));
        }
        sandbox.json(&format!("{command} b a -o parts.csv"));
        assert_eq!(sandbox.read("parts.csv"), sandbox.read("whole.csv"), "{command}");
    }
}

#[test]
fn what_cannot_be_answered_is_refused() {
    let sandbox = kite();
    sandbox.run("triangles kite.txt --multigraph").assert_fails(2, "multigraph");
    sandbox.run("triangles kite.txt --sample-size 5").assert_fails(2, "at least 32");
    sandbox.run("sample kite.txt -k 0").assert_fails(2, "at least 1");
    sandbox.run("densest kite.txt --epsilon 1").assert_fails(2, "epsilon");
    sandbox.pipe("densest - --single-pass", b"1 2\n").assert_fails(2, "--vertices");
    assert_eq!(sandbox.pipe("densest - --vertices 2 --json", b"1 2\n").json()["density"], 0.5);
    sandbox.write("bad.txt", "+ a b\n- a c\n").write("g.txt", clique_stream());
    for command in ["sample", "triangles", "degrees", "densest"] {
        sandbox.run(&format!("{command} bad.txt")).assert_fails(1, "between a and c");
        sandbox.run(&format!("{command} g.txt --memory 2KB")).assert_fails(3, "budget");
    }
}
