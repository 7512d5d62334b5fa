//! Clusters on any labels, and their closed links: real processes, on loopback.

use std::io::Write;
use std::net::TcpStream;
use std::time::Duration;

use sketch_core::{Random, Seed};
use testkit::{Script, families};

use crate::cluster::{Process, assert_same_answer, run_all, sandbox_for};
use crate::common::Sandbox;

const LABELS: [fn(u32) -> String; 2] =
    [|v| format!("rec-{v:x}"), |v| ((i64::from(v) - 900) << 40).to_string()];

fn table(script: &Script, label: fn(u32) -> String) -> String {
    let row = |update: graph_stream::Update| {
        let op = if update.delta() > 0 { '+' } else { '-' };
        format!("{op},{},{}\n", label(update.ends().0), label(update.ends().1))
    };
    "op,source,target\n".to_owned() + &String::from_iter(script.updates().into_iter().map(row))
}

fn sparse() -> Script {
    Script::leaving(&families::random(3000, 0.0005, Seed::from(1)), 40_000, Seed::from(2))
}

fn sorted(sandbox: &Sandbox, files: &[&str]) -> Vec<Vec<String>> {
    let mut rows = Vec::from_iter(files.iter().flat_map(|file| sandbox.rows(file)));
    rows.sort();
    rows
}

#[test]
fn any_labels_in_any_container_give_the_names_of_one_process() {
    for label in LABELS {
        let (sandbox, text) = (Sandbox::new(), table(&sparse(), label));
        sandbox.write("g.csv", &text);
        std::fs::create_dir(sandbox.path("parts")).unwrap();
        for (nth, rows) in Vec::from_iter(text.lines().skip(1)).chunks(20_000).enumerate() {
            sandbox.write(
                &format!("parts/{nth}.csv"),
                format!("op,source,target\n{}\n", rows.join("\n")),
            );
        }
        sandbox.json("convert g.csv -o g.parquet");
        let single = sandbox.json("components g.csv --sizes -o single.csv");
        for input in ["g.csv", "parts", "g.parquet"] {
            let cluster =
                sandbox.json(&format!("components {input} --sizes --processes 3 -o all.csv"));
            assert_same_answer(&cluster, &single);
            assert_eq!(cluster["sizes"], single["sizes"]);
            assert_eq!(
                sorted(&sandbox, &["all.csv"]),
                sorted(&sandbox, &["single.csv"]),
                "{input}"
            );
        }
        sandbox.json("components g.csv --processes 2 --split-output -o own.csv");
        assert_eq!(
            sorted(&sandbox, &["own-0.csv", "own-1.csv"]),
            sorted(&sandbox, &["single.csv"])
        );
        assert!(sandbox.rows("own-1.csv").len().abs_diff(sandbox.rows("own-0.csv").len()) < 400);

        let forest = sandbox.json("forest g.csv --processes 3 -o forest.csv");
        assert_eq!(forest["edges"], sandbox.rows("forest.csv").len());
        let of_forest = sandbox.json("forest forest.csv");
        assert_eq!(
            [&of_forest["edges"], &of_forest["largest_component"]],
            [&forest["edges"], &single["largest_component"]]
        );
    }
}

/// Integers, some of them high, and then rows that bring in text.
fn table_with_late_text() -> String {
    let late = String::from_iter((0..500).map(|v| format!("+,t{},{}\n", v / 2, v * 7)));
    table(&sparse(), |v| (if v % 5 == 0 { !v } else { v }).to_string()) + &late + "-,t0,0\n"
}

#[test]
fn the_sketch_takes_any_labels_whenever_they_come() {
    for text in [table(&sparse(), LABELS[0]), table(&sparse(), LABELS[1]), table_with_late_text()] {
        let sandbox = Sandbox::new();
        sandbox.write("g.csv", &text).write("bad.csv", text + "-,ann,bo\n");
        let single = sandbox.json("components g.csv -o single.csv");
        for option in ["--single-pass", "--sketch-only"] {
            let cluster = sandbox
                .json(&format!("components g.csv {option} --processes 2 --split-output -o o.csv"));
            assert_same_answer(&cluster, &single);
            assert_eq!((&cluster["method"], &cluster["passes"]), (&"sketch".into(), &1.into()));
            assert_eq!(
                sorted(&sandbox, &["o-0.csv", "o-1.csv"]),
                sorted(&sandbox, &["single.csv"])
            );
        }
        let forest = sandbox.json("forest g.csv --processes 3 -o forest.csv");
        assert_same_answer(&forest, &single);
        assert_eq!(sandbox.json("forest forest.csv")["edges"], forest["edges"]);
        assert_eq!(sandbox.json("forest g.csv forest.csv")["edges"], forest["edges"]);
        let bad = sandbox.run("components bad.csv --single-pass --processes 3");
        bad.assert_fails(1, "is deleted more often");
        assert!(bad.stderr.contains("ann") && bad.stderr.contains("bo"), "{}", bad.stderr);
    }
}

#[test]
fn a_pipe_of_labels_that_deletes_takes_less_than_its_edges() {
    let (sandbox, edges) = (sandbox_for(2), families::clique(0..1400));
    let mut cluster =
        Vec::from([0, 1].map(|at| Process::start(&sandbox, at, "components - --own-files")));
    std::thread::scope(|scope| {
        for (process, half) in cluster.iter_mut().zip(edges.chunks(edges.len().div_ceil(2))) {
            let rows = half.iter().map(|edge| format!("+ v{} v{}\n", edge.low(), edge.high()));
            let (mut pipe, text) = (process.child().stdin.take().unwrap(), String::from_iter(rows));
            scope.spawn(move || pipe.write_all((text + "+ v0 x\n- v0 x\n").as_bytes()).unwrap());
        }
    });
    for answer in cluster.into_iter().map(|process| process.wait().json()) {
        assert_eq!((&answer["components"], &answer["passes"]), (&2.into(), &1.into()));
        assert!(answer["sketch_bytes"].as_u64().unwrap() < 4 * edges.len() as u64, "{answer}");
    }
}

#[test]
fn the_budget_covers_the_query_of_a_sketch_and_its_advice_suffices() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", String::from_iter((0..200_000).map(|v| format!("{v} {}\n", v + 1))));
    let run =
        |budget: &str| sandbox.run(&format!("forest g.txt --processes 2 --json --memory {budget}"));
    let refused = run("10MB");
    refused.assert_fails(3, "needs at least");
    let advice = refused.stderr.split_once("(--memory ").unwrap().1.split_once(')').unwrap().0;
    assert_eq!(run(advice).json()["edges"], 200_000);
}

#[test]
fn the_sketch_resumes_before_and_after_its_first_text() {
    let text = table_with_late_text();
    let updates = text.lines().count() - 1;
    for (every, has_text) in [(updates * 2 / 3, false), (updates, true)] {
        let sandbox = Sandbox::new();
        sandbox.write("g.csv", &text);
        let single = sandbox.json("components g.csv -o single.csv");
        let arguments = format!(
            "components g.csv --single-pass --processes 2 --checkpoint saved \
             --checkpoint-every {every} -o all.csv --json"
        );
        sandbox.run(&arguments).json();
        let saved = ["saved.0", "saved.1"].map(|name| std::fs::read(sandbox.path(name)).unwrap());
        assert_eq!(saved.concat().windows(4).any(|bytes| bytes == b"t249"), has_text);
        let resumed = sandbox.run(&arguments);
        assert!(resumed.stderr.contains("resuming from"), "{}", resumed.stderr);
        assert_same_answer(&resumed.json(), &single);
        assert_eq!(sorted(&sandbox, &["all.csv"]), sorted(&sandbox, &["single.csv"]));
    }
}

#[test]
fn the_warnings_and_faults_are_those_of_one_process() {
    let (sandbox, text) = (Sandbox::new(), table(&sparse(), LABELS[0]));
    let gaps = text.replace(",rec-7f\n", ",\n").replace("-,rec-7f,", "+,rec-7f,")
        + "+,deadbeef01,DEADBEEF01\n";
    let edges = String::from_iter((1..90_000).map(|v| format!("e {v} {}\n", v + 1)));
    sandbox.write("gaps.csv", gaps).write("cut.col", format!("p edge 99000 95000\n{edges}"));
    sandbox.write("sides.csv", "user,film\n1,1\n2,x\n1,x\n3,2\n");
    let noted = (0..40_000).map(|v| format!("r{v},r{},\"said \"\"no\"\"\nand left\"\n", v / 3));
    sandbox.write("notes.csv", "source,target,note\n".to_owned() + &String::from_iter(noted));
    for (input, warnings) in
        [("gaps.csv", 2), ("cut.col", 1), ("sides.csv --two-sided", 1), ("notes.csv", 0)]
    {
        let single = sandbox.json(&format!("components {input} -o single.csv"));
        let cluster = sandbox.json(&format!("components {input} --processes 3 -o all.csv"));
        assert_same_answer(&cluster, &single);
        assert_eq!(cluster["warnings"], single["warnings"]);
        assert_eq!(single["warnings"].as_array().unwrap().len(), warnings);
        assert_eq!(sorted(&sandbox, &["all.csv"]), sorted(&sandbox, &["single.csv"]), "{input}");
    }
    sandbox.write("bad.csv", text + "-,ann,bo\n");
    let (single, cluster) =
        (sandbox.run("components bad.csv"), sandbox.run("components bad.csv --processes 3"));
    cluster.assert_fails(1, "is deleted more often");
    assert_eq!(cluster.stderr.replace("bo and ann", "ann and bo"), single.stderr);
}

#[test]
fn kills_at_random_moments_of_several_passes_lose_nothing() {
    let (sandbox, mut rng) = (sandbox_for(2), Seed::from(3).rng());
    let script = Script::leaving(&families::joined_cliques(60, 50, 0), 20_000, Seed::from(1));
    sandbox.write("g.csv", table(&script, LABELS[0])).write("other.csv", "op,a,b\n+,x,y\n");
    let single = sandbox.json("components g.csv -o single.csv");
    let arguments =
        "components g.csv --memory 400KB --checkpoint saved --checkpoint-every 20000 -o all.csv";
    for victim in [0, 1, 1, 0] {
        let before = std::fs::read(sandbox.path("saved.0")).ok();
        let mut cluster = Vec::from([0, 1].map(|at| Process::start(&sandbox, at, arguments)));
        while std::fs::read(sandbox.path("saved.0")).ok() == before
            && cluster[0].child().try_wait().unwrap().is_none()
        {
            std::thread::sleep(Duration::from_millis(2));
        }
        std::thread::sleep(Duration::from_secs_f64(rng.unit() / 20.0));
        drop(cluster.remove(victim));
        assert!(matches!(cluster.remove(0).wait().status, Some(0 | 1)));
    }
    for run in run_all(&sandbox, &[arguments; 2]) {
        assert_same_answer(&run.json(), &single);
        assert!(
            run.stderr.contains("resuming from") && run.json()["passes"].as_u64() > Some(1),
            "{}",
            run.stdout
        );
    }
    assert_eq!(sorted(&sandbox, &["all.csv"]), sorted(&sandbox, &["single.csv"]));
    for (arguments, cause) in [("other.csv", "of other input"), ("g.csv --seed 1", "with seed 0")] {
        sandbox
            .run(&format!("components {arguments} --processes 2 --checkpoint saved"))
            .assert_fails(1, cause);
    }
}

#[test]
fn strangers_are_dropped_and_a_late_process_with_the_key_joins() {
    let sandbox = sandbox_for(2);
    sandbox
        .write("g.txt", "a b\nc d\n")
        .write("key", "0123456789abcdef\n")
        .write("wrong", "0123456789abcdeg");
    let first = Process::start(&sandbox, 0, "components g.txt --key-file key");
    let port: u16 = sandbox.read("hosts").lines().nth(2).unwrap().parse().unwrap();
    let call = || {
        std::iter::repeat_with(|| TcpStream::connect(("127.0.0.1", port)))
            .find_map(Result::ok)
            .unwrap()
    };
    let _silent = Vec::from_iter((0..150).map(|_| call()));
    call().write_all(&[0xff; 999]).unwrap();
    for options in ["--key-file wrong", ""] {
        let stranger =
            Process::start(&sandbox, 1, &format!("components g.txt --peer-timeout 1 {options}"));
        stranger.wait().assert_fails(1, "did not join");
    }
    let hosts = sandbox.read("hosts").replace(&format!("\n{port}"), &format!("\nlocalhost:{port}"));
    sandbox.write("hosts", hosts).write("key", "0123456789abcdef");
    for run in [Process::start(&sandbox, 1, "components g.txt --key-file key").wait(), first.wait()]
    {
        assert_eq!((&run.json()["components"], &*run.stderr), (&2.into(), ""));
    }
    sandbox.write("key", "short");
    Process::start(&sandbox, 0, "components g.txt --key-file key")
        .wait()
        .assert_fails(1, "16 bytes");
}

#[test]
fn open_links_beyond_loopback_get_a_warning() {
    let sandbox = sandbox_for(1);
    // Process 0 calls nobody, so the second address is never used.
    sandbox.write("hosts", sandbox.read("hosts") + "192.0.2.1:7100\n").write("g.txt", "1 2\n");
    let run = Process::start(&sandbox, 0, "components g.txt --peer-timeout 1").wait();
    assert!(run.stderr.contains("warning: 192.0.2.1:7100 is not on loopback"), "{}", run.stderr);
}

#[test]
fn a_checkpoint_of_format_version_1_resumes() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", String::from_iter((0..3000).map(|v| format!("{} {}\n", v % 3, v + 3))));
    sandbox.write("saved.0", include_bytes!("../fixtures/v1/cluster.checkpoint.0"));
    sandbox.write("saved.1", include_bytes!("../fixtures/v1/cluster.checkpoint.1"));
    let run = sandbox
        .run("components g.txt --processes 2 --checkpoint saved --checkpoint-every 4000 --json");
    assert!(run.stderr.contains("after 2000 updates"), "{}", run.stderr);
    assert_eq!((&run.json()["components"], &run.json()["updates"]), (&3.into(), &3000.into()));
}

#[test]
fn a_checkpoint_of_a_sketch_with_labels_resumes() {
    let sandbox = Sandbox::new();
    let stars = String::from_iter((0..300).map(|v| format!("+ hub{} {v}\n", v % 3)));
    sandbox.write("g.txt", stars + "- hub0 0\n");
    sandbox.write("saved.0", include_bytes!("../fixtures/v2/sketched.checkpoint.0"));
    sandbox.write("saved.1", include_bytes!("../fixtures/v2/sketched.checkpoint.1"));
    let run = sandbox.run("forest g.txt --single-pass --processes 2 --checkpoint saved --json");
    assert!(run.stderr.contains("after 200 updates"), "{}", run.stderr);
    assert_eq!((&run.json()["edges"], &run.json()["vertices"]), (&299.into(), &303.into()));
}

#[test]
fn a_checkpoint_with_labels_of_format_version_2_resumes() {
    let sandbox = Sandbox::new();
    let stars = String::from_iter((0..300).map(|v| format!("+ hub{} leaf{v}\n", v % 3)));
    sandbox.write("g.txt", stars + "- hub0 leaf0\n");
    sandbox.write("saved.0", include_bytes!("../fixtures/v2/labelled.checkpoint.0"));
    sandbox.write("saved.1", include_bytes!("../fixtures/v2/labelled.checkpoint.1"));
    let run = sandbox.run("components g.txt --processes 2 --checkpoint saved --json");
    assert!(run.stderr.contains("after 301 updates"), "{}", run.stderr);
    assert_eq!((&run.json()["components"], &run.json()["vertices"]), (&4.into(), &303.into()));
}
