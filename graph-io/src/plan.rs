//! How one file is to be read: what detection hands to the parsers.

use std::ops::RangeInclusive;

use graph_labels::reading::{Message, RIGHT_SIDE, Sided};
use graph_stream::{Vertex, VertexSet};

use crate::input::Cut;
use crate::parse::fields::Syntax;
use crate::parse::ops::{IdleOp, OpCode};
use crate::parse::spelling::Spelling;
use crate::parse::{dense, lists, metis};
use crate::summary::ColumnName;
use crate::{Columns, Delimiter, Error, Format, IdType, Position, document, limits};

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) format: Format,
    pub(crate) body: Body,
    pub(crate) start: Start,
    /// The ids allowed at the two ends of an edge, unless any label is.
    pub(crate) ids: Option<[IdRange; 2]>,
    pub(crate) declared: VertexSet,
    pub(crate) declared_entries: Option<u64>,
    pub(crate) count_line: Option<CountLine>,
    pub(crate) columns: Option<Columns>,
    pub(crate) weights: WeightSource,
    pub(crate) id_type: Option<IdType>,
    /// Each with its line.
    pub(crate) warnings: Vec<(Option<u64>, Message)>,
}

/// Where the body starts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Start {
    pub(crate) offset: usize,
    pub(crate) lines_before: u64,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Binary,
    Rows(RowLayout),
    Json(JsonLayout),
    Metis(metis::Layout),
    Dense(dense::Layout),
    Lists(lists::ListLayout),
    Matrix(lists::MatrixLayout),
    Document(document::Layout),
    Typed(Roles),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum WeightSource {
    Read,
    /// With what to tell someone who needs them.
    Absent(Message),
    /// There are no edges, so the file goes with weighted and unweighted ones alike.
    NoEdges,
}

/// What the columns of a table mean. They count from 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roles {
    pub(crate) ends: [usize; 2],
    /// The columns whose values go before those of the ends, and what joins the two.
    pub(crate) qualifiers: Option<([usize; 2], &'static str)>,
    pub(crate) op: Option<(usize, OpCode)>,
    pub(crate) idle_op: Option<IdleOp>,
    pub(crate) weight: Option<usize>,
    pub(crate) time: Option<usize>,
    /// `None` when the sample did not show.
    pub(crate) decimal_comma: Option<bool>,
    pub(crate) spelling: Spelling,
}

/// An edge a row of text.
#[derive(Clone, Debug)]
pub(crate) struct RowLayout {
    pub(crate) syntax: Syntax,
    pub(crate) roles: Roles,
    /// A row has from `least` to `width` fields, and then what `beyond` allows.
    pub(crate) least: usize,
    pub(crate) width: usize,
    pub(crate) beyond: Beyond,
    pub(crate) header: Option<HeaderRow>,
    /// Whether the columns were merely assumed, so that a row like `- 1 2` is suspect.
    pub(crate) assumed: bool,
    /// Whether to expect quoted line breaks.
    pub(crate) free_text: bool,
    /// Whether a row of one number is no edge, as in the ordering of a `p ocr` file.
    pub(crate) skips_lone_numbers: bool,
}

/// A table's header, to know it if it comes again.
#[derive(Clone, Debug)]
pub(crate) struct HeaderRow {
    /// What it calls the ends.
    pub(crate) ends: [Vec<u8>; 2],
    /// As it is written, unless it is all numbers, as an edge may be.
    pub(crate) line: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beyond {
    Nothing,
    Numbers,
    Anything,
}

/// A JSON object a line.
#[derive(Clone, Debug)]
pub(crate) struct JsonLayout {
    /// The key of each column.
    pub(crate) keys: Vec<String>,
    pub(crate) roles: Roles,
    /// Whether each row is within a change event.
    pub(crate) is_enveloped: bool,
}

/// The `count` numbers from `first`, each of which is a vertex once `offset` is added.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IdRange {
    pub(crate) first: u32,
    pub(crate) count: u64,
    pub(crate) offset: u32,
}

/// A first line `n m` in an edge list.
#[derive(Clone, Debug)]
pub(crate) struct CountLine {
    pub(crate) vertices: u64,
    pub(crate) edges: u64,
    pub(crate) line: u64,
    /// The line, while only the end of the file can show whether it is an edge after all.
    pub(crate) held_back: Option<Vec<u8>>,
}

impl IdRange {
    pub(crate) fn new(first: u32, count: u64) -> Result<Self, Error> {
        if count > (1 << 32) - u64::from(first) {
            return Err(Error::limit(format!(
                "{count} vertices are declared, but ids end at 2^32 − 1"
            )));
        }
        Ok(Self { first, count, offset: 0 })
    }

    /// The left and right vertices of a two-sided graph, counted from 1.
    pub(crate) fn sides(left: u64, right: u64) -> Result<[Self; 2], Error> {
        if left.max(right) > limits::SIDE_ID.into() {
            return Err(Error::limit(
                "a side of a two-sided graph holds at most 2^31 − 1 vertices",
            ));
        }
        Ok([Self::new(1, left)?, Self { offset: RIGHT_SIDE, ..Self::new(1, right)? }])
    }

    /// The integers on each side of a two-sided graph that need no entry in its labels.
    pub(crate) fn plain_sides() -> [Self; 2] {
        [0, RIGHT_SIDE].map(|offset| Self { first: 0, count: Sided::PLAIN_IDS.into(), offset })
    }

    #[inline]
    pub(crate) fn vertex(self, number: u64) -> Option<Vertex> {
        (number.wrapping_sub(self.first.into()) < self.count).then(|| number as u32 + self.offset)
    }

    pub(crate) fn vertices(self) -> Option<RangeInclusive<Vertex>> {
        let first = self.first + self.offset;
        Some(first..=first + self.count.checked_sub(1)? as u32)
    }

    pub(crate) fn refuse(self, number: impl std::fmt::Display) -> Error {
        Error::malformed(match self.count {
            0 => format!("there is a vertex {number}, but the file declares none"),
            count => format!(
                "vertex {number} is outside the declared range {} to {}",
                self.first,
                u64::from(self.first) + count - 1
            ),
        })
    }
}

impl Plan {
    pub(crate) fn new(format: Format, body: Body, start: Start) -> Self {
        Self {
            format,
            body,
            start,
            ids: None,
            declared: VertexSet::new(),
            declared_entries: None,
            count_line: None,
            columns: None,
            weights: WeightSource::Absent(Message::default()),
            id_type: None,
            warnings: Vec::new(),
        }
    }

    /// Makes every vertex of `ids` exist, and no other.
    pub(crate) fn declare(&mut self, ids: [IdRange; 2]) {
        ids.iter().filter_map(|end| end.vertices()).for_each(|all| self.declared.insert_range(all));
        self.ids = Some(ids);
    }

    /// The place of the line or record with this `number`.
    pub(crate) fn position(&self, number: u64) -> Position {
        if matches!(self.body, Body::Binary | Body::Typed(_)) {
            Position::Record(number)
        } else {
            Position::Line(number)
        }
    }

    pub(crate) fn is_two_sided(&self) -> bool {
        self.ids.is_some_and(|[_, right]| right.offset != 0)
    }

    pub(crate) fn roles(&self) -> Option<&Roles> {
        match &self.body {
            Body::Rows(RowLayout { roles, .. })
            | Body::Json(JsonLayout { roles, .. })
            | Body::Typed(roles) => Some(roles),
            _ => None,
        }
    }

    pub(crate) fn may_delete(&self) -> bool {
        matches!(self.body, Body::Binary | Body::Json(JsonLayout { is_enveloped: true, .. }))
            || self.roles().and_then(|roles| roles.op.as_ref()).is_some_and(|op| op.1.may_delete())
    }

    pub(crate) fn cut(&self) -> Cut {
        match &self.body {
            Body::Binary => Cut::Records,
            Body::Rows(layout) if self.format.is_table() => {
                Cut::Rows { syntax: layout.syntax.clone(), expects_breaks: layout.free_text }
            }
            Body::Lists(layout) => {
                Cut::Rows { syntax: layout.syntax.clone(), expects_breaks: false }
            }
            Body::Metis(_) => Cut::Entries(metis::count_vertices),
            Body::Dense(_) => Cut::Entries(dense::count_entries),
            Body::Matrix(_) => Cut::Entries(lists::count_rows),
            _ => Cut::Lines,
        }
    }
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
    pub(crate) fn op_column(&self) -> Option<usize> {
        self.op.as_ref().map(|op| op.0).or(self.idle_op.as_ref().map(|idle| idle.column))
    }

    /// The columns that are read.
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        let (op, qualifiers) = (self.op_column(), self.qualifiers.map(|it| it.0));
        self.ends
            .into_iter()
            .chain(qualifiers.into_iter().flatten())
            .chain([op, self.weight, self.time].into_iter().flatten())
    }

    /// The same, ascending and each once.
    pub(crate) fn sorted_columns(&self) -> Vec<usize> {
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
