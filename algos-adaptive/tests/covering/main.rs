//! The multi-pass algorithms of the covering group.

mod hitting_set;
mod set_cover;
