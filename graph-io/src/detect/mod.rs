//! Working out from the first lines of a file how to read it.
//!
//! Formats that announce themselves come first, then METIS, then tables. What stays ambiguous is
//! refused with the option that settles it.

mod announced;
mod delimiter;
mod doubts;
mod header;
mod json;
mod metis;
mod names;
mod numbered;
mod op_column;
mod rows;
mod table;
mod weight_column;

use std::path::Path;

use crate::input::Decoded;
use crate::parse::binary;
use crate::parse::lines::{Line, Lines};
use crate::plan::{Body, IdRange, Plan, Start, WeightSource};
use crate::{Error, Format, Position, ReadOptions, Weights};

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
        matches!(self.options.weights, Weights::Wanted | Weights::Required)
    }

    fn checks_weights(&self) -> bool {
        self.options.weights == Weights::Checked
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
    if decoded.encoding.is_none() {
        return binary_plan(decoded);
    }
    let is_live = decoded.is_live();
    let (text, is_whole) = decoded.sample(options)?;
    let sample = Sample { text, is_whole, is_live, name, options };
    if sample.first_line().is_none() {
        let options = &ReadOptions { weights: options.weights, ..ReadOptions::new() };
        return table::plan(Sample { options, ..sample });
    }
    let formats =
        [announced::matrix_market, announced::konect, announced::dimacs, json::plan, metis::plan];
    for plan in formats {
        if let Some(plan) = plan(sample)? {
            return Ok(plan);
        }
    }
    refuse_markup(sample)?;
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

/// Graph formats that are not read, and that could otherwise pass for an edge list.
fn refuse_markup(sample: Sample<'_>) -> Result<(), Error> {
    if sample.options.format.is_some() {
        return Ok(());
    }
    let is_content =
        |line: &Line<'_>| !line.is_blank() && !line.is_remark() && !line.text.starts_with(b"//");
    let mut lines = sample.lines().filter(is_content).take(4);
    let Some(first) = lines.next() else { return Ok(()) };
    let start = |line: Line<'_>| {
        line.text.trim_ascii().iter().take(200).map(u8::to_ascii_lowercase).collect()
    };
    let heads: Vec<Vec<u8>> = std::iter::once(first).chain(lines).map(start).collect();
    let opens =
        |prefixes: &[&str]| prefixes.iter().any(|prefix| heads[0].starts_with(prefix.as_bytes()));
    let any_ends = |mark: u8| heads.iter().any(|head| head.last() == Some(&mark));
    let what = if opens(&["<?xml", "<graphml", "<gexf", "<!doctype", "<html"]) {
        "XML or HTML"
    } else if opens(&["graph", "digraph", "strict "])
        && (heads[0].contains(&b'{') || any_ends(b'{'))
    {
        "Graphviz DOT"
    } else if opens(&["graph", "creator "]) && any_ends(b'[') {
        "GML"
    } else if opens(&["*vertices", "*network"]) {
        "Pajek"
    } else if opens(&["{\"", "{ ", "[{", "[[", "[\""]) || heads[0] == b"{" || heads[0] == b"[" {
        "JSON, but not an object a line"
    } else if heads[0].starts_with(b"<") && heads[0].ends_with(b" .") {
        "RDF; for N-Triples pass --format edge-list --source 1 --target 3"
    } else if opens(&["version https://git-lfs"]) {
        "a Git LFS pointer; fetch the file with `git lfs pull`"
    } else {
        return Ok(());
    };
    Err(Error::malformed(format!("not a format that can be read: it looks like {what}"))
        .at_line(first.number))
}
