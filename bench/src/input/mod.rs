//! What benchmarks run on: recipes for files.

mod cache;

use std::io::{self, Write};

use graph_stream::generate::{Generator, Workload};
use graph_stream::{Edge, Update};
use sketch_core::{FastHash, Seed};

pub(crate) use cache::{Cache, Prepared, write_file};

/// What [`Input::spread`] multiplies ids by.
const STRIDE: u32 = 1021;

/// A recipe for an input file.
#[derive(Clone, Copy, Debug)]
pub struct Input {
    source: Source,
    form: Form,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    Workload(Workload),
    Churn { vertices: u32, peak_edges: u64, updates: u64 },
    Generated(&'static str, fn() -> Generator),
    Edges(&'static str, fn() -> Vec<Edge>),
    Updates(&'static str, fn() -> anyhow::Result<Vec<Update>>),
    Written(&'static str, fn(&mut dyn Write) -> io::Result<()>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Binary,
    /// Binary, with every id multiplied by [`STRIDE`].
    Spread,
    Text,
    /// Text, with a word for each id.
    Labelled,
    Weighted,
}

impl Form {
    fn is_binary(self) -> bool {
        matches!(self, Self::Binary | Self::Spread)
    }

    fn stride(self) -> u32 {
        if self == Self::Spread { STRIDE } else { 1 }
    }
}

impl Input {
    /// A reference workload, as a binary stream.
    pub const fn workload(workload: Workload) -> Self {
        Self::binary(Source::Workload(workload))
    }

    /// The updates that `make` generates, as a binary stream. Equal names mean equal inputs.
    pub const fn generated(name: &'static str, make: fn() -> Generator) -> Self {
        Self::binary(Source::Generated(name, make))
    }

    /// Insertions of the distinct edges that `make` gives, in that order, as a binary stream on
    /// the vertices up to their greatest end.
    pub const fn edges(name: &'static str, make: fn() -> Vec<Edge>) -> Self {
        Self::binary(Source::Edges(name, make))
    }

    /// The updates that `make` gives, likewise.
    pub(crate) const fn updates(
        name: &'static str,
        make: fn() -> anyhow::Result<Vec<Update>>,
    ) -> Self {
        Self::binary(Source::Updates(name, make))
    }

    /// Any other text file, such as a stream of sets.
    pub const fn written(name: &'static str, write: fn(&mut dyn Write) -> io::Result<()>) -> Self {
        Self { source: Source::Written(name, write), form: Form::Text }
    }

    /// The same updates as a text list with a [`hashed_weight`] on each.
    #[must_use]
    pub const fn weighted(self) -> Self {
        Self { form: Form::Weighted, ..self }
    }

    /// The same updates as a text list, which cannot declare isolated vertices.
    #[must_use]
    pub const fn text(self) -> Self {
        Self { form: Form::Text, ..self }
    }

    /// The same updates with gaps between the ids, where isolated vertices are declared.
    pub(crate) const fn spread(self) -> Self {
        Self { form: Form::Spread, ..self }
    }

    /// As [`text`](Self::text), with labels that are not numbers.
    pub(crate) const fn labelled(self) -> Self {
        Self { form: Form::Labelled, ..self }
    }

    pub(crate) const fn churn(vertices: u32, peak_edges: u64, updates: u64) -> Self {
        Self::binary(Source::Churn { vertices, peak_edges, updates })
    }

    const fn binary(source: Source) -> Self {
        Self { source, form: Form::Binary }
    }

    /// This input with `workload` in place of its own, if it has one.
    pub(crate) fn on(self, workload: Workload) -> Self {
        match self.source {
            Source::Workload(_) => Self { source: Source::Workload(workload), ..self },
            _ => self,
        }
    }

    pub(crate) fn name(&self) -> String {
        let stem = match self.source {
            Source::Workload(workload) => workload.to_string(),
            Source::Churn { vertices, peak_edges, updates } => {
                format!("churn-{vertices}-{peak_edges}-{updates}")
            }
            Source::Generated(name, _) | Source::Edges(name, _) | Source::Updates(name, _) => {
                name.to_owned()
            }
            Source::Written(name, _) => return name.to_owned(),
        };
        match self.form {
            Form::Binary => stem,
            Form::Spread => stem + "-spread",
            Form::Text => stem + "-text",
            Form::Labelled => stem + "-labelled",
            Form::Weighted => stem + "-weighted",
        }
    }

    /// Whether the name fixes the contents, so that a file from an earlier run will do.
    fn is_stable(&self) -> bool {
        matches!(self.source, Source::Workload(_) | Source::Churn { .. })
    }
}

/// The weight that [`Input::weighted`] gives an edge: a whole number from 1 to a million.
pub fn hashed_weight() -> impl Fn(Edge) -> u32 + Copy + Sync {
    let hash = FastHash::new(Seed::default().derive("benchmark weights", 0));
    move |edge| 1 + hash.below(edge.key(), 1_000_000) as u32
}
