//! How one file is to be read: what detection hands to the parsers.

use std::ops::RangeInclusive;

use graph_stream::{Vertex, VertexSet};

use crate::input::Cut;
use crate::labels::RIGHT_SIDE;
use crate::parse::fields::Syntax;
use crate::parse::ops::OpCode;
use crate::parse::{dense, metis};
use crate::{Columns, Error, Format, Position, limits};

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
    /// Each with its line.
    pub(crate) warnings: Vec<(u64, String)>,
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
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum WeightSource {
    Read,
    /// With what to tell someone who needs them.
    Absent(String),
    /// There are no edges, so the file goes with weighted and unweighted ones alike.
    NoEdges,
}

/// An edge a row. Columns count from 0.
#[derive(Clone, Debug)]
pub(crate) struct RowLayout {
    pub(crate) syntax: Syntax,
    pub(crate) ends: [usize; 2],
    pub(crate) op: Option<(usize, OpCode)>,
    pub(crate) weight: Option<usize>,
    /// Weights that are not read, but may not be NaN.
    pub(crate) checked_weight: Option<usize>,
    /// `None` when the sample did not show.
    pub(crate) decimal_comma: Option<bool>,
    /// A row has from `least` to `width` fields, and then what `beyond` allows.
    pub(crate) least: usize,
    pub(crate) width: usize,
    pub(crate) beyond: Beyond,
    /// What the header calls the ends, to know it if it comes again.
    pub(crate) header: Option<[Vec<u8>; 2]>,
    /// Whether the columns were merely assumed, so that a row like `- 1 2` is suspect.
    pub(crate) assumed: bool,
    /// Whether to expect quoted line breaks.
    pub(crate) free_text: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Beyond {
    Nothing,
    Numbers,
    Anything,
}

/// The keys of a JSON object a line.
#[derive(Clone, Debug)]
pub(crate) struct JsonLayout {
    pub(crate) ends: [String; 2],
    pub(crate) op: Option<String>,
    pub(crate) weight: Option<String>,
    /// Weights that are not read, but may not be NaN.
    pub(crate) checked_weight: Option<String>,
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
            weights: WeightSource::Absent(String::new()),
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
        if matches!(self.body, Body::Binary) {
            Position::Record(number)
        } else {
            Position::Line(number)
        }
    }

    pub(crate) fn is_two_sided(&self) -> bool {
        self.ids.is_some_and(|[_, right]| right.offset != 0)
    }

    pub(crate) fn may_delete(&self) -> bool {
        match &self.body {
            Body::Binary => true,
            Body::Rows(layout) => layout.op.is_some_and(|(_, code)| code.may_delete()),
            Body::Json(layout) => layout.op.is_some(),
            Body::Metis(_) | Body::Dense(_) => false,
        }
    }

    pub(crate) fn cut(&self) -> Cut {
        match &self.body {
            Body::Binary => Cut::Records,
            Body::Rows(layout) if layout.free_text => Cut::Rows(layout.syntax.clone()),
            Body::Rows(_) | Body::Json(_) => Cut::Lines,
            Body::Metis(_) => Cut::Entries(metis::count_vertices),
            Body::Dense(_) => Cut::Entries(dense::count_entries),
        }
    }
}

impl RowLayout {
    /// Two ends and then any numbers, separated by spaces.
    pub(crate) fn numeric(comment_marks: &[u8]) -> Self {
        Self {
            syntax: Syntax::spaced(comment_marks),
            ends: [0, 1],
            op: None,
            weight: None,
            checked_weight: None,
            decimal_comma: Some(false),
            least: 2,
            width: 2,
            beyond: Beyond::Numbers,
            header: None,
            assumed: false,
            free_text: false,
        }
    }

    /// Describes the columns, by their `names` where they have any.
    pub(crate) fn columns(&self, names: &[String]) -> Columns {
        let name = |column: usize| match names.get(column) {
            Some(name) if !name.is_empty() => name.clone(),
            _ => format!("column {}", column + 1),
        };
        let is_shown = |&(_, code): &(usize, OpCode)| code != OpCode::Dimacs;
        Columns {
            source: name(self.ends[0]),
            target: name(self.ends[1]),
            weight: self.weight.map(name),
            op: self.op.filter(is_shown).map(|(column, _)| name(column)),
            delimiter: Some(self.syntax.delimiter),
        }
    }
}
