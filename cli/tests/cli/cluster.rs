//! Clusters of real processes, on loopback.

use std::io::Write;
use std::net::TcpListener;
use std::process::Child;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use serde_json::Value;
use sketch_core::Seed;
use testkit::{Script, families};

use crate::common::{Run, Sandbox, hard_cuts, update_list};

const ANSWER: [&str; 7] =
    ["components", "largest_component", "vertices", "updates", "deletions", "self_loops", "seed"];

/// A sparse graph with many components, in a text of several blocks.
fn script() -> Script {
    Script::leaving(&families::random(1500, 0.001, Seed::from(1)), 60_000, Seed::from(2))
}

/// A sandbox in which `hosts` lists `processes` free loopback ports. They lie below those that the
/// system hands out, so that no other test is given one between two runs.
pub(crate) fn sandbox_for(processes: usize) -> Sandbox {
    static TRIED: AtomicU32 = AtomicU32::new(0);
    let next = || 20_000 + std::process::id() % 100 * 100 + TRIED.fetch_add(1, Ordering::Relaxed);
    let is_free = |&port: &u32| TcpListener::bind(("127.0.0.1", port as u16)).is_ok();
    let free = std::iter::repeat_with(next).take(100).filter(is_free);
    let ports = free.take(processes).map(|port| format!("{port}\n"));
    let sandbox = Sandbox::new();
    sandbox.write("hosts", format!("# loopback\n\n{}", String::from_iter(ports)));
    sandbox
}

/// A process that does not outlive its test.
pub(crate) struct Process(Option<Child>);

impl Process {
    pub(crate) fn start(sandbox: &Sandbox, process: usize, arguments: &str) -> Self {
        let arguments = format!("{arguments} --json --hosts hosts --process {process}");
        Self(Some(sandbox.command(&arguments).spawn().unwrap()))
    }

    pub(crate) fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    fn feed(&mut self, text: &str) {
        self.child().stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Waits with standard input still open.
    pub(crate) fn wait(mut self) -> Run {
        let _open = self.child().stdin.take();
        let output = self.0.take().unwrap().wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Run { status: output.status.code(), stdout, stderr }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ended_already = child.kill().and_then(|()| child.wait());
        }
    }
}

/// Runs a process for each of `arguments`.
pub(crate) fn run_all(sandbox: &Sandbox, arguments: &[&str]) -> Vec<Run> {
    let start = |(process, arguments): (usize, &&str)| Process::start(sandbox, process, arguments);
    Vec::from_iter(arguments.iter().enumerate().map(start)).into_iter().map(Process::wait).collect()
}

#[track_caller]
pub(crate) fn assert_same_answer(cluster: &Value, single: &Value) {
    assert_eq!(ANSWER.map(|key| &cluster[key]), ANSWER.map(|key| &single[key]));
}

#[track_caller]
fn assert_one_line_error(run: &Run, cause: &str) {
    run.assert_fails(1, cause);
    assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
}

#[test]
fn one_two_and_four_processes_give_the_single_process_answer() {
    let (sandbox, script) = (Sandbox::new(), script());
    sandbox.write("graph.txt", update_list(&script) + "+ 9000 9000\n");
    for command in ["components", "forest", "components --sketch-only", "forest --sketch-only"] {
        let single = sandbox.json(&format!("{command} graph.txt -o single.csv"));
        assert_eq!(single["components"], script.oracle().component_count() + 1);
        for processes in [1, 2, 4] {
            let output = format!("{processes}.csv");
            let cluster =
                sandbox.json(&format!("{command} graph.txt --processes {processes} -o {output}"));
            assert_same_answer(&cluster, &single);
            assert_eq!(sandbox.read(&output), sandbox.read("single.csv"), "{command} {processes}");
            assert_eq!(cluster["guarantee"], single["guarantee"]);
            assert_eq!(cluster["processes"], processes);
            for key in ["ingest_bytes_sent", "query_bytes_sent"] {
                assert_eq!(cluster[key].as_u64().unwrap() > 0, processes > 1);
            }
        }
    }
}

#[test]
fn processes_with_files_of_their_own_agree_on_listed_labels() {
    let sandbox = sandbox_for(3);
    sandbox.write("a", "+ ann bob\n+ bob cy\n").write("b", "- ann bob\n+ di ann\n").write("c", "");
    sandbox.write("names", "ann\nbob\ncy\ndi\nlone\n").write("others", "ann\nbob\ncy\ndi\n");
    let run = |lists: [&str; 3]| {
        let each = [0, 1, 2].map(|process| {
            let (file, list) = (["a", "b", "c"][process], lists[process]);
            format!("components {file} --own-files {list} -o {file}.csv")
        });
        run_all(&sandbox, &each.each_ref().map(String::as_str))
    };
    for refused in run(["--vertex-list names", "--vertex-list names", "--vertex-list others"]) {
        assert_one_line_error(&refused, "the processes differ in labels");
    }
    let unlisted = sandbox.json("components a b");
    for options in ["", "--single-pass"] {
        run([options; 3]).iter().for_each(|answer| assert_same_answer(&answer.json(), &unlisted));
    }
    let single = sandbox.json("components a b --vertex-list names -o single.csv");
    assert_eq!(single["components"], 3);
    for (answer, file) in run(["--vertex-list names"; 3]).iter().zip(["a.csv", "b.csv", "c.csv"]) {
        assert_same_answer(&answer.json(), &single);
        assert_eq!(sandbox.read(file), sandbox.read("single.csv"));
    }
}

#[test]
fn processes_that_differ_refuse_to_start() {
    let sandbox = sandbox_for(2);
    sandbox.write("a", "1 2\n").write("b", "1 3\n");
    for (second, setting) in [
        ("forest a --seed 1", "seed"),
        ("forest a --columns 3", "columns"),
        ("forest a --sketch-only", "sketch-only"),
        ("forest a --memory 1GB", "memory budget"),
        ("forest a --checkpoint saved", "checkpoints"),
        ("forest a --own-files", "--own-files"),
        ("forest b", "their files"),
    ] {
        for run in run_all(&sandbox, &["forest a", second]) {
            assert_one_line_error(&run, &format!("the processes differ in {setting}"));
        }
    }
    sandbox.write("longer", sandbox.read("hosts") + &sandbox_for(1).read("hosts"));
    let first = Process::start(&sandbox, 0, "forest a");
    let second = sandbox.run("forest a --hosts longer --process 1");
    for run in [first.wait(), second] {
        assert_one_line_error(&run, "differ in the number of processes");
    }
}

#[test]
fn bad_input_is_reported_by_line_whichever_process_reads_it() {
    let (sandbox, text) = (Sandbox::new(), update_list(&script()));
    let line = (text.lines().count() + 1).to_string();
    for (last, cause) in [("+ 1\n", "graph.txt"), ("- 7000 7001\n", "between 7000 and 7001")] {
        sandbox.write("graph.txt", text.clone() + last);
        for processes in [2, 3] {
            let run = sandbox.run(&format!("forest graph.txt --processes {processes} -o out.csv"));
            assert_one_line_error(&run, cause);
            assert!(run.stderr.contains(&line), "{}", run.stderr);
        }
    }
    assert!(!sandbox.path("out.csv").exists());
    let header = "%%MatrixMarket matrix coordinate pattern symmetric\n5 5 2\n";
    sandbox
        .write("cut.mtx", format!("{header}2 1\n"))
        .write("all.mtx", format!("{header}2 1\n3 1\n"));
    assert_one_line_error(&sandbox.run("forest cut.mtx --processes 2"), "cut short");
    assert_same_answer(
        &sandbox.json("forest all.mtx --processes 2"),
        &sandbox.json("forest all.mtx"),
    );

    sandbox.write("graph.txt", text);
    let tight = sandbox.run("forest graph.txt --processes 2 --sketch-only --memory 500KB");
    tight.assert_fails(3, "over the memory budget");
}

#[test]
fn bad_usage_and_bad_host_lists_are_refused() {
    let sandbox = sandbox_for(2);
    sandbox
        .write("a", "1 2\n")
        .write("twice", "7001\n127.0.0.1:7001\n")
        .write("bad", "7001\n70000\n");
    for (arguments, status, cause) in [
        ("a --processes 0", 2, "--processes"),
        ("a --processes 257", 2, "--processes"),
        ("a --processes 2 --every 5", 2, "cannot be used with"),
        ("a --processes 2 --own-files", 2, "--own-files"),
        ("a --hosts hosts", 2, "--process"),
        ("a --hosts hosts --process 2", 2, "lists 0 to 1"),
        ("- --processes 2", 2, "cannot share a pipe"),
        ("absent --processes 2", 1, "absent"),
        ("a --hosts twice --process 0", 1, "twice: line 2"),
        ("a --hosts bad --process 0", 1, "bad: line 2"),
    ] {
        sandbox.run(&format!("components {arguments}")).assert_fails(status, cause);
    }
}

#[test]
fn an_undecodable_sketch_is_retried_by_all_processes_together() {
    let sandbox = Sandbox::new();
    // So many cuts of four edges that some defeat one column, whatever the seed.
    sandbox.write("graph.txt", hard_cuts(6000));
    let run = sandbox.run("components graph.txt --sketch-only --columns 1 --processes 2");
    run.assert_fails(3, "could not be decoded");
    assert_eq!(run.stderr.matches("retrying with seed").count(), 3);
}

#[test]
fn a_missing_process_is_named() {
    let sandbox = sandbox_for(2);
    sandbox.write("a", "1 2\n");
    for (process, missing) in [(0, "process 1 ("), (1, "process 0 (")] {
        let run = Process::start(&sandbox, process, "components a --peer-timeout 1").wait();
        assert_one_line_error(&run, missing);
        assert!(run.stderr.contains("did not join within 1s"), "{}", run.stderr);
    }
}

/// Three processes in mid-stream, each with a checkpoint and waiting on its pipe for more.
fn stalled_cluster(sandbox: &Sandbox, timeout: u32) -> Vec<Process> {
    let arguments = format!(
        "forest - --own-files --sketch-only --checkpoint saved --checkpoint-every 300000 \
         --peer-timeout {timeout}"
    );
    let mut cluster = Vec::from_iter((0..3).map(|at| Process::start(sandbox, at, &arguments)));
    std::thread::scope(|scope| {
        for (process, member) in cluster.iter_mut().enumerate() {
            // Long lines, since a reader hands nothing over until it has a round of blocks.
            let text = format!("{process} 7{:40}\n", "").repeat(190_000);
            scope.spawn(move || member.feed(&text));
        }
    });
    for (process, member) in cluster.iter_mut().enumerate() {
        await_file(sandbox, &format!("saved.{process}"), member);
    }
    cluster
}

fn await_file(sandbox: &Sandbox, name: &str, writer: &mut Process) {
    while !sandbox.path(name).exists() {
        assert_eq!(writer.child().try_wait().unwrap(), None, "it ended without writing {name}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[test]
fn a_killed_process_ends_the_others_even_while_they_wait_for_input() {
    let sandbox = sandbox_for(3);
    let mut cluster = stalled_cluster(&sandbox, 600);
    drop(cluster.remove(1));
    for survivor in cluster {
        assert_one_line_error(&survivor.wait(), "lost the connection to process 1 (");
    }
}

#[cfg(unix)]
#[test]
fn a_frozen_process_ends_the_others() {
    let sandbox = sandbox_for(3);
    let mut cluster = stalled_cluster(&sandbox, 4);
    let mut frozen = cluster.remove(2);
    let freeze = format!("kill -STOP {}", frozen.child().id());
    assert!(std::process::Command::new("sh").args(["-c", &freeze]).status().unwrap().success());
    for survivor in cluster {
        let run = survivor.wait();
        assert_one_line_error(&run, "process 2 (");
        assert!(run.stderr.contains("has not responded for 4s"), "{}", run.stderr);
    }
}

#[test]
fn a_restart_after_each_of_several_kills_gives_the_right_answer() {
    let sandbox = sandbox_for(2);
    sandbox.write("graph.txt", update_list(&script()));
    let single = sandbox.json("forest graph.txt -o single.csv");
    let arguments = "forest graph.txt --checkpoint saved --checkpoint-every 1000 -o cluster.csv";
    for victim in [0, 1, 1, 0] {
        let before = std::fs::read(sandbox.path("saved.0")).ok();
        let mut cluster = Vec::from([0, 1].map(|at| Process::start(&sandbox, at, arguments)));
        // Saving takes most of the time, so most kills fall within a save.
        while std::fs::read(sandbox.path("saved.0")).ok() == before {
            assert_eq!(cluster[0].child().try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(5));
        }
        drop(cluster.remove(victim));
        cluster.remove(0).wait().assert_fails(1, "lost the connection");
        assert!(!sandbox.path("cluster.csv").exists());
    }
    for run in run_all(&sandbox, &[arguments; 2]) {
        assert_same_answer(&run.json(), &single);
        assert!(run.stderr.contains("resuming from saved."), "{}", run.stderr);
    }
    assert_eq!(sandbox.read("cluster.csv"), sandbox.read("single.csv"));

    sandbox.write("other.txt", "1 2\n");
    for (arguments, cause) in [
        ("other.txt --processes 2", "is a checkpoint of other input"),
        ("graph.txt --processes 2 --seed 5", "with seed 0, and this is"),
        ("graph.txt --processes 3", "process 2 has no checkpoint"),
    ] {
        sandbox.run(&format!("forest {arguments} --checkpoint saved")).assert_fails(1, cause);
    }
}
