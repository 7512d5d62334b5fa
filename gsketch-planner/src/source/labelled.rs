//! What the planner asks of a source.

use graph_labels::{Labels, Position};
use graph_stream::{Edge, Replay, Vertex};
use gsketch_traits::Error as Fault;
use serde_json::Value;

use crate::error::Result;
use crate::ids::Ids;
use crate::message::Message;
use crate::saved::Counts;

/// How a problem reads its rows.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    pub(crate) weights: Weights,
    /// Whether a deletion is refused, by its place.
    pub(crate) insertions_only: bool,
    /// Whether each row is one update, in order, even if it adds no edge.
    pub(crate) every_row: bool,
    /// Whether a row has a time in place of a weight.
    pub(crate) times: bool,
    /// Whether rows are handed over as they arrive, and not when a block is full.
    pub(crate) is_live: bool,
    /// Whether a silent pipe gives way to an interrupt.
    #[cfg(feature = "files")]
    pub(crate) heeds_interrupts: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Weights {
    #[default]
    Unused,
    /// Any that there are, if a cut can have them.
    Capacities,
    Required,
}

impl Needs {
    pub(crate) fn insertions(insertions_only: bool) -> Self {
        Self { insertions_only, ..Self::default() }
    }

    /// For rows that are taken one by one, with their times if there is a `window`.
    pub(crate) fn in_order(window: Option<std::time::Duration>) -> Self {
        Self { every_row: true, times: window.is_some(), ..Self::default() }
    }

    pub(crate) fn with_weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }
}

/// Rows whose labels are numbered as they are read.
pub(crate) trait Labelled: Send {
    fn labels(&self) -> &Labels;

    fn take_labels(&mut self) -> Labels;

    /// The type that the labels came in.
    fn ids(&self) -> Ids;

    /// Those of the pass that has come furthest.
    fn counts(&self) -> Counts;

    fn passes(&self) -> u64;

    fn is_replayable(&self) -> bool;

    /// Whether some pass has come to the end.
    fn has_ended(&self) -> bool;

    /// Starts the next pass.
    fn restart(&mut self) -> Result;

    fn warnings(&self) -> Vec<Message> {
        Vec::new()
    }

    /// For each input its name, how it is read, and the same as JSON.
    fn inputs(&self) -> Vec<(String, String, Value)>;

    /// Reads again to find the deletion that first took the count of `edge` below zero.
    fn locate_negative(&mut self, _edge: Edge) -> Option<(String, Option<Position>)> {
        None
    }
}

/// A stream of edges.
pub(crate) trait Edges: Labelled + Replay {
    /// Refuses a pipe, before it is read.
    fn check_replayable(&self) -> Result;
}

/// An update to a set.
pub(crate) struct Set<'a> {
    pub(crate) members: &'a [Vertex],
    pub(crate) delta: i32,
    /// Its line in its file, from 1.
    pub(crate) line: u64,
}

pub(crate) type VisitSet<'a> = dyn FnMut(Set<'_>) -> Result<(), Fault> + 'a;

/// A stream of sets.
pub(crate) trait Sets: Labelled {
    /// Reads to the end. A set that `visit` does not support is refused by its place.
    fn read_sets(&mut self, visit: &mut VisitSet<'_>) -> Result<(), Fault>;
}
