//! What every job starts from, whether it reads graphs or sets.

use std::path::PathBuf;

use graph_io::{Input, Labels, ReadOptions};
use graph_sketch::Config;
use sketch_core::Sign;

use super::Output;
use crate::embed::host;
use crate::options::Common;
use crate::saved::Saved;
use crate::stop::{Outcome, Stop};

/// A command's files, opened and sorted by kind.
pub(crate) struct Inputs {
    /// Those that are not saved sketches.
    pub(crate) files: Vec<Input>,
    /// How to read them: as the options say, with the saved sketches' labels.
    pub(crate) reading: ReadOptions,
    /// The sum of the saved sketches.
    pub(crate) saved: Option<Saved>,
    pub(crate) saved_names: Vec<String>,
    /// The saved sketches' settings, or the defaults, as the options change them.
    pub(crate) config: Config,
    pub(crate) output: Output,
}

impl Inputs {
    /// `reading` says what the command needs of a reader, such as weights or no deletions.
    pub(crate) fn open(options: &Common, reading: ReadOptions) -> Outcome<Self> {
        let resources = &options.sketching.resources;
        resources.start_threads()?;
        options.sketching.config(Config::new())?;
        let output = Output::open(&options.output, &all_inputs(options), options.save_sketch)?;
        let (mut files, mut saved_names, mut sum) = (Vec::new(), Vec::new(), None::<Saved>);
        let opened =
            options.files.iter().map(|path| host::open(path)).collect::<Result<Vec<_>, _>>()?;
        for mut input in opened.into_iter().flatten() {
            if options.heeds_interrupts {
                input = crate::interrupt::heeded_by(input);
            }
            if !input.is_saved_sketch()? {
                files.push(graph_arrow::recognise(input)?);
                continue;
            }
            let held = sum.as_ref().map_or(0, |sum| sum.sketch.sketch_bytes());
            input.path().into_iter().try_for_each(|path| resources.check_room_for(path, held))?;
            let saved = Saved::read(input)?;
            saved_names.push(saved.name.clone());
            match &mut sum {
                Some(sum) => sum.combine(saved, Sign::Plus)?,
                None => sum = Some(saved),
            }
        }
        let reading = resources.memory().into_iter().fold(reading, ReadOptions::with_memory);
        let mut reading = options.input.apply(reading)?;
        if let Some(Saved { name, notes, .. }) = &mut sum {
            if let Some(path) = &options.input.vertex_list {
                let listed = Labels::from_vertex_list(path, &reading)?;
                notes.labels.merge(&listed).map_err(|error| Stop::from(error).in_file(name))?;
            }
            reading = reading.with_labels(notes.labels.clone());
        }
        let held = || host::with(|host| host.config).flatten().unwrap_or_default();
        let base = sum.as_ref().map_or_else(held, |sum| sum.sketch.settings());
        let config = options.sketching.config(base)?;
        Ok(Self { files, reading, saved: sum, saved_names, config, output })
    }
}

/// Every file that is read, none of which may be written.
pub(super) fn all_inputs(options: &Common) -> Vec<PathBuf> {
    options.files.iter().chain(&options.input.vertex_list).cloned().collect()
}
