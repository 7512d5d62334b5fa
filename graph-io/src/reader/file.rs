//! One file of a stream, between passes.

use std::sync::Arc;

use graph_detect::plan::{Body, Plan, Start, WeightSource};

use crate::input::{Chunks, Cut, Decoded, RegularFile, changed, not_replayable};
use crate::options::Part;
use crate::parse::{dense, lists, metis};
use crate::{Error, FileSummary, Format, Input, Labels, Progress, ReadOptions, Table};

pub(super) struct GraphFile {
    pub(super) summary: FileSummary,
    pub(super) plan: Plan,
    pub(super) share: Share,
    origin: Origin,
    /// Of the bytes before the body, when the plan was made from them.
    preamble_checksum: u32,
    /// Of the body, once a pass has seen all of it.
    pub(super) digest: Option<u64>,
    /// The updates of this reader's part, likewise.
    pub(super) updates: u64,
}

/// What one reader takes of a file.
#[derive(Clone, Copy)]
pub(super) enum Share {
    /// All of it, or of the table that stands for it, which starts after so many rows.
    Whole(u64),
    Part(Part),
    Nothing,
}

enum Origin {
    /// Opened afresh for each pass.
    File(RegularFile),
    /// At the start of its body, until its one pass begins.
    Pipe(Option<Decoded>),
    Table(Arc<dyn Table>, Option<RegularFile>),
}

impl GraphFile {
    /// Detects the format of each of `inputs`. The parts of a folder are read as the first is that
    /// has a fair share of the rows, since a few rows can mislead.
    pub(super) fn all(
        inputs: Vec<Input>,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Vec<Self>, Error> {
        const FAIR_BYTES: u64 = 64 << 10;
        let length = |input: &Input| input.file().map_or(0, |file| file.length);
        let (mut files, mut inputs) = (Vec::new(), inputs.into_iter().peekable());
        while let Some(first) = inputs.next() {
            let Some(folder) = first.folder.clone() else {
                files.push(Self::new(first, options, progress, None)?);
                continue;
            };
            let mut parts = vec![first];
            parts.extend(std::iter::from_fn(|| {
                inputs.next_if(|it| it.folder.as_ref() == Some(&folder))
            }));
            let fair = FAIR_BYTES.min(parts.iter().map(length).max().unwrap_or(0) * 3 / 4);
            let place = parts.iter().position(|part| length(part) >= fair).unwrap_or(0);
            let model = Self::new(parts.remove(place), options, progress, None)?;
            let place = files.len() + place;
            for part in parts {
                files.push(Self::new(part, options, progress, Some(&model))?);
            }
            files.insert(place, model);
        }
        Ok(files)
    }

    fn new(
        mut input: Input,
        options: &ReadOptions,
        progress: &Progress,
        model: Option<&Self>,
    ) -> Result<Self, Error> {
        let (name, file) = (input.name().to_owned(), input.file().cloned());
        let progress = if file.is_some() { &Progress::default() } else { progress };
        let inspect = || {
            if let Some(table) = input.table.take() {
                let is_alike = |model: &&Self| matches!(&model.origin, Origin::Table(its, _) if its.columns() == table.columns());
                let plan = match model.filter(is_alike) {
                    Some(model) => model.plan_for_other_part(Start::default()),
                    None => graph_detect::plan_table(&*table, &options.content)?,
                };
                return Ok((Origin::Table(table, file), plan, 0, (None, None)));
            }
            let mut decoded = Decoded::new(input, options, progress)?;
            let own = decoded.plan(&name, options);
            let plan = model.and_then(|model| model.lend_plan(&decoded, &own)).map_or(own, Ok)?;
            let (checksum, coding) =
                (decoded.skip(plan.start.offset)?, (decoded.compression, decoded.encoding));
            Ok((file.map_or(Origin::Pipe(Some(decoded)), Origin::File), plan, checksum, coding))
        };
        let (origin, mut plan, preamble_checksum, (compression, encoding)) =
            inspect().map_err(|error: Error| error.in_file(&name))?;
        if model.is_some() && plan.weights == WeightSource::NoEdges {
            plan.warnings.clear();
        }
        let (format, columns, id_type) = (plan.format, plan.columns.clone(), plan.id_type);
        let summary = FileSummary { name, format, compression, encoding, columns, id_type };
        let share = options.part.map_or(Share::Whole(0), Share::Part);
        Ok(Self { summary, plan, share, origin, preamble_checksum, digest: None, updates: 0 })
    }

    /// This file's plan for another part, if that has the same header or none. `own` is what
    /// detection made of that part.
    fn lend_plan(&self, part: &Decoded, own: &Result<Plan, Error>) -> Option<Plan> {
        let plan = &self.plan;
        let has_rows = matches!(plan.body, Body::Rows(_))
            && plan.format.is_table()
            && plan.count_line.is_none()
            && plan.declared.is_empty();
        let is_text = part.encoding.is_some() && !part.head().is_empty();
        let preamble = part.head().get(..plan.start.offset).filter(|preamble| !preamble.is_empty());
        let start = match own {
            _ if !is_text || plan.weights == WeightSource::NoEdges => return None,
            Ok(own) if own.format == plan.format && matches!(plan.body, Body::Json(_)) => {
                Start::default()
            }
            _ if !has_rows => return None,
            _ if preamble.is_some_and(|it| crc32fast::hash(it) == self.preamble_checksum) => {
                plan.start
            }
            Ok(Plan { body: Body::Rows(layout), .. }) if layout.header.is_some() => return None,
            Ok(own) if !matches!(own.body, Body::Rows(_)) && plan.start.offset > 0 => return None,
            _ => Start::default(),
        };
        Some(self.plan_for_other_part(start))
    }

    fn plan_for_other_part(&self, start: Start) -> Plan {
        let mut plan = self.plan.clone();
        (plan.start, plan.warnings) = (start, Vec::new());
        plan
    }

    pub(super) fn name(&self) -> &str {
        &self.summary.name
    }

    pub(super) fn is_replayable(&self) -> bool {
        match &self.origin {
            Origin::Table(table, _) => table.is_replayable(),
            origin => matches!(origin, Origin::File(_)),
        }
    }

    /// Keeps only `part` of a table that has parts, and tells how many rows come before.
    pub(super) fn narrow_table(&mut self, part: Part) -> Option<u64> {
        let Origin::Table(table, _) = &mut self.origin else { return None };
        let rows_before;
        (*table, rows_before) = table.part(part.index as usize, part.of as usize)?;
        Some(rows_before)
    }

    /// Whether readers of parts miss nothing that a reader of the whole would see.
    pub(super) fn has_parts(&self) -> bool {
        let is_counted =
            matches!(self.plan.format, Format::MatrixMarket | Format::GraphZeppelinText);
        !matches!(cut(&self.plan), Cut::Entries(_)) && !is_counted && self.plan.count_line.is_none()
    }

    /// Whether the reader of a part has to go through all of it.
    pub(super) fn is_decoded_whole(&self) -> bool {
        self.summary.compression.is_some()
            || matches!(self.plan.body, Body::Typed(_) | Body::Document(_))
    }

    /// Whether it is a table with no file behind it, which may give its rows in any order and batches.
    pub(super) fn is_produced(&self) -> bool {
        matches!(self.origin, Origin::Table(_, None))
    }

    pub(super) fn check_unchanged(&self) -> Result<(), Error> {
        if let Origin::File(file) | Origin::Table(_, Some(file)) = &self.origin {
            file.check_unchanged()
        } else {
            Ok(())
        }
    }

    /// Makes room in `labels` for the vertices that the file numbers itself.
    pub(super) fn declare(&self, labels: &mut Labels) -> Result<(), Error> {
        let numbered = self.plan.ids.is_some() || !self.plan.declared.is_empty();
        if numbered && self.plan.is_two_sided() != labels.is_two_sided() {
            return Err(Error::options(
                "a two-sided graph cannot be combined with a one-sided one or with a vertex list",
            ));
        }
        let allowed = self.plan.ids.iter().flatten().filter_map(|ids| ids.vertices());
        allowed.chain(self.plan.declared.ranges()).try_for_each(|range| labels.reserve(range))
    }

    /// The chunks of a new pass, and the lines or records before them.
    pub(super) fn begin(
        &mut self,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<(Chunks, u64), Error> {
        let decoded = match &mut self.origin {
            Origin::Table(table, file) => {
                let columns =
                    self.plan.roles().map(|roles| roles.sorted_columns()).unwrap_or_default();
                let stored = (file.as_ref().map_or(0, |file| file.length), progress);
                let before = if let Share::Whole(rows) = self.share { rows } else { 0 };
                return Ok((Chunks::of_table(&**table, &columns, options, stored)?, before));
            }
            Origin::Pipe(unread) => {
                unread.take().ok_or_else(|| not_replayable(&self.summary.name))?
            }
            Origin::File(file) => {
                let input = file.reopen(&self.summary.name);
                let mut decoded = Decoded::new(input, options, progress)?;
                if decoded.skip(self.plan.start.offset)? != self.preamble_checksum {
                    return Err(changed());
                }
                decoded
            }
        };
        let chunks = match &self.plan.body {
            Body::Document(layout) => Chunks::of_document(decoded, layout, options),
            _ => Chunks::new(decoded, cut(&self.plan), options, progress)?,
        };
        Ok((chunks, self.plan.start.lines_before))
    }
}

/// Where the chunks of a file may end.
fn cut(plan: &Plan) -> Cut {
    match &plan.body {
        Body::Binary => Cut::Records,
        Body::Rows(layout) if plan.format.is_table() => {
            Cut::Rows { syntax: layout.syntax.clone(), expects_breaks: layout.free_text }
        }
        Body::Lists(layout) => Cut::Rows { syntax: layout.syntax.clone(), expects_breaks: false },
        Body::Metis(_) => Cut::Entries(metis::count_vertices),
        Body::Dense(_) => Cut::Entries(dense::count_entries),
        Body::Matrix(_) => Cut::Entries(lists::count_rows),
        _ => Cut::Lines,
    }
}
