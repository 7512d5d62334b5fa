//! `plan`.

use algos_single_pass::Config;
use algos_single_pass::connectivity::ForestSketch;
use clap::Args;
use gsketch_planner::{Error, Summary};

use super::terminal::Terminal;

/// Estimate the memory of a components sketch without allocating it
#[derive(Args)]
#[command(
    after_help = "Example:\n  gsketch plan --vertices 1000000 --degree 20000 --failure-probability 1e-9"
)]
pub(crate) struct Plan {
    /// The number of vertices that have edges
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=1 << 32))]
    vertices: u64,

    /// The most neighbours that a vertex has at once [default: all the others]
    #[arg(long, value_name = "D")]
    degree: Option<u64>,

    /// How often decoding may fail, per 100,000 vertices
    #[arg(long, value_name = "P", default_value_t = Config::new().failure_probability())]
    failure_probability: f64,

    /// Store nothing exactly
    #[arg(long)]
    sketch_only: bool,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Plan {
    pub(super) fn run(self) -> Result<(), Error> {
        let config = Config::new().with_failure_probability(self.failure_probability)?;
        let sketch = ForestSketch::new(config.with_sketch_only(self.sketch_only));
        let degree = self.degree.unwrap_or(u64::MAX).min(self.vertices.saturating_sub(1));
        let summary = Summary::new()
            .with_bytes("sketch_bytes", sketch.bytes_needed(self.vertices, degree))
            .with_bytes("edge_list_bytes", self.vertices.saturating_mul(degree).saturating_mul(4))
            .with_bytes("bit_matrix_bytes", self.vertices * (self.vertices / 16))
            .with("columns", sketch.columns())
            .with("vertices", self.vertices)
            .with("degree", degree);
        Ok(Terminal::new(self.json).summarise(&summary)?)
    }
}
