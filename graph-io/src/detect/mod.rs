//! Working out from the first lines of a file how to read it.
//!
//! Formats that announce themselves come first, then METIS, then tables. The columns of any table,
//! whether of text, JSON or typed values, get their [`roles`] from one place. Where two readings stay
//! plausible, a warning or a refusal has the remedy that settles it.

mod announced;
mod delimiter;
mod ends;
mod header;
mod json;
mod lists;
mod markup;
mod metis;
mod names;
mod numbered;
mod op_column;
mod profile;
mod roles;
mod rows;
pub(crate) mod sets;
mod spelling;
mod table;
pub(crate) mod typed;
mod weight_column;

use std::path::Path;

use self::markup::Opening;
use crate::input::Decoded;
use crate::parse::binary;
use crate::parse::lines::{Line, Lines};
use crate::plan::{Body, IdRange, Plan, Start, WeightSource};
use crate::{Delimiter, Error, Format, Position, ReadOptions};

/// A comment above an update list that, followed by a first and a last id, declares vertices.
pub(crate) const VERTICES_DIRECTIVE: &str = "# gsketch vertices";

/// The first whole lines of a file.
#[derive(Clone, Copy)]
struct Sample<'a> {
    text: &'a [u8],
    is_whole: bool,
    is_live: bool,
    name: &'a str,
    options: &'a ReadOptions,
}

impl<'a> Sample<'a> {
    fn lines(&self) -> Lines<'a> {
        Lines::new(self.text)
    }

    fn first_line(&self) -> Option<Line<'a>> {
        self.lines().find(|line| !line.is_blank())
    }

    /// Whether the name has one of `extensions`, before that of any compression.
    fn has_extension(&self, extensions: &[&str]) -> bool {
        let name = self.name.to_ascii_lowercase();
        let plain = [".gz", ".zst", ".bz2", ".xz"].iter().find_map(|end| name.strip_suffix(end));
        let extension = Path::new(plain.unwrap_or(&name)).extension();
        extension.is_some_and(|extension| extensions.iter().any(|known| extension == *known))
    }

    fn wants_weights(&self) -> bool {
        self.options.reads_weights()
    }

    /// Whether the caller has said nothing that only a table of edges would bear out.
    fn leaves_columns_open(&self) -> bool {
        let options = self.options;
        options.source.is_none()
            && options.target.is_none()
            && options.op.is_none()
            && options.time.is_none()
            && options.op_words.is_none()
    }

    /// Whether this is an update list as we write one, whose labels may look like anything.
    fn is_as_written(&self) -> bool {
        let first_row = self.lines().find(|line| !line.text.starts_with(b"# "));
        self.options.format.is_none()
            && self.options.delimiter.is_none()
            && crate::output::is_update_list(self.text)
            && first_row.is_some_and(|row| matches!(row.text, [b'+' | b'-', b' ', ..]))
    }

    /// Whether the caller has named `format`, or none and `looks_so` says it is.
    fn is(&self, format: Format, looks_so: impl FnOnce() -> bool) -> bool {
        self.options.format.map_or_else(looks_so, |named| named == format)
    }
}

impl From<Line<'_>> for Start {
    /// The start of what follows `line`.
    fn from(line: Line<'_>) -> Self {
        Self { offset: line.next, lines_before: line.number }
    }
}

pub(crate) fn plan(
    decoded: &mut Decoded,
    name: &str,
    options: &ReadOptions,
) -> Result<Plan, Error> {
    let mut plan = if decoded.encoding.is_none() {
        binary_plan(decoded)?
    } else {
        text_plan(decoded, name, options)?
    };
    let has_times = plan.roles().is_some_and(|roles| roles.time.is_some());
    if options.time.is_some() && !has_times && plan.weights != WeightSource::NoEdges {
        return Err(Error::options(format!("{} has no column of times", plan.format)));
    }
    if options.two_sided && !plan.is_two_sided() {
        match (plan.format, plan.ids) {
            (Format::MatrixMarket, Some([rows, columns])) => {
                plan.declared = Default::default();
                plan.declare(IdRange::sides(rows.count, columns.count)?);
            }
            (format, ids)
                if ids.is_some()
                    || plan.count_line.is_some()
                    || matches!(format, Format::GraphMl | Format::Gml | Format::Pajek) =>
            {
                return Err(Error::options(
                    "the file declares one set of vertices, and so has no two sides",
                ));
            }
            _ => {}
        }
    }
    Ok(plan)
}

fn text_plan(decoded: &mut Decoded, name: &str, options: &ReadOptions) -> Result<Plan, Error> {
    let is_live = decoded.is_live();
    let (opening, is_whole) = decoded.opening()?;
    if let Some(plan) = Opening::new(opening).plan(is_whole, options) {
        return Ok(plan);
    }
    let (text, is_whole) = decoded.sample(options)?;
    let sample = Sample { text, is_whole, is_live, name, options };
    if sample.first_line().is_none() {
        let options = &ReadOptions { weights: options.weights, ..ReadOptions::new() };
        let mut plan = table::plan(Sample { options, ..sample })?;
        plan.warnings.extend(is_whole.then(|| (None, "the file is empty".into())));
        return Ok(plan);
    }
    match options.format {
        None if sample.is_as_written() => return table::plan(sample),
        Some(format @ (Format::Csv | Format::Tsv)) => {
            let delimiter =
                match (format, delimiter::syntax(Sample { name: "a.csv", ..sample }).0.delimiter) {
                    (Format::Tsv, _) => Delimiter::Byte(b'\t'),
                    (_, Delimiter::Whitespace) => Delimiter::Byte(b','),
                    (_, mark) => mark,
                };
            let options = &ReadOptions {
                format: None,
                delimiter: options.delimiter.or(Some(delimiter)),
                ..options.clone()
            };
            return table::plan(Sample { options, ..sample });
        }
        Some(format @ (Format::Parquet | Format::Arrow)) => {
            return Err(Error::malformed(format!("this is text, not {format}")));
        }
        _ => {}
    }
    let formats = [
        announced::matrix_market,
        announced::konect,
        lists::announced,
        announced::dimacs,
        json::plan,
        metis::plan,
    ];
    for plan in formats {
        if let Some(plan) = plan(sample)? {
            return Ok(plan);
        }
    }
    if options.format.is_none() {
        Opening::new(text).refuse_others()?;
    }
    table::plan(sample)
}

fn binary_plan(decoded: &Decoded) -> Result<Plan, Error> {
    let (vertices, updates) = binary::header(decoded.head()).ok_or_else(|| {
        let end = Position::Byte(decoded.head().len() as u64);
        Error::malformed("the file is cut short within the header of a binary stream").at(end)
    })?;
    if let Some(length) = decoded.length() {
        let body = length.saturating_sub(binary::HEADER_BYTES as u64);
        let record = binary::RECORD_BYTES as u64;
        binary::check_length(updates, body / record, body % record)?;
    }
    let start = Start { offset: binary::HEADER_BYTES, lines_before: 0 };
    let mut plan = Plan::new(Format::Binary, Body::Binary, start);
    plan.declare([IdRange::new(0, vertices.into())?; 2]);
    plan.declared_entries = Some(updates);
    if updates == 0 {
        plan.weights = WeightSource::NoEdges;
    }
    Ok(plan)
}
