//! Spelling a result's rows in the user's labels, for a file or for Arrow.

use std::io;

use graph_labels::{Cell, Label, Labels};
use graph_stream::Vertex;

use crate::error::{Error, Result};
use crate::rows::{Rows, Shape};

/// The most rows for vertices that a file only declares: a few bytes can declare billions.
const MOST_UNNAMED_VERTICES: u64 = 1 << 26;

/// A table being written.
pub(crate) trait Sink {
    fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()>;

    /// Writes rows of nothing but vertices, on all threads.
    fn vertex_rows<const N: usize>(
        &mut self,
        labels: &Labels,
        rows: &mut (dyn Iterator<Item = [Vertex; N]> + Send),
    ) -> io::Result<()>;
}

#[cfg(feature = "arrow")]
impl Sink for graph_arrow::Writer<Vec<graph_arrow::RecordBatch>> {
    fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        self.write_row(cells)
    }

    fn vertex_rows<const N: usize>(
        &mut self,
        labels: &Labels,
        rows: &mut (dyn Iterator<Item = [Vertex; N]> + Send),
    ) -> io::Result<()> {
        self.write_vertex_rows(labels, rows)
    }
}

/// Refuses to list `vertices` of which too many cannot have been named by so many `updates`.
pub(crate) fn check_unnamed(vertices: u64, updates: u64) -> Result {
    match vertices.saturating_sub(updates.saturating_mul(2)) {
        ..=MOST_UNNAMED_VERTICES => Ok(()),
        unnamed => Err(Error::input(format!(
            "{unnamed} declared vertices are in no update, and a result lists at most {MOST_UNNAMED_VERTICES} such"
        ))),
    }
}

/// The `side` and the `id` of a vertex of a two-sided graph.
pub(crate) fn side_cells(label: Label<'_>) -> [Cell<'_>; 2] {
    let (is_right, id) = label.without_side();
    [if is_right { "target" } else { "source" }.into(), Cell::Label(id)]
}

impl Rows {
    pub(crate) fn header(&self) -> Vec<&str> {
        let sides: &[&str] = if self.has_sides { &["side", "id"] } else { &[] };
        self.columns.iter().map(String::as_str).chain(sides.iter().copied()).collect()
    }

    pub(crate) fn write(&self, labels: &Labels, sink: &mut impl Sink) -> io::Result<()> {
        let (width, mut cells) = (self.header().len(), Vec::new());
        let mut write = |sink: &mut _, vertices: &[Vertex], value: Option<Cell<'static>>| {
            cells.clear();
            cells.extend(vertices.iter().map(|&vertex| labels.cell(vertex)).chain(value));
            if self.has_sides {
                cells.extend(side_cells(labels.label(vertices[0])));
            }
            Sink::row(sink, &cells)
        };
        match &self.shape {
            Shape::Missing(_) => Ok(()),
            Shape::Figures(rows) => rows.iter().try_for_each(|row| sink.row(row)),
            Shape::Listed(1, list) if width == 1 => {
                sink.vertex_rows(labels, &mut list.entries().map(|entry| [entry.ends[0]]))
            }
            Shape::Listed(2, list) if width == 2 => {
                sink.vertex_rows(labels, &mut list.entries().map(|entry| entry.ends))
            }
            Shape::Listed(ends, list) => list
                .entries()
                .try_for_each(|entry| write(sink, &entry.ends[..*ends], Some(entry.value))),
            Shape::Components(found) => {
                let names = Vec::from_iter(found.iter().map(|it| labels.least_members(it.iter())));
                if width == 2 {
                    let mut rows = found[0].iter().map(|(vertex, id)| [vertex, names[0](id)]);
                    return sink.vertex_rows(labels, &mut rows);
                }
                let mut row = Vec::new();
                found[0].vertices().iter().try_for_each(|vertex| {
                    let at_each = found.iter().zip(&names);
                    row.clear();
                    row.push(vertex);
                    row.extend(at_each.filter_map(|(at, name)| at.component_of(vertex).map(name)));
                    write(sink, &row, None)
                })
            }
        }
    }
}
