//! Where a stream is written, and in which form.

use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use graph_io::{AtomicFile, Cell, Labels, TableFormat, TableWriter, UpdateWriter};
use graph_stream::{Block, Update, VertexSet};

use crate::report::Report;
use crate::stop::{Outcome, Stop};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Destination {
    /// Where to write the stream; `-` is standard output
    #[arg(short = 'o', long = "output", value_name = "FILE", default_value = "-")]
    pub(super) path: PathBuf,

    /// The form to write [default: by extension, else update-list]
    #[arg(long, value_name = "FORM")]
    to: Option<Form>,

    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Form {
    #[value(alias = "text", alias = "updates")]
    UpdateList,
    #[value(alias = "bin")]
    Binary,
    Csv,
    Tsv,
    Jsonl,
}

impl Destination {
    pub(super) fn form(&self) -> Form {
        let extension = self.path.extension().unwrap_or_default().to_ascii_lowercase();
        self.to.unwrap_or(match (extension.to_str(), TableFormat::of_path(&self.path)) {
            (Some("bin" | "data"), _) => Form::Binary,
            (Some("csv"), _) => Form::Csv,
            (_, TableFormat::Tsv) => Form::Tsv,
            (_, TableFormat::JsonLines) => Form::Jsonl,
            _ => Form::UpdateList,
        })
    }

    pub(super) fn create(&self, inputs: &[PathBuf]) -> Outcome<AtomicFile> {
        let file = AtomicFile::create(&self.path, inputs)?;
        if file.is_terminal() && self.form() == Form::Binary {
            return Err(Stop::usage("a binary stream is not for a terminal; name a file with -o"));
        }
        Ok(file)
    }

    /// Prints the summary, on standard error if the stream has standard output.
    pub(super) fn summarise(&self, report: &Report) -> Outcome {
        if ["-", "/dev/stdout"].map(Path::new).contains(&self.path.as_path()) {
            return Ok(report.write(self.json, io::stderr())?);
        }
        Ok(report.print(self.json)?)
    }
}

/// A stream being written as text.
pub(super) enum TextSink {
    List(UpdateWriter<AtomicFile>),
    Table { table: TableWriter<AtomicFile>, columns: usize },
}

impl TextSink {
    /// Only an update list can declare `vertices`; see [`declares`](Self::declares).
    pub(super) fn new(
        file: AtomicFile,
        form: Form,
        vertices: &[RangeInclusive<u32>],
        weighted: bool,
        exact_labels: bool,
    ) -> io::Result<Self> {
        let format = match form {
            Form::Csv => TableFormat::Csv,
            Form::Tsv => TableFormat::Tsv,
            Form::Jsonl => TableFormat::JsonLines,
            Form::UpdateList | Form::Binary => {
                return UpdateWriter::new(file, vertices, weighted).map(Self::List);
            }
        };
        let columns = 3 + usize::from(weighted);
        let table =
            TableWriter::new(file, format, &["op", "source", "target", "weight"][..columns])?;
        Ok(Self::Table { table: table.with_exact_labels(exact_labels), columns })
    }

    pub(super) fn declares(&self) -> bool {
        matches!(self, Self::List(_))
    }

    pub(super) fn write(&mut self, block: Block<'_>, labels: &Labels) -> io::Result<()> {
        match self {
            Self::List(list) => list.write_block(block, labels),
            Self::Table { table, columns } => block.iter().try_for_each(|(update, weight)| {
                let (op, (u, v)) =
                    (if update.delta() < 0 { "delete" } else { "insert" }, update.ends());
                let row: [Cell; 4] = [op.into(), labels.cell(u), labels.cell(v), weight.into()];
                (0..update.delta().unsigned_abs())
                    .try_for_each(|_| table.write_row(&row[..*columns]))
            }),
        }
    }

    /// Keeps each of `declared` that is not `written` by giving it a self-loop, then commits.
    pub(super) fn finish(
        mut self,
        declared: &VertexSet,
        written: &VertexSet,
        labels: &Labels,
    ) -> Outcome {
        // A few bytes can declare billions.
        const MOST_SELF_LOOPS: u64 = 1 << 26;
        let mut all = written.clone();
        all.unite(declared);
        let isolated = all.len() - written.len();
        if isolated > MOST_SELF_LOOPS {
            return Err(Stop::input(format!(
                "{isolated} declared vertices are in no update, and this form lists at most {MOST_SELF_LOOPS} such"
            )));
        }
        for vertex in
            declared.iter().filter(|&vertex| !written.contains(vertex)).take(isolated as usize)
        {
            self.write(Block::new(&[Update::insert(vertex, vertex)]), labels)?;
        }
        let file = match self {
            Self::List(list) => list.into_inner(),
            Self::Table { table, .. } => table.into_inner(),
        };
        Ok(file.commit()?)
    }
}
