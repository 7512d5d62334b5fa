//! Who reads what, so that every update is read once.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use graph_cluster::Cluster;
use graph_io::{FileSummary, Labels, ReadOptions};

use crate::input::InputOptions;
use crate::job::Job;
use crate::progress::Bar;
use crate::stop::{Outcome, Stop};

/// The bytes at each end of a file that stand for it when processes compare their copies.
const SAMPLE_BYTES: u64 = 1 << 16;

impl Job {
    /// Narrows the reader to this process's share of the shared files, whatever their labels.
    pub(super) fn take_share(&mut self, cluster: &Cluster) -> Outcome {
        self.reader = graph_arrow::open(&self.options.files, &self.reading(ReadOptions::new())?)?;
        self.reader.keep_share(cluster.process(), cluster.processes());
        self.bar = self.bar.take().and_then(|_| Bar::watch(self.reader.progress()));
        Ok(())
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
    pub(super) fn reading(&self, base: ReadOptions) -> Outcome<ReadOptions> {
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
