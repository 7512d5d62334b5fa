//! `watch`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use algos_single_pass::connectivity::{Event, ForestSketch};
use clap::Args;
use graph_io::{ReadOptions, TableFormat, TableWriter};

use super::components::side_cells;
use super::window::WindowOptions;
use crate::job::{Ending, Job, Told};
use crate::options::Common;
use crate::report::Report;
use crate::stop::{Outcome, Status, Stop};

/// Print each merge and split of components as it happens
///
/// Each change is a line of JSON, with the ids and sizes of the two components while they are apart,
/// the id of the `component` that they are together, and the number of `components` after it. The
/// larger side keeps its id. The summary goes to standard error.
///
/// -o writes `vertex,component` with those ids, at the end or at an interrupt.
#[derive(Args)]
#[command(mut_arg("checkpoint", |arg| arg.help("Save the state here as it goes and at the end, and resume from it if it exists")))]
#[command(after_help = "\
Examples:
  tail -f links.log | gsketch watch -
  gsketch watch calls.csv --time started --window 30d
  gsketch watch monday.sketch tuesday.csv --save tuesday.sketch -o clusters.csv")]
pub(crate) struct Watch {
    /// Save the components with their ids, to stand as the first FILE of a later run
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    #[command(flatten)]
    window: WindowOptions,

    #[command(flatten)]
    common: Common,
}

impl Watch {
    pub(super) fn run(self) -> Outcome {
        let prints = !self.common.save_sketch;
        let common = Common { heeds_interrupts: true, ..self.common };
        let mut job = Job::open(common, self.window.reading(ReadOptions::new().with_live(true)))?;
        let save = self.save.map(|path| job.create_beside(&path)).transpose()?;
        if prints {
            job.reserve_standard_output(save.as_ref())?;
        }
        let (mut out, mut counts) = (BufWriter::with_capacity(64 << 10, io::stdout()), [0u64; 2]);
        let start = job.watched(|config| Ok(ForestSketch::new(config)), self.window.window)?;
        let (watched, ending) = job.watch(start, save, |changes, labels| {
            let mut lines = TableWriter::new(&mut out, TableFormat::JsonLines, &Told::KEYS)?;
            for told in changes {
                counts[usize::from(told.change.event() == Event::Merge)] += 1;
                if prints {
                    lines.write_row(&told.cells(labels))?;
                }
            }
            out.flush()
        })?;
        let (live, is_two_sided) = (&watched.live, job.is_two_sided());
        let (vertices, guarantee) = (live.vertices()?, live.guarantee()?);
        let columns = &["vertex", "component", "side", "id"][..if is_two_sided { 4 } else { 2 }];
        job.write_per_vertex(vertices.len(), columns, |rows| {
            vertices.iter().try_for_each(|vertex| {
                let id = live.component_of(vertex).ok().flatten().expect("it is a vertex").id();
                match is_two_sided.then(|| side_cells(rows.labels(), vertex)) {
                    Some([side, plain]) => rows.write(&[vertex], &[id.into(), side, plain]),
                    None => rows.write(&[vertex], &[id.into()]),
                }
            })
        })?;
        let report = Report::new()
            .with("components", live.component_count()?)
            .with("merges", counts[1])
            .with("splits", counts[0])
            .with("interrupted", ending != Ending::Whole);
        job.finish(report, vertices.len(), guarantee)?;
        match ending {
            Ending::Unfinished => Err(Stop::Failed(
                Status::Interrupted,
                "interrupted before the end of the input".into(),
            )),
            _ => Ok(()),
        }
    }
}
