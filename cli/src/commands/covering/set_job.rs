//! One run of a command on a stream of sets: what [`Job`](crate::job::Job) is for a graph.

use algos_adaptive::covering::SetReplay;
use algos_single_pass::{Config, Error, Guarantee, Vertex};
use graph_io::{ReadOptions, SetReader, SetUpdate};
use graph_stream::{StreamError, VertexMarks, VertexSet};
use serde_json::{Value, json};
use sketch_core::Sign;

use crate::job::{Inputs, Output};
use crate::options::Common;
use crate::progress::Bar;
use crate::report::{Report, warn, warnings};
use crate::saved::{self, Counts, Notes, Saved, Stored};
use crate::stop::{Outcome, Stop};

pub(super) struct SetJob {
    options: Common,
    pub(super) config: Config,
    reader: SetReader,
    output: Output,
    bar: Option<Bar>,
    /// Whether the whole stream is in files that can be read again.
    pub(super) is_replayable: bool,
    /// Each input's name and format.
    inputs: Vec<(String, &'static str)>,
    vertices: VertexSet,
    saved_counts: Counts,
    read_counts: Counts,
    passes: usize,
    /// The place and line of each set that is not on the line after the last.
    line_jumps: Vec<(u64, u64)>,
}

impl SetJob {
    /// Opens a stream that has no deletions, for an algorithm with no sketch to save.
    pub(super) fn insertions(options: Common) -> Outcome<Self> {
        let saves = options.save_sketch;
        match Self::open(options, ReadOptions::new().with_insertions_only(true))? {
            (job, None) if !saves => Ok(job),
            _ => Err(Stop::usage(
                "this algorithm takes insertions only, so it has no linear sketch to save or answer from",
            )),
        }
    }

    /// Opens the inputs and the output, and adds up the saved sketches among the inputs.
    pub(super) fn open(options: Common, reading: ReadOptions) -> Outcome<(Self, Option<Saved>)> {
        if options.sketching.checkpoint.is_some() {
            return Err(Stop::usage("--checkpoint is for graphs, not for streams of sets"));
        }
        let Inputs { files, reading, saved: sum, saved_names, config, output } =
            Inputs::open(&options, reading)?;
        let sketches = saved_names.into_iter().map(|name| (name, "sketch"));
        let inputs =
            sketches.chain(files.iter().map(|file| (file.name().to_owned(), "sets"))).collect();
        let reader = SetReader::from_inputs(files, &reading);
        let job = Self {
            config,
            inputs,
            vertices: sum.as_ref().map(|sum| sum.notes.vertices.clone()).unwrap_or_default(),
            is_replayable: sum.is_none() && reader.progress().bytes_total().is_some(),
            saved_counts: sum.as_ref().map(|sum| sum.notes.counts).unwrap_or_default(),
            read_counts: Counts::default(),
            bar: Bar::watch(reader.progress()),
            passes: 0,
            line_jumps: Vec::new(),
            options,
            reader,
            output,
        };
        Ok((job, sum))
    }

    /// Reads every set, from the first. A set that `visit` does not support is refused by line.
    pub(super) fn read(
        &mut self,
        mut visit: impl FnMut(SetUpdate<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.passes > 0 {
            self.reader.rewind().map_err(StreamError::from)?;
        }
        self.passes += 1;
        self.read_counts = Counts::default();
        let mut named = VertexMarks::default();
        while let Some(set) = self.reader.next_set().map_err(StreamError::from)? {
            self.read_counts.updates += 1;
            self.read_counts.deletions += u64::from(set.delta() < 0);
            if self.passes == 1 {
                set.members().iter().for_each(|&member| named.insert(member));
            }
            visit(set).map_err(|error| match error.midway() {
                Error::Unsupported(fault) => {
                    Error::Unsupported(format!("{}: {fault}", set.location()))
                }
                other => other,
            })?;
        }
        self.vertices.unite(&VertexSet::from(&named));
        Ok(())
    }

    /// Checks that a sketch of this size fits beside the labels.
    pub(super) fn check_memory(&self, sketch_bytes: usize) -> Result<(), Error> {
        self.config.check_memory(sketch_bytes + self.reader.labels().bytes())
    }

    pub(super) fn vertex_count(&self) -> u64 {
        self.vertices.len()
    }

    pub(super) fn saves_sketch(&self) -> bool {
        self.options.save_sketch
    }

    pub(super) fn save(mut self, sketch: &dyn Stored) -> Outcome {
        let (labels, counts) = (self.reader.labels().clone(), self.counts());
        let notes = Notes { labels, vertices: self.vertices.clone(), counts, digest: None };
        self.output.write_with(|file| saved::write(file, sketch, &notes))?;
        self.conclude(saved::describe(sketch), sketch.sketch_bytes())
    }

    /// Writes `vertex` to `-o`, if that was given and there is an answer.
    pub(super) fn write_vertices(&mut self, vertices: Option<&[Vertex]>) -> Outcome {
        self.bar = None;
        let Some(vertices) = vertices else {
            self.output.leave_unwritten("no answer is within -k");
            return Ok(());
        };
        let labels = (self.reader.labels(), self.options.input.exact_labels, None);
        self.output.write_table(labels, &["vertex"], |rows| {
            vertices.iter().try_for_each(|&vertex| rows.write(&[vertex], &[]))
        })
    }

    /// Writes `set,line` to `-o`, if that was given. Both count from one.
    pub(super) fn write_sets(&mut self, places: &[u64]) -> Outcome {
        self.bar = None;
        let line_of = |place: u64| {
            let jumps = self.line_jumps.partition_point(|&(from, _)| from <= place);
            let (from, line) = self.line_jumps[jumps - 1];
            line + (place - from)
        };
        self.output.write_table((self.reader.labels(), false, None), &["set", "line"], |rows| {
            places
                .iter()
                .try_for_each(|&at| rows.write(&[], &[(at + 1).into(), line_of(at).into()]))
        })
    }

    /// Prints the command's own part of the summary, followed by the part that all share.
    pub(super) fn finish(self, report: Report, guarantee: Guarantee, bytes: usize) -> Outcome {
        self.conclude(report.with_guarantee(Some(guarantee)), bytes)
    }

    fn conclude(mut self, report: Report, sketch_bytes: usize) -> Outcome {
        self.bar = None;
        crate::input::explained(self.reader.warnings()).iter().for_each(warn);
        let Counts { updates, deletions, .. } = self.counts();
        let describe = |(file, format): &(String, _)| json!({ "file": file, "format": format });
        let report = report
            .with("vertices", self.vertices.len())
            .with_line("updates", format!("{updates} sets ({deletions} deletions)"))
            .with_json("updates", updates)
            .with_json("deletions", deletions)
            .with("passes", self.passes)
            .with_bytes("sketch_bytes", sketch_bytes as u64)
            .with("seed", self.config.seed().value())
            .with_json("inputs", self.inputs.iter().map(describe).collect::<Vec<Value>>())
            .with_json("warnings", warnings());
        self.output.summarise(&report)
    }

    fn counts(&self) -> Counts {
        self.saved_counts.combine(self.read_counts, Sign::Plus)
    }
}

impl SetReplay for SetJob {
    fn pass(&mut self, visit: &mut dyn FnMut(&[Vertex]) -> Result<(), Error>) -> Result<(), Error> {
        let notes_lines = self.output.is_wanted();
        let (mut jumps, mut place, mut expected_line) = (Vec::new(), 0, 0);
        self.read(|set| {
            jumps.extend(
                (notes_lines && set.line() != expected_line).then_some((place, set.line())),
            );
            (place, expected_line) = (place + 1, set.line() + 1);
            visit(set.members())
        })?;
        self.line_jumps = jumps;
        Ok(())
    }
}
