//! How far a result can be trusted.

use std::fmt;

/// What stands behind a result, from strongest to weakest: the greater of two is the one that
/// holds for a result built from both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Guarantee {
    /// Nothing was sketched: the stated bound holds with certainty.
    Exact,
    /// A certificate was checked, which errs only if a fingerprint collides.
    Certified,
    /// A theorem's parameters were used, so the stated bound holds with high probability.
    Probable,
    /// The constants were measured rather than proved.
    Calibrated,
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Certified => "certified",
            Self::Probable => "probable",
            Self::Calibrated => "calibrated",
        })
    }
}

/// The result of any algorithm.
pub trait Answer {
    /// What stands behind it.
    fn guarantee(&self) -> Guarantee;
}
