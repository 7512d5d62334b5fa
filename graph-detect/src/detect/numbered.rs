//! Tables of bare integers, where only the numbers tell a header from an edge and an op from an
//! end: count lines, `.seq` and GraphZeppelin's text.

use graph_labels::reading::{Message, unsigned};
use graph_labels::{Error, Setting};
use graph_stream::Edge;
use rustc_hash::FxHashMap;

use super::rows::{self, Row};
use super::sample::Sample;
use crate::Format;
use crate::lex::lines;

/// From this many rows on, a first column of only 0 and 1 is no accident.
const TELLING_ROWS: usize = 16;

/// The vertices and edges that a row `n m` or `n n m` would declare.
pub(super) fn counts(row: &Row<'_>) -> Option<(u64, u64)> {
    match row.integers()?[..] {
        [vertices, edges] => Some((vertices, edges)),
        [vertices, again, edges] if again == vertices => Some((vertices, edges)),
        _ => None,
    }
}

/// The vertices that a first line `# n m` declares.
pub(super) fn seq_vertices(sample: Sample<'_>) -> Option<u64> {
    let counts =
        lines::counts(lines::words(sample.first_line()?.text.trim_ascii().strip_prefix(b"#")?))?;
    (counts.len() == 2).then(|| counts[0])
}

/// The least and greatest id in the columns `ends`, if all are integers.
pub(super) fn span(rows: &[Row<'_>], ends: [usize; 2]) -> Option<(u64, u64)> {
    let mut ids = ends.into_iter().flat_map(|end| rows::column(rows, end)).map(unsigned);
    ids.try_fold((u64::MAX, 0), |(least, greatest), id| Some((least.min(id?), greatest.max(id?))))
}

/// How many deletions `rows` hold when `inserts` inserts, unless one deletes an absent edge.
fn deletions_if_sound(rows: &[Row<'_>], inserts: &[u8]) -> Option<usize> {
    let mut copies: FxHashMap<Edge, u32> = FxHashMap::default();
    let mut deletions = 0;
    for row in rows {
        let end = |column| unsigned(row.cell(column))?.try_into().ok();
        let count = copies.entry(Edge::new(end(1)?, end(2)?)).or_default();
        if row.cell(0) == inserts {
            *count += 1;
        } else {
            *count = count.checked_sub(1)?;
            deletions += 1;
        }
    }
    Some(deletions)
}

/// Whether rows that start with 0 or 1 are a stream of updates, and in which convention.
pub(super) fn stream_format(sample: Sample<'_>, rows: &[Row<'_>]) -> Result<Option<Format>, Error> {
    let header = rows.first().filter(|first| first.fields.len() == 2).and_then(counts);
    let body = &rows[usize::from(header.is_some())..];
    let is_update = |row: &&Row<'_>| {
        row.fields.len() >= 3
            && matches!(row.cell(0), b"0" | b"1")
            && (1..3).all(|end| unsigned(row.cell(end)).is_some())
    };
    let (updates, seq_vertices) = (body.iter().filter(is_update).count(), seq_vertices(sample));
    let is_named_seq = sample.has_extension(&["seq"]);
    if body.is_empty() {
        return Ok((header.is_none() && seq_vertices.is_some()).then_some(Format::Seq));
    }
    // A few bad rows do not change what a file is; the parser reports them.
    if updates < body.len() - body.len() / TELLING_ROWS
        && !(is_named_seq && 2 * updates >= body.len())
    {
        return Ok(None);
    }
    let is_telling = body.len() >= TELLING_ROWS;
    let fits = |vertices: u64| span(body, [1, 2]).is_some_and(|(_, greatest)| greatest < vertices);
    let (as_seq, as_zeppelin) = (deletions_if_sound(body, b"1"), deletions_if_sound(body, b"0"));
    let has_loop = body.iter().any(|row| row.cell(1) == row.cell(2));
    let starts_with = |op: &[u8]| body[0].cell(0) == op;
    let format = match (header, seq_vertices) {
        (None, _) if is_named_seq => Some(Format::Seq),
        (None, Some(vertices)) if is_telling || fits(vertices) || as_seq.is_some() => {
            Some(Format::Seq)
        }
        (Some((vertices, _)), _)
            if starts_with(b"0") && (is_telling || fits(vertices) && as_zeppelin.is_some()) =>
        {
            Some(Format::GraphZeppelinText)
        }
        (Some((vertices, _)), _) if !is_telling && !fits(vertices) && as_zeppelin.is_none() => {
            return Ok(None);
        }
        (None, _) if rows::usual_width(body).0 > 3 => return Ok(None),
        (None, _) if as_seq.is_some_and(|deletions| deletions >= 3) => Some(Format::Seq),
        (None, _) if as_zeppelin.is_some_and(|deletions| deletions >= 3) => {
            Some(Format::GraphZeppelinText)
        }
        (None, _) if !is_telling && (has_loop || as_seq.or(as_zeppelin).is_none()) => {
            return Ok(None);
        }
        _ => None,
    };
    format.map(Some).ok_or_else(|| {
        let message = or_streams(Message::new("the first column holds only 0 and 1"));
        Error::ambiguous(message.or("if it holds vertices", Setting::Format, Format::EdgeList))
            .at_line(body[0].line())
    })
}

/// Adds the remedies of reading a first column of 0 and 1 as ops.
pub(super) fn or_streams(message: Message) -> Message {
    message.or("if 1 inserts and 0 deletes", Setting::Format, Format::Seq).or(
        "if 0 inserts and 1 deletes",
        Setting::Format,
        Format::GraphZeppelinText,
    )
}
