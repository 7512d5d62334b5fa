//! Who reads what, so that every update is read once.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use graph_cluster::Cluster;
use graph_io::{FileSummary, GraphReader, Input, Labels, ReadOptions};

use crate::error::{Error, Result};
use crate::files::reader::recognise;
use crate::files::settings::Files;
use crate::job::Job;
use crate::observer::Event;

/// The bytes at each end of a file that stand for it when processes compare their copies.
const SAMPLE_BYTES: u64 = 1 << 16;

impl Job<'_, GraphReader> {
    /// Reads these `files` in place of those that it has.
    pub(super) fn reopen(
        &mut self,
        files: &[PathBuf],
        options: &ReadOptions,
    ) -> Result<(), graph_io::Error> {
        let inputs = Input::open_all(files)?.into_iter().map(recognise);
        *self.source = GraphReader::from_inputs(inputs.collect::<Result<_, _>>()?, options)?;
        self.mention(Event::Reading(self.source.progress()));
        Ok(())
    }

    /// Narrows the reader to this process's share of the shared files, whatever their labels.
    pub(super) fn take_share(&mut self, cluster: &Cluster) -> Result {
        self.reopen(&self.names.clone(), &self.reading(ReadOptions::new())?)?;
        self.source.keep_share(cluster.process(), cluster.processes());
        Ok(())
    }

    /// Readies the reader for finding where an edge's count went negative. One process's own files
    /// cannot show that, since the insertion may be in another's.
    pub(super) fn look_at_whole(&mut self, own_files: bool, labels: Labels) -> Result {
        let files = if own_files { Vec::new() } else { self.names.clone() };
        self.reopen(&files, &self.reading(ReadOptions::new())?.with_labels(labels))?;
        if own_files {
            self.names = vec!["the files of all processes".into()];
        }
        Ok(())
    }

    /// `base` with the settings and the labels that the job was opened with.
    pub(super) fn reading(&self, base: ReadOptions) -> Result<ReadOptions> {
        let settings = self.settings.clone().files(self.parsing());
        Ok(settings.read_options(base)?.with_labels(self.labels().clone()))
    }

    /// How files are parsed. The vertex list has been read, and like what is written it may be anywhere.
    fn parsing(&self) -> Files {
        let own = self.settings.files.clone();
        Files { vertex_list: None, output: None, checkpoint: None, checkpoint_every: None, ..own }
    }

    pub(super) fn input_settings(&self, own_files: bool) -> Result<Vec<(&'static str, String)>> {
        let input = &self.settings.files;
        let labels = match (&input.vertex_list, self.labels().is_two_sided()) {
            (Some(_), _) => format!("list {:08x}", crc32fast::hash(&self.labels().to_bytes())),
            (None, true) => "rows and columns".to_owned(),
            (None, false) => "no list".to_owned(),
        };
        let checkpoints = match input.checkpoint {
            Some(_) => format!("every {}", input.checkpoint_step()),
            None => "none".to_owned(),
        };
        let mut files = Vec::new();
        if !own_files {
            for file in self.source.summary().files() {
                let path = Path::new(file.name());
                let described = describe(path, file);
                files
                    .push(described.map_err(|error| {
                        Error::input(error.to_string()).in_file(path.display())
                    })?);
            }
        }
        Ok(vec![
            ("--own-files", own_files.to_string()),
            ("their files, which needs --own-files", files.join("; ")),
            ("labels", labels),
            (
                "input options",
                if own_files {
                    String::new()
                } else {
                    format!("{:?}", (self.parsing(), &self.settings.min_weight))
                },
            ),
            ("--exact-labels", input.exact_labels.to_string()),
            ("checkpoints", checkpoints),
        ])
    }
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
