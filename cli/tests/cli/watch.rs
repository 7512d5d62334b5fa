//! `watch`, and windows of time.

use std::collections::{BTreeSet, HashMap};
use std::io::{BufRead, BufReader, Write};

use graph_stream::Update;
use serde_json::{Value, json};
use testkit::{Script, Seed, families};

use crate::common::{Sandbox, update_list};

fn script() -> Script {
    Script::leaving(&families::random(60, 0.03, Seed::new(1)), 150, Seed::new(1))
}

fn labelled(updates: &[Update]) -> String {
    let sign = |update: &Update| if update.delta() > 0 { '+' } else { '-' };
    updates.iter().map(|it| format!("{} v{} v{}\n", sign(it), it.ends().0, it.ends().1)).collect()
}

fn column(events: &[Value], key: &str) -> Value {
    events.iter().map(|event| event[key].clone()).collect()
}

#[test]
fn each_line_is_a_change_that_petgraph_sees() {
    let (sandbox, script) = (Sandbox::new(), script());
    let (mut expected, mut forest_edges) = (Vec::new(), 0);
    for done in 1..=script.steps.len() {
        let oracle = Script { steps: script.steps[..done].to_vec() }.oracle();
        let (count, (u, v)) = (oracle.component_count(), script.steps[done - 1].0.ends());
        let before = std::mem::replace(&mut forest_edges, oracle.vertices().len() - count);
        let event = if before < forest_edges { "merge" } else { "split" };
        expected.extend((before != forest_edges).then(|| json!([done, event, u, v, count])));
    }
    for storage in ["", "--sketch-only"] {
        let events = sandbox
            .pipe(&format!("watch - -o out.csv {storage}"), update_list(&script).as_bytes())
            .lines();
        let keys = ["update", "event", "source", "target", "components"];
        assert_eq!(
            Vec::from_iter(events.iter().map(|it| json!(keys.map(|key| &it[key])))),
            expected
        );
        let ids = HashMap::<_, _>::from_iter(
            sandbox.rows("out.csv").into_iter().map(|it| (it[0].clone(), it[1].clone())),
        );
        let pairs = script
            .oracle()
            .components()
            .into_iter()
            .map(|(vertex, least)| (&ids[&vertex.to_string()], least));
        let counts = [BTreeSet::from_iter(pairs).len(), BTreeSet::from_iter(ids.values()).len()];
        assert_eq!(counts, [script.oracle().component_count(); 2]);
    }
}

#[test]
fn a_line_has_both_sides_and_the_users_text() {
    let rows = "op,source,target\n+,ann,\"b\"\"ob\"\n+,cy,ann\n-,ann,cy\n";
    let events = Sandbox::new().pipe("watch -", rows.as_bytes()).lines();
    assert_eq!(events[0]["target"], "b\"ob");
    let (whole, fresh) = (&events[0]["component"], &events[2]["target_component"]);
    let split = json!({
        "update": 3, "event": "split", "source": "ann", "target": "cy", "source_component": whole,
        "source_size": 2, "target_component": fresh, "target_size": 1, "component": whole, "components": 2,
    });
    assert!(events[2] == split && whole != fresh, "{}", events[2]);
}

#[test]
fn a_saved_run_or_a_checkpoint_goes_on_as_if_unbroken() {
    let (sandbox, updates) = (Sandbox::new(), script().updates());
    let (first, rest) = updates.split_at(updates.len() / 2);
    sandbox
        .write("all", labelled(&updates))
        .write("first", labelled(first))
        .write("rest", labelled(rest));
    let whole = sandbox.run("watch all -o whole.csv").lines();
    for runs in [
        ["watch first --save s", "watch s rest -o out.csv"],
        ["watch first --checkpoint c --checkpoint-every 7", "watch all --checkpoint c -o out.csv"],
    ] {
        assert_eq!(runs.map(|run| sandbox.run(run).lines()).concat(), whole);
        assert_eq!(sandbox.read("out.csv"), sandbox.read("whole.csv"));
    }
    assert!(sandbox.run("watch all --checkpoint c").lines().is_empty());
    sandbox.run("watch rest --checkpoint c").assert_fails(1, "other input");
    let count = &whole[whole.len() - 1]["components"];
    assert_eq!(&sandbox.json("components s rest")["components"], count);
    for kind in ["components", "watch"] {
        sandbox.json(&format!("sketch first -o plain --for {kind}"));
        let later = sandbox.run("watch plain rest").lines();
        assert_eq!(column(&later, "update"), column(&whole[whole.len() - later.len()..], "update"));
    }
    sandbox.run("merge s s -o sum").assert_fails(1, "watch");
    sandbox.run("watch s rest --seed 3").assert_fails(1, "seed");
    sandbox.run("watch all -o -").assert_fails(2, "standard output");
}

#[test]
fn a_deletion_of_nothing_is_an_error_after_the_changes_before_it() {
    let sandbox = Sandbox::new();
    let run = sandbox.write("log", "+ a b\n- a c\n").run("watch log -o out.csv");
    assert_eq!((run.status, run.stdout.lines().count()), (Some(1), 1));
    assert!(
        run.stderr.contains("log, line 2") && !sandbox.path("out.csv").exists(),
        "{}",
        run.stderr
    );
}

#[cfg(unix)]
#[test]
fn changes_arrive_while_a_pipe_is_open_and_an_interrupt_ends_it() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("watch - -o out.csv --checkpoint c").spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut lines = BufReader::new(output).lines();
    for (row, event) in [("+ 1 2\n", "merge"), ("+ 2 3\n", "merge"), ("- 1 2\n+ 3 1", "split")] {
        input.write_all(row.as_bytes()).unwrap();
        assert!(lines.next().unwrap().unwrap().contains(event));
    }
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(
        (child.wait().unwrap().code(), lines.count(), sandbox.rows("out.csv").len()),
        (Some(0), 0, 3)
    );
    let later = sandbox.pipe("watch - --checkpoint c", b"+ 1 2\n+ 2 3\n- 1 2\n+ 3 10\n").lines();
    assert_eq!(column(&later, "update"), json!([4]));
}

const CALLS: &str = "at,from,to,score
2024-01-01,a,b,1
2024-01-02T01:00:00+01:00,b,c,1
2023-12-25 00:00:00,x,y,1
2024-01-02T12:00,c,d,0
2024-01-03T00:00:00Z,d,e,1
2024-01-03T23:59:59.5Z,a,NA,1
2024-01-04,e,a,1
";

#[test]
fn rows_expire_from_a_window() {
    let (sandbox, window) = (Sandbox::new(), "--time at --window 2d --min-weight 1");
    let events =
        sandbox.write("calls.csv", CALLS).run(&format!("watch calls.csv {window}")).lines();
    assert_eq!(column(&events, "update"), json!([1, 2, 5, 5, 7, 7]));
    assert_eq!(
        column(&events, "event"),
        json!(["merge", "merge", "split", "merge", "split", "merge"])
    );
    let each = sandbox.run(&format!("components calls.csv --every 1 {window}")).lines();
    assert_eq!(column(&each, "components"), json!([1, 1, 3, 4, 5, 5, 5]));
    let unending = sandbox.run("components calls.csv --every 1 --min-weight 1").lines();
    assert_eq!(column(&unending, "components"), json!([1, 1, 2, 3, 3, 3, 2]));
    let last = sandbox.json(&format!("components calls.csv {window}"));
    assert_eq!(
        [&last["components"], &last["vertices"], &last["inputs"][0]["columns"]["time"]],
        [&json!(5), &json!(7), &json!("at")]
    );

    let (first, rest) = CALLS.split_at(CALLS.find("2024-01-03").unwrap());
    sandbox.write("first.csv", first).write("rest.csv", format!("at,from,to,score\n{rest}"));
    sandbox.run(&format!("watch first.csv --save today {window}")).lines();
    for saved in [
        std::fs::read(sandbox.path("today")).unwrap(),
        include_bytes!("../fixtures/v2/calls.sketch").into(),
    ] {
        assert_eq!(
            sandbox.write("s", saved).run(&format!("watch s rest.csv {window}")).lines(),
            events[2..]
        );
    }
    assert_eq!(sandbox.json("components s")["components"], 4);
    sandbox.run("watch s rest.csv").assert_fails(1, "--window 172800");
    sandbox.json("sketch first.csv -o timeless");
    sandbox.run(&format!("watch timeless rest.csv {window}")).assert_fails(1, "has no times");
}

#[test]
fn a_doubtful_time_is_refused_or_named() {
    let sandbox = Sandbox::new();
    let run =
        |rows: &str| sandbox.write("t.csv", rows).run("components t.csv --time 3 --window 60");
    run("a,b,5\nb,c,yesterday\n").assert_fails(1, "t.csv, line 2");
    run("a,b,5\nb,c,\n").assert_fails(1, "t.csv, line 2");
    run("*Vertices 2\n*Edges\n1 2 5\n").assert_fails(1, "no column of times");
    assert!(run("a,b,1700000000000\n").stderr.contains("finer"));
    assert!(run("a,b,20240517\nb,c,20240518\n").stderr.contains("look like dates"));
    assert_eq!(run("a,b,1700000000\nb,c,1700000000.5\n").stderr, "");
    for length in ["0", "1mo", "soon"] {
        sandbox.run(&format!("watch t.csv --time 3 --window {length}")).assert_fails(2, "length");
    }
}
