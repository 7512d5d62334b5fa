//! The ways to solve a problem, and what one of them cost.

use std::fmt;

use graph_stream::Replay;
use gsketch_traits::Config;

/// A way to solve a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// One pass that keeps a few words a vertex, for a stream without deletions.
    UnionFind,
    /// One pass that keeps every present edge.
    ExactLog,
    /// A few passes, each of which samples the edges that the earlier ones left unsettled. Its
    /// memory follows the vertices at every degree.
    SampleAndContract,
    /// One pass into a linear sketch.
    Sketch,
    /// A few passes: a sample is solved, and the next pass checks the solution and fetches what
    /// contradicts it.
    SampleAndCheck,
    /// Taking each edge or set that still helps, for a stream without deletions.
    Greedy,
    /// A forest that is repaired after each update, for queries between updates.
    Repair,
}

impl Method {
    /// What [`components`](crate::connectivity::components) starts with. An exact log that outgrows its room
    /// turns into the first sample.
    pub fn for_components(stream: &dyn Replay, config: &Config) -> Self {
        match config.sketch_only() || stream.may_delete() {
            true => Self::for_forest(stream, config),
            false => Self::UnionFind,
        }
    }

    /// What [`spanning_forest`](crate::connectivity::spanning_forest) starts with.
    pub fn for_forest(stream: &dyn Replay, config: &Config) -> Self {
        if config.sketch_only() || !stream.can_rewind() {
            Self::Sketch
        } else if stream.may_delete() {
            Self::ExactLog
        } else {
            Self::SampleAndContract
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::UnionFind => "union-find",
            Self::ExactLog => "exact-log",
            Self::SampleAndContract => "sample-and-contract",
            Self::Greedy => "greedy",
            Self::Repair => "repair",
            Self::Sketch => "sketch",
            Self::SampleAndCheck => "sample-and-check",
        })
    }
}

/// An answer, with the method that found it and what that cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Solved<A> {
    pub(crate) answer: A,
    pub(crate) method: Method,
    pub(crate) passes: usize,
    pub(crate) peak_bytes: usize,
}

impl<A> Solved<A> {
    /// The answer.
    pub fn answer(&self) -> &A {
        &self.answer
    }

    /// The answer alone.
    pub fn into_answer(self) -> A {
        self.answer
    }

    /// The method that gave the answer.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The passes made.
    pub fn passes(&self) -> usize {
        self.passes
    }

    /// About the most bytes that were held at once, not counting the stream's own.
    pub fn sketch_bytes(&self) -> usize {
        self.peak_bytes
    }
}
