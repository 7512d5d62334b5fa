//! Where the edges stand in each kind of file.

use crate::columns::ColumnName;
use crate::lex::field::Field;
use crate::lex::fields::Syntax;
use crate::lex::frame::unquoted;
use crate::lex::ops::{IdleOp, OpCode};
use crate::lex::spelling::Spelling;
use crate::{Columns, Delimiter, Format};

/// What the columns of a table mean. They count from 0.
#[derive(Clone, Debug, Default)]
pub struct Roles {
    /// The columns of the two ends.
    pub ends: [usize; 2],
    /// The columns whose values go before those of the ends, and what joins the two.
    pub qualifiers: Option<([usize; 2], &'static str)>,
    /// The column that says whether to insert or delete, and how it says so.
    pub op: Option<(usize, OpCode)>,
    /// A column that is watched for deletions.
    pub idle_op: Option<IdleOp>,
    /// The column of weights, if they are read.
    pub weight: Option<usize>,
    /// The column of times, if they are read.
    pub time: Option<usize>,
    /// `None` when the sample did not show.
    pub decimal_comma: Option<bool>,
    /// How the ends are written.
    pub spelling: Spelling,
}

/// An edge a row of text.
#[derive(Clone, Debug)]
pub struct RowLayout {
    /// How rows are split.
    pub syntax: Syntax,
    /// What the columns mean, and how they are written.
    pub roles: Roles,
    /// A row has from `least` to `width` fields, and then what `beyond` allows.
    pub least: usize,
    /// The fields of a full row.
    pub width: usize,
    /// What may follow them.
    pub beyond: Beyond,
    /// The header, if there is one.
    pub header: Option<HeaderRow>,
    /// Whether the columns were merely assumed, so that a row like `- 1 2` is suspect.
    pub assumed: bool,
    /// Whether to expect quoted line breaks.
    pub free_text: bool,
    /// Whether a row of one number is no edge, as in the ordering of a `p ocr` file.
    pub skips_lone_numbers: bool,
}

/// A table's header, to know it if it comes again.
#[derive(Clone, Debug)]
pub struct HeaderRow {
    /// What it calls the ends.
    pub ends: [Vec<u8>; 2],
    /// As it is written, unless it is all numbers, as an edge may be.
    pub line: Option<Vec<u8>>,
}

/// What a row may have after its full width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beyond {
    /// No field.
    Nothing,
    /// Any numbers.
    Numbers,
    /// Any fields.
    Anything,
}

/// A JSON object a line.
#[derive(Clone, Debug)]
pub struct JsonLayout {
    /// The key of each column.
    pub keys: Vec<String>,
    /// What the columns mean, and how they are written.
    pub roles: Roles,
    /// Whether each row is within a change event.
    pub is_enveloped: bool,
}

impl RowLayout {
    /// Two ends and then any numbers, separated by spaces.
    pub(crate) fn numeric(comment_marks: &[u8]) -> Self {
        Self {
            syntax: Syntax::spaced(comment_marks),
            roles: Roles { ends: [0, 1], decimal_comma: Some(false), ..Roles::default() },
            least: 2,
            width: 2,
            beyond: Beyond::Numbers,
            header: None,
            assumed: false,
            free_text: false,
            skips_lone_numbers: false,
        }
    }
}

impl Roles {
    /// The column of ops, or of what may turn out to be.
    pub fn op_column(&self) -> Option<usize> {
        self.op.as_ref().map(|op| op.0).or(self.idle_op.as_ref().map(|idle| idle.column))
    }

    /// The columns that are read.
    pub fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        let (op, qualifiers) = (self.op_column(), self.qualifiers.map(|it| it.0));
        self.ends
            .into_iter()
            .chain(qualifiers.into_iter().flatten())
            .chain([op, self.weight, self.time].into_iter().flatten())
    }

    /// The same, ascending and each once.
    pub fn sorted_columns(&self) -> Vec<usize> {
        std::collections::BTreeSet::from_iter(self.columns()).into_iter().collect()
    }

    /// Describes the columns, by their `names` where they have any.
    pub(crate) fn describe(&self, names: &[String], delimiter: Option<Delimiter>) -> Columns {
        let name = |column: usize| match names.get(column) {
            Some(name) if !name.is_empty() => ColumnName::named(name),
            _ => ColumnName::unnamed(column),
        };
        let [source, target] = [0, 1].map(|side| match self.qualifiers {
            Some((scopes, _)) => ColumnName::named(&format!(
                "{} and {}",
                name(scopes[side]).text,
                name(self.ends[side]).text
            )),
            None => name(self.ends[side]),
        });
        let op = self.op.as_ref().filter(|op| op.1 != OpCode::Dimacs).map(|op| name(op.0));
        Columns {
            source,
            target,
            weight: self.weight.map(name),
            time: self.time.map(name),
            op,
            delimiter,
        }
    }
}

/// The neighbours of a vertex a line, as METIS lists them.
#[derive(Clone, Copy, Debug)]
pub struct MetisLayout {
    /// How many sizes and weights of the vertex come before its neighbours.
    pub vertex_fields: usize,
    /// Whether a weight follows each neighbour.
    pub edge_weights: bool,
    /// Whether the header counts an edge at both its ends.
    pub counts_both_ends: bool,
}

/// Matrix Market's array form: a value a line, column after column.
#[derive(Clone, Copy, Debug)]
pub struct DenseLayout {
    pub(crate) rows: u64,
    /// The columns of the matrix.
    pub columns: u64,
    /// When only the lower triangle is stored, how far below the diagonal it starts.
    pub triangle: Option<u64>,
    /// Two for complex values.
    pub numbers_per_entry: usize,
}

impl DenseLayout {
    /// The entries stored in the first `columns` columns.
    pub fn entries_in(&self, columns: u64) -> u64 {
        let Some(gap) = self.triangle else { return self.rows * columns };
        columns * self.rows.saturating_sub(gap) - columns * columns.saturating_sub(1) / 2
    }
}

/// A vertex and then its neighbours, a line each.
#[derive(Clone, Debug)]
pub struct ListLayout {
    /// How rows are split.
    pub syntax: Syntax,
    /// What else separates neighbours, as the commas do in `1⇥2,3,4`.
    pub(crate) inner_separators: &'static [u8],
    /// Whether the kind of the edges follows the vertex, as in SIF.
    pub has_relation: bool,
    /// What the columns mean, and how they are written.
    pub roles: Roles,
}

/// A row of an adjacency matrix a line.
#[derive(Clone, Debug)]
pub struct MatrixLayout {
    /// How rows are split.
    pub syntax: Syntax,
    /// The label of each column.
    pub columns: Vec<String>,
    /// Otherwise each row is called as the column of its number is.
    pub has_row_labels: bool,
    /// What the columns mean, and how they are written.
    pub roles: Roles,
}

impl ListLayout {
    /// The vertex of a line and then its neighbours, without the punctuation of `1: [2, 3]`.
    pub fn items<'a>(&self, fields: &[Field<'a>]) -> Vec<Field<'a>> {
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
                    items.push(unquoted(piece));
                }
            }
        }
        items
    }
}

/// A format whose edges do not keep to lines.
#[derive(Clone, Debug)]
pub struct DocumentLayout {
    /// Which one.
    pub format: Format,
    /// The names that the attribute of weights may have, best first.
    pub weight_names: Vec<String>,
    /// Whether an edge without a weight is a fault. Otherwise it weighs one.
    pub needs_weights: bool,
}
