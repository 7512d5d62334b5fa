//! Answers questions about a graph that is given as a stream of edge insertions and deletions, in
//! memory that follows the vertices and not the edges.
//!
//! Each problem is a function, which takes rows with any labels and answers in those labels:
//!
//! ```
//! assert_eq!(gsketch::components([("a", "b"), ("b", "c")])?.count(), 1);
//! # Ok::<(), gsketch::Error>(())
//! ```
//!
//! Each is also a type, which takes its own parameters and the [`Settings`]. A row may have a weight,
//! and may be a [`Change`]. The answer says by which [`Method`] it was found, and with what [`Guarantee`].
//!
//! ```
//! use gsketch::Change::{Delete, Insert};
//! use gsketch::{ByteSize, Guarantee, Matching, Settings};
//!
//! let bids = [Insert((1u64, 2, 5.0)), Insert((2, 3, 9.0)), Insert((3, 4, 1.0)), Delete((2, 3, 9.0))];
//! let found = Matching::new().weighted(true).solve(bids, &Settings::new().memory(ByteSize::mib(64)))?;
//! assert_eq!((found.weight(), found.guarantee()), (6.0, Guarantee::Exact));
//! assert_eq!(Vec::from_iter(found.edges()), [(1, 2), (3, 4)]);
//! # Ok::<(), gsketch::Error>(())
//! ```
//!
//! With `default-features = false` that is all. The feature `files` adds graph files, `arrow` Parquet
//! and Arrow, `cluster` several processes, and `command`, which is the default, the program.

#[cfg(feature = "command")]
mod command;
#[cfg(feature = "command")]
#[deprecated(note = "use the typed problems, `Request`, `Sketch` and `Live`")]
#[allow(deprecated)]
pub mod embed;

#[cfg(feature = "command")]
pub use command::main;
pub use gsketch_planner::*;

/// The examples of the README and of the manual, which run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/rust.md")]
struct Pages;
