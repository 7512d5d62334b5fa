//! A job's full result and its summary.

use std::io::{self, Write};
use std::path::PathBuf;

use graph_io::{AtomicFile, Cell, Compression, FileSummary, IdType, Labels};
use graph_sketch::Guarantee;
use graph_stream::{Edge, Vertex, WeightedEdge};
use serde_json::{Value, json};

use super::Job;
use crate::embed::host;
use crate::embed::ids::Ids;
use crate::options::OutputOptions;
use crate::report::{Report, warn, warnings};
use crate::stop::{Outcome, Stop};
use crate::table::{self, Layout, Table};

/// The most rows for vertices that a file only declares: a few bytes can declare billions.
const MOST_UNNAMED_VERTICES: u64 = 1 << 26;

/// Where a result goes. The file is started before any work, so that a bad path costs none.
pub(crate) struct Output {
    options: OutputOptions,
    file: Option<AtomicFile>,
    takes_standard_output: bool,
}

impl Output {
    /// `is_sketch` says that a sketch will be saved, and no table written.
    pub(crate) fn open(
        options: &OutputOptions,
        inputs: &[PathBuf],
        is_sketch: bool,
    ) -> Outcome<Self> {
        let create = |path: &PathBuf| {
            let is_typed = matches!(Layout::of_path(path), Layout::Typed(_));
            if is_sketch && (is_typed || Compression::of_path(path).is_some()) {
                return Err(Stop::usage("a sketch is saved in its own format, uncompressed")
                    .in_file(path.display()));
            }
            table::create(path, inputs, is_typed)
        };
        let file = options.path.as_ref().map(create).transpose()?;
        let takes_standard_output = file.as_ref().is_some_and(AtomicFile::is_standard_output);
        Ok(Self { options: options.clone(), file, takes_standard_output })
    }

    /// Whether the full result goes anywhere.
    pub(crate) fn is_wanted(&self) -> bool {
        self.options.path.is_some() || host::is_present()
    }

    /// Hands over the file, if one was asked for, to be written and committed.
    pub(crate) fn write_with(
        &mut self,
        write: impl FnOnce(AtomicFile) -> io::Result<()>,
    ) -> Outcome {
        Ok(self.file.take().map_or(Ok(()), write)?)
    }

    /// Writes a table, if one was asked for.
    pub(crate) fn write_table(
        &mut self,
        (labels, exact, id_type): (&Labels, bool, Option<IdType>),
        columns: &[&str],
        rows: impl FnOnce(&mut Rows<'_>) -> io::Result<()>,
    ) -> Outcome {
        let id_type = || table::id_type(id_type, labels);
        let table = match (self.file.take(), &self.options.path) {
            (Some(file), Some(path)) => {
                Table::new(file, Layout::of_path(path), columns, (id_type, exact))?
            }
            (_, None) if self.is_wanted() => {
                Table::Held(graph_arrow::Writer::in_memory(columns, id_type())?)
            }
            _ => return Ok(()),
        };
        let mut writer = Rows { table, labels };
        rows(&mut writer)?;
        Ok(writer.table.commit()?)
    }

    /// Says why no file is written, if one was asked for. An empty one would pass for an answer.
    pub(crate) fn leave_unwritten(&mut self, because: &str) {
        if let Some((_, path)) = self.file.take().zip(self.options.path.as_ref()) {
            warn(format!("{because}, so {} is not written", path.display()));
        }
    }

    /// Prints the summary, on standard error if the result has standard output.
    pub(crate) fn summarise(&self, report: &Report) -> Outcome {
        let out: &mut dyn Write =
            if self.takes_standard_output { &mut io::stderr() } else { &mut io::stdout() };
        Ok(report.write(self.options.json, out)?)
    }
}

/// A table being written, in the user's labels.
pub(crate) struct Rows<'a> {
    table: Table,
    labels: &'a Labels,
}

impl<'a> Rows<'a> {
    pub(crate) fn labels(&self) -> &'a Labels {
        self.labels
    }

    /// Writes a row that starts with `vertices` and goes on with `values`.
    pub(crate) fn write(&mut self, vertices: &[Vertex], values: &[Cell<'_>]) -> io::Result<()> {
        let labels = vertices.iter().map(|&vertex| self.labels.cell(vertex));
        self.table.write_row(&labels.chain(values.iter().copied()).collect::<Vec<Cell>>())
    }

    /// Writes rows of nothing but vertices, on all threads.
    pub(crate) fn write_all<const N: usize>(
        &mut self,
        rows: impl Iterator<Item = [Vertex; N]> + Send,
    ) -> io::Result<()> {
        self.table.write_vertex_rows(self.labels, rows)
    }
}

impl Job {
    /// Whether `-o` was given.
    pub(crate) fn has_output(&self) -> bool {
        self.output.is_wanted()
    }

    /// Keeps standard output for the command's own lines: the summary goes to standard error, and
    /// neither `-o` nor `other` may go there.
    pub(crate) fn reserve_standard_output(&mut self, other: Option<&AtomicFile>) -> Outcome {
        let was_taken = std::mem::replace(&mut self.output.takes_standard_output, true);
        if was_taken || other.is_some_and(AtomicFile::is_standard_output) {
            return Err(Stop::usage("standard output holds the changes alone, so name a file"));
        }
        Ok(())
    }

    /// Writes the full result to `-o`, if that was given.
    pub(crate) fn write_table(
        &mut self,
        columns: &[&str],
        rows: impl FnOnce(&mut Rows<'_>) -> io::Result<()>,
    ) -> Outcome {
        self.bar = None;
        let id_type = self.wished_id_type();
        self.output.write_table(
            (self.reader.labels(), self.options.input.exact_labels, id_type),
            columns,
            rows,
        )
    }

    fn wished_id_type(&self) -> Option<IdType> {
        let held = host::with(|host| host.ids).filter(|&ids| ids != Ids::None);
        match held {
            _ if self.options.input.vertex_list.is_some() => None,
            _ if self.saved_names.is_empty() => table::common_id_type(&self.reader),
            held => held.and_then(|ids| ids.and(Ids::of_reader(&self.reader)).common()),
        }
    }

    /// Whether the host wants a table of so many `vertices`, and [can have the labels themselves](Self::give_labels).
    pub(crate) fn can_give_labels(&self, vertices: u64) -> bool {
        host::is_present()
            && self.output.options.path.is_none()
            && self.labels().are_all_texts(vertices)
            && table::id_type(self.wished_id_type(), self.labels()) == IdType::Text
    }

    /// Gives the host each vertex with the one that it is `assigned`. The job has no labels after that.
    pub(crate) fn give_labels(
        &mut self,
        columns: [&str; 2],
        assigned: impl Fn(Vertex) -> Vertex + Sync,
    ) -> Outcome {
        let texts = self.reader.take_labels().into_texts().expect("they can be given");
        let batches = graph_arrow::assignment(texts, columns, assigned)?;
        host::with(|host| host.table = Some(batches));
        Ok(())
    }

    /// As [`write_table`](Self::write_table), for a table with a row for each of `vertices`.
    pub(crate) fn write_per_vertex(
        &mut self,
        vertices: u64,
        columns: &[&str],
        rows: impl FnOnce(&mut Rows<'_>) -> io::Result<()>,
    ) -> Outcome {
        self.check_unnamed(vertices)?;
        self.write_table(columns, rows)
    }

    pub(super) fn check_unnamed(&self, vertices: u64) -> Outcome {
        let unnamed = vertices.saturating_sub(self.counts().updates.saturating_mul(2));
        if self.output.is_wanted() && unnamed > MOST_UNNAMED_VERTICES {
            let limit = format!("-o lists at most {MOST_UNNAMED_VERTICES} such");
            return Err(Stop::input(format!(
                "{unnamed} declared vertices are in no update, and {limit}"
            )));
        }
        Ok(())
    }

    /// As [`Output::leave_unwritten`].
    pub(crate) fn leave_unwritten(&mut self, because: &str) {
        self.output.leave_unwritten(because);
    }

    pub(crate) fn write_vertices(&mut self, vertices: &[Vertex]) -> Outcome {
        self.write_table(&["vertex"], |rows| {
            rows.write_all(vertices.iter().map(|&vertex| [vertex]))
        })
    }

    pub(crate) fn write_edges(&mut self, edges: &[Edge]) -> Outcome {
        let columns = ["source", "target"];
        self.write_table(&columns, |rows| {
            rows.write_all(edges.iter().map(|edge| [edge.low(), edge.high()]))
        })
    }

    pub(crate) fn write_weighted_edges(&mut self, edges: &[WeightedEdge]) -> Outcome {
        self.write_table(&["source", "target", "weight"], |rows| {
            edges.iter().try_for_each(|item| {
                rows.write(&[item.edge().low(), item.edge().high()], &[item.weight().into()])
            })
        })
    }

    /// Prints the command's own part of the summary, followed by the part that all share.
    pub(crate) fn finish(mut self, report: Report, vertices: u64, guarantee: Guarantee) -> Outcome {
        self.conclude(report, vertices, Some(guarantee))
    }

    pub(super) fn conclude(
        &mut self,
        report: Report,
        vertices: u64,
        guarantee: Option<Guarantee>,
    ) -> Outcome {
        self.end_reading();
        let counts = self.counts();
        let detail = format!(
            "{} ({} deletions, {} self-loops)",
            counts.updates, counts.deletions, counts.self_loops
        );
        let mut report = report
            .with_guarantee(guarantee)
            .with("vertices", vertices)
            .with_line("updates", detail)
            .with_json("updates", counts.updates)
            .with_json("deletions", counts.deletions)
            .with_json("self_loops", counts.self_loops);
        report = self.with_costs(report, self.sketch_bytes);
        let files = self.reader.summary().files();
        for name in &self.saved_names {
            report = report.with_line("input", format!("{name}: saved sketch"));
        }
        // The parts of a folder may be thousands.
        for alike in files.chunk_by(|one, next| one.to_string() == next.to_string()) {
            let (listed, more) = if alike.len() > 3 {
                (&alike[..1], format!(" and {} more", alike.len() - 1))
            } else {
                (alike, String::new())
            };
            for file in listed {
                report = report.with_line("input", format!("{}{more}: {file}", file.name()));
            }
        }
        let sketches =
            self.saved_names.iter().map(|name| json!({ "file": name, "format": "sketch" }));
        let inputs: Vec<Value> = sketches.chain(files.iter().map(describe)).collect();
        let warnings = warnings();
        self.output.summarise(&report.with_json("inputs", inputs).with_json("warnings", warnings))
    }

    pub(super) fn with_costs(&self, report: Report, sketch_bytes: usize) -> Report {
        report
            .with("passes", self.passes.unwrap_or(self.reader.progress().pass()))
            .with_bytes("sketch_bytes", sketch_bytes as u64)
            .with("seed", self.config.seed().value())
    }
}

fn describe(file: &FileSummary) -> Value {
    let columns = file.columns().map(|columns| {
        let mut roles = json!({ "source": columns.source(), "target": columns.target(), "weight": columns.weight(), "op": columns.op() });
        columns.time().into_iter().for_each(|time| roles["time"] = time.into());
        roles
    });
    json!({
        "file": file.name(),
        "format": file.format().to_string(),
        "compression": file.compression().map(|name| name.to_string()),
        "encoding": file.encoding().map(|name| name.to_string()),
        "columns": columns,
    })
}
