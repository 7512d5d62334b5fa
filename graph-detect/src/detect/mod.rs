//! Working out from the first lines of a file how to read it.
//!
//! Formats that announce themselves come first, then METIS, then tables. The columns of any table,
//! whether of text, JSON or typed values, get their [`roles`] from one place. Where two readings stay
//! plausible, a warning or a refusal has the remedy that settles it.

mod announced;
mod delimiter;
mod ends;
mod grid;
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
mod sample;
mod sets;
mod spelling;
mod table;
mod typed;
mod weight_column;

use graph_labels::{Error, Position};

use self::markup::Opening;
use crate::lex::binary;
use crate::plan::{Body, IdRange, Plan, Start, WeightSource};
use crate::{Delimiter, Format, Options};

pub use self::sample::{Sample, VERTICES_DIRECTIVE, is_update_list};
pub use self::sets::{SetPlan, plan_sets, plan_vertex_list};
pub use self::typed::plan_table;

/// The plan for a format whose edges do not keep to lines, such as GraphML, if the file has one.
/// `opening` is its first bytes, which may end anywhere, and `is_whole` if it has no more.
///
/// # Errors
/// When the file does not fit the options.
pub fn plan_document(
    opening: &[u8],
    is_whole: bool,
    options: &Options,
) -> Result<Option<Plan>, Error> {
    Opening::new(opening).plan(is_whole, options).map(|plan| fit(plan, options)).transpose()
}

/// The plan for text that is no [document](plan_document).
///
/// # Errors
/// When the sample is malformed or ambiguous, or does not fit the options.
pub fn plan_text(sample: Sample<'_>) -> Result<Plan, Error> {
    fit(by_content(sample)?, sample.options)
}

/// Holds a plan to the options that not every format can follow.
fn fit(mut plan: Plan, options: &Options) -> Result<Plan, Error> {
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

fn by_content(sample: Sample<'_>) -> Result<Plan, Error> {
    let Sample { text, is_whole, options, .. } = sample;
    if sample.first_line().is_none() {
        let options = &Options { weights: options.weights, ..Options::default() };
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
            let options = &Options {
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

/// The plan for a binary stream that starts with `head`, and whose `length` may be known.
///
/// # Errors
/// When its header is cut short or belies its length, or it does not fit the options.
pub fn plan_binary(head: &[u8], length: Option<u64>, options: &Options) -> Result<Plan, Error> {
    let (vertices, updates) = binary::header(head).ok_or_else(|| {
        let end = Position::Byte(head.len() as u64);
        Error::malformed("the file is cut short within the header of a binary stream").at(end)
    })?;
    if let Some(length) = length {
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
    fit(plan, options)
}
