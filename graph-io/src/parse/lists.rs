//! Formats with all of a vertex's edges on one line: adjacency lists, SIF and adjacency matrices.

use std::borrow::Cow;

use graph_labels::reading::{Key, excerpt};

use super::fields::{Field, Syntax};
use super::spelling::is_usual_marker;
use super::{Parser, numbers};
use crate::Error;
use crate::plan::Roles;

#[derive(Clone, Debug)]
pub(crate) struct ListLayout {
    pub(crate) syntax: Syntax,
    /// What else separates neighbours, as the commas do in `1⇥2,3,4`.
    pub(crate) inner_separators: &'static [u8],
    /// Whether the kind of the edges follows the vertex, as in SIF.
    pub(crate) has_relation: bool,
    pub(crate) roles: Roles,
}

#[derive(Clone, Debug)]
pub(crate) struct MatrixLayout {
    pub(crate) syntax: Syntax,
    /// The label of each column.
    pub(crate) columns: Vec<String>,
    /// Otherwise each row is called as the column of its number is.
    pub(crate) has_row_labels: bool,
    pub(crate) roles: Roles,
}

impl ListLayout {
    /// The vertex of a line and then its neighbours, without the punctuation of `1: [2, 3]`.
    pub(crate) fn items<'a>(&self, fields: &[Field<'a>]) -> Vec<Field<'a>> {
        let mut items = Vec::new();
        for &field in fields {
            if field.quoted || self.has_relation {
                items.push(field);
                continue;
            }
            let colon =
                field.bytes.windows(2).position(|pair| pair == b": ").filter(|_| items.is_empty());
            let (head, rest) = field.bytes.split_at(colon.map_or(0, |at| at + 1));
            for piece in
                [head].into_iter().chain(rest.split(|it| self.inner_separators.contains(it)))
            {
                let piece = piece.trim_ascii();
                let piece = piece.strip_suffix(b":").filter(|_| items.is_empty()).unwrap_or(piece);
                let piece = piece.strip_prefix(b"[").unwrap_or(piece);
                let piece = piece.strip_suffix(b"]").unwrap_or(piece);
                if !matches!(piece, b"" | b"->" | b":") {
                    items.push(super::frame::unquoted(piece));
                }
            }
        }
        items
    }
}

/// The rows of `text`, as [`Cut::Entries`](crate::input::Cut::Entries) counts them.
pub(crate) fn count_rows(text: &[u8]) -> u64 {
    let is_row = |line: &super::lines::Line<'_>| {
        line.text.iter().any(u8::is_ascii_digit) && !line.starts_with(b'#')
    };
    super::lines::Lines::new(text).filter(is_row).count() as u64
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
