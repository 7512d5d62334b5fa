//! The former name of [`gsketch_traits`], for programs that depend on it by path or from git.

pub use gsketch_traits::*;
