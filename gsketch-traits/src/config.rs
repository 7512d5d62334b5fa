//! The settings that all algorithms share.

use graph_stream::{BLOCK_UPDATES, Block, BlockBuf, Stream, StreamExt};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Mismatch, Seed};

use crate::{Error, Kernel};

/// The settings that all algorithms share. What belongs to one problem, such as ε or k, is an
/// argument of its own.
///
/// Work runs on the current `rayon` pool, and no result depends on its size.
///
/// ```
/// let config = gsketch_traits::Config::new().with_seed(7).with_memory(64 << 20);
/// assert_eq!(config.memory(), Some(64 << 20));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Config {
    seed: Seed,
    failure_probability: f64,
    memory: Option<usize>,
    p: Option<f64>,
    sketch_only: bool,
    multigraph: bool,
    paper_constants: bool,
    kernel: Kernel,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            seed: Seed::default(),
            failure_probability: 1e-4,
            memory: None,
            p: None,
            sketch_only: false,
            multigraph: false,
            paper_constants: false,
            kernel: Kernel::default(),
        }
    }
}

impl Config {
    /// The bytes that a whole graph and its exact solver may take when no budget is given.
    pub const DEFAULT_HOLDING: usize = 1 << 30;

    /// The defaults: a fixed seed, no memory budget, and exact storage for what is small.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seed. Only sketches with equal seeds merge.
    #[must_use]
    pub fn with_seed(self, seed: impl Into<Seed>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// Sets how often a query may fail with [`Error::Undecodable`]; the default is 10^−4. For
    /// connectivity sketches this is per 100,000 vertices. A smaller value costs time and memory
    /// in proportion to its logarithm.
    ///
    /// # Errors
    /// Unless `probability` is strictly between zero and one.
    pub fn with_failure_probability(self, probability: f64) -> Result<Self, Error> {
        Error::require_fraction("the failure probability", probability)?;
        Ok(Self { failure_probability: probability, ..self })
    }

    /// Sets a budget in bytes. Multi-pass algorithms trade passes for it. For a one-pass sketch,
    /// `ingest` and every query fail with [`Error::OverBudget`] while it holds more; a single
    /// update cannot fail, and so is taken. `ingest` counts the stream's labels as well.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Has multi-pass algorithms hold about n^(1+1/p) edges of a graph on n vertices, for O(p)
    /// passes. With a budget in bytes as well, the smaller holds.
    ///
    /// # Errors
    /// Unless `p` is finite and at least one.
    pub fn with_p(self, p: f64) -> Result<Self, Error> {
        Error::require(p.is_finite() && p >= 1.0, "p", "at least 1")?;
        Ok(Self { p: Some(p), ..self })
    }

    /// Switches exact storage off, so that even small inputs exercise the sketches.
    #[must_use]
    pub fn with_sketch_only(self, sketch_only: bool) -> Self {
        Self { sketch_only, ..self }
    }

    /// Counts every copy of an edge where copies could matter, as in cuts and degrees.
    #[must_use]
    pub fn with_multigraph(self, multigraph: bool) -> Self {
        Self { multigraph, ..self }
    }

    /// Sizes samples by a theorem's constants, where the default is smaller, measured ones.
    #[must_use]
    pub fn with_paper_constants(self, paper_constants: bool) -> Self {
        Self { paper_constants, ..self }
    }

    /// Forces an instruction set, which changes the speed and nothing else.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// The same settings with an independent seed, for the `index`-th use of `purpose`.
    #[must_use]
    pub fn derive(self, purpose: &str, index: u64) -> Self {
        self.with_seed(self.seed.derive(purpose, index))
    }

    /// The seed.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// How often a query may fail.
    pub fn failure_probability(&self) -> f64 {
        self.failure_probability
    }

    /// The budget in bytes, if any.
    pub fn memory(&self) -> Option<usize> {
        self.memory
    }

    /// The trade of passes for space, if one was chosen.
    pub fn p(&self) -> Option<f64> {
        self.p
    }

    /// Whether exact storage is off.
    pub fn sketch_only(&self) -> bool {
        self.sketch_only
    }

    /// Whether copies of an edge count.
    pub fn multigraph(&self) -> bool {
        self.multigraph
    }

    /// Whether samples are sized by a theorem's constants.
    pub fn paper_constants(&self) -> bool {
        self.paper_constants
    }

    /// The instruction set in use.
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// Checks a size against the budget.
    ///
    /// # Errors
    /// [`Error::OverBudget`] when `needed` bytes exceed it.
    pub fn check_memory(&self, needed: usize) -> Result<(), Error> {
        match self.memory {
            Some(budget) if needed > budget => Err(Error::OverBudget { needed, budget }),
            _ => Ok(()),
        }
    }

    /// The rule of [`with_memory`](Self::with_memory), which `ingest` and every query apply.
    ///
    /// # Errors
    /// [`Error::OverBudget`] when `sketch` holds more than the budget.
    pub fn check_footprint(&self, sketch: &(impl Footprint + ?Sized)) -> Result<(), Error> {
        // Measuring a sketch can mean walking it.
        self.memory.map_or(Ok(()), |_| self.check_memory(sketch.sketch_bytes()))
    }

    /// As [`check_footprint`](Self::check_footprint), while `stream` takes its share for its labels.
    ///
    /// # Errors
    /// [`Error::OverBudget`] when the two together hold more than the budget.
    pub fn check_reading(
        &self,
        sketch: &(impl Footprint + ?Sized),
        stream: &dyn Stream,
    ) -> Result<(), Error> {
        let check = |_| self.check_memory(sketch.sketch_bytes() + stream.held_bytes());
        self.memory.map_or(Ok(()), check)
    }

    /// Has `take` give `sketch` each block that is left of `stream`, in order and within the budget.
    ///
    /// # Errors
    /// The first fault of the stream, of `take`, or of [`check_reading`](Self::check_reading).
    pub fn feed<S: Footprint + ?Sized>(
        self,
        sketch: &mut S,
        stream: &mut dyn Stream,
        mut take: impl FnMut(&mut S, Block<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        loop {
            let round = next_round(stream, self.round_blocks())?;
            if round.is_empty() {
                return self.check_reading(sketch, stream);
            }
            for block in round {
                take(sketch, block.as_block())?;
                self.check_reading(sketch, stream)?;
            }
        }
    }

    /// How many blocks of a stream to read at a time, so that 24 bytes for each of their updates
    /// take at most a sixteenth of the budget.
    pub fn round_blocks(&self) -> usize {
        (self.memory.unwrap_or(usize::MAX) / 16 / (24 * BLOCK_UPDATES)).clamp(2, 32)
    }

    /// Checks that sketches made with the two settings can be combined.
    ///
    /// # Errors
    /// When anything but the budget or p differs.
    pub fn check_matches(&self, other: &Self) -> Result<(), Mismatch> {
        Mismatch::check("seed", self.seed, other.seed)?;
        Mismatch::check(
            "failure probability",
            self.failure_probability,
            other.failure_probability,
        )?;
        Mismatch::check("sketch-only", self.sketch_only, other.sketch_only)?;
        Mismatch::check("multigraph", self.multigraph, other.multigraph)?;
        Mismatch::check("paper constants", self.paper_constants, other.paper_constants)
    }

    /// Writes the settings that a sketch's contents depend on, which the budget and p are not.
    pub fn encode(&self, out: &mut Encoder<'_>) {
        out.u64(self.seed.value());
        out.f64(self.failure_probability);
        out.bool(self.sketch_only);
        out.bool(self.multigraph);
        out.bool(self.paper_constants);
    }

    /// Reads what [`encode`](Self::encode) wrote.
    ///
    /// # Errors
    /// When the bytes end early or a setting is out of range.
    pub fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let config = Self::new().with_seed(input.u64()?).with_failure_probability(input.f64()?);
        Ok(config
            .map_err(|_| DecodeError::Damaged("its failure probability is out of range"))?
            .with_sketch_only(input.bool()?)
            .with_multigraph(input.bool()?)
            .with_paper_constants(input.bool()?))
    }
}

/// Apart from [`Config::feed`], so that it is compiled once and not for each sketch.
fn next_round(stream: &mut dyn Stream, blocks: usize) -> Result<Vec<BlockBuf>, Error> {
    Ok(stream.map_round(blocks, |block| BlockBuf::from(block))?)
}
