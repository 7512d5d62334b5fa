//! Recognising tables that do not have an edge a row: adjacency lists, SIF, matrices and two rows.

use graph_labels::reading::{Message, unsigned};
use graph_labels::{Error, Setting};
use rustc_hash::FxHashSet;

use super::profile::{Kind, Kinship, Profile};
use super::rows::{self, Row};
use super::sample::Sample;
use super::{delimiter, spelling};
use crate::layout::{DocumentLayout, ListLayout, MatrixLayout, Roles};
use crate::lex::field::Field;
use crate::lex::fields::Syntax;
use crate::lex::numbers::{is_number, plain};
use crate::lex::spelling::is_usual_marker;
use crate::lex::text::{Repairs, decode};
use crate::plan::{Body, Plan, Start, WeightSource};
use crate::{Delimiter, Format};

/// The formats that their name or their first lines give away.
pub(super) fn announced(sample: Sample<'_>) -> Result<Option<Plan>, Error> {
    let is_free = sample.leaves_columns_open();
    let by_networkx = || sample.lines().take(3).any(|line| line.text.starts_with(b"# GMT "));
    Ok(if sample.is(Format::Sif, || is_free && sample.has_extension(&["sif"])) {
        Some(lists(sample, Format::Sif))
    } else {
        let looks_so = || is_free && (sample.has_extension(&["adjlist", "adj"]) || by_networkx());
        sample.is(Format::AdjacencyList, looks_so).then(|| lists(sample, Format::AdjacencyList))
    })
}

/// The formats that only the shape of their `rows` gives away.
pub(super) fn by_shape(
    sample: Sample<'_>,
    syntax: &Syntax,
    rows: &[Row<'_>],
    is_whole: bool,
) -> Result<Option<Plan>, Error> {
    let is_free = sample.leaves_columns_open() && !sample.is_live && !rows.is_empty();
    let square = Square::of(rows, is_whole, sample);
    if sample.is(Format::AdjacencyMatrix, || is_free && square.is_matrix()) {
        if sample.options.format.is_none() && square.could_be_edges() {
            let message = Message::new("this may be an adjacency matrix or a list of edges")
                .or("for a matrix", Setting::Format, Format::AdjacencyMatrix)
                .or("for edges", Setting::Format, Format::EdgeList);
            return Err(Error::ambiguous(message).at_line(rows[0].line()));
        }
        return square.plan(sample, syntax).map(Some);
    }
    if sample.is(Format::TwoRows, || is_free && are_two_rows(rows, sample.is_whole)) {
        let layout = DocumentLayout {
            format: Format::TwoRows,
            weight_names: Vec::new(),
            needs_weights: false,
        };
        let start = rows.first().map_or(Start::default(), |row| row.start);
        let mut plan = Plan::new(Format::TwoRows, Body::Document(layout), start);
        if sample.options.format.is_none() && rows[0].fields.len() < 16 {
            let doubt =
                Message::new("the two rows are read as the first and the second ends of the edges");
            plan.warnings.push((
                Some(rows[0].line()),
                doubt.or("if each is an edge", Setting::Format, Format::EdgeList),
            ));
        }
        return Ok(Some(plan));
    }
    let looks_so = is_free
        && sample.options.format.is_none()
        && sample.options.delimiter.is_none()
        && has_lists(rows);
    Ok(looks_so.then(|| lists(sample, Format::AdjacencyList)))
}

fn lists(sample: Sample<'_>, format: Format) -> Plan {
    let options = sample.options;
    let mut syntax = delimiter::spaced(options);
    let mut content = sample
        .lines()
        .filter(|line| !syntax.comment_marks.iter().any(|&mark| line.starts_with(mark)));
    let are_numbers = content
        .all(|line| !line.text.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()));
    let marks: &[u8] = if format == Format::Sif { b"\t" } else { b"\t;," };
    let mark = delimiter::first_of(marks, sample, &syntax);
    let inner_separators: &[u8] = match mark {
        _ if options.delimiter.is_some() => b"",
        _ if are_numbers => b" \t,;",
        Delimiter::Byte(b'\t') => b",",
        _ => b"",
    };
    syntax.delimiter = options.delimiter.unwrap_or(mark);
    let (rows, _) = rows::split(sample, &syntax, Start::default(), usize::MAX);
    let mut layout = ListLayout {
        syntax,
        inner_separators,
        has_relation: format == Format::Sif,
        roles: Roles::default(),
    };
    let has_header = options.header.unwrap_or_else(|| {
        let is_numeric =
            |row: &Row<'_>| layout.items(&row.fields).iter().all(|item| is_number(item.bytes));
        rows.len() > 1
            && !layout.items(&rows[0].fields).iter().any(|item| is_number(item.bytes))
            && rows[1..].iter().all(is_numeric)
    });
    let body = rows.get(usize::from(has_header)..).unwrap_or_default();
    let items = Vec::from_iter(body.iter().flat_map(|row| layout.items(&row.fields)));
    layout.roles.spelling = spelling::of([items.clone(), items], options);
    let start = rows.first().filter(|_| has_header).map_or(Start::default(), |row| row.end);
    Plan::new(format, Body::Lists(layout), start)
}

/// Whether rows are like `1⇥2,3,4` or `1: 2 3 4`, each for another vertex.
fn has_lists(rows: &[Row<'_>]) -> bool {
    let heads = FxHashSet::from_iter(rows::column(rows, 0));
    let has_colon = |row: &Row<'_>| {
        let head = row.cell(0);
        head.ends_with(b":")
            || head.split(|&it| it == b' ').next().is_some_and(|word| word.ends_with(b":"))
    };
    if rows.len() > 1 && rows.iter().all(has_colon) {
        return true;
    }
    let lists = || {
        rows.iter()
            .filter(|row| row.cell(1).contains(&b',') && !row.fields[1].quoted)
            .map(|row| row.cell(1))
    };
    let pieces =
        || lists().flat_map(|list| list.split(|&it| it == b',')).map(|piece| piece.trim_ascii());
    let are_integers = heads.iter().all(|head| unsigned(head).is_some())
        && pieces().all(|piece| unsigned(piece).is_some());
    let is_grouped =
        |list: &[u8]| list.split(|&it| it == b',').skip(1).all(|group| group.len() == 3);
    heads.len() == rows.len()
        && rows.iter().all(|row| row.fields.len() <= 2)
        && (2 * pieces().filter(|piece| heads.contains(piece)).count() > pieces().count()
            || are_integers && lists().any(|list| !is_grouped(list)))
}

fn are_two_rows(rows: &[Row<'_>], is_whole: bool) -> bool {
    let Some(first) = rows.first().filter(|first| first.fields.len() > 4) else { return false };
    let turned = |second: &Row<'_>| {
        let pairs =
            Vec::from_iter(first.fields.iter().zip(&second.fields).map(|(&u, &v)| Row::of([u, v])));
        let [sources, targets] = [0, 1].map(|column| Profile::of(&pairs, column));
        let kinship = sources.kinship(&targets);
        sources.kind == Kind::Whole && kinship > Kinship::None
            || kinship == Kinship::Shared && first.fields.len() > 15
    };
    match rows {
        [_] => first.fields.len() >= rows::ENOUGH_FIELDS,
        [_, second] => is_whole && second.fields.len() == first.fields.len() && turned(second),
        _ => false,
    }
}

/// A table seen as a matrix.
struct Square<'a> {
    header: Option<&'a Row<'a>>,
    /// The label of each column, if there is a header.
    labels: &'a [Field<'a>],
    body: &'a [Row<'a>],
    has_row_labels: bool,
    size: usize,
    is_whole: bool,
}

impl<'a> Square<'a> {
    fn of(rows: &'a [Row<'a>], is_whole: bool, sample: Sample<'_>) -> Self {
        let width = rows.last().map_or(0, |row| row.width);
        let heads = |first: &&Row<'_>| {
            let mirrors = || {
                rows.len() > 2
                    && (1..rows.len()).all(|at| first.cell(at) == rows[at].cell(0))
                    && !is_number(first.cell(0))
            };
            let is_header = first.cell(0).is_empty()
                || first.width + 1 == width
                || !first.has_number()
                || mirrors();
            sample.options.header.unwrap_or(is_header)
        };
        let header = rows.first().filter(heads);
        let body = &rows[usize::from(header.is_some())..];
        let has_row_labels = header.is_some_and(|header| {
            header.cell(0).is_empty()
                || header.width + 1 == width
                || body
                    .first()
                    .is_some_and(|row| row.cell(0) == header.cell(1) || !is_number(row.cell(0)))
        });
        let size = width.saturating_sub(has_row_labels.into());
        let labels =
            header.map_or(&[][..], |row| &row.fields[row.fields.len().saturating_sub(size)..]);
        Self { header, labels, body, has_row_labels, size, is_whole }
    }

    fn entry(&self, row: usize, column: usize) -> Option<f64> {
        let cell = self.body[row].cell(column + usize::from(self.has_row_labels));
        if is_usual_marker(cell) {
            Some(0.0)
        } else {
            plain(cell).or_else(|| plain(&decode(cell).replace(',', ".").into_bytes()))
        }
    }

    fn entries(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let size = self.size;
        (0..self.body.len()).flat_map(move |row| (0..size).map(move |column| (row, column)))
    }

    fn is_square(&self) -> bool {
        self.body.iter().all(|row| row.width == self.size + usize::from(self.has_row_labels))
            && if self.is_whole {
                self.body.len() == self.size
            } else {
                self.body.len() <= self.size && !self.body.is_empty()
            }
    }

    fn is_binary(&self) -> bool {
        self.entries().all(|(row, column)| matches!(self.entry(row, column), Some(0.0 | 1.0)))
    }

    fn is_symmetric(&self) -> bool {
        let mirrors = |(row, column)| {
            self.entry(row, column)
                .is_some_and(|it| column >= self.body.len() || Some(it) == self.entry(column, row))
        };
        self.body.len() > 1 && self.entries().all(mirrors)
    }

    fn has_same_labels(&self) -> bool {
        self.has_row_labels
            && self.body.len() <= self.labels.len()
            && self.body.iter().zip(self.labels).all(|(row, label)| row.cell(0) == label.bytes)
    }

    fn is_matrix(&self) -> bool {
        let has_corner = self.header.is_some_and(|header| header.cell(0).is_empty());
        let are_numbers = || self.entries().all(|(row, column)| self.entry(row, column).is_some());
        match self.has_row_labels {
            true if self.has_same_labels() => self.size > 1 && self.is_square() && are_numbers(),
            true => has_corner && self.size > 3 && self.body.len() > 1 && self.is_binary(),
            false => self.size > 3 && self.is_square() && (self.is_binary() || self.is_symmetric()),
        }
    }

    /// A small square can be a few edges by chance.
    fn could_be_edges(&self) -> bool {
        let has_text_labels =
            self.has_row_labels && self.labels.iter().any(|label| !is_number(label.bytes));
        self.size < if self.has_row_labels { 3 } else { 5 }
            && !self.is_symmetric()
            && !has_text_labels
    }

    fn plan(&self, sample: Sample<'_>, syntax: &Syntax) -> Result<Plan, Error> {
        let options = sample.options;
        let repairs = Repairs::new(options, true);
        let columns = match self.header {
            Some(header) if self.labels.len() < self.size => {
                return Err(
                    Error::malformed("a column of the matrix has no label").at_line(header.line())
                );
            }
            Some(header) => {
                let label = |&field| {
                    repairs
                        .label(field, |_| ())
                        .map(String::from)
                        .map_err(|error| error.at_line(header.line()))
                };
                self.labels.iter().map(label).collect::<Result<_, _>>()?
            }
            None => (0..self.size).map(|number| number.to_string()).collect(),
        };
        let has_commas =
            self.body.iter().any(|row| row.cells().skip(1).any(|cell| cell.contains(&b',')));
        let roles =
            Roles { decimal_comma: options.decimal_comma.or(Some(has_commas)), ..Roles::default() };
        let layout = MatrixLayout {
            syntax: syntax.clone(),
            columns,
            has_row_labels: self.has_row_labels,
            roles,
        };
        let start = self
            .body
            .first()
            .map_or(Start { offset: sample.text.len(), lines_before: 0 }, |row| row.start);
        let mut plan = Plan::new(Format::AdjacencyMatrix, Body::Matrix(layout), start);
        plan.declared_entries =
            (!self.has_row_labels || self.has_same_labels()).then_some(self.size as u64);
        if options.reads_weights() {
            plan.weights = WeightSource::Read;
        }
        Ok(plan)
    }
}
