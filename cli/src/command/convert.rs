//! `convert`.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args};
use graph_io::{AtomicFile, BinaryWriter, GraphReader, IdType, ReadOptions, Weights};
use graph_stream::{Block, BlockBuf, Replay, Stream, StreamExt, Update, VertexSet};
use gsketch_planner::front::{Event, Layout, Observer, TableFile, id_type_of};
use gsketch_planner::{Error, Settings, Summary};

use super::arguments::{RESOURCES, bad_input, setting_options, settings, usage};
use super::numbering::Numbering;
use super::sink::{Destination, Form, TextSink};
use super::terminal::{Terminal, warn};

/// Blocks held at a time.
const ROUND_BLOCKS: usize = 8;

/// Rewrite any input as an update list, a table or the binary stream
///
/// Text keeps labels, weights and isolated vertices. The binary stream (.bin) is the fastest to
/// read, but has no weights and numbers its vertices from 0.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  gsketch convert roads.gr.gz -o roads.txt\n  gsketch convert links.csv -o links.bin --label-map labels.csv"
)]
#[command(args = setting_options(is_heeded))]
pub(crate) struct Convert {
    /// Graph files, read as one stream; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Write `vertex,label` for the numbers of a binary stream
    #[arg(long, value_name = "FILE")]
    label_map: Option<PathBuf>,

    #[command(flatten)]
    destination: Destination,

    #[arg(skip)]
    settings: Settings,

    #[arg(skip)]
    exact_labels: bool,
}

fn is_heeded(setting: &str) -> bool {
    RESOURCES.contains(&setting) || setting != "time" && Settings::is_of_input(setting)
}

impl Convert {
    pub(super) fn run(mut self, matches: &ArgMatches) -> Result<(), Error> {
        self.settings =
            settings(matches, is_heeded)?.observer(std::sync::Arc::new(Terminal::default()));
        self.exact_labels = matches.get_flag("exact_labels");
        let is_binary = self.destination.form() == Form::Binary;
        if self
            .label_map
            .as_ref()
            .is_some_and(|map| !is_binary || place_of(map) == place_of(&self.destination.path))
        {
            return Err(usage("--label-map needs a binary stream, and a file of its own"));
        }
        let mut inputs: Vec<PathBuf> =
            self.files.iter().chain(matches.get_one("vertex_list")).cloned().collect();
        let (file, terminal) = self.destination.create(&inputs)?;
        inputs.push(self.destination.path.clone());
        let map = self
            .label_map
            .as_ref()
            .map(|path| Layout::of_path(path).create(path, &inputs))
            .transpose()?;
        let options = ReadOptions::new().with_weights(Weights::Wanted);
        let mut reader = graph_arrow::open(&self.files, &self.settings.read_options(options)?)?;
        terminal.notice(Event::Reading(reader.progress()))?;
        let written = if is_binary {
            self.write_binary(&mut reader, file, map)
        } else {
            self.write_text(&mut reader, file)
        };
        terminal.notice(Event::Idle)?;
        self.settings.warnings_of(&reader).iter().for_each(warn);
        let (vertices, read) = (written?, reader.summary());
        let mut summary = Summary::new()
            .with("vertices", vertices)
            .with("updates", read.updates())
            .with("deletions", read.deletions())
            .with("self_loops", read.self_loops())
            .with("weighted", reader.is_weighted() && !is_binary);
        for file in read.files() {
            summary = summary.with_line("input", format!("{}: {file}", file.name()));
        }
        Ok(terminal.summarise(&summary)?)
    }

    /// Returns the number of vertices.
    fn write_text(&self, reader: &mut GraphReader, file: AtomicFile) -> Result<u64, Error> {
        // Only plain integers can be declared by range, and a long list of ranges is no saving.
        const MOST_RANGES: usize = 100;
        let id_type = self.id_type(reader)?;
        let labels = reader.labels();
        let are_integers = labels.is_ordered_by_id() && !labels.is_two_sided();
        let ranges: Vec<_> = reader
            .declared_vertices()
            .ranges()
            .take(if are_integers { MOST_RANGES } else { 0 })
            .collect();
        let (form, exact) = (self.destination.form(), self.exact_labels);
        let mut sink = TextSink::new(file, form, &ranges, reader.is_weighted(), (id_type, exact))?;
        let mut vertices =
            self.each_block(reader, |block, reader| sink.write(block, reader.labels()))?;
        ranges
            .into_iter()
            .filter(|_| sink.declares())
            .for_each(|range| vertices.insert_range(range));
        let declared = reader.declared_vertices();
        sink.finish(&declared, &vertices, reader.labels())?;
        vertices.unite(&declared);
        Ok(vertices.len())
    }

    /// The type of the ids, which a typed form needs before its first row. A pass shows it.
    fn id_type(&self, reader: &mut GraphReader) -> Result<IdType, Error> {
        if !self.destination.form().is_typed() || !reader.is_replayable() {
            return Ok(IdType::Text);
        }
        self.each_block(reader, |_, _| Ok(()))?;
        reader.rewind()?;
        Ok(id_type_of(reader))
    }

    /// The header needs a pass of its own, so a pipe is kept in a temporary file meanwhile.
    fn write_binary(
        &self,
        reader: &mut GraphReader,
        file: AtomicFile,
        map: Option<AtomicFile>,
    ) -> Result<u64, Error> {
        let mut spool = (!reader.is_replayable()).then(Spool::new).transpose()?;
        let (mut records, mut updates) = (0, 0);
        let mut vertices = self.each_block(reader, |block, _| {
            records += block
                .updates()
                .iter()
                .map(|update| u64::from(update.delta().unsigned_abs()))
                .sum::<u64>();
            updates += block.len() as u64;
            spool.iter_mut().try_for_each(|spool| spool.write(block))
        })?;
        vertices.unite(&reader.declared_vertices());
        let count = u32::try_from(vertices.len())
            .map_err(|_| bad_input("a binary stream holds at most 2^32 − 1 vertices"))?;
        let numbering = Numbering::new(&vertices);
        let mut stream = BinaryWriter::new(file, count, records)?;
        let mut write = |update: Update| {
            let (u, v) = update.ends();
            stream.write_update(Update::new(
                numbering.number(u),
                numbering.number(v),
                update.delta(),
            ))
        };
        if let Some(spool) = spool {
            spool.replay(updates, &mut write)?;
        } else {
            reader.rewind()?;
            self.each_block(reader, |block, _| {
                block.updates().iter().copied().try_for_each(&mut write)
            })?;
        }
        if reader.is_weighted() {
            warn("a binary stream has no weights, so they are left out");
        }
        if let Some((map, path)) = map.zip(self.label_map.as_ref()) {
            let id_type = || id_type_of(reader);
            let (map, ids) = ((map, Layout::of_path(path)), (&id_type as _, self.exact_labels));
            let mut table = TableFile::new(map, &["vertex", "label"], ids, &Terminal::default())?;
            for (number, vertex) in (0u64..).zip(vertices.iter()) {
                table.write_row(&[number.into(), reader.labels().cell(vertex)])?;
            }
            table.commit()?;
        } else if !numbering.is_identity() {
            warn("the vertices are renumbered from 0; --label-map FILE keeps their labels");
        }
        stream.finish()?.commit()?;
        Ok(vertices.len())
    }

    /// Gives `consume` each block, with the reader that knows its labels, and returns the vertices
    /// that they name.
    fn each_block(
        &self,
        reader: &mut GraphReader,
        mut consume: impl FnMut(Block<'_>, &GraphReader) -> io::Result<()>,
    ) -> Result<VertexSet, Error> {
        let mut vertices = VertexSet::new();
        loop {
            let round = reader.map_round(ROUND_BLOCKS, |block| {
                (BlockBuf::from(block), VertexSet::named_by(block))
            })?;
            if round.is_empty() {
                return Ok(vertices);
            }
            for (block, named) in round {
                vertices.unite(&named);
                consume(block.as_block(), reader)?;
            }
            self.settings.check_room(vertices.bytes() + reader.labels().bytes())?;
        }
    }
}

/// Where a file that need not exist yet would be, however its path is spelt.
fn place_of(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).or(Some(path.clone()))
}

/// Updates in a temporary file that has no name.
struct Spool(BufWriter<File>);

impl Spool {
    fn new() -> io::Result<Self> {
        tempfile::tempfile().map(|file| Self(BufWriter::new(file))).map_err(Self::explain)
    }

    fn explain(error: io::Error) -> io::Error {
        io::Error::other(format!("cannot keep the piped stream in a temporary file: {error}"))
    }

    fn write(&mut self, block: Block<'_>) -> io::Result<()> {
        let words =
            |update: &Update| [update.ends().0, update.ends().1, update.delta().cast_unsigned()];
        let bytes: Vec<u8> =
            block.updates().iter().flat_map(words).flat_map(u32::to_le_bytes).collect();
        self.0.write_all(&bytes).map_err(Self::explain)
    }

    fn replay(
        self,
        updates: u64,
        mut consume: impl FnMut(Update) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut file = self.0.into_inner().map_err(|error| Self::explain(error.into_error()))?;
        file.rewind()?;
        let (mut file, mut words) = (BufReader::new(file), [[0; 4]; 3]);
        (0..updates).try_for_each(|_| {
            file.read_exact(words.as_flattened_mut())?;
            let [u, v, delta] = words.map(u32::from_le_bytes);
            consume(Update::new(u, v, delta.cast_signed()))
        })
    }
}
