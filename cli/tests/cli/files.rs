//! `convert`, `generate`, the input options, and what can go wrong with files.

use serde_json::json;

use crate::common::Sandbox;

fn figures(answer: &serde_json::Value) -> serde_json::Value {
    json!([answer["vertices"], answer["components"]])
}

#[test]
fn generated_streams_have_the_answer_that_is_printed() {
    let sandbox = Sandbox::new();
    for (kind, file) in [
        ("random --edges 40", "g.txt"),
        ("random --edges 40", "g.bin"),
        ("random --edges 9", "g.csv"),
        ("random --edges 40", "g.jsonl"),
        ("grid", "g.tsv"),
        ("barbell", "g"),
    ] {
        let truth = sandbox.json(&format!("generate {kind} -n 60 --deletions 20 -o {file}"));
        let answer = sandbox.json(&format!("components {file}"));
        assert_eq!((figures(&answer), &answer["deletions"]), (figures(&truth), &json!(20)));
    }
    sandbox.run("generate clique -n 4 --deletions 1").assert_fails(2, "4 vertices");
    sandbox.run("generate dense -n 4").assert_fails(2, "fixed");
    sandbox.run("generate path -n 4000000000").assert_fails(2, "at most");
}

#[test]
fn converting_keeps_the_graph() {
    let sandbox = Sandbox::new();
    for (input, vertices, components) in [
        ("p sp 5 2\na 1 2 7\na 2 3 0.5\n", 5, 3),
        ("% bip unweighted\n% 2 2 3\n1 1\n2 1\n", 5, 3),
        ("5 2\n1 2\n2 3\n", 5, 3),
        ("op,from,to\nadd,New York,=1\nadd,7,=1\nremove,=1,7\n", 3, 2),
        ("% sym positive\n10 20 3\n", 2, 1),
        ("", 0, 0),
    ] {
        sandbox.write("in", input);
        for file in ["out.txt", "out.bin", "out.csv", "out.jsonl"] {
            assert_eq!(sandbox.json(&format!("convert in -o {file}"))["vertices"], vertices);
            let answer = sandbox.json(&format!("components {file}"));
            assert_eq!(figures(&answer), json!([vertices, components]), "{input:?} as {file}");
        }
    }
    let list = sandbox.pipe("convert -", b"p sp 5 1\na 1 2 0.5\n").stdout;
    assert_eq!(list, "# gsketch vertices 1 5\n# op source target weight\n+ 1 2 0.5\n");
}

#[test]
fn a_binary_stream_says_what_it_cannot_keep() {
    let (sandbox, input) = (Sandbox::new(), "+ b 7 1.5\n+ 7 a 2\n- 7 b 1.5\n");
    let warnings = sandbox.write("in", input).run("convert in -o file.bin").stderr;
    assert!(warnings.contains("no weights") && warnings.contains("--label-map"), "{warnings}");
    let piped =
        sandbox.pipe("convert - -o pipe.bin --unweighted --label-map map.csv", input.as_bytes());
    assert_eq!((piped.status, &*piped.stderr), (Some(0), ""));
    assert_eq!(sandbox.read("map.csv"), "vertex,label\n0,7\n1,\"b\"\n2,\"a\"\n");
    assert_eq!(sandbox.read("pipe.bin"), sandbox.read("file.bin"));
    assert!(sandbox.run("convert pipe.bin").stdout.ends_with("+ 1 0\n+ 0 2\n- 0 1\n"));
}

#[test]
fn the_option_that_a_message_names_settles_it() {
    let sandbox = Sandbox::new();
    for (input, option, last_update) in [
        (&b"1 1 2\n0 1 2\n"[..], "--format seq", "- 1 2\n"),
        (b"2 3 +\n1 2 -\n", "--op 3", "- 1 2\n"),
        (b"host,peer\na,b\n", "--header", "target\n+ a b\n"),
        (b"3 1\n1 2\n", "--no-header", "+ 3 1\n+ 1 2\n"),
        (b"2\t3\t1,250\n", "--decimal-mark ,", "+ 2 3 1.25\n"),
        (b"a b\nb c\n#c d\n", "--comment=", "+ \"#c\" d\n"),
        (b"\xd6\xd0 a\n", "--encoding gbk", "+ 中 a\n"),
    ] {
        let name = option.split([' ', '=']).next().unwrap();
        assert!(sandbox.pipe("convert -", input).stderr.contains(name), "{option}");
        let settled = sandbox.pipe(&format!("convert - {option}"), input);
        assert!(settled.stdout.ends_with(last_update), "{option}: {}", settled.stdout);
        assert!(!settled.stderr.contains("warning"), "{}", settled.stderr);
    }
}

#[test]
fn a_fault_gives_no_answer_and_leaves_the_old_output() {
    let sandbox = Sandbox::new();
    sandbox.json("generate path -n 100 -o whole.bin");
    let whole = std::fs::read(sandbox.path("whole.bin")).unwrap();
    sandbox.write("cut.bin", &whole[..500]).write("bad.txt", "1 2\n\x1b[2J\n").write("out", "old");
    sandbox
        .write("cut.gz", b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x33\x54\x30")
        .write("range.gr", "p tw 2 1\n1 3\n");
    for command in ["components", "convert"] {
        for (file, cause) in [
            ("cut.bin", "cut.bin, record 55: the file is cut short"),
            ("cut.gz", "gzip data is cut short"),
            (
                "bad.txt",
                r"bad.txt, line 2: expected 2 space-separated fields, found 1 in `\u{1b}[2J`",
            ),
            ("range.gr", "range.gr, line 2: vertex 3 is outside"),
        ] {
            sandbox.run(&format!("{command} {file} -o out")).assert_fails(1, cause);
            assert_eq!(sandbox.read("out"), "old");
        }
    }
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "1 2\n");
    std::fs::hard_link(sandbox.path("g.txt"), sandbox.path("link")).unwrap();
    for arguments in [
        "components g.txt -o ./g.txt",
        "convert g.txt -o link",
        "convert g.txt -o g.bin --label-map g.txt",
        "forest - --vertex-list g.txt -o g.txt",
    ] {
        sandbox.run(arguments).assert_fails(1, "also an input");
        assert_eq!(sandbox.read("g.txt"), "1 2\n");
    }
}

#[test]
fn labels_count_against_the_memory_budget() {
    let rows: String = (0..30_000).map(|row| format!("vertex{row} hub\n")).collect();
    Sandbox::new()
        .pipe("convert - -o out --memory 200KB", rows.as_bytes())
        .assert_fails(3, "--memory");
}

#[cfg(target_os = "linux")]
mod under_duress {
    use std::io::{Read, Write};
    use std::process::Command;

    use crate::common::{Run, Sandbox};

    /// Runs `script` in a shell where `$0` is gsketch.
    fn shell(sandbox: &Sandbox, script: &str) -> Run {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_gsketch")]).current_dir(sandbox.path(""));
        let output = shell.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    fn assert_only_the_old_file(sandbox: &Sandbox, others: usize) {
        assert_eq!(sandbox.read("out"), "old");
        assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1 + others);
    }

    #[test]
    fn a_closed_pipe_ends_quietly() {
        let sandbox = Sandbox::new();
        sandbox.json("generate path -n 50000 -o g.bin");
        for arguments in ["generate path -n 50000", "convert g.bin", "components g.bin -o -"] {
            let mut child = sandbox.command(arguments).spawn().unwrap();
            child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
            let output = child.wait_with_output().unwrap();
            assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]), "{arguments}");
        }
    }

    #[test]
    fn a_full_disk_leaves_the_old_file_whole() {
        let sandbox = Sandbox::new();
        sandbox.write("out", "old").json("generate path -n 5000 -o g.bin");
        for command in ["convert", "components", "sketch"] {
            // With the signal ignored, a write past the limit fails as on a full disk.
            let run = shell(
                &sandbox,
                &format!("trap '' XFSZ; ulimit -f 8; exec $0 {command} g.bin -o out"),
            );
            run.assert_fails(1, "error: out: cannot write");
            assert_only_the_old_file(&sandbox, 1);
        }
    }

    #[test]
    fn an_interrupt_leaves_the_old_file_whole() {
        let sandbox = Sandbox::new();
        sandbox.write("out", "old");
        for signal in ["TERM", "KILL"] {
            let mut child = sandbox.command("convert - -o out --memory 1MB").spawn().unwrap();
            // Far more than a pipe and a round hold, so some has been written out.
            child.stdin.as_mut().unwrap().write_all(&b"+ 1 2\n".repeat(200_000)).unwrap();
            let stdin = child.stdin.take();
            shell(&sandbox, &format!("kill -{signal} {}", child.id()));
            assert_eq!(child.wait().unwrap().code(), None);
            drop(stdin);
            assert_only_the_old_file(&sandbox, 0);
        }
    }

    #[test]
    fn billions_of_declared_vertices_fit_in_a_gigabyte() {
        let sandbox = Sandbox::new();
        let header = [&4_000_000_000u32.to_le_bytes()[..], &[0; 8]].concat();
        sandbox.write("a", "p edge 4000000000 1\ne 1 4000000000\n").write("b", header);
        sandbox.write(
            "c",
            "%%MatrixMarket matrix coordinate pattern general\n2000000001 1999999999 1\n1 1\n",
        );
        let capped = |arguments: &str| {
            shell(&sandbox, &format!("ulimit -v 1000000; exec $0 {arguments} --threads 2"))
        };
        for (file, edges) in [("a", 1), ("b", 0), ("c", 1)] {
            capped(&format!("convert {file} -o out.bin --json")).json();
            for file in [file, "out.bin"] {
                let answer = capped(&format!("components {file} --json")).json();
                assert_eq!(answer["components"], 4_000_000_000u64 - edges);
            }
            capped(&format!("components {file} -o out.csv")).assert_fails(1, "at most");
            capped(&format!("convert {file} -o out.csv")).assert_fails(1, "at most");
        }
        capped("components /dev/zero").assert_fails(1, "record 1");
    }
}

#[test]
fn a_label_map_cannot_be_the_stream_under_another_name() {
    let sandbox = Sandbox::new();
    let run = sandbox.write("g.txt", "a b\n").run("convert g.txt -o g.bin --label-map ./g.bin");
    run.assert_fails(2, "a file of its own");
}
