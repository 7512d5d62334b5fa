//! The options that every command on a graph has.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};

use bytesize::ByteSize;
use clap::Args;
use graph_sketch::{Config, Error, Kernel};
use sketch_core::Mismatch;

use crate::input::InputOptions;
use crate::stop::{Outcome, Stop};

#[derive(Args, Clone, Debug)]
pub(crate) struct Common {
    /// Graph files or folders of parts, read as one stream, or saved sketches; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    pub(crate) files: Vec<PathBuf>,

    #[command(flatten)]
    pub(crate) output: OutputOptions,

    #[command(flatten)]
    pub(crate) sketching: SketchOptions,

    #[command(flatten)]
    pub(crate) input: InputOptions,

    /// Stands for `gsketch sketch --for COMMAND`
    #[arg(long, hide = true, requires = "output")]
    pub(crate) save_sketch: bool,

    /// Whether a silent pipe gives way to an interrupt.
    #[arg(skip)]
    pub(crate) heeds_interrupts: bool,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputOptions {
    /// Write the full result as CSV, or by extension as .tsv, .jsonl, .parquet or .arrow; text may end
    /// in .gz, .zst, .bz2 or .xz
    #[arg(short = 'o', long = "output", id = "output", value_name = "FILE")]
    pub(crate) path: Option<PathBuf>,

    /// Print the summary as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Sketching")]
pub(crate) struct SketchOptions {
    /// Seed of all randomness; only sketches with equal seeds merge [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    #[command(flatten)]
    pub(crate) resources: Resources,

    /// Store nothing exactly, so that small inputs exercise the sketches
    #[arg(long)]
    sketch_only: bool,

    /// Count every copy of an edge in cuts and degrees
    #[arg(long)]
    multigraph: bool,

    /// How often decoding may fail, per 100,000 vertices [default: 0.0001]
    #[arg(long, value_name = "P")]
    failure_probability: Option<f64>,

    /// Size samples by the theorems' constants instead of measured ones
    #[arg(long)]
    paper_constants: bool,

    /// Give a multi-pass command space for about n^(1+1/P) edges
    #[arg(short = 'p', long = "space-exponent", value_name = "P", conflicts_with = "memory")]
    p: Option<f64>,

    /// Force avx512, avx2 or portable [default: the fastest]
    #[arg(long, value_name = "NAME")]
    kernel: Option<Kernel>,

    /// Save a one-pass sketch here as it grows, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    pub(crate) checkpoint: Option<PathBuf>,

    /// Updates between checkpoints
    #[arg(long, value_name = "N", default_value = "100000000", requires = "checkpoint")]
    pub(crate) checkpoint_every: NonZeroU64,
}

#[derive(Args, Clone, Debug)]
pub(crate) struct Resources {
    /// Threads to use; the answer does not depend on it [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// Memory budget, such as 64MB or 2GiB; multi-pass commands trade passes for it
    #[arg(long, value_name = "SIZE")]
    memory: Option<ByteSize>,
}

pub(crate) fn pool(threads: Option<NonZeroUsize>) -> rayon::ThreadPoolBuilder {
    // Far more threads than cores only cost memory. An embedded command runs on one of these, with the stack of a program.
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, |threads| threads.get().min(1024)))
        .stack_size(8 << 20)
}

impl Resources {
    pub(crate) fn start_threads(&self) -> Outcome {
        if crate::embed::host::is_present() {
            return Ok(());
        }
        pool(self.threads)
            .build_global()
            .map_err(|error| Stop::input(format!("cannot start threads: {error}")))
    }

    pub(crate) fn memory(&self) -> Option<usize> {
        self.memory.map(|size| size.0.try_into().unwrap_or(usize::MAX))
    }

    /// Checks that the saved sketch at `path`, which takes about as much memory as its file, fits
    /// beside the bytes already `held`.
    pub(crate) fn check_room_for(&self, path: &Path, held: usize) -> Outcome {
        let needed = held + std::fs::metadata(path).map_or(0, |file| file.len() as usize);
        let budget = self.memory().into_iter().fold(Config::new(), Config::with_memory);
        Ok(budget.check_memory(needed).map_err(Error::midway)?)
    }

    pub(crate) fn check_room(&self, needed: usize) -> Outcome {
        Ok(self
            .memory()
            .into_iter()
            .fold(Config::new(), Config::with_memory)
            .check_memory(needed)?)
    }
}

impl SketchOptions {
    /// The settings of `base`, with those changed that an option names.
    pub(crate) fn config(&self, base: Config) -> Outcome<Config> {
        let mut config = base
            .with_seed(self.seed.unwrap_or(base.seed().value()))
            .with_failure_probability(
                self.failure_probability.unwrap_or(base.failure_probability()),
            )?
            .with_sketch_only(self.sketch_only || base.sketch_only())
            .with_multigraph(self.multigraph || base.multigraph())
            .with_paper_constants(self.paper_constants || base.paper_constants())
            .with_kernel(self.kernel.unwrap_or_default());
        if let Some(bytes) = self.resources.memory() {
            config = config.with_memory(bytes);
        }
        if let Some(p) = self.p {
            config = config.with_p(p)?;
        }
        Ok(config)
    }
}

/// The options ask for another sketch than the one that was saved.
pub(crate) fn contradicts_saved(mismatch: Mismatch) -> Stop {
    Stop::input(format!("{mismatch}; a saved sketch needs the options that it was made with"))
}
