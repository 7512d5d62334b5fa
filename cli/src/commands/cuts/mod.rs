//! The commands on cuts.

mod max_cut;
mod min_cut;
mod sparsify;

use clap::Subcommand;
use graph_io::{ReadOptions, Weights};
use graph_sketch::Sparsifier;

use crate::stop::Outcome;

#[derive(Subcommand)]
pub(crate) enum Command {
    Sparsify(sparsify::Sparsify),
    MinCut(min_cut::MinCut),
    WeakEdges(min_cut::WeakEdges),
    MaxCut(max_cut::MaxCut),
}

impl Command {
    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Sparsify(command) => command.run(),
            Self::MinCut(command) => command.run(),
            Self::WeakEdges(command) => command.run(),
            Self::MaxCut(command) => command.run(),
        }
    }
}

/// Reads any weights, and refuses by line those that no cut can have.
fn weighted_reading() -> ReadOptions {
    ReadOptions::new().with_weights(Weights::Wanted).with_weight_range(Sparsifier::WEIGHTS)
}
