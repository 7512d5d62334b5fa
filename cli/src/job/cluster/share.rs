//! Who reads what, so that every update is read once and every id means one vertex.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use graph_cluster::Cluster;
use graph_io::{ErrorKind, FileSummary, Format, GraphReader, Labels, ReadOptions};
use graph_stream::{BlockBuf, Stream, StreamError, VertexSet, Visit};

use crate::input::InputOptions;
use crate::job::Job;
use crate::progress::Bar;
use crate::saved::Counts;
use crate::stop::{Outcome, Stop};

/// The bytes at each end of a file that stand for it when processes compare their copies.
const SAMPLE_BYTES: u64 = 1 << 16;

/// How much this process takes from its reader.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Share {
    All,
    /// Process 0 reads these files alone.
    Nothing,
}

impl Share {
    /// The updates to send, from those already `taken`. `listed` says whether the labels come from a vertex list.
    pub(super) fn of(
        self,
        reader: &mut GraphReader,
        listed: bool,
        taken: Vec<BlockBuf>,
    ) -> impl Stream + '_ {
        Portable { reader, share: self, listed, taken }
    }
}

impl Job {
    /// Narrows the reader to this process's share of the shared files, whatever their labels.
    pub(super) fn take_labelled_share(&mut self, cluster: &Cluster) -> Outcome {
        self.reader.renew_labels();
        self.reader = graph_arrow::open(&self.options.files, &self.reading(ReadOptions::new())?)?;
        self.reader.keep_share(cluster.process(), cluster.processes());
        self.bar = self.bar.take().and_then(|_| Bar::watch(self.reader.progress()));
        Ok(())
    }

    /// Narrows the reader to this process's part, for the sketch. Saved checkpoints depend on how.
    /// What was `taken` from the reader is dropped if that is replaced.
    pub(super) fn take_share(
        &mut self,
        cluster: &Cluster,
        own_files: bool,
        taken: &mut Vec<BlockBuf>,
    ) -> Outcome<Share> {
        if own_files {
            return Ok(Share::All);
        }
        // Whether these are cut short shows only to a reader of the whole.
        let counted = [
            Format::MatrixMarket,
            Format::Metis,
            Format::GraphZeppelinText,
            Format::AdjacencyMatrix,
        ];
        if !self.reader.summary().files().iter().any(|file| counted.contains(&file.format())) {
            let part = ReadOptions::new().with_part(cluster.process(), cluster.processes());
            match graph_arrow::open(&self.options.files, &self.reading(part)?) {
                Ok(reader) => {
                    self.bar = self.bar.take().and_then(|_| Bar::watch(reader.progress()));
                    self.reader = reader;
                    taken.clear();
                    return Ok(Share::All);
                }
                // And so does whether a first line is an edge or holds counts.
                Err(error) if error.kind() == ErrorKind::Ambiguous => {}
                Err(error) => return Err(error.into()),
            }
        }
        if cluster.process() == 0 {
            return Ok(Share::All);
        }
        taken.clear();
        self.taken = Some(Counts::default());
        Ok(Share::Nothing)
    }

    /// Readies the reader for finding where an edge's count went negative. One process's own files
    /// cannot show that, since the insertion may be in another's.
    pub(super) fn look_at_whole(&mut self, own_files: bool, labels: Labels) -> Outcome {
        let files = if own_files { &[] } else { &self.options.files[..] };
        self.reader =
            graph_arrow::open(files, &self.reading(ReadOptions::new())?.with_labels(labels))?;
        if own_files {
            self.options.files = vec!["the files of all processes".into()];
        }
        Ok(())
    }

    /// `base` with the options and the labels that the job was opened with.
    fn reading(&self, base: ReadOptions) -> Outcome<ReadOptions> {
        let input = self.parsing();
        let memory = self.options.sketching.resources.memory();
        let reading = input.apply(memory.into_iter().fold(base, ReadOptions::with_memory))?;
        Ok(reading.with_labels(self.labels().clone()))
    }

    /// The input options but for the vertex list, which has been read and may be anywhere.
    fn parsing(&self) -> InputOptions {
        let mut input = self.options.input.clone();
        input.vertex_list = None;
        input
    }

    pub(super) fn input_settings(&self, own_files: bool) -> Outcome<Vec<(&'static str, String)>> {
        let (input, sketching) = (&self.options.input, &self.options.sketching);
        let labels = match (&input.vertex_list, self.labels().is_two_sided()) {
            (Some(_), _) => format!("list {:08x}", crc32fast::hash(&self.labels().to_bytes())),
            (None, true) => "rows and columns".to_owned(),
            (None, false) => "no list".to_owned(),
        };
        let checkpoints = match sketching.checkpoint {
            Some(_) => format!("every {}", sketching.checkpoint_every),
            None => "none".to_owned(),
        };
        let mut files = Vec::new();
        if !own_files {
            for file in self.reader.summary().files() {
                let path = Path::new(file.name());
                let described = describe(path, file);
                files.push(described.map_err(|error| Stop::input(error).in_file(path.display()))?);
            }
        }
        Ok(vec![
            ("--own-files", own_files.to_string()),
            ("their files, which needs --own-files", files.join("; ")),
            ("labels", labels),
            (
                "input options",
                if own_files { String::new() } else { format!("{:?}", self.parsing()) },
            ),
            ("--exact-labels", input.exact_labels.to_string()),
            ("checkpoints", checkpoints),
        ])
    }
}

/// Nothing can show that two pipes hold the same stream.
pub(super) fn refuse_pipes(files: &[PathBuf]) -> Outcome {
    let is_pipe = |path: &&PathBuf| {
        *path == Path::new("-") || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
    };
    files.iter().find(is_pipe).map_or(Ok(()), |pipe| {
        let cause = "processes cannot share a pipe; give each its own with --hosts and --own-files";
        Err(Stop::usage(cause).in_file(pipe.display()))
    })
}

/// A file's length, a checksum of its two ends, and how it is read.
fn describe(path: &Path, summary: &FileSummary) -> io::Result<String> {
    let mut file = File::open(path)?;
    let length = file.metadata()?.len();
    let mut ends = Vec::new();
    for start in [0, length.saturating_sub(SAMPLE_BYTES)] {
        file.seek(SeekFrom::Start(start))?;
        (&file).take(SAMPLE_BYTES).read_to_end(&mut ends)?;
    }
    Ok(format!("{length} bytes with checksum {:08x} as {summary}", crc32fast::hash(&ends)))
}

/// A reader that fails once it has given out an id that other processes would not know.
struct Portable<'a> {
    reader: &'a mut GraphReader,
    share: Share,
    listed: bool,
    taken: Vec<BlockBuf>,
}

impl Stream for Portable<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        if let Some(block) = self.taken.pop_if(|_| max_blocks > 0) {
            visit(0, block.as_block());
            return Ok(1);
        }
        let blocks =
            if self.share == Share::All { self.reader.read(max_blocks, visit)? } else { 0 };
        if !self.listed && !self.reader.labels().is_ordered_by_id() {
            return Err(StreamError::new(
                "some label is not an integer below 2^32, so the sketch on a cluster needs --vertex-list",
            ));
        }
        Ok(blocks)
    }

    fn declared_vertices(&self) -> VertexSet {
        self.reader.declared_vertices()
    }
}
