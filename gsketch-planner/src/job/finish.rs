//! A job's end: its rows or its sketch, and its summary.

use algos_adaptive::connectivity::Solved;
use gsketch_traits::Guarantee;
use serde_json::{Value, json};

use super::{Job, Outcome, Stop};
use crate::answer::Found;
use crate::error::Result;
use crate::observer::Event;
use crate::rows::Rows;
use crate::saved::{Notes, Saved, Stored};
use crate::source::labelled::Labelled;
use crate::summary::Summary;

/// More inputs than this that are read alike take one line.
const MOST_LISTED: usize = 3;

impl<S: Labelled + ?Sized> Job<'_, S> {
    /// Notes how the engine has `solved` it, and gives the answer.
    pub(crate) fn take<A>(&mut self, solved: Solved<A>) -> A {
        (self.method, self.sketch_bytes) = (solved.method(), solved.sketch_bytes());
        solved.into_answer()
    }

    /// The number of vertices that were noted during the pass.
    pub(crate) fn noted_vertices(&self) -> u64 {
        self.notes.vertices.len()
    }

    /// Ends with the number of `vertices` and the `guarantee`. Writes the `rows` if a file is named,
    /// and follows the problem's own figures with those that all share.
    pub(crate) fn finish(
        mut self,
        (vertices, guarantee): (u64, Guarantee),
        summary: Summary,
        mut rows: Rows,
    ) -> Outcome<Found> {
        self.end_reading();
        rows.has_sides &= self.is_two_sided();
        #[cfg(feature = "files")]
        self.write(&rows, vertices)?;
        let summary = self.conclude(summary, vertices, Some(guarantee))?;
        Ok(Found {
            summary,
            rows,
            ids: self.ids(),
            labels: self.source.take_labels(),
            method: self.method,
            guarantee,
            warnings: std::mem::take(&mut self.warnings),
            naming: Default::default(),
        })
    }

    /// Whether the user has asked for two sides, which a matrix may have by itself.
    pub(super) fn is_two_sided(&self) -> bool {
        #[cfg(feature = "files")]
        return self.settings.files.two_sided;
        #[cfg(not(feature = "files"))]
        false
    }

    #[cfg(feature = "files")]
    fn write(&mut self, rows: &Rows, vertices: u64) -> Result {
        let Some(output) = self.output.take() else { return Ok(()) };
        if let crate::rows::Shape::Missing(because) = rows.shape {
            // An empty file would pass for an answer.
            self.warn(format!("{because}, so {} is not written", output.path.display()));
            return Ok(());
        }
        if rows.is_per_vertex {
            crate::files::sink::check_unnamed(vertices, self.counts().updates)?;
        }
        let id_type = || self.ids().fitting(self.labels());
        let mut table = output.into_table(&rows.header(), &id_type, &self.settings)?;
        rows.write(self.labels(), &mut table)?;
        Ok(table.commit()?)
    }

    /// Gives `sketch` back, unless it is what is wanted. Then it is saved if a file is named, and the plan ends.
    pub(crate) fn unless_wanted<T: Stored>(&mut self, sketch: T) -> Outcome<T> {
        if !self.wants_sketch {
            return Ok(sketch);
        }
        let (ids, counts, vertices) = (self.ids(), self.counts(), self.notes.vertices.clone());
        let labels =
            if self.lender.is_some() { Default::default() } else { self.source.take_labels() };
        let saved =
            Saved::new(Box::new(sketch), Notes { labels, vertices, counts, digest: None }, ids);
        #[cfg(feature = "files")]
        if let Some(output) = self.output.take() {
            crate::saved::write(output.file, &*saved.sketch, &saved.notes)?;
        }
        let summary =
            Summary::new().with("kind", saved.sketch.kind()).with("command", saved.command());
        let _told = self.conclude(summary, self.noted_vertices(), None)?;
        Err(Stop::Sketched(saved.into(), std::mem::take(&mut self.warnings)))
    }

    fn conclude(
        &mut self,
        summary: Summary,
        vertices: u64,
        guarantee: Option<Guarantee>,
    ) -> Result<Summary> {
        self.end_reading();
        let counts = self.counts();
        let detail = format!(
            "{}{} ({} deletions, {} self-loops)",
            counts.updates, self.unit, counts.deletions, counts.self_loops
        );
        let summary = summary
            .with("method", self.method.to_string())
            .with_guarantee(guarantee)
            .with("vertices", vertices)
            .with_line("updates", detail)
            .with_json("updates", counts.updates)
            .with_json("deletions", counts.deletions)
            .with_json("self_loops", counts.self_loops);
        let summary = self.with_inputs(self.with_costs(summary));
        let summary = summary.with_json("warnings", self.warnings.clone());
        if !self.has_reported {
            self.settings.front().notice(Event::Summary(&summary))?;
        }
        Ok(summary)
    }

    pub(super) fn with_costs(&self, summary: Summary) -> Summary {
        summary
            .with("passes", self.passes.unwrap_or(self.source.passes()))
            .with_bytes("sketch_bytes", self.sketch_bytes as u64)
            .with("seed", self.config.seed().value())
    }

    fn with_inputs(&self, mut summary: Summary) -> Summary {
        let sketch = |name: &String| {
            (name.clone(), "saved sketch".to_owned(), json!({ "file": name, "format": "sketch" }))
        };
        let inputs =
            Vec::from_iter(self.saved_names.iter().map(sketch).chain(self.source.inputs()));
        // The parts of a folder may be thousands.
        for alike in inputs.chunk_by(|one, next| one.1 == next.1) {
            let (listed, more) = match alike.len() {
                ..=MOST_LISTED => (alike, String::new()),
                all => (&alike[..1], format!(" and {} more", all - 1)),
            };
            for (name, how, _) in listed {
                summary = summary.with_line("input", format!("{name}{more}: {how}"));
            }
        }
        summary.with_json("inputs", inputs.into_iter().map(|input| input.2).collect::<Value>())
    }
}
