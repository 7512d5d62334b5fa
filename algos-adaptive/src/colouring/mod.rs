//! Colourings, independent sets and correlation clustering.
//!
//! The last two do what pivoting does in memory: the remaining vertex of least rank in a
//! [`PivotOrder`] becomes a pivot and takes its remaining neighbours, until none remains. The
//! answer depends on the seed and the final graph alone, and not on the budget.

mod answer;
mod pivoting;
mod proper;
mod two_passes;
mod windows;

pub use answer::{Clustering, IndependentSet};
pub use pivoting::PivotOrder;
pub use proper::proper_colouring;
pub use two_passes::two_pass_correlation_clustering;
pub use windows::{correlation_clustering, maximal_independent_set};
