//! What only the end of a file can settle: whether it bears out its header.

use graph_detect::lex::binary;
use graph_detect::plan::{Body, CountLine, IdRange};
use graph_labels::reading::Message;
use graph_stream::Vertex;
use sketch_core::mix::GOLDEN;

use super::file::GraphFile;
use super::shared::Shared;
use crate::parse::Report;
use crate::{Error, Format, Position, Setting, Warning};

/// The sum of a file's reports.
#[derive(Default)]
pub(super) struct Totals {
    pub(super) lines: u64,
    pub(super) digest: u64,
    entries: u64,
    pub(super) updates: u64,
    self_loops: u64,
    imbalance: u64,
    span: Option<(Vertex, Vertex)>,
}

impl Totals {
    pub(super) fn add(&mut self, report: &Report, checksum: u32) {
        self.lines += report.lines;
        self.digest = (self.digest.rotate_left(29) ^ u64::from(checksum)).wrapping_mul(GOLDEN);
        self.entries += report.entries;
        self.updates += report.counts.updates;
        self.self_loops += report.counts.self_loops;
        self.imbalance = self.imbalance.wrapping_add(report.imbalance);
        let spans = self.span.into_iter().chain(report.span);
        self.span = spans.reduce(|(a, b), (c, d)| (a.min(c), b.max(d)));
    }
}

/// Returns the number and text of a held-back first line that is an edge after all.
pub(super) fn check<'a>(
    file: &'a GraphFile,
    totals: &Totals,
    records_of_all_parts: Option<u64>,
    shared: &mut Shared,
) -> Result<Option<(u64, &'a [u8])>, Error> {
    let plan = &file.plan;
    if let (Body::Binary, Some(declared)) = (&plan.body, plan.declared_entries) {
        // A plain file's length was checked when it was opened.
        return records_of_all_parts
            .map_or(Ok(None), |records| binary::check_length(declared, records, 0).map(|()| None));
    }
    if shared.options.part.is_some() {
        return Ok(None);
    }
    if let Some(count_line) = &plan.count_line {
        return settle(count_line, totals, file, shared);
    }
    let Some(declared) = plan.declared_entries else { return Ok(None) };
    let at_end =
        |cause: String| Error::malformed(cause).at_line(plan.start.lines_before + totals.lines);
    let found = match plan.body {
        Body::Dense(_) | Body::Matrix(_) => totals.entries,
        Body::Metis(layout) if layout.counts_both_ends => 2 * totals.updates - totals.self_loops,
        _ => totals.updates,
    };
    if let (Body::Metis(_), Some([ids, _])) = (&plan.body, plan.ids) {
        // Editors drop the empty lines of isolated vertices at the end, which loses nothing.
        if totals.entries < ids.count && (found < declared || totals.imbalance != 0) {
            let (lines, vertices) = (totals.entries, ids.count);
            return Err(at_end(format!(
                "the file is cut short: it lists {lines} of {vertices} vertices"
            )));
        }
        if totals.imbalance != 0 {
            let cause = "some edge is listed at only one of its ends, or with two weights, which METIS does not allow";
            let message = Message::new(cause)
                .or("if this is an edge list", Setting::Format, Format::EdgeList)
                .or("if each line starts with its vertex", Setting::Format, Format::AdjacencyList);
            return Err(Error::malformed(message));
        }
    }
    if found != declared && plan.format == Format::AdjacencyMatrix {
        return Err(at_end(format!(
            "the matrix has {found} rows for {declared} columns, and may be cut short"
        )));
    }
    if found < declared && matches!(plan.format, Format::MatrixMarket | Format::GraphZeppelinText) {
        return Err(at_end(format!("the file is cut short: it has {found} of {declared} entries")));
    }
    if found != declared {
        shared.warn(miscounted(file, declared, found));
    }
    Ok(None)
}

pub(super) fn miscounted(file: &GraphFile, declared: u64, found: u64) -> Warning {
    Warning::new(
        file.name(),
        None,
        format!("the header declares {declared} edges, but the file has {found}"),
    )
}

/// Decides what a first line `n m` was, and whether its vertices count from 0 or from 1.
fn settle<'a>(
    count_line: &'a CountLine,
    totals: &Totals,
    file: &GraphFile,
    shared: &mut Shared,
) -> Result<Option<(u64, &'a [u8])>, Error> {
    let &CountLine { vertices, edges, line, .. } = count_line;
    let (least, greatest) = totals.span.unwrap_or((1, 0));
    let first = u32::from(least > 0);
    let ids_fit = u64::from(greatest) < vertices + u64::from(first);
    let warning = |message: Message| Warning::new(file.name(), Some(Position::Line(line)), message);
    if let Some(text) = &count_line.held_back {
        if !ids_fit || totals.updates != edges {
            if ids_fit && totals.updates >= 8 && edges > vertices {
                let cause = format!(
                    "read as an edge, since {} edges follow and not {edges}",
                    totals.updates
                );
                shared.warn(warning(Message::new(cause).or(
                    "if it holds counts",
                    Setting::Header,
                    "",
                )));
            }
            return Ok(Some((line, text)));
        }
        shared.warn(warning(Message::new("read as the counts of vertices and edges").or(
            "if it is an edge",
            Setting::NoHeader,
            "",
        )));
    } else if !ids_fit {
        let cause =
            format!("{vertices} vertices are declared, but the ids run from 0 to {greatest}");
        return Err(Error::malformed(cause).at_line(line));
    } else if totals.updates != edges {
        shared.warn(miscounted(file, edges, totals.updates));
    }
    if let Some(range) = IdRange::new(first, vertices)?.vertices() {
        shared.labels.reserve(range.clone())?;
        shared.declared.insert_range(range);
    }
    Ok(None)
}
