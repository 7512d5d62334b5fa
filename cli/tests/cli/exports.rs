//! Thresholds, two sides, and results in the form that their name asks for.

use graph_stream::Update;
use serde_json::json;
use testkit::Script;

use crate::common::Sandbox;

#[test]
fn each_threshold_gets_the_components_of_its_edges() {
    fn property(script: Script) {
        for steps in [
            script.steps.clone(),
            Vec::from_iter(script.steps.iter().copied().filter(|it| it.0.delta() > 0)),
        ] {
            let has_deletions = steps.iter().any(|step| step.0.delta() < 0);
            let row = |&(update, weight): &(Update, graph_stream::Weight)| {
                let op = if has_deletions { format!(",{}", update.delta()) } else { String::new() };
                format!("{},{},{}{op}\n", update.ends().0, update.ends().1, weight.value())
            };
            let header =
                if has_deletions { "source,target,score,op\n" } else { "source,target,score\n" };
            let sandbox = Sandbox::new();
            sandbox.write("g.csv", header.to_owned() + &String::from_iter(steps.iter().map(row)));
            let answer = sandbox.json("components g.csv --min-weight 6,2,9 -o c.csv");
            assert_eq!(answer["passes"], 1);
            for (place, least) in [6.0, 2.0, 9.0].into_iter().enumerate() {
                let kept = steps.iter().flat_map(|&(update, weight)| {
                    let (u, v) = update.ends();
                    [Update::insert(u, u), Update::insert(v, v)]
                        .into_iter()
                        .chain((weight.value() >= least).then_some(update))
                });
                let oracle = Script::from_iter(kept).oracle();
                let written = sandbox
                    .rows("c.csv")
                    .into_iter()
                    .map(|row| (row[0].parse().unwrap(), row[1 + place].parse().unwrap()));
                assert_eq!(Vec::from_iter(written), oracle.components());
                assert_eq!(answer["thresholds"][place]["components"], oracle.component_count());
                let alone =
                    sandbox.json(&format!("components g.csv --min-weight {least} --sketch-only"));
                assert_eq!(alone["components"], oracle.component_count());
            }
        }
    }
    testkit::check(12, 25, property as fn(_));
    Sandbox::new()
        .write("g", "1 2 3\n")
        .run("forest g --min-weight 1,2")
        .assert_fails(2, "components");
}

#[test]
fn sizes_sides_and_other_names_for_the_command() {
    let sandbox = Sandbox::new();
    sandbox.write("g.csv", "user,item\n1,1\nann,1\n2,ann\n3,\n");
    let answer = sandbox.json("cc g.csv --two-sided --sizes -o c.csv");
    let sizes = [1, 2, 3].map(|size| json!({ "size": size, "components": 1 }));
    assert_eq!((&answer["sizes"], &answer["self_loops"]), (&json!(sizes), &json!(0)));
    assert!(
        sandbox
            .rows("c.csv")
            .contains(&["R:ann", "L2", "target", "ann"].map(String::from).to_vec())
    );
    assert_eq!(sandbox.run("sketch g.csv --two-sided -o s").status, Some(0));
    assert_eq!(sandbox.json("connected-components s")["components"], 3);
    assert!(sandbox.run("g.csv --sizes").stdout.contains("size  components"));
}

#[test]
fn a_result_is_what_its_name_says() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", String::from_iter((0..3000).map(|v| format!("v{v} NULL{}\n", v % 7))));
    for (name, format, compression) in [
        ("f.csv.gz", "edge-list", json!("gzip")),
        ("f.tsv.zst", "edge-list", json!("zstd")),
        ("f.jsonl.bz2", "jsonl", json!("bzip2")),
        ("f.xz", "edge-list", json!("xz")),
        ("f.parquet", "parquet", json!(null)),
        ("f.arrow", "arrow", json!(null)),
    ] {
        for command in ["forest", "convert"] {
            sandbox.json(&format!("{command} g.txt -o {name}"));
            let again = sandbox.json(&format!("components {name}"));
            assert_eq!(
                (&again["components"], &again["inputs"][0]["compression"]),
                (&json!(7), &compression)
            );
            assert!(command == "convert" || again["inputs"][0]["format"] == format);
        }
    }
    for refused in
        ["forest g.txt -o f.xlsx", "forest g.txt -o f.parquet.gz", "sketch g.txt -o s.gz"]
    {
        sandbox.run(refused).assert_fails(2, refused.rsplit(' ').next().unwrap());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_row_is_lost_without_a_word() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", String::from_iter((0..60_000).map(|v| format!("{v} {}\n", v + 1))));
    let shell = |script: &str| {
        let mut shell = std::process::Command::new("sh");
        let output = shell
            .args(["-c", script, env!("CARGO_BIN_EXE_gsketch")])
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
    };
    assert_eq!(shell("$0 components g.txt -o /dev/fd/1 > c.csv").0, Some(0));
    assert_eq!(sandbox.rows("c.csv").len(), 60_001);
    for script in [
        "ulimit -f 8; $0 components g.txt -o c.csv",
        "mkfifo p; head -c 9 p & $0 components g.txt -o p",
    ] {
        let (status, said) = shell(script);
        assert!(status == Some(1) && said.contains("cannot write"), "{script}: {status:?} {said}");
    }
    assert_eq!(sandbox.rows("c.csv").len(), 60_001);
    // Only a privileged user can give a file away.
    if std::os::unix::fs::chown(sandbox.path("c.csv"), Some(1234), Some(1234)).is_ok() {
        sandbox.json("components g.txt -o c.csv");
        assert_eq!(
            std::os::unix::fs::MetadataExt::uid(&sandbox.path("c.csv").metadata().unwrap()),
            1234
        );
    }
}

#[test]
fn the_option_that_a_warning_names_settles_it() {
    let sandbox = Sandbox::new();
    for (text, components) in [
        ("source,target,note\n1,2,\"a\n3,4,b\"\n", 2),
        ("source,target\n00c0ffee,1\n00C0FFEE,2\n", 1),
        ("source,target\nnil,null\nnone,null\n", 1),
        ("0,a,b\n1,b,c\n2,c,a\n", 1),
        ("type,source,target\n0,1,2\n1,1,2\n", 2),
    ] {
        let warnings = &sandbox.write("g", text).json("components g")["warnings"];
        let flags =
            warnings[0].as_str().unwrap().split("pass ").nth(1).unwrap().split(';').next().unwrap();
        let settled = sandbox.json(&format!("components g {}", flags.replace(" ''", "=")));
        assert_eq!(
            (&settled["components"], &settled["warnings"]),
            (&json!(components), &json!([])),
            "{flags}"
        );
    }
}

#[test]
fn help_lists_the_options_that_matter_and_the_others_are_accepted() {
    let sandbox = Sandbox::new();
    let help = |command: &str| sandbox.run(&format!("{command} --help")).stdout;
    assert!(
        help("degrees").contains("--multigraph") && !help("components").contains("--multigraph")
    );
    assert!(!help("set-cover").contains("--source") && help("components").contains("up/down"));
    assert!(graph_io::Format::ALL.iter().all(|format| help("components").contains(format.name())));
    assert_eq!(
        sandbox.write("g", "1,2\n").json("components g --multigraph --format csv")["components"],
        1
    );
}
