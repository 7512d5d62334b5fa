//! Every command, swept over budgets, `-p` and shapes. It is a small program of its own, since a
//! child's peak of memory starts from its parent's.

#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../common/mod.rs"]
mod common;

use std::fs::File;
use std::io::{BufWriter, Write};

use common::Sandbox;
use serde_json::Value;
use testkit::{Random, Seed};
use wait4::Wait4;

/// Each command, with the figure that no budget may change, if it has one.
const COMMANDS: &[(&str, &str)] = &[
    ("components", "components"),
    ("components --single-pass", "components"),
    ("components --min-weight 2,5", "thresholds"),
    ("forest", "edges"),
    ("bipartite", "bipartite"),
    ("edge-connectivity -k 3", "edge_connectivity"),
    ("bridges", "bridges"),
    ("vertex-connectivity -k 2", "vertex_connectivity"),
    ("mst", "weight"),
    ("mst --boruvka", "weight"),
    ("mst --epsilon 0.5", "weight"),
    ("sparsify --epsilon 0.5", ""),
    ("sparsify --epsilon 0.5 --spectral", ""),
    ("min-cut", ""),
    ("min-cut --unweighted", ""),
    ("weak-edges -k 3", "edges"),
    ("max-cut", ""),
    ("matching", ""),
    ("matching --weighted", ""),
    ("matching --maximal", ""),
    ("matching -k 5", "within_k"),
    ("matching-size --arboricity 60", ""),
    ("colour", ""),
    ("independent-set", "size"),
    ("correlation-clustering", "clusters"),
    ("sample -k 100", "edges"),
    ("triangles", ""),
    ("degrees", ""),
    ("densest", ""),
    ("vertex-cover", ""),
    ("vertex-cover -k 5", "within_k"),
    ("watch", "components"),
    ("spanner", "edges"),
    ("hitting-set -k 3", "within_k"),
    ("set-cover", "size"),
    ("max-coverage -k 3", "size"),
];

/// No command makes more passes over these shapes, under any budget.
const MOST_PASSES: u64 = 100;

#[derive(Clone, Copy, Debug)]
struct Shape {
    vertices: u64,
    edges: u64,
    /// Edges that are inserted before all the others, and deleted after them.
    passing: u64,
    /// The share of edges that end at one of three hubs.
    at_hubs: f64,
    prefix: &'static str,
}

const SPARSE: Shape = Shape { vertices: 3000, edges: 6000, passing: 10, at_hubs: 0.0, prefix: "" };
const SHAPES: [Shape; 5] = [
    SPARSE,
    Shape { prefix: "a-label-that-takes-more-room-than-its-edges-", ..SPARSE },
    Shape { vertices: 200, edges: 15_000, ..SPARSE },
    Shape { at_hubs: 0.7, ..SPARSE },
    Shape { vertices: 200, edges: 100, passing: 10_000, ..SPARSE },
];

impl Shape {
    /// Writes the stream as `updates`, and the edges that it leaves as `pairs`.
    fn write(self) -> Sandbox {
        let sandbox = Sandbox::new();
        let create = |name| BufWriter::new(File::create(sandbox.path(name)).unwrap());
        let (mut updates, mut pairs, prefix) = (create("updates"), create("pairs"), self.prefix);
        for (op, count, seed) in
            [('+', self.passing, 1), ('+', self.edges, 2), ('-', self.passing, 1)]
        {
            let mut random = Seed::new(seed).rng();
            for _ in 0..count {
                let among = if random.unit() < self.at_hubs { 3 } else { self.vertices };
                let u = random.below(among);
                let v = (u + 1 + random.below(self.vertices - 1)) % self.vertices;
                writeln!(updates, "{op} {prefix}{u} {prefix}{v} {}", 1 + (u ^ v) % 9).unwrap();
                if seed == 2 {
                    writeln!(pairs, "{prefix}{u} {prefix}{v}").unwrap();
                }
            }
        }
        sandbox
    }
}

fn arguments(command: &str, options: &str) -> String {
    let takes_pairs = ["spanner", "hitting-set", "set-cover", "max-coverage"];
    let takes_pairs = takes_pairs.iter().any(|name| command.starts_with(name));
    format!("{command} {} {options} --json", if takes_pairs { "pairs" } else { "updates" })
}

/// The summary, or else the budget that the refusal advises, if it does.
fn run(sandbox: &Sandbox, command: &str, options: &str) -> Result<Value, Option<u64>> {
    let run = sandbox.run(&arguments(command, options));
    if run.status == Some(3) && run.stderr.contains("memory") {
        let advice = run.stderr.split_once("(--memory ").and_then(|it| it.1.split_once("KB"));
        return Err(advice.map(|it| it.0.parse::<u64>().unwrap() * 1000));
    }
    assert_eq!(run.status, Some(0), "{command} {options}: {}", run.stderr);
    let summary = if command == "watch" { &run.stderr } else { &run.stdout };
    let summary: Value = serde_json::from_str(summary).unwrap();
    let passes = summary["passes"].as_u64().unwrap();
    assert!(passes <= MOST_PASSES, "{command} {options}: {summary}");
    let is_one_pass = summary["method"] == "union-find" || summary["method"] == "repair";
    assert!(summary["method"].is_string() && (passes == 1 || !is_one_pass), "{command}: {summary}");
    Ok(summary)
}

/// Runs `check` on each command, and lists all that it finds wrong.
fn sweep(shape: Shape, check: fn(&Sandbox, (&str, &str)) -> Result<(), String>) {
    let sandbox = shape.write();
    let fault =
        |&(command, key)| Some(format!("{command}: {}", check(&sandbox, (command, key)).err()?));
    let faults = Vec::from_iter(COMMANDS.iter().filter_map(fault));
    assert!(faults.is_empty(), "on {shape:?}:\n{}", faults.join("\n"));
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

fn budgets_and_p(sandbox: &Sandbox, (command, key): (&str, &str)) -> Result<(), String> {
    let under = |budget: u64| run(sandbox, command, &format!("--memory {budget}"));
    let whole = run(sandbox, command, "").unwrap();
    let mut answers = Vec::from_iter(["-p 2", "-p 4"].map(|p| run(sandbox, command, p).unwrap()));
    for budget in [20_000, 160_000, 1_280_000] {
        let (budget, answer) = match under(budget) {
            Ok(answer) => (budget, answer),
            Err(None) => continue,
            Err(Some(advised)) => {
                let less = advised * 2 / 3;
                require(under(less).is_err(), || {
                    format!("{advised} is advised, and {less} works")
                })?;
                (advised, under(advised).map_err(|_| format!("{advised} is advised, and refused"))?)
            }
        };
        require(answer["sketch_bytes"].as_u64() <= Some(budget), || {
            format!("over {budget}: {answer}")
        })?;
        answers.push(answer);
    }
    answers.iter().try_for_each(|it| require(it[key] == whole[key], || format!("{it} and {whole}")))
}

fn own_peak(sandbox: &Sandbox, (command, _): (&str, &str)) -> Result<(), String> {
    let mut process = sandbox.command(&arguments(command, ""));
    let quiet = std::process::Stdio::null;
    let peak =
        process.stdout(quiet()).stderr(quiet()).spawn().unwrap().wait4().unwrap().rusage.maxrss;
    let refused = |advised| format!("peaks at {peak}, and asks for {advised:?}");
    run(sandbox, command, &format!("--memory {peak}")).map(drop).map_err(refused)
}

macro_rules! sweeps {
    ($($name:ident: $shape:expr, $check:ident;)+) => {$(
        #[test]
        fn $name() {
            sweep($shape, $check);
        }
    )+};
}

sweeps! {
    budgets_hold_on_a_sparse_graph: SHAPES[0], budgets_and_p;
    budgets_hold_with_long_labels: SHAPES[1], budgets_and_p;
    budgets_hold_on_a_dense_graph: SHAPES[2], budgets_and_p;
    budgets_hold_with_hubs: SHAPES[3], budgets_and_p;
    budgets_hold_when_most_edges_come_and_go: SHAPES[4], budgets_and_p;
    a_commands_own_peak_is_budget_enough: Shape { vertices: 100_000, edges: 200_000, ..SPARSE }, own_peak;
}

#[test]
fn the_sweep_has_every_problem() {
    for problem in gsketch::front::PROBLEMS.iter().flat_map(|group| group.1) {
        let name = problem.name().replace('_', "-");
        assert!(COMMANDS.iter().any(|it| it.0.split(' ').next() == Some(&name)), "{name}");
    }
}
