//! `cargo xtask bench`: its options, and what each section runs.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use graph_sketch::Kernel;
use graph_stream::generate::Workload;

use crate::exact::{Baseline, BitMatrix};
use crate::harness::{Harness, check_components};
use crate::input::{Cache, Input, Prepared};
use crate::peer::{self, Peer};
use crate::process::Invocation;
use crate::results::{Results, number};
use crate::tables::Selection;
use crate::{algorithms, cluster, live, report, tables};

/// Measures gsketch beside exact rivals, checking every answer.
///
/// With no arguments, runs `components` and `text` in about two minutes, leaving out `wide`, and
/// the hash set on `dense`. It prints what it ran. Results accumulate in the output folder, and the section
/// `report` prints them all.
#[derive(Debug, clap::Args)]
pub struct Options {
    /// The sections to run.
    sections: Vec<Section>,
    /// Run every section on all its workloads.
    #[arg(long, conflicts_with = "sections")]
    full: bool,
    /// Run on these workloads in place of each section's own.
    #[arg(long, value_name = "WORKLOADS", value_delimiter = ',', value_parser = parse_workload)]
    on: Vec<Workload>,
    /// Run only the algorithms whose GROUP/NAME contains this, or the tables or live streams whose name does.
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// The sizes of the tables, as multiples of the usual one.
    #[arg(long, value_name = "FACTORS", value_delimiter = ',', default_value = "1")]
    scale: Vec<f64>,
    /// The seed of the tables.
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Also run GraphZeppelin's process_stream, found here.
    #[arg(long, value_name = "PATH")]
    peer: Option<PathBuf>,
    /// Report the median of this many runs; a contender stops early after 45 seconds, or after 4
    /// when no section is named.
    #[arg(long, value_name = "N", default_value_t = 3)]
    runs: usize,
    /// Where inputs are cached [default: gsketch-bench in the temporary folder].
    #[arg(long)]
    dir: Option<PathBuf>,
    /// Where results, tables and plots go [default: results in the cache folder].
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The gsketch to measure [default: the release build].
    #[arg(long, value_name = "PATH")]
    gsketch: Option<PathBuf>,
    /// Also measure this gsketch, taking turns with the first, and show both in each row of one process.
    #[arg(long, value_name = "PATH")]
    beside: Option<PathBuf>,
}

fn parse_workload(name: &str) -> Result<Workload> {
    Workload::from_name(name).context("the workloads are small, chain, sparse, dense and wide")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Section {
    /// Components of sparse tables with 32-bit, 64-bit and text ids
    Tables,
    /// The one-pass sketch beside the default method and exact rivals
    Components,
    /// A text update list beside the binary stream
    Text,
    /// One thread beside two
    Threads,
    /// Each vector kernel, forced
    Kernels,
    /// Ten times the updates over the same vertices and peak edges
    Churn,
    /// A hundred queries spread over the stream
    Queries,
    /// A query after every update, beside an exact structure
    Live,
    /// The Python package on tables held as Arrow: the call alone
    Python,
    /// Several processes on loopback beside one
    Cluster,
    /// Every other algorithm beside an exact solution in memory
    Algorithms,
    /// Nothing new: the tables and plots of the saved results
    Report,
}

/// The name that a value has on the command line.
pub(crate) fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

impl Section {
    fn workloads(self) -> &'static [Workload] {
        match self {
            Self::Components => Workload::ALL,
            Self::Text => &[Workload::Sparse],
            Self::Threads => &[Workload::Wide],
            Self::Kernels | Self::Queries => &[Workload::Dense],
            Self::Churn => &[Workload::Sparse, Workload::Dense],
            _ => &[],
        }
    }
}

/// Runs the chosen sections and reports on them.
pub fn run(options: Options) -> Result<()> {
    let is_sound = |scale| (1e-4..=100.0).contains(scale);
    ensure!(options.scale.iter().all(is_sound), "a scale is from 0.0001 to 100");
    let quick = options.sections.is_empty() && !options.full && options.only.is_none();
    let sections = match &options.sections[..] {
        [] if options.full => Section::value_variants(),
        [] if quick => &[Section::Components, Section::Text],
        [] => &[Section::Algorithms],
        named => named,
    };
    let dir = options.dir.unwrap_or_else(|| env::temp_dir().join("gsketch-bench"));
    let out = options.out.unwrap_or_else(|| dir.join("results"));
    let results_path = out.join("results.json");
    let results = Results::load(&results_path);
    let built = env::current_exe()?.with_file_name("gsketch");
    let mut harness = Harness {
        cache: Cache::new(dir.clone()),
        results: results.with_context(|| format!("cannot read {}", results_path.display()))?,
        results_path,
        this_run: Results::default(),
        gsketch: options.gsketch.unwrap_or(built.with_extension(env::consts::EXE_EXTENSION)),
        beside: options.beside,
        runs: options.runs,
        enough_seconds: if quick { 4.0 } else { 45.0 },
        faults: 0,
    };
    let tuned_on = if options.on == [Workload::Small] { Workload::Small } else { Workload::Chain };
    let peer = options.peer.map(|program| Peer::tuned(program, &mut harness, tuned_on));
    let peer = peer.transpose()?;

    let only = options.only.as_deref().unwrap_or_default();
    let selection =
        Selection { folder: &dir, only, scales: &options.scale, seed: options.seed.into() };
    for &section in sections {
        match section {
            Section::Algorithms => {
                algorithms::run(&mut harness, only, options.on.first().copied())?
            }
            Section::Tables => tables::run(&mut harness, &selection)?,
            Section::Python => tables::python::run(&mut harness, &selection)?,
            Section::Cluster if options.on.is_empty() => {
                cluster::on_tables(&mut harness, &selection)?
            }
            Section::Live => live::run(&mut harness, &dir, only)?,
            _ => {}
        }
        let own = section.workloads().iter().filter(|&&own| !(quick && own == Workload::Wide));
        let chosen =
            if options.on.is_empty() { own.collect() } else { Vec::from_iter(&options.on) };
        for &workload in chosen {
            Heat { harness: &mut harness, peer: peer.as_ref(), section, workload, quick }.run()?;
        }
    }
    let shown = if options.sections.contains(&Section::Report) {
        &harness.results
    } else {
        &harness.this_run
    };
    report::publish(shown, &harness.results, &out)?;
    ensure!(harness.faults == 0, "{} runs gave a wrong answer or none", harness.faults);
    Ok(())
}

/// One section on one workload.
struct Heat<'a> {
    harness: &'a mut Harness,
    peer: Option<&'a Peer>,
    section: Section,
    workload: Workload,
    quick: bool,
}

impl Heat<'_> {
    const QUERIES: usize = 100;
    const LARGEST_MATRIX_BYTES: usize = 4 << 30;

    fn run(&mut self) -> Result<()> {
        let binary = Input::workload(self.workload);
        match self.section {
            Section::Components => {
                let input = self.gsketch("gsketch", binary, "")?;
                self.components("default method", binary, "")?;
                if !self.quick {
                    self.gsketch("spread ids", binary.spread(), "")?;
                }
                if self.workload == Workload::Dense {
                    self.gsketch("sketch only", binary, "--sketch-only")?;
                }
                self.peer(&input, 1)?;
                Baseline::value_variants().iter().try_for_each(|&b| self.baseline(b, &input))?;
            }
            Section::Text => {
                self.gsketch("binary", binary, "")?;
                self.gsketch("text", binary.text(), "")?;
                self.gsketch("text labels", binary.labelled(), "")?;
            }
            Section::Threads => {
                self.gsketch("2 threads", binary, "--threads 2")?;
                self.gsketch("1 thread", binary, "--threads 1")?;
            }
            Section::Kernels => {
                for kernel in Kernel::available() {
                    self.gsketch(&kernel.to_string(), binary, &format!("--kernel {kernel}"))?;
                }
            }
            Section::Churn => {
                // Light vertices stay exact and busy ones are sketched: both must stay bounded.
                let vertices = self.workload.vertices();
                let edges_per_vertex = if self.workload == Workload::Sparse { 8 } else { 500 };
                let peak = edges_per_vertex * u64::from(vertices);
                self.gsketch("once", Input::churn(vertices, peak, 3 * peak / 2), "")?;
                self.gsketch("ten times", Input::churn(vertices, peak, 15 * peak), "")?;
            }
            Section::Queries => self.queries(binary)?,
            Section::Cluster => {
                let input = self.gsketch(cluster::SINGLE, binary, "")?;
                cluster::on_workload(self.harness, self.workload.name(), &input)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Races the one-pass sketch.
    fn gsketch(&mut self, contender: &str, input: Input, options: &str) -> Result<Prepared> {
        self.components(contender, input, &format!("--single-pass {options}"))
    }

    fn components(&mut self, contender: &str, input: Input, options: &str) -> Result<Prepared> {
        let input = self.harness.cache.prepare(input)?;
        let invocation = self.harness.gsketch("components", &input).words(options);
        let key = [&name_of(&self.section), self.workload.name(), contender];
        self.harness.race(key, &input, &invocation, |run, _| {
            check_components(&run.json()?, &input.truth)
        })?;
        Ok(input)
    }

    fn queries(&mut self, input: Input) -> Result<()> {
        let input = self.harness.cache.prepare(input)?;
        let every = (input.updates() as usize).div_ceil(Self::QUERIES);
        let invocation = self.harness.gsketch(&format!("components --every {every}"), &input);
        let key = [&name_of(&self.section), self.workload.name(), "gsketch"];
        self.harness.race(key, &input, &invocation, |run, _| {
            let answers = run.stdout.lines().count();
            ensure!(answers >= Self::QUERIES, "it answered only {answers} queries");
            check_components(&run.json()?, &input.truth)
        })?;
        self.peer(&input, Self::QUERIES)
    }

    fn peer(&mut self, input: &Prepared, queries: usize) -> Result<()> {
        let key = [&name_of(&self.section), self.workload.name(), peer::NAME];
        self.peer.map_or(Ok(()), |peer| peer.race(self.harness, key, input, queries))
    }

    fn baseline(&mut self, baseline: Baseline, input: &Prepared) -> Result<()> {
        let matrix_bytes = BitMatrix::bytes_for(self.workload.vertices() as usize);
        if baseline == Baseline::BitMatrix && matrix_bytes > Self::LARGEST_MATRIX_BYTES {
            eprintln!(
                "{}, bit matrix: left out, needing {} MiB",
                self.workload,
                matrix_bytes >> 20
            );
            return Ok(());
        }
        if self.quick && (baseline, self.workload) == (Baseline::HashSet, Workload::Dense) {
            eprintln!("dense, hash set: left out; `cargo xtask bench components` runs it");
            return Ok(());
        }
        let name = name_of(&baseline);
        let invocation = Invocation::of_this_program()?.arg("baseline").arg(&name).arg(&input.path);
        let key = [&name_of(&self.section), self.workload.name(), &name.replace('-', " ")];
        self.harness.race(key, input, &invocation, |run, _| {
            if baseline != Baseline::ReadOnly {
                return check_components(&run.json()?, &input.truth);
            }
            let bytes = number(&run.json()?, "bytes")?;
            ensure!(bytes == input.path.metadata()?.len() as f64, "it read only {bytes} bytes");
            Ok(())
        })
    }
}
