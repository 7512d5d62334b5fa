//! Flows, minimum and maximum cuts, and Laplacian systems.
//!
//! Weights must not be negative. Parallel edges add up, and self-loops are ignored.

mod adjacency;
mod contraction;
mod cut;
mod flow;
mod forest_system;
mod laplacian;
mod leverage;
mod max_cut;
mod min_cut;
mod resistances;
mod strength;
mod strong_components;
mod sweep;

pub use cut::Cut;
pub use flow::{ArcId, Flow, FlowNetwork};
pub use laplacian::Laplacian;
pub use leverage::{sample_by_leverage, sample_by_leverage_bytes};
pub use max_cut::{MaxCut, max_cut, max_cut_bytes};
pub use min_cut::{min_cut, min_cut_below, min_cut_bytes};
pub use resistances::Resistances;
pub use strength::StrengthSampler;
pub use strong_components::{stall_bytes, strong_components, strong_components_bytes};
