//! How one file is to be read: what detection hands to the parsers.

use std::ops::RangeInclusive;

use graph_labels::limits::SIDE_ID;
use graph_labels::reading::{Message, RIGHT_SIDE, Sided};
use graph_labels::{Error, IdType, Position};
use graph_stream::{Vertex, VertexSet};

use crate::layout::{
    DenseLayout, DocumentLayout, JsonLayout, ListLayout, MatrixLayout, MetisLayout, Roles,
    RowLayout,
};
use crate::lex::lines::Line;
use crate::{Columns, Format};

/// How one file is to be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// Its format.
    pub format: Format,
    /// Where its edges stand.
    pub body: Body,
    /// Where they start.
    pub start: Start,
    /// The ids allowed at the two ends of an edge, unless any label is.
    pub ids: Option<[IdRange; 2]>,
    /// The vertices that exist even if no edge names them.
    pub declared: VertexSet,
    /// How many edges or other entries its header announces.
    pub declared_entries: Option<u64>,
    /// Its first line, if that may count its vertices and edges.
    pub count_line: Option<CountLine>,
    /// The columns in use, if it has an edge a row.
    pub columns: Option<Columns>,
    /// Whether it gives weights.
    pub weights: WeightSource,
    /// The type of its ends, if its columns have types.
    pub id_type: Option<IdType>,
    /// Each with its line.
    pub warnings: Vec<(Option<u64>, Message)>,
}

/// Where the body starts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Start {
    /// The bytes before it.
    pub offset: usize,
    /// The lines before it.
    pub lines_before: u64,
}

/// What follows any header.
#[derive(Clone, Debug)]
pub enum Body {
    /// [Binary records](crate::lex::binary).
    Binary,
    /// An edge a row.
    Rows(RowLayout),
    /// An object a line.
    Json(JsonLayout),
    /// Numbered lists of neighbours.
    Metis(MetisLayout),
    /// An entry of a matrix a line.
    Dense(DenseLayout),
    /// Labelled lists of neighbours.
    Lists(ListLayout),
    /// A row of a matrix a line.
    Matrix(MatrixLayout),
    /// Edges that do not keep to lines.
    Document(DocumentLayout),
    /// The columns of a [`Table`](crate::Table).
    Typed(Roles),
}

/// Whether a file gives weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WeightSource {
    /// It has them, and they are read.
    Read,
    /// With what to tell someone who needs them.
    Absent(Message),
    /// There are no edges, so the file goes with weighted and unweighted ones alike.
    NoEdges,
}

/// The `count` numbers from `first`, each of which is a vertex once `offset` is added.
#[derive(Clone, Copy, Debug)]
pub struct IdRange {
    pub(crate) first: u32,
    /// How many there are.
    pub count: u64,
    pub(crate) offset: u32,
}

/// A first line `n m` in an edge list.
#[derive(Clone, Debug)]
pub struct CountLine {
    /// Its count of vertices.
    pub vertices: u64,
    /// Its count of edges.
    pub edges: u64,
    /// Its place, counted from 1.
    pub line: u64,
    /// The line, while only the end of the file can show whether it is an edge after all.
    pub held_back: Option<Vec<u8>>,
}

impl IdRange {
    /// The `count` vertices from `first`, unless they would pass the greatest id.
    pub fn new(first: u32, count: u64) -> Result<Self, Error> {
        if count > (1 << 32) - u64::from(first) {
            return Err(Error::limit(format!(
                "{count} vertices are declared, but ids end at 2^32 − 1"
            )));
        }
        Ok(Self { first, count, offset: 0 })
    }

    /// The left and right vertices of a two-sided graph, counted from 1.
    pub(crate) fn sides(left: u64, right: u64) -> Result<[Self; 2], Error> {
        if left.max(right) > SIDE_ID.into() {
            return Err(Error::limit(
                "a side of a two-sided graph holds at most 2^31 − 1 vertices",
            ));
        }
        Ok([Self::new(1, left)?, Self { offset: RIGHT_SIDE, ..Self::new(1, right)? }])
    }

    /// The integers below `count`, as their own ids.
    pub fn below(count: Vertex) -> Self {
        Self { first: 0, count: count.into(), offset: 0 }
    }

    /// The integers on each side of a two-sided graph that need no entry in its labels.
    pub fn plain_sides() -> [Self; 2] {
        [0, RIGHT_SIDE].map(|offset| Self { offset, ..Self::below(Sided::PLAIN_IDS) })
    }

    /// The vertex that `number` stands for, if it is in the range.
    #[inline]
    pub fn vertex(self, number: u64) -> Option<Vertex> {
        (number.wrapping_sub(self.first.into()) < self.count).then(|| number as u32 + self.offset)
    }

    /// All its vertices, unless there is none.
    pub fn vertices(self) -> Option<RangeInclusive<Vertex>> {
        let first = self.first + self.offset;
        Some(first..=first + self.count.checked_sub(1)? as u32)
    }

    /// The error for a `number` outside it.
    pub fn refuse(self, number: impl std::fmt::Display) -> Error {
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
    pub fn position(&self, number: u64) -> Position {
        if matches!(self.body, Body::Binary | Body::Typed(_)) {
            Position::Record(number)
        } else {
            Position::Line(number)
        }
    }

    /// Whether the file numbers the two ends apart.
    pub fn is_two_sided(&self) -> bool {
        self.ids.is_some_and(|[_, right]| right.offset != 0)
    }

    /// What the columns mean, if the file has an edge a row.
    pub fn roles(&self) -> Option<&Roles> {
        match &self.body {
            Body::Rows(RowLayout { roles, .. })
            | Body::Json(JsonLayout { roles, .. })
            | Body::Typed(roles) => Some(roles),
            _ => None,
        }
    }

    /// Whether the file can hold a deletion.
    pub fn may_delete(&self) -> bool {
        matches!(self.body, Body::Binary | Body::Json(JsonLayout { is_enveloped: true, .. }))
            || self.roles().and_then(|roles| roles.op.as_ref()).is_some_and(|op| op.1.may_delete())
    }
}

impl From<Line<'_>> for Start {
    /// The start of what follows `line`.
    fn from(line: Line<'_>) -> Self {
        Self { offset: line.next, lines_before: line.number }
    }
}
