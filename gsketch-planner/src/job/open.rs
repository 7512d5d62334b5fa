//! Opening a job's inputs and its output.

use algos_adaptive::connectivity::Method;
use graph_labels::Labels;
use gsketch_traits::Config;
use sketch_core::Sign;

use super::{Job, Task};
use crate::error::{Error, Result};
use crate::ids::Ids;
use crate::saved::Saved;
use crate::source::iterated::Iterated;
use crate::source::labelled::{Edges, Labelled, Needs, Sets};
#[cfg(feature = "files")]
use {
    crate::files::reader::{File, SetFiles, recognise},
    crate::files::{output::Output, pump::heeding},
    crate::observer::Event,
    crate::settings::Settings,
    graph_io::{GraphReader, Input, Progress, ReadOptions},
    std::path::PathBuf,
};

/// A source that a job can open.
pub(crate) trait Open<'a>: Labelled {
    const UNIT: &'static str = "";

    fn of_rows(rows: Iterated<'a>) -> Result<Box<Self>>;

    /// Goes on from the `lent` labels, which it takes unless it fails.
    #[cfg(feature = "files")]
    fn of_files(
        inputs: Vec<Input>,
        options: &ReadOptions,
        lent: Option<&mut Labels>,
    ) -> Result<(Box<Self>, Progress)>;
}

impl<'a> Open<'a> for dyn Edges + 'a {
    fn of_rows(rows: Iterated<'a>) -> Result<Box<Self>> {
        Ok(Box::new(rows))
    }

    #[cfg(feature = "files")]
    fn of_files(
        inputs: Vec<Input>,
        options: &ReadOptions,
        lent: Option<&mut Labels>,
    ) -> Result<(Box<Self>, Progress)> {
        let (reader, progress) = GraphReader::of_files(inputs, options, lent)?;
        Ok((reader, progress))
    }
}

#[cfg(feature = "files")]
impl<'a> Open<'a> for GraphReader {
    fn of_rows(_: Iterated<'a>) -> Result<Box<Self>> {
        Err(Error::usage("only files can be shared between processes"))
    }

    fn of_files(
        inputs: Vec<Input>,
        options: &ReadOptions,
        lent: Option<&mut Labels>,
    ) -> Result<(Box<Self>, Progress)> {
        let reader = match lent {
            Some(labels) => Self::continuing(inputs, options, labels)?,
            None => Self::from_inputs(inputs, options)?,
        };
        let progress = reader.progress();
        Ok((Box::new(reader), progress))
    }
}

impl<'a> Open<'a> for dyn Sets + 'a {
    const UNIT: &'static str = " sets";

    fn of_rows(rows: Iterated<'a>) -> Result<Box<Self>> {
        Ok(Box::new(rows))
    }

    #[cfg(feature = "files")]
    fn of_files(
        inputs: Vec<Input>,
        options: &ReadOptions,
        lent: Option<&mut Labels>,
    ) -> Result<(Box<Self>, Progress)> {
        let options =
            lent.map(std::mem::take).into_iter().fold(options.clone(), ReadOptions::with_labels);
        let files = SetFiles::new(inputs, &options);
        let progress = files.reader.progress();
        Ok((Box::new(files), progress))
    }
}

/// The saved sketches among the inputs, added up as they are read.
#[derive(Default)]
struct Sum {
    saved: Option<Saved>,
    names: Vec<String>,
}

impl Sum {
    fn add(&mut self, saved: Saved) -> Result {
        self.names.push(saved.name.clone());
        match &mut self.saved {
            Some(sum) => sum.combine(saved, Sign::Plus)?,
            None => self.saved = Some(saved),
        }
        Ok(())
    }
}

impl<'a, S: Open<'a> + ?Sized> Job<'a, S> {
    /// Opens the inputs, which are read as the problem `needs`, and the output.
    pub(crate) fn start(task: Task<'a>, needs: Needs) -> Result<Self> {
        let Task { parts, settings, wants_sketch, held } = task;
        let (base, mut lender) = held.unzip();
        settings.config(Config::new())?;
        let mut sum = Sum::default();
        parts.saved.into_iter().try_for_each(|saved| sum.add(saved))?;
        #[allow(unused_mut)]
        let mut names = Vec::from_iter(sum.names.iter().map(Into::into));
        #[cfg(feature = "files")]
        let (output, inputs) = {
            names.extend(parts.files.iter().map(File::path));
            let output = Output::open(&settings, &all_read(&names, &settings), wants_sketch)?;
            (output, sort_files(parts.files, &mut sum, needs, &settings)?)
        };
        if lender.is_some() && sum.saved.is_some() {
            return Err(Error::usage("a sketch is added to another, and is no update"));
        }
        let base = sum.saved.as_ref().map(|sum| sum.sketch.settings()).or(base);
        let config = settings.config(base.unwrap_or_default())?;
        let mut notes = sum.saved.as_mut().map(|sum| std::mem::take(&mut sum.notes));

        let source = match parts.rows {
            #[cfg(feature = "files")]
            None => {
                let mut reading = settings.reading(needs)?;
                if let Some(notes) = &mut notes {
                    if let Some(path) = &settings.files.vertex_list {
                        let merged = notes.labels.merge(&Labels::from_vertex_list(path, &reading)?);
                        merged.map_err(|it| Error::from(it).in_file(&sum.names[0]))?;
                    }
                    reading = reading.with_labels(std::mem::take(&mut notes.labels));
                }
                let (source, progress) = S::of_files(inputs, &reading, lender.as_deref_mut())?;
                settings.front().notice(Event::Reading(progress))?;
                source
            }
            rows => {
                let nothing =
                    || Iterated::new(|| Some(std::iter::empty::<(u32, u32, f64)>()), true);
                let saved = notes.as_mut().map(|notes| &mut notes.labels);
                let (mut fresh, least) = (Labels::default(), settings.least_weight()?);
                let labels = lender.as_deref_mut().or(saved).unwrap_or(&mut fresh);
                S::of_rows(rows.unwrap_or_else(nothing).open(needs, least, labels)?)?
            }
        };
        Ok(Self {
            settings,
            config,
            source,
            names,
            lender,
            wants_sketch,
            saved_ids: sum.saved.as_ref().map_or(Ids::None, |sum| sum.ids),
            saved: sum.saved,
            notes: notes.unwrap_or_default(),
            saved_names: sum.names,
            #[cfg(feature = "files")]
            output,
            method: Method::Sketch,
            sketch_bytes: 0,
            notes_vertices: false,
            taken: None,
            passes: None,
            warnings: Vec::new(),
            has_warned: false,
            has_reported: false,
            unit: S::UNIT,
        })
    }
}

impl<'a> Job<'a> {
    /// [Starts](Self::start) a job on a stream of edges.
    pub(crate) fn open(task: Task<'a>, needs: Needs) -> Result<Self> {
        Self::start(task, needs)
    }
}

/// Every file that is read, none of which may be written.
#[cfg(feature = "files")]
pub(super) fn all_read(names: &[PathBuf], settings: &Settings) -> Vec<PathBuf> {
    names.iter().chain(&settings.files.vertex_list).cloned().collect()
}

/// Adds the saved sketches among `files` to `sum`, and returns the others.
#[cfg(feature = "files")]
fn sort_files(
    files: Vec<File>,
    sum: &mut Sum,
    needs: Needs,
    settings: &Settings,
) -> Result<Vec<Input>> {
    let opened = files.into_iter().map(|file| file.open()).collect::<Result<Vec<_>>>()?;
    let mut inputs = Vec::new();
    for mut input in opened.into_iter().flatten() {
        if let Some(observer) = settings.observer.clone().filter(|_| needs.heeds_interrupts) {
            input = heeding(observer, input);
        }
        if input.is_saved_sketch()? {
            let held = sum.saved.as_ref().map_or(0, |sum| sum.sketch.sketch_bytes());
            sum.add(Saved::read_beside(input, held, settings.config(Config::new())?)?)?;
        } else {
            inputs.push(recognise(input)?);
        }
    }
    Ok(inputs)
}
