//! Where a stream is written, and in which form.

use std::io;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use graph_io::{AtomicFile, Cell, Format, IdType, Labels, TableFormat, UpdateWriter};
use graph_stream::{Block, Update, VertexSet};
use gsketch_planner::Error;
use gsketch_planner::front::{Event, Layout, Observer, TableFile, extension};

use super::arguments::{bad_input, usage};
use super::terminal::Terminal;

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
    Parquet,
    Arrow,
}

impl Form {
    pub(super) fn is_typed(self) -> bool {
        matches!(self, Self::Parquet | Self::Arrow)
    }

    /// That of a table, which a list or a binary stream is not.
    fn layout(self) -> Option<Layout> {
        match self {
            Self::Csv => Some(Layout::Text(TableFormat::Csv)),
            Self::Tsv => Some(Layout::Text(TableFormat::Tsv)),
            Self::Jsonl => Some(Layout::Text(TableFormat::JsonLines)),
            Self::Parquet => Some(Layout::Typed(Format::Parquet)),
            Self::Arrow => Some(Layout::Typed(Format::Arrow)),
            Self::UpdateList | Self::Binary => None,
        }
    }
}

impl Destination {
    pub(super) fn form(&self) -> Form {
        self.to.unwrap_or(match (extension(&self.path).as_str(), Layout::of_path(&self.path)) {
            ("bin" | "data", _) => Form::Binary,
            ("csv", _) => Form::Csv,
            (_, Layout::Text(TableFormat::Tsv)) => Form::Tsv,
            (_, Layout::Text(TableFormat::JsonLines)) => Form::Jsonl,
            (_, Layout::Typed(Format::Parquet)) => Form::Parquet,
            (_, Layout::Typed(_)) => Form::Arrow,
            _ => Form::UpdateList,
        })
    }

    /// Starts the file, and the terminal that takes the summary.
    pub(super) fn create(&self, inputs: &[PathBuf]) -> Result<(AtomicFile, Terminal), Error> {
        let layout = self.form().layout().unwrap_or(Layout::Text(TableFormat::Csv));
        let (file, terminal) = (layout.create(&self.path, inputs)?, Terminal::new(self.json));
        if file.is_terminal() && self.form() == Form::Binary {
            return Err(usage("a binary stream is not for a terminal; name a file with -o"));
        }
        if file.is_standard_output() {
            terminal.notice(Event::StandardOutputTaken)?;
        }
        Ok((file, terminal))
    }
}

/// A stream being written with its labels.
pub(super) enum TextSink {
    List(UpdateWriter<AtomicFile>),
    Table { table: TableFile, columns: usize },
}

impl TextSink {
    /// Only an update list can declare `vertices`; see [`declares`](Self::declares).
    pub(super) fn new(
        file: AtomicFile,
        form: Form,
        vertices: &[RangeInclusive<u32>],
        weighted: bool,
        (id_type, exact_labels): (IdType, bool),
    ) -> io::Result<Self> {
        let Some(layout) = form.layout() else {
            return UpdateWriter::new(file, vertices, weighted).map(Self::List);
        };
        let columns = 3 + usize::from(weighted);
        let names = &["op", "source", "target", "weight"][..columns];
        Ok(Self::Table {
            table: TableFile::new(
                (file, layout),
                names,
                (&|| id_type, exact_labels),
                &Terminal::default(),
            )?,
            columns,
        })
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
    ) -> Result<(), Error> {
        // A few bytes can declare billions.
        const MOST_SELF_LOOPS: u64 = 1 << 26;
        let mut all = written.clone();
        all.unite(declared);
        let isolated = all.len() - written.len();
        if isolated > MOST_SELF_LOOPS {
            return Err(bad_input(format!(
                "{isolated} declared vertices are in no update, and this form lists at most {MOST_SELF_LOOPS} such"
            )));
        }
        for vertex in
            declared.iter().filter(|&vertex| !written.contains(vertex)).take(isolated as usize)
        {
            self.write(Block::new(&[Update::insert(vertex, vertex)]), labels)?;
        }
        Ok(match self {
            Self::List(list) => list.into_inner().commit(),
            Self::Table { table, .. } => table.commit(),
        }?)
    }
}
