//! The ways to solve a problem, and what one of them cost.

use std::fmt;

use graph_stream::Replay;
use gsketch_traits::{Config, Guarantee};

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

    /// For a run that has yet to read anything.
    pub(crate) const fn begun(answer: A, method: Method) -> Self {
        Self { answer, method, passes: 0, peak_bytes: 0 }
    }

    pub(crate) fn map<B>(self, map: impl FnOnce(A) -> B) -> Solved<B> {
        let Self { answer, method, passes, peak_bytes } = self;
        Solved { answer: map(answer), method, passes, peak_bytes }
    }

    /// With the costs of an `earlier` run.
    pub(crate) fn after<B>(self, earlier: &Solved<B>) -> Self {
        let peak_bytes = self.peak_bytes.max(earlier.peak_bytes);
        Self { passes: self.passes + earlier.passes, peak_bytes, ..self }
    }
}

/// What an answer that is no [`Solved`] keeps of its run: the number of vertices, and its guarantee.
pub(crate) type Run = Solved<(u64, Guarantee)>;

/// Gives an answer the getters of the [`Run`] that it keeps in `self.$run`, and its conversion.
macro_rules! reports_its_run {
    ($answer:ident $(<$edge:ident>)?, $($run:ident).+) => {
        impl$(<$edge>)? $answer$(<$edge>)? {
            /// The number of vertices of the input, declared ones included.
            pub fn vertex_count(&self) -> u64 {
                self.$($run).+.answer.0
            }

            /// What stands behind this answer: never less than a certificate.
            pub fn guarantee(&self) -> gsketch_traits::Guarantee {
                self.$($run).+.answer.1
            }

            /// How many times the stream was read.
            pub fn passes(&self) -> usize {
                self.$($run).+.passes()
            }

            /// The most bytes held at once.
            pub fn sketch_bytes(&self) -> usize {
                self.$($run).+.sketch_bytes()
            }
        }

        impl$(<$edge>)? gsketch_traits::Answer for $answer$(<$edge>)? {
            fn guarantee(&self) -> gsketch_traits::Guarantee {
                self.guarantee()
            }
        }

        impl$(<$edge>)? From<$answer$(<$edge>)?> for $crate::Solved<$answer$(<$edge>)?> {
            fn from(answer: $answer$(<$edge>)?) -> Self {
                answer.$($run).+.map(|_| answer)
            }
        }
    };
}
pub(crate) use reports_its_run;
