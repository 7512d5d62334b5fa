//! Formats with all of a vertex's edges on one line: adjacency lists, SIF and adjacency matrices.

use std::borrow::Cow;

use graph_detect::layout::{ListLayout, MatrixLayout};
use graph_detect::lex::field::Field;
use graph_detect::lex::fields::Syntax;
use graph_detect::lex::lines::{Line, Lines};
use graph_detect::lex::numbers;
use graph_detect::lex::spelling::is_usual_marker;
use graph_labels::reading::{Key, excerpt};

use super::Parser;
use crate::Error;

/// The rows of `text`, as [`Cut::Entries`](crate::input::Cut::Entries) counts them.
pub(crate) fn count_rows(text: &[u8]) -> u64 {
    let is_row =
        |line: &Line<'_>| line.text.iter().any(u8::is_ascii_digit) && !line.starts_with(b'#');
    Lines::new(text).filter(is_row).count() as u64
}

impl Parser<'_> {
    /// Gives `row` the fields of each row that has any.
    fn each_row<'a>(
        &mut self,
        syntax: &Syntax,
        mut text: &'a [u8],
        mut row: impl FnMut(&mut Self, &[Field<'a>]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut fields = Vec::new();
        while !text.is_empty() {
            let split = syntax.split(text, &mut fields)?;
            if !fields.is_empty() {
                fields.resize(split.width, Field::bare(b""));
                row(self, &fields)?;
            }
            (text, self.line) = (&text[split.length..], self.line + split.lines);
        }
        self.out.report.lines = self.line - 1;
        Ok(())
    }

    pub(super) fn lists(&mut self, layout: &ListLayout, text: &[u8]) -> Result<(), Error> {
        let repairs = self.repairs(false);
        self.each_row(&layout.syntax, text, |parser, fields| {
            let items = layout.items(fields);
            let Some((&first, mut others)) = items.split_first() else { return Ok(()) };
            let vertex = parser.label(&layout.roles, first, 0, repairs)?;
            let vertex = vertex.ok_or_else(|| Error::malformed("the line's vertex is missing"))?;
            let vertex = Key::of(vertex.as_bytes());
            if layout.has_relation
                && others.split_off_first().is_some_and(|it| !it.bytes.is_empty())
                && others.is_empty()
            {
                return Err(Error::malformed("expected a vertex after the kind of the edge"));
            }
            let before = parser.out.updates.len();
            for &other in others {
                if let Some(other) = parser.label(&layout.roles, other, 1, repairs)? {
                    parser.edge([vertex, Key::of(other.as_bytes())], 1, None)?;
                }
            }
            if parser.out.updates.len() == before { parser.declare(vertex, 0) } else { Ok(()) }
        })
    }

    pub(super) fn matrix(
        &mut self,
        layout: &MatrixLayout,
        text: &[u8],
        before: u64,
    ) -> Result<(), Error> {
        let (repairs, width) = (self.repairs(true), layout.columns.len());
        let column_key = |column: usize| Key::of(layout.columns[column].as_bytes());
        self.each_row(&layout.syntax, text, |parser, fields| {
            let row = (before + parser.out.report.entries) as usize;
            parser.out.report.entries += 1;
            let values = &fields[usize::from(layout.has_row_labels)..];
            if values.len() < width || values[width..].iter().any(|it| !it.bytes.is_empty()) {
                let found = values.len();
                return Err(Error::malformed(format!(
                    "expected {width} entries of the matrix, found {found}"
                )));
            }
            let vertex = match layout.has_row_labels {
                true => parser.label(&layout.roles, fields[0], 0, repairs)?,
                false => layout.columns.get(row).map(Cow::from),
            };
            let vertex =
                vertex.ok_or_else(|| Error::malformed("this row of the matrix has no vertex"))?;
            let vertex = Key::of(vertex.as_bytes());
            parser.declare(vertex, 0)?;
            for (column, entry) in values[..width].iter().map(|field| field.bytes).enumerate() {
                if row == 0 {
                    parser.declare(column_key(column), 1)?;
                }
                if entry == b"0" || is_usual_marker(entry) {
                    continue;
                }
                let weight = numbers::weight(entry, layout.roles.decimal_comma).map_err(|_| {
                    Error::malformed(format!(
                        "expected an entry of the matrix, found {}",
                        excerpt(entry)
                    ))
                })?;
                if weight.value() != 0.0 {
                    parser.edge([vertex, column_key(column)], 1, Some(weight))?;
                }
            }
            Ok(())
        })
    }
}
