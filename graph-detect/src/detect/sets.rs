//! Planning how to read a file of sets, or a list of vertices.

use graph_labels::reading::Message;
use graph_labels::{Error, Setting};

use super::delimiter;
use super::names::Sureness;
use super::rows::{self, Row};
use super::sample::Sample;
use crate::Delimiter;
use crate::lex::fields::Syntax;
use crate::lex::frame::Frame;
use crate::lex::lines::{self, Line};
use crate::lex::numbers::is_number;
use crate::plan::Start;

/// How a file of sets, or a list of vertices, is to be read.
#[derive(Debug)]
#[non_exhaustive]
pub struct SetPlan {
    /// How its rows are split.
    pub syntax: Syntax,
    /// Where its first set starts.
    pub start: Start,
    /// The only columns that hold members, if some do not.
    pub columns: Option<Vec<usize>>,
    /// What its owner should be warned of, with the line.
    pub doubt: Option<(u64, Message)>,
}

/// The plan for a set a line.
///
/// # Errors
/// When the lines are of another kind.
pub fn plan_sets(sample: Sample<'_>) -> Result<SetPlan, Error> {
    let options = sample.options;
    let mut syntax =
        Syntax { marked_labels: options.comment_marks.is_none(), ..delimiter::spaced(options) };
    let mut plan =
        SetPlan { syntax: syntax.clone(), start: Start::default(), columns: None, doubt: None };
    let mut content = sample.lines().filter(|line| !line.is_blank() && !line.is_remark());
    let Some(first) = content.next() else { return Ok(plan) };
    if matches!(first.text.trim_ascii(), [b'{', b'"', .., b'}']) {
        let cause =
            "these are JSON objects; write each set as a line of labels, or as a JSON array";
        return Err(Error::malformed(cause).at_line(first.number));
    }
    // PACE's `p hs n m`, and the like.
    let is_numbers = |line: Line<'_>| line.words().all(is_number);
    let is_problem = first.words().next() == Some(b"p")
        && lines::counts(first.words().skip(2)).is_some_and(|it| it.len() > 1);
    let has_prose = || {
        sample
            .first_line()
            .is_some_and(|it| it.words().next() == Some(b"c") && !it.words().skip(1).all(is_number))
    };
    if is_problem || is_numbers(first) && content.clone().all(is_numbers) && has_prose() {
        plan.syntax.comment_marks.push(b'c');
        plan.syntax.marked_labels = false;
        plan.start = if is_problem { first.into() } else { Start::default() };
        plan.columns = content.any(|line| line.words().next() == Some(b"e")).then(|| vec![1, 2]);
        return Ok(plan);
    }
    syntax.frame = delimiter::frame(sample, &syntax).filter(|&frame| frame == Frame::Brackets);
    syntax.delimiter =
        options.delimiter.unwrap_or_else(|| delimiter::first_of(b"\t;,", sample, &syntax));
    if let [first, rest @ ..] = &rows::split(sample, &syntax, Start::default(), 200).0[..] {
        let names = first.names();
        let pair =
            names.pair().filter(|&(_, sureness)| sureness == Sureness::Sure).map(|(ends, _)| ends);
        let is_member = |cell: &[u8]| is_number(cell) || matches!(cell, b"" | b"+" | b"-");
        let heads_numbers = !rest.is_empty()
            && !first.cells().any(is_member)
            && rest.iter().all(|row| row.cells().all(is_member));
        if options.header.unwrap_or(pair.is_some() || heads_numbers) {
            plan.start = first.end;
            plan.columns = pair.filter(|_| first.fields.len() > 2).map(Vec::from);
            if plan.columns.is_some()
                && rest.iter().any(|row| {
                    row.cells().any(super::op_column::is_deletion) && row.cell(0) != b"-"
                })
            {
                return Err(Error::malformed(
                    "a set is deleted by a - in the first column, and not by words",
                )
                .at_line(first.line()));
            }
            let doubt =
                Message::new("read as a header").or("if it is a set", Setting::NoHeader, "");
            plan.doubt =
                (options.header.is_none() && pair.is_none()).then(|| (first.line(), doubt));
        }
    }
    Ok(SetPlan { syntax, ..plan })
}

/// The plan for a table of nodes whose header names a column of ids, or else for a label a line.
pub fn plan_vertex_list(sample: Sample<'_>) -> SetPlan {
    let with = |mark: u8| Syntax {
        delimiter: Delimiter::Byte(mark),
        comment_marks: Vec::new(),
        ..delimiter::spaced(sample.options)
    };
    let table = |mark: u8| {
        let (rows, _) = rows::split(sample, &with(mark), Start::default(), 200);
        let (header, rest) = rows.split_first()?;
        let column = header.names().id_column()?;
        let fits = |row: &Row<'_>| {
            row.width == header.width
                && (header.width > 1 || row.fields[0].quoted || is_number(row.cell(0)))
        };
        let is_table = (header.width > 1 || mark == b'\n')
            && 2 * rest.iter().filter(|row| fits(row)).count() >= rest.len();
        let is_plain_header =
            mark == b'\n' && ["id", "vertex"].contains(&header.names().simple()[0].as_str());
        (is_table || is_plain_header).then(|| SetPlan {
            syntax: with(mark),
            start: header.end,
            columns: Some(vec![column]),
            doubt: None,
        })
    };
    let lines =
        || SetPlan { syntax: with(b'\n'), start: Start::default(), columns: None, doubt: None };
    b"\t;,|\n".iter().find_map(|&mark| table(mark)).unwrap_or_else(lines)
}
