use graph_stream::Edge;
use gsketch_traits::sparsifier::weigh;
use testkit::cuts::{cut_error, unit};
use testkit::{Script, Seed, families};

use crate::common::{Sandbox, update_list};

/// Two triangles and a bridge, with an edge that comes and goes.
const BRIDGED: &str = "+ a b\n+ b c\n+ c a\n+ c d\n+ d e\n+ e f\n+ f d\n+ a f\n- f a\n+ d c\n";

#[test]
fn every_sparsifier_thins_a_barbell_and_keeps_its_cuts() {
    let edges = families::barbell(130, 2);
    let insertions: String = edges.iter().map(|e| format!("{} {}\n", e.low(), e.high())).collect();
    let sandbox = Sandbox::new();
    sandbox.write("churn.txt", update_list(&Script::leaving(&edges, 500, Seed::new(1))));
    sandbox.write("plain.txt", insertions);
    for (options, one_pass) in [
        ("churn.txt", true),
        ("churn.txt --sketch-only", false),
        ("churn.txt --spectral", true),
        ("churn.txt --spectral --sketch-only", false),
        ("churn.txt --single-pass --sketch-only", true),
        ("churn.txt --single-pass --spectral", true),
        ("plain.txt --insert-only", true),
    ] {
        let answer = sandbox.json(&format!("sparsify {options} --epsilon 0.9 -o kept.csv"));
        assert!(sandbox.read("kept.csv").starts_with("source,target,weight\n"));
        let edge = |row: &Vec<String>| {
            let ends = Edge::new(row[0].parse().unwrap(), row[1].parse().unwrap());
            weigh(ends, row[2].parse().unwrap())
        };
        let kept: Vec<_> = sandbox.rows("kept.csv").iter().map(edge).collect();
        assert!(cut_error(&unit(edges.clone()), &kept, &[130, 131]) <= 0.9, "{options}");
        assert!(3 * kept.len() < 2 * edges.len(), "{options}");
        assert_eq!((&answer["edges"], &answer["vertices"]), (&kept.len().into(), &261.into()));
        assert_eq!((answer["passes"] == 1, &answer["guarantee"]), (one_pass, &"calibrated".into()));
    }
}

#[test]
fn cuts_are_reported_in_the_users_labels() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", BRIDGED);
    let cut = sandbox.json("min-cut g.txt -o side.csv");
    assert_eq!((&cut["weight"], &cut["guarantee"]), (&1.0.into(), &"exact".into()));
    let side = sandbox.rows("side.csv").concat().concat().replace('"', "");
    assert!(side == "abc" || side == "def");
    assert_eq!(sandbox.json("min-cut g.txt --multigraph")["weight"], 2.0);
    assert_eq!(sandbox.json("weak-edges g.txt -k 2 -o weak.csv")["components"], 2);
    assert_eq!(sandbox.read("weak.csv"), "source,target\n\"c\",\"d\"\n");
    let heaviest = sandbox.json("max-cut g.txt -o sides.csv");
    assert_eq!((&heaviest["size"], &heaviest["upper_bound"]), (&5.into(), &5.into()));
    let sides = sandbox.rows("sides.csv");
    assert!(sides.len() == 6 && sides[2][1] != sides[3][1]);
}

#[test]
fn weights_count_unless_they_are_ignored() {
    let sandbox = Sandbox::new();
    sandbox.write("g.csv", "source,target,weight\n1,2,0.5\n2,3,4\n3,1,0.25\n");
    assert_eq!(sandbox.json("min-cut g.csv")["weight"], 0.75);
    assert_eq!(sandbox.json("min-cut g.csv --unweighted")["weight"], 2.0);
    sandbox.write("signed.csv", "source,target,weight\n1,2,-3\n");
    for command in ["min-cut", "sparsify --epsilon 0.5", "sparsify --epsilon 0.5 --insert-only"] {
        let run = sandbox.run(&format!("{command} signed.csv"));
        run.assert_fails(1, "signed.csv, line 2: an edge weighs -3.0");
        run.assert_fails(1, "--unweighted");
    }
}

#[test]
fn saved_sketches_answer_as_the_stream_does() {
    let sandbox = Sandbox::new();
    let list = update_list(&Script::leaving(&families::barbell(6, 2), 20, Seed::new(1)));
    let lines: Vec<&str> = list.split_inclusive('\n').collect();
    let (early, late) = lines.split_at(lines.len() / 2);
    sandbox.write("all.txt", &list).write("a.txt", early.concat()).write("b.txt", late.concat());
    for (command, key) in [
        ("sparsify --epsilon 0.5", "edges"),
        ("sparsify --epsilon 0.5 --spectral", "edges"),
        ("min-cut", "weight"),
        ("weak-edges -k 2", "edges"),
        ("max-cut --vertices 13", "size"),
    ] {
        sandbox.json(&format!("sketch a.txt -o a.sketch --for {command}"));
        sandbox.json(&format!("sketch b.txt -o b.sketch --for {command}"));
        let merged = sandbox.json(&format!("{command} a.sketch b.sketch"));
        assert_eq!(merged[key], sandbox.json(&format!("{command} all.txt"))[key], "{command}");
    }
}

#[test]
fn what_cannot_be_done_is_explained() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", BRIDGED).write("one.txt", "1 1\n");
    sandbox.run("sparsify g.txt --epsilon 1.5").assert_fails(2, "epsilon");
    sandbox.run("sparsify g.txt --epsilon 0.5 --insert-only").assert_fails(1, "line 9");
    sandbox.write("star.txt", (1..500).map(|v| format!("0 {v}\n")).collect::<String>());
    sandbox.run("sparsify star.txt --epsilon 0.5 --memory 1KB").assert_fails(3, "budget");
    sandbox.pipe("sparsify - --epsilon 0.5 -p 2", BRIDGED.as_bytes()).assert_fails(2, "once");
    sandbox.pipe("max-cut - --single-pass", BRIDGED.as_bytes()).assert_fails(2, "--vertices");
    sandbox.run("weak-edges g.txt -k 0").assert_fails(2, "k must be");
    sandbox.run("min-cut one.txt").assert_fails(1, "no cut");
}

#[test]
fn a_bridge_is_not_lost_to_rounding() {
    let sandbox = Sandbox::new();
    let path = |heavy| format!("source,target,weight\n2,3,{heavy}\n3,4,1\n4,5,{heavy}\n");
    sandbox.write("near.csv", path("1e20")).write("far.csv", path("1e40"));
    assert_eq!(sandbox.json("sparsify near.csv --spectral --epsilon 0.3")["edges"], 3);
    sandbox.run("sparsify far.csv --spectral --epsilon 0.3").assert_fails(1, "differ too much");
}
